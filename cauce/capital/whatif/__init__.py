"""What a shock does to a valued month, and the one that would use up a company's cover."""
