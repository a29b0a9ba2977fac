"""Yearbook tables: companies, lines or years down the side, and the rest in a header of several rows."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import Any

from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.readers import messages
from cauce.readers.headings import Header, as_header, forms, known_headings
from cauce.readers.job import Job, cell
from cauce.readers.lines import line_in, line_named, whole_of
from cauce.readers.matrix_blocks import company_in
from cauce.readers.numbers import looks_numeric
from cauce.readers.sheets import HEAD_ROWS, Sheet
from cauce.readers.titles import titles_above
from cauce.readers.words import clean, is_note, is_total, plain, spoken, unmarked

MEASURES = [field.name for field in YEARBOOKS.fields if field.type == "money"]
_MOST_HEADER_ROWS = 4
_SIDE_HEADING = re.compile(
    r"^(?:(?:ramos?|lines?|operacion(?:es)?|conceptos?|anos?|years?|ejercicio|institucion(?:es)?|companias?"
    r"|company|empresas?|aseguradoras?|afianzadoras?|nombre|clave|no|de|del?|la|y|o|por) ?)+$"
)
# A title with one of these is about something else than the measure that it mentions.
_ANOTHER_MEASURE = re.compile(
    r"(?i)%|n[uú]mero de|[ií]ndice|porcent|participaci|variaci|crecimiento|estructura|promedio|per c[aá]pita"
    r"|cedid|cesi[oó]n|reaseguro|reafianzamiento|reserva|pendiente|recuperad|pagados|anticipad|\bnet[oa]s?\b"
    r"|ceded|reserve|growth|share|ratio\b"
)
_NOT_AN_AMOUNT = re.compile(
    r"%|\b(?:participaci[oó]n|variaci[oó]n|crecimiento|porcentaje|[ií]ndice|lugar|n[uú]mero)\b", re.IGNORECASE
)


def is_long(header: Header) -> bool:
    below = header.sheet.texts(header.row + 1) if header.row + 1 < len(header.sheet.rows) else []
    subheadings = len(set(below) - {""}) > 1 and not any(re.search(r"\d", text) for text in below)
    repeated = any(name in MEASURES for name, _ in header.rivals) and header.row > 0
    return any(name in header.columns for name in MEASURES) and not subheadings and not repeated


def columns(job: Job, sheet: Sheet, _: Header | None) -> list[Header]:
    """A long table for each column of amounts whose measure, line and year can all be told."""
    grid = [
        [clean(text) for text in sheet.texts(row)]
        for row in range(min(len(sheet.rows), sheet.start + HEAD_ROWS))
    ]
    width = max(map(len, grid), default=0)
    grid = [row + [""] * (width - len(row)) for row in grid]
    first = next((n for n, row in enumerate(grid) if n and is_body(row)), None)
    if first is None:
        return []
    last = next((n for n in reversed(range(first)) if any(grid[n][1:])), None)
    body = [row for row in grid[first:] if is_body(row)]
    if last is None or not (side := _side(job, grid[max(0, last - 2) : last + 1], body)):
        return []
    left, top = max(side.values()) + 1, last
    while top > max(0, last + 1 - _MOST_HEADER_ROWS) and any(grid[top - 1][left:]):
        top -= 1
    stacks = _stacks(grid[top : last + 1], left)
    headings = [" ".join(stack) for stack in stacks]
    titles = [*titles_above(sheet, top), *(label for stack in stacks[:left] for label in stack)]
    base = as_header(job, sheet, top, ["company"])
    said = {
        "line": line_in(titles, bonds=False),
        "measure": _measure_in_titles(job, [*titles, sheet.name or ""]),
    }
    if "company" not in side and (name := company_in(titles)) and re.search(r"\bs a\b", spoken(name)):
        said["company"] = name
    said = {name: value for name, value in said.items() if value} | as_header(
        job, sheet, top, ["claims"]
    ).constants
    # An unknown heading is a line's name only among others that are.
    by_line = "line" not in side.keys() | said and any(
        _is_line(unmarked(one)) or plain(one) in map(plain, job.rule.names)
        for stack in stacks[left:]
        for one in stack
    )
    headers, unread = [], []
    for position in range(left, width):
        values = said | _meaning(job, stacks[position], by_line=by_line)
        measure = values.pop("measure", None)
        if measure and {"year", "line"} <= values.keys() | side and stacks[position]:
            values = {name: value for name, value in values.items() if name not in side}
            headers.append(
                replace(
                    base,
                    row=last,
                    headings=headings,
                    columns=side | {measure: position},
                    constants=values,
                    missing=[],
                    wide=measure,
                    top=top,
                )
            )
        elif any(looks_numeric(row[position]) for row in body) and not _NOT_AN_AMOUNT.search(
            headings[position]
        ):
            unread.append(position)
    for position in unread if headers else ():
        job.report(messages.MEASURE_UNKNOWN, cell(sheet.name, last + 1, position), heading=headings[position])
    return headers


def year_named(text: str) -> int | None:
    year = re.fullmatch(
        r"(?:(?:ano|dic|diciembre|ejercicio) (?:de )?)?((?:19|20)\d\d)(?: ?[pre])?", spoken(unmarked(text))
    )
    return int(year[1]) if year else None


def is_body(cells: list[str]) -> bool:
    """Amounts such as 1950 and 2010 are told from a header's years by the label beside them."""
    figures = [text for text in cells[1:] if looks_numeric(unmarked(text))]
    years = [year for text in figures if (year := year_named(text))]
    if not figures or not any(cells[:3]) or len(years) < len(figures):
        return bool(figures) and any(cells[:3])
    label = next(text for text in cells if text)
    if label in figures or _SIDE_HEADING.search(spoken(label)) or is_note(label):
        return False
    return _is_line(label) or {abs(later - earlier) for earlier, later in pairwise(years)} != {1}


