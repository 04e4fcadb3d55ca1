expression_lib = static_library('expression', 'breaks.c', 'expression.c', 'functions.c', 'operations.c',
                                'parser.c', 'tokens.c',
                                link_with: text_lib, dependencies: math, kwargs: layer)
