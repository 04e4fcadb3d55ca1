subdir('plot')
cli_sources = files('backward.c', 'export.c', 'format.c', 'forward.c', 'help.c', 'info.c', 'job.c', 'main.c',
                    'monitor.c', 'options.c', 'report.c', 'slabs.c', 'values.c') + plot_sources
