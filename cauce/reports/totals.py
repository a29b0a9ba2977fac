"""Each company's total reserves and capital under the CUSF, for the terminal and the reports."""

from collections.abc import Sequence
from datetime import date
from types import SimpleNamespace

import duckdb

from cauce.sql import statement

Row = SimpleNamespace


def company_totals(db: duckdb.DuckDBPyConnection, revisions: Sequence[tuple[date, int]]) -> list[Row]:
    """A row for each company and each month's revision. `reserves_incomplete` is None where none is due."""
    wanted = {"months": [month for month, _ in revisions], "revisions": [number for _, number in revisions]}
    return fetched(db, statement("company_totals"), wanted)


def fetched(db: duckdb.DuckDBPyConnection, query: str, values: object) -> list[Row]:
    result = db.execute(query, values)
    names = [column[0] for column in result.description]
    return [Row(**dict(zip(names, row, strict=True))) for row in result.fetchall()]
