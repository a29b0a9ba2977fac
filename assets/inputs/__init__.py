"""From files to validated datasets."""
