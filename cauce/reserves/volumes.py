"""The size of each line, and the checks of caución's terms and tariff."""

from typing import Any

import pandas as pd

from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.tables.reserves import PREMIUM_VOLUMES, PREMIUMS_BY_CURRENCY
from cauce.core.findings import Finding, place
from cauce.reserves import rules
from cauce.reserves.estimate import pesos_for
from cauce.reserves.pricing import risk_premium_rate, tariff_premium
from cauce.valuation import Valuation

_AMOUNTS = [column.name for column in PREMIUM_VOLUMES.columns if column.type == "money"]


def by_currency(valuation: Valuation, totals: pd.DataFrame) -> pd.DataFrame:
    """`premiums_by_currency`, from the policies' totals."""
    status = list(map(valuation.gaps(POLICIES).status, totals["company"], totals["line"]))
    rates = pesos_for(valuation.series, totals["currency"])
    return totals.assign(exchange_rate=rates, status=status)[PREMIUMS_BY_CURRENCY.names]


def write_volumes(valuation: Valuation, totals: pd.DataFrame) -> None:
    rates = pesos_for(valuation.series, totals["currency"])
    pesos = totals.reindex(columns=_AMOUNTS).mul(rates, axis=0)
    pesos = pesos.assign(policies=totals["policies"], unpriced=rates.isna())
    volumes = pesos.groupby([totals["company"], totals["line"]]).sum(min_count=1).reset_index()
    gaps = valuation.gaps(POLICIES, BONDS)
    volumes["status"] = list(map(gaps.status, volumes["company"], volumes["line"]))
    volumes.loc[volumes["unpriced"] > 0, "status"] = "incomplete"
    valuation.write(PREMIUM_VOLUMES, volumes.drop(columns="unpriced"))
    valuation.metadata["in_force"] = int(volumes["policies"].sum())
    unpriced: Any = totals[rates.isna() & (totals["policies"] > 0)].drop_duplicates(
        ["company", "line", "currency"]
    )
    for row in unpriced.itertuples():
        where = {"dataset": SERIES.name, "company": row.company, "line": row.line}
        valuation.report(
            rules.NO_EXCHANGE_RATE.found(**where, currency=row.currency, series=row.currency.lower())
        )


def caucion_tariffs(valuation: Valuation, currencies: list[str]) -> dict[str, Any]:
    """The parameters of `cauce/sql/caucion_checks.sql`, from [reserves.pricing]."""
    pricing = valuation.settings.reserves.pricing
    tariffs = pd.DataFrame({"currency": currencies, "tariff_rate": float("nan")})
    tariffs["exchange_rate"] = pesos_for(valuation.series, tariffs["currency"])
    if pricing:
        terms = pricing.model_dump(exclude={"loading", "fixed_charge"})
        horizon = pricing.years_to_claim + pricing.years_to_recover
        rates = (
            risk_premium_rate(**terms, risk_free=float(valuation.curves.spot(c, horizon))) for c in currencies
        )
        tariffs["tariff_rate"] = [tariff_premium(1, rate, pricing.loading) for rate in rates]
    return {
        "tariffs": tariffs,
        "priced": bool(pricing),
        "fixed_charge": pricing.fixed_charge if pricing else 0.0,
    }


def caucion_finding(row: dict[Any, Any], limit: float) -> Finding:
    rule = rules.LONG_TERM if row.pop("rule") == "long_term" else rules.LOW_PREMIUM
    location = place(row.pop("sheet"), row.pop("row"))
    return rule.found(dataset=POLICIES.name, line="caucion", location=location, limit=limit, **row)
