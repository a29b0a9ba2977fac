"""Yield curves."""

import re

from cauce.readers.headings import Header
from cauce.readers.job import Job
from cauce.readers.shapes import Shape
from cauce.readers.sheets import Sheet
from cauce.readers.wide_tables import across
from cauce.readers.words import spoken, vocabulary

_TERM = re.compile(
    r"(\d+(?:\.\d+)?) ?(a|años?|y|years?|m|mes|meses|months?|d|días?|dias?|days?)?", re.IGNORECASE
)


def curve_columns(job: Job, sheet: Sheet, header: Header | None) -> list[Header]:
    return across(job, header, "term", "rate", _years) or across(job, header, "currency", "rate", _currency)


def _years(heading: str) -> float | None:
    term = _TERM.fullmatch(heading)
    return float(term[1]) / {"m": 12, "d": 365}.get((term[2] or "a")[0].lower(), 1) if term else None


def _currency(heading: str) -> str | None:
    words = spoken(heading).split()
    return next((vocabulary("currencies")[word] for word in words if word in vocabulary("currencies")), None)


SHAPE = Shape("curves", wide=curve_columns)
