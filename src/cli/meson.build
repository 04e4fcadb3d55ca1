subdir('plot')
cli_sources = files('backward.c', 'export.c', 'units.c', 'forward.c', 'help.c', 'info.c', 'job.c', 'main.c',
                    'monitor.c', 'arguments.c', 'report.c', 'blocks.c', 'values.c') + plot_sources
cli_sources += files('nodes.c', 'table_file.c')
