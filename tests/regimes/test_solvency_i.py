import math

import pandas as pd
import pytest
from pytest import approx

from tests.folder import CASES, Folder
from tests.regimes.aurora import REINSURANCE, SETTINGS, Results, aurora, financials, market

R6 = 0.1435 * 1000 * 0.85 * 1.0625 + 0.1435 * 160 * (1 / 6) * (5 / 9)
CREDIT = {
    ("written_premium", "credit"): 100,
    ("retained_premium", "credit"): 100,
    **{("incurred_claims", "credit", f"{year}-12"): 0 for year in (2016, 2017, 2018)},
}
LIFE = {
    ("written_premium", "life"): 100,
    ("retained_premium", "life"): 80,
    ("amount_at_risk", "life_individual"): 1_000_000,
    ("amount_at_risk", "life_group"): 300_000,
    ("amount_at_risk", "life_collective"): 200_000,
    ("annuity_reserve", ""): 500,
    ("administered_funds", ""): 1000,
}
MATCHING = """
matching.MXN = { reinvestment_rate = 0.02, weights = "availability" }
matching.USD = { reinvestment_rate = 0.09, weights = "availability" }
"""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("solvency_i"))
    market(folder, SETTINGS + MATCHING)
    aurora(folder)
    aurora(folder, "no_history", {("incurred_claims", "motor", "2016-12"): None})
    aurora(folder, "no_reinsurers", reinsurance=None)
    aurora(folder, "no_quality", reinsurance=REINSURANCE.replace("A,0.5", "A,"))
    aurora(folder, "bad_row", reinsurance=REINSURANCE + "{0},Otra,motor,-5,0,,,false\n")
    aurora(folder, "no_deduction", {("deduction_excess_of_loss", ""): None})
    aurora(folder, "over_deducted", {("deduction_catastrophe", ""): 900})
    aurora(folder, "over_retained", {("retained_premium", "motor"): 1100})
    aurora(folder, "negative", {("incurred_claims", "motor"): -5000})
    aurora(folder, "unsplit", {("written_premium", ""): 1500})
    aurora(folder, "derived", {("retained_premium", "motor"): None})
    aurora(folder, "reinsurer", CREDIT | {("pure_reinsurer", ""): 1})
    others = {
        (key[0], line, *key[2:]): amount
        for key, amount in CREDIT.items()
        for line in ("health", "agricultural", "liability", "other_damage")
    }
    aurora(folder, "wide_reinsurer", others | {("pure_reinsurer", ""): 1})
    aurora(folder, "caucion", {(key[0], "caucion", *key[2:]): amount for key, amount in CREDIT.items()})
    aurora(folder, "unknown_line", {(key[0], "pets", *key[2:]): amount for key, amount in CREDIT.items()})
    aurora(folder, "blanket", reinsurance="company,reinsurer,ceded_premium,registered\n{0},Isla,280,false\n")
    retained = {
        ("retained_claims", line, f"{year}-12"): 0
        for line in ("motor", "earthquake")
        for year in (2016, 2017, 2018)
    }
    aurora(
        folder,
        "european",
        retained | {("incurred_claims", "earthquake", f"{y}-12"): 10 for y in (2016, 2017)},
    )
    aurora(folder, "half_listed", reinsurance=REINSURANCE.replace("motor,150", "motor,15"))
    aurora(folder, "forgetful")
    folder.put("yearbooks/own.csv", "year,line,company,written_premium\n2018,liability,forgetful,50\n")
    financials(folder, "afianzadora", {("written_premium", "bonds_credit"): 100})
    financials(folder, "only_deductions", {("written_premium", "motor"): 1, ("deduction_catastrophe", ""): 5})
    financials(folder, "only_premium", {("written_premium", "life"): 100})
    financials(folder, "only_rcs", {("rcs", ""): 100})
    financials(folder, "vida", LIFE)
    financials(folder, "vida_supplied", LIFE | {("life_mismatch", ""): 7})
    financials(folder, "vida_unmatched", LIFE)
    folder.put(
        "life_liabilities",
        """
        company,currency,cluster,technical_rate,year,liability
        vida,MXN,old,0.05,0,1000
        vida,MXN,old,0.05,1,630
        vida,MXN,new,0.01,0,100
        vida,USD,old,0.03,0,100
        """,
    )
    folder.put(
        "holdings/vida.csv",
        """
        company,holding,asset_class,value,currency,rate,cluster
        vida,cetes,government,5000,MXN,0.04,old
        vida,cetes2,government,1000,MXN,0.04,new
        vida,ums,government,100,USD,0.08,old
        """,
    )
    folder.put("tables", "table,age,rate\navailability,1,1\navailability,2,0.5\n")
    folder.put(
        "series/other.csv",
        "series,date,value\nusd,2018-12-31,20\neur,2018-12-31,22\nembi,2018-12-31,0.02\ntbill3y,2018-12-31,0.04\n",
    )
    folder.put(
        "surety_exposures",
        """
        company,cedant,line,retained,omega,gamma,claims_received,collateral,payment_probability,ceded,unregistered,in_risk_condition
        special,Otra,bonds_credit,1000,0.02,0.75,100,20,0.5,1000,100,7
        """,
    )
    folder.put(
        "insured_loans",
        """
        company,loan,retained,ltv,age_months,factor
        special,1,1000,0.10,24,
        special,2,1000,0.92,25,
        special,3,1000,1.20,61,
        special,4,1000,0.50,10,0.02
        unbanded,1,1000,0.50,10,
        """,
    )
    folder.put(
        "guaranteed_issues",
        """
        company,issue,issue_class,retained,rating_factor,spread
        special,a,municipal,1000,0.01,
        special,b,asset_backed,1000,,0.01
        """,
    )
    return Results(folder, "solvency_i")


