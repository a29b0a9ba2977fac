"""What is missing or odd is named, and never becomes a quiet number. Each company here has one such fault."""

import pandas as pd
import pytest
from pytest import approx

from cauce.catalog.settings import parse_settings
from cauce.catalog.tables.reserves import PROBABLE_MAXIMUM_LOSSES, RESERVES, UNVALUED_RESERVES
from cauce.core.errors import CauceError
from cauce.reserves.triangles.method import check_bookings
from tests.folder import Folder
from tests.reserves.book import MONTHLY_CETES, SERIES, value

HALF = "2018-07-02,2019-07-01"
POLICIES = f"""
    company,line,policy,start,end,premium,currency,curve,sum_insured,default_probability
    sound,motor,1,{HALF},1000,,,,
    bad_row,motor,1,{HALF},1000,,,,
    bad_row,motor,2,{HALF},300,,power,,
    all_bad,motor,1,2019-01-01,2018-01-01,300,,,,
    all_bad,motor,2,2018-02-01,2018-01-01,400,,,,
    euros,motor,1,{HALF},1000,EUR,,,
    no_alpha,liability,1,{HALF},1000,,,,
    no_factor,space,1,{HALF},1000,,,,
    no_rcs,motor,1,{HALF},1000,,,,
    first_month,motor,1,{HALF},1000,,,,
    cheap,caucion,low,{HALF},100,,,10000,0.5
    cheap,caucion,fair,{HALF},300,,,9000,0.5
    cheap,caucion,long,2018-01-01,2030-01-01,900,,,5000,0.0001
    no_history,credit,1,2017-07-02,2018-07-01,1000,,,,
    no_history,credit,2,{HALF},3000,,,,
"""
WITH_RCS = ("sound", "bad_row", "no_alpha", "cheap", "no_history")
FINANCIALS = """company,month,item,amount,line
first_month,2018-12,rcs,70,
capped,2018-11,catastrophe_reserve,1000,credit
capped,2018-12,retained_risk_premium,900,credit
capped,2018-12,retained_claims,100,credit
capped,2018-12,pml,600,credit
capped,2017-12,pml,1200,credit
capped,2013-12,pml,99999,credit
drained,2018-11,catastrophe_reserve,1000,credit
drained,2018-12,catastrophe_withdrawal,5000,credit
dollars,2018-11,catastrophe_reserve,1000,credit
dollars,2018-11,catastrophe_reserve_usd,400,credit
dollars,2018-12,retained_risk_premium,100,credit
dollars,2018-12,retained_claims,900,credit
dollars,2018-12,pml,9000,credit
dollars,2018-12,catastrophe_reserve,1500,credit
bonded,2018-11,contingency_reserve,1000,
bonded,2018-12,contingency_release,100,
bonded,2018-12,contingency_cap,850,
lineless,2018-12,known_claims,40,
twice,2018-12,known_claims,40,agricultural
""" + "".join(f"{company},2018-11,rcs,100,\n" for company in WITH_RCS)
FACTORS = """
    line,mean,p995,admin_expense,sonr_mean,sonr_p995
    motor,0.6,1,0.1,,
    liability,0.6,1,,,
    caucion,0.5,1,0.1,,
    credit,0.5,1,0.1,0.2,0.4
"""
SETTINGS = """
    booking = [{method = "mack", company = "no_history"}, {method = "blended", company = "nobody"}]
    [reserves]
    pml = "simulation"
    patterns.credit = [5, 3, 1]
    pricing = {frequency = 0.04, severity = 0.25, loading = 0.5, fixed_charge = 10}
"""
TRIANGLE = pd.DataFrame(
    {
        "company": "twice",
        "line": "agricultural",
        "origin": origin,
        "development": j,
        "amount": 10,
        "exposure": 100,
    }
    for origin in range(2014, 2019)
    for j in range(2019 - origin)
)


class Valued:
    def __init__(self, folder):
        tables = value(folder, RESERVES, PROBABLE_MAXIMUM_LOSSES, UNVALUED_RESERVES)
        self.reserves, self.pml, self.unvalued, self.findings = tables

    def row(self, company, reserve="rrc"):
        (row,) = self.reserves.query("company == @company and reserve == @reserve").itertuples()
        return row

    def found(self, rule):
        return set(self.findings.loc[self.findings["rule"] == rule, "company"].fillna(""))

    def message(self, rule):
        (message,) = self.findings.loc[self.findings["rule"] == rule, "message"]
        return message


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("faults"))
    inputs = {"policies": POLICIES, "financials": FINANCIALS, "market_factors": FACTORS, "series": SERIES}
    for name, content in (inputs | {"triangles": TRIANGLE}).items():
        folder.put(name, content)
    folder.settings(SETTINGS)
    return Valued(folder)


