api_lib = static_library('api', 'formula.c', 'plan.c', 'table.c', 'table_potential.c', 'table_summary.c',
                         dependencies: [hdf5, mpi, math], kwargs: layer)
