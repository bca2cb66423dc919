"""A scenario's curves, paths, ranges and sentences. Theory and simulation meet here."""
