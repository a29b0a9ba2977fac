"""Find a table's header row, and which column is which."""

import difflib
import re
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import PurePosixPath
from typing import Any

from cauce.datasets import Dataset, Field
from cauce.readers import messages
from cauce.readers.job import Job, cell
from cauce.readers.labels import line_named, whole_of
from cauce.readers.layouts import Layout, data_file, layouts_of, merged
from cauce.readers.numbers import looks_numeric
from cauce.readers.sheets import HEAD_ROWS, Sheet
from cauce.readers.words import clean, plain, spoken, unmarked, vocabulary, year_in
from cauce.settings.files import FileRule

# What may follow a column's name without changing what it is: a unit, a currency or a format.
_QUALIFIER = re.compile(
    r"(?: (?:en|in|de|of|cifras|miles|millones|thousands?|millions?|mdp|000s|pesos|mxn|mn|m n|usd|dolares"
    r"|udis|pct|porcentaje|percent|por ciento|al millar|por mil|per mille|anos|years|meses|months|dias|days"
    r"|dd mm (?:aa|yy){1,2}|(?:aaaa|yyyy) mm(?: dd)?|si no|s n|opcional|optional|obligatorio|required))+$"
)
_KIND = re.compile(r"x (?:texto?|fecha|date|n[uú]mero|number|units?|unidad(?:es)?|count|clave)")
_ACCUMULATION = re.compile(r"\b(?:acumulad[oa]s?|acum|cumulative|cum|incrementa(?:l|les))\b")
_TELLING = {
    "currency": (r"\b(?:moneda|divisa|currency)\b", r"usd|dolares|udis?"),
    "retention": (r"\b(?:ret|reten\w+|retained|cesion|cedid[oa]|ceded)\b", r"(?!)"),
    "cancelled": (r"\b(?:cancel\w+|baja)\b", r"cancelad[oa]|cancell?ed"),
}
_TITLED = {"company": r"compania|institucion|empresa|aseguradora|afianzadora|company", "line": r"ramo|line"}


@dataclass(frozen=True)
class Header:
    """`columns` are the fields' positions, and `constants` the values given for the whole table."""

    sheet: Sheet
    row: int
    headings: list[str]
    rule: FileRule
    layout: Layout | None
    columns: dict[str, int]
    constants: dict[str, Any]
    missing: list[str]
    rivals: list[tuple[str, int]] = field(default_factory=list)
    wide: str | None = None
    """The field held, if this is one column of a wide table. A blank in it is no row at all."""
    top: int | None = None
    """The first row of a header that has several."""

    def heading(self, name: str) -> str:
        return self.headings[self.columns[name]] if name in self.columns else ""

    @property
    def titles(self) -> list[str]:
        return titles_above(self.sheet, self.row if self.top is None else self.top)


def titles_above(sheet: Sheet, row: int, start: int = 0) -> list[str]:
    lines = (
        " ".join(dict.fromkeys(filter(None, sheet.texts(above))))
        for above in range(start, row)
        if sheet.rows[above]
    )
    return [clean(line) for line in lines if line]


def qualifier(heading: str) -> str:
    """The words after a column's name: `miles de pesos`, `pct`."""
    found = _QUALIFIER.search(spoken(heading.replace("%", " pct ").replace("‰", " al millar ")))
    return found[0].strip() if found else ""


def forms(heading: str) -> list[str]:
    """What a heading may be matched as, the most literal first."""
    words = spoken(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unmarked(heading)))
    bare = _QUALIFIER.sub("", words)
    return list(
        dict.fromkeys(map(plain, (heading, words, bare, _ACCUMULATION.sub("", bare), _in_full(bare))))
    )


def _in_full(words: str) -> str:
    return re.sub(r"^(?:no|num|nro) ", "numero ", re.sub(r"^(?:f|fec|fch) ", "fecha ", words))


@cache
def known_headings(dataset: Dataset) -> dict[str, tuple[int, str]]:
    """Each spelling, with its rank and its field. A field's own name comes before any alias."""
    known: dict[str, tuple[int, str]] = {}
    shared, own = data_file("words")["headings"], data_file("words")["headings_of"].get(dataset.name, {})
    for one in dataset.fields:
        extra = (*shared.get(one.name, ()), *own.get(one.name, ()))
        for rank, name in enumerate((one.name, *one.aliases, *extra)):
            known[plain(name)] = min(
                known.get(plain(name), (rank, one.name)), (rank, one.name), key=lambda k: k[0]
            )
    return known


def find_header(job: Job, sheet: Sheet) -> Header | None:
    """The first row that has all the required columns; else the one that comes nearest."""
    best: Header | None = None
    for row in range(sheet.start, min(len(sheet.rows), sheet.start + HEAD_ROWS)):
        headings = [clean(text) for text in sheet.texts(row)]
        if not any(headings):
            continue
        header = as_header(job, sheet, row, headings)
        if header.columns and not header.missing and len(header.columns) >= min(2, sum(map(bool, headings))):
            return _with_units(header)
        if len(header.columns) > (len(best.columns) if best else 0):
            best = header
    return best


