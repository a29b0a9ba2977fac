"""A user's folder, for tests that go from input files to published views."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pandas as pd

from cauce.catalog.frames import as_frame
from cauce.catalog.home import Home
from cauce.core.months import parse_months
from cauce.warehouse import Warehouse

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"


class Folder:
    def __init__(self, root):
        root.mkdir(parents=True, exist_ok=True)
        self.root, self.home = root, Home(root)

    def put(self, name, content):
        """`name` is a dataset, or a path under inputs/. `content` is CSV text, a frame, bytes or a file."""
        path = self.home.inputs / (name if "/" in name else f"{name}/{name}.csv")
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        if isinstance(content, str):
            content = textwrap.dedent(content).lstrip("\n").encode()
        path.write_bytes(content.read_bytes() if isinstance(content, Path) else content)
        return path

    def settings(self, text):
        (self.root / "cauce.toml").write_text(textwrap.dedent(text), "utf-8")

    def run(self, months="2018-12", **options):
        """Value and publish with the real steps, without Dagster's bookkeeping, the exports or the reports."""
        from assets.step import steps_to
        from pipelines import runner

        with runner.turn(self.home):
            for month in parse_months(months):
                run = runner.begin(self.home, month, **options)
                for step in steps_to("valuation"):
                    runner.execute(run, step)
        return self

    def compute(self, table, month="2018-12"):
        """One table, running only the steps that it needs and publishing nothing. Much quicker than `run`."""
        from assets.step import graph, steps_to
        from pipelines import runner

        with runner.trial(self.home, parse_months(month)[0]) as run:
            for step in steps_to(*(writer.name for writer in graph().writers(table))):
                runner.execute(run, step)
            return run.read(table)

    def query(self, sql, *values):
        with Warehouse(self.home).reading() as db:
            return as_frame(db.sql(sql, params=values))

    def value(self, sql, *values):
        """The result of a query that must give exactly one cell."""
        result = self.query(sql, *values)
        assert result.shape == (1, 1), result
        return result.iloc[0, 0]

    def command(self, *arguments):
        return [sys.executable, "-m", "pipelines", *map(str, arguments), "--home", str(self.root)]

    def cli(self, *arguments, expect=0):
        """The real command, in a process of its own."""
        done = subprocess.run(
            self.command(*arguments), capture_output=True, encoding="utf-8", env=environment(), check=False
        )
        assert done.returncode == expect, done.stdout + done.stderr
        assert "Traceback" not in done.stderr, done.stderr
        return done


def environment():
    return {**os.environ, "PYTHONPATH": str(ROOT)}
