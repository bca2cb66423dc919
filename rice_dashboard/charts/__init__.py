"""A chart as plain data, and its renderers. Nothing here knows of scenarios or of physics."""
