"""What is particular to a dataset. One that is not listed is a long table, read as it stands."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from cauce.readers import (
    crosstabs,
    financials,
    matrix_sheets,
    sections,
    series,
    triangles,
    wide_tables,
    yearbooks,
)
from cauce.readers.headings import Header
from cauce.readers.job import Job
from cauce.readers.long_tables import LongTable
from cauce.readers.matrices import Matrix
from cauce.readers.sheets import Sheet


@dataclass(frozen=True)
class Shape:
    """`tables` finds those on a sheet, `wide` splits one into a long one for each column of values, and
    `printed` reads those laid out for the eye. `tidied` applies a long table's conventions, and then `whole`
    sees the file's rows together; without `tidied`, they are never all in memory."""

    is_long: Callable[[Header], bool] = lambda header: True
    wide: Callable[[Job, Sheet, Header | None], list[Header]] = lambda job, sheet, header: []
    tables: Callable[[Job, Sheet], list[Sheet]] = lambda job, sheet: [sheet]
    printed: Callable[[Job, Sheet], list[Matrix]] = lambda job, sheet: []
    tidied: Callable[[LongTable, pd.DataFrame], pd.DataFrame] | None = None
    whole: Callable[[Job, pd.DataFrame], pd.DataFrame] = lambda job, rows: rows


SHAPES = {
    "curves": Shape(wide=wide_tables.curve_columns),
    "financials": Shape(wide=wide_tables.financial_columns, tidied=financials.tidied),
    "series": Shape(wide=series.columns, tidied=series.tidied),
    "tables": Shape(wide=wide_tables.sex_columns),
    "triangles": Shape(printed=matrix_sheets.matrices, tidied=triangles.tidied, whole=triangles.whole),
    "yearbooks": Shape(
        crosstabs.is_long,
        crosstabs.columns,
        tidied=yearbooks.tidied,
        whole=yearbooks.whole,
        tables=sections.tables_on,
    ),
}
