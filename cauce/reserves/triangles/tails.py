"""Tail factors from a curve through the development factors, with the error of that curve."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cauce.reserves.triangles.stack import Floats

CURVES: dict[str, Callable[[Floats], Floats]] = {"exponential": np.asarray, "inverse_power": np.log}
"""log(factor - 1) is a straight line in this function of the step, counted from 1."""


class Tail(NamedTuple):
    factor: float
    standard_error: float


def curve_tail(factors: Floats, curve: str, periods: int) -> Tail | None:
    """The product of the curve's next `periods` factors. Its error is that of the least-squares line, carried
    through by the delta method. None if fewer than three factors exceed 1, or they do not decay.

    >>> round(curve_tail(np.array([1.8, 1.4, 1.2]), "exponential", 2).factor, 6)
    1.155
    """

    def design(steps: Floats) -> Floats:
        return np.column_stack([np.ones(len(steps)), CURVES[curve](steps + 1.0)])

    steps = np.flatnonzero(factors > 1)
    if len(steps) < 3:
        return None
    past, excess = design(steps.astype(float)), np.log(factors[steps] - 1)
    inverse = np.linalg.inv(past.T @ past)
    line = inverse @ past.T @ excess
    if line[1] > -1e-9:
        return None
    future = design(len(factors) + np.arange(periods, dtype=float))
    growth = np.exp(future @ line)
    tail = float(np.exp(min(np.log1p(growth).sum(), 700)))
    slope = future.T @ (growth / (1 + growth))
    variance = ((excess - past @ line) ** 2).sum() / (len(steps) - 2) * (slope @ inverse @ slope)
    return Tail(tail, tail * float(np.sqrt(variance)))
