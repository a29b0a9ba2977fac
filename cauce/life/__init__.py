"""Life best estimates and shocks."""
