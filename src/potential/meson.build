subdir('expression')
subdir('samples')
potential_lib = static_library('potential', 'construct.c', 'potential.c', 'resolve.c', 'rings.c',
                               'series.c', 'extent.c', 'hankel.c', 'spectrum.c', 'rotations.c',
                              
                               dependencies: [lapack, math], kwargs: layer)
