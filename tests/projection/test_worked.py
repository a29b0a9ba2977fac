"""Companies small enough to project by hand, from input files to the views."""

import pandas as pd
import pytest

from cauce.projection.searches import crossing
from tests.folder import Folder
from tests.projection.desk import assert_adds_up, path, project, reported

DECEMBER = "2018-12"
UNEARNED = 183 / 365
PESO = {"abs": 1.0, "rel": 0}
PLANS = """
    company,scenario,year,written_premium,loss_ratio,acquisition_ratio,admin_ratio,admin_expenses,reinsurance_commission,investment_return,investment_income,tax_rate,payout_ratio,new_capital,action
    example,,,1000000,65%,15%,,150000,,,20000,0,,,
    example,claims_at_80,2019,,80%,,,,,,,,,,
    example,claims_at_80,2019,,,,,,,,,,,60000,yes
    small,,2019,1200000,95%,15%,8%,,20%,6%,,30%,50%,,
    small,,2020,1500000,40%,15%,8%,,20%,6%,,30%,50%,100000,
    steady,,,,,,,,,,,,100%,,
"""


def _company(name):
    motor = {
        "written_premium": 1e6,
        "retained_premium": 8e5,
        "earned_premium": 1e6,
        "prior_earned_premium": 1e6,
    }
    motor |= {"incurred_claims": 6e5, "admin_expenses": 8e4, "acquisition_costs": 1e5, "known_claims": 5e4}
    motor |= {"sonr_best_estimate": 1e5, "sonr_deviation": 0}
    whole = {"other_assets": 2e4, "other_liabilities": 7e4, "has_credit_rating": 1}
    return [reported(name, DECEMBER, "motor", **motor), reported(name, DECEMBER, **whole)]


@pytest.fixture(scope="module")
def worked(tmp_path_factory):
    """With rates that never move, the one risk simulated is the unearned premium's, whose 99.5% point is known."""
    folder, names = Folder(tmp_path_factory.mktemp("worked")), ["small", "steady", "unplanned"]
    folder.settings(
        '[parameters]\n"cusf.volatility.rates.MXN" = 0\n[reserves.patterns]\nmotor = [1]\n'
        '[capital]\ncopula = "comonotonic"'
    )
    policy = {"line": "motor", "policy": 1, "start": "2018-07-02", "end": "2019-07-02", "premium": 1e6}
    folder.put("policies", pd.DataFrame({"company": names, "retention": 0.8} | policy))
    folder.put("market_factors", "line,mean,p995,admin_expense\nmotor,0.6,0.9,0.05")
    held = {"holding": "CETES", "asset_class": "government", "value": 9e5, "duration": 0, "rate": 0.05}
    folder.put("holdings", pd.DataFrame({"company": names} | held))
    ceded = {"reinsurer": "Re", "ceded_premium": 2e5, "default_probability": 0}
    folder.put("reinsurance", pd.DataFrame({"company": names} | ceded))
    example = [reported("example", DECEMBER, own_funds=15e4, rcs=12e4)]
    example += [
        reported("example", DECEMBER, "motor", written_premium=1e6),
        reported("fundless", DECEMBER, rcs=1),
    ]
    folder.put("financials", pd.concat([*example, *(rows for name in names for rows in _company(name))]))
    folder.put("plans", PLANS)
    folder.put(
        "adverse_scenarios",
        """
        company,scenario,risk,size,first_year
        example,premium_less_20,premium,-20%,
        small,late_reserves,reserves,50%,2020
        """,
    )
    folder.run()
    project(folder)
    return folder


@pytest.mark.parametrize(
    ("scenario", "technical", "funds", "rcs"),
    [("base", 50, 220, 120), ("premium_less_20", 10, 180, 96), ("claims_at_80", -100, 70, 120)],
)
def test_the_example_of_a_supplied_rcs_that_follows_the_premium(worked, scenario, technical, funds, rcs):
    year = path(worked, "example", scenario).loc[1]
    expected = [1000 * technical, 1000 * funds, 1000 * rcs]
    assert year[["technical_result", "own_funds", "rcs"]].tolist() == pytest.approx(expected, abs=0.01)
    assert year["cover_ratio"] == pytest.approx(funds / rcs)


def test_the_examples_verdict_shortfall_and_action(worked):
    test = worked.query("FROM solvency_tests WHERE company = 'example'").iloc[0]
    # It gives no reserves, so the verdict is only indicated.
    assert test[["verdict", "indicated", "rcs_method"]].tolist() == [
        "not_assessed",
        "satisfactory",
        "drivers",
    ]
    assert test["warning"]
    results = worked.query("FROM scenario_results WHERE company = 'example'").set_index("scenario")
    short = results.loc["claims_at_80"]
    assert (short["first_shortfall_year"], short["obligations_met"]) == (1, True)
    assert short["capital_needed"] == pytest.approx(120_000 - 70_000, **PESO)
    assert path(worked, "example", "claims_at_80_with_action")["own_funds"].tolist() == pytest.approx(
        [15e4, 13e4, 20e4]
    )
    # 150 + 2 * (70 - 650 * size) = 120
    reverse = worked.query("FROM reverse_tests WHERE company = 'example' AND risk = 'claims'").iloc[0]
    assert (reverse["size"], reverse["year"]) == (pytest.approx(170 / 1300, abs=1e-6), 2)


