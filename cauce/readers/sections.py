"""A yearbook's sheet may hold several tables, one below another, each under its own titles."""

import re
from dataclasses import replace

from cauce.readers.crosstabs import is_body, is_head
from cauce.readers.job import Job
from cauce.readers.sheets import Sheet
from cauce.readers.titles import labelled
from cauce.readers.words import clean, is_note, unit_in, year_in

# A longer sheet is an export, and not a page laid out for the eye.
_MOST_ROWS = 10_000
_CAPTION = re.compile(r"(?i)\s*(?:cuadro|tabla|table)\s+(?:no\.? ?)?[A-Z]?[\dIVX]")


def tables_on(job: Job, sheet: Sheet) -> list[Sheet]:
    """Each table as a sheet of its own, blank above its titles so that rows keep their numbers."""
    if sheet.stream or len(sheet.rows) > _MOST_ROWS:
        return [sheet]
    grid = [[clean(text) for text in sheet.texts(row)] for row in range(len(sheet.rows))]
    lines = [" ".join(dict.fromkeys(filter(None, cells))) for cells in grid]
    body = [row for row, cells in enumerate(grid) if is_body(cells)]
    starts = [0]
    heads: list[int] = []
    for before, after in zip([-1, *body], body, strict=False):
        head = next((row for row in range(before + 1, after) if is_head(job, grid[row])), None)
        if head is None:
            continue
        start = _first_title(lines, before + 1, head) if heads else 0
        if heads and start == head and lines[head:after] == lines[heads[-1] : heads[-1] + after - head]:
            continue  # the same header again, after a page break
        starts += [start] * bool(heads)
        heads.append(head)
    if len(heads) < 2:
        return [sheet]
    tables = []
    for start, head, end in zip(starts, heads, [*starts[1:], len(grid)], strict=True):
        rows: list[object] = [[]] * start + sheet.rows[start:end]
        own = {kind for line in lines[start:head] for kind in _said(line)}
        for row in range(heads[0] if start else 0):
            if _heads_the_sheet(lines, row, heads[0]) and not _said(lines[row]) & own:
                rows[row] = sheet.rows[row]
        tables.append(replace(sheet, rows=rows, start=start))
    _refuse_lone_unit(job, tables, lines, grid)
    return tables


def _first_title(lines: list[str], start: int, head: int) -> int:
    """Between two tables, the upper one's footnotes come first."""
    title = next((row for row in range(start, head) if _CAPTION.match(lines[row])), None)
    if title is None:
        title = next((row for row in range(start, head) if lines[row] and not is_note(lines[row])), head)
    top = title
    while top > start and lines[top - 1] and (unit_in(lines[top - 1]) or not is_note(lines[top - 1])):
        top -= 1
    return top if top > start and not lines[top - 1] else title


def _said(line: str) -> set[str]:
    says = {"unit": unit_in(line), "year": year_in(line)}
    says_too = {name: labelled([line], name) for name in ("company", "line")}
    return {kind for kind, value in (says | says_too).items() if value}


def _heads_the_sheet(lines: list[str], row: int, head: int) -> bool:
    """A title above the first numbered caption; without captions, one that gives only a unit or a company."""
    caption = next((n for n in range(head) if _CAPTION.match(lines[n])), None)
    if caption is not None:
        return row < caption
    line = lines[row]
    return bool(
        (is_note(line) and unit_in(line)) and not re.search(r"(?i)prima|siniestr|monto|gasto|suma", line)
    ) or bool(labelled([line], "company") or re.match(r"(?i)anuario", line))


def _refuse_lone_unit(job: Job, tables: list[Sheet], lines: list[str], grid: list[list[str]]) -> None:
    units = [
        {unit_in(lines[row]) for row, cells in enumerate(table.rows) if cells and not is_body(grid[row])}
        - {None}
        for table in tables
    ]
    if not job.rule.unit and not all(units) and any(own - {1.0} for own in units):
        raise job.refuse(
            tables[0].name,
            f"states a unit for one table but none for that in row {tables[units.index(set())].start + 1}. "
            "Write it above each, or set `unit` under [[files]] in cauce.toml.",
            "indica la unidad de una tabla, pero no la de la que está en el renglón "
            f"{tables[units.index(set())].start + 1}. Escríbala arriba de cada una o fije `unit` en [[files]] de "
            "cauce.toml.",
        )
