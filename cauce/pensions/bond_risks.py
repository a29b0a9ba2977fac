"""The add-on risk measures of any company's bonds. They enter no requirement."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from cauce.capital.investments import credit_group
from cauce.capital.portfolio import priced
from cauce.catalog.datasets.bond_terms import RATING_MIGRATIONS
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.parameters import Parameters
from cauce.catalog.tables.bonds import HOLDING_RISKS, PORTFOLIO_RISKS
from cauce.core.findings import error, info
from cauce.core.gaps import Gap, worded
from cauce.pensions import bonds
from cauce.pensions.accounts import rows_lost
from cauce.pensions.backing import DEBT
from cauce.valuation import Valuation
from cauce.valuation.company import Company
from cauce.valuation.set_aside import origin

_SENSITIVITIES = ["macaulay_duration", "modified_duration", "convexity"]
_VALUES_AT_RISK = ["credit_var", "market_var", "liquidity_var"]
_MATURED = Gap("value", "maturity", en="a maturity after the month", es="un vencimiento posterior al mes")
_CROSSED = Gap(
    "value", "ask", en="an ask not below the bid", es="un precio de venta no menor que el de compra"
)
_NO_MOVES = Gap("dataset", RATING_MIGRATIONS.name, en="{name} for its rating", es="{name} de su calificación")

NOT_A_DISTRIBUTION = error(
    "migration_probabilities",
    "The migration probabilities of rating {rating} add up to {total:g}, so its bonds have no credit value "
    "at risk. Make them add up to 1.",
    "Las probabilidades de migración de la calificación {rating} suman {total:g}, así que sus bonos no "
    "tienen valor en riesgo de crédito. Haga que sumen 1.",
)
TERMS_MISSING = info(
    "bond_terms_missing",
    "{count:,} bonds lack some add-on risk measure, which enters no requirement. To have them all, give: "
    "{missing}.",
    "A {count:,} bonos les falta alguna medida adicional de riesgo, que no entra en ningún requerimiento. "
    "Para tenerlas todas, dé: {missing}.",
)


def measure_portfolios(month: Valuation) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    """The rows of `holding_risks`, and that of `portfolio_risks`, of each company that gives a coupon."""
    holdings, migrations = priced(month.read(HOLDINGS), month.series.exchange_rate), _migrations(month)
    debts: Any = holdings[holdings["asset_class"].isin(DEBT) | holdings["coupon_rate"].notna()]
    for company, own in debts.groupby("company"):
        if own["coupon_rate"].isna().all():
            continue
        rows, lacking = [], []
        for row in own.assign(days=(own["maturity"] - pd.Timestamp(month.month)).dt.days).itertuples():
            measures, lacks = _measure(row, migrations.get(row.rating), month.parameters)
            lacks += month.series.exchange_rate(row.written_in).missing
            whose = {name: getattr(row, name) for name in (*HOLDING_RISKS.key, "cluster")}
            rows.append(whose | {"value": row.pesos} | measures | _state(lacks))
            lacking += [lacks] if lacks else []
        if gaps := sorted({gap for lacks in lacking for gap in lacks}):
            where = {"dataset": HOLDINGS.name, "company": company}
            month.report(TERMS_MISSING.found(**where, count=len(lacking), missing=worded(gaps)))
        measured = pd.DataFrame(rows).reindex(columns=HOLDING_RISKS.names)
        gaps += rows_lost(Company(month, company), HOLDINGS)
        if month.settings.capital.pension_investment_risk:
            month.lacks(company, PORTFOLIO_RISKS.name, gaps)
        yield measured, {"company": company} | _portfolio(measured) | _state(gaps)


def _migrations(month: Valuation) -> dict[str, pd.DataFrame]:
    usable = {}
    for rating, rows in month.read(RATING_MIGRATIONS).groupby("rating"):
        if bonds.is_distribution(rows["probability"]):
            usable[str(rating)] = rows.set_index("to_rating")
        else:
            where = origin(RATING_MIGRATIONS.name, rows.sort_values(["file", "row"]).iloc[0])
            month.report(NOT_A_DISTRIBUTION.found(**where, rating=rating, total=rows["probability"].sum()))
    return usable


def _measure(
    row: Any, moves: pd.DataFrame | None, parameters: Parameters
) -> tuple[dict[str, float], list[str]]:
    """A holding's measures, and what the others lack. `moves` are the migrations from its rating."""
    if lacks := _blank(row, "rate", "coupon_rate") + [_MATURED] * (not row.days > 0):
        return {}, lacks
    bond = bonds.Bond(int(row.days), row.coupon_rate, int(row.coupon_days))
    result = {name: getattr(bond, name)(row.rate) for name in ("price", *_SENSITIVITIES)}

    riskless, crossed = credit_group(row) == 1, bool(row.ask < row.bid)
    of_rating = math.nan if moves is None else moves["spread"].get(row.rating, math.nan)
    spread = row.spread if pd.notna(row.spread) else 0.0 if riskless else of_rating
    credit = 0.0 if riskless else math.nan
    if moves is not None and not riskless:
        # A bond that keeps its rating keeps its price, even if it trades away from that rating's spread.
        yields = row.rate + moves["spread"] - (spread if math.isnan(of_rating) else of_rating)
        credit = bonds.credit_var(
            *bonds.migration_losses(bond, row.rate, yields, moves["probability"]), parameters
        )
    market = bonds.market_var(bond, row.rate - spread, spread, row.yield_volatility, parameters)
    liquidity = (
        math.nan if crossed else bonds.liquidity_var(row.bid, row.ask, row.spread_volatility, parameters)
    )
    for name, points in zip(_VALUES_AT_RISK, (credit, market, liquidity), strict=True):
        result[name] = points / result["price"] * row.pesos
    result["total_var"] = sum(result[name] for name in _VALUES_AT_RISK)
    lacks = _blank(row, "yield_volatility", "bid", "ask", "spread_volatility")
    lacks += [Gap("column", "spread")] * math.isnan(spread)
    return result, lacks + [_NO_MOVES] * (moves is None and not riskless) + [_CROSSED] * crossed


def _portfolio(measured: pd.DataFrame) -> dict[str, Any]:
    result: dict[str, Any] = {name: measured[name].sum(min_count=1) for name in ("value", *_VALUES_AT_RISK)}
    result["total_var"] = sum(result[name] for name in _VALUES_AT_RISK)
    priced = measured[measured["price"].notna() & (measured["value"] > 0)]
    if len(priced):
        result |= {name: np.average(priced[name], weights=priced["value"]) for name in _SENSITIVITIES}
    return result


def _blank(row: Any, *columns: str) -> list[str]:
    return [Gap("column", name) for name in columns if pd.isna(getattr(row, name))]


def _state(lacks: list[str]) -> dict[str, Any]:
    return {"status": "incomplete" if lacks else "complete", "missing": ", ".join(lacks) or None}
