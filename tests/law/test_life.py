"""Life under the CUSF, from input files, with no interest and level death rates."""

import pandas as pd
import pytest

from tests.folder import Folder

POLICY = {"policy": "A", "product": "T", "start": "2017-12-31", "issue_age": 40, "term_years": 2}
POLICY |= {"premium_years": 1, "sum_assured": 100_000, "premium": 0}
PRODUCT = {"product": "T", "cover": "term", "mortality_table": "usual", "loaded_table": "loaded"}
PAYING = {"term_years": 3, "premium_years": 3, "premium": 100}
# Each company's policy and product. One that is PAYING has two years left, and lives through the first with 0.998.
COMPANIES = {
    "example": ({}, {}),
    "fund": ({"fund_value": 500}, {"segment": "unit_linked"}),
    "small_fund": ({"fund_value": 150}, {}),
    "dollars": ({"fund_value": 500, "currency": "USD"}, {}),
    "ceding": ({"retention": 0.6}, {}),
    "unloaded": ({}, {"loaded_table": None}),
    "cheap": (PAYING | {"premium_mode": "Anual"}, {"admin_rate": 0.04}),
    "costly": (PAYING, {"admin_rate": 0.3}),
    "sharing": (PAYING, {"segment": "with_profit", "dividend_rate": 0.2, "loaded_table": None}),
    "short": ({"start": "2018-10-19", "term_years": 1, "premium": 1_000, "retention": 0.5}, {}),
    "ancient": (
        {"issue_age": 102, "term_years": None, "start": "2017-06-30"},
        {"cover": "whole_life", "mortality_table": "CNSF_2000_I"},
    ),
    "no_fund": ({}, {"segment": "unit_linked"}),
    "no_dividend": ({}, {"segment": "with_profit"}),
    "no_table": ({}, {"loaded_table": "absent"}),
    "monthly": (PAYING | {"premium_mode": "Mensual"}, {"loaded_table": None}),
    "no_expense": (PAYING, {}),
    "persisting": ({"term_years": 4}, {"persistency_table": "persistency"}),
    "no_persistency": ({}, {"persistency_table": "usual"}),
}
CLAIMS, PREMIUMS = 200 * 1.998, 100 * 1.998


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("law"))
    for dataset, usual, n in (("life_policies", POLICY, 0), ("life_products", PRODUCT, 1)):
        folder.put(
            dataset, pd.DataFrame({"company": name} | usual | COMPANIES[name][n] for name in COMPANIES)
        )
    rates = [(name, age, q) for name, q in (("usual", 0.002), ("loaded", 0.003)) for age in range(30, 111)]
    rates += [("persistency", 0, 1), ("persistency", 1, 0.6)]
    folder.put("tables", pd.DataFrame(rates, columns=["table", "age", "rate"]))
    folder.put("curves", "month,currency,term,rate\n2018-12-31,MXN,5,0\n2018-12-31,USD,5,0")
    folder.put("series", "series,date,value\nusd,2018-12-31,20")
    factors = {
        "company": ["cheap", "costly", "short"],
        "line": ["vida", "life_individual", "life_individual"],
    }
    folder.put("market_factors", pd.DataFrame(factors | {"mean": 0.5, "p995": 0.8, "admin_expense": 0.1}))
    folder.settings('[life]\nsteps = "yearly"')
    return folder.run()


@pytest.mark.parametrize(
    ("company", "best_estimate", "deviation"),
    [
        ("example", 200, 100),
        ("fund", 500, 100),
        ("small_fund", 200, 100),
        ("dollars", 20 * 500, 20 * 100),
        ("ceding", 200, 60),
        # The European charges for mortality and catastrophe, correlated at 0.25.
        ("unloaded", 200, (30**2 + 150**2 + 0.5 * 30 * 150) ** 0.5),
        ("cheap", CLAIMS - 0.9 * PREMIUMS, 300 * 1.997 - CLAIMS + 0.96 * 0.1),
        ("costly", CLAIMS - 0.7 * PREMIUMS, 300 * 1.997 - CLAIMS + 0.7 * 0.1),
        # 292 of its 365 days are left.
        ("short", 800 * (0.5 + 0.1), 800 * 0.5 * (0.8 - 0.5)),
        ("ancient", 100_000, 0),
    ],
)
def test_the_best_estimate_and_its_deviation(market, company, best_estimate, deviation):
    row = market.query("FROM estimates WHERE company = ? AND reserve = 'life'", company).iloc[0]
    assert [row["best_estimate"], row["deviation"]] == pytest.approx([best_estimate, deviation], abs=1e-3)
    assert row["status"] == "complete"


def test_the_fund_is_the_reserve_and_its_explanation_cites_the_provision(market):
    assert market.value("SELECT total - coalesce(risk_margin, 0) FROM reserves WHERE company = 'fund'") == 500
    lifted = market.query("FROM workings WHERE company = 'fund' AND name = 'fund_floor'").iloc[0]
    assert (lifted["value"], lifted["provision"]) == (pytest.approx(300), "CUSF 5.1.3 VII")


def test_dividends_are_an_outflow(market):
    row = market.query("FROM life_policy_reserves WHERE company = 'sharing'").iloc[0]
    assert [row["dividends"], row["best_estimate"]] == pytest.approx(
        [0.2 * PREMIUMS, CLAIMS - 0.8 * PREMIUMS]
    )


def test_the_flows_are_still_worth_the_best_estimate(market):
    flows = "SELECT sum(opening_flow + closing_flow) AS flows, arg_min(best_estimate, year) AS best FROM life_run_off"
    rows = market.query(f"{flows} GROUP BY company")
    assert rows["flows"].tolist() == pytest.approx(rows["best"].tolist())


def test_what_a_reserve_lacks_is_named(market):
    rows = market.query("FROM missing_inputs WHERE result = 'life' AND part IS NULL")
    assert dict(zip(rows["company"], rows["name"], strict=True)) == {
        "no_fund": "fund_value",
        "no_dividend": "dividend_rate",
        "no_table": "loaded_table",
        "monthly": "premium_mode",
        "no_expense": "admin_expense",
        "no_persistency": "tables",
    }


def test_a_plan_s_persistency_runs_off_its_margin(market):
    rows = market.query("FROM estimates WHERE reserve = 'life'").set_index("company")
    assert (rows.duration["persisting"], rows.status["persisting"]) == (pytest.approx(1 + 0.6), "complete")
    assert rows.status["no_persistency"] == "incomplete"
