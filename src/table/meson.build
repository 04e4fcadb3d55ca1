table_lib = static_library('table', 'attributes.c', 'contents.c', 'format.c', 'patch.c', 'points.c',
                           'polar_patch.c', 'quadrature.c', 'rays.c', 'reader.c', 'shards.c',
                           'symmetry.c', 'waves.c', 'writer.c',
                           c_args: plain_complex, dependencies: [hdf5, lapack, math], kwargs: layer)
