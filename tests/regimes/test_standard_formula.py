import math

import pytest
from pytest import approx

from cauce.catalog.tables.capital import STAND_ALONE_MODULES
from cauce.catalog.tables.life import LIFE_CHARGES, LIFE_VOLUMES
from cauce.catalog.tables.reserves import RESERVES
from tests.folder import Folder
from tests.regimes.aurora import SETTINGS, Results, aurora, financials, market

MODULES = {("scr_market", ""): 60, ("scr_default", ""): 20, ("scr_non_life", ""): 200}
FIGURES = {
    ("earned_premium", "motor"): 950,
    ("earned_premium", "earthquake"): 90,
    ("prior_earned_premium", "motor"): 720,
    ("prior_earned_premium", "earthquake"): 80,
    ("tier_1", ""): 250,
    ("tier_2", ""): 150,
    ("tier_3", ""): 20,
    ("absolute_minimum_capital", ""): 50,
}
BSCR = math.sqrt(60**2 + 20**2 + 200**2 + 2 * (0.25 * 60 * 20 + 0.25 * 60 * 200 + 0.5 * 20 * 200))
OPERATIONAL = 0.03 * 1040 + 0.03 * (1040 - 1.2 * 800)
SCR = BSCR + OPERATIONAL
VIDA = {
    ("earned_premium", ""): 1000,
    ("earned_premium", "", "2017-12"): 1000,
    ("scr_market", ""): 400,
    ("absolute_minimum_capital", ""): 0,
}
NO_TIERS = {("tier_1", ""): None, ("tier_2", ""): None, ("tier_3", ""): None}
COMPANIES = {
    "aurora": MODULES,
    "simulated": {},
    "negative": MODULES | {("scr_default", ""): -1},
    "adjusted": MODULES | {("intangible_assets", ""): 10, ("deferred_tax_relief", ""): 30},
    "no_prior": MODULES | {("prior_earned_premium", "motor"): None},
    "no_floor": MODULES | {("absolute_minimum_capital", ""): None},
    "ancillary": MODULES | {("ancillary_tier_2", ""): 145},
    "whole_funds": MODULES | NO_TIERS | {("own_funds", ""): 333},
    "loose_claims": MODULES | {("known_claims", ""): 2000},
}


def business(folder, company):
    """Two policies that start as the month ends, so all their premium is unearned."""
    rows = f"{company},motor,1,2018-12-31,2019-12-31,2018-12-31,500,0.8\n"
    rows += f"{company},earthquake,2,2018-12-31,2019-12-31,2018-12-31,50,0.2\n"
    folder.put(f"policies/{company}.csv", "company,line,policy,start,end,issued,premium,retention\n" + rows)
    folder.put(
        "market_factors",
        "line,mean,p995,admin_expense,sonr_mean,sonr_p995\nmotor,0.7,1.0,0,0,0\nearthquake,0.2,3,0,0,0\n",
    )


def life(folder, *companies):
    products = "".join(f"{name},term,term,CNSF_2000_I,0\n" for name in companies)
    folder.put("life_products", "company,product,cover,mortality_table,admin_rate\n" + products)
    policies = "".join(f"{name},1,term,2013-12-31,50,10,1,200000,20000\n" for name in companies)
    heading = "company,policy,product,start,issue_age,term_years,premium_years,sum_assured,premium\n"
    folder.put("life_policies", heading + policies)
    folder.put("curves", "month,currency,term,rate\n2018-12-31,MXN,1,0\n2018-12-31,MXN,30,0\n")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("standard_formula"))
    market(folder, SETTINGS + "[reserves.patterns]\nmotor = [1]\nearthquake = [1]")
    for company, changes in COMPANIES.items():
        aurora(folder, company, FIGURES | changes)
        business(folder, company)
    life(folder, "vida", "with_profit")
    financials(folder, "vida", VIDA)
    benefits = {("scr_life", ""): 300, ("net_scr_life", ""): 0, ("discretionary_benefits", ""): 1000}
    financials(folder, "with_profit", VIDA | benefits)
    financials(folder, "only_modules", MODULES)
    folder.put(
        "triangles",
        "company,line,origin,development,amount,exposure\nhistory,credit,2017,0,50,100\nhistory,credit,2017,1,9,100\nhistory,credit,2018,0,60,100\n",
    )
    return Results(
        folder, "standard_formula", also=(STAND_ALONE_MODULES, LIFE_CHARGES, LIFE_VOLUMES, RESERVES)
    )


