"""Benchmarks. `make bench` runs them all, and `python -m benchmarks.NAME` runs one.

All but `records` and `vectors` use only the public API, the command and the served page. To run
them on another version, copy this folder and tests/support into a checkout of it.
"""
