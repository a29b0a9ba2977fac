"""A pension company's holdings, checked for the projection and for the liquidity test."""

import math
from typing import Any

import pandas as pd

from cauce.capital.portfolio import rates_lacking
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.core.figures import Figure, absent, given
from cauce.core.findings import Phrase, Rule, place
from cauce.engine.work import Work
from cauce.pensions.backing import backing_assets
from cauce.pensions.bonds import Bond
from cauce.pensions.books import lacking
from cauce.pensions.indexation import udi_growth

PROJECTED_AS_CASH = Rule(
    "holding_not_projected",
    "error",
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


def company_assets(work: Work, company: str, holdings: pd.DataFrame) -> tuple[pd.DataFrame, Figure]:
    """The holdings that back its reserves, and their value, which names whatever they lack."""
    inflation = udi_growth(work.series, work.month, 12).value
    assets = backing_assets(holdings, work.month, work.series.exchange_rate, inflation, work.parameters)
    if assets.empty:
        return assets, absent("holdings that back reserves")
    faulty: Any = assets[assets["fault"] != ""]
    for row in faulty.itertuples():
        where: Any = {"dataset": HOLDINGS.name, "file": row.file, "location": place(row.sheet, row.row)}
        work.report(
            PROJECTED_AS_CASH.found(**where, company=company, holding=row.holding, reason=_REASONS[row.fault])
        )
    lacks = rates_lacking(assets, work.series.exchange_rate)
    lacks += ["the terms of some holdings"] * (len(faulty) > 0)
    lacks += ["the rows set aside from holdings"] * work.gaps(HOLDINGS).reach(company)
    return assets, lacking(given("backing_assets", assets["pesos"].sum(skipna=False), HOLDINGS.name), *lacks)


def short_term_assets(work: Work, assets: pd.DataFrame, held: Figure) -> Figure:
    """The short-term holdings, and the coupons that the others pay within a year."""
    year = work.parameters["pensions.mismatch.days_per_year"]
    amounts = assets.loc[assets["short_term"], "pesos"].tolist()
    paying: Any = assets[
        ~assets["short_term"] & (assets["coupon_rate"] > 0) & (assets["days"] > 0)
    ].itertuples()
    for row in paying:
        bond = Bond(int(row.days), row.coupon_rate, int(row.coupon_days))
        amounts.append(row.pesos * bond.coupons_within(year) / bond.price(row.rate))
    value = math.fsum(amounts) if held.assessed else math.nan
    return lacking(given("short_term_assets", value, HOLDINGS.name), *held.missing)
