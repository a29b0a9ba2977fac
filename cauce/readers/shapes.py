"""What is particular to a dataset. One that is not listed is a long table, read as it stands."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from cauce.readers.headings import Header
from cauce.readers.job import Job
from cauce.readers.long_tables import LongTable
from cauce.readers.sheets import Sheet


@dataclass(frozen=True)
class Shape:
    """`printed` finds the tables that are laid out for the eye. `tidied` applies a long table's conventions,
    and `whole` sees the file's rows together; without it they are never all in memory."""

    is_long: Callable[[Header], bool] = lambda header: True
    printed: Callable[[Job, Sheet], list[pd.DataFrame]] = lambda job, sheet: []
    tidied: Callable[[LongTable, pd.DataFrame], pd.DataFrame] = lambda table, rows: rows
    whole: Callable[[Job, pd.DataFrame], pd.DataFrame] | None = None


SHAPES: dict[str, Shape] = {}
