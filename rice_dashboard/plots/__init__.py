"""Tables in, HoloViews objects out."""
