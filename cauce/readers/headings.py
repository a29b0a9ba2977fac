"""Find a table's header row, and which column is which."""

import re
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import zip_longest
from pathlib import PurePosixPath
from typing import Any

from cauce.catalog.datasets import Dataset
from cauce.catalog.settings.files import FileRule
from cauce.readers.cut_offs import stamp
from cauce.readers.groups import first_group, labels_in
from cauce.readers.job import Job
from cauce.readers.layouts import Layout, data_file, layouts_of, merged
from cauce.readers.lines import line_named, whole_of
from cauce.readers.numbers import looks_numeric
from cauce.readers.sheets import HEAD_ROWS, Sheet
from cauce.readers.titles import labelled, letterhead, titles_above
from cauce.readers.words import clean, currency_named, plain, spoken, unmarked, vocabulary

# What may follow a column's name without changing what it is: a unit, a currency or a format.
_QUALIFIER = re.compile(
    r"(?: (?:en|in|de|of|cifras|miles|millones|thousands?|millions?|mdp|000s|pesos|mxn|mn|m n|usd|dolares"
    r"|moneda (?:nacional|original|(?:de )?origen)|m o|mo|dls|dlls|eur|euros"
    r"|udis|pct|porcentaje|percent|por ciento|al millar|por mil|per mille|anos|years|meses|months|dias|days"
    r"|(?:dd mm|mm dd) (?:aa|yy){1,2}|(?:aaaa|yyyy) mm(?: dd)?|si no|s n|opcional|optional|obligatorio|required))+$"
)
_KIND = re.compile(r"x (?:texto?|fecha|date|n[uú]mero|number|units?|unidad(?:es)?|count|clave)")
# Added to the rank of a heading that is known only without its first word.
_TAGGED = 100
# A code often stands beside its name.
_WORDED = ("company", "line", "currency", "kind", "movement", "status", "asset_class")
_ACCUMULATION = re.compile(r"\b(?:acumulad[oa]s?|acum|cumulative|cum|incrementa(?:l|les))\b")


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
    sublines: list[int] = field(default_factory=list)
    """The other columns that may name the line, and perhaps more finely."""

    def heading(self, name: str) -> str:
        return self.headings[self.columns[name]] if name in self.columns else ""

    def giving(self, **constants: Any) -> "Header":
        """With these values for the whole table, where nothing else gives one."""
        added = {name: value for name, value in constants.items() if value and name not in self.columns}
        missing = [name for name in self.missing if name not in added]
        return replace(self, constants=added | self.constants, missing=missing)

    @property
    def titles(self) -> list[str]:
        return titles_above(self.sheet, self.row if self.top is None else self.top)


def qualifier(heading: str) -> str:
    """The words after a column's name: `miles de pesos`, `pct`."""
    found = _QUALIFIER.search(spoken(heading.replace("%", " pct ").replace("‰", " al millar ")))
    return found[0].strip() if found else ""


def in_a_currency(heading: str) -> bool:
    """As `Prima M.N.` is, and `Prima moneda original` is not."""
    return bool(
        re.search(r"\b(?:pesos|mxn|m ?n|nacional|usd|dolares|dll?s|udis|eur|euros)\b", qualifier(heading))
    )


def forms(heading: str) -> list[str]:
    """What a heading may be matched as, the most literal first."""
    words = spoken(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unmarked(heading)))
    bare = _QUALIFIER.sub("", words)
    return list(dict.fromkeys(map(plain, (heading, words, bare, _ACCUMULATION.sub("", bare), in_full(bare)))))


def in_full(heading: str) -> str:
    """
    >>> in_full("F. Movto."), in_full("FECINIVIG")
    ('fecha movimiento', 'fecha inicio vigencia')
    """
    words, full = spoken(heading), vocabulary("abbreviations")
    short = f"({'|'.join(sorted(full, key=len, reverse=True))})"
    if words not in full and (glued := re.fullmatch(f"{short * 2}{short}?", words)):
        words = " ".join(filter(None, glued.groups()))
    words = re.sub(r"^no ", "numero ", re.sub(r"^f ", "fecha ", words))
    return " ".join(full.get(word, word) for word in words.split())


@cache
def known_headings(dataset: Dataset) -> dict[str, tuple[int, str]]:
    """Each spelling, with its rank and its field. A field's own name comes before any alias."""
    known: dict[str, tuple[int, str]] = {}
    words = data_file("words")
    own = [table for names, table in words["headings_of"].items() if dataset.name in names.split()]
    for one in dataset.fields:
        extra = [name for table in (words["headings"], *own) for name in table.get(one.name, ())]
        for rank, name in enumerate(map(plain, (one.name, *one.aliases, *extra))):
            if name not in known or rank < known[name][0]:
                known[name] = rank, one.name
    return known


@cache
def _tagged(dataset: Dataset) -> dict[str, tuple[int, str]]:
    """The same after a word for what the column holds, as databases have it: `IMP_PRIMA`, `DESC_RAMO`."""
    tags, types = data_file("words")["tags"], {one.name: one.type for one in dataset.fields}
    return {
        tag + spelling: (rank + _TAGGED * order, name)
        for spelling, (rank, name) in known_headings(dataset).items()
        for order, (tag, fields) in enumerate(tags.items(), 1)
        if name in fields or types[name] in fields
    }


def find_header(job: Job, sheet: Sheet) -> Header | None:
    """The first row that has all the required columns; else the one that comes nearest."""
    best: Header | None = None
    for row in range(sheet.start, min(len(sheet.rows), sheet.start + HEAD_ROWS)):
        headings = [clean(text) for text in sheet.texts(row)]
        if not any(headings):
            continue
        header = as_header(job, sheet, row, headings)
        if both := _with_row_below(job, header):
            return _with_units(both)
        if header.columns and not header.missing and len(header.columns) >= min(2, sum(map(bool, headings))):
            return _with_units(header)
        if len(header.columns) > (len(best.columns) if best else 0):
            best = header
    return best


