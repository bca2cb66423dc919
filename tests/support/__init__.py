"""Code that the tests and the benchmarks share. The slow twins are in `tests/naive.py`."""
