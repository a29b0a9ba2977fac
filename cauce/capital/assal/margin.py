"""ASSAL's minimum capital requirement, its cover and the status that follows."""

from collections.abc import Mapping

import pandas as pd

from cauce.capital.factors import larger_basis, loading, retention_used
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Amount, Figure, as_figure, given, total

SOURCE = "ASSAL, criteria on the solvency margin"


def non_life_charge(
    premium: Amount,
    claims: Amount,
    premium_factor: Amount,
    claims_factor: Amount,
    *,
    retention: Amount = 1.0,
    market_retention: Amount = 0.0,
    ceded_low_quality: Amount = 0.0,
    retained: Amount = 0.0,
) -> Figure:
    """k1 for one line, from twelve months' gross premium and claims.

    >>> non_life_charge(1000, 600, 0.16, 0.23, retention=0.8, market_retention=0.7).value
    128.0
    """
    used = retention_used(retention, market_retention)
    basis = larger_basis(premium, claims, premium_factor, claims_factor, used)
    return (basis * loading("quality_loading", ceded_low_quality, retained)).named("k1", SOURCE)


def life_charge(
    base: Amount,
    deviation_rate: Amount,
    *,
    retention: Amount = 1.0,
    market_retention: Amount = 0.0,
    ceded_low_quality: Amount = 0.0,
    retained: Amount = 0.0,
) -> Figure:
    """k2 on the amount at risk or on the mathematical reserve, each with a rate of its own.

    >>> life_charge(100_000, 0.003).value
    300.0
    """
    charge = as_figure("deviation_rate", deviation_rate) * as_figure("base", base)
    quality = loading("quality_loading", ceded_low_quality, retained)
    return (charge * retention_used(retention, market_retention) * quality).named("k2", SOURCE)


def rated_sum(rates: str, amounts: Mapping[str, Amount], parameters: Parameters) -> Figure:
    """Each amount times its rate in the table `assal.<rates>`: the mismatch and the credit charges."""
    return total(
        parameters.figure(f"assal.{rates}.{key}") * as_figure(key, amount) for key, amount in amounts.items()
    )


def admitted_assets(
    assets: pd.DataFrame, requirement: Figure, issuer_limit: float | None, class_limits: Mapping[str, float]
) -> Figure:
    """What counts of `assets` (`pesos`, `issuer`, `asset_class`), cut by issuer and then by class.

    Limits are shares of the requirement. An issuer's excess comes off its holdings pro rata; federal paper
    has no issuer limit, and a holding without an issuer is its own, with all its lots.
    """
    held = given("admissible_assets", assets["pesos"].sum(), "holdings", "admissible and assigned to capital")
    counted = assets["pesos"]
    if issuer_limit is not None:
        limited = counted.where(assets["asset_class"] != "government", 0.0)
        issuers = assets["issuer"].fillna(assets["holding"]) if "holding" in assets else assets["issuer"]
        of_issuer = limited.groupby(issuers).transform("sum").fillna(limited)
        over = (of_issuer - issuer_limit * requirement.value).clip(lower=0)
        counted = counted - (limited * over / of_issuer).fillna(0.0)
    by_class = counted.groupby(assets["asset_class"]).sum()
    over_class = sum(
        max(by_class.get(name, 0.0) - share * requirement.value, 0.0) for name, share in class_limits.items()
    )
    cut = (
        held - given("over_issuer_limit", held.value - counted.sum()) - given("over_class_limit", over_class)
    )
    return cut.named("cover_by_assets", SOURCE)


def margin_status(cover: float, requirement: float, buffer: float = 0.0) -> str:
    """`shortfall`, `watch` or `compliant`. With no requirement it follows the sign of the cover.

    >>> margin_status(700, 515.06), margin_status(700, 515.06, buffer=0.5), margin_status(450, 515.06)
    ('compliant', 'watch', 'shortfall')
    """
    if cover < requirement:
        return "shortfall"
    return "watch" if cover <= requirement * (1 + buffer) else "compliant"
