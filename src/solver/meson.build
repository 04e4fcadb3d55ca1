solver_lib = static_library('solver', 'arnoldi.c', 'condition.c', 'gmres.c', 'iterative.c', 'layout.c',
                            'partition.c', 'workshop.c',
                            c_args: cc.get_supported_arguments('-fcx-limited-range'),
                            dependencies: [lapack, math], kwargs: layer)
