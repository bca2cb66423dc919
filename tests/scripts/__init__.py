"""Checks and chores that are run by hand, through `make`."""
