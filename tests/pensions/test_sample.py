"""The sample's annuity company."""

from cauce.distributions import generator
from pipelines.sample.part import PENSIONS
from pipelines.sample.pensions import ANNUITIES
from pipelines.sample.rates import RATES
from pipelines.sample.regimes import REGIMES


def test_it_is_complete_and_covered(folder):
    for part in (RATES, ANNUITIES, REGIMES):
        for name, rows in part.files(generator(2018, part.name)).items():
            folder.put(name, rows)
    folder.settings(REGIMES.settings)
    folder.run()
    for view in (
        "family_reserves",
        "pension_movements",
        "pension_capital",
        "portfolio_risks",
        "reserves",
        "capital",
    ):
        assert set(folder.query(f"FROM {view} WHERE company = ?", PENSIONS)["status"]) == {"complete"}, view
    assert folder.query("FROM capital WHERE company = ?", PENSIONS)["cover_ratio"].between(1, 4).all()
    assert folder.query("FROM findings WHERE company = ? AND severity <> 'info'", PENSIONS).empty
