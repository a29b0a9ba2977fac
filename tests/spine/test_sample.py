"""Properties of the whole valuation, on the sample."""

import numpy as np
import pandas as pd
import pytest

from cauce.sample import write_sample
from cauce.sample.part import LIFE, NON_LIFE, PENSIONS, SURETY
from tests.folder import CASES, Folder

RESULTS = (
    "solvency_factors",
    "loss_factors",
    "estimates",
    "reserves",
    "policy_reserves",
    "capital",
    "capital_components",
)
WHERE_FROM = ["file", "sheet", "row", "revision"]


def december(folder, view):
    rows = folder.query(f"FROM {view} WHERE month = '2018-12-31' ORDER BY ALL")
    return rows.drop(columns=WHERE_FROM, errors="ignore")


def test_the_order_of_rows_and_files_and_data_dated_later_change_nothing(sample, tmp_path):
    folder, rng = Folder(tmp_path), np.random.default_rng(7)
    write_sample(folder.home)
    real = {path.name for path in (CASES / "surety/as-published").iterdir()}
    for path in [path for path in folder.home.inputs.glob("*/*.csv") if path.name not in real]:
        rows = pd.read_csv(path, dtype=str, keep_default_na=False).sample(frac=1, random_state=rng)
        for column in {"month", "as_of", "date", "issued" if "issued" in rows else "start"} & set(rows):
            rows = rows[rows[column] <= "2018-12-31"]
        if path.parent.name == "policies":
            path.unlink()
            folder.put(f"policies/z_{path.name}", rows[::2])
            folder.put(f"policies/a/{path.name}", rows[1::2])
        else:
            folder.put(f"{path.parent.name}/{path.name}", rows)
    folder.run()
    for view in RESULTS:
        pd.testing.assert_frame_equal(
            december(folder, view), december(sample, view), check_exact=True, obj=view
        )
    fingerprint = "SELECT fingerprint FROM valuations WHERE month = '2018-12-31'"
    assert folder.value(fingerprint) == sample.value(fingerprint)


def test_capital_bases_add_up_to_last_months_rcs(sample):
    rows = sample.query(
        "SELECT company, r.month, sum(capital_base) AS bases, any_value(requirement) AS rcs FROM reserves AS r "
        "JOIN capital AS c USING (company) WHERE regime = 'cusf' AND r.month = last_day(c.month + 1) "
        "AND company IN (?, ?) GROUP BY ALL",
        NON_LIFE,
        LIFE,
    )
    assert len(rows) == 4
    assert rows.bases.to_numpy() == pytest.approx(rows.rcs.to_numpy())


def test_the_fictional_companies_are_complete_and_solvent(sample):
    ours = "WHERE company IN (?, ?, ?, ?)"
    companies = SURETY, NON_LIFE, LIFE, PENSIONS
    assert set(sample.query(f"FROM reserves {ours}", *companies).status) == {"complete"}
    capital = sample.query(f"FROM capital {ours} AND regime = 'cusf'", *companies)
    assert capital.status.tolist() == ["complete"] * 12
    assert capital.cover_ratio.between(1, 5).all()


def test_no_invented_figure_is_attached_to_a_real_company(sample):
    real = "company NOT LIKE 'ficticia%'"
    for view in ("financials", "holdings", "reinsurance", "policy_reserves", "reserves", "capital"):
        assert sample.value(f"SELECT count(*) FROM {view} WHERE {real}") == 0


def test_the_real_companies_factors_are_those_of_the_independent_calculation(sample):
    expected = pd.read_csv(CASES / "surety/expected_factors.csv").set_index("company")
    factors = december(sample, "loss_factors").query("line == 'bonds'").set_index("company")
    real = expected.index.intersection(factors.index.dropna())
    assert len(real) == 6
    for column, tolerance in {"mean": 1e-6, "z": 1e-6, "blended_mean": 1e-6, "p995": 1e-3}.items():
        assert factors.loc[real, column].to_numpy() == pytest.approx(
            expected.loc[real, column], rel=tolerance
        )
