"""Projections, kept beside the revision that they rest on. Like a revision, one is appended and never changed."""

from collections.abc import Mapping

from cauce.catalog.frames import arrow_table
from cauce.catalog.tables import Table
from cauce.sql.text import quoted
from cauce.valuation import Rows
from cauce.warehouse import Revision, Warehouse


def current_fingerprint(warehouse: Warehouse, revision: Revision) -> str | None:
    with warehouse.reading() as db:
        rows = db.execute(
            "SELECT fingerprint FROM projection_runs WHERE month = ? AND revision = ?",
            [revision.month, revision.revision],
        ).fetchall()
    return rows[0][0] if rows else None


def store(warehouse: Warehouse, revision: Revision, tables: Mapping[Table, Rows]) -> None:
    """All of a projection's tables, `projection_runs` among them, in one transaction."""
    key = [revision.month, revision.revision]
    with warehouse.transaction() as db:
        counted = "SELECT count(*) + 1 FROM history.projection_runs WHERE month = ? AND revision = ?"
        number = db.execute(counted, key).fetchall()[0][0]
        for table, rows in tables.items():
            db.register("projected", arrow_table(table, rows))
            db.execute(
                f"INSERT INTO history.{quoted(table.name)} BY NAME SELECT ?::DATE AS month, "
                "?::INTEGER AS revision, * REPLACE (?::BIGINT AS projection) FROM projected",
                [*key, number],
            )
