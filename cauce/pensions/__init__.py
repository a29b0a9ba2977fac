"""Social-security pension reserves and mismatch capital."""
