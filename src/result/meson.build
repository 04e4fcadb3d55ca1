result_lib = static_library('result', 'outcome.c', 'solution.c',
                            c_args: plain_complex, dependencies: math, kwargs: layer)
