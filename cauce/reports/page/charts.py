"""Inline SVG. A strip is one row's mark in a table, placed in per cent of its cell; a plot has two axes.

A `kind` is one of our own classes. Any other text is escaped.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from markupsafe import Markup, escape

Label = Callable[[float, int], str]
"""Writes a tick, given its value and the decimals that tell it from its neighbours."""


@dataclass(frozen=True)
class Scale:
    """A linear axis, by default between round numbers.

    >>> Scale.over([0.3, 7.4]).ticks, Scale.over([0.52, 0.61], zero=False, steps=2).ticks
    ([0.0, 2.0, 4.0, 6.0, 8.0], [0.5, 0.55, 0.6, 0.65])
    """

    low: float
    high: float
    step: float

    @classmethod
    def over(cls, values: Iterable[float | None], *, zero: bool = True, steps: int = 4) -> "Scale":
        known = [value for value in values if value is not None and math.isfinite(value)] + [0.0] * zero
        low, high = min(known, default=0.0), max(known, default=0.0)
        if high - low <= 1e-12 * abs(high):
            high = low + (abs(low) or 1.0)
        power = 10.0 ** math.floor(math.log10((high - low) / steps))
        step = next(
            size * power for size in (1, 2, 5, 10) if size * power * steps >= high - low - 1e-9 * power
        )
        return cls(math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step, step)

    @classmethod
    def tight(cls, values: Iterable[float | None], *, zero: bool = True, steps: int = 4) -> "Scale":
        """From the least value to the greatest, with ticks at the round numbers between."""
        known = [value for value in values if value is not None and math.isfinite(value)] + [0.0] * zero
        outer = cls.over(known, zero=zero, steps=steps)
        return cls(min(known), max(known), outer.step) if len(set(known)) > 1 else outer

    def __call__(self, value: float) -> float:
        """From 0 to 100."""
        return round(100 * (value - self.low) / (self.high - self.low), 1)

    @property
    def ticks(self) -> list[float]:
        first, last = math.ceil(self.low / self.step - 1e-9), math.floor(self.high / self.step + 1e-9)
        return [float(f"{n * self.step:.12g}") for n in range(first, last + 1)]

    def labels(self, label: Label, unit: float) -> list[tuple[float, str]]:
        decimals = max(0, -math.floor(math.log10(self.step / unit) + 1e-9))
        return [(tick, label(tick / unit, decimals)) for tick in self.ticks]


def strip(*marks: Markup) -> Markup:
    return Markup(f'<svg class="strip">{"".join(marks)}</svg>')


def bar(scale: Scale, start: float, end: float, kind: str) -> Markup:
    left, right = sorted((scale(start), scale(end)))
    if start == end:
        return Markup()
    width = max(right - left, 0.5)
    return Markup(f'<rect class="{kind}" x="{left:g}%" y="22%" width="{width:.1f}%" height="56%"/>')


def rule(scale: Scale, at: float, kind: str = "zero") -> Markup:
    return Markup('<line class="{0}" x1="{1:g}%" x2="{1:g}%" y2="100%"/>'.format(kind, scale(at)))


def span(scale: Scale, start: float | None, end: float | None, kind: str) -> Markup:
    if start is None or end is None:
        return Markup()
    return Markup(f'<line class="{kind}" x1="{scale(start):g}%" x2="{scale(end):g}%" y1="50%" y2="50%"/>')


def dot(scale: Scale, at: float | None, kind: str) -> Markup:
    return Markup("" if at is None else f'<circle class="{kind}" cx="{scale(at):g}%" cy="50%" r="3.5"/>')


def axis(scale: Scale, label: Label, unit: float = 1) -> Markup:
    """The ticks over a column of strips."""
    tick = Markup(
        '<line class="zero" x1="{0:g}%" x2="{0:g}%" y1="80%" y2="100%"/><text x="{0:g}%" y="62%">{1}</text>'
    )
    return strip(*(tick.format(scale(at), text) for at, text in scale.labels(label, unit)))


class Plot:
    """Drawn in its own units and scaled to its column, text included."""

    def __init__(self, title: str, x: Scale, y: Scale, size: tuple[int, int], left: int = 46) -> None:
        self._title, self._x, self._y, self._size = title, x, y, size
        self._left, self._right, self._top, self._bottom = left, size[0] - 26, 16, size[1] - 22
        self._marks: list[str] = []

    def across(self, x: float) -> float:
        return round(self._left + (self._right - self._left) * self._x(x) / 100, 1)

    def up(self, y: float) -> float:
        return round(self._bottom - (self._bottom - self._top) * self._y(y) / 100, 1)

    def x_ticks(self, ticks: Iterable[tuple[float, str]]) -> None:
        self._add('<path class="zero" d="M{} {}H{}"/>', self._left, self._bottom, self._right)
        for at, text in ticks:
            tick = '<path class="zero" d="M{0} {1}v4"/><text x="{0}" y="{2}">{3}</text>'
            self._add(tick, self.across(at), self._bottom, self._bottom + 17, text)

    def y_ticks(self, label: Label, unit: float = 1) -> None:
        for at, text in self._y.labels(label, unit):
            tick = '<path class="grid" d="M{0} {1}H{2}"/><text class="end" x="{3}" y="{1}" dy="4">{4}</text>'
            self._add(tick, self._left, self.up(at), self._right, self._left - 7, text)

    def line(self, points: Sequence[tuple[float, float]], kind: str) -> None:
        path = " ".join(f"{self.across(x):g},{self.up(y):g}" for x, y in points)
        self._add('<polyline class="{}" points="{}"/>', kind, path)

    def dot(self, x: float, y: float, kind: str, tip: str) -> None:
        mark = '<circle class="{}" cx="{}" cy="{}" r="3.5"><title>{}</title></circle>'
        self._add(mark, kind, self.across(x), self.up(y), tip)

    def column(self, x: float, y: float, width: float, kind: str, tip: str) -> None:
        left, (top, bottom) = self.across(x - width / 2), sorted((self.up(y), self.up(0)))
        mark = '<rect class="{}" x="{}" y="{}" width="{:.1f}" height="{:.1f}"><title>{}</title></rect>'
        self._add(mark, kind, left, top, self.across(x + width / 2) - left, bottom - top, tip)

    def text(self, x: float, y: float, text: str, kind: str = "value", *, dx: int = 0, dy: int = -8) -> None:
        self._add(
            '<text class="{}" x="{:g}" y="{:g}">{}</text>', kind, self.across(x) + dx, self.up(y) + dy, text
        )

    def drawn(self) -> Markup:
        whole = Markup('<svg class="plot" viewBox="0 0 {} {}" role="img" aria-label="{}">{}</svg>')
        return whole.format(*self._size, self._title, Markup("".join(self._marks)))

    def _add(self, mark: str, *values: object) -> None:
        self._marks.append(mark.format(*(escape(one) if isinstance(one, str) else one for one in values)))
