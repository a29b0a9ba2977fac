"""The rows of a dataset that a month can see, with defaults filled in and companies under their keys."""

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from assets.inputs.parsed import Parsed
from assets.work import Work
from cauce.datasets import Dataset, Field
from cauce.errors import CauceError
from cauce.warehouse.sqltext import literal, parquet, quoted


def company_keys(companies: pd.DataFrame) -> dict[str, str]:
    """Each alias or name with its key. Only the exact text matches: a near match could be another company."""
    keys: dict[str, str] = {}
    for column in ("company", "alias", "name"):
        for text, key, file in zip(companies[column], companies["company"], companies["file"], strict=True):
            if isinstance(text, str) and keys.setdefault(text, key) != key:
                raise CauceError(
                    f"{file} gives '{text}' to both {keys[text]} and {key}. Keep it for one of them."
                )
    return {text: key for text, key in keys.items() if text != key}


def view_visible(work: Work, dataset: Dataset, files: dict[str, Parsed], keys: dict[str, str]) -> set[str]:
    """Define the view `visible`, which has the dataset's columns and `fault`. Returns those that the files give."""
    present = {name for parsed in files.values() for name in pq.read_schema(parsed.rows).names}
    mapped = bool(keys) and "company" in present
    _register(work.db, "file_names", position=pa.array(range(len(files))), file=pa.array(files, pa.string()))
    _register(
        work.db, "company_keys", text=pa.array(keys, pa.string()), key=pa.array(keys.values(), pa.string())
    )
    month = f"DATE {literal(work.month)}"
    columns = ", ".join(
        f"{_value(field, present, mapped, month)} AS {quoted(field.name)}" for field in dataset.fields
    )
    source = parquet([parsed.rows for parsed in files.values()], ", union_by_name = true")
    rows = (
        f'SELECT {columns}, file_names.file, p.sheet::VARCHAR AS sheet, p."row"::BIGINT AS "row", p.fault '
        f"FROM (SELECT *, file_index AS file_position FROM {source}) AS p "
        "JOIN file_names ON p.file_position = file_names.position"
        + mapped
        * " LEFT JOIN company_keys ON p.company = company_keys.text"
    )
    if "as_of" in present:
        rows = _latest_snapshot(rows, dataset, month)
    # `try`, because a date cannot be made from a year that the contract is about to refuse.
    known = f"coalesce(try({dataset.known_on}) <= {month}, true)" if dataset.known_on else "true"
    work.db.execute(f"CREATE OR REPLACE TEMP VIEW visible AS FROM ({rows}) WHERE {known}")
    return present


def _latest_snapshot(rows: str, dataset: Dataset, month: str) -> str:
    by = [quoted(name) for name in dataset.snapshot_by if name in dataset.names]
    latest = (
        f"SELECT {', '.join([*by, 'max(as_of) AS as_of'])} FROM ({rows}) WHERE as_of <= {month} GROUP BY ALL"
    )
    same = " AND ".join(["r.as_of = s.as_of", *(f"r.{name} IS NOT DISTINCT FROM s.{name}" for name in by)])
    return (
        f"SELECT r.* FROM ({rows}) AS r LEFT JOIN ({latest}) AS s ON {same} "
        "WHERE r.as_of IS NOT DISTINCT FROM s.as_of"
    )


def _value(field: Field, present: set[str], mapped: bool, month: str) -> str:
    value = f"p.{quoted(field.name)}" if field.name in present else "NULL"
    if field.name == "company" and mapped:
        value = f"coalesce(company_keys.key, {value})"
    value = f"{value}::{field.sql_type}"
    if field.default is not None:
        value = f"coalesce({value}, {literal(field.default)}::{field.sql_type})"
    return f"CASE WHEN {value} <= {month} THEN {value} END" if field.event else value


def _register(db: duckdb.DuckDBPyConnection, name: str, **columns: pa.Array) -> None:
    db.register(name, pa.table(columns))