def is_head(job: Job, cells: list[str]) -> bool:
    """Whether a row without amounts is a header's, and not a title, a group's name or a row of dashes."""
    words = [unmarked(text) for text in cells if text]
    return len(words) > 1 and any(
        year_named(text) or _is_line(text) or _measure(job, text) for text in words[1:]
    )


def _side(job: Job, head: list[list[str]], body: list[list[str]]) -> dict[str, int]:
    """The columns of labels, by their heading or else by what they hold."""
    known, side = known_headings(YEARBOOKS), dict[str, int]()
    own = {plain(str(heading)): (0, name) for name, heading in job.rule.columns.items()}
    for position in range(len(head[0])):
        cells = [row[position] for row in body if row[position] and not is_total(row[position])]
        named = [(known | own)[f][1] for row in head for f in forms(row[position]) if f in known or f in own]
        half = len(cells) / 2
        if side and any(_is_line(row[position]) or year_named(row[position]) for row in head[-1:]):
            break
        if set(named) & set(MEASURES) and side:
            break
        if not side and spoken(head[-1][position]) in ("clave", "cve", "no", "num"):
            continue
        if sum(bool(year_named(text)) for text in cells) > half:
            name = "year"
        elif (
            (sum(looks_numeric(text) for text in cells) > half and "company" not in named)
            or not cells
            or (any(re.search(r"\d|^-$|^n\.", text) for text in cells if len(text) < 5) and side)
        ):
            if side:
                break
            continue
        elif "line" in named or sum(bool(_is_line(text)) for text in cells) > half:
            name = "line"
        elif (
            "company" in named
            or not any(row[position] for row in head[-1:])
            or spoken(head[-1][position]) == "nombre"
        ):
            name = "company"
        else:
            return {}
        side[name] = position
    return side


def _is_line(text: str) -> bool:
    return bool(line_named(text) or whole_of(text))


def _stacks(head: list[list[str]], left: int) -> list[list[str]]:
    """Each column's headings from the top. A merged one is written only over the first column of its span."""
    filled = [list(row) for row in head]
    for level, row in enumerate(filled[:-1]):
        for position in range(left + 1, len(row)):
            starts = any(above[position] for above in head[: level + 1])
            if not starts and any(below[position] for below in head[level + 1 :]):
                row[position] = row[position - 1]
    return [list(dict.fromkeys(filter(None, column))) for column in zip(*filled, strict=True)]


def _measure(job: Job, text: str) -> str | None:
    known = {form: name for form, (_, name) in known_headings(YEARBOOKS).items()}
    known |= {plain(str(heading)): name for name, heading in job.rule.columns.items()}
    return next((known[form] for form in forms(text) if known.get(form) in MEASURES), None)


def _measure_in_titles(job: Job, titles: list[str]) -> str | None:
    """The measure that the titles name, if they name only one and not as part of something else."""
    words = " ".join(titles)
    for name, heading in job.rule.columns.items():
        if name in MEASURES and heading and plain(str(heading)) in plain(words):
            return name
    found = {
        form: name
        for form, (_, name) in known_headings(YEARBOOKS).items()
        if name in MEASURES and form in plain(words)
    }
    names = {
        name for form, name in found.items() if not any(form != other and form in other for other in found)
    }
    retained = re.search(r"(?i)retenid|retenci[oó]n|retained", words) and names != {"retained_premium"}
    return names.pop() if len(names) == 1 and not retained and not _ANOTHER_MEASURE.search(words) else None


def _meaning(job: Job, stack: list[str], *, by_line: bool) -> dict[str, Any]:
    """What a column's headings say. One that cannot be placed leaves the column without a measure."""
    meaning: dict[str, Any] = {}
    rest = []
    for label in map(unmarked, stack):
        if year := year_named(label):
            meaning["year"] = year
        elif measure := _measure(job, label):
            meaning["measure"] = measure
        elif _is_line(label) or plain(label) in map(plain, job.rule.names):
            meaning["line"] = label
        elif re.match(r"(?:sub)?total\b", spoken(label)):
            meaning["line"] = (
                f"Total {meaning.get('line', '')}".strip() if by_line or "line" in meaning else None
            )
        elif "line" in meaning and _is_line(f"{meaning['line']} {label}"):
            meaning["line"] = f"{meaning['line']} {label}"
        elif not re.fullmatch(r"ramos?|operacion(?:es)?|anos?|montos?|importe|lines?", spoken(label)):
            rest.append(label)
    if rest and (measure := _measure(job, " ".join(rest))):
        meaning["measure"], rest = measure, []
    if (
        rest
        and by_line
        and stack[-1].startswith(rest[-1])
        and not _NOT_AN_AMOUNT.search(" ".join(rest))
        and len(rest) == 1
        and "line" not in meaning
    ):
        meaning["line"], rest = rest[0], []
    if rest:
        return {"measure": None}
    return {name: value for name, value in meaning.items() if value}
