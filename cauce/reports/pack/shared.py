"""What several of the pack's tables use."""

import math
from collections.abc import Iterable, Sequence

import pandas as pd

from cauce.capital.portfolio import priced
from cauce.catalog.frames import as_frame
from cauce.catalog.lines import lineage
from cauce.reports.results import Results
from cauce.reports.totals import Row
from cauce.reports.workbook.sheet import (
    NOT_ASSESSED,
    Cell,
    Column,
    Live,
    Marked,
    Sheet,
    Style,
    added,
    shown,
    status,
)
from cauce.valuation.rates import Series

OPERATIONS = ("life", "pensions", "accident_illness", "damage", "bonds", "unclassified")
_STYLES: dict[Style, str] = {
    "pesos": "amount now at_point loss allocated value cost ceded_premium xl_cost "
    "priority limit largest written kept insured insured_kept",
    "prose": "missing",
    "plain": "year maturity start end",
    "percent": "loss_ratio acquisition_ratio operating_ratio combined_ratio share cession participation",
    "cents": "this_close last_december recoverable",
    "count": "policies",
}


def operation_of(line: str | None) -> str:
    """
    >>> operation_of("marine_cargo"), operation_of("health_group"), operation_of("mascotas")
    ('damage', 'accident_illness', 'unclassified')
    """
    top = lineage(line or "")[-1]
    return "accident_illness" if top == "health" else top if top in OPERATIONS else "unclassified"


def table(results: Results, key: str, names: str) -> Sheet:
    """The columns' headings are those of [filed]. `line` and `status` hold keys."""
    style = {name: style for style, listed in _STYLES.items() for name in listed.split()}
    listed = [
        Column(
            one,
            style.get(one, "text"),
            title=results.words.name("filed", one),
            named=one in ("line", "status"),
        )
        for one in names.split()
    ]
    return Sheet(key, results.words, listed)


def remark(results: Results, key: str) -> Marked:
    """What stands in place of a figure that does not exist."""
    return Marked(results.words.name("filed_text", key), "alert")


def whole(values: Iterable[float | None]) -> float | None:
    """A sum, if all its terms are known."""
    terms = list(values)
    known = [value for value in terms if value is not None and math.isfinite(value)]
    return math.fsum(known) if known and len(known) == len(terms) else None


def status_of(results: Results, rows: Iterable[Row]) -> Cell:
    sound = all(getattr(row, "status", None) == "complete" for row in rows)
    return status(results.words, "complete" if sound else "incomplete")


def total_of(sheet: Sheet, column: str, numbers: Sequence[int]) -> Marked:
    """Of these rows, as Excel numbers them."""
    at, first = [one.key for one in sheet.columns].index(column), sheet.next_row - len(sheet.rows)
    value = added(shown(sheet.rows[number - first][at]) for number in numbers)
    if not isinstance(value, float):
        return Marked(NOT_ASSESSED, "total")
    terms = [sheet.address(column, number).partition("!")[2] for number in numbers]
    summed = f"{terms[0]}:{terms[-1]}" if isinstance(numbers, range) else ",".join(terms)
    return Marked(Live(f"SUM({summed})", value), "total")


def holdings(results: Results) -> list[Row]:
    """Each with its value in `pesos`, which is None without an exchange rate."""
    rows = results.all("holdings")
    if rows and not hasattr(rows[0], "pesos"):
        text, values = results.selection("series")
        series = Series(as_frame(results.db.sql(f"SELECT * {text}", params=values)), results.revision.month)
        held = priced(pd.DataFrame(map(vars, rows)), series.exchange_rate)
        for row, pesos in zip(rows, held["pesos"], strict=True):
            row.pesos = None if pd.isna(pesos) else pesos
    return rows
