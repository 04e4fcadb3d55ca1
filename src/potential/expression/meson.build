expression_lib = static_library('expression', 'breaks.c', 'enclose.c', 'enclosure.c', 'expression.c',
                                'functions.c', 'operations.c', 'parser.c', 'sharpness.c', 'tokens.c',
                                'translate.c',
                                link_with: text_lib, dependencies: math, kwargs: layer)
