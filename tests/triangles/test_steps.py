from datetime import date

import numpy as np
import pandas as pd
import pytest

from assets.step import steps_to
from cauce.catalog.tables.methods import UNPAID_CLAIMS
from cauce.catalog.tables.reserves import ESTIMATE_GAPS
from cauce.reserves.triangles.method import triangle_methods
from pipelines import runner
from tests.folder import Folder
from tests.triangles.examples import case, reference_rows

COLUMNS = ["company", "line", "origin", "development", "amount", "exposure"]
TAYLOR_ASHE = case("mack_cdr_expected").query("triangle == 'taylor_ashe'").set_index("origin")


def steady(company, line="liability", last=2018, **columns):
    """Each of three origins pays 50, 30 and 20, so 70 are unpaid."""
    cells = [(company, line, last - age, j, (50, 30, 20)[j], 200) for age in range(3) for j in range(age + 1)]
    return pd.DataFrame(cells, columns=COLUMNS).assign(**columns)


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("methods"))
    shocked = reference_rows().query("company == 'taylor_ashe'").assign(company="shocked")
    shocked["amount"] *= np.where((shocked["origin"] + shocked["development"]) % 2 == 0, 4, 1)
    triangles = [
        reference_rows().assign(retention=0.8),
        shocked,
        *(steady(name) for name in ("no_known", "overtaken", "lumped", "tailed", "currencies")),
        steady("currencies", currency="USD"),
        steady("booked", measure="booked"),
        steady("abroad", "agricultural", currency="EUR"),
        steady("narrow", "credit", measure="booked"),
        steady("old", last=2016),
        steady("surety", "bonds", basis="bonded_amount"),
        steady("new", "credit").iloc[:1],
        steady("marred").astype({"amount": object}).replace({"amount": {20: "lots"}}),
    ]
    folder.put("triangles", pd.concat(triangles))
    folder.put("series", "series,date,value\nusd,2018-12-31,3\n")
    folder.put("curves", "month,currency,term,rate\n2018-12-31,MXN,1,0.25\n")
    folder.put(
        "financials",
        """
        company,month,item,line,amount
        taylor_ashe,2018-12-31,known_claims,motor,5000000
        taylor_ashe,2018-11-30,rcs,,1000000
        overtaken,2018-12-31,known_claims,liability,90
        lumped,2018-12-31,known_claims,,30
        booked,2018-12-31,known_claims,liability,30
        currencies,2018-12-31,known_claims,liability,40
        """,
    )
    folder.settings(
        """
        booking = [
            {method = "mack"}, {method = "blended"}, {method = "credibility", company = "raa"},
            {method = "statutory", company = "merz_wuthrich_2008"},
            {method = "chain_ladder", line = "liability"},
            {method = "credibility", company = "narrow"},
        ]
        [methods]
        draws = 1000
        assumptions = [{company = "tailed", tail = 1.25}, {line = "liability", loss_ratio = 0.6}]
        """
    )
    return folder.run()


def unpaid(folder, company, method):
    return folder.query("FROM unpaid_claims WHERE company = ? AND method = ?", company, method).iloc[0]


def sonr(folder, company):
    return folder.query(
        "FROM reserves WHERE company = ? AND reserve = 'sonr' ORDER BY currency", company
    ).iloc[0]


def undiscounted(folder, company):
    query = """SELECT coalesce(max(value), max(best_estimate)) FROM reserves AS r LEFT JOIN workings AS w
            ON w.company = r.company AND w.name = 'undiscounted_best_estimate'
            AND w.subject = concat_ws('/', 'estimates', r.line, r.currency, r.reserve, r.method)
        WHERE r.company = ? AND reserve = 'sonr' AND currency = 'MXN'"""
    return folder.value(query, company)


def warned(folder, rule):
    return set(folder.query("SELECT company FROM findings WHERE rule = ?", rule)["company"])


