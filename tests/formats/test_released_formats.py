"""A folder written by each released format still opens, whole, and takes the next month."""

import tarfile
from pathlib import Path

import duckdb
import pytest

from cauce.sql import migrations
from cauce.warehouse import Warehouse
from tests import small
from tests.formats.keep import REASON

KEPT = {path.name.removesuffix(".tar.xz"): path for path in sorted(Path(__file__).parent.glob("*.tar.xz"))}


@pytest.fixture(params=KEPT)
def released(request, folder):
    with tarfile.open(KEPT[request.param]) as packed:
        packed.extractall(folder.root, filter="data")
    return folder


def test_every_format_has_a_folder():
    assert {f"format-{number}" for number in range(1, len(migrations()) + 1)} <= KEPT.keys()


def test_every_stored_row_and_view_column_survives_opening(released):
    with duckdb.connect(released.home.warehouse, read_only=True) as db:
        relations = db.sql(
            "SELECT schema_name || '.' || table_name, string_agg('\"' || column_name || '\"') "
            "FROM duckdb_columns() WHERE NOT internal AND table_name <> 'format' GROUP BY ALL"
        ).fetchall()
        queries = [f"SELECT {columns} FROM {name} ORDER BY ALL" for name, columns in relations]
        before = [db.sql(query).fetchall() for query in queries]
    with Warehouse(released.home).reading() as db:
        assert [db.sql(query).fetchall() for query in queries] == before
    assert released.value(small.RRC) == pytest.approx(2 * small.BEST_ESTIMATE)


def test_its_revisions_keep_their_state_and_the_next_month_follows(released):
    states = (
        "SELECT month(month), revision, closed, stale, coalesce(reason, '') FROM valuations ORDER BY month, 2"
    )
    assert released.query(states).to_numpy().tolist() == [
        [12, 1, True, False, ""],
        [12, 2, True, False, REASON],
        [1, 1, False, True, ""],
    ]
    released.run("2019-01")
    assert (
        released.value("SELECT previous_revision FROM valuations WHERE month = '2019-01-31' AND is_latest")
        == 2
    )


@pytest.mark.slow
def test_its_first_revision_is_explained_reported_and_verified(released):
    assert "1,644" in released.cli("explain", "2018-12", "acme", "rrc", "--revision", 1).stdout
    assert "report" in released.cli("report", "2018-12", "--revision", 1).stdout
    released.cli("verify", "2018-12", "--revision", 1)
