"""The size of a plausible shock, from what the market's yearbooks show of a line."""

import numpy as np

from cauce.catalog.lines import lineage
from cauce.catalog.parameters import Parameters
from cauce.market.yearbook import Yearbook


def from_history(yearbook: Yearbook, line: str, measure: str, parameters: Parameters) -> float | None:
    """The market's, for the line or the nearest whole with enough years; None if none has them.

    `loss_ratio` is a bad year's rise over the years before it. `premium_rise` and `premium_fall` are a year's
    growth against that of the years before it, so that inflation is in neither.
    """
    terms = parameters.table("projection.history")
    for level in lineage(line):
        series = _series(yearbook, level, measure)
        before = range(1, int(terms["before"]) + 1)
        changes = [
            series[year] / np.mean([series[year - back] for back in before]) - 1
            for year in sorted(series)
            if all(year - back in series for back in before)
        ][-int(terms["years"]) :]
        if len(changes) >= terms["least_years"]:
            falls = measure == "premium_fall"
            size = float(np.quantile(changes, 1 - terms["level"] if falls else terms["level"]))
            return size if (size < 0) == falls else None
    return None


def _series(yearbook: Yearbook, line: str, measure: str) -> dict[int, float]:
    if measure == "loss_ratio":
        exposures = ("earned_premium", "written_premium", "sum_insured", "bonded_amount")
        totals = max((yearbook.totals(line, "claims", one) for one in exposures), key=len)
        return {total.year: total.ratio for total in totals if total.ratio > 0}
    premiums = {
        one.year: one.numerator for one in yearbook.totals(line, "written_premium", "written_premium")
    }
    return {
        year: now / premiums[year - 1]
        for year, now in premiums.items()
        if now > 0 < premiums.get(year - 1, 0)
    }