def test_aurora_as_its_page_works_it(results):
    assert results.components("aurora") == approx({"r6": R6, "r11": 12, "r12": 60, "deductions": -15})
    row = results.capital.loc["aurora"]
    assert (round(row["requirement"], 2), round(row["cover_ratio"], 2)) == (188.72, 1.59)
    assert (row["status"], row["standing"]) == ("complete", "superseded")
    claims = (700 + 600 * 1.05 + 500 * 1.05**2) / 3
    assert results.detail("aurora", "r6", "claims_basis", "motor") == approx(0.218 * claims * 0.85)
    assert results.detail("aurora", "reinsurance", "iqrer") == approx(5 / 6)
    assert results.detail("aurora", "total", "margin") == approx(300 - 57 - R6)
    assert "aurora" not in set(results.findings["company"])


def test_components_add_up_and_the_workings_agree(results):
    results.check_identities()


@pytest.mark.parametrize(
    ("company", "component", "missing"),
    [
        ("no_history", "r6", "incurred_claims (motor) of 2016-12"),
        ("no_reinsurers", "r12", "reinsurance (earthquake)"),
        ("no_quality", "r6", "quality of Sur"),
        ("no_deduction", "deductions", "deduction_excess_of_loss"),
        ("over_retained", "r6", "retained_premium (motor) between 0 and written_premium"),
        ("forgetful", "r8", "incurred_claims (liability)"),
        ("unsplit", "other_lines", "written_premium by line"),
        ("unknown_line", "r9", "regimes.borrowed_factors.pets"),
    ],
)
def test_what_is_missing_is_named_and_not_counted_as_zero(results, company, component, missing):
    assert results.components(company, "source")[component] == "not_assessed"
    assert math.isnan(results.components(company)[component])
    assert results.capital.loc[company, "status"] == "incomplete"
    assert missing in results.capital.loc[company, "missing"]
    (message,) = results.findings.query("company == @company")["message"]
    assert missing in message


def test_parts_that_are_zero_beside_unknown_ones_make_no_requirement(results):
    assert math.isnan(results.capital.loc["only_premium", "requirement"])


def test_a_row_set_aside_makes_only_its_company_incomplete(results):
    assert results.capital.loc["bad_row", "missing"] == "the rows set aside from reinsurance"


def test_it_does_not_apply_to_a_surety_company_or_to_one_without_business(results):
    assert not {"afianzadora", "only_rcs"} & {*results.capital.index, *results.findings["company"]}


def test_deductions_stop_at_zero(results):
    assert results.capital.loc["over_deducted", "requirement"] == 0
    assert math.isnan(results.capital.loc["over_deducted", "cover_ratio"])
    assert math.isnan(results.capital.loc["only_deductions", "requirement"])


def test_negative_claims_count_as_zero_with_a_warning(results):
    assert results.detail("negative", "r6", "claims_basis", "motor") == 0
    assert list(results.findings.query("company == 'negative'")["rule"]) == ["regime_negative_amount"]


def test_cessions_that_no_reinsurer_accounts_for_are_reported(results):
    (message,) = results.findings.query("company == 'half_listed'")["message"]
    assert "cedes 280 of premium, and `reinsurance` lists only 145" in message


def test_retained_premium_follows_from_the_cessions(results):
    assert results.components("derived")["r6"] == approx(R6)


