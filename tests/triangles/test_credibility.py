import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from benchmarks.scores import crps
from cauce.catalog.parameters import Parameters
from cauce.reserves.triangles import Triangles, chain_ladder, credibility, mack
from cauce.reserves.triangles.hierarchy import Hierarchy
from cauce.reserves.triangles.ranges import market_tails
from tests.triangles.examples import PATTERN, known_in, reference, simulated

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def split(squares):
    later = squares["amount"].where(squares["origin"] + squares["development"] > 2018, 0)
    return Triangles.from_frame(squares, year=2018), later.groupby(squares["company"]).sum().to_numpy()


def with_company(squares, name, exposure, ratios, origins=range(2013, 2019)):
    cells = [
        (name, "motor", i, j, exposure * ratio, exposure) for i in origins for j, ratio in enumerate(ratios)
    ]
    return pd.concat([squares, pd.DataFrame(cells, columns=squares.columns)], ignore_index=True)


def test_it_is_unbiased_calibrated_and_sharper_than_mack_on_a_simulated_market():
    triangles, actual = split(simulated(200, claim=20))
    ours, premium = credibility(triangles), triangles.exposure.sum(axis=1)
    assert ours.unpaid.sum() == pytest.approx(actual.sum(), rel=0.05)
    assert 0.85 < (np.abs(ours.percentile(actual) - 0.5) < 0.45).mean() < 0.99
    assert (crps(ours, actual) / premium).mean() < 0.85 * (crps(mack(triangles), actual) / premium).mean()


def test_it_learns_that_late_years_pay_larger_claims():
    triangles, _ = split(simulated(200, claim=np.array([0.5, 1, 2, 4, 8, 16])))
    last_year = ~triangles.observed & (np.arange(6) == 5)
    found = Hierarchy(triangles, np.ones(200, bool), Parameters()).predict(last_year)
    # A Poisson number of exponential claims of mean 16 has a variance of 2 * 16 times its mean.
    assert 2 / 3 < np.median(found.variance / found.payments.sum(axis=(1, 2))) / 32 < 3 / 2


def test_it_follows_a_market_that_settles_ever_faster():
    triangles, actual = split(simulated(speeding=0.06))
    ours, theirs = (
        method(triangles).unpaid.sum() / actual.sum() - 1 for method in (credibility, chain_ladder)
    )
    assert abs(ours) < theirs / 2


def test_a_large_company_keeps_its_own_pattern_and_a_new_one_takes_the_markets():
    squares = with_company(simulated(), "large", 1e5, 0.7 * np.array([0.6, 0.25, 0.08, 0.04, 0.02, 0.01]))
    triangles, actual = split(with_company(squares, "new", 1000, 0.7 * PATTERN, [2018]))
    forecast = credibility(triangles)
    assert forecast.unpaid[-2:] == pytest.approx(actual[-2:], rel=0.12)
    assert all(0 < weights[-1] < weights[-2] < 1 for weights in forecast.weights.values())


@pytest.mark.parametrize("multiple", [0.1, 10, 1000])
def test_a_company_far_from_the_market_keeps_its_level_and_leaves_the_others_theirs(multiple):
    triangles, actual = split(with_company(simulated(), "far", 1000, multiple * 0.7 * PATTERN))
    forecast = credibility(triangles)
    assert forecast.unpaid[-1] == pytest.approx(actual[-1], rel=0.15)
    assert_allclose(forecast.unpaid[:-1], credibility(split(simulated())[0]).unpaid, rtol=0.05)


def test_neither_a_company_outside_the_pool_nor_another_line_moves_the_others():
    alone = credibility(split(simulated(12))[0])
    outsider = with_company(simulated(12), "x", 1e7, PATTERN[::-1])
    rows = pd.concat(
        [outsider, simulated(3, seed=2).assign(line="credit", company=lambda r: "y" + r["company"])]
    )
    triangles = Triangles.from_frame(rows, year=2018)
    together = credibility(triangles, in_pool=triangles.keys["company"] != "x")
    assert_allclose(together.quantiles[:12], alone.quantiles, rtol=1e-6)


def test_it_does_not_depend_on_the_unit_of_money_or_of_exposure():
    rows = known_in(simulated(12), 2018)
    scaled = rows.assign(amount=rows["amount"] * 1e3, exposure=rows["exposure"] * 1e7)
    first, second = (credibility(Triangles.from_frame(one)) for one in (rows, scaled))
    assert_allclose(second.quantiles, 1e3 * first.quantiles, rtol=1e-6)


def test_a_market_that_recovers_in_its_late_years_has_negative_flows():
    squares = simulated(60)
    squares["amount"] *= np.where(squares["development"] > 3, -1, 1)
    triangles, actual = split(squares)
    forecast = credibility(triangles)
    assert (forecast.flows[:, 3:5] < 0).all()
    assert forecast.unpaid.sum() == pytest.approx(actual.sum(), rel=0.08)


def test_tails_are_heavier_in_a_market_that_has_shown_surprises():
    calm = simulated(100)
    struck = calm["company"].str.endswith(("0", "5")) & (calm["origin"] + calm["development"] == 2018)
    stormy = calm.assign(amount=calm["amount"] * np.where(struck, 5, 1))
    light, heavy = (market_tails(split(one)[0], np.ones(100, bool), Parameters()) for one in (calm, stormy))
    assert heavy[0] < light[0]
    assert heavy[1] > light[1]


def test_a_triangle_with_no_market_stays_near_its_chain_ladder():
    triangles = reference("taylor_ashe")
    assert credibility(triangles).unpaid == pytest.approx(chain_ladder(triangles).unpaid, rel=0.1)


def test_cells_beyond_its_window_follow_the_chain_ladder():
    row = np.cumsum(100 * 0.9 ** np.arange(28))
    triangles = Triangles.from_cumulative([row[: 28 - age] for age in range(28)], exposure=1000)
    assert_allclose(credibility(triangles).by_origin, chain_ladder(triangles).by_origin, rtol=0.02)


def test_newest_origins_with_nothing_paid_are_a_delay_and_not_a_low_loss_ratio():
    steady = [300, 500, 600, 650, 680, 690]
    rows = [steady[: 6 - age] for age in range(4)]
    forecast = credibility(Triangles.from_cumulative([*rows, [0, 0], [0]], exposure=1000))
    # What the older origins paid after the same ages.
    assert forecast.unpaid[0] == pytest.approx(10 + 40 + 90 + 190 + 390, rel=0.1)
    assert forecast.reason[0] == "held_up"
    shrunk = Triangles.from_cumulative([*rows, [0, 0], [0]], exposure=[1000] * 4 + [10, 10])
    assert credibility(shrunk).reason[0] == ""
