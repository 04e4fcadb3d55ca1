watched = []
foreach name : ['journal_open', 'H5Dopen2', 'planner_lock', 'planner_unlock', 'fftw_mpi_init',
                'fftw_mpi_plan_many_transpose', 'fftw_destroy_plan']
  watched += '-Wl,--wrap=' + name
endforeach
test('ranks', executable('test_ranks', 'test_ranks.c', include_directories: '../unit', link_args: watched,
                         dependencies: [internals, cmocka]),
     suite: 'unit', timeout: 300)
