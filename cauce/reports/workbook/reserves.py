"""The booked reserves, and every other method's estimate."""

from cauce.reports.unvalued import lacking_reserves
from cauce.reports.words import Words
from cauce.reports.workbook.sheet import (
    NOT_ASSESSED,
    Cell,
    Column,
    Live,
    Sheet,
    agree,
    assessed,
    columns,
    status,
)
from cauce.reports.workbook.source import Row, Source
from cauce.reports.workbook.workings import Workings

_NAMING = columns(company="text", line="text", currency="text", reserve="text", method="text")


def reserves_sheet(source: Source, workings: Workings, withheld: int) -> Sheet:
    """When findings are `withheld`, so is the amount left out, which counts rows that may be another's."""
    words = source.words
    sheet = Sheet(
        "reserves",
        words,
        [
            *_NAMING,
            *columns(exposure="pesos", factor="factor", admin_expense="factor"),
            Column("best_estimate", "pesos", totalled=True),
            *columns(deviation="pesos", capital_base="pesos", duration="years", cost_of_capital="percent"),
            *(Column(key, "pesos", totalled=True) for key in ("risk_margin", "total", "recoverable")),
            *columns(status="text", left_out="pesos", missing="prose"),
        ],
        frozen_columns=2,
    )
    sheet.note("reserves")
    estimates = {(*_key(row), row.method): row for row in source.rows("estimates")}
    rows = [*source.rows("reserves"), *unvalued(source)]
    for row in sorted(rows, key=lambda row: _order(words, row)):
        if hasattr(row, "method"):
            cells = _best_estimate(sheet, workings, row, estimates.get((*_key(row), row.method)))
            cells |= _margin_and_total(sheet, workings, row)
            cells |= {
                "status": status(words, row.status),
                "left_out": None if withheld else row.left_out or None,
            }
        else:
            cells = dict.fromkeys(("best_estimate", "risk_margin", "total"), NOT_ASSESSED)
            cells |= {"status": status(words, "incomplete"), "missing": source.lacks(row.missing)}
        sheet.incomplete |= getattr(row, "status", None) != "complete"
        sheet.add(**_names(words, row), **cells)
    return sheet


def unvalued(source: Source) -> list[Row]:
    """The reserves that a company must hold and gave no data for."""
    rows = list(source.rows("unvalued_reserves"))
    known = [*source.rows("reserves"), *rows]
    for capital in (row for row in source.rows("capital") if row.regime == "cusf"):
        listed = {(row.reserve, row.line) for row in known if row.company == capital.company}
        for reserve, line in lacking_reserves(capital.missing, listed):
            rows.append(Row(company=capital.company, line=line, reserve=reserve, missing=None))
    return rows


def methods_sheet(source: Source) -> Sheet:
    words = source.words
    amounts = columns(best_estimate="pesos", expenses="pesos", ceded="pesos", deviation="pesos")
    amounts += columns(duration="years", exposure="pesos", factor="factor", p995="factor")
    sheet = Sheet(
        "methods", words, [*_NAMING, Column("booked"), *amounts, Column("status")], frozen_columns=2
    )
    sheet.note("methods")
    booked = {(*_key(row), row.method) for row in source.rows("reserves")}
    for row in sorted(
        source.rows("estimates"), key=lambda row: (_order(words, row), words.order("method", row.method))
    ):
        cells = {column.key: getattr(row, column.key) for column in amounts}
        sheet.add(
            **_names(words, row),
            **cells | {"best_estimate": assessed(row.best_estimate)},
            booked=words.name("workbook", "yes") if (*_key(row), row.method) in booked else None,
            status=status(words, row.status),
        )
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


def _key(row: Row) -> tuple[str, ...]:
    return row.company, row.line, row.currency, row.reserve


def _order(words: Words, row: Row) -> tuple[object, ...]:
    currency = getattr(row, "currency", "")
    return row.company, words.order("line", row.line or ""), words.order("reserve", row.reserve), currency


def _names(words: Words, row: Row) -> dict[str, Cell]:
    named = {
        kind: words.name(kind, key) for kind in ("line", "reserve", "method") if (key := vars(row).get(kind))
    }
    return {"company": row.company, "currency": getattr(row, "currency", None), **named}
