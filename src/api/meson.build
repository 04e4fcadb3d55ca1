api_lib = static_library('api', 'plan.c', dependencies: [mpi, math], kwargs: layer)
