import math
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from cauce.capital import draws, line_block, simulate
from cauce.capital.asset_risk import price_losses, spread_losses, yearly_volatility
from cauce.capital.blocks import AT_995, Block, lognormal_sigma, reinsurer_block
from cauce.capital.copulas import Dependence
from cauce.capital.simulation import Simulation, measure, run
from cauce.capital.surety import Origin, RunOff, retained_points
from cauce.catalog.parameters import Parameters
from cauce.core.distributions import PROBABILITIES
from cauce.core.errors import CauceError

LINES = ("motor", "liability", "credit", "caucion", "health")
Z = stats.norm.ppf(0.995)
few = settings(max_examples=15)
books = st.lists(st.tuples(st.floats(1e3, 1e9), st.floats(1.05, 40)), min_size=2, max_size=len(LINES))


def blocks_of(book, scale=1.0):
    return [line_block(line, scale * d, ratio=ratio) for line, (d, ratio) in zip(LINES, book, strict=False)]


@few
@given(st.floats(1, 1e10), st.floats(1.01, 100), st.integers(200, 5000))
def test_a_block_alone_is_its_deviation(deviation, ratio, scenarios):
    risk = simulate([line_block("motor", deviation, ratio=ratio)], scenarios=scenarios)
    assert risk.value_at_risk == pytest.approx(deviation, rel=1e-12)
    assert risk.error == risk.diversification == 0


@few
@given(books)
def test_comonotonic_capital_is_the_sum(book):
    risk = simulate(blocks_of(book), copula="comonotonic", scenarios=1234)
    assert risk.value_at_risk == pytest.approx(sum(d for d, _ in book), rel=1e-12)
    assert risk.allocated == pytest.approx([d for d, _ in book], rel=1e-12)


@few
@given(books, st.floats(1e-3, 1e3))
def test_allocations_add_up_and_scale(book, scale):
    risk, scaled = (simulate(blocks_of(book, by), scenarios=4000) for by in (1, scale))
    assert math.fsum(risk.allocated) == pytest.approx(risk.value_at_risk, rel=1e-12)
    assert risk.stand_alone == pytest.approx([d for d, _ in book], rel=1e-12)
    assert np.array(scaled.allocated) == pytest.approx(scale * np.array(risk.allocated), rel=1e-9)


@few
@given(books, st.sampled_from([0.00002, 0.0001, 0.0005]), st.floats(0.01, 0.3))
def test_more_good_reinsurance_never_raises_the_requirement(book, probability, step):
    reserves = sum(deviation / (ratio - 1) for deviation, ratio in book)
    amounts = []
    for ceded in (0, step, 2 * step, 3 * step):
        reinsurers = [reinsurer_block("re", ceded * reserves, probability)] if ceded else []
        amounts.append(simulate(blocks_of(book, 1 - ceded) + reinsurers, scenarios=20_000).value_at_risk)
    assert amounts == sorted(amounts, reverse=True)


@pytest.mark.parametrize(("copula", "rho"), [("gaussian", 0.25), ("independent", 0)])
def test_normal_blocks_give_the_square_root_formula(copula, rho):
    risk = simulate([line_block("motor", 300), line_block("liability", 400)], copula=copula)
    expected = math.sqrt(300**2 + 400**2 + 2 * rho * 300 * 400)
    assert risk.value_at_risk == pytest.approx(expected, rel=0.001)
    assert risk.tail_mean == pytest.approx(expected / Z * stats.norm.pdf(Z) / 0.005, rel=0.02)
    assert risk.allocated[0] == pytest.approx((300**2 + rho * 300 * 400) / expected, rel=0.06)


def test_the_student_copula_agrees_with_scipy():
    shape = [[1, 0.5, 0.25], [0.5, 1, 0.25], [0.25, 0.25, 1]]
    uniform = stats.t.cdf(stats.multivariate_t(shape=shape, df=8, seed=1).rvs(300_000), 8)
    expected = np.quantile(stats.norm.ppf(uniform).sum(axis=1) * 100 / Z, 0.995)
    blocks = [line_block("motor", 100), line_block("motor", 100, kind="sonr"), line_block("health", 100)]
    assert simulate(blocks).value_at_risk == pytest.approx(expected, rel=0.02)
    assert simulate(blocks, copula="gaussian").value_at_risk < 0.98 * expected


