"""The over-dispersed Poisson model of England and Verrall (1999, 2002): in closed form and by bootstrap."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cauce.core.distributions import PROBABILITIES, generator
from cauce.reserves.triangles.development import Development, chain_ladder
from cauce.reserves.triangles.forecast import Forecast, point_of, with_lognormal
from cauce.reserves.triangles.mack_errors import with_total
from cauce.reserves.triangles.method import Method
from cauce.reserves.triangles.stack import Flags, Floats, Triangles, ratio

_CELLS_AT_ONCE = 120_000  # Few enough for a batch of draws to stay in the processor's cache.
_MOST_TIMES_ANALYTIC = 5  # The two errors are of one model, and a sound bootstrap stays near the other.
_MOST_PAIRED = 256  # The same for the table of pairs of residuals.


@dataclass(frozen=True)
class PoissonFit:
    """The increments that the chain ladder implies for the past, and their Pearson residuals, enlarged for
    the degrees of freedom. Only cells with a fitted amount, and whose link ratio is not left out, are
    `counted`. `scale` is NaN with no freedom."""

    fitted: Floats
    residuals: Floats
    counted: Flags
    scale: Floats


def poisson_fit(triangles: Triangles) -> PoissonFit:
    development = Development(triangles)
    ultimate = development.projected[:, :, -1:]
    fitted = np.nan_to_num(ultimate * development.pattern[:, None, :]) * triangles.observed
    counted = fitted != 0
    counted[:, :, 1:] &= development.pairs | ~development.taken
    cells = counted.sum(axis=(1, 2))
    freedom = cells - np.maximum(counted.any(axis=1).sum(axis=1) + counted.any(axis=2).sum(axis=1) - 1, 0)
    residuals = ratio(triangles.claims - fitted, np.sqrt(np.abs(fitted))) * counted
    scale = ratio((residuals**2).sum(axis=(1, 2)), freedom, np.nan)
    return PoissonFit(fitted, residuals * np.sqrt(ratio(cells, freedom))[:, None, None], counted, scale)


def prediction_errors(triangles: Triangles, horizon: ArrayLike | None = None) -> Floats:
    """By origin, with the total last: the future's own variance, and the past's carried through the fit."""
    development, fit, future = Development(triangles), poisson_fit(triangles), triangles.future(horizon)
    origins, columns = triangles.claims.shape[1:]
    payments = np.diff(development.projected, axis=2, prepend=0) * future
    leverage = with_total(development.projected[:, :, :-1] * development.growth_after(future))
    lag = np.arange(columns) - np.arange(columns - 1)[:, None]
    on_factor = (lag == 1) - (development.factors[:, :, None] - 1) * (lag <= 0)
    share = ratio(development.pairs, development.volume[:, None, :])
    growth = np.where(future[:, :, 1:], development.factors[:, None, :], 1.0).prod(axis=2) - 1
    variance = with_total(np.abs(payments).sum(axis=2))
    for origin in range(origins):
        slope = (leverage * share[:, origin, None, :]) @ on_factor
        slope[:, [origin, -1]] += growth[:, origin, None, None]
        variance += (slope**2 * np.abs(fit.fitted[:, origin, None, :])).sum(axis=2)
    return np.asarray(np.sqrt(fit.scale[:, None] * variance))


def odp(triangles: Triangles, tail: ArrayLike = 1.0, horizon: ArrayLike | None = None) -> Forecast:
    """The chain ladder with the model's analytic prediction error."""
    errors = prediction_errors(triangles, horizon)
    forecast = with_lognormal(chain_ladder(triangles, horizon=horizon), errors)
    return forecast.without_spread(np.isnan(errors[:, -1]), "too_few_claims").with_tail(tail)


def bootstrap(
    triangles: Triangles,
    draws: int = 10_000,
    seed: int = 0,
    tail: ArrayLike = 1.0,
    horizon: ArrayLike | None = None,
    wanted: ArrayLike = True,
) -> Forecast:
    """Resample the residuals, refit the chain ladder, and add gamma noise that keeps the sign of the mean.

    A triangle's draws depend only on the seed and its keys. None is made for one that is not `wanted`.

    >>> triangles = Triangles.from_cumulative([[100, 150, 165], [100, 170], [200]])
    >>> forecast = bootstrap(triangles)
    >>> bool(forecast.unpaid < forecast.point(0.75) < forecast.point(0.995))
    True
    """
    fit, future, development = poisson_fit(triangles), triangles.future(horizon), Development(triangles)
    pairs = development.pairs
    is_selected = (pairs != development.taken).any(axis=(1, 2)) | ~np.isnan(development.selected).all(axis=1)
    central = chain_ladder(triangles, horizon=horizon)
    payments, error = central.payments.copy(), np.full(len(triangles), np.nan)
    quantiles = np.full((len(triangles), len(PROBABILITIES)), np.nan)
    # Companies share their draws, so that no name moves a figure.
    names = triangles.keys.drop(columns="company", errors="ignore").to_numpy(str)
    ranks = np.arange(draws, dtype=float)
    for one in np.flatnonzero(~np.isnan(fit.scale) & np.asarray(wanted, bool)):
        first, width = int(triangles.present[one].argmax()), int(triangles.observed[one].any(axis=0).sum())
        own = np.s_[one, first:, :width]
        simulation = _Simulation(fit.fitted[own], pairs[one, first:, : width - 1], future[own])
        pool = fit.residuals[own][fit.counted[own]]
        if is_selected[one]:
            # Residuals about chosen factors do not cancel, and would draw the mean away from the choice.
            pool = pool - pool.mean()
        totals, payments[own] = simulation.run(pool, fit.scale[one], draws, generator(seed, *names[one]))
        totals.sort()
        error[one], quantiles[one] = totals.std(ddof=1), np.interp(PROBABILITIES * (draws - 1), ranks, totals)
    # A refit that divides by nearly nothing throws draws so far out that they make the mean or the variance.
    rounding = 1e-5 * np.abs(triangles.claims).sum(axis=(1, 2))
    widest, middle = (point_of(quantiles, 1 - p) - point_of(quantiles, p) + rounding for p in (0.005, 0.25))
    wild = (error > widest) | (np.abs(payments.sum(axis=(1, 2)) - central.unpaid) > middle / 2)
    wild |= error > _MOST_TIMES_ANALYTIC * prediction_errors(triangles, horizon)[:, -1] + rounding
    payments[wild] = central.payments[wild]
    forecast = replace(
        central,
        payments=payments,
        standard_error=np.where(wild, np.nan, error),
        quantiles=quantiles,
        reason=np.where(wild, "unstable", central.reason),
    ).without_spread(np.isnan(error), "too_few_claims")
    return forecast.with_tail(tail)


