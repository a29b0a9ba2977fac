"""From the books: the statements (tables D of the RSCF) and the performance ratios (G2 to G5)."""

import math
from collections.abc import Sequence
from datetime import date

from cauce.reports.pack.shared import OPERATIONS, operation_of, remark, status_of, table, total_of
from cauce.reports.results import Results, grouped
from cauce.reports.totals import Row
from cauce.reports.workbook.sheet import (
    NOT_ASSESSED,
    Cell,
    Column,
    Live,
    Marked,
    Sheet,
    assessed,
    if_assessed,
)
from cauce.solvency.chart import CLAIMS, VALUED

# Each section's captions. Its other accounts go last, together.
_BALANCE = {
    "asset": ("investments", "policy_loans", "cash", "premiums_receivable", "recoverable"),
    "liability": (*VALUED, "premiums_on_deposit", "administered_funds", "other_technical_reserves"),
    "equity": ("paid_in_capital", "property_revaluation"),
}
_RETAINED = ("written_premium", "ceded_premium")
_NET_CLAIMS = (*CLAIMS, "other_benefits", "sonr_change", "recoverable_change")
_RESULTS: tuple[str, ...] = (*_RETAINED, "rrc_change", "acquisition_cost", *_NET_CLAIMS, "reserves_change")
_RESULTS += ("operating_expenses", "financial_result", "income_tax")
_RATIOS = {
    "loss_ratio": (_NET_CLAIMS, (*_RETAINED, "rrc_change")),
    "acquisition_ratio": (("acquisition_cost",), _RETAINED),
    "operating_ratio": (("operating_expenses",), ("written_premium",)),
}


def sheets(results: Results) -> list[Sheet]:
    return [_balance_sheet(results), _results(results)]


def _books(results: Results, back: int = 0) -> list[Row]:
    """The month's own, or those of an earlier December."""
    month = results.revision.month
    closed = date(month.year - back, 12, 31) if back else month
    return [row for row in results.all("book_accounts") if row.closed == closed]


def _sum(rows: Sequence[Row]) -> float:
    return math.fsum(row.amount for row in rows)


def _balance_sheet(results: Results) -> Sheet:
    name, books = results.words.name, {"this_close": _books(results), "last_december": _books(results, 1)}
    sheet = table(results, "rscf_d1", "concept this_close last_december")
    if not books["this_close"]:
        return sheet

    def add(title: str, section: str, concepts: Sequence[str], *, others: bool = False) -> None:
        cells: dict[str, Cell] = {}
        for column, every in books.items():
            own = [row for row in every if row.section == section and (row.concept in concepts) != others]
            amount = _sum(own) * (1 if section == "asset" else -1) + 0.0
            cells[column] = amount if own else remark(results, "no_account") if every else NOT_ASSESSED
        if any(isinstance(cell, float) for cell in cells.values()):
            sheet.add(concept=title, **cells)

    for section, concepts in _BALANCE.items():
        first = sheet.next_row
        for concept in concepts:
            add(name("filed_account", concept), section, [concept])
        add(name("filed_account", f"other_{section}"), section, concepts, others=True)
        if section == "equity":
            add(name("filed_account", "result"), "result", (), others=True)
        totals = {column: total_of(sheet, column, range(first, sheet.next_row)) for column in books}
        sheet.add(concept=Marked(name("filed_account", section), "strong"), **totals)
    sheet.add(
        concept=name("filed", "status"), **{c: status_of(results, rows) for c, rows in books.items() if rows}
    )
    return sheet


def _results(results: Results) -> Sheet:
    """Income is positive. An operation has no figure for a concept of which some is not kept by line."""
    name, rows = results.words.name, [row for row in _books(results) if row.section == "result"]
    found = {operation_of(row.line) for row in rows if row.amount}
    shown = [one for one in OPERATIONS if one in found]
    listed = [Column(one, "cents", title=name("operation", one)) for one in shown]
    listed = [Column("concept", title=name("filed", "concept")), *listed, Column("total", "cents")]
    sheet = Sheet("rscf_d2", results.words, listed)
    if not shown:
        return sheet
    if any(row.status != "complete" for row in rows):
        sheet.notes.append(name("filed_text", "books_in_doubt"))
    first = sheet.next_row
    for concept in (*_RESULTS, "other_result"):
        own = [
            row
            for row in rows
            if row.concept == concept or (concept not in _RESULTS and row.concept not in _RESULTS)
        ]
        parts = {one: [row for row in own if operation_of(row.line) == one] for one in shown}
        lacking = NOT_ASSESSED if _sum(parts.get("unclassified", [])) else remark(results, "no_account")
        cells: dict[str, Cell] = {one: 0.0 - _sum(part) if part else lacking for one, part in parts.items()}
        span = f"{sheet.here(shown[0])}:{sheet.here(shown[-1])}"
        cells["total"] = Live(f"SUM({span})", 0.0 - _sum(own)) if own else remark(results, "no_account")
        sheet.add(concept=name("filed_account", concept), **cells)
    shared = ["total"] if "unclassified" in shown else [*shown, "total"]
    totals: dict[str, Cell] = dict.fromkeys(shown, NOT_ASSESSED)
    totals |= {one: total_of(sheet, one, range(first, sheet.next_row)) for one in shared}
    sheet.add(concept=Marked(name("filed_account", "result"), "strong"), **totals)
    return sheet


def ratios(results: Results) -> Sheet:
    words = results.words
    sheet = table(
        results, "rscf_g2", "line year loss_ratio acquisition_ratio operating_ratio combined_ratio status"
    )
    written = [row for row in _books(results) if row.concept == "written_premium" and row.amount]
    lines = sorted(filter(None, grouped(written, "line")), key=lambda line: words.order("line", line))
    for line in (*lines, None) if written else ():
        for back in range(3):
            books = _books(results, back)
            values = {key: _ratio(books, line, *terms) for key, terms in _RATIOS.items()}
            cells, combined = [sheet.here(key) for key in _RATIOS], sum(values.values())
            sheet.add(
                line=words.name("line", line) if line else Marked(words.name("column", "total"), "strong"),
                year=results.revision.month.year - back,
                combined_ratio=Live(if_assessed(words, cells, "+".join(cells)), assessed(combined)),
                status=status_of(results, books) if books else None,
                **{key: assessed(value) for key, value in values.items()},
            )
    return sheet


def _ratio(books: Sequence[Row], line: str | None, costs: Sequence[str], premiums: Sequence[str]) -> float:
    """A line has one only if every account of it is kept by the lines of the premium."""
    used = [row for row in books if row.concept in (*costs, *premiums) and row.amount]
    lines = {row.line for row in used if row.concept == "written_premium"}
    if line and any(row.line is None or row.line not in lines for row in used):
        return math.nan
    above, below = (
        [r for r in used if r.concept in one and line in (None, r.line)] for one in (costs, premiums)
    )
    return _sum(above) / -_sum(below) if above and _sum(below) < 0 else math.nan
