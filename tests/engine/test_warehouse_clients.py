"""Other programs on the warehouse: an old driver, and the notebook's own connection."""

import json
import subprocess
import sys
from datetime import date

import duckdb
import pytest

from assets.step import steps_to
from cauce.core.errors import CauceError
from cauce.warehouse import Warehouse
from pipelines import runner
from tests import small

READ_ALL = """
import duckdb, json, sys
db = duckdb.connect(sys.argv[1], read_only=True)
views = db.sql("SELECT view_name FROM duckdb_views() WHERE NOT internal").fetchall()
print(json.dumps([duckdb.__version__, {name: len(db.sql(f'FROM "{name}"').fetchall()) for (name,) in views}]))
"""


@pytest.mark.slow
def test_duckdb_1_reads_every_view(sample, tmp_path):
    old = "1.0.0" if sys.version_info < (3, 13) else "1.1.3"  # the first with a wheel for this Python
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--target", tmp_path, f"duckdb=={old}"], check=True
    )
    command = [sys.executable, "-c", READ_ALL, sample.home.warehouse]
    then, now = (json.loads(subprocess.check_output(command, cwd=where)) for where in (tmp_path, sample.root))
    assert (then[0], then[1]) == (old, now[1])
    assert now[1]["reserves"] > 0


def test_a_connection_left_open_in_a_notebook_is_named(folder):
    small.fill(folder).run()
    for opening in (
        {"database": folder.home.warehouse},
        {"database": folder.home.warehouse, "read_only": True},
    ):
        with duckdb.connect(**opening), pytest.raises(CauceError, match="already open in this program"):
            Warehouse(folder.home).revisions()
    with Warehouse(folder.home).reading(), pytest.raises(CauceError, match="already open in this program"):
        small.doubled(folder).run()


def test_a_large_table_is_exported_as_the_warehouse_has_it(folder, monkeypatch):
    monkeypatch.setattr("cauce.warehouse.exports._LARGE_BYTES", 0)
    small.fill(folder).put("bonds", "company,line,policy,start,bonded_amount\nacme,bonds,B1,2018-10-01,9\n")
    with runner.trial(folder.home, date(2018, 12, 31)) as run:
        runner.execute_all(run, steps_to("exports"))
    with Warehouse(folder.home).reading() as db:
        for view in ("policy_reserves", "reserves", "findings"):
            exported = db.read_parquet(str(folder.root / f"exports/2018-12/revision-1/{view}.parquet"))
            stored = db.table(f"history.{view}")
            assert (exported.columns, exported.types) == (stored.columns, stored.types)
            assert exported.order("ALL").fetchall() == stored.order("ALL").fetchall() != []
