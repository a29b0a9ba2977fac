"""The warehouse's format: migrations first, then a table and a view for each published declaration."""

from collections import defaultdict

import duckdb

from cauce.catalog.tables import Column, Table, all_tables, projection_tables
from cauce.core.errors import CauceError
from cauce.sql import migrations, statement
from cauce.sql.text import quoted

# A projection is current only while the revision that it rests on is.
_CURRENT = (
    "SELECT month, revision, max(projection) AS projection FROM history.projection_runs "
    "SEMI JOIN (FROM valuations WHERE is_latest AND NOT stale) USING (month, revision) GROUP BY ALL"
)


def published_tables() -> list[Table]:
    return [table for table in all_tables().values() if table.published]


def stored_columns(table: Table) -> list[Column]:
    return [column for column in table.columns if column.type != "numbers"]


def stored_name(column: Column) -> str:
    """A dataset's own `month` is stored as `data_month`, since `month` is the valuation's in every view."""
    return "data_month" if column.name == "month" else column.name


def stored_format(db: duckdb.DuckDBPyConnection) -> int:
    """0 for an empty warehouse. One written by a later Cauce is refused."""
    try:
        version: int = db.sql("SELECT version FROM history.format").fetchall()[0][0]
    except duckdb.CatalogException:
        return 0
    if version > len(migrations()):
        raise CauceError(
            f"This warehouse has format {version}, written by a newer Cauce; this one reads up to format "
            f"{len(migrations())}. Upgrade Cauce. The warehouse has not been changed.",
            f"Este almacén tiene el formato {version}, de un Cauce más reciente; este lee hasta el formato "
            f"{len(migrations())}. Actualice Cauce. El almacén no se modificó.",
        )
    return version


def is_current(db: duckdb.DuckDBPyConnection) -> bool:
    return stored_format(db) == len(migrations()) and not _lacking(db)


def upgrade(db: duckdb.DuckDBPyConnection) -> None:
    """Bring the warehouse up to date, inside the caller's transaction. Nothing stored is ever dropped."""
    version = stored_format(db)
    for number, script in enumerate(migrations()[version:], start=version + 1):
        db.execute(script)
        db.execute("UPDATE history.format SET version = ?", [number])
    lacking = _lacking(db)
    for table, columns in lacking.items():
        definitions = [f"{quoted(stored_name(column))} {column.sql_type}" for column in columns]
        name = f"history.{quoted(table.name)}"
        if len(columns) == len(stored_columns(table)):
            db.execute(f"CREATE TABLE {name} (month DATE, revision INTEGER, {', '.join(definitions)})")
        else:
            db.execute("; ".join(f"ALTER TABLE {name} ADD COLUMN {one}" for one in definitions))
    if lacking or version < len(migrations()):
        for table in published_tables():
            names = ", ".join(quoted(stored_name(column)) for column in stored_columns(table))
            db.execute(
                f"CREATE OR REPLACE VIEW main.{quoted(table.name)} AS "
                f"SELECT month, {names}, revision FROM history.{quoted(table.name)} SEMI JOIN "
                "(SELECT month, max(revision) AS revision FROM history.revisions GROUP BY month) "
                "USING (month, revision)"
            )
        db.execute(statement("valuations"))
        for table in projection_tables():
            names = ", ".join(quoted(column.name) for column in table.columns)
            db.execute(
                f"CREATE OR REPLACE VIEW main.{quoted(table.name)} AS SELECT month, {names}, revision "
                f"FROM history.{quoted(table.name)} SEMI JOIN ({_CURRENT}) USING (month, revision, projection)"
            )


def _lacking(db: duckdb.DuckDBPyConnection) -> dict[Table, list[Column]]:
    present: dict[str, set[str]] = defaultdict(set)
    query = "SELECT table_name, column_name FROM duckdb_columns() WHERE schema_name = 'history'"
    for table_name, column_name in db.sql(query).fetchall():
        present[table_name].add(column_name)
    lacking = {
        table: [column for column in stored_columns(table) if stored_name(column) not in present[table.name]]
        for table in (*published_tables(), *projection_tables())
    }
    return {table: columns for table, columns in lacking.items() if columns}
