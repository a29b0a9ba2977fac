import numpy as np
import pandas as pd
import pytest

from cauce.capital import Volumes, eligible_funds, general_formula, operational_risk
from cauce.capital.cash_flows import best_estimate
from cauce.capital.formula import pension_charge, pml_charge
from cauce.capital.own_funds import cover_ratio, eligible_for_minimum
from cauce.capital.paid_in import minimum_paid_in_capital
from cauce.capital.surety import future_claims_charge, underwriting_charge
from cauce.reserves.margin import capital_base, risk_margin
from tests.folder import CASES


def case(name):
    return pd.read_csv(CASES / "general-formula" / f"{name}.csv")


def test_the_seven_year_policy():
    flows, margin = case("bel_input"), case("risk_margin_input").iloc[0]
    cost = margin.cost_of_capital_rate - margin.risk_free_rate
    value, duration = best_estimate(flows.cash_flow, flows.probability, flows.spot_rate)
    at_term = risk_margin(margin.rcs, margin.duration, cost).value
    results = {
        "bel": value,
        "risk_margin": at_term,
        "reserve": value + at_term,
        "bel_if_compound_growth": best_estimate(
            5e5 * 1.05 ** np.arange(7), flows.probability, flows.spot_rate
        )[0],
        "pv_weighted_duration": duration,
        "risk_margin_at_pv_weighted_duration": risk_margin(margin.rcs, duration, cost).value,
    }
    assert results == pytest.approx(dict(case("results_recomputed").to_numpy()), abs=1e-4)
    for quantity, printed in case("results_printed").to_numpy():
        assert results[quantity] == pytest.approx(printed, abs=0.02)
    years = [best_estimate(flows.cash_flow, flows.probability * one, flows.spot_rate)[0] for one in np.eye(7)]
    assert years == pytest.approx(list(case("bel_printed").present_value), abs=0.01)


def test_the_surety_thesis_capital_base_and_margin():
    expected = pd.read_csv(CASES / "surety" / "worked_examples.csv").set_index("quantity")["expected"]
    base = capital_base(100, 5650, 5000)
    assert base.value == pytest.approx(expected["capital_base"], rel=1e-6)
    assert risk_margin(base, 4.13, 0.1).value == pytest.approx(expected["risk_margin"], rel=1e-6)


@pytest.mark.parametrize(
    ("variant", "pml", "expected"),
    [
        ("regulation", 50, 1060),
        ("regulation", -50, 960),
        ("regulation", -300, 910),
        ("none", -300, 710),
        ("pml_only", -300, 740),
        ("none", -2000, 10),
    ],
)
def test_the_floor_and_its_variants(variant, pml, expected):
    rcs = general_formula(rc_tyfs=1000, rc_pml=pml, rc_tyfp=1, rc_tyff=2, rc_oc=3, rc_op=4, pml_floor=variant)
    assert rcs.value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("base", "unrated", "volumes", "expected"),
    [
        (1000, 0, {"non_life_premium": 1000, "prior_non_life_premium": 800}, 30 + 3.6),
        (1000, 0, {"life_premium": 500}, 20 + 20),
        (1000, 0, {"life_premium": 10, "non_life_reserve": 2000, "short_life_reserve": 1000}, 60 + 4.5),
        (1000, 0, {"life_premium": 100, "prior_life_premium": 100, "long_life_reserve": 2000}, 4 + 9),
        (
            100,
            0,
            {"non_life_reserve": 2000, "unit_linked_expenses": 8, "administered_funds": 2000},
            30 + 2 + 9,
        ),
        (100, 1, {"non_life_reserve": 100}, 3 + 20),
        (-100, 1, {"non_life_reserve": 100}, 0),
    ],
)
def test_operational_risk(base, unrated, volumes, expected):
    assert operational_risk(base, Volumes(**volumes), unrated=unrated).value == pytest.approx(expected)


def test_a_reserve_relieves_a_surety_charge_down_to_zero():
    assert [future_claims_charge(100, 0.25, reserve).value for reserve in (45, 90)] == [30, 0]
    assert [underwriting_charge(100, contingency).value for contingency in (40, 150)] == [60, 0]


def test_pml_and_pensions():
    assert [pml_charge(100, cover, 30).value for cover in (0, 90, 500)] == [70, -20, -30]
    assert [pension_charge(100, 20, deductions).value for deductions in (50, 200)] == [70, 0]


@pytest.mark.parametrize(
    ("tiers", "restricted", "expected"),
    [
        ((80, 10, 5), 0, 95),
        ((80, 70, 30), 0, 130),
        ((80, 10, 30), 0, 105),
        ((80, 45, 30), 0, 130),
        ((100, 45, 0), 60, 100),
        ((100, 0, 0), 20, 100),
    ],
)
def test_tier_limits(tiers, restricted, expected):
    assert eligible_funds(*tiers, 100, restricted=restricted).value == pytest.approx(expected)


def test_cover():
    assert eligible_for_minimum(30, 25, 40).value == 38
    assert (cover_ratio(150, 100), cover_ratio(150, 0), cover_ratio(float("nan"), 1)) == (1.5, None, None)


@pytest.mark.parametrize(
    ("lines", "udi"),
    [
        (["life_individual", "life_riders", "health"], 6_816_974 + 1_704_243),
        (["earthquake", "hurricane"], 5_112_730),
        (["motor", "liability", "credit", "agricultural"], 8_521_217),
        (["caucion", "bonds", "bonds_credit"], 5_112_730 + 7_310_308),
        (["bonds_credit", "bonds_fidelity"], 9_747_077),
        (["pensions"], 28_000_000),
    ],
)
def test_minimum_paid_in_capital(lines, udi):
    assert minimum_paid_in_capital(lines, udi=2).value == 2 * udi
