"""The Crossings tab: paths, and the intensity of their crossings against time."""
