import math
import shutil
from datetime import date

import numpy as np
import pandas as pd
import pytest

from assets.step import steps_to
from cauce.catalog.parameters import Parameters
from cauce.catalog.tables.life import LIFE_POLICY_RESERVES, LIFE_RUN_OFF
from cauce.catalog.tables.reserves import ESTIMATE_GAPS, ESTIMATES
from cauce.core.errors import CauceError
from cauce.life import batches, life_charge
from cauce.sample import life as sample
from cauce.valuation.mortality import RateTables
from pipelines import runner
from tests.folder import CASES, ROOT, Folder

EXPECTED = pd.read_csv(CASES / "life" / "term_expected_results.csv").set_index("item")["value"]
FLOWS = pd.read_csv(CASES / "life" / "term_expected_flows.csv")
HEADER = "company,policy,product,start,issue_age,term_years,premium_years,sum_assured,premium"
T10 = "term_10,2013-12-31,50,10,1,200000,20000"
BEST, CHARGE = EXPECTED["bel"], EXPECTED["scr_life"]


def example(root):
    shutil.copytree(ROOT / "examples" / "term-policy", root, dirs_exist_ok=True)
    return Folder(root)


def money(value):
    return pytest.approx(value, abs=1e-3)


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    return example(tmp_path_factory.mktemp("term")).run()


def test_the_term_policy_is_worth_9612_51(term):
    assert round(term.value("SELECT best_estimate FROM reserves WHERE reserve = 'life'"), 2) == 9612.51
    assert term.value("SELECT best_estimate FROM policy_reserves WHERE policy = 'T10'") == money(BEST)
    assert term.query("FROM findings WHERE severity = 'error' OR rule LIKE 'life%'").empty


def test_its_present_values_and_shocks(term):
    policy = term.query("FROM life_policy_reserves").iloc[0]
    assert (policy["file"], policy["row"]) == ("life_policies/policies.csv", 2)
    columns = {"death": "pv_death", "admin": "pv_admin", "surrenders": "pv_surrender"}
    for column, item in (columns | {"capital_at_risk": "capital_at_risk"}).items():
        assert policy[column] == money(EXPECTED[item])
    for name in ("mortality", "longevity", "lapse_up", "lapse_down", "expense", "catastrophe"):
        assert policy["best_estimate"] + policy[f"{name}_loss"] == money(EXPECTED[f"bel_{name}"])
    for charge in term.query("FROM life_charges").itertuples():
        assert charge.charge == money(EXPECTED.get(f"scr_{charge.risk}", 0))
        assert charge.status == "complete"


@pytest.mark.slow
def test_explain_prints_its_present_values_and_row(term):
    printed = term.cli("explain", "2018-12", "example", "T10").stdout
    assert "death = 8,931.95" in printed and "life_policies/policies.csv, row 2" in printed


def test_its_run_off_and_margin(term):
    years = term.query("FROM life_run_off ORDER BY year")
    assert (years["best_estimate"] / FLOWS["in_force"]).tolist() == money(FLOWS["bel_per_policy"].tolist())
    pattern = FLOWS["in_force"] * FLOWS["sigma"] / FLOWS["sigma"][0]
    assert years["charge"].tolist() == money((CHARGE * pattern).tolist())
    assert years["cost_of_capital"].sum() == money(EXPECTED["rm_start_of_year_coc10"])
    assert term.value("SELECT duration FROM reserves") == pytest.approx(
        EXPECTED["duration_start_of_year"], abs=1e-6
    )


@pytest.mark.slow
@pytest.mark.parametrize(("timing", "cost"), [("start_of_year", "06"), ("end_of_year", "10")])
def test_the_booked_margin_is_the_run_off_margin_of_last_months_capital(tmp_path, timing, cost):
    folder = example(tmp_path)
    folder.put("financials", f"company,month,item,amount\nexample,2018-11-30,rcs,{CHARGE}\n")
    folder.settings(
        f'[life]\nsteps = "yearly"\nmargin_timing = "{timing}"\n[parameters]\n"risk_margin.cost_of_capital" = 0.{cost}'
    )
    folder.run()
    expected = money(EXPECTED[f"rm_{timing}_coc{cost}"])
    assert folder.value("SELECT risk_margin FROM reserves") == expected
    assert folder.value("SELECT risk_margin FROM policy_reserves") == expected
    assert folder.value("SELECT sum(cost_of_capital) FROM life_run_off") == expected


