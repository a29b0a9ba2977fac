"""The one-year value at risk of the sum of a company's blocks (CUSF title 6)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from cauce.capital.blocks import Block, Floats
from cauce.capital.copulas import Dependence
from cauce.catalog.parameters import Parameters
from cauce.catalog.settings.capital import Copula
from cauce.core.errors import CauceError

FEWEST_SCENARIOS = 200
ADVISED_SCENARIOS = 10_000


@dataclass(frozen=True)
class Risk:
    """`stand_alone` and `allocated` follow the order of the blocks, and `allocated` adds up to `amount`.

    `amount` is the value at risk, or the tail mean if that was asked for. `error` is the standard error of
    the value at risk. `groups` is the value at risk of each group of blocks that was named.
    """

    amount: float
    value_at_risk: float
    tail_mean: float
    error: float
    scenarios: int
    stand_alone: tuple[float, ...]
    allocated: tuple[float, ...]
    groups: Mapping[str, float]

    @property
    def diversification(self) -> float:
        return math.fsum(self.stand_alone) - self.value_at_risk


@dataclass(frozen=True)
class Simulation:
    """All that one company's simulation needs. `groups` lists positions in `blocks`."""

    company: str
    blocks: Sequence[Block]
    dependence: Dependence
    scenarios: int
    seed: int
    confidence: float
    use_tail_mean: bool = False
    groups: Mapping[str, Sequence[int]] = field(default_factory=dict)


def simulate(
    blocks: Sequence[Block],
    *,
    copula: Copula = "student",
    scenarios: int = 100_000,
    seed: int = 2015,
    company: str = "",
    parameters: Parameters | None = None,
) -> Risk:
    """The value at risk of the blocks' sum. With a company's key and seed it gives that company's figure.

    >>> from cauce.capital import line_block
    >>> blocks = [line_block("motor", 300), line_block("liability", 400, ratio=2.5)]
    >>> round(simulate(blocks, copula="comonotonic").value_at_risk, 6)
    700.0
    >>> 500 < simulate(blocks).value_at_risk < 600
    True
    """
    if len({(block.kind, block.name) for block in blocks}) < len(blocks):
        raise CauceError(
            "Two blocks have the same kind and name. Give each its own.",
            "Dos bloques tienen el mismo tipo y nombre. Dé a cada uno el suyo.",
        )
    parameters = parameters or Parameters()
    dependence = Dependence.of(parameters, copula)
    return run(Simulation(company, blocks, dependence, scenarios, seed, parameters["cusf.confidence"]))


def run(task: Simulation) -> Risk:
    """Take each block's losses at evenly spaced probabilities, and let the copula put them in order."""
    size = task.scenarios
    # The spacing is offset so that the loss of the value at risk's rank is exactly the block's own point.
    probabilities = task.confidence + (np.arange(1, size + 1) - rank(size, task.confidence)) / size
    losses = np.empty((len(task.blocks), size))
    ordered = task.dependence.copula == "comonotonic" or len(task.blocks) < 2
    scores = task.dependence.scores(task.blocks, size, task.seed, task.company)
    for row, block in zip(losses, task.blocks, strict=True):
        row[slice(None) if ordered else np.argsort(next(scores))] = block.sample(probabilities)
    return measure(losses, task.confidence, task.use_tail_mean, task.groups, exact=ordered)


def rank(size: int, confidence: float) -> int:
    """The place of the value at risk among `size` ascending losses, from 1."""
    if size < FEWEST_SCENARIOS:
        raise CauceError(
            f"{size} scenarios cannot show a 99.5% point. Use {FEWEST_SCENARIOS} or more.",
            f"{size} escenarios no bastan para un percentil de 99.5%. Use {FEWEST_SCENARIOS} o más.",
        )
    if not 0.5 <= confidence < 1:
        raise CauceError(
            "cauce.toml, [parameters]: cusf.confidence must be from 0.5 to below 1, as 0.995.",
            "cauce.toml, [parameters]: cusf.confidence debe ser al menos 0.5 y menor que 1, como 0.995.",
        )
    return math.ceil(round(confidence * size, 6))


def value_at_risk(losses: Floats, confidence: float) -> float:
    place = rank(len(losses), confidence) - 1
    return float(np.partition(losses, place)[place])


def measure(
    losses: Floats,
    confidence: float,
    use_tail_mean: bool = False,
    groups: Mapping[str, Sequence[int]] | None = None,
    exact: bool = False,
) -> Risk:
    """A row of `losses` is a block, and a column a scenario. `exact` ones have no sampling error."""
    size = losses.shape[1]
    sums = losses.sum(axis=0)
    order = np.argsort(sums)
    place = rank(size, confidence) - 1
    point, tail = float(sums[order[place]]), order[min(place + 1, size - 1) :]
    tail_mean = float(sums[tail].mean())

    # A quantile's rank is binomial: the losses this many of its deviations either side give the error.
    spread = math.sqrt(size * confidence * (1 - confidence))
    reach = 0 if exact else min(math.ceil(4 * spread), size - 1 - place, place)
    near = order[place - reach : place + reach + 1]
    error = float(sums[near[-1]] - sums[near[0]]) * spread / (2 * reach) if reach else 0.0

    # Euler's allocation: each block's mean loss in the scenarios that set the figure.
    amount = tail_mean if use_tail_mean else point
    shares = losses[:, tail if use_tail_mean else near].mean(axis=1)
    weight = np.abs(shares).sum()
    allocated = shares + (amount - shares.sum()) * np.abs(shares) / weight if weight else shares
    return Risk(
        amount,
        point,
        tail_mean,
        error,
        size,
        tuple(value_at_risk(row, confidence) for row in losses),
        tuple(allocated.tolist()),
        {
            name: value_at_risk(losses[list(rows)].sum(axis=0), confidence)
            for name, rows in (groups or {}).items()
        },
    )
