inverse_lib = static_library('inverse', 'cut.c', 'reflection.c', 'scatter.c',
                             dependencies: [hdf5, math], kwargs: layer)
