polar_lib = static_library('polar', 'arnoldi.c', 'asymptotic.c', 'condition.c', 'estimate.c', 'gmres.c',
                            'iterative.c', 'pairing.c', 'partition.c', 'resolution.c', 'rim.c',
                            'ring_fields.c', 'trim.c', 'workspace.c',
                            c_args: plain_complex,
                            dependencies: [lapack, math], kwargs: layer)
