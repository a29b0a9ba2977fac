"""Telling a change of code from a change of business, when two revisions were valued by different releases."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace

import duckdb

from cauce.catalog.settings import settings_from
from cauce.catalog.tables import Table
from cauce.core.months import month_end
from cauce.core.version import code_version
from cauce.sql.text import quoted
from cauce.warehouse import Revision, schema

Pair = tuple[Revision, Revision]


@dataclass(frozen=True)
class Legs:
    """Between the pair `business` the code is the same, and between the pair `code` all else is."""

    business: Pair
    code: Pair


def legs(db: duckdb.DuckDBPyConnection, before: Revision, after: Revision) -> Legs | None:
    """Through a revision that values one end's inputs with the other end's code. None if the code is the same
    at both ends, or if there is no such revision: any split would then be a guess."""
    if before.code_version == after.code_version:
        return None
    names = ", ".join(Revision.__dataclass_fields__)
    every = [
        Revision(*row)
        for row in db.sql(f"SELECT {names} FROM valuations ORDER BY month, revision").fetchall()
    ]

    def alike(one: Revision, other: Revision) -> bool:
        if one.month != other.month or _choices(one) != _choices(other) or not _same_inputs(db, one, other):
            return False
        if one.previous_revision == other.previous_revision:
            return True
        opened = {each.revision: each for each in every if each.month == month_end(one.month, -1)}
        first, second = (opened.get(each.previous_revision or 0) for each in (one, other))
        return bool(first and second and alike(first, second))

    for middle in (after, *every):
        if middle.code_version == after.code_version and alike(middle, before):
            return Legs((middle, after), (before, middle))
        if middle.code_version == before.code_version and alike(middle, after):
            return Legs((before, middle), (middle, after))
    return None


@contextmanager
def restated(
    db: duckdb.DuckDBPyConnection, revision: Revision, sources: Mapping[Table, str]
) -> Iterator[Revision]:
    """A revision as today's code values it, which `db` shows as number 0 of its month. `sources` give the SQL
    of its rows. Nothing is written to the warehouse."""
    stored = db.sql("SELECT current_database()").fetchall()[0][0]
    db.execute("ATTACH ':memory:' AS cauce_restated (READ_WRITE); USE cauce_restated; CREATE SCHEMA history")
    try:
        for table, rows in sources.items():
            names = ", ".join(
                f"{quoted(column.name)} AS {quoted(schema.stored_name(column))}"
                for column in schema.stored_columns(table)
            )
            db.execute(
                f"CREATE VIEW history.{quoted(table.name)} AS FROM {quoted(stored)}.history.{quoted(table.name)} "
                f"UNION ALL BY NAME SELECT DATE '{revision.month}' AS month, 0 AS revision, {names} FROM {rows}"
            )
        yield replace(revision, revision=0, code_version=code_version())
    finally:
        db.execute(f"USE {quoted(stored)}; DETACH cauce_restated")


def _choices(revision: Revision) -> dict[str, object]:
    """With today's defaults for the settings that an earlier release did not have."""
    return settings_from(json.loads(revision.settings)).model_dump(exclude={"operations", "language"})


def _same_inputs(db: duckdb.DuckDBPyConnection, one: Revision, other: Revision) -> bool:
    """The same files, or the same rows. A release that reads a new column has other digests for the same files."""
    for rows in ("dataset, sha256 FROM history.input_files", "dataset, digest FROM history.input_summary"):
        query = f"SELECT {rows} WHERE month = ? AND revision = ? ORDER BY ALL"
        first, second = (
            db.sql(query, params=[each.month, each.revision]).fetchall() for each in (one, other)
        )
        if first == second:
            return True
    return False
