text_lib = static_library('text', 'cells.c', 'dialect.c', 'grid.c', 'header.c', 'labels.c', 'marks.c',
                          'number.c', 'points_file.c', 'quote.c', 'rows.c', 'text_file.c',
                          link_with: base_lib, dependencies: math, kwargs: layer)
