"""The reserves under the CUSF's present text, from input files, against arithmetic done by hand."""

from datetime import date

import openpyxl
import pytest
from pydantic import ValidationError
from pytest import approx

from cauce.catalog.settings.reserves import Booking
from cauce.catalog.tables.reserves import ESTIMATES
from cauce.warehouse import Warehouse
from cauce.warehouse.explanations import Explanations
from cauce.warehouse.movements import reserve_movements
from tests.folder import Folder
from tests.reports.pages import DECEMBER, JANUARY, page
from tests.reports.workbooks import cell_of, written

# The quote at which 28-day CETES yield 0.5% in a month.
CETES = (1.005 ** (28 * 12 / 365) - 1) * 360 / 28
FACTORS = """
    line,mean,p995,admin_expense,sonr_mean,sonr_p995
    fire,0.64,1.0,0.1,,
    motor,0.6,1.0,0.1,,
    caucion,0.6,1.0,0.1,,
    mortgage,0.6,1.0,0.1,,
    earthquake,0.2,2.0,0.1,,
    bonds_judicial,0.003,0.01,0.002,,
    bonds_administrative,0.004,0.01,0.002,,
"""
POLICIES = """
    company,line,policy,endorsement,issued,start,end,premium,retention,acquisition,plan,technical_rate,risk_premium,currency
    advance,fire,p,,2018-12-10,2019-01-15,2020-01-15,10000,0.6,0.15,,,,
    advance_long,motor,p,,2018-12-10,2019-02-01,2022-02-01,3000,,0.1,multi_year,0.05,,
    advance_quake,earthquake,p,,2018-12-10,2019-02-01,2020-02-01,1000,,,,,120,
    advance_undone,fire,p,,2018-12-10,2019-02-01,2020-02-01,10000,,0.15,,,,
    advance_undone,fire,p,1,2018-12-20,2019-02-01,2020-02-01,-10000,,,,,,
    advance_halved,fire,p,,2018-12-10,2019-02-01,2020-02-01,10000,,0.15,,,,
    advance_halved,fire,p,1,2018-12-20,2019-02-01,2020-02-01,-5000,,,,,,
    ends_soon,motor,p,,,2018-07-01,2019-07-01,365,,0.15,,,,
    ends_soon,motor,p,1,2018-12-20,2019-01-10,2019-07-01,-172,,,,,,
    three_years,motor,p,,,2018-12-31,2021-12-31,3000,,,,,,
    single,motor,p,,,2018-12-31,2021-12-31,3000,,,single,,,
    surety,caucion,p,,,2018-12-31,2021-12-31,3000,,,,,,
    inclusive,motor,p,,2018-12-31,2018-12-31,2020-01-01,1000,,,,,,
    long_undone,motor,p,,,2016-06-01,2019-06-01,1095,,0.1,multi_year,0.05,,
    long_undone,motor,p,1,,2018-10-01,2019-06-01,-243,,,,,,
    early_undone,motor,p,,,2017-12-01,2020-12-01,3000,,0.1,,,,
    early_undone,motor,p,1,,2018-12-01,2020-12-01,-2000,,,,,,
    long_halved,motor,p,,,2017-12-31,2020-12-31,2192,,0.1,,,,
    long_halved,motor,p,1,,2018-07-01,2020-12-31,-914,,,,,,
    quake,earthquake,p,,,2018-12-31,2019-12-31,1000,0.25,,,,,
    priced,earthquake,p,,,2018-12-31,2019-12-31,1000,0.25,,,,120,
    priced_halved,hurricane,p,,,2018-07-01,2019-07-01,730,,,,,146,
    priced_halved,hurricane,p,1,,2018-10-01,2019-07-01,-273,,,,,,
    priced_long,earthquake,p,,,2018-12-31,2021-12-31,3000,,,,,120,
    farm,crops,p,,,2018-11-30,2018-12-31,2000,0.5,,,,,
    farm_capped,agricultural,p,,,2018-11-30,2018-12-31,2000,0.5,,,,,
    storm,hurricane,p,,,2018-07-01,2019-07-01,3650,0.5,,,,730,
    storm,hurricane,q,,,2018-07-01,2019-07-01,3650,1,,,,,
    homes,mortgage,p,,,2018-07-01,2019-07-01,3650,0.5,,,,,
    own,motor,p,,,2018-12-31,2019-12-31,3000,0.5,,,,,
    own,motor,q,,,2018-12-31,2019-12-31,50,0.5,,,,,USD
    own_partial,motor,p,,,2018-12-31,2019-12-31,1000,,,,,,
    own_absent,motor,p,,,2018-12-31,2019-12-31,1000,,,,,,
    mutual,motor,p,,,2018-12-31,2019-12-31,1000,,,,,,
"""
BONDS = """
    company,line,policy,issued,start,bonded_amount,retention,assumed,premium,expense_loading
    ceding,bonds_judicial,b,,2018-06-01,1000000,0.7,,,
    starts,bonds_administrative,b,2018-11-20,2018-12-01,1000000,0.5,,,
    waits,bonds_administrative,b,2018-12-20,2019-01-01,1000000,0.5,,,
    foreign,bonds_administrative,b,2018-11-20,2018-12-01,1000000,1,foreign,6000,
    loaded,bonds_administrative,b,,2018-06-01,1000000,0.5,non_proportional,6000,0.1
"""
FINANCIALS = """
    company,month,item,amount,line
    advance,2018-11,rcs,1000,
    three_years,2018-11,rcs,1000,
    quake,2018-11,rcs,1000,
    starts,2018-11,contingency_reserve,0,
    waits,2018-11,contingency_reserve,0,
    foreign,2018-11,contingency_reserve,0,
    farm,2018-11,catastrophe_reserve,1000,agricultural
    farm,2018-12,pml,5000,agricultural
    farm_capped,2018-11,catastrophe_reserve,1000,agricultural
    farm_capped,2018-06,pml,1200,agricultural
    farm_capped,2018-12,pml,900,agricultural
    storm,2018-11,catastrophe_reserve,1000,hurricane
    storm,2018-12,pml,5000,hurricane
    shaken,2018-11,catastrophe_reserve,2000,earthquake
    shaken,2018-12,written_premium,0,earthquake
    shaken,2018-12,pml,1000,earthquake
    shaken,2018-12,retained_sum_insured,100000,earthquake
    shaken,2017-12,pml,1000,earthquake
    shaken,2017-12,retained_sum_insured,50000,earthquake
    unlisted,2018-11,catastrophe_reserve,1000,earthquake
    stated,2018-11,catastrophe_reserve,1000,earthquake
    stated,2018-12,catastrophe_reserve,1100,earthquake
    homes,2018-11,catastrophe_reserve,1000,mortgage
    homes,2018-12,catastrophe_release,40,mortgage
    homes,2018-12,pml,5000,mortgage
    guarantor,2018-11,catastrophe_reserve,1000,financial_guarantee
    guarantor,2018-12,written_premium,2000,financial_guarantee
    guarantor,2018-12,retained_premium,1000,financial_guarantee
    guarantor,2018-12,market_retention,0.6,financial_guarantee
    own,2018-11,rcs,1000,
    own,2018-12,rrc_best_estimate,2400,motor
    own,2018-12,rrc_deviation,300,motor
    own,2018-12,rrc_duration,1.5,motor
    own,2018-12,rrc_ceded,1000,motor
    own,2018-12,mejor estimador de SONR,500,motor
    own,2018-12,sonr_deviation,100,motor
    own,2018-12,sonr_duration,2,motor
    own_partial,2018-12,rrc_best_estimate,650,motor
    mutual,2018-12,is_mutual,1,
"""
TRIANGLES = """
    company,line,origin,development,amount,exposure
    ladder,liability,2016,0,400,2000
    ladder,liability,2016,1,200,2000
    ladder,liability,2016,2,400,2000
    ladder,liability,2017,0,400,2000
    ladder,liability,2017,1,200,2000
    ladder,liability,2018,0,400,2000
"""
SETTINGS = """
    [[booking]]
    method = "chain_ladder"
    company = "ladder"
    technical_note = "CNSF-S0001-0042-2017"
    registered = 2017-05-02

    [[booking]]
    method = "reported"
    company = "own"
    reserve = "rrc"
    technical_note = "<NT 7>"
    registered = 2016-03-01

    [[booking]]
    method = "reported"
    company = "own_absent"
    reserve = "rrc"

    [capital]
    scenarios = 2000

    [methods]
    draws = 1000
"""


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("law"))
    inputs = {"market_factors": FACTORS, "policies": POLICIES, "bonds": BONDS, "financials": FINANCIALS}
    for name, content in (inputs | {"triangles": TRIANGLES}).items():
        folder.put(name, content)
    folder.put(
        "series", f"series,date,value\nusd,2018-12-31,20\nusd,2019-01-31,20\ncetes28,2018-12-27,{CETES}\n"
    )
    folder.put("curves", "month,currency,term,rate\n2018-12,MXN,1,0.1\n")
    panel = "".join(
        f"{company},re,100,0\n" for company in ("ceding", "loaded", "advance", "quake", "priced", "own")
    )
    folder.put("reinsurance", f"company,reinsurer,ceded_premium,default_probability\n{panel}")
    folder.put(
        "guaranteed_issues",
        "company,issue,issue_class,retained\nguarantor,state,municipal,200000\nguarantor,firm,unsecured_or_long,100000\n",
    )
    folder.settings(SETTINGS)
    return folder.run("2018-12..2019-01")


