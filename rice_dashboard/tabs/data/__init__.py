"""The Your data tab: Rice's formula, tested on a measured record."""
