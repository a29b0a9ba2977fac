"""What a scenario does in each projected year."""

import math
from dataclasses import dataclass

LASTING = ("claims", "expenses", "premium", "growth")
"""These hold from their first year to their last. The others happen once, and what they move stays moved."""
BY_LINE = (*LASTING, "reserves", "mortality", "longevity", "lapses")
LIMITS = {
    **dict.fromkeys(("claims", "expenses", "premium", "growth", "reserves"), (-1.0, 4.0)),
    **dict.fromkeys(("rates", "spreads"), (-0.2, 0.2)),
    # A fall that is written without its sign would be a gain.
    **dict.fromkeys(("equities", "property"), (-1.0, 0.0)),
    **dict.fromkeys(("reinsurer", "longevity"), (0.0, 1.0)),
    **dict.fromkeys(("catastrophe", "mortality", "lapses"), (0.0, 4.0)),
    "exchange": (-0.9, 4.0),
}
EVERY_REINSURER = "*"


@dataclass(frozen=True)
class Shock:
    """`line` is one of the company's own, or None for all."""

    risk: str
    size: float
    line: str | None = None
    first_year: int = 1
    last_year: int = 100
    reinsurer: str | None = None
    source: str = "user"


@dataclass(frozen=True)
class Shocks:
    """
    >>> shocks = Shocks((Shock("premium", -0.5, "motor", last_year=1), Shock("growth", 0.1)))
    >>> round(shocks.premium(1, "motor"), 6), round(shocks.premium(2, "motor"), 6)
    (0.55, 1.21)
    """

    each: tuple[Shock, ...] = ()

    def of(self, risk: str, line: str | None = None) -> list[Shock]:
        return [one for one in self.each if one.risk == risk and (line is None or one.line in (None, line))]

    def factor(self, risk: str, year: int, line: str) -> float:
        """Of a lasting shock, in that year."""
        return math.prod(
            1 + one.size for one in self.of(risk, line) if one.first_year <= year <= one.last_year
        )

    def size(self, risk: str, year: int, line: str | None = None) -> float:
        """Of those that come in that year."""
        return sum(one.size for one in self.of(risk, line) if one.first_year == year)

    def so_far(self, risk: str, year: int, line: str | None = None) -> float:
        return sum(one.size for one in self.of(risk, line) if one.first_year <= year)

    def premium(self, year: int, line: str) -> float:
        """Extra growth compounds, and what it has added stays."""
        grown = math.prod(self.factor("growth", earlier, line) for earlier in range(1, year + 1))
        return grown * self.factor("premium", year, line)

    def exchange(self, currency: str, year: int) -> float:
        """What a foreign currency's price is multiplied by at that year's end."""
        return 1.0 if currency in ("MXN", "UDI") else max(1 + self.size("exchange", year), 0.0)
