"""The conclusion: its document, signature and verification."""
