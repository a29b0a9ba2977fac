"""Solvency capital: the simulation of insurance risk, the general formula, and own funds.

>>> technical = simulate([line_block("motor", 400, ratio=1.5)]).value_at_risk
>>> rc_op = operational_risk(technical, Volumes(non_life_premium=1000, prior_non_life_premium=1000))
>>> round(general_formula(rc_tyfs=technical, rc_op=rc_op).value, 6)
430.0
"""

from cauce.capital.blocks import line_block
from cauce.capital.formula import Volumes, general_formula, operational_risk
from cauce.capital.own_funds import eligible_funds
from cauce.capital.simulation import simulate

__all__ = ["Volumes", "eligible_funds", "general_formula", "line_block", "operational_risk", "simulate"]
