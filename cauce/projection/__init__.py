"""The dynamic solvency test: a valuation rolled forward under a plan and under adverse scenarios."""
