"""One market's triangles as a hierarchical quasi-Poisson model.

A cell's mean is exposure * pattern * exp(the market's effects + the company's). Each effect is normal about
0, so its estimate is a credibility-weighted one. Amounts are in units of a company's yearly claims at the
market's loss ratio, so nothing depends on the currency or the basis.
"""

from dataclasses import dataclass

import numpy as np

from cauce.catalog.parameters import Parameters
from cauce.reserves.triangles.stack import Flags, Floats, Integers, Triangles, ratio

EFFECTS = ("level", "drift", "year", "pace", "shape", "speed", "lag", "calendar")
LOSS_LEVEL = ("level", "drift", "year")
PATTERN = ("pace", "shape")
_ROUNDS = 16
_SETTLING = 2  # Rounds at each end in which only the effects move, and not the variances.
_LEAST_SHARE = 1e-3
WILD = 5.0  # Standard errors, or multiples of the market, past which one company stops moving the others.


@dataclass(frozen=True)
class Prediction:
    """`variance` is that of the total: the cells' own, the company's effects' and the market's. `scale` is
    the amount that is taken as lognormal, where that is not the payments themselves."""

    payments: Floats
    variance: Floats
    scale: Floats | None = None

    @property
    def gross(self) -> Floats:
        return np.asarray(np.abs(self.payments).sum(axis=(1, 2))) if self.scale is None else self.scale


