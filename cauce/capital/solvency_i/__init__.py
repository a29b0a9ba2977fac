"""Mexico's minimum guarantee capital, in force until 2015."""

from cauce.capital.solvency_i.lines import line_requirement, reinsurance_weights

__all__ = ["line_requirement", "reinsurance_weights"]
