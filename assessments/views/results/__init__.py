"""The pages of a finished run."""