class Hierarchy:
    """Fitted on construction. Only the `lenders` move the market's effects and variances. Some lender must
    have claims, and only origins with a positive exposure are used."""

    def __init__(self, triangles: Triangles, lenders: Flags, parameters: Parameters) -> None:
        self._constants, self._lenders = parameters.table("triangles.credibility"), lenders
        count, origins, columns = self._shape = triangles.claims.shape
        exposure = np.maximum(triangles.exposure, 0)
        observed = triangles.observed & (exposure > 0)[:, :, None]
        size = ratio(exposure.sum(axis=1), (exposure > 0).sum(axis=1), 1.0)
        pattern = starting_pattern(
            triangles.claims * observed, exposure[:, :, None] * observed, size, lenders
        )
        shares = np.abs(pattern) / np.abs(pattern).sum()
        # A year in which the market recovers more than it pays is modelled with its sign turned.
        self._unit = size[:, None, None] * np.abs(pattern).sum() * np.sign(pattern)
        self._base = ((exposure / size[:, None])[:, :, None] * shares).reshape(count, -1)

        used = (observed & (shares > 0)).reshape(count, -1)
        self._seen = used.any(axis=0)
        self._design = design(origins, shares, self._seen)
        self._own, self._market = self._design.own[self._seen], self._design.market[self._seen]
        self._column, self._used = self._design.development[self._seen], used[:, self._seen]
        claims = ratio(triangles.claims * np.sign(pattern), np.abs(self._unit)).reshape(count, -1)
        self._claims = claims[:, self._seen] * self._used
        self._expected = np.where(self._used, self._base[:, self._seen], 1.0)
        sizes = np.log(size) - np.log(size[lenders]).mean()
        self._size = np.clip(sizes, sizes[lenders].min() - 2, sizes[lenders].max() + 2)

        self._shipped = np.array([self._constants[f"spread.{name}"] for name in EFFECTS])
        self.spreads = self._shipped.copy()
        self._effects, self._shared = np.zeros((count, self._own.shape[1])), np.zeros(self._market.shape[1])
        self._boldness, self._lumpiness = np.ones_like(self._effects), np.ones(columns)
        self._start()
        for turn in range(_ROUNDS):
            self._move_effects()
            if turn < _ROUNDS - _SETTLING:
                self._measure_noise()
            if _SETTLING <= turn < _ROUNDS - _SETTLING:
                self._measure_spreads()

    def predict(self, future: Flags) -> Prediction:
        own, market = self._design.own, self._design.market
        mean = (
            self._base * _exp(self._effects @ own.T + market @ self._shared) * future.reshape(len(future), -1)
        )
        payments = mean.reshape(self._shape) * self._unit
        amounts = payments.reshape(len(payments), -1)
        on_own = amounts @ own
        on_market = amounts @ market - np.einsum("tp,tpq->tq", on_own, self._response)
        variance = np.einsum("tp,tp->t", on_own, _times(self._covariance, on_own))
        variance += (np.linalg.solve(self._market_precision, on_market.T).T * on_market).sum(axis=1)
        noise = self._noise(mean, self._design.development).reshape(self._shape) * self._unit**2
        return Prediction(payments, variance + noise.sum(axis=(1, 2)))

    def credibilities(self) -> dict[str, Floats]:
        """The share of the doubt about each company that its own triangle removes."""
        weights = {"z_volatility": self._freedom / (self._freedom + self._constants["company_weight"])}
        for name, effects in (("z_level", LOSS_LEVEL), ("z_pattern", PATTERN)):
            loading = self._own * self._design.columns(effects)
            weight = self._expected * self._used
            after = (((loading @ self._covariance) * loading).sum(axis=2) * weight).sum(axis=1)
            weights[name] = 1 - ratio(after, (self._prior @ loading.T**2 * weight).sum(axis=1), 1.0)
        return weights

    @property
    def _prior(self) -> Floats:
        return np.asarray(self.spreads[self._design.effect] ** 2 * self._boldness)

    def _mean(self) -> Floats:
        return self._expected * _exp(self._effects @ self._own.T + self._market @ self._shared)

    def _noise(self, mean: Floats, column: Integers) -> Floats:
        lumps = self.dispersion[:, None] * self._lumpiness[column]
        return np.asarray(mean * (lumps + self._constants["noise.floor"] ** 2 * mean))

    def _start(self) -> None:
        """A company far above the market starts at its own level, or its claims would pass for noise."""
        level = ratio(self._claims.sum(axis=1), (self._expected * self._used).sum(axis=1))
        self._effects[:, 0] = np.log(np.maximum(level, 1))
        self._boldness[:, 0] = np.maximum((self._effects[:, 0] / self.spreads[0]) ** 2, 1)
        mean = self._mean()
        pearson = ((self._claims - mean) ** 2 / mean * self._used).sum(axis=1)
        self.dispersion = (pearson + self._constants["noise.dispersion"]) / (self._used.sum(axis=1) + 1)

    def _move_effects(self) -> None:
        """One step of Fisher scoring for every company and the market together."""
        mean, prior, lenders = self._mean(), self._prior, self._lenders
        self._weight = self._used * mean**2 / self._noise(mean, self._column)
        score = self._weight * (self._claims / mean - 1)
        cross = (self._own.T * self._weight[:, None, :]) @ self._market
        columns = prior.shape[1]
        self._covariance = np.linalg.inv(cross[:, :, :columns] + np.eye(columns) / prior[:, None, :])
        self._response = self._covariance @ cross
        step = _times(self._covariance, score @ self._own - self._effects / prior)

        # The market departs from its starting pattern as a company does from the market.
        precision = np.concatenate([self.spreads[self._design.effect] ** -2.0, np.ones(self._shape[2])])
        stacked = cross[lenders].reshape(-1, len(precision)).T
        self._market_precision = (
            (self._market.T * self._weight[lenders].sum(axis=0)) @ self._market
            - stacked @ self._response[lenders].reshape(-1, len(precision))
            + np.diag(precision)
        )
        pull = score[lenders].sum(axis=0) @ self._market - stacked @ step[lenders].ravel()
        shared = np.linalg.solve(self._market_precision, pull - precision * self._shared)
        shared /= max(np.abs(self._market @ shared).max(), 1)
        step -= self._response @ shared
        self._shared += shared
        self._effects += step / np.abs(step @ self._own.T * self._used).max(axis=1, initial=1)[:, None]

    def _measure_noise(self) -> None:
        """Each company's dispersion, blended with that of the market's companies of its size."""
        mean, lenders, weight = self._mean(), self._lenders, self._constants["company_weight"]
        variance, lumps = (
            self._noise(mean, self._column),
            self.dispersion[:, None] * self._lumpiness[self._column],
        )
        squares = (self._claims - mean) ** 2 / variance
        left = 1 - self._weight * ((self._own @ self._covariance) * self._own).sum(axis=2)
        # A cell of few claims says little of its variance: exponential claims give it an excess
        # kurtosis of 3 * lumps / mean.
        information = self._used * (lumps * mean / variance) / (1 + 1.5 * lumps / mean)
        self._freedom = (information * np.maximum(left, 0)).sum(axis=1)
        own = np.maximum(
            self.dispersion * ratio((information * squares).sum(axis=1), self._freedom, 1.0), 1e-6
        )
        usual = usual_dispersion(
            own, lenders * self._freedom / (self._freedom + weight), self._size, self._constants
        )
        self.dispersion = (weight * usual + self._freedom * own) / (weight + self._freedom)

        # Later years pay fewer and larger claims.
        found, due = (
            np.bincount(self._column, (information * one)[lenders].sum(axis=0), self._shape[2])
            for one in (np.minimum(squares, WILD**2), np.maximum(left, 0))
        )
        shipped = self._constants["market_weight"]
        lumpiness = (self._lumpiness * found + shipped) / (due + shipped)
        self._lumpiness = lumpiness / np.exp(ratio(np.log(lumpiness) @ due, due.sum()))

    def _measure_spreads(self) -> None:
        """Each effect's variance is its squares over the number of them that the data determine."""
        effect, lenders = self._design.effect, self._lenders
        determined = np.maximum(1 - np.diagonal(self._covariance, axis1=1, axis2=2) / self._prior, 0)
        squares = self._effects**2
        weight = self._constants["market_weight"]
        found, due = (
            np.bincount(effect, one[lenders].sum(axis=0), len(EFFECTS))
            for one in (squares / self._boldness, determined)
        )
        self.spreads = np.sqrt((found + weight * self._shipped**2) / (due + weight))
        # A company whose loss ratio strays far is allowed a wider spread, and then moves the market's little.
        level, weight = self._design.columns(LOSS_LEVEL), self._constants["company_weight"]
        strayed = (squares / self.spreads[effect] ** 2)[:, level].sum(axis=1)
        self._boldness[:, level] = ((weight + strayed) / (weight + determined[:, level].sum(axis=1)))[:, None]


