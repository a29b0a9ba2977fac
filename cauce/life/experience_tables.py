"""A company's own mortality table: Gompertz's law or Makeham's, fitted to its deaths by maximum likelihood."""

from collections.abc import Iterator
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd

from cauce.catalog.parameters import Parameters
from cauce.life.products import Floats

_LEAST_AGES, _LEAST_YEARS = 10, 3
# Twice the gain in likelihood that one more parameter gives by chance once in twenty times.
_CHANCE_GAIN = 3.84


class Fit(NamedTuple):
    """The force of mortality at each age, and the standard error of its logarithm."""

    law: str
    force: Floats
    error: Floats
    likelihood: float


def own_tables(cells: pd.DataFrame, parameters: Parameters) -> Iterator[pd.DataFrame]:
    """From a company's deaths in `life_exposures`: a table for each kind of life and sex, and for both sexes."""
    for lives, both in cells.groupby("lives"):
        for sex in ("F", "M", "U"):
            own = both if sex == "U" else both[both["sex"] == sex]
            enough = own["actual"].sum() >= parameters["life_experience.least_deaths"]
            if enough and (table := _table(own, parameters["life_experience.confidence"])) is not None:
                yield table.assign(lives=lives, sex=sex)


def graduate(ages: Floats, exposure: Floats, deaths: Floats) -> Fit | None:
    """force = a + exp(b + c * age), with Poisson deaths. Makeham's `a` is kept only if it is positive and gains more
    than chance would. `exposure` is the years lived.

    >>> ages, exposure = np.arange(30.0, 70), np.full(40, 1e4)
    >>> fit = graduate(ages, exposure, exposure * 0.001 * 1.08 ** (ages - 30))
    >>> fit.law, float(fit.force[0].round(6))
    ('gompertz', 0.001)
    """
    decades, crude = (ages - ages.mean()) / 10, deaths.sum() / exposure.sum()
    gompertz = _fit("gompertz", np.array([np.log(crude), 0.0]), decades, exposure, deaths)
    if gompertz is None:
        return None
    start, fit = gompertz
    if (deaths / fit.force - exposure).sum() <= 0:  # the likelihood falls as `a` rises from 0
        return fit
    makeham = _fit("makeham", np.append(start, 0.0), decades, exposure, deaths)
    if makeham and makeham[0][2] > 0 and 2 * (makeham[1].likelihood - fit.likelihood) > _CHANCE_GAIN:
        return makeham[1]
    return fit


def _fit(law: str, guess: Floats, x: Floats, exposure: Floats, deaths: Floats) -> tuple[Floats, Fit] | None:
    """Fisher's scoring, halving any step that loses likelihood. None if it finds no maximum."""

    def at(terms: Floats) -> tuple[Floats, Floats, float]:
        growing = np.exp(np.minimum(terms[0] + terms[1] * x, 50))
        force, slopes = growing + terms[2:].sum(), np.array([growing, growing * x, np.ones(len(x))])
        likelihood = deaths @ np.log(force) - exposure @ force if (force > 1e-12).all() else -np.inf
        return force, slopes[: len(terms)], likelihood

    for _ in range(200):
        force, slopes, likelihood = at(guess)
        try:
            covariance = np.linalg.inv((slopes * exposure / force) @ slopes.T)
        except np.linalg.LinAlgError:
            return None
        score = slopes @ (deaths / force - exposure)
        step = covariance @ score
        if abs(step @ score) < 1e-9:
            variance = np.abs(np.einsum("ia,ij,ja->a", slopes, covariance, slopes))
            return guess, Fit(law, force, np.sqrt(variance) / force, likelihood)
        better = (guess + step / 2**n for n in range(40) if at(guess + step / 2**n)[2] >= likelihood)
        guess = next(better, guess)
    return None


def _table(cells: pd.DataFrame, confidence: float) -> pd.DataFrame | None:
    """A policy is exposed for all the month of its death, of which it lives half."""
    cells = cells.assign(lived=np.maximum(cells["exposure"] - cells["actual"] / 24, cells["actual"] / 24))
    by_age = cells.groupby("age")[["exposure", "lived", "actual"]].sum()
    if len(by_age) < _LEAST_AGES:
        return None
    by_age = by_age.reindex(
        pd.RangeIndex(by_age.index.min(), by_age.index.max() + 1, name="age"), fill_value=0
    )
    lived, deaths = by_age["lived"].to_numpy(np.float64), by_age["actual"].to_numpy(np.float64)
    if (fit := graduate(by_age.index.to_numpy(np.float64), lived, deaths)) is None:
        return None
    fitted = cells["lived"] * fit.force[cells["age"] - by_age.index[0]]
    widest = NormalDist().inv_cdf(confidence) * fit.error * np.sqrt(_dispersion(cells.assign(fitted=fitted)))
    rate, lower, upper = (-np.expm1(-fit.force * np.exp(np.minimum(n * widest, 50))) for n in (0, -1, 1))
    rates = {"crude_rate": -np.expm1(-by_age["actual"] / by_age["lived"]), "rate": rate}
    rates |= {"lower_rate": lower, "upper_rate": upper}
    shocks = {"mortality_shock": np.mean(upper / rate) - 1, "longevity_shock": 1 - np.mean(lower / rate)}
    return by_age[["exposure"]].assign(deaths=by_age["actual"], **rates, law=fit.law, **shocks).reset_index()


def _dispersion(cells: pd.DataFrame) -> float:
    """How much more the calendar years vary than chance explains, as with an epidemic."""
    years = cells.groupby("year")[["actual", "fitted"]].sum()
    if len(years) < _LEAST_YEARS:
        return 1.0
    return max(
        float(((years["actual"] - years["fitted"]) ** 2 / years["fitted"]).sum()) / (len(years) - 1), 1.0
    )
