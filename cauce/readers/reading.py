"""What reading a file gives."""

import json
from dataclasses import asdict, astuple, dataclass, field
from datetime import date
from typing import Self

import pandas as pd

from cauce.core.findings import Finding
from cauce.readers.cut_offs import Stamp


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
    stamps: dict[str, Stamp] = field(default_factory=dict)
    """The date of each sheet that was read; a file without sheets has one, with an empty name."""
    days: dict[date, date] = field(default_factory=dict)
    """For each month in the column `as_of`, the day that was written."""

    def to_json(self) -> str:
        return json.dumps(
            {"rows": self.rows, "findings": list(map(asdict, self.findings)), "dataset": self.dataset}
            | {"totals": self.totals.astype(object).where(self.totals.notna(), None).to_dict("records")}
            | {
                "stamps": {sheet: astuple(one) for sheet, one in self.stamps.items()},
                "days": list(self.days.items()),
            },
            default=str,
        )

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        notes, day = json.loads(text), date.fromisoformat
        return cls(
            notes["rows"],
            [Finding(**one) for one in notes["findings"]],
            pd.DataFrame(notes["totals"]),
            notes["dataset"],
            {
                sheet: Stamp(a and day(a), b and day(b), *rest)
                for sheet, (a, b, *rest) in notes["stamps"].items()
            },
            {day(month): day(written) for month, written in notes["days"]},
        )
