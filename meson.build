project('dbar', 'c',
        version: '1.0.0',
        meson_version: '>=1.0',
        default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'])

cc = meson.get_compiler('c')
add_project_arguments('-D_GNU_SOURCE', '-DDBAR_VERSION="@0@"'.format(meson.project_version()),
                      cc.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes',
                                                 '-Wvla', '-fno-math-errno'),
                      language: 'c')
includes = include_directories('include', 'src')

subdir('src')

cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  subdir('tests')
endif
