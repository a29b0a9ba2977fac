"""The UDI, which indexes pensions. A stale value would stop them growing, so it is refused."""

from datetime import date

import numpy as np
import pandas as pd

from cauce.core.figures import Figure, absent
from cauce.core.gaps import Gap
from cauce.core.months import month_end
from cauce.pensions.benefits import Floats
from cauce.valuation.rates import Series, above_zero


def month_value(series: Series, name: str, month: date) -> Figure:
    """The series' last value dated in that month."""
    days = pd.DatetimeIndex(series.history(name).index)
    if not ((days.year == month.year) & (days.month == month.month)).any():
        en, es = "series {name} in {month:%Y-%m}", "la serie {name} en {month:%Y-%m}"
        return absent(Gap("series", name, en=en, es=es, month=month))
    return series.at(name, month)


def udi_growth(series: Series, month: date, months: int) -> Figure:
    growth = month_value(series, "udi", month) / _positive(
        month_value(series, "udi", month_end(month, -months))
    )
    return (growth - 1).named(f"udi_growth_{months}m")


def values_on(
    series: Series, name: str, days: "pd.Series[pd.Timestamp]", *, within: float = np.inf
) -> Floats:
    """The latest positive value on or before each day; none if it is `within` days old or more."""
    history = series.history(name)
    if history.empty:
        return np.full(len(days), np.nan)
    dated, wanted = history.index.to_numpy("datetime64[D]"), days.to_numpy("datetime64[D]")
    latest = np.searchsorted(dated, wanted, side="right") - 1
    values = history.to_numpy(np.float64)[latest]
    stale = (wanted - dated[latest]).astype(np.int64) >= within
    return np.where((latest < 0) | stale | (values <= 0), np.nan, values)


def _positive(udi: Figure) -> Figure:
    return udi if udi.value > 0 or not udi.assessed else absent(above_zero("udi"))
