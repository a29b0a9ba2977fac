"""Tables whose headings are values: terms, currencies, items, months or sexes across the page."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from cauce.items import all_items
from cauce.readers import messages
from cauce.readers.dates import read_date
from cauce.readers.headings import Header, forms
from cauce.readers.job import Job, cell
from cauce.readers.sheets import Sheet
from cauce.readers.words import is_total, spellings, spoken, vocabulary

_TERM = re.compile(
    r"(\d+(?:\.\d+)?) ?(a|años?|y|years?|m|mes|meses|months?|d|días?|dias?|days?)?", re.IGNORECASE
)
_SEXES = {"M": r"hombres?|masculino|males?|men", "F": r"mujer(?:es)?|femenino|females?|women", "U": "unisex"}


def across(
    job: Job, header: Header | None, key: str, value: str, meaning: Callable[[str], Any]
) -> list[Header]:
    """A header for each column whose heading has a `meaning` as `key`; its cells are `value`."""
    if (
        header is None
        or value not in header.missing
        or key in header.columns
        or set(header.missing) - {key, value}
    ):
        return []
    free = {n: text for n, text in enumerate(header.headings) if text and n not in header.columns.values()}
    meant = {position: one for position, heading in free.items() if (one := meaning(heading)) is not None}
    for position, heading in free.items():
        if meant and position not in meant and not is_total(heading):
            where = cell(header.sheet.name, header.row + 1, position)
            job.report(messages.COLUMN_NOT_READ, where, heading=heading, column=key)
    return [
        replace(
            header,
            columns=header.columns | {value: position},
            constants=header.constants | {key: one},
            missing=[],
            wide=value,
        )
        for position, one in meant.items()
    ]


def curve_columns(job: Job, sheet: Sheet, header: Header | None) -> list[Header]:
    return across(job, header, "term", "rate", _years) or across(job, header, "currency", "rate", _currency)


def financial_columns(job: Job, sheet: Sheet, header: Header | None) -> list[Header]:
    items = spellings({name: item.aliases for name, item in all_items().items()})

    def item(heading: str) -> str | None:
        return job.rule.names.get(heading) or next(
            (items[form] for form in forms(heading) if form in items), None
        )

    return across(job, header, "item", "amount", item) or across(job, header, "month", "amount", _month)


def sex_columns(job: Job, sheet: Sheet, header: Header | None) -> list[Header]:
    def sex(heading: str) -> str | None:
        return next(
            (key for key, words in _SEXES.items() if re.search(rf"\b(?:{words})\b", spoken(heading))), None
        )

    return across(job, header, "sex", "rate", sex)


def _years(heading: str) -> float | None:
    term = _TERM.fullmatch(heading)
    return float(term[1]) / {"m": 12, "d": 365}.get((term[2] or "a")[0].lower(), 1) if term else None


def _currency(heading: str) -> str | None:
    words = spoken(heading).split()
    return next((vocabulary("currencies")[word] for word in words if word in vocabulary("currencies")), None)


def _month(heading: str) -> str | None:
    day, other, _ = read_date(heading, True)
    return f"{day or other:%Y-%m}" if day or other else None
