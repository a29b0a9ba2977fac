import pandas as pd
import pytest

from benchmarks.accuracy import Valuation
from cauce.reserves.triangles import Triangles, chain_ladder, mack
from cauce.reserves.triangles.scores import ks_distance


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


def test_credibility_beats_the_chain_ladder_and_is_calibrated(outside):
    valuation = Valuation()
    ours, theirs = (
        valuation.score(valuation.credibility()),
        valuation.score(chain_ladder(valuation.triangles)),
    )
    assert (len(ours), theirs["relative"].mean()) == pytest.approx((448, 0.084), abs=5e-4)
    assert ours["relative"].mean() <= 0.6 * theirs["relative"].mean()
    assert ours["error"].sum() <= theirs["error"].sum()
    meyers = ours[ours["meyers"]]
    assert ks_distance(meyers["percentile"]) < 9.6
    assert meyers.groupby("line")["percentile"].agg(ks_distance).max() < 19.2
    assert (meyers["percentile"] > 0.995).sum() <= 3
