"""The solvency margin that the association of Latin American supervisors recommends."""

from cauce.capital.assal.calibration import deviation_factors, life_deviation
from cauce.capital.assal.margin import life_charge, non_life_charge

__all__ = ["deviation_factors", "life_charge", "life_deviation", "non_life_charge"]
