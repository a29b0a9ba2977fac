"""Tables whose headings are values: terms, currencies, items, months or sexes across the page."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from cauce.readers import messages
from cauce.readers.headings import Header
from cauce.readers.job import Job, cell
from cauce.readers.shapes import Shape
from cauce.readers.sheets import Sheet
from cauce.readers.words import is_total, spoken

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


def sex_columns(job: Job, sheet: Sheet, header: Header | None) -> list[Header]:
    def sex(heading: str) -> str | None:
        return next(
            (key for key, words in _SEXES.items() if re.search(rf"\b(?:{words})\b", spoken(heading))), None
        )

    return across(job, header, "sex", "rate", sex)


SHAPE = Shape("tables", wide=sex_columns)
