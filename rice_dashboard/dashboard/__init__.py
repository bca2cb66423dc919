"""The page: one store of state, the views of it, and the shell around them. `page.py` builds it."""
