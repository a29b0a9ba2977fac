"""Find the matrices on a sheet, and what the text around each says of it."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from cauce.readers.lines import line_in
from cauce.readers.origins import origin_in
from cauce.readers.sheets import Sheet
from cauce.readers.titles import LEGAL_FORM, NOT_A_NAME, TRADE, labelled, titles_above
from cauce.readers.words import TOTAL, clean, is_note, spoken, unmarked

_PERIOD = re.compile(
    r"(?:(?:ano|year|dev|desarrollo|development|lag|periodo|d|trimestre|t|q|mes) ?)?(\d{1,4})"
    r"(?: 0+)?(?: ?(?:[oy]|mas|meses|months|m))*"
)


@dataclass
class Block:
    """`periods` are the development headings by column, and `labels` the headings of the other columns."""

    top: int
    periods: dict[int, int]
    labels: dict[int, str]
    heading: str
    origin_column: int
    titles: list[str] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)


def find_blocks(sheet: Sheet) -> tuple[list[Block], list[str]]:
    """The matrices, and all the sheet's titles and notes."""
    grid = [[clean(text) for text in sheet.texts(row)] for row in range(len(sheet.rows))]
    width = max(map(len, grid), default=0)
    grid = [row + [""] * (width - len(row)) for row in grid]
    blocks = [block for row in range(len(grid) - 1) if (block := _block_at(grid, row))]
    notes, start = [], 0
    for block, end in zip(blocks, [*(block.top for block in blocks[1:]), len(grid)], strict=False):
        block.titles = titles_above(sheet, block.top, start)
        first = block.rows[0]
        block.rows = [row for row in range(first, end) if _is_origin_row(grid[row], block)]
        notes += block.titles
        start = block.rows[-1] + 1
    return blocks, notes + titles_above(sheet, len(grid), start)


def _is_origin_row(cells: list[str], block: Block) -> bool:
    """One with figures is, even if its year is mistyped: that must be reported, not skipped."""
    if origin_in(cells[block.origin_column]):
        return True
    label = " ".join(cells[: min(block.periods)])
    figures = any(re.search(r"\d", cells[column]) for column in block.periods)
    return (
        figures and not re.search(rf"{TOTAL}|factor|promedio|average|\btotal\b", label) and not is_note(label)
    )


def _block_at(grid: list[list[str]], row: int) -> Block | None:
    periods = _periods(grid[row])
    if not periods or any(origin_in(text) for text in grid[row][: min(periods)]):
        return None
    first = next((below for below in range(row + 1, len(grid)) if any(grid[below])), row)
    left = min(periods)
    origin = next((column for column in range(left) if origin_in(grid[first][column])), None)
    if origin is None or any(re.fullmatch(r"[\d.,]+", text) for text in grid[row][:left]):
        return None
    top = row
    while top > max(0, row - 2) and _is_heading(grid[top - 1], left):
        top -= 1
    columns = range(len(grid[row]))
    stacked = {
        n: " ".join(dict.fromkeys(filter(None, (grid[r][n] for r in range(top, row + 1))))) for n in columns
    }
    heading = " ".join(filter(None, (grid[r][n] for r in range(top, row) for n in periods)))
    labels = {column: text for column, text in stacked.items() if text and column not in periods}
    return Block(top, periods, labels, heading, origin, rows=[first])


def _is_heading(cells: list[str], left: int) -> bool:
    words = [column for column, text in enumerate(cells) if text]
    numbers = any(origin_in(text) for text in cells)
    return (
        bool(words)
        and not numbers
        and (words[-1] >= left or len(words) > 1)
        and not cells[words[0]].endswith(":")
    )


def _periods(cells: list[str]) -> dict[int, int]:
    found = {
        n: int(match[1])
        for n, text in enumerate(cells)
        if text and (match := _PERIOD.fullmatch(spoken(text)))
    }
    steps = {later - earlier for earlier, later in pairwise(found.values())}
    first = next(iter(found.values()), -1)
    regular = (steps == {1} and (first in (0, 1) or first > 1900)) or (steps == {12} and 0 < first < 12)
    return found if regular or (steps == {first} and first in (3, 6, 12)) else {}


def company_in(titles: list[str]) -> str | None:
    """A labelled name; else the title that is most like a company's."""
    names = [title for title in titles if not is_note(title) and not line_in([title], bonds=False)]
    plausible = [title for title in names if not NOT_A_NAME.search(spoken(title))]
    legal = [title for title in names if LEGAL_FORM.search(spoken(title))]
    trading = [title for title in plausible if TRADE.search(spoken(title))]
    return labelled(titles, "company") or next(map(unmarked, legal + trading + plausible), None)
