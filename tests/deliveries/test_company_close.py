"""Three months of one company's raw exports, with no settings, against every figure that is known to be true."""

import shutil

import pandas as pd
import pytest

from tests.folder import CASES, Folder

CASE = CASES / "company-close"
MONTHS = ("2018-11", "2018-12", "2019-01")
LINES = {"autos": "motor", "gastos_medicos": "medical_expenses", "incendio": "fire", "rc": "liability"}
TRUTH = pd.read_csv(CASE / "truth.csv").replace({"line": LINES})
BY_CURRENCY = {
    "unearned_premium": ("premiums_by_currency", "unearned"),
    "retained_unearned_premium": ("premiums_by_currency", "retained_unearned"),
    "written_premium_12_months": ("premiums_by_currency", "written"),
    "written_premium_month": ("premiums_by_currency", "written_month"),
    "written_premium_year_to_date": ("premiums_by_currency", "written_year_to_date"),
    "ceded_premium_year_to_date": ("premiums_by_currency", "ceded_year_to_date"),
    **{
        name: ("ledger_totals", name)
        for name in ("claims_paid", "adjustment_expenses", "salvage_and_recoveries", "case_reserves")
    },
}


def deliver(folder, month):
    shutil.copytree(CASE / month, folder.root, dirs_exist_ok=True)


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("close"))
    for month in MONTHS:
        deliver(folder, month)
        folder.run(month)
    return folder


def view(folder, name):
    return folder.query(f"SELECT * REPLACE (strftime(month, '%Y-%m') AS month) FROM {name}")


def test_every_measure_of_the_truth(closed):
    views = {
        name: view(closed, name)
        for name in ("premiums_by_currency", "ledger_totals", "holdings", "curves", "book_totals")
    }
    for true in TRUTH.itertuples():
        of_month = {name: rows[rows.month == true.month] for name, rows in views.items()}
        kind, _, which = true.measure.partition("_")
        if true.measure in BY_CURRENCY:
            name, column = BY_CURRENCY[true.measure]
            (row,) = of_month[name].query("line == @true.line and currency == @true.currency").itertuples()
            found = getattr(row, column)
            assert found * row.exchange_rate == pytest.approx(true.pesos, abs=0.15), true
        elif kind == "portfolio":
            held = of_month["holdings"]
            found = held.value[held.asset_class.str.startswith(which)].sum()
        elif kind == "spot":
            curve = of_month["curves"].query("currency == @true.currency and data_month == data_month.max()")
            (found,) = curve.rate[(curve.term * 365).round() == int(which)]
        else:
            (found,) = of_month["book_totals"][true.measure]
        assert found == pytest.approx(true.amount, abs=1e-8 if kind == "spot" else 0.011), true


def test_the_reserves_and_volumes_in_pesos(closed):
    known = view(closed, "reserves").query("reserve == 'known_claims'")
    for measure, rows, column in (
        ("case_reserves", known, "best_estimate"),
        ("unearned_premium", view(closed, "premium_volumes"), "unearned"),
    ):
        true = TRUTH[TRUTH.measure == measure].groupby(["month", "line"]).pesos.sum()
        assert rows.groupby(["month", "line"])[column].sum().to_dict() == pytest.approx(
            true.to_dict(), abs=0.15
        )
        assert set(rows.status) == {"complete"}


def test_every_cell_of_the_triangles(closed):
    true = pd.read_csv(CASE / "truth_triangles.csv", parse_dates=["through"]).replace({"line": LINES})
    found = view(closed, "claims_triangles").query("grain == 'year'")
    both = true.merge(
        found.assign(origin=found.origin.dt.year), how="outer", on=["month", "line", "origin", "development"]
    )
    assert len(both) == len(true)
    assert both.through_y.tolist() == both.through_x.tolist()
    for name in ("paid", "incurred"):
        assert both[f"{name}_y"].tolist() == pytest.approx(both[f"{name}_x"].tolist(), abs=0.15)


def test_each_month_rests_on_its_own_extracts_and_no_row_is_set_aside(closed):
    deliveries = view(closed, "deliveries")
    assert deliveries.set_aside.sum() == 0
    used = deliveries.query("dataset in ('policies', 'claims', 'holdings') and used > 0")
    assert (len(used), set(used.age_days)) == (9, {0})
    # Its portfolio does not say whether the head office backs reserves or capital.
    assert set(closed.query("FROM findings WHERE severity = 'error'")["rule"]) == {"backs_blank"}


def test_later_extracts_change_no_earlier_month(closed, tmp_path):
    folder = Folder(shutil.copytree(closed.root, tmp_path / "home"))
    assert folder.run("2018-11..2018-12").value("SELECT count(*) FROM valuations") == 3
