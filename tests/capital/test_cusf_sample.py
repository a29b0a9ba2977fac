"""The sample's fictional companies under `cusf`, which brings in life and pensions."""

import pytest

from cauce.catalog.tables.capital import REQUIREMENTS
from cauce.sample.part import LIFE, NON_LIFE, PENSIONS, SURETY
from tests.capital.cusf_companies import Published


@pytest.fixture(scope="module")
def december(sample):
    return Published(sample)


@pytest.mark.parametrize("company", [SURETY, NON_LIFE, LIFE])
def test_each_has_a_complete_and_believable_cover(december, company):
    row = december.capital.loc[company]
    assert row.status == "complete"
    assert 1.3 < row.cover_ratio < 3


def test_a_life_block_is_its_charge(december):
    charges = december.rows("life_charges").query("calibration == 'dr2015' and risk != 'life' and charge > 0")
    blocks = {name: amount for (kind, name), amount in december.blocks(LIFE).items() if kind == "life"}
    assert len(blocks) > 3
    assert blocks == pytest.approx(charges.set_index("risk").charge.to_dict())


def test_long_life_business_is_charged_on_its_reserves(december):
    long = december.rows("life_volumes").query("term == 'long' and segment != 'unit_linked'").best_estimate
    assert december.detail(LIFE, "rc_op", "op_reserve_long") == pytest.approx(0.0045 * long.sum())


def test_the_pension_module_and_its_variant(december, folder):
    net = december.rows("pension_requirement").eval("underwriting + mismatch - deductions").item()
    assets = december.detail(PENSIONS, "simulation", "value_at_risk")
    amounts = december.amounts(PENSIONS)
    assert (amounts["rc_tyfs"], december.capital.status[PENSIONS]) == (0, "complete")
    assert amounts["rc_tyfp"] == pytest.approx(net + assets)

    for path in december.folder.home.inputs.rglob("*.csv"):
        of_others = path.parent.name in ("triangles", "yearbooks", "policies", "bonds", "life_policies")
        if not of_others:
            folder.put(path.relative_to(december.folder.home.inputs).as_posix(), path)
    folder.settings("[capital]\npension_investment_risk = true")
    varied = folder.compute(REQUIREMENTS).set_index("company").rcs[PENSIONS]
    bonds = december.rows("portfolio_risks").set_index("company").total_var[PENSIONS]
    assert varied == pytest.approx(december.capital.requirement[PENSIONS] + bonds)


def test_simulated_shares_add_up(december):
    shares = december.rows("risk_blocks").groupby("company").allocated.sum()
    assert shares[NON_LIFE] == pytest.approx(december.amounts(NON_LIFE)["rc_tyfs"])
    lines = december.rows("capital_by_line").groupby("company").allocated.sum()
    assert lines.to_dict() == pytest.approx(december.capital.requirement.to_dict())
