"""Many small companies at 30 June 2019, each worked by hand, from the plainest files to the published views."""

import math

import numpy as np
import pytest
from pytest import approx

from cauce.catalog.tables.reserves import BEST_ESTIMATES
from cauce.market.pool import remaining_shares
from tests.folder import Folder

HEADER = "company,line,policy,start,end,premium,retention,currency,issued,cancelled\n"
# Of a policy that earns a peso a day through 2019, 185 are left.
LEFT = 185
MOTOR = LEFT * (0.6 + 0.1)


def policy(company, line="motor", currency=""):
    return f"{company},{line},1,2019-01-01,2020-01-01,365,,{currency},,\n"


def triangle(company, line, pattern, first=2014):
    cells = ((year, age, paid) for year in range(first, 2019) for age, paid in enumerate(pattern))
    return "".join(f"{company},{line},{y},{age},{paid},100\n" for y, age, paid in cells if y + age <= 2018)


def ledger():
    """Each year has 400 booked at once, 200 that occur and are booked a year on, and 100 booked a year late;
    in 2014, 300. The surety company pays 1% of each year's bonds a year on; of 2014's, 5%."""
    rows = "company,line,claim,start,occurred,booked,kind,amount\n"
    for year in range(2014, 2019):
        late = 300 if year == 2014 else 100
        for claim, occurred, booked, amount in (("a", 0, 0, 400), ("b", 1, 1, 200), ("c", 0, 1, late)):
            dates = f"{year}-07-01,{year + occurred}-{'03' if occurred else '09'}-01,{year + booked}-10-01"
            rows += f"ledger,liability,{claim}{year},{dates},estimate,{amount}\n"
        paid = 50 if year == 2014 else 10
        rows += f"surety,bonds_credit,{year},{year}-07-01,,{year + 1}-10-01,payment,{paid}\n"
    return rows


POLICIES = HEADER + "".join(
    [
        *map(policy, ("plain", "negative_rcs", "rcs_by_line", "two", "bad_row", "unknown_line")),
        *(policy(company, "health") for company in ("two", "bad_row")),
        policy("unknown_line", "boats"),
        policy("pets", "mascotas"),
        policy("percent", "agricultural"),
        policy("ledger", "liability"),
        policy("dollars", currency="USD"),
        policy("free_euros", currency="EUR"),
        "bad_row,health,2,2019-01-01,2018-01-01,9000,,,,\n",
        "dates,motor,not_issued,2019-08-01,2020-08-01,100,,,,\n",
        "dates,motor,issued_today,2019-08-01,2020-08-01,100,,,2019-06-30,\n",
        "dates,motor,issued_tomorrow,2019-01-01,2020-01-01,365,,,2019-07-01,\n",
        "dates,motor,of_no_days,2019-06-30,2019-06-30,100,,,,\n",
        "dates,motor,ends_today,2018-06-30,2019-06-30,100,,,,\n",
        "dates,motor,cancelled_today,2019-01-01,2020-01-01,365,,,,2019-06-30\n",
        "dates,motor,cancelled_tomorrow,2019-01-01,2020-01-01,365,0.5,,,2019-07-01\n",
    ]
)
FACTORS = """
line,mean,p995,admin_expense,valid_from,sonr_mean
motor,0.6,0.9,0.1,,
mascotas,0.5,0.7,0.1,,0.05
agricultural,68.76,206.58,0.1,,
health,0.5,0.6,0.1,2018-01-01,
health,0.7,0.8,0.1,2019-07-01,
bonds,0.02,0.05,0.01,,
"""
BONDS = """
company,line,policy,start,bonded_amount,end,retention
one_year,bonds_fidelity,1,2019-01-01,36500,2020-01-01,
three_years,bonds_drivers,1,2018-01-01,1000,2021-01-01,0.5
past_its_end,bonds_judicial,1,2010-01-01,1000,2011-01-01,
surety,bonds_credit,1,2019-01-01,1000,,
"""
WITH_RCS = (
    "plain",
    "two",
    "bad_row",
    "unknown_line",
    "pets",
    "ledger",
    "dollars",
    "dates",
    "steady",
    "young",
)


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("mid_year"))
    for name, rows in (
        ("policies", POLICIES),
        ("market_factors", FACTORS),
        ("bonds", BONDS),
        ("claims", ledger()),
    ):
        folder.put(name, rows)
    rcs = "".join(f"{company},2019-05,rcs,1000,\n" for company in WITH_RCS)
    rcs += "negative_rcs,2019-05,rcs,-1000,\nrcs_by_line,2019-05,rcs,700,motor\n"
    folder.put("financials", "company,month,item,amount,line\n" + rcs)
    folder.put("series", "series,date,value\nusd,2019-06-28,19\neur,2019-06-30,0\n")
    folder.put("curves", "month,currency,term,rate\n2019-06,MXN,1,0.08\n")
    years = "".join(
        f"{year},liability,ledger,1000,100,\n{year},bonds_credit,surety,,,1000\n"
        for year in range(2014, 2019)
    )
    folder.put("yearbooks", "year,line,company,written_premium,admin_expenses,bonded_amount\n" + years)
    folder.put(
        "triangles",
        "company,line,origin,development,amount,exposure\n"
        + triangle("steady", "other_damage", (50, 20, 10))
        + triangle("young", "other_damage", (50, 20, 10), first=2017)
        + triangle("no_basis", "bonds", (1, 2))
        + triangle("releases", "mortgage", (50, 20, -19)),
    )
    return folder.run("2019-06")


