"""A business plan: a row for each line and year, or as budgets are laid out, with the years across the page."""

import re
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import pandas as pd

from cauce.catalog.datasets.plans import BASE, OF_A_LINE, OF_THE_COMPANY, PLANS
from cauce.catalog.lines import key_of
from cauce.core.findings import doubt, place
from cauce.readers.currencies import currencies_in
from cauce.readers.headings import forms, known_headings, qualifier
from cauce.readers.job import Job
from cauce.readers.long_tables import LongTable
from cauce.readers.numbers import looks_numeric
from cauce.readers.shapes import Shape
from cauce.readers.sheets import Sheet
from cauce.readers.words import is_total, scale_in, spoken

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
WHOSE_TABLE = doubt(
    "plan_table_without_line",
    "The table is called '{title}', and may be that line's or the company's. Write its line, or Total, in each row.",
    "La tabla se llama '{title}', y puede ser de ese ramo o de la compañía. Escriba su ramo, o Total, en cada renglón.",
)
OTHER_UNIT = doubt(
    "plan_units_differ",
    "The plan has '{text}', unlike the other figures of its kind or in another currency. Give them all in pesos, "
    "and in one unit.",
    "El plan tiene '{text}', a diferencia de las demás cifras de su tipo o en otra moneda. Délas todas en pesos y "
    "en una sola unidad.",
)
_THE_BASE = re.compile(
    r"(?:(?:escenario|caso|plan) )?(?:base|central)(?: case| scenario)?|plan(?: de negocios?)?|presupuesto|budget"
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
            rows, labels = _concepts(job, sheet, top, concept, keys, list(years))
            values = [labels.get(name, name) for name in _VALUES]
            head = [*sheet.rows[:top], [*{"line": 0, "scenario": 0, **keys}, "year", *values]]
            return [
                replace(sheet, rows=head + [_row(one, year, at) for one in rows])
                for at, year in years.items()
            ]
    return [sheet]


def _concepts(
    job: Job, sheet: Sheet, top: int, concept: int, keys: dict[str, int], years: list[int]
) -> tuple[list[Any], dict[str, str]]:
    """For each row under the headings: its keys, its field and its cells, or None. A line or a scenario may be a
    title. Then each field's heading, with the unit that its label or a cell beside it states."""
    found: list[Any] = []
    labels: dict[str, str] = {}
    title = above = scenario = ""
    for number in range(top + 1, len(sheet.rows)):
        texts = [*sheet.texts(number), *[""] * len(sheet.rows[top])]
        label, where = texts[concept], place(sheet.name, number + 1)
        own = {"line": title, "scenario": scenario}
        own |= {name: texts[at] for name, at in keys.items() if texts[at] or name not in own}
        name, figures = _field(label), any(looks_numeric(texts[at]) for at in years)
        if figures and name and name in _VALUES:
            beside = [
                text for at, text in enumerate(texts[: min(years)]) if at not in (concept, *keys.values())
            ]
            heading = " ".join([label, *(f"({text})" for text in beside if _unit(text) != _unit(""))])
            if _unit(qualifier(labels.setdefault(name, heading))) != _unit(qualifier(heading)):
                job.report(OTHER_UNIT, where, text=heading)
        text = "" if figures or name else label or own["line"]
        if re.match(r"(?:escenario|scenario) ", spoken(text)):
            title, above, scenario = "", "", text
        elif text:
            title, above = (text, "") if key_of(text) or is_total(text) else ("", text)
        elif figures and name not in _VALUES:
            job.report(NOT_READ, where, heading=label)
        elif figures and name in _OF_A_LINE and above and not own["line"]:
            job.report(WHOSE_ROW, where, heading=label, above=above)
        above = own["line"] if figures and own["line"] and not title else above
        found.append((own, name, sheet.rows[number]) if name in _VALUES else None)
    return found, labels


def _unit(text: str) -> tuple[float | None, set[str], bool]:
    return scale_in(text), currencies_in([text]), text.strip() in ("%", "pct")


def _row(concept: Any, year: str, position: int) -> list[Any]:
    if concept is None or position >= len(concept[2]) or concept[2][position] in ("", None):
        return []
    keys, name, cells = concept
    return [*keys.values(), year, *(cells[position] if one == name else "" for one in _VALUES)]


def _tidied(table: LongTable, rows: pd.DataFrame) -> pd.DataFrame:
    """A blank takes experience, so a column that is not read would change the projection unseen."""
    header, sheet = table.header, table.sheet
    where = place(sheet.name, header.row + 1)
    below = [sheet.texts(row) for row in range(header.row + 1, len(sheet.rows))]
    for at, heading in enumerate(header.headings):
        cells = {row[at] for row in below if at < len(row) and at not in header.columns.values()}
        if any(map(looks_numeric, cells)):
            table.job.report(NOT_READ, where, heading=heading)
        for text in sorted(one for one in cells if len(one.split()) < 3 and currencies_in([one]) - {"MXN"}):
            table.job.report(OTHER_UNIT, where, text=text)
    if rows.reindex(columns=["line"]).isna().all(axis=None) and rows.filter(_OF_A_LINE).notna().any(
        axis=None
    ):
        names = (sheet.name or "", PurePath(table.job.name).stem, *header.titles)
        if title := next((one for one in names if any(map(key_of, re.split(r"[:–]| - ", one)))), None):
            table.job.report(WHOSE_TABLE, where, title=title)
    if "scenario" in rows:
        is_base = rows["scenario"].map(lambda name: bool(_THE_BASE.fullmatch(spoken(name))), "ignore")
        rows = rows.assign(scenario=rows["scenario"].astype(object).mask(is_base.eq(True), BASE))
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
