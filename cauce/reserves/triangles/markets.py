"""From the yearly matrices to a stack of triangles for each market, and every method fitted to it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from cauce.catalog.parameters import Parameters
from cauce.catalog.settings import Settings
from cauce.reserves.triangles.development import experience, fitted_tail
from cauce.reserves.triangles.forecast import Forecast
from cauce.reserves.triangles.method import triangle_methods
from cauce.reserves.triangles.stack import Flags, Floats, Integers, Triangles, ratio

BUSINESS = ["company", "line", "basis"]
TRIANGLE = [*BUSINESS, "currency", "measure"]


@dataclass(frozen=True, eq=False)
class Market:
    """The triangles of one line, basis, measure and grain. Only those `in_pool` lend their experience to others.
    With a `horizon`, the methods forecast only that many years of each triangle, and no tail."""

    triangles: Triangles
    in_pool: Flags
    set_aside: Flags
    settings: Settings
    parameters: Parameters
    horizon: Integers | None = None
    fits: dict[str, Forecast] = field(default_factory=dict, init=False)
    """What one method has fitted, for another that starts from it."""

    @cached_property
    def own(self) -> Flags:
        """Those that are valued. A peer's only lends its experience."""
        return np.array([not self.settings.companies.is_peer(one) for one in self.triangles.keys["company"]])

    @property
    def wanted(self) -> Flags:
        """Those that need a forecast. A back-test scores the methods on the peers too."""
        return self.own | (self.horizon is not None)

    @cached_property
    def tails(self) -> Floats:
        return self._assumed_tails if self.horizon is None else np.ones(len(self.triangles))

    @cached_property
    def loss_ratios(self) -> Floats:
        """The settings', else the pool's claims over its used-up exposure, else the triangle's own."""
        claims, used_up = experience(self.triangles)
        pooled = self.in_pool & (used_up > 0)
        market = ratio(claims[pooled].sum(), used_up[pooled].sum(), ratio(claims, used_up, np.nan))
        given = np.array(self._assumed("loss_ratio"), float)
        return np.where(np.isnan(given), market, given / self._assumed_tails) * self.tails

    def a_year_earlier(self) -> Market:
        """To forecast the latest diagonal without having seen it."""
        earlier = self.triangles.a_year_earlier()
        return replace(self, triangles=earlier, horizon=np.ones(len(earlier), np.int64))

    @cached_property
    def _assumed_tails(self) -> Floats:
        given = self._assumed("tail")
        fitted = fitted_tail(self.triangles, self.parameters) if "fitted" in given else np.ones(len(given))
        return np.array([fitted[i] if tail == "fitted" else tail or 1.0 for i, tail in enumerate(given)])

    def _assumed(self, name: str) -> list[float | str | None]:
        keys, methods = self.triangles.key_columns, self.settings.methods
        return [
            getattr(methods.assumed(*key), name) for key in zip(keys["company"], keys["line"], strict=True)
        ]


def forecasts(market: Market) -> dict[str, Forecast]:
    """Every method, by name. One that needs both measures is left out of a market in which no company gives
    them, unless it is booked: then it says why it has no number."""
    paired, booked = market.triangles.companion is not None, {one.method for one in market.settings.booking}
    return {
        name: method.fit(market)
        for name, method in triangle_methods().items()
        if paired or name in booked or "companion" not in method.needs
    }


def chosen_cells(matrices: pd.DataFrame, measure: str | pd.Series[str]) -> pd.DataFrame:
    """Each business's `sonr` matrix of amounts, else its `rrc` one; of `measure` where it has the choice.
    `companion` is the same cell of the other measure."""
    cells = matrices[matrices["measure"] != "count"]
    spare, own = cells["kind"] == "methods", cells["kind"] == "sonr"
    cells = cells[~(spare & own.groupby([cells[name] for name in (*BUSINESS, "measure")]).transform("any"))]
    cells = cells.replace({"kind": {"methods": "sonr"}})
    late = cells["kind"] == "sonr"
    cells = cells[late | ~late.groupby([cells[name] for name in BUSINESS]).transform("any")]
    preferred = (matrices["measure"] == measure)[cells.index]
    chosen = preferred | ~preferred.groupby([cells[name] for name in BUSINESS]).transform("any")
    cell = [*BUSINESS, "currency", "origin", "development"]
    other = cells.loc[~chosen, [*cell, "amount"]].rename(columns={"amount": "companion"})
    cells = cells[chosen].merge(other, how="left", on=cell)
    return cells.assign(year=cells["origin"] + cells["development"])


def projected_cells(matrices: pd.DataFrame, measure: str | pd.Series[str]) -> pd.DataFrame:
    """The chosen matrices, each up to the calendar year that all its origins have reached."""
    cells = chosen_cells(matrices, measure)
    cells = cells.assign(reached=cells.groupby([*TRIANGLE, "origin"])["year"].transform("max"))
    return cells[cells["year"] <= cells.groupby(TRIANGLE)["reached"].transform("min")]


def markets(
    cells: pd.DataFrame,
    members: pd.DataFrame,
    settings: Settings,
    parameters: Parameters,
    year: int | None = None,
) -> list[Market]:
    """From `projected_cells` and the `pool_members` table. A doubtful unit would swamp the others' sums."""
    lenders = members[members["in_pool"].astype(bool) & ~members["doubtful_unit"].astype(bool)]
    pool, set_aside = set(businesses(lenders)), set(businesses(members[~members["valued"].astype(bool)]))
    found = []
    cells = cells if "months" in cells else cells.assign(months=12, offset=0)
    for _, rows in cells.groupby(["line", "basis", "measure", "months", "offset"]):
        months, offset = rows[["months", "offset"]].to_numpy(int)[0].tolist()
        stack = replace(Triangles.from_frame(rows, TRIANGLE, year), months=months, offset=offset)
        in_pool, aside = (
            np.array([one in group for one in businesses(stack.keys)]) for group in (pool, set_aside)
        )
        found.append(Market(stack, in_pool, aside, settings, parameters))
    return found


def businesses(rows: pd.DataFrame) -> list[tuple[str, str, str]]:
    return list(zip(rows["company"], rows["line"], rows["basis"], strict=True))
