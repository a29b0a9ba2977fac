"""The chain ladder, and the methods that spread an expected loss over its pattern."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cauce.catalog.parameters import Parameters
from cauce.reserves.triangles.forecast import Forecast, expecting
from cauce.reserves.triangles.method import Method
from cauce.reserves.triangles.selection import selection_of
from cauce.reserves.triangles.stack import Flags, Floats, Triangles, ratio


@dataclass(frozen=True, eq=False)
class Development:
    """Volume-weighted factors, under the triangles' `Selection`. Step `j` goes from development `j` to the next."""

    triangles: Triangles

    @cached_property
    def taken(self) -> Flags:
        """The origins that have taken each step."""
        return self.triangles.observed[:, :, 1:]

    @cached_property
    def pairs(self) -> Flags:
        """Those of them that are averaged."""
        selection = selection_of(self.triangles)
        return selection.kept(self.triangles, self.taken) if selection else self.taken

    @cached_property
    def selected(self) -> Floats:
        """The factors that are put in place of the averages, and else NaN."""
        selection = selection_of(self.triangles)
        return np.broadcast_to(
            np.asarray(selection.factors if selection else np.nan, float), self.volume.shape
        )

    @cached_property
    def growth(self) -> Floats:
        """What the averaged origins added in each step."""
        return np.asarray((self.triangles.claims[:, :, 1:] * self.pairs).sum(axis=1))

    @cached_property
    def volume(self) -> Floats:
        """Their cumulative claims before it."""
        return np.asarray((self.triangles.cumulative[:, :, :-1] * self.pairs).sum(axis=1))

    @cached_property
    def factors(self) -> Floats:
        """1 where there is no positive volume to develop."""
        return np.where(np.isnan(self.selected), 1 + ratio(self.growth, self.volume), self.selected)

    @cached_property
    def projected(self) -> Floats:
        """Cumulative claims: observed, and then expected."""
        to_come = self.triangles.years_ahead[:, 1:] > 0
        projected = self.triangles.cumulative.copy()
        projected[:, :, 1:] *= np.cumprod(np.where(to_come, self.factors[:, None, :], 1.0), axis=2)
        return projected

    @cached_property
    def pattern(self) -> Floats:
        """The share of the ultimate claims that falls in each development year. NaN if a factor is not
        positive, since claims then have no ultimate to be a share of."""
        to_ultimate = np.ones(self.triangles.claims.shape[::2])
        usable = np.where(self.factors > 0, self.factors, np.nan)
        to_ultimate[:, :-1] = np.cumprod(usable[:, ::-1], axis=1)[:, ::-1]
        return np.diff(1 / to_ultimate, axis=1, prepend=0)

    @cached_property
    def developed(self) -> Floats:
        """The share of each origin's ultimate claims that is already in."""
        return np.asarray(self.pattern @ (self.triangles.years_ahead <= 0).T)

    def growth_after(self, future: Flags) -> Floats:
        """For each origin and each step to be forecast, the product of the later steps' factors."""
        steps = np.where(future[:, :, 1:], self.factors[:, None, :], 1.0)
        growth = np.ones_like(steps)
        growth[:, :, :-1] = np.cumprod(steps[:, :, :0:-1], axis=2)[:, :, ::-1]
        return growth * future[:, :, 1:]

    def forecast(self, payments: Floats) -> Forecast:
        """Payments that rest on these factors, with what limits them."""
        triangles = self.triangles
        lost = (self.volume <= 0) & (self.growth != 0) & np.isnan(self.selected)
        short = (triangles.width < triangles.claims.shape[2]) & (triangles.width > 0)
        return (
            expecting(triangles, payments)
            .without_number(triangles.width < 2, "no_development")
            .noting(~triangles.has_claims, "no_claims")
            .noting(lost.any(axis=1), "undefined_factor")
            .noting(short, "short_history")
        )


def chain_ladder(triangles: Triangles, tail: ArrayLike = 1.0, horizon: ArrayLike | None = None) -> Forecast:
    """Develop each origin's claims by volume-weighted factors, and then by `tail`.

    With a `horizon`, this and every other method forecasts only that many calendar years.

    >>> triangles = Triangles.from_cumulative([[100, 150, 165], [100, 150], [200]])
    >>> chain_ladder(triangles).by_origin.round().tolist()
    [[0.0, 15.0, 130.0]]
    """
    development = Development(triangles)
    payments = np.diff(development.projected, axis=2, prepend=0) * triangles.future(horizon)
    return development.forecast(payments).with_tail(tail)


def fitted_tail(triangles: Triangles, parameters: Parameters | None = None) -> Floats:
    """Extend the straight line through log(factor - 1), as Mack (1999) suggests. The tail is 1 where the last
    factor shows no development, and NaN where fewer than two factors exceed 1 or they do not decay."""
    excess, years = Development(triangles).factors - 1, (parameters or Parameters())["triangles.tail_years"]
    tails = np.ones(len(triangles))
    for index, (row, width) in enumerate(zip(excess, triangles.width, strict=True)):
        steps = np.flatnonzero(row > 0)
        if width < 2 or row[width - 2] > 0:
            slope, level = np.polyfit(steps, np.log(row[steps]), 1) if len(steps) > 1 else (0.0, 0.0)
            later = width - 1 + np.arange(years)
            tails[index] = np.prod(1 + np.exp(level + slope * later)) if slope < -1e-9 else np.nan
    return tails


