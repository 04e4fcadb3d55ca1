plot_sources = files('plot.c')
