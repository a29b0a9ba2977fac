"""The sample's annuity company."""

import pytest

from cauce.sample.part import PENSIONS


@pytest.mark.parametrize(
    "view",
    ["family_reserves", "pension_movements", "pension_capital", "portfolio_risks", "reserves", "capital"],
)
def test_it_is_complete(sample, view):
    assert set(sample.query(f"FROM {view} WHERE company = ?", PENSIONS)["status"]) == {"complete"}


def test_it_is_covered_and_has_no_warnings(sample):
    assert sample.query("FROM capital WHERE company = ?", PENSIONS)["cover_ratio"].between(1, 4).all()
    assert sample.query("FROM findings WHERE company = ? AND severity <> 'info'", PENSIONS).empty
