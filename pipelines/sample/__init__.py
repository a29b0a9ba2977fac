"""The sample: real published statistics, and fictional companies generated from a seed."""
