# The man page is the text of dbar --help, so the two cannot drift. A program of its own prints that text,
# because dbar would start MPI in a build under srun.
if meson.can_run_host_binaries()
  printer = executable('print_help', 'print_help.c', '../../src/cli/help.c', include_directories: includes)
  help_text = custom_target(output: 'help.txt', command: printer, capture: true)
  custom_target(input: ['page.awk', help_text], output: 'dbar.1', capture: true,
                command: [find_program('awk'), '-v', 'version=' + meson.project_version(),
                          '-v', 'jobs=' + get_option('prefix') / get_option('datadir') / 'dbar/jobs',
                          '-f', '@INPUT0@', '@INPUT1@'],
                install: true, install_dir: get_option('mandir') / 'man1')
endif
