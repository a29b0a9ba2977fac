"""A valued month, run again under shocks or other settings."""
