output_lib = static_library('output', 'claim.c', 'merge.c', 'recording.c',
                            dependencies: [hdf5, math], kwargs: layer)
