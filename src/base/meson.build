base_lib = static_library('base', 'chebyshev.c', 'error.c', 'names.c', 'planner.c', 'publish.c', 'system.c',
                          dependencies: [fftw, threads, math], kwargs: layer)
