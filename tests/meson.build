subdir('input')
subdir('unit')
subdir('cluster')
subdir('install')
