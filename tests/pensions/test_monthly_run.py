"""From input files to the rolled-forward reserves and the guarantee capital."""

import pandas as pd
import pytest

from cauce.catalog.tables.pensions import (
    FAMILY_RESERVES,
    MISMATCH_CLUSTERS,
    PENSION_CAPITAL,
    PENSION_MOVEMENTS,
)
from cauce.core.figures import given
from cauce.pensions import roll_forward
from tests.folder import Folder
from tests.pensions.cases import PARAMETERS, constructed

ONE_RESERVE = 962_684.47
FAMILIES = pd.DataFrame(
    {"company": "p", "policy": [1, 2], "member": 1, "role": "holder", "sex": "F", "birth_date": "1958-03-01"}
    | {"issued": ["2010-12-31", "2015-12-31"], "branch": "invalidity_life", "pension_type": "invalidity"}
    | {"invalid": False, "rent": 60_000, "stated_on": "2018-12-31", "bonus": False}
    | {"retention": [0.5, None], "cluster": ["first", "second"]}
)
OF_2009 = '[pensions]\nrules = "2009"\n'
RESERVE = 2 * ONE_RESERVE


def financials(company, month, **items):
    return pd.DataFrame(
        {"company": company, "month": month, "item": list(items), "amount": list(items.values())}
    )


def test_the_constructed_january(folder):
    inputs, expected = constructed("january_roll_forward")
    opening = {"pension_reserve": inputs["RMP_prev"], "survivor_reserve": inputs["RMP_prev"]}
    opening |= {"special_reserve": inputs["RME_prev_year_end"], "pension_contingency": inputs["RC_prev"]}
    month = {
        "pension_reserve": inputs["RMP"],
        "survivor_reserve": inputs["RMP"],
        "pension_arrears": inputs["arrears"],
    }
    for scope in ("pension", "survivor"):
        month |= {f"{scope}_risk_premium": inputs["PR"], f"{scope}_payments": inputs["payments"]}
    variants = {
        "p": {},
        "restoring": {"restoring_reserves": 1},
        "refunding": {"contingency_refunds": 500, "contingency_releases": 7},
    }
    variants |= {
        "drawn": {"fluctuation_withdrawal": 4_000, "pension_real_yield": 0.01},
        "negative": {"pension_payments": -1},
    }
    rows = [
        financials(name, "2008-12", fluctuation_reserve=inputs["RFIB_prev"], **opening) for name in variants
    ]
    rows += [financials(name, "2009-01", **month | more) for name, more in variants.items()]
    folder.put("financials", pd.concat(rows))
    udi, real_yield = 4 * (1 + inputs["udi_growth"]), inputs["market_real_monthly_rate"]
    folder.put(
        "series",
        f"series,date,value\nudi,2008-12-31,4\nudi,2009-01-31,{udi}\nreal_yield,2009-01-31,{real_yield}",
    )

    moved = folder.compute(PENSION_MOVEMENTS, "2009-01").set_index(["company", "item"])
    own, amounts = moved.loc["p"], moved["amount"]
    names = {"fluctuation_cap": "RFIB_cap", "fluctuation_excess": "RFIB_excess", "release_flow": "FLOW"}
    results = {
        names.get(item, item if pd.isna(row["symbol"]) else row["symbol"]): row["amount"]
        for item, row in own.iterrows()
    }
    assert {name: results[name] for name in expected} == pytest.approx(expected, abs=1e-6)
    assert own.loc["special_fund_contribution", "due"] == pd.Timestamp("2009-02-20")
    assert own.loc[["pension_reserve", "special_reserve"], "source"].tolist() == ["supplied", "computed"]
    assert amounts["restoring", "special_fund_contribution"] == 0
    assert amounts["refunding", "special_fund_contribution"] == pytest.approx(7 + expected["RFIB_excess"])
    # The market earned more than the technical rate, so the fund owes nothing.
    assert (amounts["drawn", "fluctuation_reserve"], amounts["drawn", "special_fund_support"]) == (0, 0)
    assert (
        moved.loc[("negative", "fluctuation_reserve"), "missing"] == "pension_payments that is not negative"
    )