def reserve(folder, company, name="rrc", month="2018-12-31", currency="MXN"):
    query = "FROM reserves WHERE month = ? AND company = ? AND reserve = ? AND currency = ?"
    (row,) = folder.query(query, month, company, name, currency).itertuples()
    return row


def lacks(folder, company, result):
    query = "SELECT name FROM missing_inputs WHERE month = '2018-12-31' AND company = ? AND result = ?"
    return set(folder.query(query, company, result)["name"])


def test_premium_in_advance_is_held_less_its_acquisition_cost_until_cover_starts(valued):
    row = reserve(valued, "advance")
    assert (row.best_estimate, row.deviation, row.risk_margin, row.status) == (approx(8500), 0, 0, "complete")
    assert row.recoverable == approx(8500 * 0.4)
    assert reserve(valued, "advance", month="2019-01-31").best_estimate == approx(10000 * 349 / 365 * 0.74)


@pytest.mark.parametrize(
    ("company", "expected"),
    [
        ("advance_long", 2700),
        ("advance_quake", 1000),
        ("advance_undone", 0),
        ("advance_halved", 4250),
        ("ends_soon", 10 * 0.7),
        ("three_years", 2700),
        ("single", 2100),
        ("surety", 2100),
        ("inclusive", 700),
        ("long_undone", 0),
        ("early_undone", 0),
        ("long_halved", 1096 / 3 * (0.7 + 0.9)),
        ("quake", 350),
        ("priced", 120),
        ("priced_halved", 73 * 182 / 365),
        ("priced_long", 120 + 2000),
    ],
)
def test_the_unexpired_risk_of_each_kind_of_policy(valued, company, expected):
    assert reserve(valued, company).best_estimate == approx(expected, abs=1e-9)


