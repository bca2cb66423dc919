"""A widget for each kind of control in tabs/controls.py. A `Stack` shows a list of controls."""
