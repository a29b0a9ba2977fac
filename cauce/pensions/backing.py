"""The holdings that back pension reserves: their real yield, and the cover and liquidity that they give."""

import math
from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from cauce.capital.assessment import lacking
from cauce.capital.lacks import BACKING
from cauce.capital.portfolio import priced, rates_lacking
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Figure, absent, given, maximum, minimum
from cauce.core.findings import Phrase, error
from cauce.core.gaps import Gap
from cauce.pensions.accounts import rows_lost
from cauce.pensions.bonds import Bond
from cauce.pensions.indexation import udi_growth
from cauce.pensions.roll_forward import RULES
from cauce.valuation.company import Company
from cauce.valuation.set_aside import origin

DEBT = ("government", "corporate")
_TERMS = Gap(
    "value", HOLDINGS.name, en="the terms of some holdings", es="las condiciones de algunas inversiones"
)

PROJECTED_AS_CASH = error(
    "holding_not_projected",
    "The mismatch projects holding {holding} as cash, because {reason}.",
    "El descalce proyecta el instrumento {holding} como efectivo porque {reason}.",
)
_REASONS = {
    "matured": Phrase(
        "it matured before the month's end. Remove it or correct its maturity",
        "venció antes del cierre del mes. Elimínelo o corrija su vencimiento",
    ),
    "maturity": Phrase(
        "it is a debt without a maturity. Give its maturity",
        "es deuda sin vencimiento. Dé su fecha de vencimiento",
    ),
    "rate": Phrase("it has no rate. Give its yield", "no tiene tasa. Dé su rendimiento"),
    "inflation": Phrase(
        "its rate is nominal and the series 'udi' does not span the last twelve months. Extend the series, "
        "or mark the holding as indexed if its rate is real",
        "su tasa es nominal y la serie 'udi' no abarca los últimos doce meses. Extienda la serie, o marque "
        "el instrumento como indizado si su tasa es real",
    ),
}


def company_assets(company: Company) -> tuple[pd.DataFrame, Figure]:
    """The holdings that back its reserves, and their value, which names whatever they lack."""
    series, month = company.valuation.series, company.month
    inflation = udi_growth(series, month, 12).value
    assets = backing_assets(
        company.rows(HOLDINGS), month, series.exchange_rate, inflation, company.parameters
    )
    if assets.empty:
        return assets, absent(BACKING)
    faulty: Any = assets[assets["fault"] != ""]
    for row in faulty.itertuples():
        where = origin(HOLDINGS.name, row)
        company.report(PROJECTED_AS_CASH, **where, holding=row.holding, reason=_REASONS[row.fault])
    lacks = rates_lacking(assets, series.exchange_rate) + [_TERMS] * (len(faulty) > 0)
    held = given("backing_assets", assets["pesos"].sum(skipna=False), HOLDINGS.name)
    return assets, lacking(held, *lacks, *rows_lost(company, HOLDINGS))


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


def short_term_assets(assets: pd.DataFrame, held: Figure, parameters: Parameters) -> Figure:
    """The short-term holdings, and the coupons that the others pay within a year."""
    year = parameters["pensions.mismatch.days_per_year"]
    amounts = assets.loc[assets["short_term"], "pesos"].tolist()
    paying: Any = assets[~assets["short_term"] & (assets["coupon_rate"] > 0) & (assets["days"] > 0)]
    for row in paying.itertuples():
        bond = Bond(int(row.days), row.coupon_rate, int(row.coupon_days))
        amounts.append(row.pesos * bond.coupons_within(year) / bond.price(row.rate))
    value = math.fsum(amounts) if held.assessed else math.nan
    return lacking(given("short_term_assets", value, HOLDINGS.name), *held.missing)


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