def test_a_treaty_without_a_line_is_shared_by_what_each_line_cedes(results):
    assert results.components("blanket")["r12"] == approx(60 * (1 + 80 / 20))


def test_caucion_is_charged_as_credit_and_a_pure_reinsurer_holds_half(results):
    assert results.components("caucion")["r7"] == approx(99.78)
    assert results.components("reinsurer")["r7"] == approx(99.78 / 2)
    assert results.components("reinsurer")["r6"] == approx(R6)


def test_a_pure_reinsurer_halves_every_damage_line_but_motor(results):
    found = results.components("wide_reinsurer")
    assert [found[f"r{n}"] for n in (4, 5, 8, 9)] == approx([30.13, 47.28 / 2, 84.13 / 2, 33.29 / 2])


def test_special_lines(results):
    components = results.components("special")
    assert components["r10"] == approx(80 * 0.5 * 1.1 * 0.8 + 0.02 * 1000 * 0.25 + 7)
    assert components["r13"] == approx(4.02 + 149.43 + 131.72 + 20)
    assert components["r14"] == approx(10 * 1.5 + 6.7 * 1.75)
    assert "factor of 1 insured_loans" in results.capital.loc["unbanded", "missing"]


def test_life_with_its_matching(results):
    r1a = (0.000496 * 1_000_000 + 0.000689 * 500_000) * 0.9
    # The old block releases 40% in year 1 and 60% in year 2; assets earn 4%, then 2%. Dollars gain.
    old = 400 * (1.05 - 1.04) / 1.055 + 0.5 * 600 * (1.05**2 - 1.04 * 1.02) / 1.055**2
    new = 100 * (1.01 - 1.04) / 1.055
    assert results.components("vida")["r1"] == approx(r1a + 20 + 10 + old + new)
    assert results.detail("vida", "r1", "dacv", "USD") == 0
    assert results.detail("vida", "add_on", "dacv_by_cluster") == approx(old)
    assert results.components("vida_supplied")["r1"] == approx(r1a + 30 + 7)
    assert "life_liabilities or life_mismatch" in results.capital.loc["vida_unmatched", "missing"]


def test_the_european_benchmark(results):
    assert results.detail("european", "european", "non_life") == approx(0.18 * 1100 * 0.5)


def test_on_factors_calibrated_from_the_yearbooks(folder):
    market(folder, SETTINGS + 'factors = "calibrated"')
    headings = {"segment": "line", "incurred_claims": "claims", "gross_claims_cost": "claims"}
    for name, series in (("market", "nonlife"), ("life", "life")):
        rows = pd.read_csv(CASES / "solvency-one" / f"{series}_series_input.csv")
        folder.put(f"yearbooks/{name}.csv", rows.rename(columns=headings))
    aurora(folder)
    financials(folder, "vida", LIFE)
    results = Results(folder, "solvency_i")
    motor = (
        pd.read_csv(CASES / "solvency-one" / "nonlife_factors_recomputed.csv").set_index("line").loc["motor"]
    )
    assert results.components("aurora")["r6"] == approx(R6 * motor["premium_factor"] / 0.1435, rel=1e-5)
    r1a = (0.0004964443549 * 1_000_000 + 0.0007457448747 * 500_000) * 0.9
    assert results.detail("vida", "r1", "r1a") == approx(r1a, rel=1e-6)


def test_between_decembers_earlier_claims_come_from_the_companys_yearbook_rows(folder):
    market(folder)
    now = {
        ("written_premium", "motor"): 1000,
        ("retained_premium", "motor"): 1000,
        ("incurred_claims", "motor"): 0,
    }
    financials(folder, "aurora", now, "2019-01")
    rows = "".join(f"{2016 + n},motor,aurora,{claims}\n" for n, claims in enumerate((1200, 2400, 3600)))
    folder.put("yearbooks/aurora.csv", "year,line,company,claims\n" + rows)
    restated = (2500 * 1.05 + 1300 * 1.05**2) * (11 * 1.05 + 1) / 12
    basis = Results(folder, "solvency_i", "2019-01").detail("aurora", "r6", "claims_basis", "motor")
    assert basis == approx(0.218 * restated / 3)


def test_a_gap_in_the_price_index_is_named(folder):
    market(folder)
    path = folder.home.inputs / "series" / "inpc.csv"
    folder.put("series/inpc.csv", pd.read_csv(path).query("date != '2017-06-30'"))
    aurora(folder)
    assert Results(folder, "solvency_i").capital.loc["aurora", "missing"] == "series inpc (2017-06)"
