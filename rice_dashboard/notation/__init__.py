"""Numbers and units as text: how they are written for a reader, and how they are read back."""
