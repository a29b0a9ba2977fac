"""Non-life and surety reserves.

>>> from cauce.reserves import capital_base, risk_margin, unexpired_risk
>>> reserve = unexpired_risk(1000, factor=0.5, p995=1.25)
>>> base = capital_base(reserve.deviation, all_deviations=3000, rcs=2000)
>>> reserve.best_estimate.value + risk_margin(base, duration=0.5, cost_of_capital=0.1).value
525.0
"""

from cauce.reserves.margin import capital_base, risk_margin, run_off_duration
from cauce.reserves.pricing import risk_premium_rate, tariff_premium
from cauce.reserves.unexpired import unexpired_risk

__all__ = [
    "capital_base",
    "risk_margin",
    "risk_premium_rate",
    "run_off_duration",
    "tariff_premium",
    "unexpired_risk",
]
