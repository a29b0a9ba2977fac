"""A company's mismatch capital: its tranches, its sensitivities and its clusters."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from assets.pensions.books import missing, status
from assets.pensions.families import LINE
from assets.pensions.reserves import total_payroll
from cauce.catalog.datasets.market import SERIES, TABLES
from cauce.catalog.datasets.pensions import ELIGIBLE_ISSUES
from cauce.catalog.items.pensions import MISMATCH_HORIZON
from cauce.catalog.tables.pensions import (
    MISMATCH_CAPITAL,
    MISMATCH_CLUSTERS,
    MISMATCH_SENSITIVITY,
    MISMATCH_TRANCHES,
)
from cauce.core.figures import Figure, absent, given, maximum, total
from cauce.core.findings import Rule, place
from cauce.engine.work import Work
from cauce.pensions.benefits import Floats
from cauce.pensions.books import Books, lacking
from cauce.pensions.guarantee import CAPITAL_RULES
from cauce.pensions.mismatch import Position, availability_weights, mismatch_capital
from cauce.valuation.financials import source_of

_LONGEST = 200

WEIGHT_ABOVE_ONE = Rule(
    "availability_above_one",
    "warning",
    "The availability weight of tranche {tranche} is {weight:g}, and is used as it is. If it is a "
    "percentage, write it as a decimal.",
    "El ponderador de disponibilidad del tramo {tranche} es {weight:g} y se usa tal cual. Si es un "
    "porcentaje, escríbalo como decimal.",
)
SHORT_TODAY = Rule(
    "pension_assets_short",
    "warning",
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
    doubts: tuple[str, ...] = ()


def find_weights(work: Work) -> Weights:
    """The table `availability`; without it, weights calibrated from the eligible issues."""
    tables = work.read(TABLES)
    rows = tables[(tables["table"] == "availability") & (tables["sex"] == "U")]
    if len(rows):
        values = np.full(rows["age"].max() + 1, np.nan)
        values[rows["age"].to_numpy(int)] = rows["rate"]
        above: Any = rows[rows["rate"] > 1].itertuples()
        for row in above:
            where: Any = {"dataset": TABLES.name, "file": row.file, "location": place(row.sheet, row.row)}
            work.report(WEIGHT_ABOVE_ONE.found(**where, tranche=row.age, weight=row.rate))
        records: Any = rows.itertuples()
        return Weights(values, "supplied", {row.age: source_of(row) for row in records})
    issues, base = work.read(ELIGIBLE_ISSUES), work.series.at("investment_base").value
    if issues.empty or not base > 0:
        return Weights(np.empty(0), None, {})
    days = (issues["maturity"] - pd.Timestamp(work.month)).dt.days
    years = np.ceil(days / work.parameters["pensions.mismatch.days_per_year"])
    values = availability_weights(years, issues["outstanding"] * issues["marketability"], base, _LONGEST)
    if values[1] > 1:
        work.report(WEIGHT_ABOVE_ONE.found(dataset=ELIGIBLE_ISSUES.name, tranche=1, weight=values[1]))
    doubts = ("the rows set aside from eligible_issues",) * work.gaps(ELIGIBLE_ISSUES).reach(None)
    return Weights(values, "calibrated", {}, doubts)


def assess_mismatch(
    work: Work,
    books: Books,
    assets: pd.DataFrame,
    held: Figure,
    reserves: Figure,
    blocks: pd.DataFrame,
    weights: Weights,
) -> Figure:
    """Publish the company's mismatch views and return its DAC. `held` is the value of `assets`."""
    company, settings, payroll = books.company, work.settings.pensions, total_payroll(blocks)
    exact = settings.liability_method == "exact" and payroll.any()
    position = Position(
        assets, reserves.value, payroll if exact else None, settings.positive_only, work.parameters
    )
    horizon, rate = _horizon(books, payroll), work.series.at("pension_reinvestment")
    if abs(rate.value) >= 0.5:
        rate = absent("series pension_reinvestment as a decimal")
    inputs = (held, reserves, horizon, rate)
    lacks = (*(name for figure in inputs for name in figure.missing), *weights.doubts)
    # An older reinvestment rate or investment base would stand in for one that was set aside.
    lacks += ("the rows set aside from series",) * work.gaps(SERIES).reach(company)
    summary: dict[str, Any] = {"company": company, "method": "exact" if exact else "transitional"}
    summary |= {"reinvestment_rate": rate.value, "weights": weights.kind}
    summary |= {"assets": held.value, "liabilities": reserves.value}
    mismatch = Figure(math.nan, "mismatch", missing=lacks)
    if all(figure.assessed for figure in inputs):
        years = int(horizon.value)
        tranches = position.tranches(years, rate.value, weights.values)
        note = f"{years} years, reinvesting at {rate.value:.2%}"
        mismatch = lacking(_capital(tranches, weights).named("mismatch", CAPITAL_RULES, note), *lacks)
        short = tranches.loc[tranches["shortfall"] > 0, "tranche"].tolist()
        summary |= {"horizon": years, "first_shortfall_year": short[0] if short else None}
        if short[:1] == [0]:
            work.report(
                SHORT_TODAY.found(company=company, line=LINE, shortfall=tranches["shortfall"].iloc[0])
            )
        work.write(MISMATCH_TRANCHES, tranches.assign(company=company))
        for table, rows in (
            (MISMATCH_SENSITIVITY, _sensitivity(work, position, years, rate.value, weights.values)),
            (MISMATCH_CLUSTERS, _clusters(position, blocks, years, rate.value, weights.values)),
        ):
            states = ["incomplete" if lacks or math.isnan(row["mismatch"]) else "complete" for row in rows]
            work.write(table, pd.DataFrame(rows).assign(company=company, status=states))
    work.explain(company, "pensions/mismatch", mismatch)
    summary |= {"mismatch": mismatch.value, "status": status(mismatch), "missing": missing(mismatch)}
    work.write(MISMATCH_CAPITAL, [summary])
    return mismatch


