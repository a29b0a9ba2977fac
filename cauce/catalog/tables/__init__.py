"""The tables that a valuation computes. Each is declared once; its storage, view and docs follow."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

from cauce.core.discovery import declared

# `money` is scaled by a file's unit, `rate` may be written as a percentage, and `month` is a month's last day.
Type = Literal["text", "integer", "number", "money", "rate", "date", "month", "flag", "numbers"]

_SQL_TYPES: dict[Type, str] = {
    "text": "VARCHAR",
    "integer": "BIGINT",
    "number": "DOUBLE",
    "money": "DOUBLE",
    "rate": "DOUBLE",
    "date": "DATE",
    "month": "DATE",
    "flag": "BOOLEAN",
    "numbers": "DOUBLE[]",
}


@dataclass(frozen=True)
class Column:
    """`sources` are the `table.column`s that this one is computed from, for lineage."""

    name: str
    type: Type
    description: str
    sources: tuple[str, ...] = ()

    @property
    def sql_type(self) -> str:
        return _SQL_TYPES[self.type]


@dataclass(frozen=True, eq=False)
class Table:
    """A `published` table is stored with each revision, under a view of its name that adds `month` and
    `revision`. Columns of type `numbers` pass between steps and are not stored. `key` identifies a row and
    is the order in which rows are read. One that is not `monthly` belongs to `cauce project`."""

    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    published: bool = True
    monthly: bool = True

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]


COMPANY = Column("company", "text", "The company's key")
LINE = Column("line", "text", "The line of business (ramo)")
CURRENCY = Column("currency", "text", "What the obligation is written in; amounts are in pesos")
STATUS = Column("status", "text", "`complete`, or `incomplete` when something was left out or not assessed")
ORIGIN = (
    Column("file", "text", "The input file, under `inputs/`"),
    Column("sheet", "text", "Its sheet, in a workbook"),
    Column("row", "integer", "Its row, counted as the spreadsheet or editor shows it"),
)


@cache
def all_tables() -> dict[str, Table]:
    """A month's computed tables and validated datasets, by name."""
    found = declared("cauce.catalog.tables", Table) + declared("cauce.catalog.datasets", Table)
    return {table.name: table for table in sorted(found, key=lambda table: table.name) if table.monthly}


@cache
def projection_tables() -> list[Table]:
    return [table for table in declared("cauce.catalog.tables", Table) if not table.monthly]
