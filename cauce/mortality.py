"""The public names of `cauce.valuation.mortality`."""

from cauce.valuation.mortality import RateTable, RateTables

__all__ = ["RateTable", "RateTables"]
