"""Charts in, HoloViews objects out."""
