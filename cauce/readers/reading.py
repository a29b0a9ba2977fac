"""What reading a file gives."""

from dataclasses import dataclass

import pandas as pd

from cauce.findings import Finding


@dataclass(frozen=True)
class Reading:
    """The outcome of `read_file`, beside the Parquet file that it wrote.

    That file has those of the dataset's fields that the input gives, typed, tidy and in units, with no
    defaults filled in; then `sheet`, `row` and `fault`. A row with an unreadable cell is kept, with that cell
    null and `fault` holding the position in `findings` of the error that says why, so that only the months
    that can see the row report it. `totals` has the columns of `printed_totals` but for `dataset` and `file`.
    A yearbook that sums finer lines names them in `parts`.
    """

    rows: int
    findings: list[Finding]
    totals: pd.DataFrame
    dataset: str = ""
    """The dataset that it was read as, which is its folder's unless it is plainly of another."""
