"""What the kernel reads and writes: a record for a policy, a product and a policy year, and rows of eight."""

from typing import Any

import numpy as np


def _record(integers: str, numbers: str) -> np.dtype[Any]:
    fields = [(name, np.int64) for name in integers.split()] + [
        (name, np.float64) for name in numbers.split()
    ]
    return np.dtype(fields, align=True)


POLICY = _record(
    "step steps opened age issue_year paying every deferred curve scale cover_only persists",
    "first last fraction elapsed count sum_assured maturity premium instalment loading ceded extra flat fund",
)
"""A policy is in `step` of its life, from 0, and has `steps` to go. It is covered for the share `first` of this
one and `last` of its last, and `opened` says that this one's premium is past. An `instalment` falls due `every`
so many steps until step `paying`. With a `fraction`, it is valued from this step and from the next, and
interpolated. `curve` and `scale` are its rows of the discount factors and of the surrender values."""

TERMS = _record(
    "steps_a_year payment_every annuity has_fund fund_added at_risk_only base_year lapse_months",
    "mortality_factor inflation dearer faster_inflation commission risk_rate cost_rate guaranteed credited "
    "benefit_time",
)
"""A product as a whole. Inflation and the fund's factors are for one step. Shocked expenses are `dearer` by a
factor, and grow by `faster_inflation`. Lapse rates change every month for the first `lapse_months`."""

SCHEDULE = _record(
    "",
    "admin_rate admin_amount acquisition_rate acquisition_amount dividend_rate premium_factor death_benefit "
    "disability_benefit survival_benefit select_factor premium_charge fund_charge policy_fee surrender_charge",
)

SPELL = _record("start length", "q i w exposure stay death disabled survival net_survival")
"""Steps with the same rates. The benefits on death and disablement are net of reinsurance."""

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
"""A step's first row of flows. A policy's first eight results are their present values."""
OTHER_FLOWS = (
    "ceded_claims",
    "deaths",
    "ceded_survival",
    "lapses",
    "ceded_premiums",
    "policies",
    "sum_assured",
    "",
)
"""A step's second row."""
LANES = ("base", "mortality", "longevity", "disability", "lapse_up", "lapse_down", "expense", "catastrophe")
"""The scenarios. Its next eight results are each one's net value less the base's."""
OTHER_RESULTS = (
    *("ceded", "margin_weight", "death_benefit", "retained_benefit", "surrender_value", "retained_survival"),
    *("death_rate", "lapse_rate"),
)
"""Its last eight."""
