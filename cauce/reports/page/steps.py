"""Waterfalls: how a reserve moved, and how a requirement is built up."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from cauce.reports.page.charts import Scale, bar, rule, strip
from cauce.reports.page.units import added
from cauce.reports.results import Row
from cauce.warehouse.movements import PARTS


def waterfall(amounts: Sequence[float | None], up: str, down: str) -> list[Markup]:
    """A strip for each amount, starting where the last ended, and then one for their sum from zero."""
    ends = list(itertools.accumulate((amount or 0.0 for amount in amounts), initial=0.0))
    scale = Scale(min(ends), max(ends) if any(ends) else 1.0, 1.0)
    zero = rule(scale, 0)
    strips = [
        strip(zero, bar(scale, start, end, up if end > start else down))
        for start, end in itertools.pairwise(ends)
    ]
    return [*strips, strip(zero, bar(scale, 0, ends[-1], "net"))]


@dataclass(frozen=True)
class Movement:
    """The bars are of the change alone: beside the balances they would be slivers, or need a cut axis."""

    opening: float
    closing: float
    parts: list[tuple[str, float, Markup]]
    net: Markup
    incomplete: bool

    @property
    def change(self) -> float:
        return self.closing - self.opening


def movement(rows: list[Row]) -> Movement | None:
    opening, closing = added(row.opening for row in rows), added(row.closing for row in rows)
    if opening is None or closing is None or not (opening or closing):
        return None
    amounts = {part: math.fsum(getattr(row, part) for row in rows) for part in PARTS}
    amounts = {part: amount for part, amount in amounts.items() if abs(amount) >= 0.005}
    *strips, net = waterfall(list(amounts.values()), "up", "down")
    parts = list(zip(amounts, amounts.values(), strips, strict=True))
    return Movement(opening, closing, parts, net, any(row.status == "incomplete" for row in rows))
