subdir('dependencies')

# One static library a layer. Each may use only those before it; docs/architecture.md tells the story.
layer = {'include_directories': includes, 'gnu_symbol_visibility': 'hidden', 'pic': true}

subdir('base')
subdir('text')
subdir('potential')
subdir('spectral')
subdir('solver')
