"""A period's claims regressed on what was known when it began, for a whole market at once.

A cell is `known * a + expected * b`: `known` is what the company had on its books, and `expected` the origin's
likely ultimate claims. The market has an `a` and a `b` for each development period, and each company departs
from them by two effects, as in Hachemeister's regression credibility.
"""

import numpy as np

from cauce.catalog.parameters import Parameters
from cauce.reserves.triangles.hierarchy import WILD, Prediction, starting_pattern, usual_dispersion
from cauce.reserves.triangles.stack import Flags, Floats, Triangles, ratio

_ROUNDS = 8
_OWN_WEIGHT = 0.5  # Of a fully reported origin's claims, against its exposure, in what is expected of it.
_LEAST = 1e-3
_CAP = 4.0  # The cells over which a company's effects repeat: past them, its size gives it no more say.


class Experience:
    """A market's booked claims, in units of each company's claims of one origin at the market's loss ratio.
    Some lender must have claims."""

    def __init__(self, triangles: Triangles, booked: Floats, lenders: Flags, parameters: Parameters) -> None:
        exposure = np.maximum(triangles.exposure, 0)
        observed = triangles.observed & (exposure > 0)[:, :, None]
        size = ratio(exposure.sum(axis=1), (exposure > 0).sum(axis=1), 1.0)
        pattern = np.cumsum(
            starting_pattern(booked * observed, exposure[:, :, None] * observed, size, lenders)
        )
        loss_ratio = np.abs(pattern).max()
        self.unit, self.lenders = size[:, None, None] * loss_ratio, lenders
        self.constants = parameters.table("triangles.credibility") | parameters.table("triangles.joint")
        self.years = triangles.months / 12  # In a period.
        self.used = observed & (np.arange(len(pattern)) > 0)
        # Others lend only in a development period that no lender has reached.
        self.lends = self.used & (lenders[:, None, None] | ~self.used[lenders].any(axis=(0, 1)))
        self.recency = self.constants["memory"] ** np.abs(triangles.years_ahead * self.years)
        sizes = np.log(size) - np.log(size[lenders]).mean()
        self.sizes = np.clip(sizes, sizes[lenders].min() - 2, sizes[lenders].max() + 2)

        self.booked = np.cumsum(booked, axis=2) / self.unit
        volume = (exposure / size[:, None])[:, :, None]
        latest = np.maximum.accumulate(observed * np.arange(len(pattern)), axis=2)
        reported = pattern[latest].clip(0) / loss_ratio
        # Cape Cod, with the market's loss ratio worth a year's origins.
        claims = (self.booked[:, :, -1] * (exposure > 0)).sum(axis=1).clip(0) * self.years
        used_up = (volume * reported)[:, :, -1].sum(axis=1) * self.years
        level, self.z_level = (claims + 1) / (used_up + 1), used_up / (used_up + 1)
        usual = volume * level[:, None, None]
        self.expected = usual + _OWN_WEIGHT * before(self.booked.clip(0) - usual * reported)

    def share(self, amounts: Floats) -> Floats:
        """The market's amounts over its expected claims, by development period."""
        weight = self.lends * np.exp(self.sizes / 2)[:, None, None]
        return ratio((amounts * weight).sum(axis=(0, 1)), (self.expected * weight).sum(axis=(0, 1)))


