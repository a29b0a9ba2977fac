"""The projections, the mismatch capital and the guarantee capital."""

import shutil

import numpy as np
import pandas as pd
import pytest

from cauce.capital.investments import (
    InvestmentRequirement,
    cover_charge,
    credit_charge,
    investment_requirement,
)
from cauce.core.figures import given
from cauce.pensions import guarantee, mismatch_capital, mismatch_tranches, project_assets
from cauce.pensions.mismatch import Position, availability_weights
from cauce.pensions.projection import transitional_liabilities
from tests.folder import ROOT, Folder
from tests.pensions.cases import PARAMETERS, case, constructed, family_rows, member, table, valued


def test_all_printed_asset_values():
    held = case("example_instruments")
    terms = held["amount"], held["annual_rate"], held["days_to_maturity"], held["valuation_class"] == "market"
    printed = case("printed_asset_projection").pivot(
        index="instrument_id", columns="k", values="projected_value"
    )
    assert printed.size == 1_200
    assert project_assets(*terms, horizon=30, reinvestment_rate=0)[:, 1:] == pytest.approx(
        printed.to_numpy(), abs=0.011
    )


def test_cash_and_matured_paper_grow_at_the_reinvestment_rate():
    values = project_assets(
        [100, 100], [0.08, 0.08], [0, 365], [False, False], horizon=2, reinvestment_rate=0.02
    )
    assert values == pytest.approx(np.array([[100, 102, 104.04], [100, 108, 110.16]]))
    with pytest.raises(ValueError, match="negative"):
        project_assets([100], [0.08], [-1], [False], horizon=2, reinvestment_rate=0)


@pytest.mark.parametrize(("positive_only", "name"), [(False, "DAC_signed"), (True, "DAC_positive_only")])
def test_a_gap_that_closes(positive_only, name):
    inputs, expected = constructed("closing_gap")
    assets, weights = ([inputs.get(f"{kind}_{k}", np.nan) for k in range(4)] for kind in ("assets", "weight"))
    owed = transitional_liabilities(inputs["initial_liability"], 3, 0.035)
    tranches = mismatch_tranches(assets, owed, weights, positive_only=positive_only)
    assert mismatch_capital(tranches) == pytest.approx(expected[name], abs=1e-6)


def test_a_weight_is_needed_only_where_the_shortfall_moves():
    assert mismatch_capital(mismatch_tranches([100, 100], [0, 0], [])) == 0
    assert np.isnan(mismatch_capital(mismatch_tranches([100, 100], [100, 110], [1])))
    assert mismatch_capital(mismatch_tranches([50, 100], [100, 100], [1, 1])) == 0
    with pytest.raises(ValueError, match="negative"):
        mismatch_tranches([100, 100], [100, 110], [1, -1])


def test_calibrated_weights_count_what_matures_then_or_later():
    assert availability_weights([1, 3], [100, 50], 1_000, 4) == pytest.approx([0.15, 0.15, 0.05, 0.05, 0])


@pytest.mark.parametrize("seed", range(5))
def test_both_liability_methods_give_the_same_gap(seed):
    rng, rows = np.random.default_rng(seed), []
    for policy in range(6):
        lives = [
            member(role, "F", int(rng.integers(20, 90))) for role in ("holder", "spouse")[: 1 + policy % 2]
        ]
        terms = {
            "rent": rng.uniform(4e4, 2e5),
            "issued": f"2015-{rng.integers(1, 13):02}-10",
            "stated_on": "2018-12-31",
        }
        rows += family_rows(*lives, policy=str(policy), **terms)
    result = valued(rows)
    reserves = result.families["reserve"].sum() * rng.uniform(1, 1.1)
    assets = pd.DataFrame(
        {"pesos": reserves * rng.dirichlet(np.ones(5)), "real_rate": rng.uniform(0.01, 0.05, 5)}
        | {"days": rng.integers(0, 9_000, 5), "market_valued": rng.random(5) < 0.5}
    )
    exact, transitional = (
        Position(assets, reserves, payroll).tranches(110, 0.01, np.ones(111))
        for payroll in (result.payroll[""], None)
    )
    assert exact["liabilities"].iloc[50] < transitional["liabilities"].iloc[50] / 2
    assert exact["shortfall"].tolist() == pytest.approx(
        transitional["shortfall"].tolist(), rel=1e-9, abs=1e-4
    )
    assert mismatch_capital(exact) == pytest.approx(mismatch_capital(transitional))


