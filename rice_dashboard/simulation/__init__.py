"""Monte Carlo counts of crossings. Nothing here uses Rice's formula."""
