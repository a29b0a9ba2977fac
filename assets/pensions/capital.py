"""The step that gives a pension company's mismatch capital, guarantee capital and liquidity test."""

import math
from dataclasses import replace

import pandas as pd

from assets.pensions.backing import company_assets, short_term_assets
from assets.pensions.books import book_reserve, close_books, missing, open_books, report_unassessed, status
from assets.pensions.families import LINE
from assets.pensions.mismatch import Weights, assess_mismatch, find_weights
from cauce.capital.investments import investment_requirement, reported_shortfalls
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.datasets.market import SERIES, TABLES
from cauce.catalog.datasets.pensions import ELIGIBLE_ISSUES
from cauce.catalog.items import pensions as items
from cauce.catalog.items.general import GUARANTEE_CAPITAL
from cauce.catalog.tables import pensions as tables
from cauce.catalog.tables.reserves import ESTIMATES
from cauce.catalog.tables.run import CLOSING_BALANCES, OPENING_BALANCES
from cauce.core.figures import Figure, total
from cauce.core.findings import Rule
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.pensions import guarantee
from cauce.pensions.backing import cover_shortfalls
from cauce.pensions.books import Books, lacking
from cauce.pensions.movements import additional_fluctuation

ILLIQUID = Rule(
    "pension_liquidity_short",
    "warning",
    "Short-term assets are {held:,.2f} against a minimum of {required:,.2f}, and the difference is charged "
    "in R11. Mark any other liquid holding in the column 'short_term'.",
    "Los activos de corto plazo suman {held:,.2f} contra un mínimo de {required:,.2f}, y la diferencia se "
    "carga en R11. Marque en la columna 'short_term' cualquier otro instrumento líquido.",
)


@step(
    "pensions",
    reads=[
        *(tables.PENSION_MOVEMENTS, tables.PENSION_VOLUMES, OPENING_BALANCES),
        *(HOLDINGS, FINANCIALS, SERIES, TABLES, ELIGIBLE_ISSUES),
    ],
    writes=[
        *(tables.PENSION_CAPITAL, tables.MISMATCH_CAPITAL, tables.MISMATCH_TRANCHES),
        *(tables.MISMATCH_SENSITIVITY, tables.MISMATCH_CLUSTERS),
        *(tables.PENSION_MOVEMENTS, ESTIMATES, CLOSING_BALANCES),
    ],
)
def pension_capital(work: Work) -> None:
    """Each pension company's mismatch capital, minimum guarantee capital and liquidity test."""
    if work.is_empty(tables.PENSION_MOVEMENTS):
        return
    entered, volumes = work.read(tables.PENSION_MOVEMENTS), work.read(tables.PENSION_VOLUMES)
    holdings, weights = work.read(HOLDINGS), find_weights(work)
    for company in sorted(set(entered["company"])):
        books = open_books(work, company, entered)
        earlier = set(books.entries)
        own = holdings[holdings["company"] == company], volumes[volumes["company"] == company]
        results = _assess(work, books, *own, weights)
        close_books(work, books, [name for name in books.entries if name not in earlier])
        book_reserve(work, books, "fluctuation_additional", (items.ADDITIONAL_FLUCTUATION_RESERVE.name,))
        for name in ("r2", "r11", "deductions", "requirement", "short_term_minimum"):
            work.explain(company, f"pensions/{name}", results[name])
        row = {name: figure.value for name, figure in results.items()}
        required = results["requirement"]
        work.write(
            tables.PENSION_CAPITAL,
            [{**row, "company": company, "status": status(required), "missing": missing(required)}],
        )
        # A missing mathematical reserve has had its warning.
        later = ("requirement", "surplus") * books.entries[items.PENSION_RESERVE.name].assessed
        report_unassessed(work, company, (results[name] for name in ("mismatch", *later)))


def _assess(
    work: Work, books: Books, holdings: pd.DataFrame, blocks: pd.DataFrame, weights: Weights
) -> dict[str, Figure]:
    """The additional fluctuation reserve is capped by the gross requirement, which rests on all the reserves:
    the requirement is worked out once, with that reserve as it opened."""
    entry, parameters = books.entries, work.parameters
    additional = books.opening(items.ADDITIONAL_FLUCTUATION_RESERVE)
    if (
        not additional.assessed
        and (reported := books.reported(items.ADDITIONAL_FLUCTUATION_RESERVE)).assessed
    ):
        additional = reported
    contingency = entry["pension_contingency"] + entry["additional_benefits_contingency"]
    fluctuation = entry["fluctuation_reserve"] + entry["additional_benefits_fluctuation"]
    buffers = total([contingency, entry["special_reserve"], fluctuation, additional]).named("buffer_reserves")
    benefits = entry["pension_reserve"] + entry["additional_benefits_reserve"] + entry["pensions_outstanding"]
    reserves = books.settle(items.PENSION_LIABILITIES, benefits + buffers)

    assets, held = company_assets(work, books.company, holdings)
    mismatch = assess_mismatch(work, books, assets, held, reserves, blocks, weights)
    mismatch = replace(mismatch, formula="", terms=(), link="pensions/mismatch")
    retained = entry["pension_reserve"] - entry["ceded_reserve"]
    charge = guarantee.reserve_charge(retained, entry["additional_benefits_reserve"], parameters)
    r2 = (charge + mismatch).named("R2", guarantee.CAPITAL_RULES)

    cover = _cover(work, books, assets, held, reserves, buffers)
    shortfalls = {name.removeprefix("shortfall_"): figure for name, figure in cover.items()}
    r11 = investment_requirement(holdings, shortfalls, work.series.exchange_rate, parameters).total
    r11 = lacking(r11, *held.missing)
    gross = (r2 + r11).named("gross_requirement", guarantee.CAPITAL_RULES)
    additional = additional_fluctuation(books, gross, parameters)
    deductions = guarantee.deductions(contingency, additional, fluctuation, charge, mismatch)
    requirement = books.at_root(guarantee.guarantee_requirement(gross, deductions))
    capital = work.financials.get(books.company, GUARANTEE_CAPITAL)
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
    work: Work, books: Books, assets: pd.DataFrame, held: Figure, reserves: Figure, buffers: Figure
) -> dict[str, Figure]:
    """A reported shortfall prevails, since it can reflect investment limits that are not checked here."""
    claims = books.reported(items.PENSION_PAYMENTS) - books.reported(items.PENSION_BONUSES, 0)
    outstanding, refunds = books.entries["pensions_outstanding"], books.reported(items.PENSION_REFUNDS, 0)
    required = guarantee.short_term_minimum(outstanding, buffers, claims, refunds, work.parameters)
    liquid = short_term_assets(work, assets, held)
    computed = cover_shortfalls(assets, reserves, liquid, required, work.parameters)
    if not held.assessed:
        computed = {kind: Figure(math.nan, gap.name, missing=held.missing) for kind, gap in computed.items()}
    reported = reported_shortfalls(work.financials, books.company)
    if computed["liquidity"].value > 0 and not reported["liquidity"].assessed:
        work.report(
            ILLIQUID.found(company=books.company, line=LINE, held=liquid.value, required=required.value)
        )
    shortfalls = {
        f"shortfall_{kind}": one if one.assessed else computed[kind] for kind, one in reported.items()
    }
    return shortfalls | {"short_term_minimum": required, "short_term_assets": liquid}
