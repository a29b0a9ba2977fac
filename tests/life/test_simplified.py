import math

import pandas as pd
import pytest

from tests.folder import Folder

FULL = {
    "best_estimate": 5e6,
    "capital_at_risk": 1e8,
    "death_rate": 0.004,
    "duration": 2.5,
    "annuities": 2e6,
    "annuity_duration": 9,
    "annuity_death_rate": 0.02,
    "revisable_annuities": 1e6,
    "disability_at_risk": 3e7,
    "disability_at_risk_later": 2e7,
    "disability_rate": 0.001,
    "disability_rate_later": 0.002,
    "disability_duration": 5,
    "disabled": 4e5,
    "recovery_rate": 0.1,
    "expenses": 2e5,
    "expense_inflation": 0,
    "positive_strain": 1e5,
    "negative_strain": -6e5,
    "lapse_rate": 0.1,
    "run_off_years": 4,
}
NONE = ("annuities", "revisable_annuities", "disability_at_risk", "disabled", "expenses", "negative_strain")
COMPANIES = {
    "full": FULL,
    "plain": {name: FULL[name] for name in list(FULL)[:4]} | dict.fromkeys((*NONE, "positive_strain"), 0),
    "partial": {"best_estimate": 9612.5134, "capital_at_risk": 190387.4866},
    "mistyped": FULL | {"death_rate": 4},
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("totals"))
    rows = [
        {"company": company, "month": "2018-12-31", "item": f"life_{item}", "amount": amount}
        for company, items in COMPANIES.items()
        for item, amount in items.items()
    ]
    folder.put("financials", pd.DataFrame(rows))
    folder.put("curves", "month,currency,term,rate\n2018-12-31,MXN,1,0.05\n")
    return folder.run()


def charges(run, company):
    return run.query("FROM life_charges WHERE company = ? AND calibration = 'dr2015'", company).set_index(
        "risk"
    )


def test_each_factor_formula(run):
    years = 1.05**-0.5 + 0.996 * 1.05**-1.5 + 0.5 * 0.996**2 * 1.05**-2.5
    expected = {
        "mortality": 0.15 * 0.004 * 1e8 * years,
        "longevity": 0.2 * 0.02 * 9 * 1.1**4 * 2e6,
        "disability": 0.35 * 3e7 * 0.001 + 0.25 * 1.1 * 4 * 2e7 * 0.002 + 0.2 * 1.1**2 * 0.1 * 5 * 4e5,
        "lapse": 0.5 * 0.4 * 4 * 6e5,
        "expense": 0.1 * 2e5 * 2.5 + 2e5 * ((1.01**2.5 - 1) / 0.01 - 2.5),
        "revision": 30_000,
        "catastrophe": 150_000,
    }
    got = charges(run, "full")
    assert got["charge"].drop("life").to_dict() == pytest.approx(expected)
    assert set(got["method"]) == {"simplified"} and set(got["status"]) == {"complete"}
    booked = run.query("FROM reserves WHERE company = 'full'").iloc[0]
    assert (booked["best_estimate"], booked["deviation"]) == pytest.approx((5e6, got["charge"]["life"]))


def test_a_risk_declared_as_0_needs_no_other_input(run):
    got = charges(run, "plain")
    assert set(got["status"]) == {"complete"}
    assert set(got.index[got["charge"] > 0]) == {"mortality", "catastrophe", "life"}


def test_a_missing_input_is_named_and_not_taken_as_0(run):
    got = charges(run, "partial")
    assert got["charge"]["catastrophe"] == pytest.approx(285.5812, abs=1e-3)
    assert math.isnan(got["charge"]["mortality"]) and got["status"]["life"] == "incomplete"
    message = run.value(
        "SELECT message FROM findings WHERE company = 'partial' AND rule = 'life_not_assessed'"
    )
    assert "life_death_rate" in message


def test_a_rate_out_of_range_is_refused(run):
    assert math.isnan(charges(run, "mistyped")["charge"]["mortality"])
    assert run.value("SELECT company FROM findings WHERE rule = 'life_item_out_of_range'") == "mistyped"
