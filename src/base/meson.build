base_lib = static_library('base', 'error.c', dependencies: math, kwargs: layer)