def test_only_the_current_year_of_a_multi_year_policy_bears_a_margin(valued):
    assert reserve(valued, "three_years").deviation == approx(1000 * 0.4)


def test_volumes_are_earned_by_days_whatever_the_reserve_holds(valued):
    rows = valued.query("FROM premium_volumes WHERE month = '2018-12-31'").set_index("company")
    assert rows.loc[["advance", "three_years", "long_halved", "priced"], "unearned"].tolist() == approx(
        [10000, 3000, 731, 1000]
    )


def test_a_risk_premium_bears_no_margin_and_its_ceded_part_is_recoverable(valued):
    row = reserve(valued, "quake")
    assert (row.risk_margin, row.recoverable, row.status) == (0, approx(350 * 0.75), "complete")
    assert reserve(valued, "priced").recoverable == approx(90)
    query = "SELECT company FROM findings WHERE month = '2018-12-31' AND rule = 'no_risk_premium'"
    assert set(valued.query(query)["company"]) == {"quake", "storm"}


def test_a_bonds_recoverable_has_its_share_of_the_expenses(valued):
    row = reserve(valued, "ceding", "bonds_in_force")
    assert (row.best_estimate, row.recoverable) == approx((5000, 1500))


def test_a_bond_feeds_the_contingency_reserve_when_its_cover_starts(valued):
    totals = [reserve(valued, company, "contingency").total for company in ("starts", "waits", "foreign")]
    assert totals == approx([300, 0, 900])
    assert reserve(valued, "waits", "contingency", "2019-01-31").total == approx(300)


