"""What several tabs need: curves, paths, and simulations set against the theory."""