def test_the_additional_fluctuation_contribution():
    inputs, expected = constructed("additional_fluctuation")

    def contribution(**changes):
        figures = (given(name, (inputs | changes)[name]) for name in ("RR", "RMT", "AA"))
        return roll_forward.additional_contribution(*figures, PARAMETERS).value

    assert contribution() == pytest.approx(expected["CRFIA"])
    assert 1 - contribution() / (0.25 * (inputs["RR"] - inputs["RMT"])) == pytest.approx(expected["FC"])
    assert contribution(RR=inputs["RMT"]) == contribution(AA=20_000) == 0


def test_a_bad_month_takes_nothing_from_the_fluctuation_or_special_reserve():
    start, still = given("start", 1_000), given("growth", 0)
    assert roll_forward.fluctuation_contribution(start, still, given("yield", 0.001), PARAMETERS).value == 0
    claims = given("expected", 100), given("actual", 130)
    excess, _, reserve = roll_forward.special_reserve(start, *claims, still, 12, PARAMETERS)
    assert (excess.value, reserve.value) == pytest.approx((0, 1_035))


def test_the_formulas_cap_and_the_funds_support():
    reserves = given("reserves", 1e6)
    assert roll_forward.fluctuation_cap(reserves, "formula", PARAMETERS).value == pytest.approx(
        10_028.71, abs=0.01
    )
    support = roll_forward.fund_support(
        reserves, given("market", 1.02 ** (1 / 12) - 1), given("own", 0.01), PARAMETERS
    )
    assert support.value == pytest.approx(15_000)


def company(folder, holdings=None):
    folder.settings(OF_2009)
    folder.put("pensions", FAMILIES)
    folder.put(
        "holdings",
        holdings
        or """
        company,holding,asset_class,value,currency,rating,maturity,rate,valuation,cluster
        p,udibono,government,250000,UDI,,2048-12-31,0.04,held_to_maturity,first
        p,private,corporate,80000,UDI,AA,2019-12-31,0.035,held_to_maturity,second
        p,cash,cash,30000,MXN,,,,market,second
        """,
    )
    folder.put("tables", pd.DataFrame({"table": "availability", "age": range(11), "rate": 0.5}))
    folder.put(
        "series",
        """
        series,date,value
        udi,2018-11-30,5.97
        udi,2018-12-31,6
        udi,2019-01-31,6.03
        real_yield,2018-12-31,0.003
        real_yield,2019-01-31,0.003
        pension_reinvestment,2018-01-01,0
        """,
    )
    opening = {"pension_reserve": 1_920_000, "special_reserve": 9_600, "special_reserve_base": 960_000}
    opening |= {"fluctuation_reserve": 1_000, "additional_fluctuation_reserve": 500}
    opening |= {"fluctuation_to_date": 400, "credited_yield_to_date": 130_000}
    monthly = {
        "pension_risk_premium": 0,
        "pension_payments": 10_000,
        "guarantee_capital": 60_000,
        "mismatch_horizon": 10,
    }
    rows = [financials("p", "2018-11", **opening), financials("p", "2019-01", **monthly)]
    rows += [financials("p", "2018-12", pension_investment_income=400_000, **monthly)]
    folder.put("financials", pd.concat(rows))
    return folder


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    return company(Folder(tmp_path_factory.mktemp("pensions"))).run("2018-12..2019-01")


def movements(folder, month):
    return folder.query("FROM pension_movements WHERE month = ?::DATE", month).set_index("item")["amount"]


def test_each_family_is_published_with_its_row(published):
    rows = published.query("FROM family_reserves WHERE month = '2018-12-31' ORDER BY policy")
    assert rows["reserve"].tolist() == pytest.approx([ONE_RESERVE] * 2, abs=0.01)
    assert rows[["file", "row"]].to_numpy().tolist() == [
        ["pensions/pensions.csv", 2],
        ["pensions/pensions.csv", 3],
    ]


def test_the_reserves_are_booked_without_a_margin(published):
    booked = published.query("FROM reserves WHERE month = '2018-12-31'").set_index("reserve")
    assert set(booked["status"]) == {"complete"}
    assert set(booked.index) == {"pension", "contingency", "special", "fluctuation", "fluctuation_additional"}
    expected = [RESERVE, 0.02 * RESERVE, 0.01 * ONE_RESERVE]
    assert booked.loc[["pension", "contingency", "special"], "total"].tolist() == pytest.approx(
        expected, abs=0.02
    )


