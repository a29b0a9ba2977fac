import io

import pandas as pd
import pytest

from cauce.core.errors import CauceError
from cauce.reserves.triangles.method import triangle_methods
from pipelines.commands.backtest import backtest
from tests.triangles.examples import known_in, simulated


def scores(folder, capsys, year):
    folder.settings("[methods]\ndraws = 1000")
    backtest(folder.home, year)
    return pd.read_csv(io.StringIO(capsys.readouterr().out)).set_index(["company", "method"])


def test_forecasts_do_not_see_what_they_are_scored_on(folder, capsys):
    squares = simulated(6)
    later = squares["origin"] + squares["development"] > 2018
    folder.put("triangles", squares)
    first = scores(folder, capsys, 2018)
    assert list(first.columns) == ["line", "predicted", "p995", "actual", "percentile"]
    assert set(first.loc["c00"].index) == {"statutory", *triangle_methods()} - {"joint", "munich"}
    actual = squares[later].groupby("company")["amount"].sum()
    assert first.xs("mack", level="method")["actual"].tolist() == pytest.approx(actual.tolist())

    folder.put("triangles", squares.assign(amount=squares["amount"] * (1 + 9 * later)))
    folder.put("market_factors", "line,mean,p995,sonr_mean,sonr_p995,valid_from\nmotor,5,9,5,9,2020-01-31\n")
    second = scores(folder, capsys, 2018)
    pd.testing.assert_frame_equal(first[["predicted", "p995"]], second[["predicted", "p995"]])
    assert second["percentile"].dropna().between(0.99, 1).all()
    assert second["percentile"].count() == 6 * 5
    assert not folder.home.warehouse.exists()


def test_a_triangle_is_forecast_only_as_far_as_it_has_been_seen(folder, capsys):
    cells = [
        ("a", "motor", origin, j, one, 200)
        for origin in range(2005, 2019)
        for j, one in enumerate((50, 30, 20))
    ]
    folder.put(
        "triangles", known_in(pd.DataFrame(cells, columns=simulated(1).columns), 2018).assign(currency="USD")
    )
    rows = scores(folder, capsys, 2017)
    assert (rows["actual"] == 50).all()
    assert rows["predicted"].tolist() == pytest.approx([50] * 9, rel=0.01)


@pytest.mark.parametrize(("year", "words"), [(2018, "from 2013 to 2018"), (2001, "from 2013 to 2018")])
def test_a_year_with_no_past_or_no_future_is_refused(folder, year, words):
    folder.put("triangles", known_in(simulated(1), 2018))
    with pytest.raises(CauceError, match=words):
        backtest(folder.home, year)


def test_a_folder_without_triangles_is_refused(folder):
    folder.put("curves", "month,currency,term,rate\n2018-12-31,MXN,1,0.08\n")
    with pytest.raises(CauceError, match="no triangles"):
        backtest(folder.home, 2018)