def test_the_weighted_draws_are_student_in_every_direction():
    size = 2**16
    scores, weights = draws.spherical(40, size, 1, 8), 1 / draws.oversampling(draws.first_chances(size, 1))
    for score in (scores[0], scores[1], scores[39], (scores[0] - scores[5]) / math.sqrt(2)):
        beyond = [np.mean(weights * (score > x)) for x in (-1, 0.7, 2)]
        assert beyond == pytest.approx(stats.t.sf([-1, 0.7, 2], 8), rel=0.02, abs=0.004)


def student_blocks(**deviations):
    """Student losses under a Student copula are elliptical, so that the square-root formula is exact."""
    fine = stats.norm.cdf(np.linspace(-5.5, 5.5, 3001))
    unit = stats.t.ppf(fine, 8) / stats.t.ppf(0.995, 8)
    return [Block("rrc", name, size * unit, fine) for name, size in deviations.items()]


def test_student_blocks_give_the_square_root_formula_and_eulers_shares():
    sizes = np.array([100.0, 200, 300, 400, 50])
    matrix = 0.25 + 0.75 * np.eye(5)
    expected = math.sqrt(sizes @ matrix @ sizes)
    blocks = student_blocks(**dict(zip("abcde", sizes, strict=True)))
    task = Simulation("", blocks, Dependence.of(Parameters(), "student"), 2**15, 1, 0.995)
    risk = run(replace(task, groups={"two": [2, 3], "one": [4]}))
    point = stats.t.ppf(0.995, 8)
    assert risk.value_at_risk == pytest.approx(expected, rel=0.001)
    assert risk.allocated == pytest.approx(sizes * (matrix @ sizes) / expected, abs=0.01 * expected)
    assert risk.tail_mean == pytest.approx(
        expected / point * stats.t.pdf(point, 8) * (8 + point**2) / 7 / 0.005, rel=0.003
    )
    assert risk.groups == pytest.approx({"two": math.sqrt(310_000), "one": 50}, rel=0.002)
    opposed = replace(task, blocks=blocks[2:4], dependence=replace(task.dependence, pairs={("c", "d"): -1}))
    assert run(opposed).value_at_risk == pytest.approx(100, rel=0.002)


def test_a_rare_default_beside_a_normal_loss():
    blocks = [line_block("motor", 100), reinsurer_block("re", 150, 0.004)]

    def beyond(x):
        return 0.996 * stats.norm.sf(x, -0.6, 100 / Z) + 0.004 * stats.norm.sf(x, 149.4, 100 / Z) - 0.005

    expected = optimize.brentq(beyond, 0, 300)
    assert simulate(blocks, copula="independent").value_at_risk == pytest.approx(expected, rel=0.003)


@pytest.mark.parametrize(
    "blocks",
    [
        blocks_of([(300, 1.4), (400, 2), (100, 3), (150, 5), (200, 1.2)]),
        blocks_of([(1, 8)] * 5),
        [*blocks_of([(10, 1.5), (6, 2)]), reinsurer_block("a", 30, 0.0005), reinsurer_block("b", 20, 0.0024)],
    ],
    ids=["ordinary", "heavy tails", "large cessions"],
)
def test_the_noise_is_under_a_quarter_of_a_percent_and_is_what_is_published(blocks):
    risks = [simulate(blocks, seed=seed) for seed in range(10)]
    points = np.array([risk.value_at_risk for risk in risks])
    noise = points.std(ddof=1) / points.mean()
    assert max(noise, *(risk.noise for risk in risks)) < 0.0025
    assert 0.5 < np.mean([risk.noise for risk in risks]) / noise < 2


def test_a_small_real_movement_is_not_swamped():
    before, after = (simulate(student_blocks(a=size, b=400)).value_at_risk for size in (300, 303))
    expected = math.sqrt(303**2 + 400**2 + 0.5 * 303 * 400) - math.sqrt(310_000)
    assert after - before == pytest.approx(expected, rel=0.2)


@pytest.mark.parametrize("pairs", [{}, {("equity", "motor"): -0.2}])
def test_the_factors_give_the_stated_correlations(pairs):
    names = [("rrc", "credit"), ("sonr", "credit"), ("rrc", "caucion"), ("rrc", "motor"), ("sonr", "motor")]
    blocks = [line_block(name, 1, kind=kind) for kind, name in [*names, ("assets", "equity")]]
    expected = np.full((6, 6), 0.25)
    expected[:3, :3] = expected[3:5, 3:5] = 0.5
    expected[5, 3:5] = expected[3:5, 5] = -0.2 if pairs else 0.25
    np.fill_diagonal(expected, 1)
    loadings = Dependence.of(Parameters(), "student", pairs).loadings(blocks)
    assert loadings @ loadings.T == pytest.approx(expected)


