"""Capital requirements and own funds."""
