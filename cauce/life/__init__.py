"""Life insurance: best estimates policy by policy, the shocks and the life charge."""

from cauce.life.shocks import life_charge
from cauce.life.valuation import Valuation, value_policies

__all__ = ["Valuation", "life_charge", "value_policies"]
