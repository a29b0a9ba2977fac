"""The reference cases, against the library."""

from dataclasses import asdict

import pandas as pd
import pytest
from pytest import approx

from cauce.capital.assal import deviation_factors, foreign, life_charge, life_deviation, non_life_charge
from cauce.capital.assal.margin import margin_status, rated_sum
from cauce.capital.assessment import steps
from cauce.capital.factors import european_non_life
from cauce.capital.own_funds import cover_ratio
from cauce.capital.solvency_i import reinsurance_weights
from cauce.capital.solvency_i.special import mortgage_charges, weighted
from cauce.capital.standard_formula import Activity, basic_scr, operational_risk
from cauce.capital.standard_formula.minimum import LifeProvisions, linear_life, linear_non_life
from cauce.capital.standard_formula.requirement import provisions_adjustment
from cauce.catalog.parameters import Parameters
from cauce.core.errors import CauceError
from cauce.core.figures import given as figure
from tests.folder import CASES

PARAMETERS = Parameters()


def case(name):
    """A constructed case's inputs and expected results."""
    tables = (
        pd.read_csv(CASES / "solvency-margin" / f"constructed_{k}.csv", dtype=str)
        for k in ("inputs", "expected")
    )
    return [
        {r.name: r.value if r.name == "method" else float(r.value) for r in t[t["case"] == name].itertuples()}
        for t in tables
    ]


def close(expected):
    return approx(expected, abs=1e-8, rel=1e-9)


def values(figure, **names):
    return {printed: steps(figure)[name].value for printed, name in names.items()}


@pytest.mark.parametrize("name", ["factors_empirical_95", "factors_empirical_975", "factors_normal_95"])
def test_assal_factors(name):
    given, expected = case(name)
    history = pd.read_csv(CASES / "solvency-margin" / "constructed_loss_history.csv")
    found = deviation_factors(history["gross_claims"] / history["written_premium"], **given)
    assert [found.mean, found.percentile, found.premium_factor, found.claims_factor] == close(
        list(expected.values())
    )


def test_assal_life_rate():
    given, expected = case("life_factor")
    history = pd.read_csv(CASES / "solvency-margin" / "constructed_life_history.csv")
    found = life_deviation(history["claims"] / history["amount_at_risk"], **given)
    assert asdict(found) == close(expected | {"n": 8})


@pytest.mark.parametrize("name", ["non_life_premium_governs", "non_life_claims_governs"])
def test_assal_non_life(name):
    given, expected = case(name)
    amounts = [given.pop(key) for key in ("written_premium", "incurred_claims", "FDP", "FDS")]
    assert values(non_life_charge(*amounts, **given), **{key: key for key in expected}) == close(expected)


def test_assal_life():
    given, expected = case("life")
    assert life_charge(given.pop("amount_at_risk"), **given).value == close(expected["k2"])


def test_assal_investments():
    given, expected = case("investment")
    shortfalls = {kind: given[f"shortfall_{kind}"] for kind in ("general", "interest", "currency", "term")}
    assert rated_sum("shortfall_rate", shortfalls, PARAMETERS).value == close(expected["k_match"])
    assets = {group: given[f"assets_{group}"] for group in "1234"}
    assert rated_sum("credit_rate", assets, PARAMETERS).value == close(expected["k_credit"])


@pytest.mark.parametrize(
    ("name", "status"), [("margin_surplus", "compliant"), ("margin_shortfall", "shortfall")]
)
def test_assal_margin(name, status):
    given, expected = case(name)
    assert cover_ratio(given["CRMC"], expected["RMC"]) == close(expected["index"])
    assert margin_status(given["CRMC"], expected["RMC"]) == status


def test_european_model():
    given, expected = case("european_non_life")
    found = european_non_life("assal.european", *given.values(), 1.0, PARAMETERS)
    names = {"premium_basis": "premium_basis", "claims_basis": "claims_basis", "requirement": "non_life"}
    assert values(found, **names) == close(expected)
    given, expected = case("european_life")
    assert foreign.european_life(*given.values(), PARAMETERS).value == close(expected["requirement"])


def test_us_model():
    given, expected = case("naic_life")
    c2 = foreign.us_insurance_risk(given["amount_at_risk"], 1.0, PARAMETERS)
    found = foreign.us_life(given["C1"], c2, given["C3"], given["C4"])
    assert values(found, C2="c2", RBC="requirement") == close(expected)
    given, expected = case("naic_line_factors")
    reserve = foreign.us_reserve_factor(*(given[key] for key in ("fQ", "CD", "ID", "PVQ")), PARAMETERS)
    premium = foreign.us_premium_factor(*(given[key] for key in ("fP", "CL", "IL", "PVP", "CE")), PARAMETERS)
    assert [reserve.value, premium.value] == close([expected["reserve_factor"], expected["premium_factor"]])
    given, expected = case("naic_non_life")
    found = foreign.us_non_life([given.pop(key) for key in ("R0", "R1", "R2")], *given.values(), PARAMETERS)
    assert values(found, R3="r3", R4="r4", RBC="requirement") == close(expected)