def test_every_triangle_has_every_method_with_a_number_or_a_reason(valued):
    rows = valued.query("FROM unpaid_claims")
    assert len(rows) == 17 * len(triangle_methods().keys() - {"joint", "munich"})
    assert unpaid(valued, "abroad", "mack")["reason"] == "no_exchange_rate"
    assert (rows["unpaid"].notna() | rows["reason"].notna()).all()
    assert unpaid(valued, "new", "mack")[["reason", "status"]].tolist() == ["no_development", "incomplete"]


def test_the_views_hold_the_published_figures(valued):
    row, expected = (
        unpaid(valued, "taylor_ashe", "mack"),
        TAYLOR_ASHE[["reserve", "mack_se", "one_year_cdr_se"]],
    )
    columns = ["unpaid", "standard_error", "one_year_error"]
    assert row[columns].tolist() == pytest.approx(expected.loc["total"].tolist())
    origins = valued.query(
        "FROM unpaid_by_origin WHERE company = 'taylor_ashe' AND method = 'mack' ORDER BY origin"
    )
    assert origins[columns].to_numpy() == pytest.approx(expected.to_numpy()[:-1], abs=0.01)
    factors = valued.query(
        "SELECT factor FROM development_factors WHERE company = 'raa' ORDER BY development"
    )
    assert factors["factor"].tolist() == pytest.approx(
        case("factors_expected").query("triangle == 'raa'")["factor"].tolist()
    )


def test_a_booked_method_counts_known_claims_once_and_feeds_the_margin(valued):
    known = "SELECT best_estimate FROM reserves WHERE company = 'taylor_ashe' AND reserve = 'known_claims'"
    claims = valued.value(known) + undiscounted(valued, "taylor_ashe")
    assert claims == pytest.approx(TAYLOR_ASHE.loc["total", "reserve"])
    row, mack = sonr(valued, "taylor_ashe"), unpaid(valued, "taylor_ashe", "mack")
    assert undiscounted(valued, "taylor_ashe") == pytest.approx(mack["unpaid"] - 5e6)
    assert row["deviation"] == pytest.approx(0.8 * (mack["p995"] - mack["unpaid"]))
    assert row["risk_margin"] == pytest.approx(0.1 * 1e6 * row["duration"])
    assert sonr(valued, "no_known")["duration"] == pytest.approx(1 + 20 / 70 / 1.25)


def test_a_booked_method_is_explained_origin_by_origin(valued):
    subject = "estimates/motor/MXN/sonr/mack"
    nodes = valued.query("FROM workings WHERE company = 'taylor_ashe' AND subject = ?", subject).set_index(
        "name"
    )
    assert nodes.loc["unpaid (2018)", "value"] == pytest.approx(TAYLOR_ASHE.loc["10", "reserve"])
    assert "financials.csv" in nodes.loc["known_claims (motor)", "source"]


def test_the_last_matching_setting_chooses(valued):
    methods = [sonr(valued, company)["method"] for company in ("taylor_ashe", "raa", "merz_wuthrich_2008")]
    assert methods == ["mack", "credibility", "statutory"]
    assert valued.value("SELECT count(*) FROM estimates WHERE is_default AND method = 'mack'") == 0
    assert valued.value("SELECT count(*) FROM estimates WHERE company = 'surety' AND reserve = 'sonr'") == 0


@pytest.mark.parametrize(
    ("company", "amount"),
    [("no_known", 70), ("overtaken", 0), ("lumped", 70), ("booked", 70), ("currencies", 60), ("tailed", 145)],
)
def test_what_is_left_after_known_claims(valued, company, amount):
    assert undiscounted(valued, company) == pytest.approx(amount)


