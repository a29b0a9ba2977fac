"""A company's mismatch capital: its tranches, its sensitivities and its clusters."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from cauce.capital.assessment import lacking
from cauce.catalog.datasets.market import SERIES, TABLES
from cauce.catalog.datasets.pensions import ELIGIBLE_ISSUES
from cauce.catalog.items.pensions import MISMATCH_HORIZON
from cauce.catalog.settings import Settings
from cauce.catalog.tables import pensions as views
from cauce.core.figures import Figure, absent, given, maximum, total
from cauce.core.findings import warning
from cauce.core.gaps import Gap
from cauce.pensions.accounts import LINE, rows_lost, state
from cauce.pensions.benefits import Floats
from cauce.pensions.guarantee import CAPITAL_RULES
from cauce.pensions.mathematical_reserve import total_payroll
from cauce.pensions.mismatch import Position, availability_weights, mismatch_capital
from cauce.valuation import Valuation
from cauce.valuation.company import Company
from cauce.valuation.financials import source_of
from cauce.valuation.set_aside import origin

_LONGEST = 200

WEIGHT_ABOVE_ONE = warning(
    "availability_above_one",
    "The availability weight of tranche {tranche} is {weight:g}, and is used as it is. If it is a "
    "percentage, write it as a decimal.",
    "El ponderador de disponibilidad del tramo {tranche} es {weight:g} y se usa tal cual. Si es un "
    "porcentaje, escríbalo como decimal.",
)
SHORT_TODAY = warning(
    "pension_assets_short",
    "The holdings that back the pension reserves fall short of them by {shortfall:,.2f} today. That is "
    "charged as a shortfall in cover, not as mismatch. Check that every holding is listed and assigned to "
    "reserves.",
    "Las inversiones afectas a las reservas de pensiones tienen hoy un faltante de {shortfall:,.2f}. Se "
    "carga como faltante de cobertura, no como descalce. Revise que todas estén listadas y afectas a "
    "reservas.",
)


@dataclass(frozen=True)
class Weights:
    """By tranche from 0, NaN where none was given. `sources` are the rows that gave them."""

    values: Floats
    kind: str | None
    sources: dict[int, str]


def find_weights(month: Valuation) -> Weights:
    """The table `availability`; without it, weights calibrated from the eligible issues."""
    tables = month.read(TABLES)
    rows: Any = tables[(tables["table"] == "availability") & (tables["sex"] == "U")]
    if len(rows):
        values = np.full(rows["age"].max() + 1, np.nan)
        values[rows["age"].to_numpy(int)] = rows["rate"]
        for row in rows[rows["rate"] > 1].itertuples():
            month.report(WEIGHT_ABOVE_ONE.found(**origin(TABLES.name, row), tranche=row.age, weight=row.rate))
        return Weights(values, "supplied", {row.age: source_of(row) for row in rows.itertuples()})
    issues, base = month.read(ELIGIBLE_ISSUES), month.series.at("investment_base").value
    if issues.empty or not base > 0:
        return Weights(np.empty(0), None, {})
    days = (issues["maturity"] - pd.Timestamp(month.month)).dt.days
    years = np.ceil(days / month.parameters["pensions.mismatch.days_per_year"])
    values = availability_weights(years, issues["outstanding"] * issues["marketability"], base, _LONGEST)
    if values[1] > 1:
        month.report(WEIGHT_ABOVE_ONE.found(dataset=ELIGIBLE_ISSUES.name, tranche=1, weight=values[1]))
    return Weights(values, "calibrated", {})


def assess_mismatch(company: Company, assets: pd.DataFrame, held: Figure, reserves: Figure) -> Figure:
    """Publish the company's mismatch views and return its DAC. `held` is the value of `assets`."""
    month, settings, blocks = company.valuation, company.settings, company.rows(views.PENSION_VOLUMES)
    payroll, weights = total_payroll(blocks), company.once(find_weights)
    exact = settings.pensions.liability_method == "exact" and payroll.any()
    position = Position(
        assets, reserves.value, payroll if exact else None, settings.pensions.positive_only, month.parameters
    )
    horizon, rate = horizon_of(company, payroll), yearly_rate(month, "pension_reinvestment")
    inputs = (held, reserves, horizon, rate)
    lacks = [gap for figure in inputs for gap in figure.missing]
    lacks += rows_lost(company, ELIGIBLE_ISSUES) if weights.kind == "calibrated" else []
    # An older reinvestment rate or investment base would stand in for one that was set aside.
    lacks += rows_lost(company, SERIES)
    summary: dict[str, Any] = {"company": company.name, "method": "exact" if exact else "transitional"}
    summary |= {"reinvestment_rate": rate.value, "weights": weights.kind}
    summary |= {"assets": held.value, "liabilities": reserves.value}
    mismatch = Figure(math.nan, "mismatch", missing=tuple(lacks))
    if all(figure.assessed for figure in inputs):
        years = int(horizon.value)
        case = years, rate.value, weights.values
        tranches, note = position.tranches(*case), f"{years} years, reinvesting at {rate.value:.2%}"
        mismatch = lacking(_capital(tranches, weights).named("mismatch", CAPITAL_RULES, note), *lacks)
        short = tranches.loc[tranches["shortfall"] > 0, "tranche"].tolist()
        summary |= {"horizon": years, "first_shortfall_year": short[0] if short else None}
        if short[:1] == [0]:
            company.report(SHORT_TODAY, line=LINE, shortfall=tranches["shortfall"].iloc[0])
        month.write(views.MISMATCH_TRANCHES, tranches.assign(company=company.name))
        for table, rows in (
            (views.MISMATCH_SENSITIVITY, _sensitivity(settings, position, *case)),
            (views.MISMATCH_CLUSTERS, _clusters(position, blocks, *case)),
        ):
            states = ["incomplete" if lacks or math.isnan(row["mismatch"]) else "complete" for row in rows]
            month.write(table, pd.DataFrame(rows).assign(company=company.name, status=states))
    month.explain(company.name, "pensions/mismatch", mismatch)
    month.write(views.MISMATCH_CAPITAL, [summary | {"mismatch": mismatch.value} | state(mismatch)])
    month.lacks(company.name, views.MISMATCH_CAPITAL.name, mismatch.missing)
    return replace(mismatch, formula="", terms=(), link="pensions/mismatch")


