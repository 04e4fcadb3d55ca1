solver_lib = static_library('solver', 'arnoldi.c', 'asymptotic.c', 'condition.c', 'gmres.c', 'iterative.c', 'layout.c',
                            'partition.c', 'rim.c', 'solution.c', 'workshop.c',
                            c_args: plain_complex,
                            dependencies: [lapack, math], kwargs: layer)
