from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from cauce.catalog.parameters import Parameters
from cauce.catalog.settings import settings_from
from cauce.reserves.triangles import (
    Triangles,
    benktander,
    bootstrap,
    bornhuetter_ferguson,
    cape_cod,
    chain_ladder,
    mack,
)
from cauce.reserves.triangles.carried import carried_forward
from cauce.reserves.triangles.development import fitted_tail
from cauce.reserves.triangles.diagnostics import calendar_effect, factor_correlation
from cauce.reserves.triangles.markets import Market, forecasts
from cauce.reserves.triangles.method import triangle_methods
from cauce.reserves.triangles.rules import REASONS
from cauce.reserves.triangles.since import Since
from tests.triangles.examples import reference, simulated

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def awkward_market(seed):
    """Sparse, negative, gapped, late and oddly shaped triangles, of any size of money."""
    random, rows = np.random.default_rng(seed), []
    for company in range(random.integers(1, 5)):
        origins, width, late = random.integers(1, 9), random.integers(1, 9), random.integers(0, 3)
        unit, zeros, negatives = (
            10.0 ** random.integers(-2, 11),
            random.choice([0, 0.5, 0.9, 1]),
            random.choice([0, 0.3, 1]),
        )
        ratio = 10.0 ** random.choice([0, 0, 0, -4, 3])
        for age in range(origins):
            if age and random.random() < 0.15:
                continue
            exposure = unit * random.lognormal(0, 1)
            for development in range(min(age + 1, width)):
                amount = ratio * unit * random.exponential(0.5**development) * (random.random() >= zeros)
                sign = -1 if random.random() < negatives else 1
                rows.append((f"c{company}", "motor", 2018 - late - age, development, sign * amount, exposure))
    cells = pd.DataFrame(rows, columns=simulated(1).columns)
    other = np.random.default_rng(seed).choice(
        [1, 1.5, 0, -1, np.nan], len(cells), p=[0.4, 0.4, 0.1, 0.09, 0.01]
    )
    other[0] = 1
    measure = "booked" if seed % 4 == 0 else "paid"
    cells = cells.assign(companion=cells["amount"] * other, measure=measure)
    stack = Triangles.from_frame(cells, ["company", "line", "measure"])
    assumptions = [{"tail": "fitted"}] if seed % 3 == 0 else []
    settings = settings_from({"methods": {"draws": 1000, "assumptions": assumptions}})
    return Market(stack, random.random(len(stack)) < 0.7, np.zeros(len(stack), bool), settings, Parameters())


@pytest.mark.parametrize("seed", range(40))
def test_every_triangle_gets_a_number_or_a_reason(seed):
    market = awkward_market(seed)
    calendar_effect(market.triangles), factor_correlation(market.triangles)
    for one in [market, market.a_year_earlier()] if market.triangles.claims.shape[1] > 2 else [market]:
        results = forecasts(one)
        assert tuple(results) == tuple(triangle_methods())
        for method, forecast in results.items():
            explained = np.isin(forecast.reason, list(REASONS))
            assert (np.isfinite(forecast.unpaid) | explained).all(), method
            assert_allclose(
                forecast.flows.sum(axis=1),
                forecast.unpaid,
                1e-6,
                1e-9 * np.nanmax(np.abs(forecast.payments), initial=0),
            )
            if forecast.quantiles is not None:
                assert (np.isfinite(forecast.standard_error) | explained).all(), method
                assert not (forecast.point(0.995) < forecast.point(0.5)).any(), method
                assert np.isnan(forecast.point(0.995)[np.isnan(forecast.unpaid)]).all(), method


def test_a_zero_start_counts_in_the_factor_but_not_in_its_variance():
    forecast = mack(Triangles.from_cumulative([[100, 150], [0, 30], [100, 170], [40]]))
    assert forecast.unpaid[0] == pytest.approx(40 * (350 / 200 - 1))
    sigma_squared = (25**2 + 5**2) / 100
    assert forecast.standard_error[0] == pytest.approx((sigma_squared * (40 + 40**2 / 200)) ** 0.5)


def test_claims_that_develop_from_nothing_take_a_factor_of_one_and_say_so():
    forecast = chain_ladder(Triangles.from_cumulative([[0, 50, 60], [0, 40], [10]]))
    assert forecast.by_origin[0] == pytest.approx([0, 8, 2])
    assert forecast.reason[0] == "undefined_factor"


def test_recoveries_give_a_negative_reserve():
    assert chain_ladder(Triangles.from_cumulative([[100, 90], [50]])).unpaid[0] == pytest.approx(-5)


