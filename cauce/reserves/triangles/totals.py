"""A company's claims to come over all its lines, with a range that allows for their correlation."""

import numpy as np
import pandas as pd

from cauce.core.errors import CauceError
from cauce.reserves.triangles.stack import Floats

_POINTS = {"p05": -1, "p75": 1, "p95": 1, "p995": 1}


def combined(spreads: Floats, correlation: float) -> float:
    """The square root of the sum over pairs of spread x spread x correlation, which is 1 for a line with itself.

    >>> [combined(np.array([3.0, 4.0]), correlation) for correlation in (0, 1)]
    [5.0, 7.0]
    """
    return float(np.sqrt(correlation * spreads.sum() ** 2 + (1 - correlation) * (spreads**2).sum()))


def company_totals(unpaid: pd.DataFrame, correlation: float) -> list[dict[str, object]]:
    """From `unpaid_claims`. A line's currencies move as one. Each percentile's distance from the mean is combined
    as the errors are, so the total keeps the lines' skew. What one triangle lacks, the total lacks."""
    if not 0 <= correlation <= 1:
        raise CauceError(
            "cauce.toml, [parameters]: triangles.line_correlation must be from 0 to 1.",
            "cauce.toml, [parameters]: triangles.line_correlation debe estar entre 0 y 1.",
        )
    totals = []
    figures = ["unpaid", "standard_error", *_POINTS]
    unpaid = unpaid.assign(is_complete=unpaid["status"] == "complete")
    for (company, measure), own in unpaid.groupby(["company", "measure"]):
        lines, triangles = (
            pd.factorize(own["line"])[0],
            len(own.drop_duplicates(["line", "basis", "currency"])),
        )
        values, methods, complete = (
            own[figures].to_numpy(float),
            own["method"].to_numpy(),
            own["is_complete"].to_numpy(),
        )
        for method in dict.fromkeys(methods):
            rows = methods == method
            # A method that was not fitted to all the company's triangles has no total.
            whole = np.where(rows.sum() == triangles, values[rows], np.nan)
            mean, error, *points = (np.bincount(lines[rows], column).astype(float) for column in whole.T)
            row: dict[str, object] = {"company": company, "measure": measure, "method": method}
            row |= {"lines": int(lines.max()) + 1, "unpaid": mean.sum(), "correlation": correlation}
            row |= {"standard_error": combined(error, correlation), "independent_error": combined(error, 0)}
            row["summed_error"] = error.sum()
            for (name, side), point in zip(_POINTS.items(), points, strict=True):
                row[name] = mean.sum() + side * combined(np.maximum(side * (point - mean), 0), correlation)
            sound = complete[rows].all() and not np.isnan(mean.sum())
            totals.append(row | {"status": "complete" if sound else "incomplete"})
    return totals
