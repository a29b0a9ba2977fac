"""Own funds and the RCS under the CUSF in force, from input files. One folder holds a company for each case."""

import io

import openpyxl
import pandas as pd
import pytest

from cauce.catalog.tables.capital import CAPITAL_COMPONENTS, CAPITAL_DETAILS
from cauce.reports.page import write_report
from cauce.warehouse import Warehouse
from tests.capital.cusf_companies import Published
from tests.folder import Folder
from tests.reports.pages import DECEMBER, Page
from tests.reports.workbooks import table, written

SETTINGS = """
language = "es"
[reserves.patterns]
bonds_credit = [100]
bonds_judicial = [60, 40]
[capital]
scenarios = 200
"""
FACTORS = """line,mean,p995,admin_expense
bonds_credit,0.03,0.1,0
bonds_administrative,0.01,0.01,0
bonds_works,0.01,0.01,0
bonds_judicial,0.03,0.1,0
"""
SERIES = (
    "series,date,value\nudi,2017-12-31,6\nusd,2018-12-31,20\nembi,2018-12-31,0.02\ntbill3y,2018-12-31,0.04"
)


def items(*by_line, **amounts):
    rows = [*by_line, *(f"{item},,{amount}" for item, amount in amounts.items())]
    return {"financials": "\n".join(["item,line,amount", *rows])}


def balance(cash, *others, **amounts):
    """A company with an RCS of 1,000 and known claims of 1,000."""
    holdings = "\n".join(
        ["holding,asset_class,value,backs,counterparty_type", f"cash,cash,{cash},,", *others]
    )
    amounts = {"rcs": 1000, "other_liabilities": 0} | amounts
    return items("known_claims,motor,1000", "ceded_known_claims,motor,0", **amounts) | {"holdings": holdings}


def ceding(reinsurers, **amounts):
    claims = items(
        "known_claims,motor,10000", "ceded_known_claims,motor,5000", rcs=1000, other_liabilities=0, **amounts
    )
    return claims | {
        "holdings": "holding,asset_class,value\ncash,cash,20000",
        "reinsurance": "reinsurer,ceded_premium,default_probability,foreign,registered\n" + reinsurers,
    }


def pml(line, *others, **amounts):
    return items(*(f"{item},{line},{amount}" for item, amount in amounts.items()), *others, rc_tyfs=1000)


def lending(columns, *rows):
    return items(rc_tyfs=0) | {"holdings": "\n".join([f"holding,asset_class,value,{columns}", *rows])}


def surety(columns, *rows, by_line=(), **amounts):
    usual = {
        "earned_premium": 50_000,
        "prior_earned_premium": 50_000,
        "has_credit_rating": 1,
        "own_funds": 9000,
    }
    usual |= {"claim_payment_probability": 0.5, "contingency_reserve": 0, "principal_limit": 1e6}
    header = f"policy,start,line,bonded_amount,collateral,collateral_type,claimed{columns}"
    return items(*by_line, **usual | amounts) | {
        "bonds": "\n".join([header, *(f"{n},2018-01-01,bonds_{row}" for n, row in enumerate(rows))]),
        "holdings": "holding,asset_class,value\ncash,cash,9000",
    }


