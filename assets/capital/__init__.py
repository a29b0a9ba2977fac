"""Capital requirements and own funds, under each regime."""
