executable('farm_rate', '../farm_rate.c', dependencies: internals)
