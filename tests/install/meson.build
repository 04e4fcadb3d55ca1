# Callers of the shared library, which test_embedding.py runs.
caller = {'include_directories': includes, 'link_with': libdbar}
executable('alone', 'alone.c', 'checks.c', dependencies: [mpi, math], kwargs: caller)
executable('halves', 'halves.c', 'checks.c', dependencies: [mpi, petsc, math], kwargs: caller)

# test_install.py builds these as a user does. Here the compiler's warnings and clang-tidy see them.
static_library('examples', '../../docs/examples/ranks.c', '../../docs/examples/reflection.c',
               include_directories: includes, dependencies: mpi)
