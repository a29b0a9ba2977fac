"""Companies with little, or odd, data, in the middle of a year. Each is projected, and each adds up."""

import pandas as pd
import pytest

from tests.folder import Folder
from tests.projection.desk import assert_adds_up, path, project, reported

pytestmark = pytest.mark.slow

JUNE = "2019-06"
MOTOR = {"written_premium": 1e6, "earned_premium": 1e6, "prior_earned_premium": 1e6, "incurred_claims": 6e5}
MOTOR |= {"admin_expenses": 1e5, "acquisition_costs": 1e5, "sonr_best_estimate": 1e5, "sonr_deviation": 2e4}
MOTOR |= {"sonr_duration": 1}
LISTED = ("whole_rcs", "module", "dollars", "fronting", "insolvent", "run_off", "weak")
WHOLE = {
    "whole_rcs": {"rcs": 4e5},
    "module": {"rc_tyfs": 3e5, "tier_1": 5e5, "tier_2": 4e5},
    "dollars": {"known_claims": 1e4},
    "insolvent": {"other_liabilities": 2e6},
    "no_risk": {"rcs": 0, "own_funds": 10},
    "annuities": {"pension_reserve": 1e8, "pension_payments": 6e5, "rcs": 5e6, "own_funds": 9e6},
    "lineless": {"written_premium": 1e6, "known_claims": 2e5, "rcs": 2e5, "own_funds": 3e5},
    "life_totals": {"own_funds": 9e6, "rcs": 4e6},
}


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("odd"))
    folder.settings("[reserves.patterns]\nmotor = [3, 1]")
    policy = {"line": "motor", "policy": 1, "start": "2019-01-01", "end": "2020-01-01", "premium": 1e6}
    policies = pd.DataFrame({"company": LISTED, "retention": 1.0, "currency": "MXN"} | policy).set_index(
        "company"
    )
    policies.loc["dollars", ["currency", "premium"]], policies.loc["fronting", "retention"] = ("USD", 5e4), 0
    folder.put("policies", policies.reset_index())
    folder.put("series", "series,date,value\nusd,2019-06-30,20")
    folder.put("market_factors", "line,mean,p995,admin_expense\nmotor,0.6,0.9,0.05")
    held = pd.DataFrame({"company": LISTED, "holding": "CETES", "asset_class": "government", "value": 1e6})
    office = {
        "company": ["weak"],
        "holding": "office",
        "asset_class": "property",
        "value": 2e6,
        "backs": "capital",
    }
    folder.put("holdings", pd.concat([held.assign(duration=1, rate=0.08), pd.DataFrame(office)]))
    usual = {name: {"other_liabilities": 0, "has_credit_rating": 1} for name in LISTED}
    rows = [reported(name, JUNE, **usual.get(name, {}) | WHOLE.get(name, {})) for name in usual | WHOLE]
    rows += [reported(name, JUNE, "motor", **MOTOR) for name in LISTED]
    rows += [reported("life_totals", JUNE, "life_individual", life_best_estimate=5e7, written_premium=8e6)]
    folder.put("financials", pd.concat(rows))
    plans = (
        "company,growth,retention,written_premium\nwhole_rcs,50%,,\nmodule,50%,,\nrun_off,,,0\nfronting,,50%,"
    )
    folder.put("plans", plans)
    assert not project(folder.run(JUNE), JUNE).faulty
    return folder


def test_all_are_projected_and_add_up(odd):
    rows = odd.query("FROM projections")
    assert set(rows["company"]) == {*LISTED, *WHOLE}
    assert rows[["reserves", "rcs", "own_funds"]].notna().all(axis=None)
    assert_adds_up(rows)
    assert path(odd, "module")["year_end"][1] == pd.Timestamp("2020-06-30")


@pytest.mark.parametrize("company", ["whole_rcs", "module"])
def test_a_supplied_figure_moves_as_ours_does(odd, company):
    assert odd.value("SELECT rcs_method FROM solvency_tests WHERE company = ?", company) == "anchored"
    rcs = path(odd, company)["rcs"]
    assert 1.4 < rcs[1] / rcs[0] < 1.6


def test_what_cannot_be_projected_whole_is_marked(odd):
    lacks = odd.query("FROM solvency_tests").set_index("company")["missing"]
    assert "retained business of motor" in lacks["fronting"]
    assert "for their cash flows" in lacks["life_totals"]
    assert "holdings" in lacks["annuities"]


def test_a_company_in_run_off_pays_its_reserves(odd):
    rows = path(odd, "run_off")
    assert rows["reserves"][2] == pytest.approx(0, abs=0.01)
    assert rows["claims"].sum() == pytest.approx(0.6 * 1e6 * 185 / 365)


def test_a_dearer_dollar_raises_the_reserves_in_dollars_and_then_the_claims(odd):
    more = (
        path(odd, "dollars", "peso_falls")[["reserves", "claims"]]
        - path(odd, "dollars")[["reserves", "claims"]]
    )
    rrc = odd.value("SELECT best_estimate FROM reserves WHERE company = 'dollars' AND reserve = 'rrc'")
    assert more["reserves"][1] > 0.25 * rrc
    assert more["claims"][2] == pytest.approx(0.25 * 0.6 * 1e6 * 185 / 365)


def test_an_insolvent_company_fails_from_year_zero(odd):
    base = odd.query("FROM scenario_results WHERE company = 'insolvent' AND scenario = 'base'").iloc[0]
    today = path(odd, "insolvent").loc[0]
    assert (base["first_shortfall_year"], base["obligations_met"]) == (0, False)
    assert base["capital_needed"] >= today["rcs"] - today["own_funds"]
    assert odd.value("SELECT verdict FROM solvency_tests WHERE company = 'insolvent'") == "unsatisfactory"
    assert set(odd.query("FROM reverse_tests WHERE company = 'insolvent'")["size"]) == {0}
