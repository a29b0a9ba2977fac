"""The life shocks, and the charge that they add up to (Delegated Regulation (EU) 2015/35, arts. 136-143)."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

from cauce.catalog.parameters import Parameters
from cauce.core.errors import CauceError
from cauce.core.figures import Amount, Figure, as_figure, maximum, so_far, sqrt, total
from cauce.life.records import LANES

CALIBRATIONS = ("dr2015", "qis5")
RISKS = ("mortality", "longevity", "disability", "lapse", "expense", "revision", "catastrophe")
PROVISIONS = {
    risk: f"DR 2015/35 art. {n}" for risk, n in zip(RISKS, (137, 138, 139, 142, 140, 141, 143), strict=True)
}


@dataclass(frozen=True)
class Shocks:
    """The size of each shock, named as under `life.shock` in the parameters. `Shocks()` shocks nothing."""

    mortality: float = 0.0
    longevity: float = 0.0
    disability_first: float = 0.0
    disability_later: float = 0.0
    lapse_up: float = 0.0
    lapse_down: float = 0.0
    lapse_down_limit: float = 0.0
    expense: float = 0.0
    expense_inflation: float = 0.0
    revision: float = 0.0
    catastrophe: float = 0.0

    @classmethod
    def of(cls, parameters: Parameters) -> Self:
        sizes = {field.name: parameters[f"life.shock.{field.name}"] for field in fields(cls)}
        for name, size in sizes.items():
            if size < 0 or (size > 1 and name in ("longevity", "lapse_down")):
                raise CauceError(
                    f"cauce.toml, [parameters]: life.shock.{name} is {size:g}. Write a shock's size as a "
                    "positive decimal, such as 0.2; a fall cannot exceed 1.",
                    f"cauce.toml, [parameters]: life.shock.{name} es {size:g}. Escriba el choque como decimal "
                    "positivo, por ejemplo 0.2; una caída no puede pasar de 1.",
                )
        return cls(**sizes)

    def lanes(self, steps_a_year: int) -> NDArray[np.float64]:
        """For the kernel: a row for each thing that a shock does to a step's rates, and a column for each scenario."""
        rows = (
            (1, {"mortality": 1 + self.mortality, "longevity": 1 - self.longevity}),
            (0, {"catastrophe": self.catastrophe / steps_a_year}),
            (1, {"disability": 1 + self.disability_first}),
            (1, {"disability": 1 + self.disability_later}),
            (1, {"lapse_up": 1 + self.lapse_up}),
            (0, {"lapse_down": self.lapse_down}),
            (0, {"lapse_down": self.lapse_down_limit / steps_a_year}),
            (0, {"expense": 1.0}),
        )
        return np.array([[sizes.get(name, usual) for name in LANES] for usual, sizes in rows], np.float64)


def scenario_charges(
    losses: Mapping[str, Figure], calibration: str, parameters: Parameters
) -> dict[str, Figure]:
    """The seven charges, from each scenario's loss on the policies that it selects. A gain counts as 0."""
    mass = total(
        parameters.figure(f"life.mass_lapse.{kind}.{calibration}") * losses[f"{kind}_strain"]
        for kind in ("retail", "non_retail")
    ).named("lapse_mass")
    worst = {risk: [losses[risk]] for risk in RISKS if risk != "lapse"}
    worst["lapse"] = [losses["lapse_up"], losses["lapse_down"], mass]
    return {risk: maximum(*worst[risk], 0).named(risk, PROVISIONS[risk]) for risk in RISKS}


def life_charge(charges: Mapping[str, Amount], parameters: Parameters | None = None) -> Figure:
    """The correlated total of the charges given, by risk. One that is not assessed counts as 0, and is named.

    >>> life_charge({"mortality": 30.0, "lapse": 40.0}).value
    50.0
    """
    parameters = parameters or Parameters()
    if unknown := sorted(set(charges) - set(RISKS)):
        raise CauceError(
            f"There is no life risk '{unknown[0]}'. The risks are: {', '.join(RISKS)}.",
            f"No existe el riesgo de vida '{unknown[0]}'. Los riesgos son: {', '.join(RISKS)}.",
        )
    _check_correlations(parameters)
    parts = {risk: so_far(as_figure(risk, charges[risk])) for risk in RISKS if risk in charges}
    crossed = [
        2 * parameters.figure(f"life.correlation.{one}.{other}") * parts[one] * parts[other]
        for one, other in itertools.combinations(parts, 2)
        if parameters[f"life.correlation.{one}.{other}"]
    ]
    return sqrt(total([*(part**2 for part in parts.values()), *crossed])).named("life", "DR 2015/35 art. 136")


def _check_correlations(parameters: Parameters) -> None:
    matrix = np.eye(len(RISKS))
    for (i, one), (j, other) in itertools.combinations(enumerate(RISKS), 2):
        matrix[i, j] = matrix[j, i] = parameters[f"life.correlation.{one}.{other}"]
    if np.linalg.eigvalsh(matrix)[0] < -1e-12:
        raise CauceError(
            "cauce.toml, [parameters]: the values of life.correlation contradict each other (their matrix is "
            "not positive semi-definite). Bring the ones that you changed nearer to 0.",
            "cauce.toml, [parameters]: los valores de life.correlation se contradicen (su matriz no es "
            "semidefinida positiva). Acerque a 0 los que cambió.",
        )
