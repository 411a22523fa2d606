"""What adds to a receiver's interference: single carriers, and their products."""