def _with_units(header: Header) -> Header:
    """A row of units under the headings, such as `miles de pesos` and `%`, is part of them."""
    below = header.sheet.texts(header.row + 1) if header.row + 1 < len(header.sheet.rows) else []
    units = [text for text in below if text.strip("-–— ")]
    words = (spoken(f"x {text}".replace("%", " pct ")) for text in units)
    if not any(below) or not all(_QUALIFIER.sub("", one) == "x" or _KIND.fullmatch(one) for one in words):
        return header
    headings = [
        f"{heading} ({unit})" if heading and unit in units and qualifier(f"x {unit}") else heading
        for heading, unit in zip(header.headings, [*below, *[""] * len(header.headings)], strict=False)
    ]
    return replace(header, row=header.row + 1, top=header.row, headings=headings)


def as_header(job: Job, sheet: Sheet, row: int, headings: list[str]) -> Header:
    spelt = [forms(heading) if heading and not looks_numeric(heading) else [] for heading in headings]
    layout = _layout(job, sheet, {form for ways in spelt for form in ways})
    rule = merged([layout, job.rule]) if layout else job.rule
    chosen = {name: (ways,) if isinstance(ways, str) else ways for name, ways in rule.columns.items()}
    known = {
        spelling: meaning
        for spelling, meaning in known_headings(job.dataset).items()
        if meaning[1] not in job.rule.columns
    }
    known |= {
        plain(way): (n - len(ways), name)
        for name, ways in chosen.items()
        for n, way in enumerate(ways)
        if way
    }
    matches = []
    for position, ways in enumerate(spelt):
        form = next((form for form in ways if form in known), None)
        if form is None and layout and layout.on_sheets and ways:
            form = next(iter(difflib.get_close_matches(ways[0], known, 1, 0.92)), None)
        if form:
            matches.append((*known[form], position))
    columns: dict[str, int] = {}
    rivals, ranks = [], {}
    for rank, name, position in sorted(matches):
        if name not in columns:
            columns[name], ranks[name] = position, rank
        elif ranks[name] > 0 or rank == ranks[name]:
            rivals.append((name, position))
    constants = _constants(job, sheet, row, rule, layout, columns) if columns else {}
    missing = [
        one.name
        for one in job.dataset.fields
        if (one.required or job.rule.columns.get(one.name)) and one.name not in columns.keys() | constants
    ]
    money = [one.name for one in job.dataset.fields if one.type == "money"]
    if job.dataset.name == "yearbooks" and not {*columns, *missing} & set(money):
        missing.append(money[0])
    return Header(sheet, row, headings, rule, layout, columns, constants, missing, rivals)


def _layout(job: Job, sheet: Sheet, spelt: set[str]) -> Layout | None:
    for layout in layouts_of(job.dataset.name):
        placed = not layout.on_sheets or plain(sheet.name or "") in map(plain, layout.on_sheets)
        if placed and all(plain(heading) in spelt for heading in layout.recognised_by):
            return layout
    return None


def given(rule: FileRule) -> dict[str, Any]:
    return rule.values | {name: value for name in ("company", "line") if (value := getattr(rule, name))}


def labelled(titles: list[str], name: str) -> str | None:
    """What a title such as `Compañía: Aserta` gives."""
    for title in reversed(titles):
        label, colon, value = title.partition(":")
        if colon and value.strip() and re.fullmatch(_TITLED[name], spoken(label)):
            return value.strip()
    return None


def _constants(
    job: Job, sheet: Sheet, row: int, rule: FileRule, layout: Layout | None, columns: dict[str, int]
) -> dict[str, Any]:
    titles, stem = titles_above(sheet, row), PurePosixPath(job.name).stem
    said: dict[str, Any] = {name: labelled(titles, name) for name in _TITLED}
    if sheet.name and (line_named(sheet.name) or whole_of(sheet.name)):
        said["line"] = said["line"] or sheet.name
    if layout and layout.line_in_file_name:
        said["line"] = re.split(r"[_ ]", stem)[0]
    elif layout and not said["line"]:
        name = re.sub(r"(?i)\d+|bases?", " ", stem)
        said["line"] = line_named(name) or (name.strip(" _-") if whole_of(name) else None)
    said["currency"] = vocabulary("currencies").get(plain(sheet.name or ""))
    if job.dataset.name == "yearbooks":
        said["year"] = year_in(" ".join([*titles, sheet.name or ""])) or (year_in(stem) if layout else None)
    names = job.dataset.names
    return {
        name: value for name, value in said.items() if value and name in names and name not in columns
    } | {name: value for name, value in given(rule).items() if name in names}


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
