"""Solvency I's special lines: surety (R10), mortgage insurance (R13) and financial guarantees (R14)."""

from typing import Any

import numpy as np
import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import lacking, partial_sum
from cauce.capital.factors import loading, retention_used
from cauce.capital.solvency_i.lines import SOURCE, Weights
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Figure, absent, given, maximum
from cauce.core.gaps import Gap
from cauce.valuation.financials import source_of
from cauce.valuation.rates import Series, above_zero


def surety(exposures: pd.DataFrame, market_retention: Figure) -> Figure:
    """Claims received (A), expected claims not covered by collateral (B) and risk conditions (C)."""
    received, expected, at_risk = [], [], []
    records: Any = exposures.itertuples()
    for row in records:
        label = f"{row.cedant}, {row.line}"
        retained = _cell(row, "retained", label)
        uncovered = maximum(_cell(row, "claims_received", label) - _cell(row, "collateral", label), 0)
        if uncovered.value > 0:
            gross = retained + _cell(row, "ceded", label)
            kept = retention_used(retained / gross if gross.value else 0.0, market_retention)
            weight = loading("unregistered_loading", _cell(row, "unregistered", label), retained)
            paid = uncovered * _cell(row, "payment_probability", label)
            received.append((paid * weight * kept).named(f"claims ({label})"))
        expected.append(_cell(row, "omega", label) * retained * (1 - _cell(row, "gamma", label)))
        at_risk.append(_cell(row, "in_risk_condition", label))
    parts = {"claims_received": received, "expected_claims": expected, "risk_conditions": at_risk}
    return partial_sum(partial_sum(terms).named(name) for name, terms in parts.items()).named(
        "surety", SOURCE
    )


def mortgage_charges(loans: pd.DataFrame, parameters: Parameters) -> tuple[Figure, Figure]:
    """The retained and the ceded balances times their factors. A loan's own `factor` prevails; the printed
    bands are never interpolated."""
    months = parameters.table("solvency_i.mortgage_months")
    ages = np.select(
        [loans["age_months"] <= months["new"], loans["age_months"] <= months["middle"]],
        ["new", "middle"],
        "old",
    )
    percent, factors = (loans["ltv"] * 100).round(9), loans["factor"].astype(float)
    for key, factor in parameters.table("solvency_i.mortgage_factor").items():
        band, age = key.split(".")
        above, up_to = map(float, band.split("_"))
        # The first band starts at 0 and the last has no end.
        inside = ((percent > above) | (above == 0)) & ((percent <= up_to) | (up_to == 100))
        factors = factors.mask(factors.isna() & inside & (ages == age), factor)
    unrated = loans.loc[factors.isna(), "loan"]
    missing = [lacks.column_of("factor", "insured_loans", list(unrated))] if len(unrated) else []
    ceded = loans["ceded"].mask(loans["fully_reserved"].astype(bool), 0.0)
    note = f"{len(loans) - len(unrated)} loans, each times its factor"
    return (
        lacking(
            given("retained_charge", (loans["retained"] * factors).sum(), "insured_loans", note), *missing
        ),
        given("ceded_charge", (ceded * factors).sum(), "insured_loans", note),
    )


def guarantee_charges(
    issues: pd.DataFrame, series: Series, parameters: Parameters, factors: str = "solvency_i.guarantee_factor"
) -> tuple[Figure, Figure]:
    """The retained and the ceded exposures times their factors."""
    embi, tbill = series.at("embi"), series.at("tbill3y")
    tbill = absent(above_zero("tbill3y")) if tbill.value <= 0 else tbill
    retained, ceded = [], []
    records: Any = issues.itertuples()
    for row in records:
        if row.issue_class == "municipal":
            factor = _cell(row, "rating_factor", row.issue) * (1 + embi / tbill)
        else:
            adjustment = 1 + (embi + _cell(row, "spread", row.issue)) / tbill
            factor = parameters.figure(f"{factors}.{row.issue_class}") * adjustment
        factor = factor.named(f"factor ({row.issue})")
        retained.append((_cell(row, "retained", row.issue) * factor).named(f"retained_charge ({row.issue})"))
        ceded.append((_cell(row, "ceded", row.issue) * factor).named(f"ceded_charge ({row.issue})"))
    return partial_sum(retained).named("retained_charge"), partial_sum(ceded).named("ceded_charge")


def weighted(retained: Figure, ceded: Figure, irenr: Figure, weights: Weights) -> Figure:
    """R13 or R14 from its two charges."""
    return (retained * irenr + weights.charge(ceded)).named("requirement", SOURCE)


def _cell(row: Any, column: str, label: str) -> Figure:
    name, value = f"{column} ({label})", getattr(row, column)
    wanted = Gap("column", column, en="{name} ({label})", label=label)
    return absent(wanted) if pd.isna(value) else given(name, value, source_of(row))
