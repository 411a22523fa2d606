"""Independent readers of a conclusion."""
