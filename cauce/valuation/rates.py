"""Discount curves, exchange rates and other market series, as a month sees them."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from cauce.core.figures import Figure, absent, given
from cauce.core.findings import doubt, place
from cauce.core.gaps import Gap
from cauce.valuation.financials import source_of

UNLIKELY_RATE = doubt(
    "exchange_rate_unlikely",
    "The series {series} is {value:g} on {day:%Y-%m-%d}, but {reason}. Correct it; if it is right, waive this rule.",
    "La serie {series} vale {value:g} el {day:%Y-%m-%d}, pero {reason}. Corríjala; si es correcta, dispense esta "
    "regla.",
)
STALE_RATE = doubt(
    "exchange_rate_stale",
    "Amounts in {series} are converted at {value:g}, the rate of {day:%Y-%m-%d}. Add the month's rate to "
    "inputs/series/.",
    "Los montos en {series} se convierten a {value:g}, el tipo del {day:%Y-%m-%d}. Agregue el del mes a "
    "inputs/series/.",
)
VALUE_DOUBTS = (UNLIKELY_RATE.name, STALE_RATE.name)
"""These reach only the results that use the value at their `location`, and not all that read `series`."""
_ROWS_LOST = Gap(
    "rows", "series", en="the rows set aside from {name}", es="los renglones apartados de {name}"
)


def above_zero(series: str) -> Gap:
    return Gap("series", series, en="series {name} above 0", es="la serie {name} mayor que 0")


def _wanted(series: str, day: date) -> Gap:
    return Gap("series", series, en="series {name} at {day}", es="la serie {name} al {day}", day=day)


def place_of(row: Any) -> str:
    """Of a value in `series`. A row of a wide file holds one for each series."""
    return f"{place(row.sheet, row.row)}, {row.series}"


class Curves:
    """Each currency's latest spot curve: linear between its terms and flat beyond them."""

    def __init__(self, rows: pd.DataFrame) -> None:
        latest = rows[rows["month"] == rows.groupby("currency")["month"].transform("max")].sort_values("term")
        self._curves = {
            str(currency): (curve["term"].to_numpy(float), curve["rate"].to_numpy(float))
            for currency, curve in latest.groupby("currency")
        }

    def __contains__(self, currency: str) -> bool:
        return currency in self._curves

    def terms(self, currency: str) -> NDArray[np.float64]:
        """The terms that were supplied."""
        return self._curves[currency][0] if currency in self else np.empty(0)

    def spot(self, currency: str, terms: ArrayLike) -> NDArray[np.float64]:
        """Annual effective rates; 0 for a currency without a curve, which is then not discounted."""
        years = np.asarray(terms, dtype=np.float64)
        if currency not in self:
            return np.zeros_like(years)
        return np.asarray(np.interp(years, *self._curves[currency]))

    def discount(self, currency: str, terms: ArrayLike) -> NDArray[np.float64]:
        return np.asarray((1 + self.spot(currency, terms)) ** -np.asarray(terms, dtype=np.float64))


class Series:
    """The `series` dataset. A value holds until the next one. With `rows_lost`, the next one may be among
    those set aside, so a value of an earlier day stands as incomplete. So does one whose `place_of` is
    among the `doubted`."""

    def __init__(
        self, rows: pd.DataFrame, month: date, *, rows_lost: bool = False, doubted: Collection[str] = ()
    ) -> None:
        self._month, self._rows_lost, self._doubted = month, rows_lost, doubted
        self._series = {str(name).lower(): one.sort_values("date") for name, one in rows.groupby("series")}

    def at(self, name: str, day: date | None = None) -> Figure:
        """The latest value on or before `day`, by default the month's end."""
        day = day or self._month
        rows = self._series.get(name)
        known = 0 if rows is None else int(rows["date"].searchsorted(pd.Timestamp(day), side="right"))
        if rows is None or not known:
            return absent(_wanted(name, day))
        row: Any = rows.iloc[known - 1]
        value = given(name, row["value"], source_of(row), note=f"{row['date']:%Y-%m-%d}")
        if self._doubted and place_of(row) in self._doubted:
            return replace(value, missing=(_wanted(name, day),))
        doubtful = self._rows_lost and row["date"].date() < day
        return replace(value, missing=(_ROWS_LOST,)) if doubtful else value

    def in_doubt(self, name: str) -> bool:
        """Whether the month has a value of this series, but not one to be trusted."""
        value = self.at(name)
        return value.assessed and bool(value.missing)

    def exchange_rate(self, currency: str, day: date | None = None) -> Figure:
        """Pesos for one unit of `currency`."""
        rate = given("exchange_rate", 1.0) if currency == "MXN" else self.at(currency.lower(), day)
        return absent(above_zero(currency.lower())) if rate.value <= 0 else rate

    def history(self, name: str) -> "pd.Series[float]":
        rows = self._series.get(name)
        return pd.Series(dtype=float) if rows is None else rows.set_index("date")["value"]


def effective_rate(quoted: Figure, term_days: int, years: float) -> Figure:
    """The yield over `years` of paper quoted, as CETES are, at simple interest on actual/360."""
    return (1 + quoted * term_days / 360) ** (365 * years / term_days) - 1
