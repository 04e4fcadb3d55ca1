sweep_lib = static_library('sweep', 'annuli.c', 'batch.c', 'box.c', 'demand.c', 'dry_run.c', 'exceptional.c',
                           'far_field.c', 'farm.c', 'fetch.c', 'journal.c', 'journal_set.c', 'key_index.c',
                           'patch_tree.c', 'polar_cover.c', 'store.c', 'sweep.c', 'values.c', 'wave_plan.c',
                           c_args: plain_complex, dependencies: [mpi, math], kwargs: layer)