def test_flat_late_years_add_neither_claims_nor_error():
    flat = mack(Triangles.from_cumulative([[100, 150, 150, 150], [100, 170, 170], [100, 160], [40]]))
    short = mack(Triangles.from_cumulative([[100, 150], [100, 170], [100, 160], [40]]))
    assert (flat.unpaid[0], flat.standard_error[0]) == pytest.approx((24, short.standard_error[0]))


def test_a_missing_cell_is_zero_and_a_missing_origin_is_skipped():
    cells = [(2015, 0, 100), (2015, 2, 20), (2015, 3, 0), (2017, 0, 100), (2017, 1, 50), (2018, 0, 80)]
    rows = pd.DataFrame(cells, columns=["origin", "development", "amount"]).assign(company="a", line="motor")
    assert chain_ladder(Triangles.from_frame(rows)).by_origin[0] == pytest.approx(
        [0, 0, 30, 80 * 1.25 * 1.2 - 80]
    )


def test_one_cell_has_no_development():
    forecast = mack(Triangles.from_cumulative([[100]]))
    assert np.isnan(forecast.unpaid[0])
    assert forecast.reason[0] == "no_development"


def test_expected_loss_methods_with_a_tail():
    triangles = Triangles.from_cumulative([[50, 100], [80]], exposure=200)  # 80% and 40% developed
    assert bornhuetter_ferguson(triangles, 0.7, 1.25).by_origin[0] == pytest.approx([28, 84])
    assert benktander(triangles, 0.7, 1.25).by_origin[0] == pytest.approx([0.2 * 128, 0.6 * 164])
    assert cape_cod(triangles, 1.25).unpaid[0] == pytest.approx(180 / 240 * 160)
    assert chain_ladder(triangles, 1.25).flows[0] == pytest.approx([25 + 80, 40])


def test_factors_that_grow_have_no_fitted_tail():
    triangles = Triangles.from_cumulative([[100, 110, 143], [100, 110], [100]])
    assert chain_ladder(triangles, fitted_tail(triangles)).reason[0] == "no_tail"


def test_a_horizon_keeps_only_its_years():
    triangles = reference("taylor_ashe")
    whole = chain_ladder(triangles).flows[0]
    assert chain_ladder(triangles, horizon=2).unpaid[0] == pytest.approx(whole[:2].sum())
    assert bootstrap(triangles, horizon=2).unpaid[0] == pytest.approx(whole[:2].sum(), 0.015)


def test_an_erratic_bootstrap_keeps_its_quantiles_and_takes_the_chain_ladders_mean():
    triangles = Triangles.from_cumulative([[1, 90, 95, 200], [9, 10, 80], [2, 60], [30]])
    forecast = bootstrap(triangles)
    assert forecast.reason[0] == "unstable"
    assert forecast.unpaid == chain_ladder(triangles).unpaid
    assert np.isnan(forecast.standard_error[0])
    assert np.isfinite(forecast.point(0.995)[0])


def test_the_bootstrap_of_a_large_triangle_agrees_with_the_chain_ladder():
    cells = np.random.default_rng(1).gamma(50, 1, (30, 30)) * 0.9 ** np.arange(30)
    triangles = Triangles.from_cumulative([row[: 30 - age] for age, row in enumerate(cells.cumsum(axis=1))])
    assert bootstrap(triangles, 1000).unpaid == pytest.approx(chain_ladder(triangles).unpaid, 0.01)


def test_a_steady_business_holds_the_same_reserve_through_the_year():
    triangles = Triangles.from_cumulative([[50, 80, 100], [50, 80], [50]], exposure=100)
    now = carried_forward(0.25, Since.nothing(triangles), chain_ladder(triangles))
    assert now.flows[0] == pytest.approx([50, 20, 0])


def test_a_run_off_shrinks_through_the_year_and_its_error_with_it():
    forecast = mack(reference("raa"))
    now = carried_forward(0.5, replace(Since.nothing(forecast.triangles), growth=np.zeros(1)), forecast)
    assert now.unpaid[0] == pytest.approx(forecast.unpaid[0] - forecast.flows[0, 0] / 2)
    assert now.standard_error / now.unpaid == pytest.approx(forecast.standard_error / forecast.unpaid)


def test_a_calendar_shock_fails_macks_test():
    calm = reference("taylor_ashe")
    shocked = replace(calm, claims=calm.claims * np.where(calm.years_ahead % 2 == 0, 3, 1))
    assert abs(calendar_effect(calm)[0]) < 1.96 < -calendar_effect(shocked)[0]
