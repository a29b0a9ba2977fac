"""Each company's total reserves and capital under the CUSF, for the terminal and the report's history."""

from collections.abc import Sequence
from datetime import date
from types import SimpleNamespace

import duckdb

from cauce.reports.unvalued import lacking_reserves
from cauce.sql import statement


def company_totals(
    db: duckdb.DuckDBPyConnection, revisions: Sequence[tuple[date, int]]
) -> list[SimpleNamespace]:
    """A row for each company and each month's revision. `reserves_incomplete` is None where none is due."""
    wanted = {"months": [month for month, _ in revisions], "revisions": [number for _, number in revisions]}
    found = db.sql(statement("company_totals"), params=wanted)
    rows = [SimpleNamespace(**dict(zip(found.columns, row, strict=True))) for row in found.fetchall()]
    for row in rows:
        if lacking_reserves(row.missing, row.listed or ()):
            row.reserves_incomplete = True
    return rows