def test_foreign_and_non_proportional_bonds_take_their_own_loading(valued):
    assert reserve(valued, "foreign", "bonds_in_force").best_estimate == approx(6000)
    row = reserve(valued, "loaded", "bonds_in_force")
    assert (row.best_estimate, row.recoverable) == approx((6600, 3300))


@pytest.mark.parametrize(
    ("company", "expected"),
    [
        ("farm", 1355),
        ("farm_capped", 1200),
        ("storm", 1005 + 62 * 0.5 + 0.35 * 310),
        ("shaken", 0.9 * (0.01 + 0.02) / 2 * 100_000),
        ("stated", 1100),
        ("homes", 1005 + 0.5 * 310 * 0.5 * 0.7 - 40),
        ("guarantor", 1005 + 0.0125 * 1100 + 0.0167 * 1500),
    ],
)
def test_each_catastrophe_reserve_rolls_forward(valued, company, expected):
    row = reserve(valued, company, "catastrophe")
    assert (row.total, row.status) == (approx(expected), "complete")


def test_a_catastrophe_reserve_names_what_it_lacks(valued):
    assert lacks(valued, "unlisted", "catastrophe") == {"policies", "pml"}
    assert lacks(valued, "quake", "catastrophe") == {"catastrophe_reserve"}


def test_an_own_method_is_discounted_and_names_its_technical_note(valued):
    assert reserve(valued, "ladder", "sonr").best_estimate == approx(918.79, abs=0.005)
    of_month = "month = '2018-12-31' AND company = 'ladder'"
    assert valued.value(
        f"SELECT unpaid FROM unpaid_claims WHERE {of_month} AND method = 'chain_ladder'"
    ) == approx(1000)
    (row,) = valued.query(f"FROM applied_methods WHERE {of_month}").itertuples()
    assert (row.standing, row.technical_note, row.registered.date()) == (
        "registered",
        "CNSF-S0001-0042-2017",
        date(2017, 5, 2),
    )


def test_a_companys_own_figures_are_booked_and_shared_among_its_currencies(valued):
    pesos, dollars = reserve(valued, "own"), reserve(valued, "own", currency="USD")
    assert (pesos.method, pesos.status) == ("reported", "complete")
    assert (pesos.best_estimate, dollars.best_estimate, pesos.recoverable) == approx((1800, 600, 750))
    assert pesos.risk_margin + dollars.risk_margin == approx(0.1 * 750 * 1.5)
    sonr = reserve(valued, "own", "sonr")
    assert (sonr.total, sonr.recoverable, sonr.status) == (
        approx(500 + 0.1 * 250 * 2),
        approx(250),
        "complete",
    )
    rows = valued.query(
        "FROM applied_methods WHERE month = '2018-12-31' AND company = 'own' ORDER BY reserve, currency"
    )
    assert rows["standing"].tolist() == ["registered", "registered", "unregistered"]
    assert rows["statutory"].tolist()[:2] == approx([2100, 700])


def test_own_figures_that_are_absent_are_named(valued):
    assert {"rrc_deviation", "rrc_duration"} <= lacks(valued, "own_partial", "rrc")
    assert "rrc_best_estimate" in lacks(valued, "own_absent", "rrc")
    assert reserve(valued, "own_absent").method == "statutory"


