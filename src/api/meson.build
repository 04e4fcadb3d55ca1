api_lib = static_library('api', 'plan.c', 'table.c', 'table_potential.c', 'table_summary.c', 'write.c',
                         dependencies: [hdf5, mpi, math], kwargs: layer)
