sweep_lib = static_library('sweep', 'atlas.c', 'batch.c', 'box.c', 'engine.c', 'exceptional.c', 'farm.c',
                           'fields.c', 'forecast.c', 'journal.c', 'run.c', 'store.c', 'strategy.c', 'sweep.c',
                           c_args: plain_complex, dependencies: [mpi, math], kwargs: layer)
