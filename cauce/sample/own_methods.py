"""The methods that the fictional non-life insurer registered."""

import numpy as np
import pandas as pd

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
_REPORTED = {"sonr_best_estimate": 22e6, "sonr_deviation": 9e6, "sonr_duration": 1.3}


def _files(_: np.random.Generator) -> dict[str, pd.DataFrame]:
    rows = [
        (NON_LIFE, month, item, "credit", amount) for item, amount in _REPORTED.items() for month in MONTHS
    ]
    columns = ["company", "month", "item", "line", "amount"]
    return {"financials/own_methods.csv": pd.DataFrame(rows, columns=columns)}


PART = Part("own_methods", _files, _SETTINGS)
