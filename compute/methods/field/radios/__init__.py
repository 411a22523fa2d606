"""The transmitters, a receiver, and the ways from the one to the other."""