def test_every_printed_mortgage_factor_at_both_ends_of_its_band():
    for band in pd.read_csv(CASES / "solvency-one" / "mortgage_factors_printed.csv").itertuples():
        ltv = pd.Series([band.ltv_above + 1e-6, band.ltv_up_to]).fillna(pd.Series([0.0, 1.5]))
        ages = pd.Series([band.age_from_months, band.age_to_months]).fillna(300)
        loans = pd.DataFrame({"loan": ["a", "b"], "retained": 50.0, "ltv": ltv, "age_months": ages})
        loans = loans.assign(ceded=50.0, fully_reserved=[True, False], factor=float("nan"))
        retained, ceded = mortgage_charges(loans, PARAMETERS)
        assert (retained.value, 2 * ceded.value) == approx((band.factor_as_printed,) * 2)


@pytest.mark.parametrize(("matrix", "health_and_non_life"), [("standard", 0), ("as_used", 0.25)])
def test_basic_scr(matrix, health_and_non_life):
    modules = pd.read_csv(CASES / "life" / "bscr_input.csv").set_index("module")["scr"].to_dict()
    expected = pd.read_csv(CASES / "life" / "bscr_expected.csv").set_index(["matrix", "item"])["value"]
    parameters = Parameters(overrides={"standard_formula.correlation.health.non_life": health_and_non_life})
    assert basic_scr(modules, parameters).value == approx(expected[matrix, "bscr"], abs=0.01)


def test_what_is_not_a_correlation_matrix_is_refused():
    opposed = {
        f"standard_formula.correlation.{pair}": -0.9
        for pair in ("market.life", "market.health", "life.health")
    }
    with pytest.raises(CauceError, match="positive semi-definite"):
        basic_scr({"life": 1}, Parameters(overrides=opposed))


@pytest.mark.parametrize(
    ("calibration", "item"), [("qis5", "mcr_linear_life_qis5"), ("dr2015", "mcr_linear_life_dr")]
)
def test_linear_minimum_of_the_term_policy(calibration, item):
    expected = pd.read_csv(CASES / "life" / "term_expected_results.csv", index_col=0).iloc[:, 0]
    provisions = LifeProvisions(non_profit=9612.51, capital_at_risk=200_000 - 9612.51)
    assert linear_life(provisions, calibration).value == approx(expected[item], abs=0.001)


def test_with_profit_business_has_a_floor_only_under_qis5():
    provisions = LifeProvisions(
        guaranteed=1000, discretionary=500, unit_linked=100, unit_linked_guaranteed=200
    )
    assert linear_life(provisions, "qis5").value == approx(16 + 0.5 + 3.6)
    assert linear_life(provisions, "dr2015").value == approx(37 - 26 + 2.1)


def test_a_non_life_lines_minimum_is_the_larger_base_under_qis5_and_their_sum_since():
    found = (linear_non_life("liability", 1000, 500, name, PARAMETERS).value for name in ("qis5", "dr2015"))
    assert list(found) == approx([103, 103 + 65.5])


def test_operational_risk_is_capped_before_unit_linked_expenses():
    life, non_life = Activity(1000, 500, 100_000), Activity(2000, 2000, 1000)
    assert operational_risk(10_000, life, non_life, 40).value == approx(450 + 30 + 10)
    assert operational_risk(10_000, Activity(1000, 500), non_life).value == approx(40 + 16 + 60)
    assert operational_risk(100, life, non_life, 40).value == approx(30 + 10)


@pytest.mark.parametrize(("net", "absorbed"), [(90, 10), (20, 25), (120, 0)])
def test_discretionary_benefits_absorb_no_more_than_themselves(net, absorbed):
    amounts = figure("gross", 100), figure("net", net), figure("benefits", 25)
    assert provisions_adjustment(*amounts).value == -absorbed


def test_an_index_of_exactly_one_is_no_shortfall():
    assert [margin_status(cover, 100) for cover in (99.99, 100, 100.01)] == [
        "shortfall",
        "watch",
        "compliant",
    ]


def test_ceded_mortgages_and_guarantees_come_back_by_the_reinsurers_weights():
    weights = reinsurance_weights({"A": (300, 1.0), "B": (100, 0.6)})
    charge = weighted(figure("retained", 100), figure("ceded", 80), figure("irenr", 1.5), weights)
    assert charge.value == approx(100 * 1.5 + 80 * 0.1 * 0.625)