def test_impossible_correlations_are_refused():
    with pytest.raises(CauceError, match="not positive semi-definite"):
        simulate(blocks_of([(1, 2)] * 5), parameters=Parameters(overrides={"cusf.correlation.other": -0.6}))


def test_order_names_and_empty_blocks_add_no_noise():
    blocks = blocks_of([(300, 2), (400, 3), (100, 5)])
    before = simulate(blocks, scenarios=5000).value_at_risk
    after = simulate([line_block("agricultural", 0), *blocks[::-1]], scenarios=5000).value_at_risk
    assert after == pytest.approx(before, rel=1e-12)
    assert simulate(blocks, scenarios=5000, company="another").value_at_risk == before


def test_a_task_gives_the_same_on_another_worker():
    task = Simulation("a", blocks_of([(3, 2), (4, 3)]), Dependence.of(Parameters(), "student"), 500, 1, 0.995)
    assert run(pickle.loads(pickle.dumps(task))) == run(task)


def test_value_at_risk_is_the_loss_of_rank_9950_of_10000():
    risk = measure(np.random.default_rng(0).permutation(np.arange(1.0, 10_001))[None, :], 0.995)
    assert (risk.value_at_risk, risk.tail_mean) == (9950, 9975.5)
    assert measure(np.arange(1.0, 302)[None, :], 0.995).value_at_risk == 300  # 299.495, rounded up
    with pytest.raises(CauceError, match="200 or more"):
        measure(np.zeros((1, 199)), 0.995)


def test_the_lognormal_has_the_mean_and_the_point():
    sigma = lognormal_sigma(206.58 / 68.76)
    index = stats.lognorm(sigma, scale=0.6876 * math.exp(-(sigma**2) / 2))
    assert sigma < Z
    assert index.ppf(0.995) == pytest.approx(2.0658)
    block = line_block("credit", 2.0658 - 0.6876, ratio=206.58 / 68.76)
    assert block.losses == pytest.approx(index.ppf(PROBABILITIES) - 0.6876)


def test_a_shape_is_shifted_and_scaled():
    block = line_block("motor", 99, shape=7 + 3 * PROBABILITIES)
    assert block.losses == pytest.approx(200 * (PROBABILITIES - 0.5), abs=1e-3)


@pytest.mark.parametrize(("probability", "lost"), [(0.042, 95.8), (0.0051, 99.49), (0.005, -0.5)])
def test_a_reinsurer_defaults_at_its_probability(probability, lost):
    assert simulate([reinsurer_block("re", 100, probability)]).value_at_risk == pytest.approx(lost)


def test_prices_and_spreads():
    assert price_losses(100, 0.19)[AT_995] == pytest.approx(38.70, abs=0.01)
    assert price_losses(-100, 0.11)[AT_995] == pytest.approx(32.76, abs=0.01)
    assert spread_losses([100, 50], [2, 4], [0.01, 0.05])[AT_995] == pytest.approx(1.980 + 9.063, abs=0.001)


def test_a_volatility_is_recovered_from_a_long_series():
    walk = np.random.default_rng(3).normal(0, 0.2 / math.sqrt(12), 2400).cumsum()
    series = pd.Series(np.exp(walk), pd.date_range("1900-01-31", periods=2400, freq="ME"))
    assert yearly_volatility(series, 60, 2400, logarithm=True) == pytest.approx(0.2, rel=0.1)
    assert math.isnan(yearly_volatility(series[:71], 60, 180, logarithm=True))


def test_future_bond_claims_draw_each_cell_by_itself():
    # Ten cells that each pay 100 with probability 0.1: a binomial.
    origins = [Origin(year, 0, 200, retention=0.5) for year in range(10)]
    market = {0: np.array([9.0]), 1: np.array([0.0] * 9 + [1.0])}
    task = RunOff("a", "bonds", origins, market, {1: np.array([1.0])}, 0, 50_000, 1, 0.995)
    assert retained_points(task)[0] == 100 * stats.binom.ppf(0.995, 10, 0.1)
    blended = replace(task, z=0.25)
    assert retained_points(blended)[0] == 100 * stats.binom.ppf(0.995, 10, 0.325)
    assert blended.expected(origins[0]) == pytest.approx([65])
    assert retained_points(replace(task, z=1))[0] == 1000
