"""A business plan: a row for each line and year, or as budgets are laid out, with the years across the page."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from cauce.catalog.datasets.plans import OF_A_LINE, OF_THE_COMPANY, PLANS
from cauce.catalog.lines import key_of
from cauce.core.findings import doubt, place
from cauce.readers.headings import forms, known_headings
from cauce.readers.job import Job
from cauce.readers.long_tables import LongTable
from cauce.readers.numbers import looks_numeric
from cauce.readers.shapes import Shape
from cauce.readers.sheets import Sheet
from cauce.readers.words import is_total, spoken

NOT_READ = doubt(
    "plan_not_read",
    "'{heading}' has figures, and is nothing that a plan can say, so recent experience would take its place. "
    "Call it as the template does, as `loss_ratio` for claims; if it is only for reference, waive this rule.",
    "'{heading}' tiene cifras y no es un dato del plan, así que la experiencia reciente tomaría su lugar. "
    "Nómbrelo como en la plantilla, como `siniestralidad` para los siniestros; si es solo de referencia, dispense "
    "esta regla.",
)
WHOSE_ROW = doubt(
    "plan_row_without_line",
    "'{heading}' comes after the rows of {above}, and may be that line's or the company's. Write its line, or Total.",
    "'{heading}' sigue a los renglones de {above}, y puede ser de ese ramo o de la compañía. Escriba su ramo, o Total.",
)
_OF_A_LINE = [one.name for one in OF_A_LINE]
_VALUES = [*_OF_A_LINE, *(one.name for one in OF_THE_COMPANY)]
_YEAR = re.compile(r"(?:(?:plan|presupuesto|ppto|budget|ano|year) )?(20\d\d)(?: ?[ep])?|(?:ano|year) (\d\d?)")


def _field(text: str) -> str | None:
    known = known_headings(PLANS)
    return next((known[form][1] for form in forms(text) if form in known), None) if text else None


def _tables(job: Job, sheet: Sheet) -> list[Sheet]:
    """A table for each year that heads a column. Rows keep their numbers."""
    texts = [] if sheet.stream else [sheet.texts(row) for row in range(len(sheet.rows))]
    for top, headings in enumerate(texts):
        if any(_field(heading) in _VALUES for heading in headings):
            break
        years = {
            at: found[1] or found[2]
            for at, one in enumerate(headings)
            if (found := _YEAR.fullmatch(spoken(one)))
        }
        named = [at for row in texts[top + 1 :] for at, text in enumerate(row) if _field(text) in _VALUES]
        if years and named and (concept := max(set(named), key=named.count)) < min(years):
            keys = {name: at for at, one in enumerate(headings) if (name := _field(one)) and at != concept}
            rows = _concepts(job, sheet, top, concept, keys, list(years))
            head = [*sheet.rows[:top], [*{"line": 0, **keys}, "year", *_VALUES]]
            return [
                replace(sheet, rows=head + [_row(one, year, at) for one in rows])
                for at, year in years.items()
            ]
    return [sheet]


def _concepts(
    job: Job, sheet: Sheet, top: int, concept: int, keys: dict[str, int], years: list[int]
) -> list[Any]:
    """For each row under the headings: its keys, its field and its cells, or None. A line may be a title."""
    found: list[Any] = []
    title = above = ""
    for number in range(top + 1, len(sheet.rows)):
        texts = [*sheet.texts(number), *[""] * len(sheet.rows[top])]
        label, where = texts[concept], place(sheet.name, number + 1)
        own = {"line": title} | {name: texts[at] for name, at in keys.items() if texts[at] or name != "line"}
        name, figures = _field(label), any(looks_numeric(texts[at]) for at in years)
        if not figures and not name and (text := label or own["line"]):
            title, above = (text, "") if key_of(text) or is_total(text) else ("", text)
        elif figures and name not in _VALUES:
            job.report(NOT_READ, where, heading=label)
        elif figures and name in _OF_A_LINE and above and not own["line"]:
            job.report(WHOSE_ROW, where, heading=label, above=above)
        above = own["line"] if figures and own["line"] and not title else above
        found.append((own, name, sheet.rows[number]) if name in _VALUES else None)
    return found


def _row(concept: Any, year: str, position: int) -> list[Any]:
    if concept is None or position >= len(concept[2]) or concept[2][position] in ("", None):
        return []
    keys, name, cells = concept
    return [*keys.values(), year, *(cells[position] if one == name else "" for one in _VALUES)]


def _tidied(table: LongTable, rows: pd.DataFrame) -> pd.DataFrame:
    """A blank takes experience, so a column that is not read would change the projection unseen."""
    header, sheet = table.header, table.sheet
    below = [sheet.texts(row) for row in range(header.row + 1, len(sheet.rows))]
    for at, heading in enumerate(header.headings):
        if at not in header.columns.values() and any(
            looks_numeric(row[at]) for row in below if at < len(row)
        ):
            table.job.report(NOT_READ, place(sheet.name, header.row + 1), heading=heading)
    if "line" not in rows:
        return rows
    return rows.assign(line=rows["line"].mask(rows["line"].map(is_total, na_action="ignore").eq(True)))


def _joined(job: Job, rows: pd.DataFrame) -> pd.DataFrame:
    """Rows of one line and year that each say something else are one."""
    key, values = [name for name in PLANS.key if name in rows], [name for name in _VALUES if name in rows]
    if not key or not values:
        return rows
    group = rows.groupby([*key, "fault"], dropna=False, sort=False).ngroup()
    apart = (rows[values].notna().groupby(group).transform("sum") <= 1).all(axis=1)
    joined = rows.assign(**rows[values].mask(apart, rows[values].groupby(group).transform("first"), axis=0))
    return joined[~(apart & group.duplicated())]


SHAPE = Shape(PLANS.name, tables=_tables, tidied=_tidied, whole=_joined)
