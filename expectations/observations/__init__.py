"""The small frames that the shipped suites look at. Each function gives that of the suite of its name."""

import pandas as pd

from cauce.core.findings import place


def located(rows: pd.DataFrame) -> pd.DataFrame:
    """With a finding's `location` in place of `sheet` and `row`."""
    places = [
        None if pd.isna(row) else place(sheet, int(row))
        for sheet, row in zip(rows["sheet"], rows["row"], strict=True)
    ]
    return rows.drop(columns=["sheet", "row"]).assign(location=pd.array(places, dtype="str"))


def gap(value: "pd.Series[float]", reference: "pd.Series[float]") -> "pd.Series[float]":
    """The distance between them as a share of `reference`: 0 if they are equal, even at 0."""
    return ((value - reference) / reference).abs().mask(value == reference, 0.0)
