"""What a tab shows for a scenario, as plain data: charts, remarks, and changes to offer."""
