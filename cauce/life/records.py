"""What the kernel reads and writes: a record for a policy, a product and a policy year, and rows of eight."""

from typing import Any

import numpy as np


def _record(integers: str, numbers: str) -> np.dtype[Any]:
    fields = [(name, np.int64) for name in integers.split()] + [
        (name, np.float64) for name in numbers.split()
    ]
    return np.dtype(fields, align=True)


POLICY = _record(
    "step steps opened age issue_year paying every deferred curve scale cover_only",
    "first last fraction elapsed count sum_assured maturity premium instalment loading ceded extra flat fund",
)
"""A policy is in `step` of its life, from 0, and has `steps` to go. It is covered for the share `first` of this
one and `last` of its last, and `opened` says that this one's premium is past. An `instalment` falls due `every`
so many steps until step `paying`. With a `fraction`, it is valued from this step and from the next, and
interpolated. `curve` and `scale` are its rows of the discount factors and of the surrender values."""

TERMS = _record(
    "steps_a_year payment_every annuity has_fund fund_added at_risk_only base_year",
    "mortality_factor inflation faster_inflation commission risk_rate cost_rate guaranteed credited benefit_time",
)
"""A product as a whole. Inflation and the fund's rates are factors for one step."""

SCHEDULE = _record(
    "",
    "admin_rate admin_amount acquisition_rate acquisition_amount dividend_rate premium_factor death_benefit "
    "disability_benefit survival_benefit select_factor premium_charge fund_charge policy_fee surrender_charge",
)

COMPONENTS = (
    "death",
    "disability",
    "survival",
    "surrenders",
    "admin",
    "acquisition",
    "dividends",
    "premiums",
)
"""A step's first row of flows, and a policy's first row of results: their present values."""
OTHER_FLOWS = (
    "ceded_claims",
    "ceded_survival",
    "ceded_premiums",
    "policies",
    "deaths",
    "lapses",
    "sum_assured",
    "fund",
)
"""A step's second row."""
LANES = ("base", "mortality", "longevity", "disability", "lapse_up", "lapse_down", "expense", "catastrophe")
"""The scenarios. A policy's second row of results is each one's net value less the base's."""
OTHER_RESULTS = (
    *("ceded", "margin_weight", "death_benefit", "retained_benefit", "surrender_value", "retained_survival"),
    *("death_rate", "lapse_rate"),
)
"""A policy's third row."""
