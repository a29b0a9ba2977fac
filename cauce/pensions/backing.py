"""The holdings that back pension reserves: their real yield, and the cover and liquidity that they give."""

from collections.abc import Callable
from datetime import date

import numpy as np
import pandas as pd

from cauce.capital.portfolio import priced
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Figure, given, maximum, minimum
from cauce.pensions.roll_forward import RULES

DEBT = ("government", "corporate")


def backing_assets(
    holdings: pd.DataFrame,
    month: date,
    exchange_rate: Callable[[str], Figure],
    inflation: float,
    parameters: Parameters,
) -> pd.DataFrame:
    """The rows that back reserves, ready to project. A nominal yield is deflated by `inflation`.

    A holding without a maturity is projected as cash. So is one whose `fault` is `matured`, `rate` or
    `inflation`; a debt without a maturity has the fault `maturity`.
    """
    rows = priced(holdings[holdings["backs"] == "reserves"], exchange_rate)
    indexed = _flag(rows["indexed"], rows["currency"] == "UDI")
    days = (rows["maturity"] - pd.Timestamp(month)).dt.days.astype(float)
    real_rate = rows["rate"].where(indexed, (1 + rows["rate"]) / (1 + inflation) - 1)
    fault = np.select(
        [days < 0, (days > 0) & rows["rate"].isna(), (days > 0) & real_rate.isna()],
        ["matured", "rate", "inflation"],
        np.where(days.isna() & rows["asset_class"].isin(DEBT), "maturity", ""),
    )
    year = parameters["pensions.mismatch.days_per_year"]
    traded = (rows["asset_class"] == "government") & (rows["valuation"] == "market")
    at_sight = days.isna() & rows["asset_class"].isin(["cash", "bank", "repo"])
    short_term = _flag(rows["short_term"], at_sight | days.between(0, year) | traded)
    foreign = ~rows["currency"].isin(["MXN", "UDI"])
    return rows.assign(
        real_rate=real_rate.fillna(0.0),
        days=days.where(fault == "").fillna(0.0),
        market_valued=rows["valuation"] != "held_to_maturity",
        foreign=foreign,
        keeps_up=~foreign & (indexed | (real_rate >= 0)),
        short_term=short_term,
        fault=fault,
    )


def cover_shortfalls(
    assets: pd.DataFrame, reserves: Figure, liquid: Figure, required: Figure, parameters: Parameters
) -> dict[str, Figure]:
    """Each is what is required less what is held. No pension is owed in foreign currency."""

    def held(name: str, chosen: "pd.Series[bool] | slice") -> Figure:
        return given(name, assets["pesos"][chosen].sum(skipna=False), "holdings")

    foreign = minimum(
        held("foreign_assets", assets["foreign"]), parameters.figure("pensions.foreign_limit") * reserves
    )
    gaps = {
        "total": reserves - held("backing_assets", slice(None)),
        "foreign": given("foreign_liabilities", 0, note="pensions are owed in pesos"),
        "indexed": reserves - held("assets_keeping_up_with_prices", assets["keeps_up"]) - foreign,
        "liquidity": required - liquid,
    }
    return {kind: maximum(gap, 0).named(f"shortfall_{kind}", RULES) for kind, gap in gaps.items()}


def _flag(stated: "pd.Series[bool]", otherwise: "pd.Series[bool]") -> "pd.Series[bool]":
    return stated.astype("boolean").fillna(otherwise).astype(bool)
