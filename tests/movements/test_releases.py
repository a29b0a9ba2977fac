"""What `verify`, `diff` and the report say of revisions that another release valued."""

import io
from datetime import date

import duckdb
import pandas as pd
import pytest

from cauce.core.errors import CauceError
from cauce.reports.page import write_report
from cauce.warehouse import Warehouse
from pipelines.commands.diff import diff
from pipelines.commands.verify import verify
from tests import small
from tests.folder import Folder

DECEMBER, JANUARY = date(2018, 12, 31), date(2019, 1, 31)
# The earlier release made these too low by so much. A month earns 31 days of 10 pesos, at 60%.
RESERVE, MODULE, EARNED = 100, 7, -31 * 10 * 0.6


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    """December and January by an earlier release, and then January again by this one."""
    folder = small.fill(Folder(tmp_path_factory.mktemp("upgraded")))
    reported = [
        f"acme,{month},{item},0" for month in ("2018-11", "2018-12", "2019-01") for item in ("rcs", "rc_oc")
    ]
    folder.put("financials", "\n".join(["company,month,item,amount", *reported]))
    folder.run("2018-12..2019-01")
    with duckdb.connect(folder.home.warehouse) as db:
        db.execute(f"""
            UPDATE history.revisions SET code_version = '0.1+earlier', fingerprint = 'earlier' || month;
            UPDATE history.reserves SET total = total - {RESERVE}, best_estimate = best_estimate - {RESERVE}
                WHERE reserve = 'rrc';
            UPDATE history.policy_reserves SET best_estimate = best_estimate - {RESERVE}, file = 'elsewhere', row = 9;
            UPDATE history.capital_components SET amount = amount - {MODULE} WHERE component = 'rc_oc';
            UPDATE history.capital SET missing = 'in other words';
            UPDATE history.estimates SET deviation = NULL;
        """)
    return folder.run("2019-01")


def parts(folder, capsys, *revisions):
    diff(folder.home, *revisions)
    printed = capsys.readouterr()
    rows = pd.read_csv(io.StringIO(printed.out))
    rows = rows[~rows["part"].isin(["opening", "closing"]) & rows["figure"].isin(["rrc", "capital/cusf"])]
    assert "different code" in printed.err
    return rows.set_index(["figure", "part"])["amount"].to_dict()


def test_verify_lists_the_figures_that_move_and_not_words_or_new_columns(upgraded, capsys):
    with pytest.raises(CauceError, match="upgrade notes"):
        verify(upgraded.home, DECEMBER)
    printed = capsys.readouterr()
    lines = [line.split() for line in printed.out.splitlines()]
    assert "The code differs" in printed.err
    assert ["reserves", "acme", "motor", "MXN", "rrc", "total", "1,544.00", "1,644.00", "100.00"] in lines
    assert not {"file", "row", "missing", "deviation"} & {line[1] for line in lines if len(line) > 1}


def test_between_revisions_of_the_same_inputs_all_is_the_code(upgraded, capsys):
    expected = {("rrc", "code"): RESERVE, ("capital/cusf", "code"): MODULE}
    assert parts(upgraded, capsys, (JANUARY, 1), (JANUARY, 2)) == pytest.approx(expected)


def test_between_months_a_published_revision_sets_the_code_apart(upgraded, capsys, tmp_path):
    moved = parts(upgraded, capsys, (JANUARY, 2))
    assert [moved["rrc", "code"], moved["rrc", "earning_and_expiry"]] == pytest.approx([RESERVE, EARNED])
    warehouse = Warehouse(upgraded.home)
    write_report(warehouse, warehouse.revision(JANUARY), tmp_path / "report.html", "en")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<th>Another release of Cauce" in page
    assert "is due to another release" in page


@pytest.mark.slow
def test_without_one_diff_values_the_earlier_month_again(upgraded, capsys, tmp_path):
    upgraded.put(
        "policies/new.csv", small.POLICIES.replace("A1,2018-10-01,2019-10-01", "A2,2019-01-21,2020-01-21")
    )
    moved = parts(upgraded.run("2019-01"), capsys, (JANUARY, 3))
    expected = {"code": RESERVE, "earning_and_expiry": EARNED, "new_business": 355 * 10 * 0.6}
    assert {part: amount for (figure, part), amount in moved.items() if figure == "rrc"} == pytest.approx(
        expected
    )
    assert moved["capital/cusf", "code"] == MODULE
    warehouse = Warehouse(upgraded.home)
    write_report(warehouse, warehouse.revision(JANUARY), tmp_path / "report.html", "en")
    assert "these changes include what that moved" in (tmp_path / "report.html").read_text("utf-8")
