subdir('input')
subdir('unit')
subdir('install')
