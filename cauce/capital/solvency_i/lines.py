"""Solvency I's charges by line: non-life and health (R3 to R9), life (R1a) and the reinsurance weights."""

from collections.abc import Mapping
from dataclasses import dataclass

from cauce.capital.factors import larger_basis, retention_used
from cauce.core.figures import Amount, Figure, as_figure, given, total

SOURCE = "Minimum guarantee capital, as described by Parrao Guzmán (2018)"


@dataclass(frozen=True)
class Weights:
    """The quality (Iqrer) and concentration (Icrer) of a company's registered foreign reinsurers."""

    quality: Figure
    concentration: Figure

    def charge(self, ceded: Figure) -> Figure:
        """What comes back of a charge that was passed to those reinsurers."""
        back = ceded if ceded.value == 0 else ceded * (1 - self.quality) * self.concentration
        return back.named("reinsurance_charge")


def reinsurance_weights(reinsurers: Mapping[str, tuple[Amount, Amount]]) -> Weights:
    """From each registered foreign reinsurer's volume (premium plus non-proportional cost) and quality.

    >>> weights = reinsurance_weights({"A": (300, 1.0), "B": (100, 0.6)})
    >>> weights.quality.value, weights.concentration.value
    (0.9, 0.625)
    """
    used = [
        (as_figure(f"ceded ({name})", volume), as_figure(f"quality ({name})", quality))
        for name, (volume, quality) in reinsurers.items()
        if float(volume) != 0
    ]
    if not used:
        note = "nothing is ceded to registered foreign reinsurers"
        return Weights(given("iqrer", 1.0, note=note), given("icrer", 0.0, note=note))
    ceded = total(volume for volume, _ in used).named("ceded_abroad")
    return Weights(
        (total(volume * quality for volume, quality in used) / ceded).named("iqrer", SOURCE),
        total((volume / ceded) ** 2 for volume, _ in used).named("icrer", SOURCE),
    )


def line_requirement(
    premium: Amount,
    claims: Amount,
    premium_factor: Amount,
    claims_factor: Amount,
    *,
    retention: Amount = 1.0,
    market_retention: Amount = 0.0,
    irenr: Amount = 1.0,
    ceded: Amount = 0.0,
    weights: Weights | None = None,
) -> Figure:
    """One of R3 to R9. `claims` are the restated yearly mean of 36 months; `ceded` is the line's premium and
    non-proportional cost with the registered foreign reinsurers that `weights` describe.

    >>> round(line_requirement(1000, 700, 0.1435, 0.2180, retention=0.8).value, 2)
    122.08
    """
    premium_factor = as_figure("premium_factor", premium_factor)
    used = retention_used(retention, market_retention)
    kept = larger_basis(premium, claims, premium_factor, claims_factor, used) * as_figure("irenr", irenr)
    back = (weights or reinsurance_weights({})).charge(premium_factor * as_figure("ceded", ceded))
    return (kept + back).named("requirement", SOURCE)
