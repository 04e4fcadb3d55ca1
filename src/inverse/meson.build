inverse_lib = static_library('inverse', 'cut.c', 'evolution.c', 'reflection_table.c', 'scattering_data.c',
                             dependencies: [hdf5, math], kwargs: layer)
