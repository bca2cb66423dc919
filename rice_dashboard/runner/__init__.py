"""Simulations run in short batches, on threads or a cluster, with progress and cancelling.

Start reading at `run`. `workers` says what it needs of `threads` and of `cluster`.
`passage` gathers a result for each path, where a run gathers sums.
"""
