"""The methods that the fictional non-life insurer registered, and a fictional mutual that values its own reserves."""

import numpy as np
import pandas as pd

from cauce.core.months import month_end
from cauce.sample.part import MONTHS, NON_LIFE, Part

_SETTINGS = f"""
# The methods that a company registered. The technical notes are fictional.
[[booking]]
company = "{NON_LIFE}"
line = "liability"
method = "mack"
technical_note = "NT-FICTICIA-01"
registered = 2016-03-15

[[booking]]
company = "{NON_LIFE}"
line = "credit"
reserve = "sonr"
method = "reported"
technical_note = "NT-FICTICIA-02"
registered = 2017-06-01
"""
_MUTUAL = "ficticia_mutualista"
_REPORTED: dict[tuple[str, str | None], dict[str, float]] = {
    (NON_LIFE, "credit"): {"sonr_best_estimate": 22e6, "sonr_deviation": 9e6, "sonr_duration": 1.3},
    (_MUTUAL, None): {"is_mutual": 1},
    (_MUTUAL, "agricultural"): {
        **{"rrc_best_estimate": 2.6e6, "rrc_deviation": 1.1e6, "rrc_duration": 1, "pml": 6e6},
        **{"sonr_best_estimate": 0.4e6, "sonr_deviation": 0.2e6, "sonr_duration": 1},
    },
}


def _files(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    rows = [
        (company, month, item, line, amount)
        for (company, line), amounts in _REPORTED.items()
        for item, amount in amounts.items()
        for month in MONTHS
    ]
    rows.append((_MUTUAL, month_end(MONTHS[0], -1), "catastrophe_reserve", "agricultural", 3.5e6))
    start = pd.date_range("2018-01-01", MONTHS[-1], freq="MS")
    policies = {
        "company": _MUTUAL,
        "line": "agricultural",
        "policy": start.strftime("AGR-%Y%m"),
        "start": start,
    }
    policies |= {"end": start + pd.DateOffset(years=1), "premium": rng.uniform(5e5, 7e5, len(start)).round(2)}
    return {
        "financials/own_methods.csv": pd.DataFrame(
            rows, columns=["company", "month", "item", "line", "amount"]
        ),
        "companies/mutual.csv": pd.DataFrame([{"company": _MUTUAL, "name": "Ficticia Sociedad Mutualista"}]),
        f"policies/{_MUTUAL}.csv": pd.DataFrame(policies),
    }


PART = Part("own_methods", _files, _SETTINGS)
