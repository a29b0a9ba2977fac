"""What is particular to reading a dataset. One that declares no shape is a long table, read as it stands."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import pandas as pd

from cauce.core.discovery import declared
from cauce.readers.sheets import Sheet

if TYPE_CHECKING:
    from cauce.readers.headings import Header
    from cauce.readers.job import Job
    from cauce.readers.long_tables import LongTable
    from cauce.readers.matrices import Matrix


@dataclass(frozen=True)
class Shape:
    """Declared in any module of `cauce.readers`."""

    dataset: str
    tables: "Callable[[Job, Sheet], list[Sheet]]" = lambda job, sheet: [sheet]
    """Finds the tables on a sheet."""
    completed: "Callable[[Job, Header], Header]" = lambda job, header: header
    """Adds to a row that may be the header what the file says in other ways."""
    is_long: "Callable[[Header], bool]" = lambda header: True
    wide: "Callable[[Job, Sheet, Header | None], list[Header]]" = lambda job, sheet, header: []
    """Splits a table into a long one for each column of values."""
    printed: "Callable[[Job, Sheet], list[Matrix]]" = lambda job, sheet: []
    """Reads the tables that are laid out for the eye."""
    table: "type[LongTable] | None" = None
    """A subclass, for conventions that can be applied a block of rows at a time."""
    tidied: "Callable[[LongTable, pd.DataFrame], pd.DataFrame] | None" = None
    """Applies a table's conventions to all its rows. Without it, they are never all in memory."""
    whole: "Callable[[Job, pd.DataFrame], pd.DataFrame]" = lambda job, rows: rows
    """After `tidied`, sees the file's rows together."""
    belongs_to: "Callable[[Job, list[Sheet]], str | None]" = lambda job, sheets: None
    """Names another dataset whose files people also keep in this one's folder, if this is one of them."""


@cache
def shape_of(dataset: str) -> Shape:
    return next((one for one in declared("cauce.readers", Shape) if one.dataset == dataset), Shape(dataset))
