"""Life insurance."""
