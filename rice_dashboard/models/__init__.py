"""One file for each entry of the Process menu. `menu.py` lists them."""