@pytest.fixture(scope="module")
def reserves(valued):
    return valued.query("FROM reserves").set_index(["company", "line", "reserve"]).sort_index()


@pytest.fixture(scope="module")
def found(valued):
    return valued.query("SELECT rule, company, line FROM findings").groupby("rule").agg(set)


@pytest.mark.parametrize(
    ("key", "best_estimate", "deviation", "risk_margin"),
    [
        (("plain", "motor", "rrc"), MOTOR, LEFT * 0.3, 100),
        (("rcs_by_line", "motor", "rrc"), MOTOR, LEFT * 0.3, 70),
        (("two", "motor", "rrc"), MOTOR, LEFT * 0.3, 75),
        (("two", "health", "rrc"), LEFT * 0.6, LEFT * 0.1, 25),
        (("pets", "mascotas", "rrc"), LEFT * 0.6, LEFT * 0.2, 100),
        (("dollars", "motor", "rrc"), 19 * MOTOR, 19 * LEFT * 0.3, 100),
        (("dates", "motor", "rrc"), 100 + MOTOR, LEFT / 2 * 0.3, 100),
        (("one_year", "bonds_fidelity", "bonds_in_force"), 0.03 * 100 * LEFT, 0.03 * 36500, 0),
        (
            ("three_years", "bonds_drivers", "bonds_in_force"),
            30 * 1.03 ** (1 + 180 / 365) + 30 * 1.03 * LEFT / 365,
            15,
            0,
        ),
        (("past_its_end", "bonds_judicial", "bonds_in_force"), 30, 30, 0),
        (("surety", "bonds_credit", "bonds_in_force"), 1000 * (0.02 + 0.01), 1000 * (0.05 - 0.02), 0),
        # Half of 2019 at a share of 1, 2018 halfway from 1 to 1/3, and 2017 halfway from 1/3 to 0.
        (("steady", "other_damage", "sonr"), (50 + 100 * 2 / 3 + 100 / 6) * 0.3, 0, 0),
        # No deviation, and so no margin: not even from rounding.
        (("young", "other_damage", "sonr"), (50 + 100 * 2 / 3 + 100 / 6) * 0.3, 0, 0),
    ],
)
def test_as_worked_by_hand(reserves, key, best_estimate, deviation, risk_margin):
    row = reserves.loc[key]
    assert list(row[["best_estimate", "deviation", "risk_margin", "total"]]) == approx(
        [best_estimate, deviation, risk_margin, best_estimate + risk_margin]
    )
    assert row["status"] == "complete"


