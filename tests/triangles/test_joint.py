import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.scores import ks_distance
from cauce.catalog.parameters import Parameters
from cauce.catalog.tables.market import LOSS_FACTORS
from cauce.reserves.triangles import Triangles, credibility, joint
from cauce.reserves.triangles.carried import carried_forward
from cauce.reserves.triangles.since import Since
from cauce.reserves.triangles.stack import swapped
from pipelines.commands.backtest import backtest
from tests.folder import Folder
from tests.triangles.examples import known_in

COLUMNS = ["company", "line", "origin", "development", "amount", "companion", "exposure"]
CASES_ALONE = Parameters(overrides={"triangles.joint.weight": 1})


def steady(company="a", paid=(50, 30, 20, 0), booked=(90, 10, 0, 0), line="motor"):
    """Four origins alike. By default they have 50 + 20 to pay, of which 40 + 20 are in case reserves."""
    cells = [
        (company, line, 2018 - age, j, paid[j], booked[j], 200) for age in range(4) for j in range(age + 1)
    ]
    return pd.DataFrame(cells, columns=COLUMNS)


def claim_by_claim(companies=60, seed=3):
    """Squares of claims that are reported within two years, reserved at about their cost, and paid later."""
    random, rows = np.random.default_rng(seed), []
    for company in range(companies):
        count, adequacy = 40 * random.lognormal(0, 0.7), random.lognormal(0, 0.15)
        for origin in range(2013, 2019):
            cost = random.lognormal(0, 1, random.poisson(count))
            reserve = adequacy * cost * random.lognormal(0, 0.3, len(cost))
            reported = random.binomial(1, 0.2, len(cost))
            settled = reported + random.integers(0, 5, len(cost))
            paid = np.bincount(settled, cost, 6)
            booked = paid + np.bincount(reported, reserve, 6) - np.bincount(settled, reserve, 6)
            rows += [(f"c{company}", "motor", origin, j, paid[j], booked[j], 2.5 * count) for j in range(6)]
    return pd.DataFrame(rows, columns=COLUMNS)


def both_measures(rows):
    booked = rows.assign(amount=rows["companion"], measure="booked")
    return pd.concat([rows.assign(measure="paid"), booked]).drop(columns="companion")


@pytest.fixture(scope="module")
def market():
    squares = claim_by_claim()
    later = squares[squares["origin"] + squares["development"] > 2018]
    return Triangles.from_frame(squares, year=2018), later.groupby("company")[["amount", "companion"]].sum()


def test_case_reserves_sharpen_the_forecast_and_its_range_holds(market):
    triangles, actual = market[0], market[1]["amount"].to_numpy()
    forecast = joint(triangles)
    errors = [np.abs(one.unpaid - actual).sum() for one in (forecast, credibility(triangles))]
    assert errors[0] < 0.7 * errors[1]
    assert ks_distance(forecast.percentile(actual)) < 163 / len(actual) ** 0.5  # The 1% test.


def test_credibility_follows_booked_claims_that_fall():
    rows = pd.concat(steady(name, booked=(130, -20, -10, 0)) for name in "abc")
    forecast = credibility(swapped(Triangles.from_frame(rows)))
    assert forecast.by_origin[0] == pytest.approx([0, 0, -10, -30], abs=0.1)


def test_credibility_is_calibrated_on_booked_claims(market):
    percentiles = credibility(swapped(market[0])).percentile(market[1]["companion"].to_numpy())
    assert ks_distance(percentiles) < 163 / len(percentiles) ** 0.5


def test_a_steady_business_repeats_itself_in_either_measure():
    triangles = Triangles.from_frame(steady())
    assert joint(triangles).by_origin[0] == pytest.approx([0, 0, 20, 50], abs=0.5)
    assert joint(swapped(triangles)).by_origin[0] == pytest.approx([0, 0, 0, 10], abs=0.5)
    assert joint(triangles, horizon=1).unpaid[0] == pytest.approx(30 + 20, abs=0.5)


def test_a_month_barely_moves_the_error_of_booked_claims_that_have_little_to_come():
    booked = swapped(Triangles.from_frame(pd.DataFrame(steady(booked=(99, 1, 0, 0)))))
    forecast = joint(booked)
    # The open year has booked nothing in its first month, so a month's claims are all to come.
    since = Since.nothing(booked)
    since.reach[:], since.occurred[:], since.usual[:, 0], since.actual[:, -1] = 1 / 12, 1 / 12, 0.0, 0.0
    now = carried_forward(1 / 12, since, forecast)
    assert now.unpaid > 5 * forecast.unpaid
    assert now.standard_error == pytest.approx(forecast.standard_error, rel=0.15)


