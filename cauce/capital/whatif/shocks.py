"""What each shock does to the tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from cauce.capital.debt import durations
from cauce.capital.portfolio import priced
from cauce.catalog.items.general import OWN_FUNDS, TIER_1
from cauce.catalog.items.solvency import BOOK_EQUITY
from cauce.catalog.items.surety import DECEMBER_CLAIMS_POINT
from cauce.core.errors import CauceError
from cauce.reserves.recoverables import Reinsurers
from cauce.valuation.rates import Series

_CLAIMS_RESERVES = ("rrc", "sonr", "known_claims", "bonds_in_force")
_EQUITIES = ("equity", "private_equity")
LARGEST = ""


@dataclass(frozen=True)
class Shocks:
    """`rates` is added to every rate of interest. The other sizes are relative changes."""

    claims: float = 0.0
    rates: float = 0.0
    equities: float = 0.0
    reinsurer: str | None = None
    principal: bool = False
    mortality: float = 0.0
    lapses: float = 0.0


def net_assets(holdings: pd.DataFrame, reserves: pd.DataFrame, series: Series) -> "pd.Series[float]":
    """By company, the part of its balance sheet that a scenario can move."""
    held = priced(holdings, series.exchange_rate).groupby("company")["pesos"].sum()
    owed = (
        (reserves["total"].fillna(0) - reserves["recoverable"].fillna(0)).groupby(reserves["company"]).sum()
    )
    return held.sub(owed, fill_value=0)


def revalued(holdings: pd.DataFrame, shocks: Shocks, today: pd.Timestamp) -> pd.DataFrame:
    """Debt is repriced as one payment at its duration, and equities move by the shock."""
    years, growth = durations(holdings, today), 1 + holdings["rate"].fillna(0)
    price = (1 + shocks.rates / growth) ** (-years.fillna(0) * growth)
    price *= 1 + shocks.equities * holdings["asset_class"].isin(_EQUITIES)
    return holdings.assign(value=holdings["value"] * price, rate=holdings["rate"] + shocks.rates)


def with_funds_moved(financials: pd.DataFrame, month: date, change: "pd.Series[float]") -> pd.DataFrame:
    """Own funds and equity that a company reported move as its `net_assets` do."""
    funds = (
        financials["item"].isin((OWN_FUNDS.name, TIER_1.name, BOOK_EQUITY.name)) & financials["line"].isna()
    )
    moved = financials["company"].map(change).astype(float).fillna(0)
    return financials.assign(
        amount=financials["amount"] + moved * (funds & (financials["month"] == pd.Timestamp(month)))
    )


def with_more_claims(booked: pd.DataFrame, rise: Mapping[str, float]) -> pd.DataFrame:
    """Non-life and surety claims, and their whole distribution, in proportion. Expenses stay."""
    scale = 1 + booked["company"].map(rise).astype(float).fillna(0) * booked["reserve"].isin(_CLAIMS_RESERVES)
    expenses = booked["expenses"].fillna(0)
    scaled = {name: booked[name] * scale for name in ("ceded", "recoverable", "deviation", "factor", "p995")}
    estimate = expenses + (booked["best_estimate"] - expenses) * scale
    # The payments grow with the reserve, and with them its rate risk.
    growth = (estimate / booked["best_estimate"]).fillna(1)
    flows = [
        paid * by if isinstance(paid, np.ndarray) else paid
        for paid, by in zip(booked["flows"], growth, strict=True)
    ]
    return booked.assign(best_estimate=estimate, flows=pd.Series(flows, booked.index, object), **scaled)


def with_more_bond_claims(future: pd.DataFrame, rise: Mapping[str, float]) -> pd.DataFrame:
    scale = 1 + future["company"].map(rise).astype(float).fillna(0)
    return future.assign(
        **{name: future[name] * scale for name in ("mean", "retained_mean", "retained_p995", "net_p995")}
    )


def with_higher_december(balances: pd.DataFrame, rise: Mapping[str, float]) -> pd.DataFrame:
    """Last December's point of bond claims rises too, or interpolating with it would undo most of the shock."""
    of_december = balances["item"] == DECEMBER_CLAIMS_POINT.name
    return balances.assign(
        amount=balances["amount"] * (1 + balances["company"].map(rise).astype(float).fillna(0) * of_december)
    )


def with_known_claims(booked: pd.DataFrame, claims: pd.DataFrame, reinsurers: Reinsurers) -> pd.DataFrame:
    if claims.empty:
        return booked
    key = ["company", "line", "currency", "reserve"]
    cessions = zip(claims["company"], claims["line"], claims["ceded"], strict=True)
    recoverable = [reinsurers.recoverable(*cession).value for cession in cessions]
    added = claims.assign(
        reserve="known_claims", method="reported", status="complete", recoverable=recoverable
    )
    both = pd.concat([booked, added], ignore_index=True)
    amounts = ["best_estimate", "ceded", "recoverable"]
    both[amounts] = both.groupby(key)[amounts].transform("sum", min_count=1)
    return both.drop_duplicates(key)


def defaulters(reinsurance: pd.DataFrame, name: str) -> dict[str, str]:
    """The reinsurer that each company loses: the one named, or the one to which it cedes most."""
    ceded = reinsurance.groupby(["company", "reinsurer"])["ceded_premium"].sum().reset_index()
    if name == LARGEST:
        lost = ceded.sort_values("ceded_premium", kind="stable").drop_duplicates("company", keep="last")
    else:
        lost = ceded[ceded["reinsurer"] == name]
    if lost.empty:
        listed = ", ".join(sorted(set(ceded["reinsurer"])))
        raise CauceError(
            f"No company cedes to {name or 'anybody'}. The reinsurers listed are: {listed or 'none'}.",
            f"Ninguna compañía cede a {name or 'nadie'}. Los reaseguradores listados son: {listed or 'ninguno'}.",
        )
    return dict(zip(lost["company"], lost["reinsurer"], strict=True))


def with_reinsurer_default(
    booked: pd.DataFrame, reinsurers: Reinsurers, lost: Mapping[str, str]
) -> pd.DataFrame:
    """Nothing is recovered from it, and its share of each risk comes back to the company."""
    shares, expected, paying = np.zeros((3, len(booked)))
    for position, row in enumerate(booked.itertuples()):
        company, panel = str(row.company), reinsurers.owing(row)
        paying[position] = 1 - reinsurers.default_probability(company, str(row.line)).value
        for name, premium, probability in panel:
            if name == lost.get(company):
                share = premium.value / sum(other.value for _, other, _ in panel)
                shares[position] += share
                expected[position] += share * (1 - probability.value)
    ceded = booked["ceded"].fillna(0)
    kept = booked["best_estimate"] - booked["expenses"].fillna(0) - ceded
    returned = (ceded * shares / kept).where((kept > 0) & booked["reserve"].isin(_CLAIMS_RESERVES), 0)
    # A bond's recoverable has a share of its expenses too.
    owed = ceded.mask((booked["reserve"] == "bonds_in_force") & (paying > 0), booked["recoverable"] / paying)
    return booked.assign(
        ceded=booked["ceded"] * (1 - shares),
        recoverable=booked["recoverable"] - owed * expected,
        deviation=booked["deviation"] * (1 + returned),
    )
