sweep_lib = static_library('sweep', 'patch_tree.c', 'batch.c', 'box.c', 'exceptional.c', 'farm.c',
                           'dry_run.c', 'journal.c', 'store.c', 'sweep.c',
                           'fetch.c', 'journal_set.c', 'key_index.c',
                           c_args: plain_complex, dependencies: [mpi, math], kwargs: layer)
