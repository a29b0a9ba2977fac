"""Each company's recent matrices, as arrays."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cauce.catalog.lines import BOND_LINES
from cauce.catalog.parameters import Parameters
from cauce.catalog.settings.market import MarketSettings
from cauce.market.matrices import BUSINESS
from cauce.market.pool import Matrix

KINDS = ("rrc", "sonr")


class Business(NamedTuple):
    """A company's line on one basis. The market's has no company."""

    company: str | None
    line: str
    basis: str


@dataclass(frozen=True)
class Window:
    """One matrix, in pesos whatever its currencies. `matrix` is None if it has no recent origin with an
    exposure, and `unexposed` are the recent origins without one. `sheets` are where its cells came from."""

    matrix: Matrix | None
    measure: str
    first_origin: int
    diagonal: int
    typical_exposure: float
    sheets: frozenset[tuple[str, str]]
    unexposed: tuple[int, ...] = ()


@dataclass(frozen=True)
class History:
    """The matrices that serve a company's factors. They hold counts only where it gave nothing else."""

    rrc: Window
    sonr: Window
    counts: Matrix | None

    @property
    def matrices(self) -> dict[str, Matrix]:
        """By kind, of those that it has."""
        return {
            kind: one.matrix for kind, one in zip(KINDS, (self.rrc, self.sonr), strict=True) if one.matrix
        }

    @property
    def origins(self) -> int:
        return min((len(matrix.exposure) for matrix in self.matrices.values()), default=0)

    @property
    def diagonal(self) -> int:
        return min(self.rrc.diagonal, self.sonr.diagonal)

    @property
    def file(self) -> str:
        return min(self.rrc.sheets)[0]


def histories(
    cells: pd.DataFrame,
    settings: MarketSettings,
    parameters: Parameters,
    lost_rows: Callable[[str, str], bool],
) -> dict[Business, History]:
    """From the `matrices` table. `lost_rows` tells whether rows of a company and line were set aside."""
    keys = [*BUSINESS, "kind", "measure"]
    cells = cells.sort_values([*keys, "currency", "origin", "development"]).fillna({"file": "", "sheet": ""})
    cells["latest"] = cells.groupby(["line", "basis"])["origin"].transform("max")
    columns = {name: cells[name].to_numpy() for name in cells.columns}
    starts = np.flatnonzero(~cells.duplicated(keys))
    found: dict[Business, dict[tuple[str, str], Window]] = defaultdict(dict)
    for start, end in zip(starts, [*starts[1:], len(cells)], strict=False):
        company, line, basis, kind, measure = (columns[key][start] for key in keys)
        years = max(int(parameters[f"market.origin_years.{basis}"]), 1)
        rows = {name: values[start:end] for name, values in columns.items()}
        found[Business(company, line, basis)][kind, measure] = _window(rows, years, lost_rows(company, line))
    return {business: _chosen(windows, business.line, settings) for business, windows in found.items()}


def _chosen(windows: dict[tuple[str, str], Window], line: str, settings: MarketSettings) -> History:
    # The regulation's matrices are of paid claims for bonds, and of booked claims for insurance.
    preferred = settings.of(line).measure or ("paid" if line in BOND_LINES else "booked")
    if spare := windows.get(("methods", settings.of(line).measure or "")):
        windows = {(kind, spare.measure): spare for kind in KINDS} | windows
    amounts = any(measure != "count" for _, measure in windows)
    measures = (preferred, "paid", "booked") if amounts else ("count",)
    own = {}
    # A matrix marked `methods` serves only where it is all that there is, or the settings name its measure.
    alone = not any(kind in KINDS and measure in measures for kind, measure in windows)
    for kind in KINDS:
        source = "methods" if alone else kind
        if found := [windows[source, measure] for measure in measures if (source, measure) in windows]:
            own[kind] = next((window for window in found if window.matrix), found[0])
    # A matrix marked for one reserve lends the other none of its claims.
    rrc, sonr = (own.get(kind) or replace(next(iter(own.values())), matrix=None) for kind in KINDS)
    counts = windows.get(("rrc", "count"))
    return History(rrc, sonr, counts.matrix if counts else None)


def _window(rows: dict[str, Any], years: int, lost_rows: bool) -> Window:
    origins, position = np.unique(rows["origin"], return_inverse=True)
    cell, first = (position, rows["development"]), rows["development"] == 0
    exposure = np.bincount(position[first], rows["exposure"][first]).astype(np.float64)
    shape = (len(origins), int(rows["development"].max()) + 1)
    claims, seen, blank = np.zeros(shape), np.zeros(shape, dtype=bool), np.zeros(shape, dtype=bool)
    np.add.at(claims, cell, rows["amount"])
    np.logical_or.at(blank, cell, pd.isna(rows["row"]))
    seen[cell] = True
    diagonal = int((origins + seen.sum(axis=1) - 1).min())
    first_origin = min(diagonal, int(rows["latest"][0])) - years + 1
    exposed = ~np.isnan(exposure)
    recent, unexposed = ((origins >= first_origin) & some for some in (exposed, ~exposed))
    matrix = None
    if recent.any():
        kept = np.ix_(recent, seen[recent].any(axis=0))
        source = _source(rows, recent[position])
        guessed = blank[kept] if lost_rows else None
        matrix = Matrix(np.where(seen, claims, np.nan)[kept], exposure[recent], guessed, source)
        first_origin = int(origins[recent][0])
    sheets = frozenset(zip(rows["file"], rows["sheet"], strict=True))
    typical = float(np.median(exposure[exposed])) if exposed.any() else np.nan
    lacking = tuple(origins[unexposed].tolist())
    return Window(matrix, rows["measure"][0], first_origin, diagonal, typical, sheets, lacking)


def _source(rows: dict[str, Any], used: Any) -> str:
    places = []
    for file, sheet in sorted(set(zip(rows["file"][used], rows["sheet"][used], strict=True))):
        at = rows["row"][used & (rows["file"] == file) & (rows["sheet"] == sheet) & ~pd.isna(rows["row"])]
        span = f"rows {at.min():.0f}-{at.max():.0f}" if len(at) else "its rows"
        places.append(f"{file}, {sheet}!{span}" if sheet else f"{file}, {span}")
    return "; ".join(places)
