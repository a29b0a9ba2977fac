"""Non-life and surety reserves."""