def test_january_opens_with_what_december_published(published):
    december, january = movements(published, "2018-12-31"), movements(published, "2019-01-31")
    reserve = 120_000 * 1.005 * (16.04474117 + (15.67665423 - 16.04474117) / 12)
    assert january["pension_reserve"] == pytest.approx(reserve, abs=0.01)
    assert january["special_reserve"] == pytest.approx(0.01 * reserve / 2, abs=0.01)
    factor = 1.035 ** (1 / 12)
    invested = (
        december[["pension_reserve", "special_reserve", "pension_contingency", "fluctuation_reserve"]].sum()
        - 5_000
    )
    added = 0.15 * invested * 1.005 * (1.003 - factor)
    assert january["fluctuation_reserve"] == pytest.approx(
        december["fluctuation_reserve"] * 1.005 * factor + added
    )
    assert january["fluctuation_to_date"] == pytest.approx(added)
    assert january["special_fund_contribution"] == pytest.approx(
        0.02 * (RESERVE * 1.005 * factor - reserve), abs=0.01
    )
    assert january["additional_fluctuation_reserve"] == december["additional_fluctuation_reserve"]


def test_the_guarantee_capital_and_the_liquidity_test(published):
    moved = movements(published, "2018-12-31")
    result = published.query("FROM pension_capital WHERE month = '2018-12-31'").iloc[0]
    buffers = moved[["pension_contingency", "special_reserve", "fluctuation_reserve"]].sum() + 500
    # The shortfall is 0 today and is weighted alike in every year.
    gaps = [
        max(0, (RESERVE + buffers) * 1.035**k - 1_500_000 * 1.04**k - 480_000 * 1.035 ** min(k, 1) - 30_000)
        for k in range(11)
    ]
    mismatch = sum(0.5 * (gaps[k] - gaps[k - 1]) / 1.035**k for k in range(1, 11))
    charge = 0.04 * 1.5 * ONE_RESERVE
    gross = charge + mismatch + 0.04 * 480_000 + 0.016 * 30_000
    assert moved["additional_fluctuation_reserve"] == pytest.approx(0.15 * gross, abs=0.02)
    deducted = min(0.02 * RESERVE + 0.15 * gross, charge) + moved["fluctuation_reserve"]
    expected = {
        "mismatch": mismatch,
        "gross_requirement": gross,
        "deductions": deducted,
        "shortfall_liquidity": 0,
    }
    expected |= {"surplus": 60_000 - gross + deducted, "short_term_assets": 510_000}
    expected["short_term_minimum"] = 130_000 + 0.06 * buffers
    assert result[list(expected)].to_dict() == pytest.approx(expected, abs=0.05)
    assert result["status"] == "complete"


def test_a_clusters_surplus_does_not_hide_anothers_deficit(published):
    blocks = published.query("FROM mismatch_clusters WHERE month = '2018-12-31'").set_index("cluster")
    whole = published.query("FROM mismatch_capital WHERE month = '2018-12-31'").iloc[0]
    assert blocks["liabilities"].tolist() == pytest.approx([whole["liabilities"] / 2] * 2)
    assert blocks.loc["first", ["opening_shortfall", "mismatch"]].tolist() == [0, 0]
    assert blocks.loc["second", "opening_shortfall"] == pytest.approx(whole["liabilities"] / 2 - 510_000)
    assert blocks.loc["second", "mismatch"] > whole["mismatch"] > 0


@pytest.mark.slow
def test_the_exact_method_and_calibrated_weights(folder, published):
    company(folder).put("tables", "table,age,rate\nunused,0,1")
    folder.put(
        "eligible_issues",
        "issue,maturity,outstanding,marketability\nlong,2040-01-01,1000,0.5\ngone,2018-01-01,900,1",
    )
    folder.put("series/base.csv", "series,date,value\ninvestment_base,2018-09-30,1000")
    folder.settings(OF_2009 + 'liability_method = "exact"')
    expected = published.query("FROM mismatch_clusters WHERE month = '2018-12-31' ORDER BY cluster")[
        "mismatch"
    ]
    assert folder.compute(MISMATCH_CLUSTERS)["mismatch"].tolist() == pytest.approx(expected.tolist())


