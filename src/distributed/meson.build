distributed_lib = static_library('distributed', 'dense.c', 'direct.c', 'fundamental.c', 'launch.c', 'peers.c', 'run.c', 'tau_size.c',
                                 'launcher.c', 'sparse.c', 'tau.c', 'team.c',
                                 c_args: plain_complex,
                                 dependencies: [mpi, petsc, scalapack, fftw_mpi, fftw, math], kwargs: layer)
