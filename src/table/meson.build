table_lib = static_library('table', 'attributes.c', 'symmetry.c', 'contents.c', 'format.c', 'patch.c', 'points.c', 'reader.c',
                           'quadrature.c', 'writer.c',
                           c_args: plain_complex,
                           dependencies: [hdf5, math], kwargs: layer)
