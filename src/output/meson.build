output_lib = static_library('output', 'lock.c', 'merge.c', 'file.c',
                            dependencies: [hdf5, math], kwargs: layer)