OFFICE = "office,property,1400,capital,"
SECURED = "credit,1000,1000,cash,0"
LOANS = """loan,retained,ltv,age_months,factor,fully_reserved,claims_reserve
1,10000,0.8,12,0.1,0,50
2,9000,0.8,12,0.5,1,9000"""
FUNDS = {"rc_tyfs": 0, "rc_oc": 0, "earned_premium": 10, "has_credit_rating": 1, "administered_funds": 9000}
COMPANIES = {
    "tiers": items(rcs=100, tier_1=80, tier_2=60, tier_3=30, tier_1_restricted=70, shortfall_total=9),
    "millions": items(rcs=100_000_000, tier_1=80_000_000, tier_2=60_000_000),
    "thin": items(rcs=100, tier_1=45, tier_2=60, tier_3=30),
    "property": balance(1600, OFFICE),
    "property_of_reserves": balance(2100, "office,property,900,reserves,"),
    "unassigned": balance(1600, "office,property,1400,,"),
    "unassigned_small": balance(2600, "office,property,400,,"),
    "all_weak": balance(1100, "office,property,800,capital,"),
    "weak_kinds": balance(
        1500,
        *("staff,loan,300,capital,quirografario", "homes,loan,700,capital,vivienda"),
        other_assets=500,
        intangible_assets=100,
        weak_assets=250,
    ),
    "shortfall": balance(3000, shortfall_total=300),
    "surplus": balance(3000, shortfall_total=-300),
    "deductions": balance(
        3000, own_share_reserve=1, deferred_tax_assets=20, unauthorised_debt=300, excluded_assets=4
    ),
    "credit_sign": balance(3000, deferred_tax_assets=-20),
    "twice": balance(3000, tier_2=300, other_liabilities=100),
    "unregistered": ceding("Offshore,100,0.04,1,0"),
    "panel": ceding("Offshore,100,0.2,1,0\nListed,100,0,1,1\nMexican,200,0,0,0"),
    "not_twice": ceding("Offshore,100,0.04,1,0", shortfall_total=5000),
    "mortgage": pml("mortgage", pml=5000, catastrophe_reserve=1000),
    "mortgage_ample": pml("mortgage", pml=500, catastrophe_reserve=1000),
    "loans": pml("mortgage", catastrophe_reserve=100) | {"insured_loans": LOANS},
    "loans_unfactored": pml("mortgage", catastrophe_reserve=100)
    | {"insured_loans": LOANS.replace("0.1,", ",")},
    "guarantee": pml("financial_guarantee", catastrophe_reserve=100)
    | {
        "guaranteed_issues": "issue,issue_class,retained,rating_factor,spread\n"
        "state,municipal,10000,0.02,\nroad,secured_or_short,20000,,0.02"
    },
    "quake": pml(
        "earthquake", pml=1000, excess_of_loss_cover=1000, catastrophe_reserve=800, catastrophe_cap=900
    ),
    "quake_young": pml(
        "earthquake", pml=1000, excess_of_loss_cover=1000, catastrophe_reserve=400, catastrophe_cap=900
    ),
    "quake_no_cap": pml("earthquake", pml=1000, excess_of_loss_cover=1000, catastrophe_reserve=450),
    "farm": pml(
        "crops",
        "pml,livestock,500",
        "catastrophe_reserve,agricultural,100",
        pml=300,
        excess_of_loss_cover=900,
    ),
    "provisional": pml(
        "agricultural", pml=800, catastrophe_reserve=100, excess_of_loss_cover=900, pml_is_provisional=1
    ),
    "stray": pml("fire", pml=800),
    "loan": lending("counterparty_type", "a,loan,10000,unsecured_loan"),
    "deposit": lending("counterparty_type", "a,loan,10000,quirografario", "b,bank,5000,banca de desarrollo"),
    "untyped": lending("issuer", "a,loan,10000,"),
    "housing": lending(
        "counterparty_type,down_payment", *(f"{d},loan,1000,housing_loan,{d}" for d in (0.3, 0.25, 0.2))
    ),
    "overdue": lending(
        "counterparty_type,loan_provisions", "a,loan,800,overdue,200", "b,loan,900,overdue,100"
    ),
    "repo": lending("collateral_value", "a,repo,1000,900", "b,repo,1000,1100", "c,repo,1000,"),
    "weighted": lending(
        "risk_weight,capital_factor,credit_conversion", "a,loan,1000,115%,,1.15", "b,loan,1000,1,0.02,"
    ),
    "rated": lending("counterparty_type,rating", "a,loan,1000,commercial_loan,A"),
    "funds": items(**FUNDS, administered_fund_expenses=40),
    "funds_alone": items(**FUNDS),
    "gross": surety("", "administrative,3800,0,none,0", contingency_reserve=5000),
    "own_module": surety("", "administrative,3800,0,none,0", contingency_reserve=800, rc_tyff=2000),
    "solvency": surety("", "administrative,1000,10000,proven_solvency,1000"),
    "line": surety(
        ",principal,bonding_line,currency",
        *(
            "administrative,1000,10000,proven_solvency,1000,A,1500,",
            "administrative,100,900,proven_solvency,100,A,,USD",
        ),
    ),
    "funded": surety(
        ",funds_provided,collateral_weight", "administrative,1000,5000,counter_bond,1000,200,0.25"
    ),
    "in_time": surety("", SECURED) | {"recovery_patterns": "line,year,share\n,1,60%"},
    "spread_out": surety("", SECURED.replace("credit", "judicial"))
    | {"recovery_patterns": "line,year,share\nbonds,0,0.1\nbonds,1,0.2\nbonds_credit,0,1"},
    "untimed": surety("", SECURED, recovery_rate=0.6),
    "cumulative": surety("", SECURED) | {"recovery_patterns": "year,share\n1,0.5\n2,0.6"},
    "covered": surety("", SECURED, by_line=("priority,bonds_credit,60", "capacity,bonds_credit,25")),
    "cover_unplaced": surety("", SECURED, priority=60, capacity=25),
    "assumed": surety(
        ",assumed,cedant,cedant_factor,cedant_p995,premium",
        *(
            f"{SECURED},,,,,",
            "credit,2000,,,0,proportional,Cedente,0.02,0.07,",
            "credit,500,,,0,foreign,,,,10",
        ),
    ),
    "assumed_ample": surety(",assumed,premium", f"{SECURED},,", "credit,500,,,0,foreign,400"),
    "unknown_cedant": surety(",cedant,cedant_factor", f"{SECURED},Cedente,0.02"),
    "overlap": surety("", "credit,1000,0,none,0", principal_limit=600),
    "record": surety(
        ",credit_record_factor,unsupported",
        *("works,1000,1000,mortgage,0,0.1,1", "works,1000,1000,cash,0,0.1,0"),
    ),
}


