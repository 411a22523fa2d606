"""The conclusion as a PDF file."""
