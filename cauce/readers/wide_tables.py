"""Tables whose headings are values: terms, currencies, items, months or sexes across the page."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from cauce.readers import messages
from cauce.readers.headings import Header
from cauce.readers.job import Job, cell
from cauce.readers.shapes import Shape
from cauce.readers.sheets import Sheet
from cauce.readers.words import is_total, spoken

_SEXES = {
    "male": r"hombres?|masculino|males?|men",
    "female": r"mujer(?:es)?|femenino|females?|women",
    "unisex": "unisex",
}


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


def _sex_in(text: str) -> str | None:
    return next((sex for sex, words in _SEXES.items() if re.search(rf"\b(?:{words})\b", spoken(text))), None)


def sex_columns(job: Job, sheet: Sheet, header: Header | None) -> list[Header]:
    def letter(heading: str) -> str:
        return (
            found[1] if (found := re.fullmatch(r"(?:(?:q ?x?|tasa|rate) ?)?([hmf])", spoken(heading))) else ""
        )

    letters = set(map(letter, header.headings if header else [])) - {""}
    pairs = ({"h": "male", "m": "female"}, {"m": "male", "f": "female"})
    initials = next((pair for pair in pairs if letters == pair.keys()), {})
    return across(job, header, "sex", "rate", lambda one: _sex_in(one) or initials.get(letter(one)))


def named(job: Job, header: Header) -> Header:
    """A table that has no name takes its file's; among several, its sheet's."""
    tab = header.sheet.name or ""
    by_sex = tab and re.fullmatch("|".join(_SEXES.values()), spoken(tab))
    own = tab if len(job.sheets) > 1 and not by_sex else PurePosixPath(job.name).stem
    return header.giving(table=own, sex=_sex_in(tab) if by_sex else None) if header.columns else header


SHAPE = Shape("tables", completed=named, wide=sex_columns)
