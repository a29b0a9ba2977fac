"""How a table and its columns are declared. A column's sources are parted by `; `."""

from collections.abc import Callable
from typing import Any

from cauce.catalog.tables import Column, Table, Type
from cauce.core.text import listed


def _kind(kind: Type) -> Callable[..., Column]:
    return lambda name, description, sources="": Column(name, kind, description, listed(sources))


text, flag, day, month = _kind("text"), _kind("flag"), _kind("date"), _kind("month")
integer, number, numbers = _kind("integer"), _kind("number"), _kind("numbers")
money, rate = _kind("money"), _kind("rate")


def table(
    name: str, description: str, first: Column | tuple[Column, ...], *rest: Column, **terms: Any
) -> Table:
    """Where the `first` columns come as a tuple, they are the key."""
    if isinstance(first, Column):
        return Table(name, description, (first, *rest), **terms)
    return Table(name, description, (*first, *rest), tuple(column.name for column in first), **terms)
