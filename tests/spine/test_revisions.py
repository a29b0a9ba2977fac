import shutil
from datetime import date

import duckdb
import pytest

from cauce.core.errors import CauceError
from cauce.warehouse import Warehouse
from pipelines.commands.close import close
from pipelines.commands.verify import verify
from tests import small
from tests.folder import Folder

DECEMBER = date(2018, 12, 31)
STALE = "SELECT strftime(month, '%Y-%m') AS m FROM valuations WHERE stale ORDER BY m"


@pytest.fixture(scope="module")
def valued_once(tmp_path_factory):
    return small.fill(Folder(tmp_path_factory.mktemp("valued"))).run("2018-12..2019-02")


@pytest.fixture
def valued(valued_once, tmp_path):
    return Folder(shutil.copytree(valued_once.root, tmp_path / "moved"))


def test_nothing_is_published_when_only_later_rows_or_file_names_change(valued):
    (valued.home.inputs / "policies/policies.csv").rename(valued.home.inputs / "policies/renamed.csv")
    valued.put(
        "policies/march.csv",
        "company,line,policy,start,end,premium,retention\nacme,motor,M,2019-03-01,2020-03-01,9,0.5\n",
    )
    assert valued.run().value("SELECT count(*) FROM valuations") == 3


def test_a_correction_is_a_new_revision_and_the_later_months_go_stale_until_run_again(valued):
    small.doubled(valued).run()
    assert valued.value(small.RRC) == pytest.approx(2 * small.BEST_ESTIMATE)
    old = "SELECT best_estimate FROM history.reserves WHERE month = '2018-12-31' AND revision = 1 AND reserve = 'rrc'"
    assert valued.value(old) == pytest.approx(small.BEST_ESTIMATE)
    assert valued.query(STALE).m.tolist() == ["2019-01", "2019-02"]
    with pytest.raises(CauceError, match="stale"):
        close(valued.home, date(2019, 1, 31))
    assert valued.run("2019-01").query(STALE).m.tolist() == ["2019-02"]
    assert valued.run("2019-02").query(STALE).empty


def test_a_revision_that_leaves_the_rcs_alone_makes_nothing_stale(valued):
    valued.settings('language = "es"')
    assert valued.run().value("SELECT count(*) FROM valuations") == 4
    assert valued.query(STALE).empty


def test_a_closed_month_is_restated_only_with_a_reason(valued):
    close(valued.home, DECEMBER)
    valued.run()  # nothing has changed, so nothing is restated
    with pytest.raises(CauceError, match=r"closed.*--reason"):
        small.doubled(valued).run()
    valued.run(reason="Premium endorsed")
    assert valued.value("SELECT reason FROM valuations WHERE revision = 2 AND closed") == "Premium endorsed"


def test_verify_needs_neither_the_files_nor_the_settings_nor_an_unchanged_previous_month(valued, capsys):
    small.doubled(valued).run()
    shutil.rmtree(valued.home.inputs)
    shutil.rmtree(valued.home.scratch)
    valued.settings("[parameters]\nrisk_margin.cost_of_capital = 0.5")
    verify(valued.home, DECEMBER, 1)
    verify(valued.home, date(2019, 1, 31))
    assert capsys.readouterr().out.count("matches") == 2


def test_verify_finds_an_altered_figure(valued, capsys):
    with duckdb.connect(valued.home.warehouse) as db:
        db.execute("UPDATE history.reserves SET total = total + 0.01")
    with pytest.raises(CauceError, match="does not match"):
        verify(valued.home, DECEMBER)
    assert "acme motor MXN rrc" in capsys.readouterr().out


def test_verify_finds_an_altered_archive(valued):
    digest = valued.value("SELECT DISTINCT sha256 FROM input_files WHERE dataset = 'policies'")
    (valued.home.archive / digest).write_text(small.POLICIES + "\n")
    with pytest.raises(CauceError, match="missing or has been altered"):
        verify(valued.home, DECEMBER)


def test_a_newer_warehouse_is_refused_and_left_alone(valued):
    with duckdb.connect(valued.home.warehouse) as db:
        db.execute("UPDATE history.format SET version = 999")
    before = valued.home.warehouse.read_bytes()
    with pytest.raises(CauceError, match="newer Cauce"):
        small.doubled(valued).run()
    assert valued.home.warehouse.read_bytes() == before


def test_a_migration_is_applied_on_opening_and_keeps_what_was_stored(valued, monkeypatch):
    from cauce.warehouse import schema

    later = [*schema.migrations(), "ALTER TABLE history.closings ADD COLUMN closed_by VARCHAR"]
    monkeypatch.setattr(schema, "migrations", lambda: later)
    assert len(Warehouse(valued.home).revisions()) == 3
    assert valued.value("FROM history.format") == len(later)
    assert valued.value(small.RRC) == pytest.approx(small.BEST_ESTIMATE)
