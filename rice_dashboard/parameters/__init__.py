"""How a parameter is declared, once, with all that the rest of the program needs to know of it.

A declaration is a `param` parameter of one of the kinds in `numbers` and `choices`, in the body of
a `Frozen` class. Its control, link key, command option, check, row in the manual and place in the
cache of simulations all follow from it.
"""
