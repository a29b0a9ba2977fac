"""Anniversaries and policy months, for many policies at once."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cauce.life.products import Floats, Integers

Days = NDArray[np.datetime64]
# An end on the eve of an anniversary, or a month written as 0.083 years, is this near to whole months.
_NEARLY = 0.05


def as_days(column: Any) -> Days:
    dates = column if pd.api.types.is_datetime64_dtype(column) else pd.to_datetime(column)
    return np.asarray(dates.to_numpy().astype("datetime64[D]"))


def months_later(start: Days, months: Any, *, month_ends: bool = True) -> Days:
    """The same day so many months on, or that month's last. With `month_ends`, a last day stays one."""
    first = start.astype("datetime64[M]")
    then = first + months
    last = (then + 1).astype("datetime64[D]") - 1
    same = np.minimum(then + (start - first), last)
    return (
        np.where((start + 1).astype("datetime64[M]") > first, last, same) if month_ends else np.asarray(same)
    )


def periods_run(start: Days, day: Any, months: int) -> Floats:
    """Whole periods of so many months, plus the days since the last one over the days of the next."""
    ends = months == 1
    whole = (day.astype("datetime64[M]") - start.astype("datetime64[M]")).astype(np.int64) // months
    whole -= months_later(start, whole * months, month_ends=ends) > day
    last, following = (months_later(start, n * months, month_ends=ends) for n in (whole, whole + 1))
    return np.asarray(whole + (day - last) / (following - last))


def elapsed_years(start: "pd.Series[Any]", month: date) -> Floats:
    """Whole anniversaries, plus the days since the last one over the days of that policy year."""
    return Starts(start).run(month, 12)


def whole_if_near(months: Floats) -> Floats:
    nearest = np.round(months)
    return np.where((np.abs(months - nearest) < _NEARLY) & (nearest > 0), nearest, months)


class Starts:
    """The days on which policies began. The calendar is slow, so each day is worked out once."""

    def __init__(self, start: "pd.Series[Any]") -> None:
        self._codes, days = pd.factorize(start, use_na_sentinel=False)
        self._days = as_days(days)
        self.days: Days = self._days[self._codes]

    def run(self, month: date, months: int) -> Floats:
        with np.errstate(invalid="ignore"):
            return periods_run(self._days, np.datetime64(month), months)[self._codes]

    def years(self) -> Integers:
        return np.asarray(self._days.astype("datetime64[Y]").astype(np.int64)[self._codes] + 1970)

    def ends(self, months: Floats) -> Days:
        """After so many months; no day where that is NaN."""
        term, terms = pd.factorize(months, use_na_sentinel=False)
        codes, pairs = pd.factorize(self._codes * len(terms) + term)
        start, length = self._days[pairs // len(terms)], np.minimum(terms, 2400)[pairs % len(terms)]
        whole = np.nan_to_num(length).astype(np.int64)
        end = months_later(start, whole, month_ends=False) + np.nan_to_num(
            30.4 * (length % 1)
        ).round().astype(int)
        return np.asarray(np.where(np.isnan(length), np.datetime64("NaT", "D"), end)[codes])
