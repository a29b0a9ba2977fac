"""A pension company's guarantee capital and liquidity test, under the rules of 2009."""

import math

import pandas as pd

from cauce.capital.assessment import lacking
from cauce.capital.investments import investment_requirement, reported_shortfalls
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.items import pensions as items
from cauce.catalog.items.general import GUARANTEE_CAPITAL
from cauce.catalog.tables.pensions import PENSION_CAPITAL
from cauce.core.figures import Figure, given, total
from cauce.core.findings import warning
from cauce.pensions import guarantee
from cauce.pensions.accounts import LINE, Accounts, in_force, state
from cauce.pensions.backing import company_assets, cover_shortfalls, short_term_assets
from cauce.pensions.matching import assess_mismatch
from cauce.pensions.movements import additional_fluctuation
from cauce.pensions.requirement import assess_requirement
from cauce.pensions.reserves import book, close, report_unassessed, rolled
from cauce.reserves.estimates import Estimates
from cauce.valuation.company import Company

ILLIQUID = warning(
    "pension_liquidity_short",
    "Short-term assets are {held:,.2f} against a minimum of {required:,.2f}, and the difference is charged "
    "in R11. Mark any other liquid holding in the column 'short_term'.",
    "Los activos de corto plazo suman {held:,.2f} contra un mínimo de {required:,.2f}, y la diferencia se "
    "carga en R11. Marque en la columna 'short_term' cualquier otro instrumento líquido.",
)


def assess_capital(company: Company, estimates: Estimates) -> None:
    """Publish its row of `pension_capital`, and book the reserve that waits for it."""
    # Rolling forward again costs little, and gives the entries with their gaps. Their workings are stored already.
    month, books, first = company.valuation, Accounts(company), rolled(company)
    earlier, books.supplied = first.entries, first.supplied
    for name, figure in earlier.items():
        books.enter(Figure(figure.value, name, link=f"pensions/{name}", missing=figure.missing))
    results = _assess(books)
    close(books, [name for name in books.entries if name not in earlier])
    if not in_force(month):
        book(books, estimates, "fluctuation_additional", items.ADDITIONAL_FLUCTUATION_RESERVE.name)
    for name in ("r2", "r11", "deductions", "requirement", "short_term_minimum"):
        month.explain(company.name, f"pensions/{name}", results[name])
    amounts = {name: figure.value for name, figure in results.items()}
    month.write(PENSION_CAPITAL, [{"company": company.name, **amounts, **state(results["requirement"])}])
    month.lacks(company.name, PENSION_CAPITAL.name, results["requirement"].missing, line=LINE)
    # A missing mathematical reserve has had its warning.
    later = ("requirement", "surplus") * earlier[items.PENSION_RESERVE.name].assessed
    report_unassessed(company, (results[name] for name in ("mismatch", *later)))


def _assess(books: Accounts) -> dict[str, Figure]:
    """The additional fluctuation reserve is capped by the gross requirement, which rests on all the reserves:
    the requirement is worked out once, with that reserve as it opened."""
    company, entry, parameters = books.company, books.entries, books.parameters
    additional = books.opening(items.ADDITIONAL_FLUCTUATION_RESERVE)
    reported = books.reported(items.ADDITIONAL_FLUCTUATION_RESERVE)
    additional = reported if reported.assessed and not additional.assessed else additional
    if cusf := in_force(company.valuation):
        additional = given(
            items.ADDITIONAL_FLUCTUATION_RESERVE.name, 0, note="the CUSF has one fluctuation reserve"
        )
    contingency = entry["pension_contingency"] + entry["additional_benefits_contingency"]
    fluctuation = entry["fluctuation_reserve"] + entry["additional_benefits_fluctuation"]
    buffers = total([contingency, entry["special_reserve"], fluctuation, additional]).named("buffer_reserves")
    benefits = entry["pension_reserve"] + entry["additional_benefits_reserve"] + entry["pensions_outstanding"]
    reserves = books.settle(items.PENSION_LIABILITIES, benefits + buffers)

    assets, held = company_assets(company)
    mismatch = assess_mismatch(company, assets, held, reserves)
    if cusf:
        assess_requirement(books, assets, held, reserves, contingency + fluctuation)
    retained = entry["pension_reserve"] - entry["ceded_reserve"]
    charge = guarantee.reserve_charge(retained, entry["additional_benefits_reserve"], parameters)
    r2 = (charge + mismatch).named("R2", guarantee.CAPITAL_RULES)

    cover = _cover(books, assets, held, reserves, buffers)
    shortfalls = {name.removeprefix("shortfall_"): figure for name, figure in cover.items()}
    exchange_rate = company.valuation.series.exchange_rate
    r11 = investment_requirement(company.rows(HOLDINGS), shortfalls, exchange_rate, parameters).total
    r11 = lacking(r11, *held.missing)
    gross = (r2 + r11).named("gross_requirement", guarantee.CAPITAL_RULES)
    additional = additional if cusf else additional_fluctuation(books, gross, parameters)
    deductions = guarantee.deductions(contingency, additional, fluctuation, charge, mismatch)
    requirement = books.at_root(guarantee.guarantee_requirement(gross, deductions))
    capital = company.item(GUARANTEE_CAPITAL)
    return cover | {
        "mismatch": mismatch,
        "r2": r2,
        "r11": r11,
        "gross_requirement": gross,
        "deductions": deductions,
        "requirement": requirement,
        "guarantee_capital": capital,
        "surplus": (capital - requirement).named("surplus"),
    }


def _cover(
    books: Accounts, assets: pd.DataFrame, held: Figure, reserves: Figure, buffers: Figure
) -> dict[str, Figure]:
    """A reported shortfall prevails, since it can reflect investment limits that are not checked here."""
    claims = books.reported(items.PENSION_PAYMENTS) - books.reported(items.PENSION_BONUSES, 0)
    outstanding, refunds = books.entries["pensions_outstanding"], books.reported(items.PENSION_REFUNDS, 0)
    required = guarantee.short_term_minimum(outstanding, buffers, claims, refunds, books.parameters)
    liquid = short_term_assets(assets, held, books.parameters)
    computed = cover_shortfalls(assets, reserves, liquid, required, books.parameters)
    if not held.assessed:
        computed = {kind: Figure(math.nan, gap.name, missing=held.missing) for kind, gap in computed.items()}
    reported = reported_shortfalls(books.company.valuation.financials, books.company.name)
    if computed["liquidity"].value > 0 and not reported["liquidity"].assessed:
        books.company.report(ILLIQUID, line=LINE, held=liquid.value, required=required.value)
    shortfalls = {
        f"shortfall_{kind}": one if one.assessed else computed[kind] for kind, one in reported.items()
    }
    return shortfalls | {"short_term_minimum": required, "short_term_assets": liquid}