def test_the_guarantee_capital():
    inputs, expected = constructed("guarantee_capital")
    of = {name: given(name, value) for name, value in inputs.items()}
    shortfalls = {name.split("_")[1]: figure for name, figure in of.items() if name.startswith("shortfall")}
    groups = {n: of[f"group_{numeral}"] for n, numeral in enumerate(("I", "II", "III", "IV", "V"), 1)}
    r11 = InvestmentRequirement(cover_charge(shortfalls, PARAMETERS), credit_charge(groups, PARAMETERS))
    charge = guarantee.reserve_charge(of["RMP"], of["RRC"], PARAMETERS)
    gross = charge + of["DAC"] + r11.total
    deducted = guarantee.deductions(of["RC"], of["RFIA"], of["RFIB"], charge, of["DAC"])
    results = {
        "R2": charge + of["DAC"],
        "R_cover": r11.cover,
        "R_credit": r11.credit,
        "RBS": gross,
        "D": deducted,
    }
    results["CMG"] = guarantee.guarantee_requirement(gross, deducted)
    assert {name: figure.value for name, figure in results.items()} == pytest.approx(expected, abs=1e-6)


def test_each_reserve_offsets_only_its_own_risk():
    def deducted(*amounts):
        return guarantee.deductions(*(given("amount", amount) for amount in amounts)).value

    assert deducted(10, 5, 900, 100, 40) == 15 + 40
    assert deducted(90, 50, 7, 100, 40) == 100 + 7


def test_the_shipped_rates_are_the_printed_ones():
    assert (
        list(PARAMETERS.table("investments.credit_group").values())
        == case("rates_credit_risk")["rate"].tolist()
    )
    assert (
        list(PARAMETERS.table("investments.shortfall").values())
        == case("rates_coverage_shortfall")["rate"].tolist()
    )


def test_holdings_fall_into_credit_groups():
    holdings = table("""\
        holding,asset_class,value,currency,rating,backs,credit_group,credit_weight
        federal,government,1000,MXN,,reserves,,
        deposit,bank,100,USD,,reserves,,
        rated,corporate,300,MXN,AA,reserves,,
        unrated,corporate,50,MXN,unrated,reserves,,
        fund,private_equity,10,MXN,,reserves,,
        guaranteed,corporate,700,MXN,A,reserves,1,
        weighted,corporate,200,MXN,A,reserves,,0.03
        free,equity,9000,MXN,,capital,,
    """).assign(file="holdings.csv", sheet=None, row=2)
    shortfalls = {"total": 5.0, "foreign": -100.0, "indexed": 0.0, "liquidity": 0.0}
    r11 = investment_requirement(holdings, shortfalls, lambda _: given("usd", 20), PARAMETERS)
    assert r11.total.value == pytest.approx(5 + 32 + 12 + 4 + 1.2 + 6)
    empty = investment_requirement(holdings[:0], shortfalls, lambda _: given("usd", 20), PARAMETERS)
    assert empty.total.missing == ("holdings that back reserves",)


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    root = tmp_path_factory.mktemp("mismatch")
    shutil.copytree(ROOT / "examples" / "pension-mismatch" / "inputs", root / "inputs")
    return Folder(root).run("2008-12")


def test_the_example_folder_gives_the_printed_capital(example):
    result = example.query("FROM mismatch_capital").iloc[0]
    assert result["mismatch"] == pytest.approx(case("printed_result")["value"][0], abs=0.005)
    assert (result["status"], result["horizon"], result["first_shortfall_year"]) == ("complete", 30, 29)
    assert example.value("SELECT mismatch FROM pension_capital") == result["mismatch"]
    assert example.value("SELECT count(*) FROM findings WHERE severity = 'error'") == 0


def test_its_rcs_counts_the_mismatch_and_its_warning_names_the_first_thing_lacking(example):
    module = example.query("FROM capital_components WHERE regime = 'cusf' AND component = 'rc_tyfp'").iloc[0]
    assert round(module["amount"], 2) == 3_550_706.22
    assert example.value("SELECT status FROM capital WHERE regime = 'cusf'") == "incomplete"
    assert "udi" not in example.value("SELECT message FROM findings WHERE rule = 'pension_not_assessed'")


def test_the_example_folder_gives_the_printed_tranches(example):
    columns = "tranche, assets, liabilities, shortfall, increment, present_value, weighted_value"
    tranches = example.query(f"SELECT {columns} FROM mismatch_tranches ORDER BY 1")
    assert tranches.to_numpy(float) == pytest.approx(case("printed_tranches").to_numpy(), abs=0.02)


def test_the_example_moves_with_the_horizon_and_the_reinvestment_rate(example):
    moved = example.query("FROM mismatch_sensitivity").set_index(["horizon", "reinvestment_rate"])
    assert moved.loc[(40, 0), "mismatch"] == pytest.approx(31_721_249.02, abs=0.02)
    assert moved.loc[(30, 0.01), "mismatch"] == 0
    assert moved.index[moved["is_base"]].tolist() == [(30, 0)]
    assert {horizon for horizon, _ in moved.index[moved["weights_extended"]]} == {40, 50}
