"""The step that rolls the pension reserves forward."""

from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from assets.pensions.books import CONTRIBUTION, book_reserve, close_books, open_books, report_unassessed
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.datasets.pensions import PENSIONS
from cauce.catalog.items import pensions as items
from cauce.catalog.tables.pensions import PENSION_MOVEMENTS, PENSION_VOLUMES
from cauce.catalog.tables.reserves import ESTIMATES
from cauce.catalog.tables.run import CLOSING_BALANCES, OPENING_BALANCES
from cauce.core.figures import Figure, absent, given
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.pensions.annuities import present_value
from cauce.pensions.benefits import Floats
from cauce.pensions.books import lacking
from cauce.pensions.movements import FamilyTotals, roll_reserves

_ROLLED = {
    "contingency": (items.PENSION_CONTINGENCY.name, "additional_benefits_contingency"),
    "special": (items.SPECIAL_RESERVE.name,),
    "fluctuation": (items.FLUCTUATION_RESERVE.name, items.ADDITIONAL_BENEFITS_FLUCTUATION.name),
}
_REPORTED = {
    "pension_additional": items.ADDITIONAL_BENEFITS_RESERVE.name,
    "pension_outstanding": items.PENSIONS_OUTSTANDING.name,
}


@step(
    "pensions",
    reads=[PENSION_VOLUMES, PENSIONS, FINANCIALS, OPENING_BALANCES, SERIES],
    writes=[PENSION_MOVEMENTS, ESTIMATES, CLOSING_BALANCES],
)
def pension_reserves(work: Work) -> None:
    """The pension reserves, rolled forward from last month, and the contribution to the special fund."""
    volumes, opening, gaps = work.read(PENSION_VOLUMES), work.read(OPENING_BALANCES), work.gaps(PENSIONS)
    companies = {
        *volumes["company"],
        *gaps.companies(),
        *opening.loc[(opening["item"] == items.PENSION_RESERVE.name) & (opening["amount"] > 0), "company"],
        *work.financials.companies(
            items.PENSION_RESERVE, items.RETIREMENT_RESERVE, items.PENSION_LIABILITIES
        ),
    }
    for company in sorted(companies):
        blocks, books = volumes[volumes["company"] == company], open_books(work, company)
        roll_reserves(
            books, _totals(blocks), work.series, work.settings.pensions.fluctuation_cap, work.parameters
        )
        close_books(work, books, books.entries)
        book_reserve(
            work,
            books,
            "pension",
            (items.PENSION_RESERVE.name,),
            ceded=books.entries["ceded_reserve"].value,
            left_out=blocks["left_out"].sum() + gaps.left_out(company),
            **_timing(total_payroll(blocks), work.parameters["pensions.technical_rate"]),
        )
        for reserve, names in _ROLLED.items():
            book_reserve(work, books, reserve, names)
        for reserve, name in _REPORTED.items():
            if books.entries[name].value != 0:
                book_reserve(work, books, reserve, (name,))
        results = (
            items.PENSION_RESERVE.name,
            *(names[0] for names in _ROLLED.values()),
            *_REPORTED.values(),
            CONTRIBUTION,
        )
        report_unassessed(work, company, (books.entries[name] for name in results))


def total_payroll(blocks: pd.DataFrame) -> Floats:
    """The expected payroll of these rows of `pension_volumes` together."""
    payrolls = [flows for flows in blocks["payroll"] if np.ndim(flows)]
    return np.array([sum(year) for year in zip_longest(*payrolls, fillvalue=0.0)], np.float64)


def _totals(blocks: pd.DataFrame) -> FamilyTotals:
    complete = (blocks["status"] == "complete").all()

    def summed(name: str, amounts: "pd.Series[float]") -> Figure:
        if blocks.empty or not (complete or blocks["families"].any()):
            return absent("families that can be valued in inputs/pensions/")
        figure = given(name, amounts.sum(), "family_reserves", f"{blocks['families'].sum():,} families")
        return figure if complete else lacking(figure, "the pension rows left out")

    return FamilyTotals(
        summed("families", blocks["reserve"]),
        summed("survivor_benefits", blocks["survivor_reserve"]),
        summed("closed_policies", blocks["closed_reserve"]),
        summed("ceded_families", blocks["reserve"] - blocks["retained"]),
        on_closed_tables=blocks.empty or bool(blocks["on_closed_tables"].any()),
    )


def _timing(payroll: Floats, rate: float) -> dict[str, Any]:
    if not payroll.any():
        return {}
    duration = present_value(payroll * np.arange(len(payroll)), rate) / present_value(payroll, rate)
    return {"duration": float(duration), "flows": payroll.tolist()}
