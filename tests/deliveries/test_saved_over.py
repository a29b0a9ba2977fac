"""A new extract saved over the old one, or the old one cleared away, once December has been valued."""

import shutil
from datetime import date

import pytest

from pipelines.commands.check import check
from pipelines.commands.verify import verify
from tests import small
from tests.deliveries.desk import Seen, claims, holdings, policies
from tests.folder import Folder

KEPT, EXPIRES, NEW = ("A", "2018-06-15", 100), ("B", "2018-01-15", 200), ("C", "2019-01-15", 400)
REPORTED = "company,month,item,amount\n"


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = small.fill(
        Folder(tmp_path_factory.mktemp("december")), policies(KEPT, EXPIRES, title="En vigor al 31/12/2018")
    )
    folder.put("holdings/inv_201812.csv", holdings(("X", 1000)))
    folder.put("claims", claims(("S1", "2018-12-15", 10)))
    folder.put("financials", REPORTED + "acme,2018-11,rcs,100\nacme,2018-12,own_funds,200\n")
    folder.put("reinsurance", "company,reinsurer,ceded_premium\nacme,Re,1\n")
    return folder.run()


@pytest.fixture
def folder(valued, tmp_path):
    return Folder(shutil.copytree(valued.root, tmp_path / "home"))


def totals(folder, dataset):
    return [Seen(folder, dataset, month).total for month in ("2018-12", "2019-01")]


def test_each_month_keeps_its_own_files_through_a_restatement(folder, capsys):
    folder.put("policies", policies(KEPT, NEW, title="En vigor al 31/01/2019"))
    (folder.home.inputs / "holdings/inv_201812.csv").unlink()
    folder.put("holdings/inv_201901.csv", holdings(("X", 2000)))
    folder.put("claims", claims(("S2", "2019-01-15", 20)))
    folder.put("financials", REPORTED + "acme,2019-01,own_funds,400\n")
    folder.run("2019-01").run("2018-12")
    assert folder.value("SELECT count(*) FROM valuations") == 2

    folder.put("market_factors", small.FACTORS.replace("0.6", "0.5"))
    folder.run("2018-12..2019-01")
    assert folder.value(small.RRC) == pytest.approx(0.5 * (100 * 166 + 200 * 15) / 365)
    amounts = "SELECT dataset, list(amount ORDER BY month) FROM input_volumes GROUP BY 1"
    assert {name: list(values) for name, values in folder.query(amounts).to_numpy()} == {
        "policies": [300, 500],
        "holdings": [1000, 2000],
        "claims": [10, 30],
        "financials": [300, 700],
        "reinsurance": [1, 1],
    }
    verify(folder.home, date(2018, 12, 31))
    check(folder.home, date(2018, 12, 31))
    said = capsys.readouterr().out
    assert "matches" in said
    assert any("policies.csv [archive" in line and "2018-12-31" in line for line in said.splitlines())

    folder.put("claims", claims(("S3", "2019-02-15", 40)))
    assert Seen(folder, "claims", "2019-02").total == 70


@pytest.mark.parametrize("title", ["En vigor al 31/12/2018", None])
def test_a_file_of_the_same_date_or_of_none_is_a_correction(folder, title):
    folder.put("policies", policies(KEPT, title=title))
    assert Seen(folder, "policies", "2018-12").total == 100


def test_a_correction_may_come_under_another_name_after_the_file_was_saved_over(folder):
    folder.put("policies", policies(KEPT, NEW, title="En vigor al 31/01/2019"))
    folder.put("policies/corregido 2018-12.csv", policies(("A", "2018-06-15", 150), title="En vigor"))
    assert totals(folder, "policies") == [150, 500]


def test_an_earlier_months_file_put_back_is_no_correction(folder):
    folder.put("policies", policies(KEPT, title="En vigor al 30/11/2018"))
    assert Seen(folder, "policies", "2018-12").total == 300


def test_an_undated_file_saved_over_by_a_later_one_is_restored(folder):
    folder.put("reinsurance", "Al 31/01/2019\ncompany,reinsurer,ceded_premium\nacme,Re,2\n")
    assert totals(folder, "reinsurance") == [1, 2]


def test_a_file_dated_by_the_settings_keeps_its_date(folder):
    rule = '[[files]]\npattern = "reinsurance/*"\nvalues = {{ as_of = "{}" }}'
    folder.settings(rule.format("2018-12"))
    folder.run().settings(rule.format("2019-01"))
    folder.put("reinsurance", "company,reinsurer,ceded_premium\nacme,Re,2\n")
    assert totals(folder, "reinsurance") == [1, 2]


def test_an_undated_file_that_is_removed_is_gone_and_a_dated_one_must_be_withdrawn(folder):
    (folder.home.inputs / "reinsurance/reinsurance.csv").unlink()
    (folder.home.inputs / "holdings/inv_201812.csv").unlink()
    assert [Seen(folder, name, "2018-12").total for name in ("reinsurance", "holdings")] == [0, 1000]
    folder.settings('[[files]]\npattern = "holdings/inv_201812.csv"\ndelivery = "withdrawn"')
    assert Seen(folder, "holdings", "2018-12").total == 0


def test_a_reported_amount_that_is_taken_out_is_a_correction(folder):
    folder.put("financials", REPORTED + "acme,2018-12,own_funds,250\n")
    assert Seen(folder, "financials", "2018-12").total == 250


def test_a_damaged_parsed_copy_or_archived_copy_changes_nothing(folder):
    for path in (*folder.home.scratch.glob("parsed/*.parquet"), *folder.home.archive.iterdir()):
        path.write_bytes(path.read_bytes()[:-9])
    assert folder.run().value("SELECT count(*) FROM valuations") == 1
    verify(folder.home, date(2018, 12, 31))
