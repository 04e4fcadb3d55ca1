inverse_lib = static_library('inverse', 'cut.c', 'evolution.c', 'outline.c',
                             'reflection_table.c', 'scattering_data.c',
                             dependencies: [hdf5, math], kwargs: layer)
