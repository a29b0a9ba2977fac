"""What is added during the year to the catastrophe reserves of agricultural, mortgage, financial guarantee,
hurricane and earthquake insurance, and what caps them."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from cauce.catalog.datasets.business import POLICIES
from cauce.catalog.datasets.solvency_i import GUARANTEED_ISSUES
from cauce.catalog.items.general import WRITTEN_PREMIUM
from cauce.catalog.items.reserves import MARKET_RETENTION
from cauce.catalog.lines import nearest
from cauce.core.figures import Figure, absent, given, maximum, so_far, total
from cauce.core.gaps import Gap
from cauce.reserves.basis import MarketBasis
from cauce.reserves.earned import reported_retention
from cauce.reserves.estimate import in_pesos, times
from cauce.valuation.company import Company
from cauce.valuation.financials import source_of, unreported

PROVISIONS = {
    "agricultural": "CUSF 5.6.1",
    "mortgage": "CUSF 5.6.3",
    "financial_guarantee": "CUSF 5.6.4",
    "hurricane": "CUSF 5.6.5",
    "earthquake": "CUSF 5.6.6",
    "catastrophic": "CUSF 5.6.5, 5.6.6",
}


def kind_of(line: str) -> str | None:
    """Whose rules a line's reserve follows.

    >>> kind_of("crops"), kind_of("credit")
    ('agricultural', None)
    """
    return nearest(line, PROVISIONS)


def needs_policies(line: str) -> Gap:
    return Gap("dataset", POLICIES.name, line=line, en="the policies of {line}", es="las pólizas de {line}")


def monthly_contribution(company: Company, line: str, totals: pd.DataFrame, basis: MarketBasis) -> Figure:
    """`totals` are the rows of `policy_totals` that feed the line's reserve."""
    kind = str(kind_of(line))
    if totals.empty and company.item(WRITTEN_PREMIUM, line).value != 0:
        return absent(needs_policies(line)).named("contribution")
    rows: Any = totals.itertuples()
    return total(_of_policies(company, kind, row, basis) for row in rows).named(
        "contribution", PROVISIONS[kind]
    )


def _of_policies(company: Company, kind: str, row: Any, basis: MarketBasis) -> Figure:
    rate, share = company.valuation.series.exchange_rate(row.currency), company.parameters.figure

    def pesos(name: str, amount: float, note: str) -> Figure:
        return in_pesos(f"{name} ({row.line}, {row.currency})", amount, row.currency, rate, row.files, note)

    earned = pesos("retained_earned", row.month_earned, "in the month")
    if kind == "agricultural":
        return share("catastrophe.monthly_share.agricultural") * earned
    if kind != "mortgage":
        priced = pesos("retained_risk_premium", row.month_risk_earned, "earned in the month")
        return priced + share("unexpired.catastrophe_risk_share") * earned
    factors = basis.factors(row.company, row.line, basis.booked_method(row.company, row.line, "rrc"))
    rates = factors.mean + factors.admin_expense
    released = times(earned, rates)
    if row.month_begun:
        # On its anniversary a later year's premium is no longer held whole, but at the line's rates.
        begun = pesos("years_begun", row.month_begun, "the premium of the policy years that began")
        released += pesos("held_for_them", row.month_begun_net, "less acquisition cost") - begun * rates
    return share("catastrophe.monthly_share.mortgage") * released.named(f"rrc_released ({row.currency})")


def guarantee_terms(company: Company, line: str) -> tuple[Figure, Figure]:
    """Financial guarantee's contribution, due each quarter, and its cap."""
    provision, share = PROVISIONS["financial_guarantee"], company.parameters.figure
    amounts: dict[bool, list[Figure]] = {True: [], False: []}
    for row in company.records(GUARANTEED_ISSUES):
        retained = given(f"retained ({row.issue})", row.retained, source_of(row))
        amounts[row.issue_class == "municipal"].append(
            retained * share(f"catastrophe.guarantee_cap.{row.issue_class}")
        )
    government, rest = (
        total(amounts[True]).named("government_bonds"),
        total(amounts[False]).named("other_issues"),
    )
    insured = (government + rest).named("by_insured_amount")
    if not any(amounts.values()):
        insured = absent(Gap("dataset", GUARANTEED_ISSUES.name))
    cap = maximum(_by_premium(company, line), insured).named("cap", provision)
    if company.month.month % 3:
        return given("contribution", 0, note="it falls at each quarter's end"), cap
    rate = share("catastrophe.guarantee_quarter.other")
    if insured.value > 0:
        rate = (share("catastrophe.guarantee_quarter.municipal") * government + rate * rest) / insured
    return (rate * cap).named("contribution", provision), cap


def _by_premium(company: Company, line: str) -> Figure:
    own = reported_retention(company.valuation.financials, company.name, line)
    kept = own.named("retention") if own else absent(unreported("retained_premium", line))
    if kept.value != 1:
        kept = maximum(kept, so_far(company.item(MARKET_RETENTION, line)))
    premium = company.parameters.figure("catastrophe.guarantee_premium") * company.item(WRITTEN_PREMIUM, line)
    return so_far(times(premium, kept).named("by_premium"))


def average_by_sums(pmls: Sequence[Figure], sums: Sequence[Figure]) -> Figure:
    """The years' mean PML for a peso insured, on the sum of the first of them, which is this one."""
    ratios = total(pml / insured for pml, insured in zip(pmls, sums, strict=True))
    return (ratios / len(pmls) * sums[0]).named("average_pml")
