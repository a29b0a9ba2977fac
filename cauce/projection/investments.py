"""The holdings: they keep their mix and their durations, and only a shock changes their prices."""

from typing import Any

import numpy as np
import pandas as pd

from cauce.capital.blocks import Floats
from cauce.capital.cusf.holdings import durations
from cauce.capital.funds import holdings_of, scale_lacks
from cauce.capital.portfolio import moves_with, rates_lacking
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.projection import rules
from cauce.projection.lines import ratio
from cauce.projection.shocks import Shocks
from cauce.valuation.company import Company


class Investments:
    """`mix` is each holding's share. Debt that is held to maturity keeps its value and its yield.
    `gaps` are what the shocks to them lack."""

    def __init__(self, company: Company) -> None:
        rows = holdings_of(company)
        self.gaps: list[Any] = [*company.set_aside(HOLDINGS), *scale_lacks(company)]
        self.gaps += rates_lacking(rows, company.valuation.series.exchange_rate)
        self.rows = rows = rows[rows["pesos"] > 0]
        self.pesos: Floats = rows["pesos"].to_numpy(float)
        self.total = float(self.pesos.sum())
        self.mix = self.pesos / (self.total or 1.0)
        kind, index = rows["asset_class"], moves_with(rows)
        self._rates = rows["rate"].mask(kind == "cash", rows["rate"].fillna(0)).to_numpy(float)
        self._indexed = (index == "UDI").to_numpy(bool)
        traded = (rows["valuation"] != "held_to_maturity").to_numpy(bool)
        years = durations(rows, pd.Timestamp(company.month))
        self._years = years.fillna(0).to_numpy(float) * traded
        self.gaps += [rules.NO_DURATIONS] * bool((years.isna() & traded).any())
        self.gaps += [rules.NO_HOLDINGS] * (not self.total)
        self._reached = {
            "rates": traded & kind.isin(("government", "bank", "corporate", "loan", "repo")).to_numpy(bool),
            "spreads": (self._years > 0) & kind.isin(("bank", "corporate")).to_numpy(bool),
            "exchange": ~index.isin(("MXN", "UDI")).to_numpy(bool),
            "equities": kind.isin(("equity", "private_equity")).to_numpy(bool),
            "property": (kind == "property").to_numpy(bool),
        }
        self.exposures = {risk for risk, reached in self._reached.items() if reached.any()}
        curves, cetes = company.valuation.curves, company.valuation.series.at("cetes28")
        short = cetes.value if cetes.assessed else 0.0
        self._risk_free = float(curves.spot("MXN", 1.0)) if "MXN" in curves else short

    def expected_return(self, inflation: float) -> float:
        """Each holding's own yield, with inflation if it is indexed; else the one-year rate, or 0 for cash."""
        nominal = (1 + self._rates) * (1 + inflation * self._indexed) - 1
        return (
            float(self.mix @ np.nan_to_num(nominal, nan=self._risk_free)) if self.total else self._risk_free
        )

    def extra_return(self, mix: Floats, shocks: Shocks, year: int) -> float:
        """What debt yields in that year for having been repriced before it. A wider spread pays for defaults."""
        return float(mix @ self._reached["rates"]) * shocks.so_far("rates", year - 1)

    def shocked(self, mix: Floats, shocks: Shocks, year: int) -> tuple[Floats, float]:
        """The mix after the year's shocks, and the gain on a peso. Debt is repriced as one payment at its duration."""
        moves = {risk: reached * shocks.size(risk, year) for risk, reached in self._reached.items()}
        if not any(move.any() for move in moves.values()):
            return mix, 0.0
        growth = 1 + np.nan_to_num(self._rates) + shocks.so_far("rates", year - 1)
        prices = (1 + (moves.pop("rates") + moves.pop("spreads")) / growth) ** (-self._years * growth)
        values = mix * prices * np.prod([np.maximum(1 + move, 0) for move in moves.values()], axis=0)
        return values * ratio(1.0, values.sum()), float(values.sum() - 1)