class Regression:
    """Fitted on construction. `a` is about `centre` until the market shows its own. A company's effect on it
    is in proportion if that centre is positive, and else is added. `b` is negative only in the periods in which
    claims `may_fall`."""

    def __init__(
        self,
        market: Experience,
        claims: Floats,
        known: Floats,
        spreads: tuple[float, float],
        centre: tuple[float, float],
        may_fall: Flags,
    ) -> None:
        self._market, self._claims, self._spreads = market, claims, np.array(spreads)
        self._centre, self._may_fall = centre, may_fall
        self._terms = self.terms(known)
        # Even an origin with nothing on its books has claims that may yet come.
        self._usual = np.maximum(market.share(known) + market.share(np.abs(claims)), _LEAST) / 2
        count, _, columns = claims.shape
        self._shared, self._effects = np.zeros((columns, 2)), np.zeros((count, 2))
        self._lumpiness = np.ones(columns)
        constants = market.constants
        self._dispersion = constants["noise.dispersion"] * np.exp(
            constants["noise.size_slope"] * market.sizes
        )
        for turn in range(_ROUNDS):
            self._move()
            if turn < _ROUNDS - 1:
                self._measure_noise()

    @property
    def coefficients(self) -> Floats:
        """`a` and `b`, by triangle and development period."""
        return np.asarray(self._shared + self._effects[:, None, :] * self._loadings)

    def credibilities(self) -> dict[str, Floats]:
        """The share of the doubt about each company that its own triangle removes."""
        left = np.diagonal(self._covariance, axis1=1, axis2=2) / self._spreads**2
        return {"z_level": self._market.z_level, "z_pattern": 1 - left.mean(axis=1), "z_volatility": self._z}

    def terms(self, known: Floats) -> Floats:
        return np.stack([known, self._market.expected], axis=-1)

    def variance(self, known: Floats, worth: Floats) -> Floats:
        """Of the sum of the cells, each times its `worth`: their own, and the doubt about the company's
        coefficients and the market's."""
        slopes = np.einsum("tij,tijk->tjk", worth, self.terms(known))
        on_own = (slopes * self._loadings).sum(axis=1)
        variance = (worth**2 * self._noise(known)).sum(axis=(1, 2))
        drift = np.diag((self._market.constants["drift"] * self._spreads) ** 2)
        variance += np.einsum("tk,tkl,tl->t", on_own, self._covariance + drift, on_own)
        return np.asarray(variance + np.einsum("tjk,jkl,tjl->t", slopes, self._shared_covariance, slopes))

    @property
    def _loadings(self) -> Floats:
        return np.where([self._centre[0] > 0, True], self._shared, 1.0)

    def _volume(self, known: Floats) -> Floats:
        return np.asarray(np.maximum(known + self._usual * self._market.expected, 1e-12))

    def _noise(self, known: Floats) -> Floats:
        volume, lumps = self._volume(known), self._dispersion[:, None, None] * self._lumpiness
        return np.asarray(volume * (lumps + self._market.constants["noise.floor"] ** 2 * volume))

    def _move(self) -> None:
        """The market's coefficients given the companies' effects, and then those given the market's."""
        market, terms = self._market, self._terms
        self._weight = market.used * market.recency / self._noise(terms[..., 0])
        own = terms * self._loadings
        self._say = market.lends * self._weight / (1 + _CAP * self._weight * (own**2 @ self._spreads**2))
        rest = self._claims - np.einsum("tijk,tk->tij", own, self._effects)
        weighted, (centre, doubt) = terms * self._say[..., None], self._centre
        normal = np.einsum("tijk,tijl->jkl", weighted, terms) + np.diag([0, _LEAST])
        pull = np.einsum("tijk,tij->jk", weighted, rest)
        inverse = np.linalg.inv(normal + np.diag([doubt**-2, 0]))
        self._shared = np.einsum("jkl,jl->jk", inverse, pull + np.array([centre * doubt**-2, 0]))
        self._shared_covariance = inverse * np.reshape(market.used.any(axis=(0, 1)), (-1, 1, 1))
        bound = (self._shared[:, 1] < 0) & ~self._may_fall
        self._shared[bound] = 0.0
        self._shared[bound, 0] = ratio(pull[:, 0], normal[:, 0, 0], centre)[bound]

        own = terms * self._loadings
        weighted, rest = own * self._weight[..., None], self._claims - (terms * self._shared).sum(axis=-1)
        precision = np.einsum("tijk,tijl->tkl", weighted, own) + np.diag(self._spreads**-2.0)
        self._covariance = np.linalg.inv(precision)
        effects = np.einsum("tkl,tl->tk", self._covariance, np.einsum("tijk,tij->tk", weighted, rest))
        self._effects = np.maximum(effects, -1)

    def _measure_noise(self) -> None:
        """As `Hierarchy` does: a company's dispersion is blended with that of the companies of its size."""
        market, terms, constants = self._market, self._terms, self._market.constants
        own, known = terms * self._loadings, terms[..., 0]
        variance, volume = self._noise(known), self._volume(known)
        squares = (self._claims - (terms * self.coefficients[:, None]).sum(axis=-1)) ** 2 / variance
        fitted = self._weight * ((own @ self._covariance[:, None]) * own).sum(axis=-1)
        fitted += self._say * (np.einsum("tijk,jkl->tijl", terms, self._shared_covariance) * terms).sum(
            axis=-1
        )
        lumps = self._dispersion[:, None, None] * self._lumpiness
        information = market.used * (lumps * volume / variance) / (1 + 1.5 * lumps / volume)
        left, weight = information * np.maximum(1 - fitted, 0), constants["company_weight"]
        freedom = left.sum(axis=(1, 2))
        shown = np.maximum(
            self._dispersion * ratio((information * squares).sum(axis=(1, 2)), freedom, 1.0), 1e-6
        )
        self._z = freedom / (freedom + weight)
        usual = usual_dispersion(shown, market.lenders * self._z, market.sizes, constants)
        self._dispersion = usual + self._z * (shown - usual)

        found, due = (
            (one * market.lends).sum(axis=(0, 1)) for one in (information * squares.clip(0, WILD**2), left)
        )
        lumpiness = (self._lumpiness * found + constants["market_weight"]) / (
            due + constants["market_weight"]
        )
        self._lumpiness = lumpiness / np.exp(ratio(np.log(lumpiness) @ due, due.sum()))


def before(cumulative: Floats) -> Floats:
    """Each cell's amount at the end of the development period before it."""
    return np.pad(cumulative[:, :, :-1], ((0, 0), (0, 0), (1, 0)))


class BookedClaims:
    """Booked claims alone. They fall as well as rise, which a model in logarithms cannot follow. The part that is
    still open is not known, and is taken to be in proportion to how much the market's move in that period."""

    def __init__(self, triangles: Triangles, lenders: Flags, parameters: Parameters) -> None:
        market = self._market = Experience(triangles, triangles.claims, lenders, parameters)
        changes, spread = triangles.claims / market.unit, market.constants["spread.unreported"]
        self._open = before(market.booked).clip(0) * market.share(np.abs(changes))
        may_fall = np.ones(changes.shape[2], bool)
        self._changes = Regression(market, changes, self._open, (spread, spread), (0.0, 1.0), may_fall)

    def predict(self, future: Flags) -> Prediction:
        changes, unit = self._changes, future * self._market.unit
        claims = (changes.terms(self._open) * changes.coefficients[:, None]).sum(axis=-1) * unit
        at_stake = (self._open * unit + np.abs(claims)).sum(axis=(1, 2))
        return Prediction(claims, changes.variance(self._open, unit), at_stake)

    def credibilities(self) -> dict[str, Floats]:
        return self._changes.credibilities()
