import pandas as pd
import pytest

from benchmarks.accuracy import Valuation
from benchmarks.scores import ks_distance
from cauce.reserves.triangles import Triangles, chain_ladder, mack


def test_mack_reproduces_meyers(outside):
    rows = pd.read_csv(outside / "meyers" / "meyers_triangles.csv")
    by = ["line", "group_code"]
    paid = rows["cumulative_paid"].clip(lower=1)
    amount = paid.groupby([rows[name] for name in (*by, "origin")]).diff().fillna(paid)
    triangles = Triangles.from_frame(
        rows.assign(amount=amount, development=rows["development"] - 1), by, 1997
    )
    expected = triangles.keys.merge(
        pd.read_csv(outside / "meyers" / "meyers_expected.csv").query("model == 'mack_paid'")
    )
    forecast, to_date = mack(triangles), triangles.to_date.sum(axis=1)
    assert to_date + forecast.unpaid == pytest.approx(expected["ultimate"].to_numpy(), abs=1)
    assert forecast.standard_error == pytest.approx(expected["standard_error"].to_numpy(), abs=1)
    assert ks_distance(forecast.percentile(expected["outcome"] - to_date)) == pytest.approx(23.1, abs=0.1)


@pytest.fixture(scope="module")
def valuation(outside):
    return Valuation()


def test_credibility_beats_the_chain_ladder_and_is_calibrated(valuation):
    ours, theirs = (
        valuation.score(valuation.alone),
        valuation.score(chain_ladder(valuation.triangles)),
    )
    assert (len(ours), theirs["relative"].mean()) == pytest.approx((448, 0.084), abs=5e-4)
    assert ours["relative"].mean() <= 0.6 * theirs["relative"].mean()
    assert ours["error"].sum() <= theirs["error"].sum()
    meyers = ours[ours["meyers"]]
    assert ks_distance(meyers["percentile"]) < 9.6
    assert meyers.groupby("line")["percentile"].agg(ks_distance).max() < 19.2
    assert (meyers["percentile"] > 0.995).sum() <= 3


def test_joint_beats_credibility_and_is_calibrated(valuation):
    ours, alone, ladder = map(
        valuation.score, (valuation.joint(), valuation.alone, chain_ladder(valuation.triangles))
    )
    assert ours["relative"].mean() <= 0.5 * ladder["relative"].mean()
    assert ours["error"].sum() <= 0.42 * ladder["error"].sum()
    assert ours["crps"].mean() < alone["crps"].mean()
    assert ks_distance(ours.loc[ours["meyers"], "percentile"]) < 9.6
    assert (ours["percentile"] > 0.995).sum() <= 4
    assert set(valuation.unfiltered().drop(columns="n").idxmin()) == {"joint"}


def test_credibility_is_calibrated_on_booked_claims(outside):
    booked = Valuation(measure="booked")
    assert ks_distance(booked.score(booked.alone).query("meyers")["percentile"]) < 9.6
