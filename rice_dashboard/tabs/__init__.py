"""What each tab shows for a scenario, as plain data. Nothing here knows of Panel.

Each tab has a folder, whose `tab.py` declares it. `registry.py` finds the tab of a scenario, and
`shared/` holds what several tabs need.
"""
