"""The register as site files and tables."""