def test_a_sound_company_is_untouched_by_the_others(valued):
    row = valued.row("sound")
    assert (row.total, row.status) == (approx(350 + 10), "complete")
    assert "sound" in valued.found("no_pattern")
    assert valued.found("no_curve") == {""}


def test_a_curve_without_its_parameter_sets_the_policy_aside(valued):
    row = valued.row("bad_row")
    assert (row.best_estimate, row.left_out, row.status) == (approx(350), 300, "incomplete")
    assert (
        valued.findings.query("company == 'bad_row' and severity == 'error'")["message"]
        .str.contains("delta")
        .all()
    )


@pytest.mark.parametrize("company", ["all_bad", "euros", "no_factor"])
def test_what_cannot_be_valued_has_a_row_with_no_amount(valued, company):
    row = valued.row(company)
    assert pd.isna(row.total)
    assert row.status == "incomplete"
    assert company in valued.found("reserve_incomplete")


def test_missing_expenses_leave_the_claims(valued):
    row = valued.row("no_alpha")
    assert (row.best_estimate, row.status) == (approx(300), "incomplete")
    assert "no_alpha" in valued.found("no_admin_expense")


def test_a_first_month_takes_its_own_rcs(valued):
    assert valued.row("first_month").risk_margin == approx(7)
    assert "first_month" in valued.found("same_month_rcs")
    assert valued.row("no_rcs").status == "incomplete"
    assert "no_rcs" in valued.found("margin_incomplete")


def test_reserves_with_no_data_are_listed(valued):
    listed = valued.unvalued.query("company in ['cheap', 'sound']")
    assert listed[["company", "reserve"]].to_numpy().tolist() == [["cheap", "catastrophe"], ["sound", "sonr"]]
    assert {"cheap", "sound"} <= valued.found("reserve_not_valued")


def test_a_company_without_history_takes_its_earned_premium_from_its_policies(valued):
    row = valued.row("no_history", "sonr")
    assert (row.method, row.best_estimate) == ("statutory", approx(0.2 * (500 + 1500 + 500 * 0.25)))
    assert valued.found("premium_from_policies") == {"no_history", "cheap"}
    assert valued.row("cheap", "sonr").best_estimate == approx(0.2 * (200 + 900 * 364 / 4383))
    assert valued.found("method_unavailable") == {"no_history"}
    assert "entry 2" in valued.message("booking_unused")


def test_a_triangle_alone_gives_unreported_claims(valued):
    row = valued.row("twice", "sonr")
    assert (row.best_estimate, row.duration) == approx((40 + 30 + 20 + 10, (100 + 60 + 30 + 10) / 100))


def test_caucion_checks(valued):
    assert "The widest gap is low's, 110." in valued.message("caucion_low_premium")
    assert ": 1. The longest is long, of 12.0 years" in valued.message("caucion_long_term")


def test_the_simulated_pml(valued):
    row = valued.pml.set_index("company").loc["cheap"]
    assert (row["source"], row["pml"], row["largest"]) == (
        "simulation",
        approx(0.8 * 19_000),
        approx(0.8 * 10_000),
    )
    assert "cheap" in valued.found("pml_without_principal")


def test_the_catastrophe_reserve_is_capped_and_floored(valued):
    assert valued.row("capped", "catastrophe").total == approx((600 + 1200) / 2)
    drained = valued.row("drained", "catastrophe")
    assert (drained.total, drained.status) == (0, "incomplete")


def test_its_dollar_part_follows_the_exchange_rate_and_the_dollar_yield(valued):
    dollars = 400 * 20 / 16 * (1 + 0.024 * 30 / 360) ** (365 / 12 / 30)
    assert valued.row("dollars", "catastrophe").total == approx(600 * (1 + MONTHLY_CETES) + dollars)
    assert valued.found("balance_differs") == {"dollars"}


def test_the_contingency_cap(valued):
    assert valued.row("bonded", "contingency").total == 850


def test_known_claims_that_may_be_counted_twice(valued):
    assert valued.row("lineless", "known_claims").line == "unallocated"
    assert valued.found("known_claims_in_sonr") == {"twice"}


@pytest.mark.parametrize("entry", ['method = "blend"', 'method = "mack"\nreserve = "rrc"'])
def test_a_method_that_does_not_exist_is_refused(entry):
    with pytest.raises(CauceError, match="is not one of: statutory, blended"):
        check_bookings(parse_settings(f"[[booking]]\n{entry}").booking)
