import math

import pandas as pd
import pytest
from pytest import approx

from cauce.catalog.tables.regimes import ASSAL_FACTORS
from tests.folder import CASES, Folder
from tests.regimes.aurora import HOLDINGS, REINSURANCE, SETTINGS, Results, aurora, financials, market

ASSAL = SETTINGS + "[regimes.assal]\nvar_rate = 1\n"
K1 = 1000 * 0.85 * 0.1 * 1.0625 + 100 * 0.3 * 0.3
US = {
    "us_worst_runoff": 0.25,
    "us_runoff": 1.1,
    "us_market_runoff": 1,
    "us_reserve_discount": 0.92,
    "us_worst_loss_ratio": 0.95,
    "us_loss_ratio": 0.77,
    "us_market_loss_ratio": 0.7,
    "us_premium_discount": 0.93,
    "us_expense_ratio": 0.25,
}
LIFE = {
    ("written_premium", "life_individual"): 100,
    ("retained_premium", "life_individual"): 100,
    ("amount_at_risk", "life_individual"): 1_000_000,
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("assal"))
    market(folder, ASSAL)
    history = pd.read_csv(CASES / "solvency-margin" / "constructed_life_history.csv")
    life = {"year": history["t"] + 2010, "line": "life", "claims": history["claims"]}
    folder.put("yearbooks/life.csv", pd.DataFrame(life | {"sum_insured": history["amount_at_risk"]}))
    folder.put("series/usd.csv", "series,date,value\nusd,2018-12-31,20\n")
    aurora(folder, changes={("own_capital", ""): 400, ("inadmissible_assets", ""): 30})
    aurora(folder, "no_var", {("value_at_risk", ""): None})
    aurora(
        folder,
        "thin",
        {("value_at_risk", ""): None},
        holdings=HOLDINGS.replace("government,200", "government,1"),
    )
    aurora(folder, "junk", reinsurance=REINSURANCE.replace("A,0.5", "BB,0.5"))
    aurora(folder, "unrated", reinsurance=REINSURANCE.replace("A,0.5", ",0.5"))
    aurora(folder, "no_factors", {("written_premium", "liability"): 10})
    aurora(folder, "unpriced", holdings="company,holding,asset_class,value,currency\n{0},a,bank,100,EUR\n")
    financials(folder, "vida", LIFE)
    return Results(folder, "assal", also=[ASSAL_FACTORS])


def test_aurora_as_its_page_works_it(results):
    assert results.components("aurora") == approx({"k1": K1, "k_match": 4, "k_credit": 8, "k_market": 20})
    row = results.capital.loc["aurora"]
    assert (round(row["requirement"], 2), row["own_funds"], round(row["cover_ratio"], 2)) == (
        131.31,
        300,
        2.28,
    )
    assert (row["status"], row["standing"]) == ("complete", "guidance")
    assert results.detail("aurora", "total", "solvency_index", column="note") == "compliant"
    assert results.detail("aurora", "cover", "cover_by_capital") == 370
    assert results.detail("aurora", "european", "non_life") == approx(0.18 * 820)


def test_the_factors_are_published_and_a_short_series_is_flagged_once(results):
    motor = results.tables["assal_factors"].set_index("line").loc["motor"]
    assert list(motor[["n", "mean", "premium_factor", "claims_factor"]]) == approx([4, 0.7, 0.1, 1 / 7])
    assert list(results.findings.query("rule == 'assal_short_series'")["line"].sort_values()) == [
        "earthquake",
        "motor",
    ]


def test_a_partial_requirement_can_show_a_shortfall_but_not_compliance(results):
    assert results.components("no_var", "source")["k_market"] == "not_assessed"
    assert results.detail("no_var", "total", "solvency_index", column="note") == "not_assessed"
    assert results.detail("thin", "total", "solvency_index", column="note") == "shortfall"


def test_components_add_up_and_the_workings_agree(results):
    results.check_identities()


def test_poor_reinsurers_follow_from_the_rating(results):
    assert results.detail("junk", "k1", "quality_loading", "earthquake") == approx(5)
    assert math.isnan(results.detail("unrated", "k1", "requirement", "earthquake"))
    assert "rating or low_quality of Sur" in results.capital.loc["unrated", "missing"]


def test_a_line_without_factors_leaves_the_others_standing(results):
    assert results.components("no_factors")["k1"] == approx(K1)
    assert "yearbooks (liability)" in results.capital.loc["no_factors", "missing"]
    assert "series eur" in results.capital.loc["unpriced", "missing"]


def test_a_life_segment_takes_the_rate_of_all_life(results):
    assert results.components("vida")["k2"] == approx(229.12, abs=0.01)


def test_limits_cut_by_issuer_and_then_by_class(folder):
    market(
        folder,
        ASSAL + "issuer_limit = 0.5\nclass_limits = { government = 1.0 }\n[parameters]\nassal.buffer = 0.6",
    )
    aurora(folder)
    results = Results(folder, "assal")
    assert results.capital.loc["aurora", "cover_ratio"] == approx(1.5)
    assert results.detail("aurora", "total", "solvency_index", column="note") == "watch"


def test_groups_and_the_normal_method(folder):
    market(folder, ASSAL + 'method = "normal"\ngroups = { damage = ["motor", "earthquake"] }')
    aurora(folder)
    factor = 1.6448536 * pd.Series([0.35, 0.4, 0.45, 0.6]).std()
    assert Results(folder, "assal").detail("aurora", "k1", "premium_basis", "motor") == approx(850 * factor)


def test_company_years_can_be_pooled_and_one_without_premium_is_dropped(folder):
    market(folder, ASSAL + "pool_companies = true")
    rows = "2018,motor,a,100,50\n2018,motor,b,100,90\n2017,motor,b,100,40\n2016,motor,b,0,5\n"
    folder.put("yearbooks/companies.csv", "year,line,company,written_premium,claims\n" + rows)
    aurora(folder)
    results = Results(folder, "assal")
    assert list(results.capital.index) == ["aurora"]
    assert results.detail("aurora", "k1", "premium_basis", "motor") == approx(850 * 0.3)
    assert "2016" in results.findings.query("rule == 'assal_years_dropped'")["message"].item()


@pytest.mark.parametrize("ceded", [0, 100])
def test_the_us_non_life_comparison(folder, ceded):
    market(folder)
    flows = {("written_premium", "motor"): 1000, ("retained_premium", "motor"): 1000}
    us = {(item, "motor"): amount for item, amount in US.items()}
    claims = {("known_claims", "motor"): 400, ("ceded_known_claims", "motor"): ceded}
    financials(folder, "aurora", flows | us | claims | {("us_off_balance", ""): 500})
    folder.put(
        "holdings",
        "company,holding,asset_class,value,us_factor\naurora,a,equity,100,\naurora,b,bank,1000,0.02\n",
    )
    found = Results(folder, "assal").detail("aurora", "us_non_life", "requirement")
    recoverable = ceded * (1 - 0.042)  # from an unrated reinsurer
    r3 = 0.10 * recoverable / 2
    assert found == approx(5 + math.hypot(20, 30, r3, r3 + 0.1615 * (400 - recoverable), 177.675))