def yearly_rate(month: Valuation, series: str) -> Figure:
    rate = month.series.at(series)
    if abs(rate.value) >= 0.5:
        return absent(
            Gap("series", series, en="series {name} as a decimal", es="la serie {name} en decimales")
        )
    return rate


def horizon_of(company: Company, payroll: Floats) -> Figure:
    reported = company.item(MISMATCH_HORIZON)
    if not reported.assessed:
        return given(reported.name, len(payroll)) if len(payroll) else reported
    if reported.value.is_integer() and 1 <= reported.value <= _LONGEST:
        return reported
    en, es = "{name} in whole years from 1 to {last}", "{name} en años enteros de 1 a {last}"
    return absent(Gap("value", reported.name, en=en, es=es, last=_LONGEST))


def _capital(tranches: pd.DataFrame, weights: Weights) -> Figure:
    moving = tranches[(tranches["tranche"] > 0) & (tranches["present_value"] != 0)]
    if len(unweighted := moving.loc[moving["weight"].isna(), "tranche"]):
        first, last = unweighted.min(), unweighted.max()
        en = f"table availability for tranche {first}" + f" to {last}" * int(last > first)
        es = f"de los tramos {first} a {last}" if last > first else f"del tramo {first}"
        return absent(Gap("factor", "availability", en=en, es=f"la tabla 'availability' {es}"))
    rows: Any = moving.itertuples()
    weighted = (
        given(f"present_value_{row.tranche}", row.present_value, views.MISMATCH_TRANCHES.name)
        * given(f"weight_{row.tranche}", row.weight, weights.sources.get(row.tranche, ELIGIBLE_ISSUES.name))
        for row in rows
    )
    return maximum(total(weighted), 0)


def _sensitivity(
    settings: Settings, position: Position, base: int, rate: float, weights: Floats
) -> list[dict[str, Any]]:
    horizons, rows = sorted({base, *settings.pensions.sensitivity_horizons}), []
    # The published case never rests on a weight that nobody gave; only longer horizons do.
    known = max(len(weights), base + 1)
    padded = np.append(weights, np.full(known - len(weights), np.nan))
    extended = np.append(padded, np.full(_LONGEST, padded[-1]))
    for shift in sorted({0.0, *settings.pensions.sensitivity_shifts}):
        tranches = position.tranches(horizons[-1], rate + shift, extended)
        rows += [
            {"horizon": horizon, "reinvestment_rate": round(rate + shift, 12)}
            | {"mismatch": mismatch_capital(tranches[: horizon + 1])}
            | {"is_base": horizon == base and shift == 0, "weights_extended": horizon >= known}
            for horizon in horizons
        ]
    return rows


def _clusters(
    position: Position, blocks: pd.DataFrame, horizon: int, rate: float, weights: Floats
) -> list[dict[str, Any]]:
    """All the reserves are shared among the clusters as the families' reserves are."""
    of_assets, of_blocks = position.assets["cluster"].fillna(""), blocks["cluster"].fillna("")
    names, whole = sorted({*of_assets, *of_blocks}), blocks["reserve"].sum()
    rows = []
    for name in names if whole > 0 and any(names) else ():
        block = blocks[of_blocks == name]
        alone = replace(
            position,
            assets=position.assets[of_assets == name],
            reserves=position.reserves * block["reserve"].sum() / whole,
            payroll=None if position.payroll is None else total_payroll(block),
        )
        tranches = alone.tranches(horizon, rate, weights)
        today = tranches.iloc[0]
        rows.append(
            {"cluster": name or None, "assets": today["assets"], "liabilities": today["liabilities"]}
            | {"opening_shortfall": today["shortfall"], "mismatch": mismatch_capital(tranches)}
        )
    return rows
