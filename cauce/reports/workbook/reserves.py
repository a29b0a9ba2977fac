"""The booked reserves, and every other method's estimate."""

from cauce.reports.results import Row, reserve_of
from cauce.reports.words import Words
from cauce.reports.workbook.book import Book, tab
from cauce.reports.workbook.sheet import (
    NOT_ASSESSED,
    Cell,
    Live,
    Sheet,
    agree,
    assessed,
    columns,
    status,
    totalled,
)
from cauce.reports.workbook.workings import Workings

_NAMING = columns(company="text", line="named", currency="text", reserve="named", method="named")


@tab(10)
def reserves_sheet(book: Book) -> Sheet:
    results, words, workings = book.results, book.words, book.workings
    sheet = Sheet(
        "reserves",
        words,
        _NAMING
        + columns(exposure="pesos", factor="factor", admin_expense="factor")
        + totalled("pesos", "best_estimate")
        + columns(deviation="pesos", capital_base="pesos", duration="years", cost_of_capital="percent")
        + totalled("pesos", "risk_margin", "total", "recoverable")
        + columns(status="named", left_out="pesos", missing="prose"),
        frozen_columns=2,
        incomplete=not results.incomplete.isdisjoint(results.companies),
    )
    unvalued = [row for company in results.companies for row in results.unvalued(company)]
    for row in sorted([*results.all("reserves"), *unvalued], key=lambda row: _order(words, row)):
        if hasattr(row, "method"):
            cells = _best_estimate(sheet, workings, row, results.booked.get(reserve_of(row)))
            cells |= _margin_and_total(sheet, workings, row) | {"left_out": row.left_out or None}
        else:
            cells = dict.fromkeys(("best_estimate", "risk_margin", "total"), NOT_ASSESSED)
            cells["status"] = status(words, "incomplete")
        if getattr(row, "status", None) != "complete":
            cells["missing"] = results.lacks(row, row.reserve, line=row.line)
        sheet.add(row, **cells)
    return sheet


@tab(100, detail=True)
def methods_sheet(book: Book) -> Sheet:
    results, words = book.results, book.words
    listed = _NAMING + columns(booked="text", best_estimate="pesos", expenses="pesos", ceded="pesos")
    listed += columns(deviation="pesos", duration="years", exposure="pesos", factor="factor", p995="factor")
    sheet = Sheet("methods", words, listed + columns(status="named"), frozen_columns=2)
    rows = sorted(
        results.all("estimates"), key=lambda row: (_order(words, row), words.order("method", row.method))
    )
    for row in rows:
        booked = words.name("workbook", "yes") if row is results.booked.get(reserve_of(row)) else None
        sheet.add(row, best_estimate=assessed(row.best_estimate), booked=booked)
    return sheet


def _best_estimate(sheet: Sheet, workings: Workings, row: Row, estimate: Row | None) -> dict[str, Cell]:
    """Exposure times its rates, where that is the whole of it. Any other is followed in the workings."""
    step = workings.find(row.company, _subject(row), "best_estimate", row.best_estimate)
    cells = {"best_estimate": workings.cell(step, row.best_estimate)}
    if estimate is None or estimate.exposure is None or estimate.factor is None:
        return cells
    rates = {"factor": estimate.factor}
    if estimate.admin_expense is not None:
        rates["admin_expense"] = estimate.admin_expense
    if not agree(estimate.exposure * sum(rates.values()), row.best_estimate):
        return cells
    subject = f"estimates/{row.line}/{row.currency}/{row.reserve}/{row.method}"
    values = {"exposure": estimate.exposure, **rates}
    steps = {
        key: workings.find(row.company, subject, key if key == "admin_expense" else None, value)
        for key, value in values.items()
    }
    if workings.address(step) and len(set(steps.values()) - {None}) < len(steps):
        return cells  # a product of values would not follow the workings
    rate = "+".join(map(sheet.here, rates))
    product = f"{sheet.here('exposure')}*{f'({rate})' if len(rates) > 1 else rate}"
    cells = {key: workings.cell(steps[key], value) for key, value in values.items()}
    return cells | {"best_estimate": Live(product, row.best_estimate)}


def _margin_and_total(sheet: Sheet, workings: Workings, row: Row) -> dict[str, Cell]:
    company, subject = row.company, _subject(row)
    cells: dict[str, Cell] = {}
    beside = {}
    for key in ("deviation", "capital_base", "duration"):
        if (value := getattr(row, key)) is not None:
            step = workings.find(company, subject, key, value)
            cells[key], beside[step] = workings.cell(step, value), sheet.here(key)
    margin = workings.find(company, subject, "risk_margin", row.risk_margin)
    for term in margin.terms.values() if margin else ():
        if term.stored.name.endswith("cost_of_capital"):
            cells["cost_of_capital"] = workings.cell(term, term.value)
            beside[term] = sheet.here("cost_of_capital")
    cells["risk_margin"] = workings.restated(margin, row.risk_margin, beside)
    best = workings.find(company, subject, "best_estimate", row.best_estimate)
    parts = {best: sheet.here("best_estimate"), margin: sheet.here("risk_margin")}
    cells["total"] = workings.restated(workings.root(company, subject), row.total, parts)
    cells["recoverable"] = workings.cell(workings.root(company, f"{subject}/recoverable"), row.recoverable)
    return cells


def _subject(row: Row) -> str:
    return f"reserves/{row.line}/{row.currency}/{row.reserve}"


def _order(words: Words, row: Row) -> tuple[object, ...]:
    currency = getattr(row, "currency", "")
    return row.company, words.order("line", row.line or ""), words.order("reserve", row.reserve), currency
