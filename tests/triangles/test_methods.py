"""What a `Method` declaration is given for free, and what is refused."""

import numpy as np
import pytest

from cauce.catalog.parameters import Parameters
from cauce.catalog.settings import parse_settings
from cauce.core.errors import CauceError
from cauce.reserves.triangles import Method, Triangles, method
from cauce.reserves.triangles.markets import Market
from tests.triangles.test_steps import steady


def market(settings="", exposure=200):
    stack = Triangles.from_frame(steady("a").assign(exposure=exposure))
    return Market(stack, np.ones(1, bool), np.zeros(1, bool), parse_settings(settings), Parameters())


def flat(amount=10.0, **options):
    return Method("flat", "Flat", "Fijo", lambda m: np.full(m.triangles.claims.shape, amount), **options)


def test_bare_cells_are_cut_to_the_future_and_the_horizon_and_take_the_tail():
    assert flat().fit(market()).unpaid == [30]
    assert flat().fit(market().a_year_earlier()).unpaid == [10]
    # 230 have been paid, so the ultimate claims are 260 before the tail.
    assert flat().fit(market("methods.assumptions = [{tail = 1.5}]")).unpaid == [30 + 130]


@pytest.mark.parametrize(
    ("declared", "reason"),
    [(flat(needs=("exposure",)), "no_exposure"), (flat(np.nan), "no_number"), (flat(np.inf), "no_number")],
)
def test_a_triangle_gets_a_reason_in_place_of_a_number(declared, reason):
    forecast = declared.fit(market(exposure=0))
    assert np.isnan(forecast.unpaid[0]) and forecast.reason[0] == reason


@pytest.mark.parametrize("name", ["mack", "statutory"])
def test_a_plug_in_cannot_take_a_name_in_use(monkeypatch, name):
    found = [*method.all_methods().values(), Method(name, "Mine", "Mío")]
    monkeypatch.setattr(method, "declared", lambda *_, **__: found)
    with pytest.raises(CauceError, match=f"Two reserve methods are called `{name}`"):
        method.all_methods.__wrapped__()
