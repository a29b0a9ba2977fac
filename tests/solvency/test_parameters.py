"""The three parameters, from input files, against figures worked out by hand."""

import pandas as pd
import pytest

from cauce.reports.page import write_report
from cauce.warehouse import Warehouse
from cauce.warehouse.explanations import Explanations
from tests.folder import Folder

# Nobody defaults, capital costs nothing and nothing is discounted, so that reserves are round.
SETTINGS = """
    [parameters]
    risk_margin.cost_of_capital = 0
    [reserves.patterns]
    earthquake = [100]
    [capital]
    scenarios = 200
"""
COMPANIES = ("example", "many", "blank", "no_holdings", "coupons", "deducts", "cash")
# RRC 600, a sixth ceded; known claims 200, 60 ceded; SONR 1,000 x 0.1, 40 ceded; catastrophe 100.
REPORTED = {
    ("known_claims", "earthquake"): 200,
    ("ceded_known_claims", "earthquake"): 60,
    ("earned_premium", "earthquake"): 1000,
    ("written_premium", "earthquake"): 1000,
    ("retained_premium", "earthquake"): 600,
    ("catastrophe_reserve", "earthquake"): 100,
    ("rcs", ""): 100,
    ("own_funds", ""): 150,
}
OWN = """
    example,2018-12,eligible_premiums_receivable,50,
    example,2018-12,authorised,1,catastrophic
    example,2018-12,authorised,1,fire
    example,2018-12,book_equity,100e6,
    example,2018-12,unrealised_share_gains,5e6,
    example,2018-12,property_revaluation,20e6,
    example,2018-12,capitalised_revaluation,2e6,
    example,2018-12,revaluation_backing_reserves,4e6,
    example,2018-12,paid_in_capital,60e6,
    many,2018-12,eligible_premiums_receivable,900,
    blank,2018-12,paid_in_capital,60e6,
    deducts,2018-12,other_liabilities,0,
    cash,2018-12,other_liabilities,0,
    coupons,2018-12,authorised,1,catastrophic
    coupons,2018-12,authorised,1,bonds_fidelity
    coupons,2018-12,authorised,1,bonds_judicial
    coupons,2018-12,authorised,1,bonds_credit
"""
HOLDINGS = """
    company,holding,asset_class,value,issuer,maturity,backs,issuer_group,economic_sector,related_party,acquisition_cost
    example,short federal,government,300,,2019-06-30,,,,,
    example,long federal,government,260,,2025-06-30,,,,,
    example,deposit,bank,150,Banco Uno,,,,,,
    example,bond,corporate,60,Cementos,2025-06-30,,,,,
    example,for capital,government,500,,2019-06-30,capital,,,,
    many,CETES 190627,government,600,,2019-06-27,,,,,
    many,petty cash,cash,7,,,,,,,
    many,a1,corporate,45,Alfa,2025-06-30,,G,Minería,,
    many,a2,corporate,15,"ALFA, S.A. de C.V.",2025-06-30,,G,Minería,,
    many,b,corporate,40,Beta,2025-06-30,,G,Minería,1,
    many,c,corporate,20,Gama,2025-06-30,,G,Minería,,
    many,d,equity,30,Delta,,,,Comercio,1,20
    many,x,bank,120,Banco X,,,,,,
    many,y,bank,120,Banco Y,,,,,,
    many,r,repo,300,BONDESD,2019-01-02,,,,,
    blank,one,bank,100,,,,,,,
    blank,two,bank,100,,,,,,,
    blank,shares,equity,10,Delta,,,,,,
    deducts,federal,government,740,,2019-06-30,,,,,
    deducts,for capital,government,500,,2019-06-30,capital,,,,
    cash,at the bank,cash,1240,,,,,,,
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("solvency"))
    folder.settings(SETTINGS)

    def each(heading, *rows):
        return "\n".join([heading, *(f"{company},{row}" for company in COMPANIES for row in rows)])

    reported = (f"2018-12,{item},{amount},{line}" for (item, line), amount in REPORTED.items())
    financials = each("company,month,item,amount,line", "2018-11,rcs,100,", *reported)
    for company in ("deducts", "cash"):
        financials = financials.replace(f"\n{company},2018-12,own_funds,150,", "")
    folder.put("financials", financials + OWN.replace("    ", ""))
    policy = f"earthquake,p,2018-12-15,2019-01-01,2020-01-01,600,{5 / 6}"
    folder.put("policies", each("company,line,policy,issued,start,end,premium,retention", policy))
    folder.put("reinsurance", each("company,reinsurer,ceded_premium,default_probability", "re,400,0"))
    folder.put(
        "market_factors", "line,mean,p995,admin_expense,sonr_mean,sonr_p995\nearthquake,1,1.5,0,0.1,0.2"
    )
    folder.put("series", "series,date,value\nudi,2017-12-31,8\nudi,2018-12-31,8.3")
    folder.put("holdings", HOLDINGS)
    heading = "company,holding,asset_class,value,maturity,coupon_rate,coupon_days"
    folder.put("holdings/long.csv", f"{heading}\ncoupons,long,government,2000,2020-12-20,0.09,180")
    return folder.run()


def parameter(folder, company, name):
    return folder.query("FROM solvency_parameters WHERE company = ? AND parameter = ?", company, name).iloc[0]


def breaches(folder, company):
    rows = folder.query("FROM investment_limits WHERE company = ? AND breach > 1e-6", company)
    return {(row.rule, row.subject): row.breach for row in rows.fillna({"subject": ""}).itertuples()}


def said(folder, company, rule):
    return folder.query("FROM findings WHERE company = ? AND rule = ?", company, rule)


def test_the_investment_base_is_short_and_says_why(folder):
    base = parameter(folder, "example", "investment_base")
    assert [base.requirement, base.cover, base.surplus] == pytest.approx([1000, 970, -30])
    assert (base.verdict, base.status) == ("short", "complete")
    assert breaches(folder, "example") == pytest.approx(
        {("issuer", "Banco Uno"): 30, ("issuer", "Cementos"): 20, ("liquidity", ""): 532 - 420}
    )
    (message,) = said(folder, "example", "investment_base_short").message
    assert "issuer limit (Banco Uno): 30.00, in deposit" in message
    (message,) = said(folder, "example", "liquidity_short").message
    assert "532.00 short term and holds 420.00. Not short term: long federal, bond" in message
    assert said(folder, "example", "shortfall_not_deducted").amount.tolist() == pytest.approx([30])


def test_own_funds_are_net_of_a_shortfall_that_is_certain(folder):
    """Assets of 1,240 and recoverables of 200, less reserves of 1,000. What backs those is 740 and 200."""
    assert parameter(folder, "deducts", "investment_base").surplus == pytest.approx(-60)
    rcs = parameter(folder, "deducts", "rcs")
    assert (rcs.cover, rcs.status) == (pytest.approx(440 - 60), "complete")
    assert said(folder, "deducts", "shortfall_not_deducted").empty
    # Cash counts if it earns interest, which this row does not say.
    assert "rate of 1 holdings" in parameter(folder, "cash", "investment_base").missing
    assert parameter(folder, "cash", "rcs").cover == pytest.approx(440)


def test_three_bond_ramos_need_more_than_two(folder):
    assert parameter(folder, "coupons", "minimum_capital").requirement == (12_183_846 + 5_112_730) * 8


def test_no_peso_is_removed_twice(folder):
    """Of a net base of 800: Alfa 60 to 40; its group 100 to 80; related parties, Beta's 32 and Delta's 30 less
    42% of its gain of 10, to 40; two banks 240 to 200; repos 300 to 240. Premiums count up to the net RRC."""
    assert breaches(folder, "many") == pytest.approx(
        {("issuer", "ALFA, S.A. de C.V."): 20, ("group", "G"): 20, ("related", ""): 32 + 25.8 - 40}
        | {("sector", "servicios financieros"): 40, ("repos", ""): 60}
    )
    held = folder.query("FROM investment_cover WHERE company = 'many'").set_index("holding")
    assert held.counted.sum() == pytest.approx(600 + 48 + 40 + 200 + 240)
    assert held.cut_by[["petty cash", "a1", "d"]].tolist() == ["ineligible", "issuer, group", "gain, related"]
    base = parameter(folder, "many", "investment_base")
    assert (base.cover, base.verdict) == (pytest.approx(1128 + 200 + 500), "covered")


def test_next_years_coupons_of_long_paper_are_liquid(folder):
    """At par, two coupons of 9% for 180 days."""
    held = "SELECT exposure FROM investment_limits WHERE company = 'coupons' AND rule = 'liquidity'"
    assert folder.value(held) == pytest.approx(2000 * 0.09)


def test_minimum_capital_on_the_lines_authorised(folder):
    least = parameter(folder, "example", "minimum_capital")
    assert [least.requirement, least.cover] == pytest.approx([54.535792e6, 81e6])
    assert (round(least.cover_ratio, 3), least.verdict, least.status) == (1.485, "covered", "complete")


def test_what_is_missing_is_never_a_pass_nor_a_warning(folder):
    gaps = folder.query("FROM missing_inputs").groupby(["company", "result"]).name.agg(set)
    assert gaps["blank", "investment_base"] == {"issuer", "acquisition_cost"}
    assert gaps["blank", "minimum_capital"] == {"authorised", "book_equity"}
    assert gaps["no_holdings", "investment_base"] == {"holdings"}
    least = parameter(folder, "blank", "minimum_capital")
    assert (least.requirement, least.verdict) == (5_112_730 * 8, "not_assessed")
    base = parameter(folder, "no_holdings", "investment_base")
    assert (base.requirement, pd.isna(base.cover), base.verdict) == (
        pytest.approx(1000),
        True,
        "not_assessed",
    )
    assert folder.query(
        "FROM findings WHERE asset = 'solvency_parameters' AND company IN ?", ["many", "blank", "no_holdings"]
    ).empty
    rcs = parameter(folder, "no_holdings", "rcs")
    assert (rcs.requirement, rcs.cover, rcs.cover_ratio, rcs.verdict) == (100, 150, 1.5, "covered")


def test_it_is_explained_and_heads_the_report(folder, tmp_path):
    warehouse = Warehouse(folder.home)
    (revision,) = warehouse.revisions()
    with warehouse.reading() as db:
        stored = Explanations(db, revision, "example")
        (root,) = stored.find("investment_base")
        assert [term.value for term in stored.terms(root)] == pytest.approx([970, 1000])
        assert stored.status(root) == "complete"
    write_report(warehouse, revision, tmp_path / "report.html", "es", "example")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.index("Base de inversión") < page.index("Riesgos en curso") < page.index("Emisor: Banco Uno")