def test_a_large_case_reserve_raises_the_payments_to_come():
    rows = steady()
    rows.loc[rows["origin"] == 2018, "companion"] += 100
    rise = joint(Triangles.from_frame(rows), parameters=CASES_ALONE).unpaid[0] - 70
    assert rise == pytest.approx(100, rel=0.25)


def test_reserves_open_after_the_last_column_are_the_tail_unless_one_is_given():
    triangles = Triangles.from_frame(steady(booked=(90, 10, 5, 0)))
    assert joint(triangles).tail[0] == pytest.approx([5] * 4, abs=0.1)
    assert joint(triangles, tail=1.1).tail[0] == pytest.approx([10] * 4, abs=0.1)
    assert not joint(triangles, horizon=9).tail.any()


def test_recoveries_are_forecast():
    rows = steady(paid=(50, 30, -10, -20), booked=(80, 0, -10, -20))
    assert joint(Triangles.from_frame(rows)).by_origin[0] == pytest.approx([0, -20, -30, 0], abs=1)


def test_the_unit_of_money_does_not_matter(market):
    small = market[0].take(np.arange(5))
    large = replace(
        small, claims=small.claims * 1e6, companion=small.companion * 1e6, exposure=small.exposure * 1e9
    )
    assert joint(large).quantiles == pytest.approx(joint(small).quantiles * 1e6, rel=1e-6)


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("joint"))
    stale = both_measures(steady("stale")).query("measure == 'paid' or origin + development < 2018")
    paid_only = both_measures(steady("paid_only", line="fire")).query("measure == 'paid'")
    mistaken = both_measures(steady("mistaken", booked=(40, -20, -20, 0), line="liability"))
    folder.put("triangles", pd.concat([both_measures(steady()), stale, paid_only, mistaken]))
    folder.put("curves", "month,currency,term,rate\n2018-12-31,MXN,1,0.001\n")
    folder.put("financials", "company,month,item,line,amount\na,2018-12-31,known_claims,motor,60\n")
    folder.settings('booking = [{method = "joint"}]\n[methods]\ndraws = 1000')
    return folder.run()


def test_it_is_published_and_booked_net_of_known_claims(valued):
    unpaid = valued.query("FROM unpaid_claims WHERE company = 'a'").set_index("method")
    assert unpaid.loc[["joint", "munich"], "unpaid"].tolist() == pytest.approx([70, 70], abs=0.5)
    sonr = valued.query("FROM reserves WHERE company = 'a' AND reserve = 'sonr'").iloc[0]
    assert (sonr["method"], sonr["best_estimate"]) == ("joint", pytest.approx(10, abs=0.5))
    assert sonr["deviation"] == pytest.approx(unpaid.loc["joint", "p995"] - unpaid.loc["joint", "unpaid"])


def test_what_it_lacks_is_said(valued):
    rows = valued.query("FROM unpaid_claims WHERE method = 'joint' AND company != 'a'").set_index("company")
    assert rows["reason"].to_dict() == {
        "stale": "no_companion",
        "paid_only": "no_companion",
        "mistaken": "booked_below_paid",
    }
    assert rows.loc[["stale", "paid_only"], "unpaid"].isna().all()
    assert set(valued.query("FROM findings WHERE rule = 'booked_method_limited'")["company"]) == set(
        rows.index
    )


def test_the_back_test_scores_it_on_payments_that_it_has_not_seen(folder, capsys):
    squares, printed = claim_by_claim(4), []
    later = squares["origin"] + squares["development"] > 2018
    folder.settings("[methods]\ndraws = 1000")
    for rows in (squares, squares.assign(companion=squares["companion"] + 50 * later)):
        folder.put("triangles", both_measures(rows))
        backtest(folder.home, 2018)
        printed.append(pd.read_csv(io.StringIO(capsys.readouterr().out)).query("method == 'joint'"))
    assert printed[0]["actual"].tolist() == pytest.approx(
        squares[later].groupby("company")["amount"].sum().tolist()
    )
    assert printed[0]["percentile"].notna().all()
    pd.testing.assert_frame_equal(*printed)


def test_a_matrix_marked_for_the_methods_gives_factors_only_when_asked(folder):
    rows = both_measures(known_in(claim_by_claim(4), 2018))

    def factors(cells):
        folder.put("triangles", cells)
        return folder.compute(LOSS_FACTORS).sort_values("company")["sonr_mean"].tolist()

    marked = rows.assign(kind=rows["measure"].map({"booked": "methods"}))
    paid, booked = (factors(rows[rows["measure"] == one]) for one in ("paid", "booked"))
    assert factors(marked) == paid != booked
    folder.settings('[market.lines.motor]\nmeasure = "booked"')
    assert factors(marked) == booked