def test_a_claims_ledger_gives_both_reserves(reserves):
    # The late year's indices are 0.5, 0.3, 0.3 and 0.3 for unexpired risk; 0.3, 0.1, 0.1 and 0.1 for the SONR.
    rrc, sonr = (reserves.loc["ledger", "liability", name] for name in ("rrc", "sonr"))
    assert (rrc["best_estimate"], rrc["deviation"]) == approx((LEFT * (0.75 + 0.1), LEFT * (0.9 - 0.75)))
    assert (sonr["best_estimate"], sonr["deviation"]) == approx((1000 * 0.15, 1000 * (0.3 - 0.15)))
    durations = 1 + 0.35 / 0.75 / 1.08, 1 + 0.25 / 1.08
    margins = 100 * LEFT / 1185 * durations[0], 100 * 1000 / 1185 * durations[1]
    assert (rrc["risk_margin"], sonr["risk_margin"]) == approx(margins)
    assert rrc["status"] == sonr["status"] == "complete"


def test_a_policy_counts_from_the_day_of_its_issue_to_the_day_before_it_ends(valued):
    rows = valued.query("SELECT policy, unearned, risk_margin FROM policy_reserves WHERE company = 'dates'")
    held = {
        "issued_today": 100,
        "cancelled_tomorrow": LEFT,
        "of_no_days": 0,
        "ends_today": 0,
        "cancelled_today": 0,
    }
    assert dict(zip(rows["policy"], rows["unearned"], strict=True)) == approx(held)
    assert rows.set_index("policy").loc[
        ["issued_today", "cancelled_tomorrow"], "risk_margin"
    ].tolist() == approx([0, 100])


@pytest.mark.parametrize("company", ["bad_row", "unknown_line"])
def test_a_margin_is_incomplete_when_another_lines_deviation_is_short(reserves, found, company):
    row = reserves.loc[company, "motor", "rrc"]
    assert (row["best_estimate"], row["status"]) == (approx(MOTOR), "incomplete")
    assert company in found.loc["margin_base_partial", "company"]


def test_a_negative_rcs_gives_no_margin(reserves, found):
    row = reserves.loc["negative_rcs", "motor", "rrc"]
    assert math.isnan(row["risk_margin"])
    assert (row["total"], row["status"]) == (approx(MOTOR), "incomplete")
    assert "negative_rcs" in found.loc["margin_incomplete", "company"]


@pytest.mark.parametrize("key", [("percent", "agricultural", "rrc"), ("free_euros", "motor", "rrc")])
def test_a_percentage_without_its_sign_and_an_exchange_rate_of_zero_give_no_amount(reserves, key):
    assert math.isnan(reserves.loc[key, "total"])
    assert reserves.loc[key, "status"] == "incomplete"


def test_doubtful_factors_and_patterns_are_named(found):
    assert found.loc["supplied_factor_too_large", "line"] == {"agricultural"}
    assert found.loc["sonr_factor_alone", "line"] == {"mascotas"}
    assert found.loc["bond_matrix_on_premium", "company"] == {"no_basis"}
    assert found.loc["unstable_remaining_share", "company"] == {"releases"}


def test_recoveries_that_cancel_the_late_claims_leave_no_share_to_divide():
    assert remaining_shares(np.array([0.5, 0.1, 0.2, -0.3])).tolist() == [1, 0, 0, 0]


def test_rates_that_were_set_aside_reach_only_what_they_would_have_entered(folder):
    currencies = {"pesos": "", "dollars": "USD", "euros": "EUR"}
    rows = "".join(policy(company, currency=code) for company, code in currencies.items())
    folder.put("policies", HEADER + rows + policy("discounted", "health"))
    folder.put("market_factors", FACTORS)
    folder.put("series", "series,date,value\nusd,2019-05-31,19\nusd,2019-06-30,twenty\neur,2019-06-30,22\n")
    folder.put("curves", "month,currency,term,rate\n2019-06,MXN,1,x\n2019-06,MXN,2,0.08\n")
    folder.settings("reserves.patterns.health = [1, 1]")
    status = (
        folder.compute(BEST_ESTIMATES, "2019-06").query("reserve == 'rrc'").set_index("company")["status"]
    )
    assert set(status[status == "incomplete"].index) == {"dollars", "discounted"}
