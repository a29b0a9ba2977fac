"""A projected year's end."""

from collections.abc import Mapping
from dataclasses import dataclass

from cauce.capital.blocks import Floats
from cauce.projection.buffers import BufferYear
from cauce.projection.lines import LineYear, Reserve


@dataclass(frozen=True)
class Position:
    """`pesos` is each holding's value, and `earned` each line's premium in the year, and then in the one before."""

    reserves: list[Reserve]
    investments: float
    pesos: Floats
    buffers: BufferYear
    lines: Mapping[str, LineYear]
    earned: tuple[Mapping[str, float], Mapping[str, float]]

    @property
    def net_reserves(self) -> float:
        return self.total("total") - self.total("recoverable")

    def total(self, column: str, *kinds: str) -> float:
        return float(sum(getattr(row, column) for row in self.reserves if not kinds or row.reserve in kinds))
