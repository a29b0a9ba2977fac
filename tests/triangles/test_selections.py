"""Selections on Taylor and Ashe's triangle, against what chainladder-python 0.10.1 gives with the same ones."""

import numpy as np
import pytest

from cauce.reserves.triangles import Selection, Triangles, chain_ladder, mack
from cauce.reserves.triangles.development import Development
from cauce.reserves.triangles.tails import curve_tail
from tests.triangles.examples import reference_rows

TAYLOR_ASHE = Triangles.from_frame(reference_rows().query("company == 'taylor_ashe'"))
ORIGIN, STEP = np.indices((10, 9))


def only(*ratios):
    return np.any([(origin == ORIGIN) & (step == STEP) for origin, step in ratios], axis=0)


@pytest.mark.parametrize(
    ("selection", "unpaid", "error"),
    [
        (Selection(only((3, 0), (2, 2))), 18521191.419872, 2458388.302085),
        (Selection(ORIGIN + STEP == 5), 18314495.791979, 2454603.356971),
        (Selection(last=3), 17897559.345022, 2418832.460165),
        (Selection(only((7, 0)), last=3), 17593580.774335, 2389018.962784),
    ],
)
def test_reserves_and_macks_errors(selection, unpaid, error):
    forecast = mack(selection.of(TAYLOR_ASHE))
    assert (forecast.unpaid[0], forecast.standard_error[0]) == pytest.approx((unpaid, error), rel=1e-10)


@pytest.mark.parametrize(("last", "unpaid"), [(np.nan, 18666210.697386), (5, 18295522.757357)])
def test_reserves_without_the_highest_and_lowest(last, unpaid):
    selected = Selection(last=last, without_extremes=True).of(TAYLOR_ASHE)
    assert chain_ladder(selected).unpaid[0] == pytest.approx(unpaid, rel=1e-10)


def test_a_triangle_taken_back_a_year_has_no_selection():
    earlier = Selection(factors=2.0).of(TAYLOR_ASHE).a_year_earlier()
    assert chain_ladder(earlier).unpaid == chain_ladder(TAYLOR_ASHE.a_year_earlier()).unpaid


@pytest.mark.parametrize(("curve", "tail"), [("exponential", 1.02949917), ("inverse_power", 1.29243031)])
def test_tail_curves(curve, tail):
    assert curve_tail(Development(TAYLOR_ASHE).factors[0], curve, 100).factor == pytest.approx(tail, abs=1e-8)
