"""Runs simulations in short batches, on threads or on a cluster, with progress and cancelling."""
