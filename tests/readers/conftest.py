import io
import textwrap
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from cauce.catalog.datasets import dataset_named
from cauce.catalog.settings.files import FileRule
from cauce.readers import read_file


@dataclass
class Read:
    everything: list[dict]
    findings: list
    totals: pd.DataFrame

    @property
    def rows(self):
        """The sound rows, without their place in the file."""
        return [
            {name: value for name, value in row.items() if name not in ("sheet", "row", "fault", "parts")}
            for row in self.everything
            if row["fault"] is None
        ]

    def column(self, *names):
        return [tuple(row[name] for name in names) if names[1:] else row[names[0]] for row in self.rows]

    @property
    def rules(self):
        """Of errors and warnings."""
        return [finding.rule for finding in self.findings if finding.severity != "info"]


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read text, bytes or a file as a dataset, with the settings of a `[[files]]` entry."""
    scratch = tmp_path_factory.mktemp("read")

    def read(dataset, content, name="file.csv", **settings):
        if isinstance(content, str):
            content = textwrap.dedent(content).lstrip("\n").encode()
        elif isinstance(content, Path):
            name, content = content.name, content.read_bytes()
        (scratch / "copy").write_bytes(content)
        into, rules = scratch / "rows.parquet", [FileRule(pattern="**", **settings)]
        reading = read_file(
            dataset_named(dataset), scratch / "copy", into, name=f"{dataset}/{name}", rules=rules
        )
        rows = pq.read_table(into).to_pylist()
        assert reading.rows == len(rows)
        return Read(rows, reading.findings, reading.totals)

    return read


def workbook(**sheets):
    """An xlsx file's bytes, from each sheet's rows. A sheet named `hidden` is."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            if name == "hidden":
                sheet.hide()
    return file.getvalue()
