api_lib = static_library('api', 'formula.c', 'plan.c', dependencies: [mpi, math], kwargs: layer)
