"""The two engines, against each other and against listing every outcome."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cauce.core.distributions import PROBABILITIES
from cauce.market import Matrix, Pool, loss_index
from cauce.market.convolution import Distribution, sum_of_draws
from cauce.market.engines import ExactEngine, Origins
from cauce.market.pool import influences


def random_market(seed, companies=3, origins=5, wild=1.0):
    """Skewed cells, with zeros and recoveries. `wild` multiplies one cell of the last company."""
    random, market = np.random.default_rng(seed), []
    for _ in range(companies):
        exposure = random.uniform(100, 1000, origins)
        cells = random.lognormal(-2, 1, (origins, origins)) * exposure[:, None]
        cells *= random.choice([0, 1, -0.2], cells.shape, p=[0.2, 0.7, 0.1])
        rows = [list(row[: origins - i]) for i, row in enumerate(cells)]
        market.append((rows, exposure))
    rows[0][1] = wild * exposure[0] / 10
    return [Matrix.of(*matrix) for matrix in market]


def every_outcome(matrix, pool, first=0):
    """Ultimate indices in rising order, and their cumulative probabilities."""
    values, weights = [], []
    for row, age in zip(matrix.indices, matrix.ages, strict=True):
        outcomes = np.array([row[first : age + 1].sum()])
        for indices in pool.indices[age + 1 :]:
            outcomes = np.add.outer(outcomes, indices).ravel()
        values.append(outcomes)
        weights.append(np.full(len(outcomes), 1 / len(outcomes) / len(matrix.ages)))
    values, weights = np.concatenate(values), np.concatenate(weights)
    order = np.argsort(values)
    return values[order], np.cumsum(weights[order])


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([1.0, 1e3, 1e7, -1e5]))
def test_exact_factors_match_every_outcome_listed_even_beside_a_wild_index(seed, sonr, wild):
    market = random_market(seed, companies=12, wild=wild)
    pool = Pool.of(market)
    values, cumulative = every_outcome(market[0], pool, int(sonr))
    found = loss_index(market[:1], pool, sonr=sonr)
    assert found.mean == pytest.approx(values @ np.diff(cumulative, prepend=0), rel=1e-7)
    assert found.p995 == pytest.approx(values[cumulative.searchsorted(0.995 - 1e-11)], rel=1e-3)


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.booleans(), st.booleans())
def test_exact_and_simulated_factors_agree_within_the_simulations_error(seed, sonr, whole_market):
    market = random_market(seed, companies=6)
    pool, matrices = Pool.of(market), market if whole_market else market[:1]
    exact, drawn = (loss_index(matrices, pool, sonr=sonr, seed=s) for s in (None, seed))
    assert drawn.scenarios >= 100_000
    assert drawn.error <= 0.01
    # The error is 2.8 standard errors; half as much again leaves a failure once in 40,000.
    assert drawn.mean == pytest.approx(exact.mean, rel=1.5 * drawn.error)
    outcomes = [every_outcome(matrix, pool, int(sonr)) for matrix in matrices]
    below, up_to = (
        np.mean([np.append(0, c)[v.searchsorted(drawn.p995 + nudge)] for v, c in outcomes])
        for nudge in (-1e-9, 1e-9)
    )
    margin = 4.5 * np.sqrt(0.995 * 0.005 / drawn.scenarios)
    assert below - margin <= 0.995 <= up_to + margin


def test_a_simulation_goes_on_until_its_mean_is_within_one_percent():
    market = random_market(1, companies=8, wild=2000)
    found = loss_index(market[:1], Pool.of(market), seed=1)
    assert found.scenarios > 100_000
    assert found.error <= 0.01
    assert found == loss_index(market[:1], Pool.of(market), seed=1)


def test_the_shape_follows_the_distribution_and_passes_through_the_percentile():
    market = random_market(2, companies=6)
    engine, origins = ExactEngine(pool := Pool.of(market)), Origins.of(market[:1])
    point = engine.indices([origins], 0.995)[0].p995
    shape = engine.shape(origins, 0.995, point)
    values, cumulative = every_outcome(market[0], pool)
    assert (np.diff(shape) >= 0).all()
    assert np.interp(0.995, PROBABILITIES, shape) == pytest.approx(point)
    below, up_to = (np.append(0, cumulative)[values.searchsorted(shape + nudge)] for nudge in (-1e-3, 1e-3))
    assert ((below - 0.005 <= PROBABILITIES) & (up_to + 0.005 >= PROBABILITIES)).all()


def test_a_percentile_that_falls_on_a_step_takes_the_lower_outcome():
    assert Distribution.of([0] * 199 + [1]).quantile(0.995) == 0
    assert Distribution.of([0] * 198 + [1]).quantile(0.995) == 1


def test_draws_that_are_nearly_all_zero():
    rare = Distribution.of(np.append(np.zeros(9900), np.arange(1.0, 101)))
    expected = Distribution.of(
        [a + b for a, b in itertools.product(rare.values, repeat=2)],
        np.outer(rare.probabilities, rare.probabilities).ravel(),
    )
    assert sum_of_draws([rare, rare]).quantile(0.995) == pytest.approx(expected.quantile(0.995), rel=1e-3)


def test_influence_is_the_move_in_the_markets_mean_without_the_company():
    market = random_market(3, companies=4)
    whole, without = (loss_index(some, Pool.of(some)).mean for some in (market, market[1:]))
    assert influences(market)[0] == pytest.approx(without / whole - 1)


@pytest.mark.parametrize(
    ("rows", "exposure"), [([[1]], [0]), ([[1], [2]], [1]), ([[1, np.nan, 2]], [1]), ([[1], []], [1, 1])]
)
def test_a_matrix_with_a_hole_or_without_exposure_is_refused(rows, exposure):
    with pytest.raises(ValueError, match="origin"):
        Matrix.of(rows, exposure)
