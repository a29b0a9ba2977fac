"""The charges from a portfolio's totals (Delegated Regulation (EU) 2015/35, arts. 91-96)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from cauce.catalog.parameters import Parameters
from cauce.core.figures import Figure, given, maximum
from cauce.life.products import Floats


def simplified_charges(
    reported: Mapping[str, Figure], spot: Callable[[Floats], Floats], calibration: str, parameters: Parameters
) -> dict[str, Figure]:
    """`reported` has each `life_*` item of the financials, without that prefix, as given or absent."""
    shock = {name: parameters.figure(f"life.shock.{name}") for name in parameters.table("life.shock")}
    growth = parameters.figure("life.simplified.growth")
    at_risk, q, n = reported["capital_at_risk"], reported["death_rate"], reported["duration"]
    mortality = _on(at_risk, shock["mortality"] * q * _discounted_years(q, n, spot))

    years = reported["annuity_duration"]
    lighter = shock["longevity"] * reported["annuity_death_rate"] * years * growth ** ((years - 1) / 2)

    h, dearer = reported["expense_inflation"], reported["expense_inflation"] + shock["expense_inflation"]
    expense = _on(reported["expenses"], shock["expense"] * n + _accumulated(dearer, n) - _accumulated(h, n))
    charges = {
        "mortality": (mortality, 91),
        "longevity": (_on(reported["annuities"], lighter), 92),
        "disability": (_disability(reported, shock, growth), 93),
        "lapse": (_lapse(reported, shock, calibration, parameters), 95),
        "expense": (expense, 94),
        "revision": (shock["revision"] * reported["revisable_annuities"], 141),
        "catastrophe": (shock["catastrophe"] * at_risk, 96),
    }
    return {
        risk: charge.named(risk, f"DR 2015/35 art. {article}") for risk, (charge, article) in charges.items()
    }


def _on(exposure: Figure, factor: Figure) -> Figure:
    """An exposure of 0 needs none of its factor's inputs."""
    return exposure if exposure.value == 0 else exposure * factor


def _discounted_years(q: Figure, n: Figure, spot: Callable[[Floats], Floats]) -> Figure:
    if not (q.assessed and n.assessed):
        return q * n
    j = np.arange(1.0, math.ceil(n.value) + 1)
    years = np.minimum(n.value - j + 1, 1) * (1 - q.value) ** (j - 1) / (1 + spot(j)) ** (j - 0.5)
    note = f"sum of (1 - q)^(j - 1) / (1 + spot)^(j - 0.5) over {n.value:g} years ({n.source})"
    return given("discounted_years", years.sum(), note=note)


def _accumulated(rate: Figure, years: Figure) -> Figure:
    return years if rate.value == 0 else ((1 + rate) ** years - 1) / rate


def _disability(reported: Mapping[str, Figure], shock: Mapping[str, Figure], growth: Figure) -> Figure:
    n, now, later = (
        reported["disability_duration"],
        reported["disability_at_risk"],
        reported["disability_at_risk_later"],
    )
    if now.value == 0 and not later.assessed:
        later = replace(now, name=later.name, note="none today")
    second = shock["disability_later"] * growth ** ((n - 3) / 2) * maximum(n - 1, 0)
    recoveries = shock["recovery"] * growth ** ((n - 1) / 2) * reported["recovery_rate"] * n
    return (
        _on(now, shock["disability_first"] * reported["disability_rate"])
        + _on(later, second * reported["disability_rate_later"])
        + _on(reported["disabled"], recoveries)
    )


def _lapse(
    reported: Mapping[str, Figure], shock: Mapping[str, Figure], calibration: str, parameters: Parameters
) -> Figure:
    def loss(direction: str, strain: Figure) -> Figure:
        rate = maximum(reported["lapse_rate"], parameters.figure(f"life.simplified.least_{direction}"))
        return _on(strain, shock[direction] * rate * reported["run_off_years"]).named(direction)

    positive, negative = reported["positive_strain"], reported["negative_strain"]
    mass = (parameters.figure(f"life.mass_lapse.retail.{calibration}") * positive).named("lapse_mass")
    return maximum(loss("lapse_up", positive), loss("lapse_down", maximum(negative, -negative)), mass)