ODP = Method(
    "odp",
    "Over-dispersed Poisson",
    "Poisson sobredisperso",
    lambda m: odp(m.triangles, m.tails, m.horizon),
    rank=6,
)
BOOTSTRAP = Method(
    "bootstrap",
    "Bootstrap",
    "Bootstrap",
    lambda m: bootstrap(m.triangles, m.settings.methods.draws, m.settings.seed, m.tails, m.horizon, m.wanted),
    rank=7,
)


class _Simulation:
    """One triangle's refits. All that the chain ladder needs is linear in the cells: each step's volume, its
    increments, and each origin's claims to date. So a batch of refits is one matrix product."""

    def __init__(self, fitted: Floats, pairs: Flags, future: Flags) -> None:
        origin, column = np.nonzero(fitted)
        steps = np.arange(fitted.shape[1] - 1)
        volume = pairs[origin].T & (column <= steps[:, None])
        increments = pairs[origin].T & (column == steps[:, None] + 1)
        # The origin that takes step j next year is the one of age j.
        self.origins = len(fitted) - 1 - steps
        sums = np.vstack([volume, increments, origin == self.origins[:, None]]).astype(float)
        # Single precision is ample for noise, once amounts are in units of the largest cell.
        self.unit = float(np.abs(fitted).max())
        cells = fitted[origin, column] / self.unit
        self.centre = (sums @ cells).astype(np.float32)[:, None]
        self.loading = (sums * np.sqrt(np.abs(cells) / self.unit)).astype(np.float32)
        self.years = int(future.sum(axis=1).max())
        self.shape = fitted.shape

    def run(
        self, pool: Floats, scale: float, draws: int, random: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """The simulated totals, and the mean of each future cell."""
        steps, cells = self.shape[1] - 1, self.loading.shape[1]
        residuals = _Resampler(pool, random)
        net, gross, means = np.zeros(draws), np.zeros(draws), np.zeros(self.shape)
        batch = max(_CELLS_AT_ONCE // cells, 256)
        for start in range(0, draws, batch):
            size = min(batch, draws - start)
            sums = self.loading @ residuals.draw(cells, size)
            sums += self.centre
            volume, increments, claims = sums[:steps], sums[steps : 2 * steps], sums[2 * steps :]
            growth = increments / np.where(volume > 0, volume, np.float32(np.inf))
            paid, moved = np.zeros((2, steps, size), np.float32)
            for year in range(self.years):
                payments = claims[: steps - year] * growth[year:]
                claims[: steps - year] += payments
                means[self.origins[: steps - year], np.arange(year + 1, steps + 1)] += payments.sum(axis=1)
                paid[year:] += payments
                moved[year:] += np.abs(payments, out=payments)
            net[start : start + size], gross[start : start + size] = paid.sum(axis=0), moved.sum(axis=0)
        totals = net * self.unit
        if scale > 0:
            # Gammas of one scale add up to a gamma: one draw serves all payments, and one all recoveries.
            payments, recoveries = (
                np.maximum(gross + sign * net, 0) * self.unit / 2 / scale for sign in (1, -1)
            )
            totals = scale * (random.standard_gamma(payments) - random.standard_gamma(recoveries))
        return totals, means * self.unit / draws


class _Resampler:
    """Draws residuals two at a time from a table of every pair, which halves the dearest part of the work."""

    def __init__(self, pool: Floats, random: np.random.Generator) -> None:
        self.random, self.width = random, 2 if len(pool) <= _MOST_PAIRED else 1
        single = pool.astype(np.float32)
        self.table: NDArray[Any] = single
        if self.width == 2:
            self.table = np.stack(np.meshgrid(single, single), axis=-1).reshape(-1).view(np.uint64)

    def draw(self, rows: int, columns: int) -> NDArray[np.float32]:
        picks = self.random.integers(len(self.table), size=-(-rows * columns // self.width))
        return self.table.take(picks, mode="wrap").view(np.float32)[: rows * columns].reshape(rows, columns)
