# Finds the libraries under Debian's names and under those of modules and Spack. Headers count as
# system headers, so that warnings concern this project alone.

fs = import('fs')
library_dirs = get_option('library_dirs')
pkg_config = find_program('pkg-config', 'pkgconf')
search_path = environment()
foreach folder : get_option('pkg_config_path')
  search_path.prepend('PKG_CONFIG_PATH', folder)
endforeach

math = cc.find_library('m')
threads = dependency('threads')
mpi = dependency('mpi', language: 'c', include_type: 'system')
fftw = dependency('fftw3', include_type: 'system')
fftw_mpi = cc.find_library('fftw3_mpi', dirs: library_dirs + [fftw.get_variable('libdir')])
packages = ['fftw3'] # the pkg-config names of what was found

# PETSc.pc is an alternatives link on Debian, which the real-scalar build wins when both are installed.
petsc_names = [get_option('petsc')]
if petsc_names == ['']
  petsc_names = ['PETSc', 'petsc']
  foreach file : ['/usr/lib/petscdir/petsc-complex/lib/pkgconfig/PETSc.pc']
    if fs.exists(file)
      petsc_names += file
    endif
  endforeach
endif
petsc = dependency('', required: false)
foreach name : petsc_names
  candidate = dependency(name, method: 'pkg-config', required: false, include_type: 'system')
  if candidate.found() and cc.get_define('PETSC_USE_COMPLEX', prefix: '#include <petscconf.h>',
                                         dependencies: candidate) != ''
    petsc = candidate
    packages += name
    break
  endif
endforeach
if not petsc.found()
  error('dbar needs PETSc with complex scalars, and found none or a real-scalar build. Install ' +
        'libpetsc-complex-dev, or build PETSc with --with-scalar-type=complex, then add its ' +
        'lib/pkgconfig to PKG_CONFIG_PATH or pass -Dpetsc=/path/to/PETSc.pc.')
endif

hdf5_names = get_option('hdf5') == '' ? ['hdf5-openmpi', 'hdf5-mpi', 'hdf5'] : [get_option('hdf5')]
hdf5 = dependency('', required: false)
foreach name : hdf5_names
  candidate = dependency(name, method: 'pkg-config', required: false, include_type: 'system')
  if candidate.found() and cc.get_define('H5_HAVE_PARALLEL', prefix: '#include <H5pubconf.h>',
                                         dependencies: candidate) != ''
    # The dimension scales are in hdf5_hl, which lies beside the library that pkg-config names.
    flags = run_command(pkg_config, '--libs-only-L', name, env: search_path, check: false).stdout()
    hdf5_hl = cc.find_library('hdf5_hl', dirs: (' ' + flags).replace(' -L', ' ').split() + library_dirs)
    hdf5 = declare_dependency(dependencies: [candidate, hdf5_hl, mpi])
    hdf5_package = candidate
    packages += name
    break
  endif
endforeach
if not hdf5.found()
  error('dbar needs parallel HDF5, and found none or a serial build. Install libhdf5-openmpi-dev, ' +
        'or build HDF5 with --enable-parallel, then add its lib/pkgconfig to PKG_CONFIG_PATH or ' +
        'pass -Dhdf5=NAME.')
endif

# The flags in matio.pc would put the serial HDF5 first and break MPI-IO, so only its folders are taken.
matio_dirs = []
matio_flags = []
matio_package = dependency('matio', method: 'pkg-config', required: false)
if matio_package.found() and matio_package.get_variable('prefix') != '/usr'
  matio_dirs = [matio_package.get_variable('libdir')]
  matio_flags = ['-isystem' + matio_package.get_variable('includedir')]
endif
# The log callback's message is const from matio 1.5.27 on. Only the right declaration can be repeated.
if cc.compiles('#include <matio.h>\nint Mat_LogInitFunc(const char *, void (*)(int, const char *));',
               args: matio_flags, name: 'matio with a const message')
  matio_flags += '-DMATIO_CONST_MESSAGE'
endif
matio = declare_dependency(compile_args: matio_flags,
                           dependencies: cc.find_library('matio', dirs: library_dirs + matio_dirs,
                                                         has_headers: 'matio.h', header_args: matio_flags))

libzip = dependency('libzip', method: 'pkg-config', include_type: 'system')
packages += 'libzip'

# Meson gives the build folder's programs no run path for bare link arguments.
given_paths = []
foreach flag : get_option('lapack_libs') + get_option('scalapack_libs')
  if flag.startswith('-L/')
    given_paths += '-Wl,-rpath,' + flag.substring(2)
  endif
endforeach

if get_option('lapack_libs') != []
  lapack = declare_dependency(link_args: get_option('lapack_libs') + given_paths)
else
  parts = [dependency('lapack', 'openblas', 'flexiblas'), dependency('blas', 'openblas', 'flexiblas')]
  lapack = declare_dependency(dependencies: parts)
  packages += [parts[0].name(), parts[1].name()]
endif

if get_option('scalapack_libs') != []
  scalapack = declare_dependency(link_args: get_option('scalapack_libs') + given_paths)
else
  scalapack = dependency('scalapack-openmpi', 'scalapack', method: 'pkg-config', required: false)
  if scalapack.found()
    packages += scalapack.name()
  else
    scalapack = cc.find_library('scalapack', dirs: library_dirs)
  endif
endif

# MKL exports stubs under FFTW's names that cannot plan our transforms, and the first on the link line wins.
lapack = declare_dependency(dependencies: [fftw, lapack])
scalapack = declare_dependency(dependencies: [fftw, scalapack])

# Each is the first release with all that the code calls; docs/install.md lists them too.
versions = [
  ['MPI', '3.1', mpi, 'mpi.h', ['MPI_VERSION', 'MPI_SUBVERSION']],
  ['PETSc', '3.17', petsc], ['HDF5', '1.10.7', hdf5_package], ['FFTW', '3.3', fftw], ['libzip', '1.0', libzip],
  ['matio', '1.5.7', matio, 'matio.h', ['MATIO_MAJOR_VERSION', 'MATIO_MINOR_VERSION', 'MATIO_RELEASE_LEVEL']]]
foreach item : versions
  numbers = []
  foreach macro : item.get(4, [])
    numbers += cc.get_define(macro, prefix: '#include <@0@>'.format(item[3]), dependencies: item[2])
  endforeach
  found = numbers == [] ? item[2].version() : '.'.join(numbers)
  if found.version_compare('<' + item[1])
    error('dbar needs @0@ @1@ or later, and found @2@. '.format(item[0], item[1], found) +
          'Load or build a newer one, and configure again in a new build folder.')
  endif
endforeach
if hdf5_package.version().version_compare('==1.12.0')
  error('HDF5 1.12.0 cannot turn its file locks off. Load or build 1.12.1 or later.')
endif

# Meson drops its own run paths on installing. These stay, so that a batch job needs no LD_LIBRARY_PATH.
# pkg-config leaves out the system's folders, and an MPI compiler wrapper brings its own run path.
if mpi.type_name() == 'pkgconfig'
  packages += mpi.name()
endif
link_flags = get_option('lapack_libs') + get_option('scalapack_libs')
foreach name : packages
  link_flags += run_command(pkg_config, '--libs', name, env: search_path, check: false).stdout().split()
endforeach
run_dirs = library_dirs + matio_dirs
foreach flag : link_flags
  folder = flag.startswith('-L') ? flag.substring(2) : fs.parent(flag)
  if folder.startswith('/') and folder not in run_dirs
    run_dirs += folder
  endif
endforeach
dependency_rpath = ':'.join(run_dirs)
