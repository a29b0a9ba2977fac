"""What a month sees of the input files."""
