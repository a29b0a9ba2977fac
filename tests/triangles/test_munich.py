"""The expected figures are those that the manual of R's ChainLadder prints for Quarg and Mack's example."""

import pytest

from cauce.reserves.triangles import Triangles, chain_ladder, munich
from cauce.reserves.triangles.stack import swapped
from tests.triangles.examples import case


def stacked(rows):
    steps = rows.groupby("origin")[["paid", "booked"]].diff().fillna(rows[["paid", "booked"]])
    return Triangles.from_frame(
        rows.assign(company="a", amount=steps["paid"], companion=steps["booked"]), ["company"]
    )


def example():
    return case("munich").astype({"origin": int})


@pytest.mark.parametrize(
    ("last_sigma", "paid", "booked"),
    [
        (0.1, [2131, 2383, 4597, 6119, 4937, 4656, 7549], [2174, 2444, 4629, 6176, 4950, 4665, 7650]),
        (None, [2131, 2385, 4554, 6070, 4879, 4599, 7505], [2174, 2443, 4634, 6182, 4958, 4672, 7655]),
    ],
)
def test_quarg_and_macks_example(last_sigma, paid, booked):
    triangles = stacked(example())
    for side, expected in ((triangles, paid), (swapped(triangles), booked)):
        forecast = munich(side, last_sigma=last_sigma)
        assert (side.to_date + forecast.by_origin)[0] == pytest.approx(expected, abs=0.5)
        assert forecast.reason[0] == ""


def test_with_one_ratio_for_all_origins_it_is_the_chain_ladder():
    triangles = stacked(example().assign(booked=lambda rows: 1.3 * rows["paid"]))
    assert munich(triangles).by_origin == pytest.approx(chain_ladder(triangles).by_origin)


def test_ratios_that_hardly_differ_do_not_blow_it_up():
    rows = example().astype({"booked": float})
    late = rows["development"] >= 4
    rows.loc[late, "booked"] = rows["paid"] + 0.001 * (rows["origin"] % 2)
    triangles = stacked(rows)
    forecast, ladders = (
        munich(triangles),
        [one.to_date + chain_ladder(one).by_origin for one in (triangles, swapped(triangles))],
    )
    assert forecast.reason[0] == "bounded_correction"
    assert (triangles.to_date + forecast.by_origin).sum() == pytest.approx(sum(ladders).sum() / 2, rel=0.05)
