output_lib = static_library('output', 'advice.c', 'file.c', 'identity.c', 'lock.c', 'merge.c', 'results.c',
                            dependencies: [hdf5, math], kwargs: layer)