def test_the_rise_in_rates_that_takes_a_cover_to_one():
    """Bonds of 1,000 of duration 4, reserves of 700 of duration 1, own funds of 150 and an RCS of 120."""
    assert crossing(lambda rise: 150 - 4000 * rise + 700 * rise - 120, 0.15, 1e-9) == pytest.approx(0.3 / 33)
    assert crossing(lambda rise: 150 - 4000 * rise + 700 * rise - 120, 0.005, 1e-9) is None


def by_hand(deterioration=0.0):
    """`small`, from the rules alone. A fifth of everything but expenses and the margin is ceded."""

    def valued(written, earned, earned_before, claims_reserves):
        unearned = UNEARNED * written
        best, technical = 0.65 * unearned + claims_reserves, (0.9 - 0.6) * 0.8 * unearned
        on_premium = 0.03 * (earned + max(earned - 1.1 * earned_before, 0))
        rcs = technical + min(0.3 * technical, max(on_premium, 0.03 * best))
        return rcs, best + 0.1 * rcs, 0.2 * (0.6 * unearned + claims_reserves)

    written, earned, owed, investments, losses = 1e6, 1e6, 15e4, 9e5, 0.0
    rcs, reserves, recoverables = valued(written, earned, earned, owed)
    funds = investments + recoverables + 2e4 - reserves - 7e4
    years = [(reserves, rcs, funds)]
    for premium, loss_ratio, capital, worse in ((1.2e6, 0.95, 0, 0), (1.5e6, 0.4, 1e5, deterioration)):
        earned, earned_before = premium + UNEARNED * (written - premium), earned
        written, claims, net = premium, loss_ratio * earned, reserves - recoverables
        paid = claims + owed * (1 + worse) - (owed := claims / 4)
        cash = 0.8 * (written - paid) - (0.15 + 0.08) * written + 0.2 * 0.2 * written
        income = 0.06 * (investments + capital + cash / 2)
        rcs, reserves, recoverables = valued(written, earned, earned_before, owed)
        profit = cash + income - (reserves - recoverables - net)
        tax, losses = 0.3 * max(profit - losses, 0), max(losses - profit, 0)
        dividends = 0.5 * max(profit - tax, 0)
        investments += capital + cash + income - tax - dividends
        funds += profit - tax - dividends + capital
        years.append((reserves, rcs, funds))
    return years


@pytest.mark.parametrize(("scenario", "deterioration"), [("base", 0), ("late_reserves", 0.5)])
def test_a_small_company_to_the_peso(worked, scenario, deterioration):
    rows = path(worked, "small", scenario)
    assert set(rows["status"]) == {"complete"}
    for (_, row), expected in zip(rows.iterrows(), by_hand(deterioration), strict=True):
        assert row[["reserves", "rcs", "own_funds"]].tolist() == pytest.approx(expected, **PESO)


def test_year_zero_is_the_revision_and_every_year_adds_up(worked):
    assert_adds_up(worked.query("FROM projections"))
    different = """
        FROM projections AS p JOIN capital AS c USING (month, revision, company)
        WHERE year = 0 AND regime = 'cusf' AND (p.rcs <> requirement OR p.own_funds <> c.own_funds OR abs(
            reserves - (SELECT coalesce(sum(total), 0) FROM reserves AS r WHERE r.company = p.company)
        ) > 0.005)
    """
    assert worked.query(different).empty
    assert worked.value("SELECT count(DISTINCT company) FROM projections WHERE year = 0") == 4


def test_a_steady_company_stays_steady(worked):
    rows = path(worked, "steady")
    for column in ("reserves", "recoverables", "investments", "rcs", "own_funds", "investment_cover"):
        assert rows[column].tolist() == pytest.approx([rows[column][0]] * 3, abs=0.01), column
    assert rows["result"][1] == pytest.approx(rows["result"][2])
    assert rows["result"][1] > 0


def test_without_a_plan_recent_experience_continues_and_it_says_so(worked):
    tests = worked.query("FROM solvency_tests").set_index("company")
    assert tests.loc["unplanned", ["basis", "verdict"]].tolist() == ["experience", "satisfactory"]
    year = path(worked, "unplanned").loc[1]
    assert year["technical_result"] == pytest.approx(0.8 * (1e6 - 6e5 - 1e5) - 8e4)
    assert year["investment_result"] == pytest.approx(0.05 * (9e5 + 16e4 / 2))
    assert "recent experience" in next(worked.home.root.glob("reports/*/*unplanned*.en.html")).read_text(
        "utf-8"
    )
    assert tests.loc["fundless", "verdict"] == "refused"
    assert "own_funds" in tests.loc["fundless", "missing"]
