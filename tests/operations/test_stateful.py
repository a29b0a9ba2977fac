"""Whatever is edited, closed, damaged and materialised, in whatever order, on one real instance."""

import random
import shutil

import openpyxl
import pandas as pd
import pytest

from cauce.core.errors import CauceError
from cauce.core.months import parse_month
from cauce.warehouse import Warehouse
from cauce.warehouse.schema import published_tables
from pipelines.commands.close import close
from pipelines.commands.report import report
from pipelines.commands.run import run
from pipelines.graph.nodes import all_nodes
from pipelines.instance import open_instance
from tests.folder import Folder
from tests.operations import company

pytestmark = pytest.mark.slow

MONTHS = ("2018-12", "2019-01")
ROUNDS = 6


def edit(folder, chance):
    company.fill(folder, chance.randrange(500, 3000), chance.choice([3650, 7300, 10950]))


def resettle(folder, chance):
    folder.settings(f"[parameters.risk_margin]\ncost_of_capital = {chance.randrange(4, 12) / 100}")


def damage(folder, chance):
    for cache in ("work", "parsed"):
        for path in sorted(path for path in (folder.home.scratch / cache).rglob("*") if path.is_file()):
            if chance.random() < 0.3:
                path.write_bytes(path.read_bytes()[: chance.randrange(60)])


def delete(folder, chance):
    shutil.rmtree(folder.home.scratch / chance.choice(["work", "parsed"]))


def figures(folder, month):
    warehouse = Warehouse(folder.home)
    revision = warehouse.revision(parse_month(month))
    with warehouse.reading() as db:
        rows = "SELECT * EXCLUDE (revision) FROM history.{} WHERE month = ? AND revision = ? ORDER BY ALL"
        return {
            table.name: db.execute(rows.format(table.name), [revision.month, revision.revision]).fetchall()
            for table in published_tables()
        }


def reports(folder, month):
    written = folder.home.reports(parse_month(month))
    book = openpyxl.load_workbook(written / "valuation.xlsx", read_only=True)
    cells = [list(sheet.values) for sheet in book]
    book.close()
    return (written / "report.html").read_text("utf-8"), cells


def assert_reports_are_of_the_latest_revisions(folder, copy):
    shutil.rmtree(copy, ignore_errors=True)
    again = Folder(shutil.copytree(folder.root, copy, ignore=shutil.ignore_patterns(".cauce", "*.xlsx")))
    for revision in (one for one in Warehouse(folder.home).revisions() if one.is_latest):
        month = f"{revision.month:%Y-%m}"
        report(again.home, revision.month, None, None, None)
        assert reports(folder, month) == reports(again, month)
        exported = folder.home.exports(revision.month, revision.revision) / "revisions.parquet"
        assert pd.read_parquet(exported).fingerprint.tolist() == [revision.fingerprint]


def from_nothing(folder, root):
    fresh = Folder(root)
    shutil.copytree(folder.home.inputs, fresh.home.inputs)
    shutil.copy(folder.root / "cauce.toml", root)
    return fresh.run("..".join(MONTHS))


@pytest.mark.parametrize("seed", [14])
def test_every_published_figure_is_that_of_a_run_from_nothing(folder, tmp_path_factory, seed):
    chance, spare = random.Random(seed), tmp_path_factory.mktemp("spare")
    company.fill(folder).settings("")
    run(folder.home, list(map(parse_month, MONTHS)))
    with open_instance(folder.home) as instance:
        for turn in range(ROUNDS):
            closed = turn >= ROUNDS // 2
            if turn == ROUNDS // 2:
                close(folder.home, parse_month(MONTHS[0]))
            [edit, resettle][turn % 2](folder, chance)
            if turn % 3:
                [delete, damage][turn % 3 - 1](folder, chance)
            expected = from_nothing(folder, spare / str(turn))

            month, names = chance.choice(MONTHS), chance.sample(sorted(all_nodes()), 4)
            publishes = chance.choice(["valuation", "exports", "report", "workbook"])
            names = [name for name in names if all_nodes()[name].group != "publication"]
            before = figures(folder, month)
            assert company.materialise(folder, instance, names, month).success
            assert figures(folder, month) == before

            if closed and figures(folder, MONTHS[0]) != figures(expected, MONTHS[0]):
                with pytest.raises(CauceError, match="is closed"):
                    run(folder.home, [parse_month(MONTHS[0])])
            for month in MONTHS:
                assert company.materialise(
                    folder, instance, [*names, publishes], month, reason="audit"
                ).success
                assert figures(folder, month) == figures(expected, month), (turn, month)
                if month == MONTHS[turn % 2]:
                    assert_reports_are_of_the_latest_revisions(folder, spare / "copy")