def _horizon(books: Books, payroll: Floats) -> Figure:
    reported = books.financials.get(books.company, MISMATCH_HORIZON)
    if not reported.assessed:
        return given(reported.name, len(payroll)) if len(payroll) else reported
    if reported.value.is_integer() and 1 <= reported.value <= _LONGEST:
        return reported
    return absent(f"{reported.name} in whole years from 1 to {_LONGEST}")


def _capital(tranches: pd.DataFrame, weights: Weights) -> Figure:
    moving = tranches[(tranches["tranche"] > 0) & (tranches["present_value"] != 0)]
    if len(unweighted := moving.loc[moving["weight"].isna(), "tranche"]):
        first, last = unweighted.min(), unweighted.max()
        return absent(f"table availability for tranche {first}" + f" to {last}" * int(last > first))
    rows: Any = moving.itertuples()
    weighted = (
        given(f"present_value_{row.tranche}", row.present_value, MISMATCH_TRANCHES.name)
        * given(f"weight_{row.tranche}", row.weight, weights.sources.get(row.tranche, ELIGIBLE_ISSUES.name))
        for row in rows
    )
    return maximum(total(weighted), 0)


def _sensitivity(
    work: Work, position: Position, base: int, rate: float, weights: Floats
) -> list[dict[str, Any]]:
    settings, rows = work.settings.pensions, []
    horizons = sorted({base, *settings.sensitivity_horizons})
    # The published case never rests on a weight that nobody gave; only longer horizons do.
    known = max(len(weights), base + 1)
    padded = np.append(weights, np.full(known - len(weights), np.nan))
    extended = np.append(padded, np.full(_LONGEST, padded[-1]))
    for shift in sorted({0.0, *settings.sensitivity_shifts}):
        tranches = position.tranches(horizons[-1], rate + shift, extended)
        rows += [
            {"horizon": horizon, "reinvestment_rate": round(rate + shift, 12)}
            | {
                "mismatch": mismatch_capital(tranches[: horizon + 1]),
                "is_base": horizon == base and shift == 0,
            }
            | {"weights_extended": horizon >= known}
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
