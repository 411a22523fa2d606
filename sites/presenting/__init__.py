"""A site and an import, made ready to read."""
