"""The standard formula's SCR: its basic part, operational risk and the adjustment."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from cauce.catalog.parameters import Parameters
from cauce.core.errors import CauceError
from cauce.core.figures import Amount, Figure, as_figure, maximum, minimum, sqrt, total

MODULES = ("market", "default", "life", "health", "non_life")
REGULATION = "Delegated Regulation (EU) 2015/35"


@dataclass(frozen=True)
class Activity:
    """Life or non-life business, less the unit-linked: gross earned premium of the last twelve months and of
    the twelve before, and gross provisions without their risk margin."""

    earned: Amount = 0.0
    earned_before: Amount = 0.0
    provisions: Amount = 0.0


def basic_scr(modules: Mapping[str, Amount], parameters: Parameters | None = None) -> Figure:
    """The modules joined by their correlations. Intangible assets are charged apart, outside the root.

    >>> basic_scr({"life": 300, "non_life": 400}).value
    500.0
    """
    parameters = parameters or Parameters()
    if unknown := modules.keys() - MODULES:
        raise ValueError(f"there is no module '{min(unknown)}'; the modules are {', '.join(MODULES)}")
    if any(float(charge) < 0 for charge in modules.values()):
        raise ValueError("a module's charge cannot be negative")
    _check_correlations(parameters)
    charges = [(name, as_figure(name, modules[name])) for name in MODULES if name in modules]
    crossed = (
        2 * parameters.figure(f"standard_formula.correlation.{first}.{second}") * one * other
        for (first, one), (second, other) in combinations(charges, 2)
    )
    square = total([*(charge**2 for _, charge in charges), *crossed])
    return sqrt(maximum(square, 0)).named("correlated_modules", "Directive 2009/138/EC, annex IV")


def operational_risk(
    bscr: Amount,
    life: Activity,
    non_life: Activity,
    unit_linked_expenses: Amount = 0.0,
    parameters: Parameters | None = None,
) -> Figure:
    """The larger of the charges on premium and on provisions, capped, plus that on unit-linked expenses.

    >>> operational_risk(1000, Activity(), Activity(earned=2000, earned_before=2000)).value
    60.0
    """
    rates = parameters or Parameters()

    def rate(name: str) -> Figure:
        return rates.figure(f"standard_formula.operational.{name}")

    on_premium, on_provisions = [], []
    for name, activity in (("life", life), ("non_life", non_life)):
        earned = as_figure(f"{name}_earned", activity.earned)
        before = as_figure(f"{name}_earned_before", activity.earned_before)
        on_premium.append(rate(f"{name}_premium") * (earned + maximum(0, earned - rate("growth") * before)))
        provisions = as_figure(f"{name}_provisions", activity.provisions)
        on_provisions.append(rate(f"{name}_provisions") * maximum(0, provisions))
    larger = maximum(total(on_premium).named("on_premium"), total(on_provisions).named("on_provisions"))
    capped = minimum((rate("cap") * as_figure("bscr", bscr)).named("cap"), larger)
    expenses = rate("unit_linked_expenses") * as_figure("unit_linked_expenses", unit_linked_expenses)
    return (capped + expenses).named("operational", f"{REGULATION}, article 204")


def provisions_adjustment(gross: Figure, net: Figure, discretionary: Figure) -> Figure:
    """The loss that future discretionary benefits would absorb, as a negative amount."""
    absorbed = maximum(minimum(gross - net, discretionary), 0)
    return (0 - absorbed).named("adjustment_provisions", f"{REGULATION}, article 206")


def tax_adjustment(relief: Figure, loss: Figure) -> Figure:
    """The fall in deferred taxes after `loss`, as a negative amount. It cannot exceed the loss itself."""
    absorbed = maximum(minimum(relief, loss), 0)
    return (0 - absorbed).named("adjustment_deferred_taxes", f"{REGULATION}, article 207")


def _check_correlations(parameters: Parameters) -> None:
    matrix = np.eye(len(MODULES))
    for (i, first), (j, second) in combinations(enumerate(MODULES), 2):
        matrix[i, j] = matrix[j, i] = parameters[f"standard_formula.correlation.{first}.{second}"]
    if np.linalg.eigvalsh(matrix).min() < -1e-12:
        raise CauceError(
            "cauce.toml, [parameters]: the values under standard_formula.correlation do not form a "
            "correlation matrix (it is not positive semi-definite). Bring them closer to the shipped ones.",
            "cauce.toml, [parameters]: los valores de standard_formula.correlation no forman una matriz de "
            "correlación (no es semidefinida positiva). Acérquelos a los originales.",
        )
