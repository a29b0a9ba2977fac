"""What the queries that earn each policy and bond, and share the reserves out to them, are given."""

import pandas as pd

from cauce.catalog.parameters import Parameters
from cauce.catalog.tables.reserves import BEST_ESTIMATES, BOND_FACTORS, POLICY_TOTALS, RESERVES
from cauce.reserves.basis import METHODS
from cauce.reserves.estimate import pesos_for
from cauce.valuation import Valuation

_LINE = ["company", "line", "currency"]
_RATES = ["factor", "admin_expense", "exchange_rate"]


def policy_terms(parameters: Parameters) -> dict[str, float]:
    return {"tau": parameters["caucion.open_ended_floor"], "extension": parameters["caucion.extension_days"]}


def bond_terms(parameters: Parameters) -> dict[str, float]:
    terms = parameters.table("bonds_in_force")
    return {"growth": terms["growth"], "unknown_years": terms["unknown_status_years"]}


def policy_rates(valuation: Valuation) -> pd.DataFrame:
    booked = _booked(valuation, "rrc").merge(valuation.read(POLICY_TOTALS), on=_LINE)
    weights = booked["retained_years"].where(booked["line"] == "caucion", booked["retained"])
    own, unearned = ~booked["method"].isin(METHODS), booked["unearned"].where(booked["unearned"] != 0)
    weights = weights.mask(own, unearned)
    own_factor = booked["best_estimate"] / (unearned * booked["exchange_rate"]) - booked["admin_expense"]
    ceded_premium = booked["unearned"] - booked["retained_unearned"]
    by_cession = ceded_premium.abs() > 0.005
    ceded = booked["ceded"].mask(own, ceded_premium.where(by_cession, unearned))
    return booked[[*_LINE, *_RATES]].assign(
        margin_rate=(booked["risk_margin"] / weights).where(weights > 0, 0.0),
        own=own,
        own_factor=own_factor,
        by_cession=by_cession,
        recoverable_rate=(booked["recoverable"] / ceded).mask(ceded == 0, 0.0),
    )


def bond_rates(valuation: Valuation) -> pd.DataFrame:
    booked = _booked(valuation, "bonds_in_force").rename(columns={"factor": "line_factor"})
    return booked.merge(valuation.read(BOND_FACTORS), on=[*_LINE, "method"])


def _booked(valuation: Valuation, reserve: str) -> pd.DataFrame:
    key = [*_LINE, "reserve"]
    margins = valuation.read(RESERVES)[[*key, "risk_margin", "recoverable"]]
    rows = valuation.read(BEST_ESTIMATES)[[*key, "method", "best_estimate", "ceded", *_RATES]].merge(margins)
    rows["exchange_rate"] = rows["exchange_rate"].fillna(pesos_for(valuation.series, rows["currency"]))
    # Without an expense rate the line's estimate is its claims alone, and so is each policy's.
    return rows[rows["reserve"] == reserve].fillna({"admin_expense": 0.0})