def test_what_is_doubtful_is_incomplete_and_named(valued):
    doubtful = "SELECT company FROM estimates WHERE method = 'chain_ladder' AND status = 'incomplete'"
    assert set(valued.query(doubtful)["company"]) == {"lumped", "old", "marred"}
    assert warned(valued, "unpaid_below_known_claims") == {"overtaken"}
    assert warned(valued, "booked_triangle_old") == {"old"}
    assert "new" in warned(valued, "booked_method_limited")
    assert warned(valued, "known_claims_not_given") & {"no_known", "booked", "taylor_ashe"} == {"no_known"}
    assert warned(valued, "calendar_effect") == warned(valued, "claims_above_forecast") == {"shocked"}
    assert "shocked" in warned(valued, "correlated_factors")


def test_a_loss_ratio_from_the_settings(valued):
    assert unpaid(valued, "no_known", "bornhuetter_ferguson")["unpaid"] == pytest.approx(120 * 0.7)


def test_the_new_diagonal_against_last_years_forecast(valued):
    row = valued.query("FROM actual_vs_expected WHERE company = 'tailed' AND method = 'chain_ladder'").iloc[0]
    # A year earlier no origin had reached the third year, whose 20 therefore came unforeseen.
    assert row[["year", "expected", "actual"]].tolist() == pytest.approx([2018, 30, 50])
    own = valued.query("FROM actual_vs_expected WHERE line = 'motor' AND method = 'mack'")
    summary = valued.query("FROM backtest_summary WHERE line = 'motor' AND method = 'mack'").iloc[0]
    assert summary[["triangles", "above_p995"]].tolist() == [4, 1]
    assert summary["mean_error"] == pytest.approx(
        ((own["expected"] - own["actual"]).abs() / own["exposure"]).mean()
    )


def test_quarters_are_added_into_years_and_an_open_year_is_carried_forward(folder):
    years = steady("a")
    quarters = pd.concat(
        years.assign(development=4 * years["development"] + quarter, amount=years["amount"] / 4)
        for quarter in range(4)
    )
    # Twice the 7.5 that were due, so 2018's other 42.5 grow by 65 / 57.5.
    open_year = pd.DataFrame([("a", "liability", 2018, 4, 15, 200)], columns=COLUMNS)
    growing = steady("b").assign(amount=lambda rows: rows["amount"].where(rows["origin"] < 2018, 100))
    folder.put("triangles", pd.concat([pd.concat([quarters, open_year]).assign(period_months=3), growing]))
    rows = folder.compute(UNPAID_CLAIMS, "2019-03").query("method == 'chain_ladder'")
    assert rows["at_diagonal"].tolist() == pytest.approx([70, 120])
    assert rows["unpaid"].tolist() == pytest.approx(
        [15 + 42.5 * 65 / 57.5 + 50 / 4, 120 - (20 + 60) / 4 + 100 / 4]
    )


def test_an_incomplete_estimate_says_what_it_lacks(folder):
    marred = steady("marred").astype({"amount": object}).replace({"amount": {20: "lots"}})
    folder.put("triangles", pd.concat([steady("sound"), steady("lumped"), steady("old", last=2016), marred]))
    folder.put("financials", "company,month,item,amount\nlumped,2018-12-31,known_claims,30\n")
    gaps = folder.compute(ESTIMATE_GAPS).query("method == 'chain_ladder'")
    assert set(gaps[["company", "kind", "name"]].itertuples(index=False, name=None)) == {
        ("lumped", "item", "known_claims"),
        ("marred", "rows", "triangles"),
        ("old", "dataset", "triangles"),
    }


def test_correcting_another_item_fits_no_triangle_again(folder):
    def computed(liabilities, known):
        rows = f"a,2018-12-31,other_liabilities,,{liabilities}\na,2018-12-31,known_claims,liability,{known}\n"
        folder.put("financials", f"company,month,item,line,amount\n{rows}")
        with runner.trial(folder.home, date(2018, 12, 31)) as run:
            runner.execute_all(run, steps_to(*steps))
        return steps.intersection(run.computed)

    steps = {"unpaid_claims", "actual_vs_expected"}
    folder.put("triangles", steady("a"))
    assert [computed(5, 30), computed(6, 30), computed(6, 40)] == [steps, set(), {"unpaid_claims"}]
