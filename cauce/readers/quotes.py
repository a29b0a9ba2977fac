"""Rates as markets quote them: in per cent, and simple or compounded on a year of 360 or 365 days."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cauce.core.findings import info
from cauce.readers.job import Job
from cauce.readers.numbers import Floats, scaled
from cauce.readers.words import spoken

READ_AS_PERCENT = info(
    "read_as_percent",
    "The rates under '{heading}' are typically {value:g}, so they are read as per cent.",
    "Las tasas bajo '{heading}' valen típicamente {value:g}, así que se leen en por ciento.",
)
# Below this, a number among percentages may as well be a rate written as a decimal.
_LEAST_PERCENTAGE = 0.25
_COMPOUNDING = {
    "simple": r"simples?",
    "continuous": r"continu[oa]s?|continuous(?:ly)?|continuamente",
    "semiannual": r"semestral(?:es|mente)?|semi ?annual(?:ly)?|cada 182",
    "quarterly": r"(?:capitaliza\w+|compuestas?|convertibles?) trimestral\w*|cada 91|compounded quarterly",
    "monthly": r"(?:capitaliza\w+|compuestas?|convertibles?) mensual\w*|cada 28|compounded monthly",
}
_EFFECTIVE = r"efectivas?|effective|compuestas?|compounded|capitaliza\w+ anual\w*"
# The periods in a year of 365 days, and the days in a period where they are counted over 360.
_PERIODS = {"effective": (1, 360), "semiannual": (2, 182), "quarterly": (4, 91), "monthly": (12, 28)}


@dataclass(frozen=True)
class Quote:
    compounding: str = "effective"
    day_basis: int | None = None

    def effective(self, rates: Floats, years: Floats) -> Floats:
        """Annual effective rates, for years of 365 days.

        >>> Quote("simple").effective(np.array([0.09]), np.array([2.0])).round(6).tolist()
        [0.087428]
        """
        basis = self.day_basis or (360 if self.compounding == "simple" else 365)
        if (self.compounding, basis) == ("effective", 365):
            return rates
        if self.compounding in _PERIODS:
            times, days = _PERIODS[self.compounding]
            years = np.full_like(rates, days / 365 if basis == 360 else 1 / times)
        yearly = rates * 365 / basis
        with np.errstate(all="ignore"):
            instant = (years == 0) | (self.compounding == "continuous")
            return np.asarray(np.expm1(np.where(instant, yearly, np.log1p(yearly * years) / years)))


def compoundings_in(text: str) -> set[str]:
    words = spoken(text)
    found = {name for name, ways in _COMPOUNDING.items() if re.search(rf"\b(?:{ways})\b", words)}
    # `Compuesta` may only lead up to how often.
    general = _EFFECTIVE if not found else "efectivas?|effective"
    return found | ({"effective"} if re.search(rf"\b(?:{general})\b", words) else set())


def day_basis_in(text: str) -> int | None:
    found = re.search(r"\b(?:act|actual|real|a|base|basis|ano de) ?(360|365)\b", spoken(text))
    return int(found[1]) if found else None


def says_percent(title: str) -> bool:
    said = re.search(
        r"\b(?:porcentajes?|porcentual(?:es)?|por ?ciento|per ?cent|percentages?)\b", spoken(title)
    )
    return bool(said or re.search(r"(?<!\d)(?<!\d )%", title))


def in_percent(job: Job, sheet: str | None, heading: str, rates: "pd.Series[float]") -> "pd.Series[float]":
    """As decimals, if they can only be percentages: no portfolio or curve typically yields over 100%."""
    size = rates[rates != 0].abs().dropna()
    if size.empty or size.median() <= 1 or size.min() < _LEAST_PERCENTAGE:
        return rates
    job.report(READ_AS_PERCENT, sheet, heading=heading, value=size.median())
    return pd.Series(scaled(np.asarray(rates, np.float64), 0.01), rates.index)
