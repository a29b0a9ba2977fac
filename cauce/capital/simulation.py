"""The one-year value at risk of the sum of a company's blocks (CUSF title 6)."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from cauce.capital import draws
from cauce.capital.blocks import Block, Floats
from cauce.capital.copulas import Dependence
from cauce.catalog.parameters import Parameters
from cauce.catalog.settings.capital import SCENARIOS, Copula
from cauce.core.errors import CauceError

FEWEST_SCENARIOS = 200
ADVISED_SCENARIOS = 10_000
# Above this relative error, the blocks that can make a bad year by themselves each get draws of their own.
_TOLERANCE = 0.0015
_MOST_ALONE = 8
_CELLS = 1024
# The scenarios "next to" the value at risk: those whose chance of being exceeded is within this share of its own.
_NEAR = 0.2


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
    def noise(self) -> float:
        """The standard error as a share of the value at risk."""
        return self.error / abs(self.value_at_risk) if self.value_at_risk else 0.0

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
    scenarios: int = SCENARIOS,
    seed: int = 2015,
    company: str = "",
    parameters: Parameters | None = None,
) -> Risk:
    """The value at risk of the blocks' sum. Every `company` gets the same draws, so that argument is idle.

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
    """The figure rests on the blocks alone: not on their order, on those without risk, or on the company."""
    size, level = task.scenarios, np.array([task.confidence])
    beyond = task.confidence + np.arange(1, max(size - rank(size, task.confidence), 1) + 1) / size
    alone = np.array([block.sample(level)[0] for block in task.blocks])
    risky = {i for i, block in enumerate(task.blocks) if block.losses.any()}

    def joined(rows: Sequence[int]) -> list[int]:
        """Those that need simulating, in the order in which they take their draws."""
        found = sorted(risky.intersection(rows), key=lambda i: (task.blocks[i].kind, task.blocks[i].name))
        return found if len(found) > 1 and task.dependence.copula != "comonotonic" else []

    if rows := joined(range(len(alone))):
        years = bad_years([task.blocks[i] for i in rows], task.dependence, size, task.seed, task.confidence)
        point, error, near, tail = years.point, years.error, np.zeros(len(alone)), np.zeros(len(alone))
        near[rows], tail[rows] = years.mean(1 - _NEAR, 1 + _NEAR), years.mean(0, 1)
    else:
        point, error, near = math.fsum(alone), 0.0, alone
        tail = np.array([block.sample(beyond).mean() for block in task.blocks])

    def of_group(members: Sequence[int]) -> float:
        if not (some := joined(members)):
            return math.fsum(alone[list(members)])
        if some == rows:
            return point
        blocks, fewer = [task.blocks[i] for i in some], max(size // 2, FEWEST_SCENARIOS)
        return bad_years(blocks, task.dependence, fewer, task.seed, task.confidence, beside=point).point

    tail_mean = math.fsum(tail)
    amount = tail_mean if task.use_tail_mean else point
    allocated = _adding_up(tail if task.use_tail_mean else near, amount)
    groups = {name: of_group(members) for name, members in task.groups.items()}
    return Risk(amount, point, tail_mean, error, size, tuple(alone.tolist()), allocated, groups)


class Years:
    """Weighted scenarios, in runs of `size`. A row of `losses` is a block, and `totals` are the company's."""

    def __init__(self, losses: Floats, totals: Floats, weights: Floats, size: int, confidence: float) -> None:
        self._losses, self._tail = losses, 1 - confidence
        self._worst = np.argsort(-totals)
        self._weights = weights[self._worst]
        self._reached = np.cumsum(self._weights)
        chances = self._tail * np.array([1 - _NEAR, 1, 1 + _NEAR])
        above, point, below = np.interp(chances, self._reached - self._weights / 2, totals[self._worst])
        # Each part of the draws estimates the chance of a worse year by itself.
        worse = int(self._reached.searchsorted(self._tail))
        parts = np.bincount(self._worst[:worse] % size % draws.PARTS, self._weights[:worse], draws.PARTS)
        slope = (above - below) / (chances[2] - chances[0])
        self.point, self.error = float(point), float(slope * parts.std(ddof=1) * math.sqrt(draws.PARTS))

    def mean(self, start: float, end: float) -> Floats:
        """Each block's mean loss between two chances of a worse year, as multiples of the value at risk's."""
        start, end = start * self._tail, end * self._tail
        first, last = self._reached.searchsorted([start, end])
        shares = np.diff(np.minimum(self._reached[first : last + 1], end), prepend=start)
        return np.asarray(
            (self._losses.take(self._worst[first : last + 1], axis=1) * shares).sum(axis=1) / shares.sum()
        )


def bad_years(
    blocks: Sequence[Block],
    dependence: Dependence,
    size: int,
    seed: int,
    confidence: float,
    total: Callable[[Floats], Floats] = lambda losses: losses.sum(axis=0),
    beside: float = 0.0,
) -> Years:
    """Importance sampling of the copula, towards the years in which the blocks that weigh most all do badly.
    The error need only be small `beside` an amount that this one is a part of."""
    freedom, loadings = dependence.freedom, dependence.loadings(blocks)
    k, probabilities = draws.grid(freedom, confidence, _CELLS)
    tables = np.array([block.sample(probabilities) for block in blocks])
    excess = tables - tables[:, [_CELLS // 2]]
    spherical = draws.spherical(len(blocks), size, seed, freedom)

    def losses_at(scores: Floats) -> Floats:
        for block, table, row in zip(blocks, tables, scores, strict=True):
            if (
                len(block.losses) == 2 and np.ptp(block.probabilities) < 1e-9
            ):  # a default: no table holds a step
                row[:] = block.losses.take(row > draws.score_at(min(block.probabilities[0], 1), freedom))
            else:
                _look_up(table, k, row)
        return scores

    # A block weighs by its mean loss in its worst years, the rarer ones counting for more.
    rare = np.diff(np.sqrt(np.minimum(1 - probabilities, 10 * (1 - confidence))))
    directions = [-(excess[:, 1:] * rare).sum(axis=1) @ loadings]
    losses = losses_at(loadings @ _turned_to(directions[0]) @ spherical)
    weights = 1 / (size * draws.oversampling(draws.first_chances(size, seed)))
    years = Years(losses, total(losses), weights, size, confidence)
    reach = excess[:, probabilities.searchsorted(1 - (1 - confidence) / 50)]
    alone = [i for i in np.argsort(-reach, kind="stable")[:_MOST_ALONE] if reach[i] > abs(years.point) / 4]
    tolerance = _TOLERANCE * math.sqrt(max(SCENARIOS / size, 1))  # whoever asks for fewer wants speed
    if years.error <= tolerance * max(abs(years.point), beside) or not alone:
        return years

    # A scenario's weight is then its true chance over that of its being drawn in any of the directions.
    turns = [_turned_to(direction) for direction in (*directions, *loadings[alone])]
    axes = np.array([turn[:, 0] for turn in turns])
    drawn, more = draws.oversampling(1 - probabilities), [losses]
    more += [losses_at(loadings @ turn @ spherical) for turn in turns[1:]]
    chances = [sum(_look_up(drawn, k, row) for row in axes @ turn @ spherical) for turn in turns]
    losses = np.concatenate(more, axis=1)
    return Years(losses, total(losses), 1 / (size * np.hstack(chances)), size, confidence)


def _turned_to(direction: Floats) -> Floats:
    """Householder's reflection, which takes the first axis to `direction`."""
    if not (length := np.linalg.norm(direction)):
        return np.eye(len(direction))
    sign = 1 if direction[0] > -0.9 * length else -1
    mirror = direction / length
    mirror[0] += sign
    return np.asarray(sign * (2 * np.outer(mirror, mirror) / (mirror @ mirror) - np.eye(len(mirror))))


def _look_up(table: Floats, k: float, scores: Floats) -> Floats:
    """Replace each score by its value in a table on `draws.grid`, linear between the nodes."""
    steps = np.diff(table, append=table[-1])
    work = np.abs(scores)
    work += k
    scores /= work
    scores += 1
    scores *= _CELLS / 2
    cells = scores.astype(np.intp)
    scores *= steps.take(cells, out=work, mode="clip")
    scores += (table - steps * np.arange(len(table))).take(cells, out=work, mode="clip")
    return scores


def _adding_up(shares: Floats, amount: float) -> tuple[float, ...]:
    """Euler's allocation: each block's mean loss in the scenarios that set the figure, made to add up to it."""
    weight = np.abs(shares).sum()
    return tuple((shares + (amount - shares.sum()) * np.abs(shares) / weight if weight else shares).tolist())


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
) -> Risk:
    """Of a company's own scenarios, all equally likely. A row of `losses` is a block, and a column a scenario."""
    size = losses.shape[1]
    sums = losses.sum(axis=0)
    order = np.argsort(sums)
    place = rank(size, confidence) - 1
    point, tail = float(sums[order[place]]), order[min(place + 1, size - 1) :]
    tail_mean = float(sums[tail].mean())

    # A quantile's rank is binomial: the losses this many of its deviations either side give the error.
    spread = math.sqrt(size * confidence * (1 - confidence))
    reach = min(math.ceil(4 * spread), size - 1 - place, place)
    near = order[place - reach : place + reach + 1]
    error = float(sums[near[-1]] - sums[near[0]]) * spread / (2 * reach) if reach else 0.0

    amount = tail_mean if use_tail_mean else point
    return Risk(
        amount,
        point,
        tail_mean,
        error,
        size,
        tuple(value_at_risk(row, confidence) for row in losses),
        _adding_up(losses[:, tail if use_tail_mean else near].mean(axis=1), amount),
        {
            name: value_at_risk(losses[list(rows)].sum(axis=0), confidence)
            for name, rows in (groups or {}).items()
        },
    )
