executable('basis', 'basis.c', dependencies: internals, build_by_default: false)
