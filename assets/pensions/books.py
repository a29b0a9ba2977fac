"""Open a company's pension books from the month's tables, and publish what was entered in them."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

import pandas as pd

from assets.pensions.families import LINE
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.items import all_items
from cauce.catalog.tables.pensions import PENSION_MOVEMENTS
from cauce.catalog.tables.reserves import ESTIMATES
from cauce.catalog.tables.run import CLOSING_BALANCES, OPENING_BALANCES
from cauce.core.figures import Figure, given, total
from cauce.core.findings import Rule
from cauce.core.missing import in_both_languages
from cauce.core.months import month_end
from cauce.engine.work import Work
from cauce.pensions.books import Books, lacking
from cauce.pensions.movements import SYMBOLS

CURRENCY = "UDI"
CONTRIBUTION = "special_fund_contribution"
_SEPARATOR = ", "

NOT_ASSESSED = Rule(
    "pension_not_assessed",
    "warning",
    "These pension results cannot be worked out: {results}. They lack: {missing}. Add the items to "
    "inputs/financials/ and the rest to their own datasets; a reserve may instead be reported for this "
    "month.",
    "No pueden calcularse estos resultados de pensiones: {results}. Les falta: {missing}. Agregue los "
    "conceptos a inputs/financials/ y lo demás a su propia carpeta; una reserva también puede reportarse "
    "para este mes.",
)
REPORTED_DIFFERS = Rule(
    "pension_balance_differs",
    "warning",
    "'{item}' works out at {computed:,.2f}, but {reported:,.2f} was reported ({source}). This month uses the "
    "first, and next month opens with the second. Reconcile them, or delete the reported one.",
    "'{item}' resulta en {computed:,.2f}, pero se reportó {reported:,.2f} ({source}). Este mes usa el "
    "primero y el siguiente abre con el segundo. Concílielos o borre el reportado.",
)


def status(*figures: Figure) -> str:
    return "incomplete" if any(figure.missing or not figure.assessed for figure in figures) else "complete"


def missing(*figures: Figure) -> str | None:
    return _SEPARATOR.join(dict.fromkeys(name for figure in figures for name in figure.missing)) or None


def stored(name: str, value: float, lacks: object, link: str) -> Figure:
    """A result of an earlier step, which goes on naming what it lacked."""
    return lacking(
        given(name, value, link=link), *(lacks.split(_SEPARATOR) if isinstance(lacks, str) else ())
    )


def open_books(work: Work, company: str, entered: pd.DataFrame | None = None) -> Books:
    """`entered` are the rows of `pension_movements` that an earlier step wrote."""
    rows = work.read(OPENING_BALANCES)
    balances = {}
    items: Any = rows[rows["company"] == company].groupby("item")
    for item, parts in items:
        balance = given(item, parts["amount"].sum(), ", ".join(sorted(set(parts["source"]))))
        doubtful = (parts["status"] != "complete").any()
        balances[item] = lacking(
            balance, *[f"a complete {item} of {month_end(work.month, -1):%Y-%m}"] * int(doubtful)
        )
    doubts = ("the rows set aside from financials",) * work.gaps(FINANCIALS).reach(company, LINE)
    books = Books(company, work.month, work.financials, balances, doubts)
    records: Any = () if entered is None else entered[entered["company"] == company].itertuples()
    for row in records:
        books.enter(stored(row.item, row.amount, row.missing, f"pensions/{row.item}"))
    return books


def close_books(work: Work, books: Books, names: Iterable[str]) -> None:
    """Publish these entries, and carry the balances among them to next month."""
    company, figures = books.company, [books.entries[name] for name in names]
    days = work.parameters[f"pensions.contribution_days.{'year' if work.month.month == 12 else 'month'}"]
    movements, closing = [], []
    for figure in figures:
        work.explain(company, f"pensions/{figure.name}", figure)
        row = {"company": company, "item": figure.name, "amount": figure.value, "status": status(figure)}
        source = "supplied" if figure.name in books.supplied else "computed"
        movements.append(
            row
            | {"symbol": SYMBOLS.get(figure.name), "source": source if figure.assessed else "not_assessed"}
            | {"due": work.month + timedelta(days) if figure.name == CONTRIBUTION else None}
            | {"missing": missing(figure)}
        )
        if figure.assessed and figure.name in all_items() and all_items()[figure.name].carried:
            closing.append(row)
    work.write(PENSION_MOVEMENTS, movements)
    work.write(CLOSING_BALANCES, closing)
    tolerance = work.parameters["pensions.reported_tolerance"]
    for ours, reported in books.compared:
        if abs(ours.value - reported.value) > tolerance * abs(reported.value):
            amounts: Any = {"computed": ours.value, "reported": reported.value, "source": reported.source}
            work.report(REPORTED_DIFFERS.found(company=company, line=LINE, item=ours.name, **amounts))


def book_reserve(work: Work, books: Books, reserve: str, names: tuple[str, ...], **columns: Any) -> None:
    """Write the sum of these entries as one of the company's reserves."""
    figure = total(books.entries[name] for name in names).named(reserve)
    method = "supplied" if names[0] in books.supplied else "rules_2009"
    work.explain(books.company, f"estimates/{LINE}/{CURRENCY}/{reserve}/{method}", figure)
    row = {"company": books.company, "line": LINE, "currency": CURRENCY, "reserve": reserve, "method": method}
    row_amounts = {"best_estimate": figure.value, "ceded": 0.0, "status": status(figure), "is_default": True}
    work.write(ESTIMATES, [row | row_amounts | columns])


def report_unassessed(work: Work, company: str, figures: Iterable[Figure]) -> None:
    if lacks := [figure for figure in figures if not figure.assessed]:
        results = ", ".join(figure.name for figure in lacks)
        work.report(
            NOT_ASSESSED.found(
                company=company,
                line=LINE,
                results=results,
                missing=in_both_languages([missing(*lacks) or ""]),
            )
        )
