"""The market's factors and patterns, as the reserves use them."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cauce.catalog.lines import lineage
from cauce.catalog.tables.market import FACTOR_GAPS, LOSS_FACTORS, POOLS
from cauce.core.figures import Figure, absent, given
from cauce.core.gaps import Gap
from cauce.market.gaps import no_factor
from cauce.reserves.estimate import Factors
from cauce.reserves.estimates import EXPENSE_RATE, asked_method
from cauce.reserves.margin import run_off_duration
from cauce.valuation import Valuation
from cauce.valuation.company import gap_in

METHODS = ("statutory", "blended")
BASIS_TABLES = (LOSS_FACTORS, FACTOR_GAPS, POOLS)
_COLUMNS = {
    "statutory": ("mean", "p995"),
    "blended": ("blended_mean", "blended_p995"),
    "sonr": ("sonr_mean", "sonr_p995"),
}


class MarketBasis:
    """The rows of `loss_factors` and `pools` on one exposure basis."""

    def __init__(self, valuation: Valuation, basis: str) -> None:
        self._valuation, self._basis = valuation, basis
        factors, pools = valuation.read(LOSS_FACTORS), valuation.read(POOLS)
        rows: Any = factors[factors["basis"] == basis].itertuples()
        self.rows: dict[tuple[str | None, str], Any] = {(_whose(row), row.line): row for row in rows}
        self._patterns = {
            key: pool["pattern"].to_numpy(float)
            for key, pool in pools[pools["basis"] == basis].groupby(["line", "kind"])
        }

    def factors(self, company: str | None, line: str, method: str) -> Factors:
        """`method` is one of `METHODS`, or `sonr` for that reserve's factors."""
        return Factors(*(self._figure(company, line, name) for name in (*_COLUMNS[method], "admin_expense")))

    def default_method(self, company: str, line: str) -> str:
        return str(getattr(self.rows.get((company, line)), "default_method", "statutory"))

    def booked_method(self, company: str, line: str, reserve: str) -> str:
        asked = asked_method(self._valuation.settings, company, line, reserve)
        return asked if asked and asked in METHODS else self.default_method(company, line)

    def doubts(self, company: str | None, line: str) -> list[Gap]:
        """What makes its row of `loss_factors` incomplete."""
        if (company, line) not in self.rows:
            return [no_factor("mean", line)]
        return [gap_in(row) for row in self._gaps if (_whose(row), row.line) == (company, line)]

    def shape(self, company: str, line: str, column: str = "shape") -> NDArray[np.float64] | None:
        shape = getattr(self.rows.get((company, line)), column, None)
        return shape if isinstance(shape, np.ndarray) else None

    def pattern(self, company: str, line: str, kind: str) -> NDArray[np.float64] | None:
        """Claims by development year: the settings', else those of the pool that serves the line."""
        settings, row = self._valuation.settings, self.rows.get((company, line))
        pool_line, served = getattr(row, "pool_line", None), str(getattr(row, "factors_of", line))
        lender = pool_line if isinstance(pool_line, str) else settings.market.proxy(line) or line
        levels = (*lineage(line), *lineage(lender), *served.split(", "))
        patterns = settings.reserves.patterns
        chosen = next((patterns[level] for level in levels if level in patterns), None)
        return np.array(chosen) if chosen else self._patterns.get((pool_line, kind))

    def payment_shares(self, company: str, line: str) -> NDArray[np.float64] | None:
        """The share of an unexpired risk's claims that is paid in years 1, 2, ..."""
        pattern = self.pattern(company, line, "rrc")
        return None if pattern is None or pattern.sum() <= 0 else pattern / pattern.sum()

    def duration(self, flows: NDArray[np.float64], currency: str) -> Figure:
        return run_off_duration(flows, self._valuation.curves.discount(currency, np.arange(len(flows))))

    @cached_property
    def _gaps(self) -> list[Any]:
        rows = self._valuation.read(FACTOR_GAPS)
        return list(rows[rows["basis"] == self._basis].itertuples())

    def _figure(self, company: str | None, line: str, name: str) -> Figure:
        value: Any = getattr(self.rows.get((company, line)), name, None)
        if pd.isna(value):
            return replace(absent(EXPENSE_RATE if name == EXPENSE_RATE else no_factor(name, line)), name=name)
        return given(name, value, link=f"factors/{line}/{self._basis}/{name}")


def _whose(row: Any) -> str | None:
    return row.company if isinstance(row.company, str) else None
