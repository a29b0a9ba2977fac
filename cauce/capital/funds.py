"""A company's own funds before any limit, which every regime starts from."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from cauce.capital import lacks
from cauce.capital.own_funds import eligible_funds
from cauce.capital.portfolio import out_of_scale, priced
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.items.general import OTHER_LIABILITIES, OWN_FUNDS, TIER_1, TIER_2, TIER_3
from cauce.catalog.items.own_funds import OTHER_ASSETS, TIER_1_RESTRICTED
from cauce.catalog.parameters import Parameters
from cauce.catalog.tables.books import BOOK_ACCOUNTS
from cauce.catalog.tables.reserves import BEST_ESTIMATES, RESERVES, UNVALUED_RESERVES
from cauce.core.figures import Figure, absent, given, so_far, total
from cauce.core.findings import Finding
from cauce.core.gaps import Gap
from cauce.solvency.chart import unmatched
from cauce.valuation import Valuation
from cauce.valuation.company import Company
from cauce.valuation.financials import is_from_books

FUNDS_READS = (FINANCIALS, HOLDINGS, SERIES, BEST_ESTIMATES, RESERVES, UNVALUED_RESERVES, BOOK_ACCOUNTS)


@dataclass(frozen=True)
class Funds:
    """`supplied` is the admissible amount that the company reported. Without a reported tier 1, `tier_1` is
    `from_balances`, assets less liabilities, and `lacks` names what makes that incomplete."""

    supplied: Figure
    tier_1: Figure
    tier_2: Figure
    tier_3: Figure
    restricted: Figure
    lacks: tuple[str, ...]
    from_balances: bool

    def eligible(self, requirement: Figure, parameters: Parameters) -> Figure:
        return eligible_funds(self.tier_1, self.tier_2, self.tier_3, requirement, parameters, self.restricted)


def funds_of(company: Company) -> Funds:
    """Reads `FUNDS_READS`."""
    first, missing = company.item(TIER_1), tuple[str, ...]()
    if from_balances := not first.assessed:
        first, missing = _net_assets(company)
    second, third, restricted = (
        so_far(not_negative(company.item_or(item, 0))) for item in (TIER_2, TIER_3, TIER_1_RESTRICTED)
    )
    missing += (*second.missing, *third.missing, *restricted.missing)
    return Funds(company.item(OWN_FUNDS), first, second, third, restricted, missing, from_balances)


def holdings_of(company: Company) -> pd.DataFrame:
    """Its rows of `holdings`, `priced`."""
    return priced(company.rows(HOLDINGS), company.valuation.series.exchange_rate)


def scale_doubts(valuation: Valuation) -> list[Finding]:
    if valuation.is_empty(HOLDINGS):
        return []
    held = priced(valuation.read(HOLDINGS), valuation.series.exchange_rate)
    return list(
        out_of_scale(held, valuation.read(BEST_ESTIMATES), valuation.financials, valuation.parameters)
    )


def scale_lacks(company: Company) -> list[Gap]:
    """For every regime: the step `own_funds`, which reports these doubts, may run after it."""
    en, es = "holdings in scale with the reserves", "inversiones en proporción con las reservas"
    return [
        Gap("value", HOLDINGS.name, en=en, es=es)
        for doubt in company.once(scale_doubts)
        if doubt.company == company.name and not company.valuation.is_waived(doubt)
    ]


def _net_assets(company: Company) -> tuple[Figure, tuple[str, ...]]:
    if company.rows(HOLDINGS).empty:
        return absent(OWN_FUNDS.name), (OWN_FUNDS.name,)
    held: Any = holdings_of(company).groupby("written_in")["value"].sum()
    holdings = total(
        given(f"holdings in {currency}", value, "holdings") * company.valuation.series.exchange_rate(currency)
        for currency, value in held.items()
    ).named("holdings")
    missing = company.set_aside(HOLDINGS) + scale_lacks(company)
    missing += [lacks.reserve(row.reserve, row.line) for row in company.records(UNVALUED_RESERVES)]
    if (rows := company.rows(RESERVES)).empty:
        reserves, recoverables = absent(lacks.reserves()), given("recoverables", 0)
    else:
        reserves = total(map(_reserve, rows.dropna(subset="total").itertuples())).named("reserves")
        recoverables = given("recoverables", rows["recoverable"].sum(), source="reserves")
        missing += [lacks.complete(lacks.reserves())] if (rows["status"] != "complete").any() else []
    if is_from_books(company.item(OTHER_LIABILITIES)):
        missing += unmatched(company)
    assets = holdings + recoverables + not_negative(company.item_or(OTHER_ASSETS, 0))
    net = assets - reserves - not_negative(company.item(OTHER_LIABILITIES))
    return net.named("tier_1", note="assets less liabilities"), (*net.missing, *missing)


def not_negative(figure: Figure) -> Figure:
    """A trial balance shows liabilities and capital as negative, and taken so they would add to own funds."""
    return absent(lacks.not_negative(figure.name)) if figure.value < 0 else figure


def _reserve(row: Any) -> Figure:
    subject = f"reserves/{row.line}/{row.currency}/{row.reserve}"
    return given(f"{row.reserve} ({row.line}, {row.currency})", row.total, link=subject)
