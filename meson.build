project('dbar', 'c',
        version: '1.0.0',
        meson_version: '>=1.0',
        default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'])

cc = meson.get_compiler('c')
add_project_arguments('-D_GNU_SOURCE', '-DDBAR_VERSION="@0@"'.format(meson.project_version()),
                      cc.get_supported_arguments('-Wshadow=local', '-Wstrict-prototypes', '-Wmissing-prototypes',
                                                 '-Wvla', '-Wno-missing-field-initializers', '-fno-math-errno'),
                      language: 'c')
includes = include_directories('include', 'src')

subdir('src')

libdbar = shared_library('dbar', link_whole: layers, dependencies: external,
                         version: meson.project_version(), soversion: 1, install: true)

dbar = executable('dbar', cli_sources, dependencies: [internals, dependency('dl')], install: true)

subdir('bench')
subdir('jobs')

cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  subdir('tests')
endif
