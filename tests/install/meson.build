# Callers of the shared library, which the tests beside them run.
caller = {'include_directories': includes, 'link_with': libdbar}
executable('alone', 'alone.c', 'checks.c', dependencies: [mpi, math], kwargs: caller)
executable('halves', 'halves.c', 'checks.c', dependencies: [mpi, petsc, math], kwargs: caller)
executable('reading', 'reading.c', 'checks.c', dependencies: math, kwargs: caller)
executable('writing', 'writing.c', 'checks.c', dependencies: math, kwargs: caller)

# The headers in released/ are those of release 1.0.0, and never change.
executable('released_caller', 'released.c', 'checks.c', dependencies: [mpi, math], link_with: libdbar,
           include_directories: include_directories('released'))

# test_install.py builds these as a user does. Here the compiler's warnings and clang-tidy see them.
static_library('examples', '../../docs/examples/ranks.c', '../../docs/examples/reflection.c',
               include_directories: includes, dependencies: mpi)
