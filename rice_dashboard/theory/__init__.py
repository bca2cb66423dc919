"""Exact results: pure functions of NumPy arrays."""