def bornhuetter_ferguson(
    triangles: Triangles, loss_ratio: ArrayLike, tail: ArrayLike = 1.0, horizon: ArrayLike | None = None
) -> Forecast:
    """Each origin still has to pay the undeveloped share of `loss_ratio` times its exposure.

    >>> triangles = Triangles.from_cumulative([[50, 100], [80]], exposure=200)
    >>> bornhuetter_ferguson(triangles, 0.6).unpaid.tolist()
    [60.0]
    """
    return _spread(triangles, loss_ratio, _priors(triangles, loss_ratio) * triangles.exposure, tail, horizon)


def benktander(
    triangles: Triangles, loss_ratio: ArrayLike, tail: ArrayLike = 1.0, horizon: ArrayLike | None = None
) -> Forecast:
    """Bornhuetter-Ferguson again, expecting the ultimate claims that it gave the first time.

    >>> triangles = Triangles.from_cumulative([[50, 100], [80]], exposure=200)
    >>> benktander(triangles, 0.6).unpaid.tolist()
    [70.0]
    """
    ultimate = triangles.to_date + bornhuetter_ferguson(triangles, loss_ratio, tail).by_origin
    return _spread(triangles, loss_ratio, ultimate, tail, horizon)


def cape_cod(triangles: Triangles, tail: ArrayLike = 1.0, horizon: ArrayLike | None = None) -> Forecast:
    """Bornhuetter-Ferguson with the triangle's own claims over its used-up exposure as the loss ratio.

    >>> cape_cod(Triangles.from_cumulative([[50, 100], [80]], exposure=200)).unpaid.tolist()
    [60.0]
    """
    return bornhuetter_ferguson(triangles, ratio(*experience(triangles, tail), np.nan), tail, horizon)


def experience(triangles: Triangles, tail: ArrayLike = 1.0) -> tuple[Floats, Floats]:
    """Each triangle's claims to date and its used-up exposure, over the origins that have an exposure."""
    used_up = np.maximum(triangles.exposure, 0) * Development(triangles).developed / _per_triangle(tail)
    return (triangles.to_date * (triangles.exposure > 0)).sum(axis=1), used_up.sum(axis=1)


def _spread(
    triangles: Triangles, loss_ratio: ArrayLike, ultimate: Floats, tail: ArrayLike, horizon: ArrayLike | None
) -> Forecast:
    development = Development(triangles)
    within = ultimate / _per_triangle(tail) * triangles.present
    payments = within[:, :, None] * development.pattern[:, None, :] * triangles.future(horizon)
    forecast = replace(development.forecast(payments), tail=ultimate * triangles.present - within)
    no_tail = np.broadcast_to(np.isnan(tail), len(triangles))
    no_pattern = np.isnan(development.pattern).any(axis=1)
    no_exposure = triangles.lacks_exposure
    reason = np.select(
        [triangles.width < 2, no_tail, no_pattern, no_exposure, np.isnan(forecast.unpaid)],
        [forecast.reason, "no_tail", "no_pattern", "no_exposure", "no_loss_ratio"],
        forecast.reason,
    )
    if selection_of(triangles):
        expected = (_priors(triangles, loss_ratio) * triangles.exposure).sum(axis=1)
        loss_ratio = ratio(expected, triangles.exposure.sum(axis=1), np.nan)
    return replace(forecast.without_number(no_exposure, "no_exposure"), reason=reason, loss_ratio=loss_ratio)


def _priors(triangles: Triangles, loss_ratio: ArrayLike) -> Floats:
    """An origin's selected loss ratio, else its triangle's."""
    selection = selection_of(triangles)
    selected = np.asarray(selection.loss_ratios if selection else np.nan, float)
    return np.where(np.isnan(selected), _per_triangle(loss_ratio), selected)


def _per_triangle(values: ArrayLike) -> Floats:
    return np.asarray(values, float).reshape(-1, 1)


CHAIN_LADDER = Method(
    "chain_ladder",
    "Chain ladder",
    "Chain ladder",
    lambda m: chain_ladder(m.triangles, m.tails, m.horizon),
    rank=1,
)
BORNHUETTER_FERGUSON = Method(
    "bornhuetter_ferguson",
    "Bornhuetter-Ferguson",
    "Bornhuetter-Ferguson",
    lambda m: bornhuetter_ferguson(m.triangles, m.loss_ratios, m.tails, m.horizon),
    rank=2,
)
BENKTANDER = Method(
    "benktander",
    "Benktander",
    "Benktander",
    lambda m: benktander(m.triangles, m.loss_ratios, m.tails, m.horizon),
    rank=3,
)
CAPE_COD = Method(
    "cape_cod", "Cape Cod", "Cape Cod", lambda m: cape_cod(m.triangles, m.tails, m.horizon), rank=4
)
