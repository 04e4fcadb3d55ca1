polar_lib = static_library('polar', 'arnoldi.c', 'asymptotic.c', 'condition.c', 'gmres.c', 'iterative.c', 'resolution.c',
                            'partition.c', 'rim.c', 'ring_fields.c', 'workspace.c',
                            c_args: plain_complex,
                            dependencies: [lapack, math], kwargs: layer)