FAULTS = {
    "young": ("term_10,2018-06-30,5,10,1,1000,20,MXN", "life_table", "age 5"),
    "long": ("term_10,2013-12-31,50,15,1,1000,20,MXN", "life_table", "duration 11"),
    "old": ("term_10,2013-12-31,115,10,1,1000,20,MXN", "life_terms", "over 115"),
    "unknown": ("other,2013-12-31,50,10,1,1000,20,MXN", "life_basis", "not among"),
    "tableless": ("no_table,2013-12-31,50,10,1,1000,20,MXN", "life_basis", "no table missing"),
    "sexless": ("by_sex,2013-12-31,50,10,1,1000,20,MXN", "life_basis", "sex U"),
    "divided": ("two_tables,2013-12-31,50,10,1,1000,20,MXN", "life_basis", "disagree on mortality_table"),
    "late": ("from_1,2013-12-31,50,10,1,1000,20,MXN", "life_basis", "duration 0"),
    "generous": ("per_mille,2013-12-31,50,10,1,1000,20,MXN", "life_basis", "not per thousand"),
    "overpaid": ("term_10,2013-12-31,50,10,11,1000,20,MXN", "life_terms", "premium_years"),
    "endless": ("term_10,2013-12-31,50,,1,1000,20,MXN", "life_terms", "needs term_years"),
    "ageless": ("term_10,2013-12-31,,10,1,1000,20,MXN", "life_terms", "issue_age"),
    "euro": ("term_10,2013-12-31,50,10,1,1000,20,EUR", "life_curve", "EUR curve"),
    "udi": ("term_10,2013-12-31,50,10,1,1000,20,UDI", "life_exchange_rate", "udi"),
}


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    """The same policy in several companies, each with its own circumstance."""
    folder = example(tmp_path_factory.mktemp("market"))
    product = pd.read_csv(folder.home.inputs / "life_products" / "products.csv")
    companies = ("faulty", "negative", "lost", "dollars", "ceding", "lapsing", "flooded", "mixed")
    copies = [product.assign(company=name) for name in companies]
    copies[5] = copies[5].assign(surrender_value=0.1)
    folder.put("life_products/copies.csv", pd.concat(copies))
    folder.put(
        "life_products/faulty.csv",
        """
        company,product,duration,cover,mortality_table
        faulty,no_table,0,term,missing
        faulty,by_sex,0,term,EMSSA_97
        faulty,two_tables,0,term,CNSF_2000_I
        faulty,two_tables,1,term,CNSF_2000_G
        faulty,from_1,1,term,CNSF_2000_I
        mixed,annuity,0,annuity,CNSF_2000_I
        """,
    )
    per_mille = product.assign(company="faulty", product="per_mille")
    folder.put("life_products/per_mille.csv", per_mille.eval("surrender_value = surrender_value * 1000"))
    rows = [f"faulty,{name},{row}" for name, (row, *_) in FAULTS.items()]
    rows += [f"faulty,good,{T10},MXN", f"negative,good,{T10},MXN", f"dollars,good,{T10},USD"]
    rows += [f"{name},bad,term_10,2013-12-31,-50,10,1,700,20,MXN" for name in ("negative", "lost")]
    rows += [f"flooded,{n:02},other,2013-12-31,50,10,1,10,1,MXN" for n in range(40)]
    folder.put("life_policies/many.csv", "\n".join([f"{HEADER},currency", *rows]))
    folder.put(
        "life_policies/others.csv",
        f"""
        {HEADER},retention,non_retail,cancelled
        ceding,good,{T10},0.6,false,2019-01-15
        ceding,gone,{T10},0.6,false,2018-12-31
        ceding,expired,other,2008-12-31,50,10,1,1000,20,1,false,
        ceding,future,other,2019-01-01,50,10,1,1000,20,1,false,
        lapsing,retail,{T10},1,false,
        lapsing,fund,{T10},1,true,
        mixed,term,{T10},1,false,
        mixed,annuity,annuity,2018-12-31,60,2,0,1000000,0,1,false,
        """,
    )
    curve = pd.read_csv(folder.home.inputs / "curves" / "curve.csv")
    folder.put("curves/foreign.csv", pd.concat([curve.assign(currency="USD"), curve.assign(currency="UDI")]))
    folder.put("series", "series,date,value\nusd,2018-12-31,20\n")
    folder.put("reinsurance", "company,reinsurer,ceded_premium,default_probability\nceding,Re,1,0.02\n")
    folder.settings('[life]\nsteps = "yearly"\nsurrender_floor = true')
    return folder.run()


