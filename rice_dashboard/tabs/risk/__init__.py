"""The Risk tab: the chance that the process passes a threshold within a duration."""