@pytest.mark.slow
def test_nominal_yields_are_deflated_and_shortfalls_charged(folder):
    holdings = """
        company,holding,asset_class,value,currency,maturity,rate,valuation
        p,losing,government,500000,MXN,2030-12-31,0.04,held_to_maturity
        p,keeping,government,1000000,MXN,2030-12-31,0.08,held_to_maturity
        p,abroad,government,20000,USD,2030-12-31,0.08,held_to_maturity
    """
    company(folder, holdings).put(
        "series/more.csv", "series,date,value\nudi,2017-12-31,5.7\nusd,2018-12-31,20"
    )
    result = folder.run().query("FROM pension_capital").iloc[0]
    owed = folder.value("SELECT liabilities FROM mismatch_capital")
    first_year = folder.value("SELECT assets FROM mismatch_tranches WHERE tranche = 1")
    assert first_year == pytest.approx((500_000 * 1.04 + 1_400_000 * 1.08) * 5.7 / 6)
    total, indexed = owed - 1_900_000, 0.9 * owed - 1_000_000
    assert result["r11"] == pytest.approx(total + 0.065 * (indexed + result["short_term_minimum"]))
    rules = set(folder.query("FROM findings")["rule"])
    assert {"pension_assets_short", "pension_liquidity_short"} <= rules


@pytest.mark.slow
def test_faults_make_their_company_incomplete_and_spare_the_rest(folder):
    company(folder).put(
        "pensions/more.csv",
        """
        company,policy,member,role,sex,birth_date,issued,branch,pension_type,rent,stated_on
        p,3,1,holder,M,1960-01-01,2018-12-31,invalidity_life,invalidity,70000,2018-12-31
        other,1,1,spouse,F,1958-03-01,2018-12-31,invalidity_life,death,60000,2018-12-31
        lost,1,1,cousin,F,1958-03-01,2018-12-31,invalidity_life,death,60000,2018-12-31
        """,
    )
    folder.put(
        "holdings/more.csv", "company,holding,asset_class,value,maturity\np,bare,corporate,1,2030-01-01"
    )
    folder.put("financials/more.csv", financials("other", "2018-12", pension_reserve=1))
    booked = folder.run().query("FROM reserves WHERE reserve = 'pension'").set_index("company")
    assert booked["status"].to_dict() == {"lost": "incomplete", "other": "complete", "p": "incomplete"}
    assert booked.loc["p", ["total", "left_out"]].tolist() == pytest.approx([RESERVE, 70_000], abs=0.02)
    assert booked.loc["other", "total"] == pytest.approx(ONE_RESERVE * 0.9 * 13 / 12, abs=0.02)
    assert pd.isna(booked.loc["lost", "total"])
    found = folder.query("FROM findings").drop_duplicates("rule").set_index("rule")
    assert found.loc["family_not_valued", ["file", "location"]].tolist() == ["pensions/more.csv", "row 2"]
    assert "EMSSIH_97" in folder.value("SELECT reason FROM family_reserves WHERE policy = '3'")
    assert "no rate" in found.loc["holding_not_projected", "message"]
    assert found.loc["pension_balance_differs", "company"] == "other"
    lacks = folder.value("SELECT missing FROM pension_capital WHERE company = 'p' AND status = 'incomplete'")
    assert set(lacks.split(", ")) == {"the pension rows left out", "the terms of some holdings"}
    gaps = folder.query(
        "FROM missing_inputs WHERE company = 'p' AND result = 'pension_capital' ORDER BY kind"
    )
    assert gaps[["kind", "name"]].to_numpy().tolist() == [["rows", "pensions"], ["value", "holdings"]]
    assert gaps.loc[0, ["amount", "text_es"]].tolist() == [70_000, "las filas de pensiones omitidas"]


