"""The loss from holding too much of one issuer, beyond what prices and spreads take from any portfolio."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from cauce.catalog.parameters import Parameters
from cauce.core.figures import Figure, given, maximum, sqrt, total
from cauce.core.text import company_name


class Exposure(NamedTuple):
    """`grade` is on the global scale, and `group` is of related issuers."""

    issuer: str
    pesos: float
    grade: str | None = None
    group: str | None = None


def issuer_charges(exposures: Iterable[Exposure], assets: float, parameters: Parameters) -> dict[str, Figure]:
    """For each issuer or group above its threshold, largest first. Its threshold and factor are the means, by value,
    over what it has issued with a rating.

    >>> bonds = [Exposure("Acme, S.A.", 100, "A"), Exposure("ACME", 30), Exposure("Small", 10)]
    >>> issuer_charges(bonds, 1000, Parameters())
    {'ACME': <concentration (ACME) = 21>}
    """
    exposures = sorted(exposures, key=lambda one: (one.issuer, one.group or ""))
    groups = {company_name(one.issuer): one.group for one in exposures if one.group}
    held: dict[str, list[Exposure]] = defaultdict(list)
    for one in exposures:
        name = one.group or groups.get(company_name(one.issuer), one.issuer)
        held[company_name(name)].append(one._replace(issuer=name))
    whole, charges = given("holdings", assets, "holdings"), {}
    for alike in held.values():
        name, pesos = alike[0].issuer, math.fsum(one.pesos for one in alike)
        threshold = _by_grade("threshold", alike, parameters)
        if pesos > threshold.value * assets:
            excess = maximum(given(f"held ({name})", pesos, "holdings") - threshold * whole, 0)
            charges[name] = (excess * _by_grade("factor", alike, parameters)).named(f"concentration ({name})")
    return dict(sorted(charges.items(), key=lambda item: -item[1].value))


def concentration(charges: Iterable[Figure]) -> Figure:
    """Issuers fail independently, since what they share is already in prices and spreads."""
    return sqrt(total(charge**2 for charge in charges))


def _by_grade(constant: str, alike: list[Exposure], parameters: Parameters) -> Figure:
    rated = [one for one in alike if one.grade not in (None, "unrated")] or alike
    names = [f"cusf.concentration.{constant}.{one.grade or 'unrated'}" for one in rated]
    if len({parameters[name] for name in names}) == 1:
        return parameters.figure(min(names))
    weighted = math.fsum(one.pesos * parameters[name] for one, name in zip(rated, names, strict=True))
    mean = weighted / math.fsum(one.pesos for one in rated)
    return given(constant, mean, "parameters", "the mean over its ratings, by value")
