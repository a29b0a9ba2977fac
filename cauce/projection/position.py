"""A projected year's end, and that year's end as the valuation's own functions expect to find a company."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from cauce.capital.blocks import Floats
from cauce.capital.cusf.business import Business
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.tables import Table
from cauce.catalog.tables.reserves import RESERVES
from cauce.core.figures import Amount
from cauce.core.findings import Rule
from cauce.projection.buffers import BufferYear
from cauce.projection.lines import LineYear, Reserve
from cauce.projection.opening import Opening


@dataclass(frozen=True)
class Position:
    """`pesos` is each holding's value, and `earned` each line's premium in the year, and then in the one before."""

    reserves: list[Reserve]
    investments: float
    pesos: Floats
    buffers: BufferYear
    lines: Mapping[str, LineYear]
    earned: tuple[Mapping[str, float], Mapping[str, float]]

    def total(self, column: str, *kinds: str) -> float:
        return float(sum(getattr(row, column) for row in self.reserves if not kinds or row.reserve in kinds))


class Projected(Business):
    """The company with other reserves and holdings. Its date stays the valuation's, so that no holding ages."""

    def __init__(self, opening: Opening, reserves: list[Reserve], pesos: Floats) -> None:
        vars(self).update(vars(opening.company))
        self.reserves, listed = reserves, opening.holdings
        self._holdings = listed.rows.assign(
            value=listed.rows["value"].to_numpy() * pesos / listed.pesos, pesos=pesos
        )
        if "acquisition_cost" in listed.rows and listed.rows["acquisition_cost"].notna().any():
            self._holdings["acquisition_cost"] *= pesos / listed.pesos

    def rows(self, table: Table) -> pd.DataFrame:
        return self._holdings if table is HOLDINGS else super().rows(table)

    def records(self, table: Table) -> list[Any]:
        return self.reserves if table is RESERVES else super().records(table)

    def report(self, rule: Rule, **fields: Any) -> None:
        """The valuation has said it already."""

    def detail(
        self, component: str, item: str, amount: Amount, line: str | None = None, note: str = ""
    ) -> None:
        """None is published."""
