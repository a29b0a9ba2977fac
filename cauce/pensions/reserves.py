"""A company's pension reserves: rolled forward from its families' totals, booked, and carried to next month."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from cauce.capital.assessment import lacking
from cauce.catalog.datasets.pensions import PENSIONS
from cauce.catalog.items import all_items
from cauce.catalog.items import pensions as items
from cauce.catalog.tables.pensions import PENSION_MOVEMENTS, PENSION_VOLUMES
from cauce.catalog.tables.run import CLOSING_BALANCES, OPENING_BALANCES
from cauce.core.figures import Figure, absent, given, total
from cauce.core.findings import warning
from cauce.core.gaps import Gap, worded
from cauce.pensions.accounts import LINE, Accounts, columns_lacking, in_force, state, technical_rate
from cauce.pensions.annuities import present_value
from cauce.pensions.mathematical_reserve import total_payroll
from cauce.pensions.movements import SYMBOLS, FamilyTotals, roll_reserves
from cauce.reserves.estimate import Estimate, Key
from cauce.reserves.estimates import Estimates
from cauce.valuation import Valuation
from cauce.valuation.company import Company, companies

_CONTRIBUTION = "special_fund_contribution"
_ROLLED = {
    "contingency": (items.PENSION_CONTINGENCY.name, "additional_benefits_contingency"),
    "special": (items.SPECIAL_RESERVE.name,),
    "fluctuation": (items.FLUCTUATION_RESERVE.name, items.ADDITIONAL_BENEFITS_FLUCTUATION.name),
}
_REPORTED = {
    "pension_additional": items.ADDITIONAL_BENEFITS_RESERVE.name,
    "pension_outstanding": items.PENSIONS_OUTSTANDING.name,
}
_NO_FAMILIES = Gap(
    "dataset",
    PENSIONS.name,
    en="families that can be valued in inputs/{name}/",
    es="familias que puedan valuarse en inputs/{name}/",
)

NOT_ASSESSED = warning(
    "pension_not_assessed",
    "These pension results cannot be worked out: {results}. They lack: {missing}. Add the items to "
    "inputs/financials/ and the rest to their own datasets; a reserve may instead be reported for this "
    "month.",
    "No pueden calcularse estos resultados de pensiones: {results}. Les falta: {missing}. Agregue los "
    "conceptos a inputs/financials/ y lo demás a su propia carpeta; una reserva también puede reportarse "
    "para este mes.",
)
REPORTED_DIFFERS = warning(
    "pension_balance_differs",
    "'{item}' works out at {computed:,.2f}, but {reported:,.2f} was reported ({source}). This month uses the "
    "first, and next month opens with the second. Reconcile them, or delete the reported one.",
    "'{item}' resulta en {computed:,.2f}, pero se reportó {reported:,.2f} ({source}). Este mes usa el "
    "primero y el siguiente abre con el segundo. Concílielos o borre el reportado.",
)


def pension_companies(month: Valuation) -> list[Company]:
    """Those that list families, that report a pension reserve, or that had one last month."""
    opening = month.read(OPENING_BALANCES)
    had = opening.loc[(opening["item"] == items.PENSION_RESERVE.name) & (opening["amount"] > 0), "company"]
    reported = (items.PENSION_RESERVE, items.RETIREMENT_RESERVE, items.PENSION_LIABILITIES)
    return companies(month, reported, [PENSION_VOLUMES], [*had, *month.gaps(PENSIONS).companies()])


def rolled(company: Company) -> Accounts:
    """Its accounts with every entry that does not wait for the capital."""
    blocks, books = company.rows(PENSION_VOLUMES), Accounts(company)
    complete = (blocks["status"] == "complete").all()
    en, es = "the pension rows left out", "las filas de pensiones omitidas"
    lost = Gap("rows", PENSIONS.name, amount=_left_out(company) or None, en=en, es=es)

    def summed(name: str, amounts: "pd.Series[float]") -> Figure:
        if blocks.empty or not (complete or blocks["families"].any()):
            return absent(_NO_FAMILIES)
        figure = given(name, amounts.sum(), "family_reserves", f"{blocks['families'].sum():,} families")
        return lacking(figure, *columns_lacking(company, "lacks"), *[lost] * (not complete))

    families = FamilyTotals(
        summed("families", blocks["reserve"]),
        summed("survivor_benefits", blocks["survivor_reserve"]),
        summed("closed_policies", blocks["closed_reserve"]),
        summed("ceded_families", blocks["reserve"] - blocks["retained"]),
        summed("additional_benefits", blocks["additional_reserve"]),
        summed("longevity_of_families", blocks["longevity_loss"]),
        on_closed_tables=blocks.empty or bool(blocks["on_closed_tables"].any()),
        retirees=bool(blocks["retirees"].any()),
    )
    roll_reserves(books, families)
    return books


def book_reserves(books: Accounts, estimates: Estimates) -> None:
    company, entry = books.company, books.entries
    columns: dict[str, Any] = {"left_out": _left_out(company)}
    if (payroll := total_payroll(company.rows(PENSION_VOLUMES))).any():
        rate = technical_rate(company).value
        duration = present_value(payroll * np.arange(len(payroll)), rate) / present_value(payroll, rate)
        columns |= {"duration": float(duration), "flows": payroll.tolist()}
    book(books, estimates, "pension", items.PENSION_RESERVE.name, **columns)
    for reserve, names in _ROLLED.items():
        book(books, estimates, reserve, *names)
    for reserve, name in _REPORTED.items():
        if entry[name].value != 0:
            book(books, estimates, reserve, name)
    results = [items.PENSION_RESERVE.name, *(names[0] for names in _ROLLED.values()), *_REPORTED.values()]
    report_unassessed(company, (entry[name] for name in (*results, _CONTRIBUTION)))


def book(books: Accounts, estimates: Estimates, reserve: str, *names: str, **columns: Any) -> None:
    """The sum of these entries is one of the company's reserves."""
    ceded = books.entries["ceded_reserve"] if reserve == "pension" else None
    estimate = Estimate(total(books.entries[name] for name in names).named(reserve), ceded=ceded)
    rules = "statutory" if in_force(books.company.valuation) else "rules_2009"
    method = "supplied" if names[0] in books.supplied else rules
    estimates.add(Key(books.company.name, LINE, "UDI", reserve), method, estimate, expenses=None, **columns)