def usual_dispersion(own: Floats, trust: Floats, sizes: Floats, constants: dict[str, float]) -> Floats:
    """A line through the lenders' dispersions against their sizes, in logarithms."""
    shipped = np.array([np.log(constants["noise.dispersion"]), constants["noise.size_slope"]])
    worth = np.array([1 / constants["market_weight"], constants["market_weight"]])
    line = np.stack([np.ones_like(own), sizes])
    normal = (line * trust) @ line.T + np.diag(worth)
    return np.asarray(np.exp(np.linalg.solve(normal, line @ (trust * np.log(own)) + worth * shipped) @ line))


def starting_pattern(claims: Floats, exposure: Floats, size: Floats, lenders: Flags) -> Floats:
    """Claims over exposure by development year. Companies weigh by the root of their size."""
    amounts, volume = np.abs(claims).sum(axis=(1, 2)), exposure[:, :, 0].sum(axis=1)
    level = ratio(amounts, volume)
    excess = level / (WILD * np.median(level[lenders & (level > 0)]))
    # Others count only for a development year that no lender has reached.
    counted = lenders[:, None] | ~exposure[lenders].any(axis=(0, 1))
    weight = counted / (np.sqrt(size) * np.maximum(excess, 1))[:, None]
    pattern = ratio((claims.sum(axis=1) * weight).sum(axis=0), (exposure.sum(axis=1) * weight).sum(axis=0))
    least = _LEAST_SHARE * max(np.abs(pattern).sum(), _LEAST_SHARE * np.median(level[level > 0]))
    return np.where(np.abs(pattern) > least, pattern, least * claims.any(axis=(0, 1)))


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray((matrices @ vectors[:, :, None])[:, :, 0])


def _exp(logarithm: Floats) -> Floats:
    return np.asarray(np.exp(np.clip(logarithm, -25, 25)))


@dataclass(frozen=True)
class Design:
    """A row for each cell, origin after origin. A company has the `own` columns, each of which is of one
    `effect`. The market has those and one more for each development year, which leaves its pattern free."""

    own: Floats
    market: Floats
    effect: Integers
    development: Integers

    def columns(self, names: tuple[str, ...]) -> Flags:
        return np.isin(self.effect, [EFFECTS.index(name) for name in names])


def design(origins: int, shares: Floats, seen: Flags) -> Design:
    """`shares` is the market's pattern, adding up to 1, and `seen` the cells that any triangle has."""
    columns = len(shares)
    origin, development = (axis.ravel() for axis in np.indices((origins, columns)))

    def walk(time: Integers) -> Floats:
        """A random walk's steps, about its mean over the past."""
        steps = (time[:, None] > np.arange(time.max())).astype(float)
        return np.asarray(steps - steps[seen].mean(axis=0))

    # Raising the cumulative pattern to a power, as Meyers' (2019) changing settlement rate does.
    paid = np.cumsum(shares)
    slower = ratio(np.diff(paid * np.log(np.maximum(paid, 1e-12)), prepend=0), shares)[development, None]
    years = np.arange(columns) - shares @ np.arange(columns)
    # Below half a year, a pattern that is all in one column would have a lag without limit.
    later = (years / np.maximum(np.sqrt(shares @ years**2), 0.5))[development, None]
    bends = (np.arange(columns)[:, None] > np.arange(columns - 1)).astype(float)
    blocks = {
        "level": np.ones((len(origin), 1)),
        "drift": walk(origin),
        "year": np.eye(origins)[origin],
        "pace": slower,
        "shape": (bends - shares @ bends)[development],
        "speed": slower * walk(origin),
        "lag": later * walk(origin),
        "calendar": walk(origin + development),
    }
    own = np.hstack([blocks[name] for name in EFFECTS])
    effect = np.repeat(np.arange(len(EFFECTS)), [blocks[name].shape[1] for name in EFFECTS])
    return Design(own, np.hstack([own, np.eye(columns)[development]]), effect, development)
