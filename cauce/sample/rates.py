"""Curves and series for the sample. They are invented, at about the levels of late 2018."""

import numpy as np
import pandas as pd

from cauce.sample.part import MONTHS, Part

_TERMS = np.array([0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 100])
_SHORT_AND_LONG = {"MXN": (0.082, 0.089), "USD": (0.025, 0.031), "UDI": (0.038, 0.042)}
_FALL_A_MONTH = 0.0012
# The value in December 2018, and its change a year.
_INDICES = {"usd": (19.65, 0.03), "udi": (6.2266, 0.042), "inpc": (103.02, 0.042)}
_YIELDS = {"cetes28": (0.080, 0.009), "cetes364": (0.085, 0.009), "usd30": (0.024, 0.004)}


def _files(rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    curves = [
        pd.DataFrame({"month": month, "currency": currency, "term": _TERMS}).assign(
            rate=(long - (long - short) * np.exp(-_TERMS / 6) - n * _FALL_A_MONTH).round(5)
        )
        for n, month in enumerate(MONTHS)
        for currency, (short, long) in _SHORT_AND_LONG.items()
    ]
    days = pd.date_range("2014-12-31", MONTHS[-1], freq="ME")
    years = np.arange(len(days)) / 12 - (len(days) - len(MONTHS)) / 12
    values = {name: level * (1 + growth) ** years for name, (level, growth) in _INDICES.items()}
    values["usd"] *= 1 + rng.normal(0, 0.015, len(days)) * (years != 0)
    values |= {name: level + slope * years for name, (level, slope) in _YIELDS.items()}
    series = [pd.DataFrame({"series": name, "date": days, "value": v.round(6)}) for name, v in values.items()]
    return {"curves/illustrative.csv": pd.concat(curves), "series/illustrative.csv": pd.concat(series)}


RATES = Part("rates", _files)
