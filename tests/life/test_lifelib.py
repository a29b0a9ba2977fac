"""lifelib's models, from input files to the published view."""

import pytest

from benchmarks.life_agreement import MONTHLY_RETURN, TERM_MODELS, differences, side_by_side, write_inputs
from tests.folder import CASES, Folder

SOURCE = CASES / "lifelib"


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("lifelib"))
    write_inputs(SOURCE, folder.root)
    assert folder.run().query("FROM findings WHERE severity = 'error' AND waiver IS NULL").empty
    return folder.query("FROM life_policy_reserves")


@pytest.mark.parametrize("model", TERM_MODELS)
def test_each_term_policys_present_values_are_lifelibs(published, model):
    gaps = differences(SOURCE, published, model)
    assert len(gaps) == 150 and (gaps < 1e-8).all().all()


def test_the_savings_model_differs_only_by_half_a_months_return_on_exits(published):
    """lifelib pays an exit the fund of the month's middle, and discounts it from the month's start."""
    theirs, ours = side_by_side(SOURCE, published, "CashValue_ME")
    for name, as_ours in (("premiums", "premiums"), ("costs", "costs"), ("maturity", "survival")):
        assert ours[as_ours].tolist() == pytest.approx(theirs[name].tolist(), rel=1e-8, abs=1e-8)
    half = 1 + MONTHLY_RETURN / 2
    assert (half * ours["surrenders"]).tolist() == pytest.approx(theirs["surrenders"].tolist(), rel=1e-8)
    # A death pays that fund only once it exceeds the sum assured, which the first policy's never does.
    assert (theirs["death"] / ours["death"]).between(1 - 1e-8, half).all()
    assert ours.loc["1", "death"] == pytest.approx(theirs.loc["1", "death"], rel=1e-8)
