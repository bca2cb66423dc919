"""What each tab shows for a scenario, as plain data. Nothing here knows of Panel."""
