"""The European standard formula: the solvency capital requirement and the minimum one."""

from cauce.capital.standard_formula.minimum import minimum_capital
from cauce.capital.standard_formula.requirement import Activity, basic_scr, operational_risk

__all__ = ["Activity", "basic_scr", "minimum_capital", "operational_risk"]
