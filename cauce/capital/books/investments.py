"""The shortfalls and credit groups that Solvency I and ASSAL both charge on."""

from collections import defaultdict
from typing import Any

import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import lacking
from cauce.capital.books import book
from cauce.capital.funds import holdings_of
from cauce.capital.investments import credit_group, reported_shortfalls
from cauce.catalog.tables.pensions import PENSION_CAPITAL
from cauce.core.figures import Figure, absent, given
from cauce.valuation.company import Company


def shortfalls(company: Company) -> dict[str, Figure]:
    """As reported; for a pension company, as its own tests of cover found them."""
    reported, tested = (
        reported_shortfalls(company.valuation.financials, company.name),
        company.rows(PENSION_CAPITAL),
    )
    for kind, figure in reported.items():
        if len(tested) and pd.notna(amount := tested[figure.name].iloc[0]):
            reported[kind] = given(figure.name, amount, "pension_capital")
    return reported


def credit_balances(company: Company) -> dict[int, Figure]:
    """The pesos that back reserves in each of the groups 1 to 5."""
    rows: Any = holdings_of(company)[holdings_of(company)["backs"] == "reserves"]
    if rows.empty:
        return dict.fromkeys(range(1, 6), absent(lacks.BACKING))
    pesos: dict[int, float] = defaultdict(float)
    for row in rows.dropna(subset="pesos").itertuples():
        pesos[credit_group(row)] += row.pesos
    return {
        n: lacking(given(f"group_{n}", pesos[n], "holdings"), *book.holdings_lack(company))
        for n in range(1, 6)
    }