def reserves(market, company, reserve="life"):
    return market.query("FROM reserves WHERE company = ? AND reserve = ? ORDER BY currency", company, reserve)


@pytest.mark.parametrize("policy", FAULTS)
def test_a_faulty_policy_gets_a_finding_at_its_row(market, policy):
    _, rule, words = FAULTS[policy]
    location = f"row {list(FAULTS).index(policy) + 2}"
    found = market.query("FROM findings WHERE file = 'life_policies/many.csv' AND location = ?", location)
    assert found[["rule", "severity", "company"]].to_numpy().tolist() == [[rule, "error", "faulty"]]
    assert words in found["message"].item()


def test_the_rest_are_valued_and_only_their_company_is_incomplete(market):
    faulty, negative, lost = (reserves(market, name) for name in ("faulty", "negative", "lost"))
    assert faulty["currency"].tolist() == ["EUR", "MXN", "UDI"]
    assert faulty["best_estimate"].tolist() == pytest.approx(
        [math.nan, BEST, math.nan], abs=1e-3, nan_ok=True
    )
    assert faulty["left_out"].sum() == 1000 * len(FAULTS)
    assert (negative["best_estimate"].item(), negative["left_out"].item()) == (money(BEST), 700)
    assert math.isnan(lost["best_estimate"].item()) and lost["left_out"].item() == 700
    assert market.value("SELECT count(charge) FROM life_charges WHERE company = 'lost'") == 0
    for view in ("estimates", "life_charges"):
        incomplete = market.query(f"SELECT DISTINCT company FROM {view} WHERE status = 'incomplete'")
        assert set(incomplete["company"]) == {"faulty", "negative", "lost", "flooded"}


def test_each_incomplete_reserve_says_what_it_left_out(market):
    gaps = market.compute(ESTIMATE_GAPS).query("reserve == 'life'")
    assert set(zip(gaps["kind"], gaps["name"], strict=True)) == {("rows", "life_policies")}
    expected = {"faulty": 1000 * len(FAULTS), "negative": 700, "lost": 700, "flooded": 400}
    assert set(zip(gaps["company"], gaps["amount"], strict=True)) == set(expected.items())


def test_no_reported_amount_projects_a_policy_again(tmp_path):
    folder = example(tmp_path)
    for amount in (100, 200):
        folder.put(
            "financials/more.csv", f"company,month,item,amount\nother,2018-12,life_best_estimate,{amount}"
        )
        with runner.trial(folder.home, date(2018, 12, 31)) as run:
            runner.execute_all(run, steps_to("life_reserves", "life_from_totals"))
            assert ("life_reserves" in run.computed) == (amount == 100)
            assert sorted(run.read(ESTIMATES)["best_estimate"]) == [amount, money(BEST)]


def test_many_faults_are_counted_not_listed(market):
    found = market.query("FROM findings WHERE company = 'flooded' AND rule = 'life_basis'")
    assert len(found) == 26 and found["amount"].sum() == 400
    assert found["message"].str.startswith("15 more").sum() == 1


def test_a_dollar_policy_is_published_in_pesos(market):
    row = reserves(market, "dollars").iloc[0]
    assert row["currency"] == "USD"
    assert [row["best_estimate"] / 20, row["deviation"] / 20] == money([BEST, CHARGE])


def test_one_policys_gain_does_not_offset_anothers_loss(market):
    charges = market.query("FROM life_charges WHERE company = 'mixed' AND calibration = 'dr2015'")
    charges = charges.set_index("risk")["charge"]
    assert charges[["mortality", "catastrophe"]].tolist() == money(
        [EXPECTED["scr_mortality"], EXPECTED["scr_catastrophe"]]
    )
    first, second = (RateTables().get("CNSF_2000_I").rates[age] for age in (60, 61))
    heavy, light = (
        (1 - k * first) * (FLOWS["v_end"][0] + (1 - k * second) * FLOWS["v_end"][1]) for k in (1, 0.8)
    )
    assert charges["longevity"] == pytest.approx(1e6 * (light - heavy), abs=0.05)


