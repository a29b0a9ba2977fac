"""The step that measures the bonds that any company holds."""

import math
from typing import Any

import numpy as np
import pandas as pd

from cauce.capital.investments import credit_group
from cauce.capital.portfolio import priced
from cauce.catalog.datasets.bond_terms import RATING_MIGRATIONS
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.tables.bonds import HOLDING_RISKS, PORTFOLIO_RISKS
from cauce.core.findings import Rule, place
from cauce.core.missing import in_both_languages
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.pensions import bonds
from cauce.pensions.backing import DEBT

_SENSITIVITIES = ["macaulay_duration", "modified_duration", "convexity"]
_VALUES_AT_RISK = ["credit_var", "market_var", "liquidity_var"]

NOT_A_DISTRIBUTION = Rule(
    "migration_probabilities",
    "error",
    "The migration probabilities of rating {rating} add up to {total:g}, so its bonds have no credit value "
    "at risk. Make them add up to 1.",
    "Las probabilidades de migración de la calificación {rating} suman {total:g}, así que sus bonos no "
    "tienen valor en riesgo de crédito. Haga que sumen 1.",
)
TERMS_MISSING = Rule(
    "bond_terms_missing",
    "info",
    "{count:,} bonds lack some add-on risk measure, which enters no requirement. To have them all, give: "
    "{missing}.",
    "A {count:,} bonos les falta alguna medida adicional de riesgo, que no entra en ningún requerimiento. "
    "Para tenerlas todas, dé: {missing}.",
)


@step("pensions", reads=[HOLDINGS, RATING_MIGRATIONS, SERIES], writes=[PORTFOLIO_RISKS, HOLDING_RISKS])
def bond_risks(work: Work) -> None:
    """Duration, convexity and credit, market and liquidity value at risk of the bonds held, as add-ons."""
    if work.is_empty(HOLDINGS):
        return
    holdings = priced(work.read(HOLDINGS), work.series.exchange_rate)
    migrations, gaps = _migrations(work), work.gaps(HOLDINGS)
    debts = holdings[holdings["asset_class"].isin(DEBT) | holdings["coupon_rate"].notna()]
    for company, own in debts.groupby("company"):
        if own["coupon_rate"].isna().all():
            continue
        rows: Any = own.itertuples()
        measured = pd.DataFrame([_measure(work, row, migrations) for row in rows])
        measured = measured.reindex(columns=HOLDING_RISKS.names)
        measured["total_var"] = measured[_VALUES_AT_RISK].sum(axis=1, skipna=False)
        work.write(HOLDING_RISKS, measured)
        lacking = measured["missing"].dropna()
        lacks = sorted({name for names in lacking for name in names.split(", ")})
        if lacks:
            where: Any = {"dataset": HOLDINGS.name, "company": company}
            work.report(TERMS_MISSING.found(**where, count=len(lacking), missing=in_both_languages(lacks)))
        lacks += ["the rows set aside from holdings"] * gaps.reach(str(company))
        work.write(PORTFOLIO_RISKS, [{"company": company} | _portfolio(measured) | _state(lacks)])


def _migrations(work: Work) -> dict[str, pd.DataFrame]:
    usable = {}
    for rating, rows in work.read(RATING_MIGRATIONS).groupby("rating"):
        if bonds.is_distribution(rows["probability"]):
            usable[str(rating)] = rows.set_index("to_rating")
        else:
            first = rows.sort_values(["file", "row"]).iloc[0]
            where: Any = {"file": first["file"], "location": place(first["sheet"], first["row"])}
            total = rows["probability"].sum()
            work.report(
                NOT_A_DISTRIBUTION.found(**where, dataset=RATING_MIGRATIONS.name, rating=rating, total=total)
            )
    return usable


def _measure(work: Work, row: Any, migrations: dict[str, pd.DataFrame]) -> dict[str, Any]:
    exchange_rate = work.series.exchange_rate(row.written_in)
    result = {name: getattr(row, name) for name in ("company", "holding", "cluster", "file", "sheet", "row")}
    result["value"] = row.pesos
    lacks = _blank(row, "rate", "coupon_rate")
    lacks += ["a maturity after the month"] * (not row.maturity > pd.Timestamp(work.month))
    if lacks:
        return result | _state([*lacks, *exchange_rate.missing])
    bond = bonds.Bond((row.maturity.date() - work.month).days, row.coupon_rate, int(row.coupon_days))
    result |= {name: getattr(bond, name)(row.rate) for name in ("price", *_SENSITIVITIES)}

    riskless, moves = credit_group(row) == 1, migrations.get(row.rating)
    of_rating = math.nan if moves is None else moves["spread"].get(row.rating, math.nan)
    spread = row.spread if pd.notna(row.spread) else 0.0 if riskless else of_rating
    credit = 0.0 if riskless else math.nan
    if moves is not None and not riskless:
        # A bond that keeps its rating keeps its price, even if it trades away from that rating's spread.
        yields = row.rate + moves["spread"] - (spread if math.isnan(of_rating) else of_rating)
        losses = bonds.migration_losses(bond, row.rate, yields, moves["probability"])
        credit = bonds.credit_var(*losses, work.parameters)
    market = bonds.market_var(bond, row.rate - spread, spread, row.yield_volatility, work.parameters)
    crossed = row.ask < row.bid
    liquidity = (
        math.nan if crossed else bonds.liquidity_var(row.bid, row.ask, row.spread_volatility, work.parameters)
    )
    for name, points in zip(_VALUES_AT_RISK, (credit, market, liquidity), strict=True):
        result[name] = points / result["price"] * result["value"]
    lacks = _blank(row, "yield_volatility", "bid", "ask", "spread_volatility") + ["spread"] * math.isnan(
        spread
    )
    lacks += ["rating_migrations for its rating"] * (moves is None and not riskless)
    lacks += ["an ask not below the bid"] * bool(crossed)
    return result | _state([*lacks, *exchange_rate.missing])


def _portfolio(measured: pd.DataFrame) -> dict[str, Any]:
    result: dict[str, Any] = {name: measured[name].sum(min_count=1) for name in ("value", *_VALUES_AT_RISK)}
    result["total_var"] = sum(result[name] for name in _VALUES_AT_RISK)
    priced = measured[measured["price"].notna() & (measured["value"] > 0)]
    if len(priced):
        result |= {name: np.average(priced[name], weights=priced["value"]) for name in _SENSITIVITIES}
    return result


def _blank(row: Any, *columns: str) -> list[str]:
    return [name for name in columns if pd.isna(getattr(row, name))]


def _state(lacks: list[str]) -> dict[str, Any]:
    return {"status": "incomplete" if lacks else "complete", "missing": ", ".join(lacks) or None}
