"""Benchmarks. `make bench` runs them all, and `python -m benchmarks.NAME` runs one.

Those of the page need Linux or macOS, and some of them Chromium.
"""
