"""Ultimate claims as a number of claims times their average cost, each developed by its own chain ladder."""

from dataclasses import replace

import numpy as np
import pandas as pd

from cauce.catalog.tables.claims_to_come import FREQUENCY_SEVERITY
from cauce.catalog.tables.ledgers import MATRIX_SOURCES
from cauce.catalog.tables.market import MATRICES
from cauce.reserves.triangles.columns import as_frame, long_rows
from cauce.reserves.triangles.development import Development
from cauce.reserves.triangles.markets import TRIANGLE, projected_cells
from cauce.reserves.triangles.stack import Floats, Triangles, ratio
from cauce.valuation import Valuation

_CELL = ["company", "line", "basis", "currency", "origin", "development"]


def frequency_and_severity(amounts: Triangles, counts: Floats) -> tuple[Floats, Floats]:
    """Each origin's ultimate count and average cost. `counts` are incremental, in the cells of the `amounts`.
    An origin with no claim yet has no average.

    >>> amounts = Triangles.from_cumulative([[100, 300], [240]])
    >>> [part.tolist() for part in frequency_and_severity(amounts, np.array([[[10, 5], [20, 0]]]))]
    [[[15.0, 30.0]], [[20.0, 24.0]]]
    """
    number = replace(amounts, claims=counts * amounts.observed.astype(float))
    averages = ratio(amounts.cumulative, number.cumulative)
    # A first claim is no growth in the average.
    seen = amounts.observed.copy()
    seen[:, :, 1:] &= number.cumulative[:, :, :-1] > 0
    cost = Development(replace(amounts, claims=np.diff(averages, axis=2, prepend=0), observed=seen))
    severity = np.where(number.to_date > 0, cost.projected[:, :, -1], np.nan)
    return Development(number).projected[:, :, -1], severity


def value(valuation: Valuation) -> None:
    """Of each yearly triangle that has a count for all its cells."""
    matrices = valuation.own(valuation.read(MATRICES))
    counts = matrices[matrices["measure"] == "count"].sort_values("kind", kind="stable")
    if counts.empty or len(counts) == len(matrices):
        return
    counts = counts.drop_duplicates(_CELL, keep="last")[[*_CELL, "amount"]]
    cells = projected_cells(matrices, valuation.settings.methods.measure).drop(columns="companion")
    cells = cells.merge(counts.rename(columns={"amount": "companion"}), how="left", on=_CELL)
    cells = cells[pd.notna(cells["companion"]).groupby([cells[name] for name in TRIANGLE]).transform("all")]
    if cells.empty:
        return
    amounts, lost = Triangles.from_frame(cells, TRIANGLE), valuation.gaps(*MATRIX_SOURCES, MATRICES)
    assert amounts.companion is not None
    number, severity = frequency_and_severity(amounts, amounts.companion)
    ultimate = np.where((number == 0) & (amounts.to_date == 0), 0, number * severity)
    keys = amounts.key_columns
    sound = np.array([not lost.reach(*book) for book in zip(keys["company"], keys["line"], strict=True)])
    sound &= amounts.width > 1
    rows = long_rows(
        amounts,
        amounts.present,
        origin=amounts.origins,
        diagonal=amounts.latest_year[:, None],
        reported=amounts.companion.sum(axis=2),
        number=number,
        frequency=ratio(1e6 * number, amounts.exposure, np.nan),
        severity=severity,
        to_date=amounts.to_date,
        unpaid=ultimate - amounts.to_date,
        status=np.where(sound[:, None] & ~np.isnan(ultimate), "complete", "incomplete"),
    )
    valuation.write(FREQUENCY_SEVERITY, as_frame([rows]))
