"""What antennas send toward each other: their gains, and their isolation when close."""