def write(folder, names, month="2018-12", settings=""):
    folder.settings(SETTINGS + settings)
    folder.put("market_factors", FACTORS)
    folder.put("series", SERIES)
    datasets = {}
    for company in names:
        for name, text in COMPANIES[company].items():
            rows = pd.read_csv(io.StringIO(text.replace("2018-01", f"{month[:4]}-01")), dtype=str).assign(
                company=company
            )
            datasets.setdefault(name, []).append(rows.assign(month=month) if name == "financials" else rows)
    for name, frames in datasets.items():
        folder.put(name, pd.concat(frames))
    return folder


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    return Published(write(Folder(tmp_path_factory.mktemp("law")), COMPANIES).run())


@pytest.mark.parametrize(
    ("company", "expected"),
    [
        ("tiers", 145),
        ("property", 1100),
        ("shortfall", 1700),
        ("unregistered", 10_000),
        ("property_of_reserves", 2000),
        ("all_weak", 100 + 100),
        ("weak_kinds", 2000 - 650 + 500),
        ("surplus", 2000),
        ("deductions", 2000 - 325),
        ("panel", 10_000 + 5000 * 300 / 400),
        ("not_twice", 10_000 - (5000 - 4800)),
    ],
)
def test_own_funds(published, company, expected):
    row = published.capital.loc[company]
    assert (row.own_funds, row.status) == (pytest.approx(expected), "complete")


def test_own_funds_are_explained_and_their_steps_published(published):
    shown = {"net_assets": 2000, "ceiling": 2000, "tier_1": 600, "tier_2": 1400, "eligible_tier_2": 500}
    assert {item: published.detail("property", "own_funds", item) for item in shown} == shown
    steps = published.rows("workings").query("company == 'property' and subject == 'own_funds/cusf'")
    assert {"CUSF 7.1.4", "CUSF 7.1.9", "CUSF 7.1.11"} <= set(steps.provision)
    assert published.rows("reserves").query("company == 'unregistered'").recoverable.sum() == 4800


def test_the_further_tests_fail_although_the_rcs_is_covered(published):
    assert published.capital.cover_ratio[["thin", "shortfall"]].tolist() == pytest.approx([1.1, 1.7])
    assert "tier_1_short" in published.rules("thin") - published.rules("property")
    assert "own_funds_below_minimum_capital" in published.rules("shortfall") - published.rules("tiers")
    assert "weak_assets_unassigned" in published.rules("unassigned") - published.rules("property_of_reserves")