def test_aurora_as_its_page_works_it(results):
    expected = {"market": 60, "default": 20, "non_life": 200, "diversification": BSCR - 280}
    assert results.components("aurora") == approx(expected | {"operational": OPERATIONAL})
    assert results.components("aurora", "source")["market"] == "supplied"
    row = results.capital.loc["aurora"]
    assert list(row[["requirement", "own_funds", "cover_ratio"]]) == approx([267.27, 383.63, 1.44], abs=0.005)
    assert (row["status"], row["standing"]) == ("complete", "estimate")
    # Earthquake holds 35% of its premium, whatever its factor.
    assert results.detail("aurora", "operational", "on_provisions") == approx(0.03 * (0.7 * 500 + 0.35 * 50))
    # The tolerance is the reinsurers' expected default.
    linear = 0.085 * 280 + 0.094 * 800 + 0.094 * 3.5 + 0.075 * 20
    assert results.detail("aurora", "mcr", "mcr") == approx(linear, abs=0.5)
    assert results.detail("aurora", "mcr", "own_funds") == approx(250 + 0.2 * linear, abs=0.1)


def test_components_add_up_and_the_workings_agree(results):
    results.check_identities()


def test_modules_that_are_not_supplied_are_the_simulations_and_say_so(results):
    alone = results.tables["stand_alone_modules"].set_index(["company", "module"])["amount"]
    assert alone["simulated", "non_life"] > 0
    assert results.components("simulated")["non_life"] == alone["simulated", "non_life"]
    assert "not the standard formula's" in results.detail(
        "simulated", "non_life", "stand_alone", column="note"
    )
    assert results.components("aurora", "computed")["non_life"] == alone["aurora", "non_life"]


@pytest.mark.parametrize(
    ("company", "component", "missing"),
    [
        ("negative", "default", "scr_default of 0 or more"),
        ("no_prior", "operational", "prior_earned_premium (motor)"),
        ("only_modules", "operational", "written_premium by line"),
    ],
)
def test_what_is_missing_is_named(results, company, component, missing):
    assert results.components(company, "source")[component] == "not_assessed"
    assert missing in results.capital.loc[company, "missing"]


def test_a_triangle_alone_gives_no_row_and_no_finding(results):
    assert "history" not in {*results.capital.index, *results.findings["company"]}


def test_intangibles_are_outside_the_root_and_taxes_absorb_loss(results):
    assert results.capital.loc["adjusted", "requirement"] == approx(SCR + 8 - 30)


def test_discretionary_benefits_absorb_the_fall_to_the_net_requirement(results):
    gross = math.sqrt(400**2 + 300**2 + 2 * 0.25 * 400 * 300)
    assert results.components("with_profit")["adjustment_provisions"] == approx(400 - gross)


def test_the_minimum_needs_its_floor_but_the_scr_does_not(results):
    assert results.detail("no_floor", "mcr", "mcr", column="note") == "lacks absolute_minimum_capital"
    assert results.capital.loc["no_floor", "status"] == "complete"


def test_own_funds(results):
    assert results.detail("ancillary", "mcr", "own_funds") == approx(255)
    assert results.capital.loc["whole_funds", "own_funds"] == 333


def test_known_claims_without_a_line_are_provisions_too(results):
    assert results.components("loose_claims")["operational"] == approx(min(0.03 * 2360, 0.3 * BSCR))


def test_life_comes_from_the_life_valuation(results):
    charges = results.tables["life_charges"].set_index(["company", "calibration", "risk"])["charge"]
    assert results.components("vida")["life"] == charges["vida", "dr2015", "life"] > 0
    reserve = results.tables["life_volumes"].set_index("company").loc["vida", "best_estimate"]
    assert results.components("vida")["operational"] == approx(max(40, 0.0045 * reserve))
    assert results.detail("vida", "mcr", "mcr_linear") == approx(
        0.021 * reserve + 0.0007 * (200_000 - reserve)
    )


def test_the_life_valuation_also_serves_the_factor_regimes_and_their_comparisons(folder):
    market(folder, SETTINGS + '[regimes.assal]\nlife_base = "reserve"\nreserve_deviation_rate = 0.05')
    life(folder, "vida")
    financials(folder, "vida", {("written_premium", "life"): 1000, ("us_interest_factor", ""): 0.01})
    folder.put("series/usd.csv", "series,date,value\nusd,2018-12-31,20\n")
    folder.put("holdings", "company,holding,asset_class,value\nvida,shares,equity,1000\n")
    one, assal = Results(folder, "solvency_i", also=[LIFE_VOLUMES]), Results(folder, "assal")
    reserve = one.tables["life_volumes"]["best_estimate"].item()
    at_risk = 200_000 - reserve
    assert one.detail("vida", "r1", "r1a") == approx(0.000496 * at_risk)
    assert one.detail("vida", "european", "life") == approx(0.04 * reserve + 0.003 * at_risk)
    assert assal.components("vida")["k2"] == approx(0.05 * reserve)
    assert assal.detail("vida", "european", "life") == approx(0.04 * reserve + 0.003 * at_risk)
    us = 20 + math.hypot(0.0015 * at_risk, 300 + 0.01 * reserve)
    assert assal.detail("vida", "us_life", "requirement") == approx(us)