def test_a_quota_share_recovers_its_share_of_claims_less_default(market):
    row = reserves(market, "ceding").iloc[0]
    assert row["best_estimate"] == money(BEST)
    assert row["recoverable"] == money(0.4 * EXPECTED["pv_death"] * 0.98)
    volumes = market.query("FROM life_volumes WHERE company = 'ceding'").iloc[0]
    assert volumes["recoverable"] == money(row["recoverable"])
    assert volumes["capital_at_risk"] == money(120_000 - BEST + 0.4 * EXPECTED["pv_death"])


def test_mass_lapse_differs_by_calibration_and_the_floor_is_booked_apart(market):
    lapses = (FLOWS["in_force"] * FLOWS["lapse_rate"] * FLOWS["v_end"]).sum()
    strain = 20_000 - (BEST - EXPECTED["pv_surrender"] + 20_000 * lapses)
    charges = market.query(
        "FROM life_charges WHERE company = 'lapsing' AND risk = 'lapse' ORDER BY calibration"
    )
    assert charges["charge"].tolist() == pytest.approx([(0.4 + 0.7) * strain, (0.3 + 0.7) * strain], abs=0.01)
    assert reserves(market, "lapsing", "life_floor")["total"].item() == pytest.approx(2 * strain, abs=0.01)
    assert reserves(market, "example", "life_floor")["total"].item() == 0


@pytest.mark.slow
def test_results_do_not_depend_on_the_size_of_tasks_or_on_other_companies(folder, monkeypatch):
    policies = sample.policies(np.random.default_rng(1), 200).assign(currency="MXN")
    folder.put("life_policies", policies)
    folder.put("life_products", pd.concat([sample.products(), sample.products("a")]))
    folder.put("tables", sample.tables())
    folder.put("curves", "month,currency,term,rate\n2018-12-31,MXN,1,0.08\n")
    tables = (LIFE_POLICY_RESERVES, LIFE_RUN_OFF)
    whole = [folder.compute(table) for table in tables]
    monkeypatch.setattr(batches, "POLICIES_PER_TASK", 70)
    folder.put("life_policies/a.csv", policies.iloc[:33].assign(company="a"))
    for table, expected in zip(tables, whole, strict=True):
        got = folder.compute(table).query("company != 'a'").reset_index(drop=True)
        pd.testing.assert_frame_equal(got, expected, check_exact=table is not LIFE_RUN_OFF, rtol=1e-11)


def whole_life(folder, table, rows):
    folder.put("tables", rows)
    folder.put("life_policies", f"{HEADER}\nx,1,life,2018-12-31,60,,0,1000,0\n")
    folder.put("life_products", f"company,product,cover,mortality_table\nx,life,whole_life,{table}\n")
    folder.put("curves", "month,currency,term,rate\n2018-12-31,MXN,1,0\n")


def test_a_users_table_that_ends_below_1_is_closed(folder, outside):
    whole_life(folder, "CNSFM_2013", outside / "mortality" / "cnsfm_2013.csv")
    policy = folder.compute(LIFE_POLICY_RESERVES).iloc[0]
    # Without interest, a benefit that is certain to be paid is worth itself.
    assert (policy["best_estimate"], policy["projected_years"]) == (pytest.approx(1000), 51)


@pytest.mark.slow
def test_a_table_or_curve_that_ends_early_is_flagged(folder):
    whole_life(folder, "cut", "table,age,rate\ncut,60,0.01\ncut,61,0.02\n")
    found = set(folder.run().query("FROM findings WHERE severity = 'warning'")["rule"])
    assert {"life_table_ends_early", "life_curve_extended"} <= found


def test_the_life_charge_uses_the_published_correlations():
    matrix = pd.read_csv(CASES / "life" / "correlation_life.csv")
    charges = dict(zip(matrix["risk_i"].unique(), (3.0, 5, 7, 11, 13, 17, 19), strict=True))
    square = sum(row.rho * charges[row.risk_i] * charges[row.risk_j] for row in matrix.itertuples())
    assert life_charge(charges).value == pytest.approx(math.sqrt(square))
    with pytest.raises(CauceError, match="semi-definite"):
        life_charge(charges, Parameters(overrides={"life.correlation.mortality.lapse": -1}))
