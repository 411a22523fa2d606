"""What an import infers from a table is inferred again by the next; what a user set stays."""
