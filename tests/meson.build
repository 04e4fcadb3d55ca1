subdir('input')
subdir('unit')
