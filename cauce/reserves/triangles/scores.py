"""How forecasts fared against what happened."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cauce.reserves.triangles.columns import Columns, long_rows
from cauce.reserves.triangles.forecast import Forecast
from cauce.reserves.triangles.stack import Floats, ratio


def outcomes(forecasts: dict[str, Forecast], actual: Floats) -> Iterator[Columns]:
    """A row for each method and triangle."""
    for method, forecast in forecasts.items():
        yield long_rows(
            forecast.triangles,
            forecast.triangles.width > 0,
            method=method,
            year=forecast.triangles.latest_year + 1,
            exposure=forecast.triangles.exposure.sum(axis=1),
            expected=forecast.unpaid,
            p995=forecast.point(0.995),
            actual=actual,
            percentile=forecast.percentile(actual),
            reason=forecast.reasons,
        )


def summarised(rows: pd.DataFrame) -> pd.DataFrame:
    """`outcomes` by line, basis and method."""
    rows = rows[rows["expected"].notna()]
    rows = rows.assign(
        error=ratio((rows["expected"] - rows["actual"]).abs(), rows["exposure"], np.nan),
        within=rows["percentile"].between(0.05, 0.95),
        above=rows["percentile"] > 0.995,
    )
    return rows.groupby(["line", "basis", "method"], as_index=False).agg(
        triangles=("expected", "size"),
        expected=("expected", "sum"),
        actual=("actual", "sum"),
        mean_error=("error", "mean"),
        with_range=("percentile", "count"),
        within_90=("within", "sum"),
        above_p995=("above", "sum"),
    )