def test_a_family_that_lost_a_row_is_not_valued_without_it(folder):
    folder.settings(OF_2009)
    terms = "2018-12-31,invalidity_life,invalidity,60000,false,false"
    holder, wife = f"1,holder,F,1958-03-01,{terms}", f"2,spouse,F,1960-03-01,{terms}"
    rows = {
        "p,whole": [holder],
        "p,copied": [holder, holder],
        "p,bad_choice": [holder, wife.replace("spouse", "cousin")],
        "p,bad_date": [holder, wife.replace("1960-03-01", "someday")],
        "p,conflict": [holder, wife, wife.replace("1960", "1961")],
        "p,no_holder": [holder.replace(",F,", ",X,"), wife],
        "unknown,whole": [holder],
        "unknown,": [wife],
    }
    header = "company,policy,member,role,sex,birth_date,issued,branch,pension_type,rent,invalid,bonus"
    folder.put("pensions", "\n".join([header, *(f"{key},{row}" for key in rows for row in rows[key])]))
    valued = folder.compute(FAMILY_RESERVES).set_index(["company", "policy"])
    sound, broken = [("p", "whole"), ("p", "copied")], ["bad_choice", "bad_date", "conflict", "no_holder"]
    assert set(valued.index[valued["status"] == "complete"]) == set(sound)
    assert valued.loc[[*sound, ("unknown", "whole")], "reserve"].tolist() == pytest.approx([ONE_RESERVE] * 3)
    assert valued.loc["p"].loc[broken, "reserve"].isna().all()
    assert valued["reason"].dropna().str.contains("set aside").tolist() == [True] * 5


@pytest.mark.slow
def test_an_old_minimum_pension_is_flagged_and_a_lost_one_is_a_doubt(folder):
    folder.put("pensions", FAMILIES.assign(rent=None, average_salary=1_000))
    folder.put("series", "series,date,value\npmg,2010-02-01,2000\npmg,2018-02-01,dos mil")
    assert set(folder.run().query("FROM family_reserves")["status"]) == {"incomplete"}
    assert folder.value("SELECT status FROM reserves WHERE reserve = 'pension'") == "incomplete"
    assert folder.value("SELECT count(*) FROM findings WHERE rule = 'minimum_pension_stale'") == 1


@pytest.mark.slow
def test_a_missing_month_or_weight_is_named(folder):
    result = company(folder).compute(PENSION_CAPITAL, "2019-01").iloc[0]
    assert pd.isna(result["requirement"])
    assert "fluctuation_reserve of 2018-12" in result["missing"]
    folder.put("tables", pd.DataFrame({"table": "availability", "age": range(9), "rate": 0.5}))
    result = folder.compute(PENSION_CAPITAL).iloc[0]
    assert pd.isna(result["mismatch"])
    assert result["missing"] == "table availability for tranche 9 to 10"


def test_the_special_reserve_accumulates_over_the_year(folder):
    opening = {"survivor_reserve": 1e6, "special_reserve": 10_400, "special_reserve_start": 10_000}
    opening |= {"expected_claims_to_date": 6_400, "actual_claims_to_date": 6_000}
    month = {"pension_reserve": 2e6, "survivor_reserve": 1e6, "survivor_risk_premium": 0}
    month |= {"survivor_payments": 6_500, "survivor_outstanding_change": 300}
    rows = [financials("p", "2009-01", **opening), financials("p", "2009-02", **month)]
    folder.put("financials", pd.concat(rows))
    folder.put("series", "series,date,value\nudi,2008-12-31,4\nudi,2009-01-31,4.016\nudi,2009-02-28,4.032")
    moved = folder.compute(PENSION_MOVEMENTS, "2009-02").set_index("item")["amount"]
    excess = 6_400 + (1e6 - 3_250) * (4.032 / 4.016 * 1.035 ** (1 / 12) - 1) - 12_800
    assert 0 < excess < 0.05 * moved["expected_claims_to_date"]
    expected = 10_000 + excess + (10_000 + excess / 2) * (1.008 * 1.035 ** (2 / 12) - 1)
    assert moved["special_reserve"] == pytest.approx(expected)


@pytest.mark.slow
def test_the_requirement_is_complete_without_the_capital_held(folder):
    reported = company(folder).home.inputs / "financials" / "financials.csv"
    folder.put("financials", pd.read_csv(reported).query("item != 'guarantee_capital'"))
    result = folder.compute(PENSION_CAPITAL).iloc[0]
    assert result["status"] == "complete"
    assert pd.isna(result["surplus"])
