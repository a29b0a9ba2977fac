"""Waterfalls: how a figure moved, and how a requirement is built up."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from cauce.reports.page.charts import Scale, bar, rule, strip
from cauce.reports.page.units import added
from cauce.reports.results import Row
from cauce.reports.words import Words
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
    incomplete: tuple[bool, bool]
    """Whether the opening figure is, and whether the closing one."""

    @property
    def change(self) -> float:
        return self.closing - self.opening

    def of(self, label: str) -> float:
        return math.fsum(amount for part, amount, _ in self.parts if part == label)

    @property
    def chief(self) -> str:
        """The largest part in the direction of the change."""
        return max(self.parts, key=lambda part: part[1] * self.change)[0] if self.parts else ""


def between(
    opening: float,
    closing: float,
    amounts: Mapping[str, float],
    incomplete: tuple[bool, bool],
    least: float = 0.005,
) -> Movement:
    """`amounts` are by their labels."""
    amounts = {part: amount for part, amount in amounts.items() if abs(amount) >= least}
    *strips, net = waterfall(list(amounts.values()), "up", "down")
    return Movement(
        opening, closing, list(zip(amounts, amounts.values(), strips, strict=True)), net, incomplete
    )


def movement(rows: list[Row], words: Words, incomplete: tuple[bool, bool]) -> Movement | None:
    """Of some reserves together."""
    opening, closing = added(row.opening for row in rows), added(row.closing for row in rows)
    if opening is None or closing is None or not (opening or closing):
        return None
    amounts = {words.name("part", part): math.fsum(getattr(row, part) for row in rows) for part in PARTS}
    return between(opening, closing, amounts, incomplete)
