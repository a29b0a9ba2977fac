"""The blocks of the simulation: each is a one-year loss, given by its quantiles."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cauce.core.distributions import PROBABILITIES

Floats = NDArray[np.float64]

# Deviations, life charges and spread shocks are all stated at 99.5%, whatever the confidence in use.
Z = np.array([NormalDist().inv_cdf(p) for p in PROBABILITIES])
AT_995 = int(np.argmin(np.abs(PROBABILITIES - 0.995)))
Z_995 = float(Z[AT_995])
LARGEST_LOGNORMAL_RATIO = math.exp(Z_995**2 / 2)


@dataclass(frozen=True, eq=False)
class Block:
    """`losses` are at `probabilities`, and linear between them. `name` is the line, for a line's blocks."""

    kind: str
    name: str
    losses: Floats
    probabilities: Floats

    def sample(self, probabilities: Floats) -> Floats:
        """Ascending, even where the loss is not monotone in what drives it, as a matched book's is not."""
        if (self.losses[1:] >= self.losses[:-1]).all():
            return np.asarray(np.interp(probabilities, self.probabilities, self.losses))
        even = np.arange(1, 10_000) / 10_000
        return np.asarray(
            np.interp(probabilities, even, np.sort(np.interp(even, self.probabilities, self.losses)))
        )


def on_grid(kind: str, name: str, losses: Floats) -> Block:
    return Block(kind, name, losses, PROBABILITIES)


def lognormal_sigma(ratio: float) -> float:
    """The smaller sigma whose 99.5% point is `ratio` times the mean; beyond any, that which comes nearest."""
    return Z_995 - math.sqrt(max(Z_995**2 - 2 * math.log(ratio), 0))


def unit_loss(shape: ArrayLike | None = None, ratio: float = math.nan) -> Floats:
    """Mean 0 and 99.5% point 1: of `shape`, else lognormal with p995 / mean = `ratio`, else normal."""
    if shape is not None:
        quantiles = np.asarray(shape, dtype=np.float64)
        edges = np.concatenate([[0], (PROBABILITIES[1:] + PROBABILITIES[:-1]) / 2, [1]])
        centred = quantiles - float((quantiles * np.diff(edges)).sum())
        if centred[AT_995] > 1e-9 * np.abs(quantiles).max():
            return np.asarray(centred / centred[AT_995])
    if ratio > 1 + 1e-9:
        sigma = lognormal_sigma(ratio)
        centred = np.expm1(sigma * Z - sigma**2 / 2)
        return np.asarray(centred / centred[AT_995])
    return np.asarray(Z / Z_995)


def line_block(
    line: str, deviation: float, *, kind: str = "rrc", shape: ArrayLike | None = None, ratio: float = math.nan
) -> Block:
    """A line's loss beyond its reserve, with mean 0 and the retained `deviation` as its 99.5% point.

    `ratio` is the index's 99.5% point over its mean, which makes the loss lognormal; with neither it nor the
    quantiles of `shape`, the loss is normal.
    """
    return on_grid(kind, line, max(deviation, 0) * unit_loss(shape, ratio))


def reinsurer_block(name: str, ceded: float, probability: float) -> Block:
    """All that a reinsurer owes is lost on its default; the expected loss is already off the recoverable."""
    survives = 1 - probability
    losses = ceded * (np.array([0.0, 1.0]) - probability)
    return Block("reinsurers", name, losses, np.array([survives + 1e-12, survives + 2e-12]))