def _with_row_below(job: Job, upper: Header) -> Header | None:
    """A header of two rows: `Vigencia` over `Desde` and `Hasta`, `Prima` over `Neta` and `Total`."""
    sheet, row = upper.sheet, upper.row + 1
    has_figures = any(one.required and one.type != "text" for one in job.dataset.fields)
    if not upper.columns or row >= len(sheet.rows) or not has_figures or job.dataset.name == "yearbooks":
        return None
    pairs = list(zip_longest(upper.headings, map(clean, sheet.texts(row)), fillvalue=""))
    lower = [below for _, below in pairs if below]
    if (
        len(lower) < 2
        or any(re.search(r"\d", below) for below in lower)
        or sum(map(bool, upper.headings)) < 2
    ):
        return None
    if not upper.missing and (
        _with_units(upper) is not upper or all(above for above, below in pairs if below)
    ):
        return None
    known, headings, span = known_headings(job.dataset), [], ""
    for above, below in pairs:
        span = above or (span if below else "")
        ways = [f"{span} {below}".strip(), f"{below} {span}", below] if below != above else [above]
        headings.append(next((one for one in ways if known.keys() & forms(one)), ways[0]) if below else above)
    both = as_header(job, sheet, row, headings)
    if both.missing or len(both.columns) < len(upper.columns):
        return None
    # Above a header that is whole by itself, a row is a title, unless it adds a column.
    alone = as_header(job, sheet, row, [below for _, below in pairs])
    return replace(both, top=upper.row) if alone.missing or len(alone.columns) < len(both.columns) else None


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
    return replace(
        header, row=header.row + 1, top=header.row if header.top is None else header.top, headings=headings
    )


def as_header(job: Job, sheet: Sheet, row: int, headings: list[str]) -> Header:
    spelt = [forms(heading) if heading and not looks_numeric(heading) else [] for heading in headings]
    layout = _layout(job, {form for ways in spelt for form in ways})
    rule = merged([layout, job.rule]) if layout else job.rule
    chosen = {name: (ways,) if isinstance(ways, str) else ways for name, ways in rule.columns.items()}
    known = {
        spelling: meaning
        for spelling, meaning in (_tagged(job.dataset) | known_headings(job.dataset)).items()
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
        if meanings := [known[form] for form in ways if form in known]:
            matches.append((*min(meanings, key=lambda meaning: meaning[0] >= _TAGGED), position))
    columns: dict[str, int] = {}
    rivals, ranks = [], {}
    # Of an amount given twice, the one in the row's own currency is read.
    for rank, name, position in sorted(matches, key=lambda m: (*m[:2], in_a_currency(headings[m[2]]), m[2])):
        if name not in columns:
            columns[name], ranks[name] = position, rank
        elif (ranks[name] > 0 or rank == ranks[name]) and (rank < _TAGGED or name not in _WORDED):
            rivals.append((name, position))
    # A title's line or company is surer than what may be its code.
    sure = {name: at for name, at in columns.items() if ranks[name] < _TAGGED or name not in _WORDED[:2]}
    constants = _constants(job, sheet, row, rule, layout, sure) if columns else {}
    columns = {name: at for name, at in columns.items() if name in sure or name not in constants}
    missing = [
        one.name
        for one in job.dataset.fields
        if (one.required or job.rule.columns.get(one.name)) and one.name not in columns.keys() | constants
    ]
    header = Header(sheet, row, headings, rule, layout, columns, constants, missing, rivals)
    sublines = [at for _, name, at in matches if name == "line" and at != columns.get(name, at)]
    return job.shape.completed(job, replace(header, sublines=sublines))


def _layout(job: Job, spelt: set[str]) -> Layout | None:
    layouts = layouts_of(job.dataset.name)
    return next((one for one in layouts if spelt.issuperset(map(plain, one.recognised_by))), None)


def given(rule: FileRule) -> dict[str, Any]:
    return rule.values | {name: value for name in ("company", "line") if (value := getattr(rule, name))}


def _needs_company(job: Job) -> bool:
    return any(one.name == "company" and one.required for one in job.dataset.fields)


def _constants(
    job: Job, sheet: Sheet, row: int, rule: FileRule, layout: Layout | None, columns: dict[str, int]
) -> dict[str, Any]:
    titles, stem = titles_above(sheet, row), PurePosixPath(job.name).stem
    said: dict[str, Any] = {"line": labelled(titles, "line")}
    said["company"] = labelled(titles, "company") or (letterhead(titles) if _needs_company(job) else None)
    if sheet.name and (line_named(sheet.name) or whole_of(sheet.name)):
        said["line"] = said["line"] or sheet.name
    if layout and layout.line_in_file_name:
        said["line"] = re.split(r"[_ ]", stem)[0]
    said["currency"] = currency_named(sheet.name or "")
    if said["currency"] and not said["line"]:
        rest = " ".join(
            word for word in spoken(sheet.name or "").split() if word not in vocabulary("currencies")
        )
        said["line"] = rest if line_named(rest) else None
    for title in titles:
        said |= labels_in(title)
    said |= first_group(sheet, row)
    if "month" in job.dataset.names and "month" not in columns:
        said["month"] = stamp(rule, titles, sheet.name, job.name).month
    names = job.dataset.names
    return {
        name: value for name, value in said.items() if value and name in names and name not in columns
    } | {name: value for name, value in given(rule).items() if name in names}