def test_a_blank_assignment_is_a_doubt_where_it_could_lower_own_funds(published):
    found = published.rows("findings").query("rule == 'backs_blank'")
    assert found[["company", "amount"]].values.tolist() == [["unassigned", 2000 - 1100]]
    status = published.capital.status[["unassigned", "unassigned_small", "property_of_reserves"]]
    assert status.tolist() == ["incomplete", "complete", "complete"]


@pytest.mark.parametrize(
    ("company", "expected"),
    [
        ("mortgage", 4000),
        ("quake", -80),
        ("quake_young", 0),
        ("quake_no_cap", -45),
        ("mortgage_ample", 0),
        ("loans", 1000 - 50 - 100),
        ("guarantee", 200 * 1.5 + 200 * 2 - 100),
        ("farm", 800 - 100 - 300),
        ("provisional", 800),
    ],
)
def test_probable_maximum_loss(published, company, expected):
    row = published.components.loc[company, "rc_pml"]
    assert row.amount == pytest.approx(expected)
    assert pd.isna(row.missing)


@pytest.mark.parametrize(
    ("company", "expected"),
    [
        ("loan", 800),
        ("deposit", 880),
        ("untyped", 800),
        ("housing", 80 * (0.5 + 0.75 + 1)),
        ("overdue", 0.08 * (800 * 1.15 + 900 * 1.5)),
        ("repo", 8),
        ("weighted", 80 * 1.15 * 1.15 + 20),
    ],
)
def test_other_counterparties(published, company, expected):
    row = published.components.loc[company, "rc_oc"]
    assert row.amount == pytest.approx(expected)
    assert pd.isna(row.missing)


def test_a_guess_or_an_unused_figure_is_told(published):
    assert "loan_kind_unknown" in published.rules("untyped") - published.rules("loan")
    assert "pml_not_charged" in published.rules("stray") - published.rules("farm")


def test_operational_risk_is_capped_on_the_modules_before_their_deductions(published, folder):
    row = published.capital.loc["gross"]
    assert (row.requirement, row.status) == (pytest.approx(1180), "complete")
    assert published.amounts("gross")["rc_tyff"] == 0
    assert [published.detail("gross", "rc_op", item) for item in ("op", "op_cap")] == pytest.approx(
        [1500, 1140]
    )
    assert published.detail("own_module", "rc_op", "op_base") == pytest.approx(2000 + 800)
    assert published.amounts("funds")["rc_op"] == 10
    write(folder, ["gross"], settings="[parameters]\ncusf.operational_terms.buffer_reserves = 0")
    assert folder.compute(CAPITAL_COMPONENTS).query("regime == 'cusf'").amount.sum() == pytest.approx(1140)


@pytest.mark.parametrize(
    ("company", "item", "expected"),
    [
        ("solvency", "r1", 300),
        ("line", "r1", 0.5 * (3000 - 0.4 * 1500)),
        ("funded", "r1", 0.5 * 800 * 0.75),
        ("in_time", "r2", 70),
        ("spread_out", "r2", (60 - 6) + (40 - 4 - 12) - 30),
        ("covered", "r2", 100 - 25 - 30),
        ("assumed", "r2", 70 + 2000 * (0.07 - 0.02) + (500 * 0.1 - 10)),
        ("assumed_ample", "r2", 70),
        ("overlap", "r3", 1400),
        ("record", "r3", 850 + 100),
    ],
)
def test_surety(published, company, item, expected):
    assert sum(published.detail(company, "rc_tyff", item).values()) == pytest.approx(expected)
    assert published.capital.status[company] == "complete"