def test_a_mutual_society_holds_no_margin(valued):
    row = reserve(valued, "mutual")
    assert (row.total, row.risk_margin, row.status) == (approx(700), 0, "complete")


def test_policies_and_bonds_add_up_to_their_reserves(valued):
    rows = valued.query(
        """SELECT r.best_estimate, coalesce(r.risk_margin, 0) AS risk_margin, p.best, coalesce(p.margin, 0) AS margin
        FROM reserves r JOIN (
            SELECT month, company, line, currency, reserve, sum(best_estimate) AS best, sum(risk_margin) AS margin
            FROM policy_reserves GROUP BY ALL
        ) p USING (month, company, line, currency, reserve) WHERE r.best_estimate IS NOT NULL"""
    )
    assert len(rows) > 50
    assert rows["best"].tolist() == approx(rows["best_estimate"].tolist())
    assert rows["margin"].tolist() == approx(rows["risk_margin"].tolist())


@pytest.mark.parametrize(
    ("company", "policy", "name"),
    [(one, "p", "rrc") for one in ("advance_halved", "long_halved", "quake", "priced_long", "own")]
    + [("loaded", "b", "bonds_in_force")],
)
def test_a_policy_is_explained_to_its_reserve(valued, company, policy, name):
    warehouse = Warehouse(valued.home)
    revision = warehouse.revision(DECEMBER)
    with warehouse.reading() as db:
        (whole,) = Explanations(db, revision, company).find_policy(policy)
    assert whole.value == approx(reserve(valued, company, name).total)


def test_a_policy_that_starts_is_earned_and_not_corrected(valued):
    warehouse = Warehouse(valued.home)
    before, after = map(warehouse.revision, (DECEMBER, JANUARY))
    with warehouse.reading() as db:
        moved = reserve_movements(db, before, after).query("reserve == 'rrc'").set_index("company")
    assert moved.loc["advance", "earning_and_expiry"] == approx(10000 * 349 / 365 * 0.74 - 8500)
    rows = moved.loc[["advance", "advance_halved", "three_years", "quake", "priced"]]
    assert rows[["factors", "corrected_data", "other"]].abs().max().max() < 1e-6


def test_the_reports_say_which_method_applied(valued, tmp_path):
    rows = page(valued, tmp_path / "own.html", company="own").under("Own methods")
    assert rows[1][2].startswith("As reported Technical note <NT 7>, of 1 March 2016")
    assert rows[1][3:5] == ["1,800.0", "2,100.0"]
    book = openpyxl.load_workbook(written(valued, tmp_path / "own.xlsx", company="own"))
    assert cell_of(book, "Method applied", "Statutory", **{"Technical note": "<NT 7>"}).value == approx(2100)


def test_months_before_2016_keep_their_rules(folder):
    folder.put("market_factors", FACTORS)
    folder.put(
        "policies",
        """
        company,line,policy,issued,start,end,premium,acquisition
        a,fire,p,2015-12-10,2016-02-01,2017-02-01,10000,0.15
        a,motor,p,,2015-12-31,2018-12-31,3000,
        a,earthquake,p,,2015-12-31,2016-12-31,1000,
        """,
    )
    rows = folder.compute(ESTIMATES, "2015-12").query("reserve == 'rrc' and method == 'statutory'")
    assert rows.set_index("line")["best_estimate"].to_dict() == approx(
        {"fire": 7400, "motor": 2100, "earthquake": 300}
    )


def test_a_registered_method_needs_its_reference_and_its_date():
    with pytest.raises(ValidationError, match="both `technical_note` and its date"):
        Booking(method="mack", technical_note="NT 1")


def test_reported_alone_still_means_the_two_balances():
    covered = [
        name
        for name in ("rrc", "sonr", "catastrophe", "contingency")
        if Booking(method="reported").is_for(name)
    ]
    assert covered == ["catastrophe", "contingency"]
