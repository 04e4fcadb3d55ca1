methods_lib = static_library('methods', 'fields.c', 'solver.c', 'strategy.c',
                             c_args: plain_complex, dependencies: [mpi, math], kwargs: layer)
