"""A pension company's underwriting and mismatch capital under CUSF 6.5. What an annex sets is an input;
without it the figure of the old rules stands in, and is incomplete."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from cauce.capital.assessment import lacking
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.items import pensions as items
from cauce.catalog.tables.pensions import PENSION_REQUIREMENT, PENSION_TRANCHES, PENSION_VOLUMES
from cauce.core.figures import Figure, given, maximum, minimum, total
from cauce.pensions.accounts import LINE, Accounts, columns_lacking, rows_lost, state, technical_rate
from cauce.pensions.matching import horizon_of, yearly_rate
from cauce.pensions.mathematical_reserve import total_payroll
from cauce.pensions.mismatch import mismatch_tranches
from cauce.pensions.projection import project_assets, transitional_liabilities
from cauce.valuation.company import Company


def assess_requirement(
    books: Accounts, assets: pd.DataFrame, held: Figure, reserves: Figure, buffers: Figure
) -> None:
    """Publish its row of `pension_requirement`. `buffers` are its fluctuation and contingency reserves."""
    company, month = books.company, books.company.valuation
    old, new = _underwriting(books)
    deducted = books.parameters.figure("pensions.deducted_share") * buffers
    parts = {
        "underwriting": (old + new).named("underwriting", "CUSF 6.5.2"),
        "mismatch": _mismatch(company, assets, held, reserves),
        "deductions": deducted.named("deductions", "CUSF 6.5.2"),
    }
    for name, figure in parts.items():
        month.explain(company.name, f"{PENSION_REQUIREMENT.name}/{name}", figure)
    whole = books.at_root(total(parts.values()))
    amounts = {figure.name: figure.value for figure in (old, new, *parts.values())}
    month.write(PENSION_REQUIREMENT, [{"company": company.name, **amounts, **state(whole)}])
    month.lacks(company.name, PENSION_REQUIREMENT.name, whole.missing, line=LINE)


def _underwriting(books: Accounts) -> tuple[Figure, Figure]:
    """Of the old scheme and of the new. A new policy without capital tables is charged as an old one."""
    company, entry, blocks = books.company, books.entries, books.company.rows(PENSION_VOLUMES)
    retained = (entry["pension_reserve"] - entry["ceded_reserve"]).named("retained_reserve")
    booked = given("new_scheme_families", blocks["new_retained"].sum(), "family_reserves", "retained")
    stressed = given("on_capital_tables", blocks["new_capital"].sum(), "family_reserves", "retained")
    lacks: list[str] = [*columns_lacking(company, "capital_lacks")]
    if "pension_reserve" in books.supplied or books.reported(items.RETIREMENT_RESERVE, 0).value > 0:
        part, on_tables = map(books.reported, (items.NEW_SCHEME_RESERVE, items.NEW_SCHEME_CAPITAL_RESERVE))
        if part.value != 0:
            lacks += [*part.missing, *on_tables.missing]
        if part.value > 0 and on_tables.assessed:
            booked, stressed = minimum(booked + part, retained), stressed + on_tables
    base = maximum(retained - booked, 0) + entry["additional_benefits_reserve"]
    old = (books.parameters.figure("pensions.old_scheme_charge") * base).named(
        "underwriting_old", "CUSF 6.5.4"
    )
    return old, lacking(maximum(stressed - booked, 0).named("underwriting_new", "CUSF 6.5.5"), *lacks)


def _mismatch(company: Company, assets: pd.DataFrame, held: Figure, reserves: Figure) -> Figure:
    """Each year's growth in the shortfall, discounted, with no availability weights."""
    month, provision = company.valuation, "CUSF 6.5.6"
    horizon = horizon_of(company, total_payroll(company.rows(PENSION_VOLUMES)))
    reinvestment, discount = (
        yearly_rate(month, f"pension_{name}") for name in ("reinvestment", "mismatch_rate")
    )
    inputs = (held, reserves, horizon, reinvestment)
    lacks = [gap for figure in (*inputs, company.item(items.MISMATCH_HORIZON)) for gap in figure.missing]
    lacks += rows_lost(company, SERIES)
    if not all(figure.assessed for figure in inputs):
        return Figure(math.nan, "mismatch", provision=provision, missing=(*lacks, *discount.missing))
    years = int(horizon.value)
    projected = project_assets(
        *(assets[name].to_numpy() for name in ("pesos", "real_rate", "days", "market_valued")),
        horizon=years,
        reinvestment_rate=reinvestment.value,
        parameters=company.parameters,
    )
    tranches = mismatch_tranches(
        projected.sum(axis=0),
        transitional_liabilities(reserves.value, years, technical_rate(company).value),
        np.ones(years + 1),
        positive_only=company.settings.pensions.positive_only,
    )
    if not discount.assessed:
        discount = replace(
            company.parameters.figure("pensions.mismatch.discount_rate"), missing=discount.missing
        )
    tranches["present_value"] = tranches["increment"] / (1 + discount.value) ** tranches["tranche"]
    month.write(PENSION_TRANCHES, tranches.assign(company=company.name)[PENSION_TRANCHES.names])
    discounted = (
        given(f"increment_{year}", increment, PENSION_TRANCHES.name) / (1 + discount) ** year
        for year, increment in enumerate(tranches["increment"])
        if year and increment
    )
    note = f"{years} years, reinvesting at {reinvestment.value:.2%}"
    return lacking(maximum(total(discounted), 0).named("mismatch", provision, note), *lacks)
