executable('transform', 'transform.c', dependencies: internals, build_by_default: false)
subdir('figures')
subdir('scaling')
