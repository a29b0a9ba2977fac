"""What a company's holdings are worth in pesos, and whether that is believable beside its reserves."""

from collections.abc import Callable, Iterator

import pandas as pd

from cauce.catalog.items.general import OWN_FUNDS, TIER_1
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Figure
from cauce.core.findings import Finding, doubt
from cauce.valuation.financials import Financials

OUT_OF_SCALE = doubt(
    "holdings_out_of_scale",
    "The holdings of {company} add up to {held:,.0f} pesos, and its best estimates to {owed:,.0f}. One of them "
    "may be in thousands, or only partly listed. Set `unit` for its file under [[files]] in cauce.toml; if "
    "both are right, waive this rule.",
    "Las inversiones de {company} suman {held:,.0f} pesos, y sus mejores estimaciones {owed:,.0f}. Una de las "
    "dos cifras puede estar en miles, o incompleta. Fije `unit` para su archivo en [[files]] de cauce.toml; si "
    "ambas son correctas, dispense esta regla.",
)


def priced(holdings: pd.DataFrame, exchange_rate: Callable[[str], Figure]) -> pd.DataFrame:
    """With `written_in`, the currency of `value`, and `pesos`, which is NaN where that has no exchange rate.
    `currency` stays what the instrument is exposed to."""
    written_in = holdings["currency"]
    if "value_in" in holdings:
        written_in = written_in.mask(holdings["value_in"] == "pesos", "MXN")
    rates = {currency: exchange_rate(currency).value for currency in written_in.unique()}
    return holdings.assign(
        written_in=written_in, pesos=holdings["value"] * written_in.map(rates).astype(float)
    )


def moves_with(holdings: pd.DataFrame) -> "pd.Series[str]":
    """What follows inflation moves with real rates and the UDI, whatever it is quoted in."""
    indexed = holdings["indexed"].fillna(False).astype(bool) & (holdings["currency"] == "MXN")
    return holdings["currency"].mask(indexed, "UDI")


def rates_lacking(held: pd.DataFrame, exchange_rate: Callable[[str], Figure]) -> list[str]:
    """What is missing from the exchange rates that `priced` rows rest on."""
    return [name for currency in sorted(set(held["written_in"])) for name in exchange_rate(currency).missing]


def out_of_scale(
    held: pd.DataFrame, estimates: pd.DataFrame, financials: Financials, parameters: Parameters
) -> Iterator[Finding]:
    """The companies whose `priced` holdings are about a thousand times their best estimates, or a thousandth."""
    least, most = (parameters[f"plausibility.holdings_to_reserves.{end}"] for end in ("least", "most"))
    assets = held["pesos"].groupby(held["company"]).sum(skipna=False)
    for company, rows in estimates[estimates["company"].isin(assets.index)].groupby("company"):
        name, gross = str(company), rows["best_estimate"].abs().sum()
        kept = rows["best_estimate"].sum() - rows["recoverable"].sum()
        # A young company has little but its capital, and reported funds vouch for that.
        funds = max(financials.get_or(name, item, 0).value for item in (OWN_FUNDS, TIER_1))
        large = (
            gross > 0 and rows["best_estimate"].notna().all() and assets[name] > max(most * gross, 10 * funds)
        )
        if large or 0 < assets[name] < least * kept:
            yield OUT_OF_SCALE.found(dataset="holdings", company=name, held=assets[name], owed=gross)