def close(books: Accounts, names: Iterable[str]) -> None:
    """Publish these entries, and carry the balances among them to next month."""
    company, month = books.company, books.company.valuation
    days = company.parameters[
        f"pensions.contribution_days.{'year' if company.month.month == 12 else 'month'}"
    ]
    movements, closing = [], []
    for name in names:
        figure, source = books.entries[name], "supplied" if name in books.supplied else "computed"
        month.explain(company.name, f"pensions/{name}", figure)
        row = {"company": company.name, "item": name, "amount": figure.value}
        movements.append(
            row
            | {"symbol": SYMBOLS.get(name), "source": source if figure.assessed else "not_assessed"}
            | {"due": company.month + timedelta(days) if name == _CONTRIBUTION else None, **state(figure)}
        )
        if figure.assessed and name in all_items() and all_items()[name].carried:
            closing.append(row | {"status": state(figure)["status"]})
    month.write(PENSION_MOVEMENTS, movements)
    month.write(CLOSING_BALANCES, closing)
    tolerance = company.parameters["pensions.reported_tolerance"]
    for ours, reported in books.compared:
        if abs(ours.value - reported.value) > tolerance * abs(reported.value):
            amounts = {"computed": ours.value, "reported": reported.value, "source": reported.source}
            company.report(REPORTED_DIFFERS, line=LINE, item=ours.name, **amounts)


def report_unassessed(company: Company, figures: Iterable[Figure]) -> None:
    if lacks := [figure for figure in figures if not figure.assessed]:
        results, gaps = ", ".join(one.name for one in lacks), [gap for one in lacks for gap in one.missing]
        company.report(NOT_ASSESSED, line=LINE, results=results, missing=worded(gaps))


def _left_out(company: Company) -> float:
    set_aside = company.valuation.gaps(PENSIONS).left_out(company.name)
    return float(company.rows(PENSION_VOLUMES)["left_out"].sum() + set_aside)
