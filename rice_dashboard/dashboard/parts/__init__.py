"""The parts of the page, each written as HTML from the present state. `whole.py` lists them.

They are written again after every change, and only those that differ are sent. The browser then
alters its own copy as little as it can, so that the focus stays and a slider stays in the hand.
Whatever a visitor wrote must be escaped.
"""
