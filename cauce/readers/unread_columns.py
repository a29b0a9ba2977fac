"""Columns that were not read, and perhaps should have been."""

import difflib
import re

from cauce.datasets import Field
from cauce.readers import messages
from cauce.readers.headings import Header, known_headings
from cauce.readers.job import Job, cell
from cauce.readers.sheets import HEAD_ROWS
from cauce.readers.words import plain, spoken

_TELLING = {
    "currency": (r"\b(?:moneda|divisa|currency)\b", r"usd|dolares|udis?"),
    "retention": (r"\b(?:ret|reten\w+|retained|cesion|cedid[oa]|ceded)\b", r"(?!)"),
    "cancelled": (r"\b(?:cancel\w+|baja)\b", r"cancelad[oa]|cancell?ed"),
}


def check_header(job: Job, header: Header) -> None:
    """Refuse a column that is there twice, and warn of one that may have been meant."""
    sheet = header.sheet.name
    for name, position in header.rivals:
        heading, other = header.heading(name), header.headings[position]
        if plain(heading) == plain(other):
            raise job.refuse(
                sheet, f"has two columns headed '{heading}'. Rename or remove the one not to be read."
            )
        where = cell(sheet, header.row + 1, position)
        job.report(messages.RIVAL_COLUMNS, where, heading=heading, other=other, column=name)
    if not header.wide and (not header.layout or header.layout.on_sheets):
        for position, nearest in misspelt(job, header).items():
            where = cell(sheet, header.row + 1, position)
            job.report(messages.MISSPELT_COLUMN, where, heading=header.headings[position], nearest=nearest)
        for name, position in _telling(job, header).items():
            where = cell(sheet, header.row + 1, position)
            job.report(messages.DEFAULT_IN_DOUBT, where, heading=header.headings[position], column=name)


def _telling(job: Job, header: Header) -> dict[str, int]:
    """The unread columns that suggest that a field's default is wrong: `% cedido`, or a status `Cancelada`."""
    below = [header.sheet.texts(row) for row in range(len(header.sheet.rows))[header.row + 1 :][:HEAD_ROWS]]
    known = {*header.columns, *header.constants, *job.rule.columns, *misspelt(job, header).values()}
    found: dict[str, int] = {}
    for name, (in_heading, in_cells) in _TELLING.items():
        if name not in job.dataset.names or name in known:
            continue
        for position, heading in enumerate(header.headings):
            if position not in header.columns.values():
                cells = {row[position] for row in below if position < len(row)}
                if re.search(in_heading, spoken(heading)) or any(
                    re.fullmatch(in_cells, spoken(c)) for c in cells
                ):
                    found.setdefault(name, position)
    return found


def misspelt(job: Job, header: Header) -> dict[int, str]:
    """The unread columns whose heading is close to, or starts with, that of a field that the table lacks."""
    absent = {
        spelling: name
        for spelling, (_, name) in known_headings(job.dataset).items()
        if name not in header.columns and name not in job.rule.columns
    }
    near = {}
    for position, heading in enumerate(header.headings):
        if len(plain(heading)) > 2 and position not in header.columns.values():
            close = difflib.get_close_matches(plain(heading), absent, 1, 0.8)
            close += [
                spelling for spelling in absent if len(spelling) > 5 and plain(heading).startswith(spelling)
            ]
            if close:
                near[position] = absent[close[0]]
    return near


def lacking(job: Job, header: Header | None) -> str:
    """Why no table was found, and what to do."""
    fields = {one.name: one for one in job.dataset.fields}
    remedy = "name the file's own heading in `columns` under [[files]] in cauce.toml"
    if header is None:
        wanted = ", ".join(_named(job, one) for one in fields.values() if one.required)
        return f"has no header row with the columns of {job.dataset.name}: {wanted}. Add one, or {remedy}."
    if job.dataset.name == "triangles" and "development" in header.missing:
        remedy = f"head a matrix's columns 0, 1, 2, ... to the right of its years, or {remedy}"
    if job.dataset.name == "yearbooks" and "written_premium" in header.missing:
        remedy += ' (a title may name the measure too: `columns = { written_premium = "Prima directa" }`)'
    hints = "".join(
        f" Is '{header.headings[position]}' meant to be {name}?"
        for position, name in misspelt(job, header).items()
        if name in header.missing
    )
    return (
        f"lacks the required column {', '.join(_named(job, fields[name]) for name in header.missing)}. Row "
        f"{header.row + 1} has: {', '.join(filter(None, header.headings))[:300]}.{hints} Add the column, or "
        f"{remedy}; if it is the same in every row, give it there as `company`, `line` or in `values`."
    )


def _named(job: Job, one: Field) -> str:
    other = job.rule.columns.get(one.name) or (one.aliases[0] if one.aliases else None)
    return f"'{one.name}'" + (f" ({other})" if other else "")
