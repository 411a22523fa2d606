"""What stands in for data that are missing: typical figures, by class of equipment."""
