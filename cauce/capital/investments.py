"""The investment requirement R11 of the minimum guarantee capital: cover shortfalls plus credit risk."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from cauce.capital import lacks
from cauce.capital.portfolio import priced
from cauce.catalog.items.general import (
    SHORTFALL_FOREIGN,
    SHORTFALL_INDEXED,
    SHORTFALL_LIQUIDITY,
    SHORTFALL_TOTAL,
)
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Amount, Figure, absent, as_figure, given, maximum, total
from cauce.valuation.financials import Financials, source_of

_PROVISION = "Reglas del capital mínimo de garantía, R11"
_SHORTFALLS = {
    "total": SHORTFALL_TOTAL,
    "foreign": SHORTFALL_FOREIGN,
    "indexed": SHORTFALL_INDEXED,
    "liquidity": SHORTFALL_LIQUIDITY,
}
# A repo is in group 2 with a bank and in 3 with a broker, and a portfolio seldom says which.
_GROUP_OF_CLASS = {"government": 1, "cash": 2, "bank": 2, "repo": 3, "private_equity": 5}
_RATED, _ANY_OTHER = 3, 4


@dataclass(frozen=True)
class InvestmentRequirement:
    """`cover` is the charge on shortfalls (RRT) and `credit` the charge on holdings (RRC)."""

    cover: Figure
    credit: Figure

    @property
    def total(self) -> Figure:
        return (self.cover + self.credit).named("R11", _PROVISION)


def investment_requirement(
    holdings: pd.DataFrame,
    shortfalls: Mapping[str, Amount],
    exchange_rate: Callable[[str], Figure],
    parameters: Parameters,
) -> InvestmentRequirement:
    """R11 from one company's rows of `holdings`. Without any that back reserves, `credit` is not assessed."""
    return InvestmentRequirement(
        cover_charge(shortfalls, parameters), _holdings_charge(holdings, exchange_rate, parameters)
    )


def reported_shortfalls(financials: Financials, company: str) -> dict[str, Figure]:
    """The `total`, `foreign`, `indexed` and `liquidity` shortfalls; one that was not reported is absent."""
    return {kind: financials.get(company, item) for kind, item in _SHORTFALLS.items()}


def cover_charge(shortfalls: Mapping[str, Amount], parameters: Parameters) -> Figure:
    """A surplus of one kind, written as a negative shortfall, offsets nothing."""
    return total(
        parameters.figure(f"investments.shortfall.{kind}")
        * maximum(as_figure(item.name, shortfalls[kind]), 0)
        for kind, item in _SHORTFALLS.items()
    ).named("cover_shortfalls", _PROVISION)


def credit_charge(balances: Mapping[int, Amount], parameters: Parameters) -> Figure:
    """The charge on the balances of credit groups 1 to 5."""
    return total(
        parameters.figure(f"investments.credit_group.{group}") * as_figure(f"group_{group}", balance)
        for group, balance in sorted(balances.items())
    )


def credit_group(holding: Any) -> int:
    """The group given, or else the one that follows from the holding's class and rating."""
    if pd.notna(holding.credit_group):
        return int(holding.credit_group)
    rated = isinstance(holding.rating, str) and holding.rating != "unrated"
    return _GROUP_OF_CLASS.get(holding.asset_class, _RATED if rated else _ANY_OTHER)


def _holdings_charge(
    holdings: pd.DataFrame, exchange_rate: Callable[[str], Figure], parameters: Parameters
) -> Figure:
    backing = priced(holdings[holdings["backs"] == "reserves"], exchange_rate)
    if backing.empty:
        return absent(lacks.BACKING).named("credit_risk", _PROVISION)
    rates = {currency: exchange_rate(currency) for currency in backing["written_in"].unique()}
    groups: dict[int, list[Figure]] = {}
    weighted = []
    rows: Any = backing.itertuples()
    for row in rows:
        value = given(row.holding, row.value, source_of(row))
        pesos = value if row.written_in == "MXN" else value * rates[row.written_in]
        if pd.notna(row.credit_weight):
            weighted.append(pesos * given("credit_weight", row.credit_weight, source_of(row)))
        else:
            groups.setdefault(credit_group(row), []).append(pesos)
    balances = {group: total(values).named(f"group_{group}") for group, values in groups.items()}
    return total([credit_charge(balances, parameters), *weighted]).named("credit_risk", _PROVISION)
