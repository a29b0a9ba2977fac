"""Declared names, and our own paths, as SQL. Users' values only ever travel as parameters or as data."""

from collections.abc import Collection

from cauce.catalog.tables import Table


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: object) -> str:
    """For the few places where DuckDB takes no parameter: a path in a view or in COPY."""
    return "'" + str(text).replace("'", "''") + "'"


def parquet(paths: Collection[object], options: str = "") -> str:
    """DuckDB reads a path as a pattern, so a folder named `Cierre [2018]` needs its brackets escaped."""
    escaped = (str(path).translate({ord(sign): f"[{sign}]" for sign in "[*?"}) for path in paths)
    return f"read_parquet([{', '.join(map(literal, escaped))}], hive_partitioning = false{options})"


def copy(query: str, path: object) -> str:
    """Write a query's rows as Parquet. A column of keys or amounts soon stops trying for a dictionary."""
    options = "FORMAT parquet, DICTIONARY_SIZE_LIMIT 2048, WRITE_BLOOM_FILTER false"
    return f"COPY ({query}\n) TO {literal(path)} ({options})"


def selection(table: Table, present: Collection[str]) -> str:
    """The table's columns with their types, null where they are not `present`."""
    return ", ".join(
        f"{quoted(c.name) if c.name in present else 'NULL'}::{c.sql_type} AS {quoted(c.name)}"
        for c in table.columns
    )


def ordered_by(table: Table) -> list[str]:
    """The key, and then the rest, as rows may share a key."""
    rest = (column.name for column in table.columns if column.type != "numbers")
    return list(dict.fromkeys((*table.key, *rest)))


def row_order(table: Table) -> str:
    return ", ".join(map(quoted, ordered_by(table)))