@pytest.mark.parametrize(
    ("company", "part", "name"),
    [
        ("credit_sign", "own_funds", "deferred_tax_assets"),
        ("twice", "own_funds", "other_liabilities"),
        ("loans_unfactored", "rc_pml", "factor"),
        ("rated", "rc_oc", "risk_weight"),
        ("funds_alone", "rc_op", "administered_fund_expenses"),
        ("untimed", "rc_tyff", "recovery_patterns"),
        ("unknown_cedant", "rc_tyff", "cedant_p995"),
        ("cumulative", "rc_tyff", "recovery_patterns"),
        ("cover_unplaced", "rc_tyff", "priority"),
    ],
)
def test_what_is_lacking_is_a_row_of_missing_inputs(published, company, part, name):
    gaps = published.rows("missing_inputs").query("result == 'cusf' and company == @company")
    assert [part, name] in gaps[["part", "name"]].values.tolist()
    assert published.capital.status[company] == "incomplete"


def test_a_month_before_2016_keeps_its_rules(folder):
    names = ["tiers", "property", "quake", "mortgage", "gross", "solvency", "untimed", "overlap"]
    details = write(folder, names, "2015-12").compute(CAPITAL_DETAILS, "2015-12").query("regime == 'cusf'")
    amounts = details.groupby(["company", "component", "item"]).amount.sum()
    expected = {
        ("tiers", "own_funds", "estimate"): 12.5 + 50,
        ("property", "own_funds", "estimate"): 2000,
        ("quake", "rc_pml", "charge"): -800,
        ("gross", "rc_op", "op_cap"): 0,
        ("solvency", "rc_tyff", "r1"): 0,
        ("untimed", "rc_tyff", "r2"): 10,
        ("overlap", "rc_tyff", "r3"): 1000,
    }
    assert {key: amounts[key] for key in expected} == pytest.approx(expected)
    assert ("mortgage", "rc_pml", "charge") not in amounts


def test_the_page_and_the_workbook_show_the_steps(folder, tmp_path):
    published = Published(write(folder, ["millions", "property"]).run())
    warehouse = Warehouse(folder.home)
    write_report(warehouse, warehouse.latest(DECEMBER), tmp_path / "page.html", "en", "millions")
    rows = Page(tmp_path / "page.html").under("Own funds in detail")
    amounts = {label: float(amount.replace(",", "")) for label, amount in rows}
    assert (amounts["Tier 1"], amounts["Tier 2 that counts"]) == (80, 50)
    path = written(folder, tmp_path / "book.xlsx", company="property")
    shown, live = (
        {row["Quantity"]: row["Amount"] for row in table(book, "Own funds and modules")}
        for book in (openpyxl.load_workbook(path, data_only=only) for only in (True, False))
    )
    assert shown["Tier 2 that counts"] == 500
    assert live["Tier 2 that counts"].startswith("='Workings'!")
    marks = published.rows("parameters").set_index("name").mark
    assert marks[
        ["cusf.tiers.tier_2_limit", "cusf.pml_relief.share", "cusf.risk_weight.unrated"]
    ].tolist() == [*("text", "inferred", "unverified")]


def test_the_point_of_future_claims_is_interpolated_by_month_with_last_decembers(folder):
    """At a 99.5% index of 10% and a reserve of 3%, 1,000 bonded in December, and 2,200 from January."""
    write(folder, ["in_time"])
    for name in ("financials", "recovery_patterns"):
        (folder.home.inputs / name / f"{name}.csv").unlink()
    bonds = "company,policy,start,line,bonded_amount\n"
    for company in ("carried", "reported"):
        bonds += f"{company},1,2018-01-01,bonds_credit,1000\n{company},2,2019-01-15,bonds_credit,1200\n"
    folder.put("bonds", bonds + "new,1,2019-01-15,bonds_credit,2200\n")
    folder.put(
        "financials", "company,month,item,line,amount\nreported,2019-02,december_claims_p995,bonds_credit,160"
    )
    folder.run("2018-12..2019-01")
    january = folder.query(
        "SELECT company, amount FROM capital_details WHERE item = 'r2' AND month = '2019-01-31'"
    )
    february = folder.compute(CAPITAL_DETAILS, "2019-02").query("item == 'r2'")
    assert january.set_index("company").amount["carried"] == pytest.approx(100 + 120 / 12 - 66)
    assert february.set_index("company").amount.to_dict() == pytest.approx(
        {"carried": 100 + 120 * 2 / 12 - 66, "reported": 160 + 60 * 2 / 12 - 66, "new": 220 - 66}
    )
