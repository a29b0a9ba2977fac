"""RC_OC: loans, and deposits and operations that cannot be traded (CUSF 6.7)."""

import math
from collections import defaultdict
from typing import Any

import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import lacking
from cauce.capital.cusf import rules
from cauce.capital.cusf.blocks import some_of
from cauce.capital.cusf.business import assessed_sum, or_zero, present_rules
from cauce.capital.funds import holdings_of, scale_lacks
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Figure, absent, given
from cauce.core.gaps import Gap
from cauce.valuation.company import Company
from cauce.valuation.financials import source_of

_BY_RATING = ("commercial_loan", "bank_deposit", "repo", "securities_lending", "discounting")
_COLLATERALISED = ("repo", "securities_lending")


def bears_counterparty_risk(company: Company, rows: pd.DataFrame) -> "pd.Series[bool]":
    """Any other debt can be traded, and bears spread risk in the simulation."""
    exposed = (rows["asset_class"] == "loan") | rows["capital_factor"].notna()
    if present_rules(company.month):
        exposed |= rows["counterparty_type"].notna() | rows["risk_weight"].notna()
        exposed |= (rows["asset_class"] == "repo") & rows["collateral_value"].notna()
    return exposed


def counterparty(company: Company) -> Figure:
    """Exposures that share a factor and a currency are one term of the workings."""
    if (rows := holdings_of(company)).empty:
        return absent(lacks.HOLDINGS).named("rc_oc")
    exposed: Any = rows[bears_counterparty_risk(company, rows)].itertuples()
    present, groups = present_rules(company.month), defaultdict(list)
    for row in exposed:
        if pd.notna(row.capital_factor) or not present:
            charged, conversion, amount = ("capital_factor", _or_none(row.capital_factor)), None, row.value
        else:
            charged, conversion = _weight(row, company.parameters), _or_none(row.credit_conversion)
            amount = max(row.value - or_zero(row.collateral_value) * (_kind(row) in _COLLATERALISED), 0.0)
        if amount or charged[1] is not None:
            groups[*charged, conversion, row.written_in].append((row, amount))
    parts, untyped = [], []
    for (basis, rate, conversion, currency), alike in groups.items():
        names, source = [row.holding for row, _ in alike], source_of(alike[0][0])
        if rate is None:
            parts.append(
                absent(Gap("column", basis, en="{name} of {of}", es="{name} de {of}", of=some_of(names)))
            )
            continue
        exposure = given("exposure", math.fsum(amount for _, amount in alike), source, some_of(names))
        charge = exposure * company.valuation.series.exchange_rate(currency)
        if basis == "capital_factor":
            parts.append((charge * given(basis, rate, source)).named(f"exposures at {rate:g} ({currency})"))
            continue
        untyped += names if basis == "untyped_loan" else []
        constant = company.parameters.figure
        weight = (
            given(basis, rate, source) if basis == "risk_weight" else constant(f"cusf.risk_weight.{basis}")
        )
        if conversion is not None:
            charge *= given("credit_conversion", conversion, source)
        charge = charge * weight * constant("cusf.counterparty.capital_ratio")
        parts.append(charge.named(f"exposures ({basis} at {rate:.0%}, {currency})", "CUSF 6.7.29"))
    if untyped:
        company.report(rules.UNTYPED_LOANS, dataset=HOLDINGS.name, names=some_of(untyped))
    return lacking(
        assessed_sum("rc_oc", parts, "CUSF 6.7"), *company.set_aside(HOLDINGS), *scale_lacks(company)
    )


def _or_none(value: float) -> float | None:
    return None if math.isnan(value) else value


def _kind(row: Any) -> str:
    if isinstance(row.counterparty_type, str):
        return row.counterparty_type
    return "repo" if row.asset_class == "repo" else "untyped_loan"


def _weight(row: Any, parameters: Parameters) -> tuple[str, float | None]:
    """The row's own `risk_weight`, or the key of its parameter; and the weight, unless only the annex has it."""
    kind = _kind(row)
    if pd.notna(row.risk_weight):
        return "risk_weight", row.risk_weight
    if kind in _BY_RATING:
        if isinstance(row.rating, str) and row.rating != "unrated":
            return "risk_weight", None
        kind = "unrated"
    elif kind == "housing_loan" and row.down_payment >= parameters["cusf.down_payment.large"]:
        kind = "housing_large_down_payment"
    elif kind == "housing_loan" and row.down_payment > parameters["cusf.down_payment.medium"]:
        kind = "housing_medium_down_payment"
    elif kind == "overdue":
        provisions = or_zero(row.loan_provisions)
        enough = provisions >= round(parameters["cusf.overdue_provisions"] * (row.value + provisions), 6)
        kind = "overdue" if enough else "overdue_underprovided"
    return kind, parameters[f"cusf.risk_weight.{kind}"]
