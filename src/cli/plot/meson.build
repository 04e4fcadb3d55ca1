plot_sources = files('coefficients.c', 'curves.c', 'section.c', 'figure.c', 'destination.c', 'gnuplot.c', 'layers.c',
                     'map.c', 'panes.c', 'plot.c', 'raster.c', 'region.c', 'scale.c')
