"""The statutory factors of a company or a market, with their workings."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.parameters import Parameters
from cauce.core.figures import Figure, absent, given
from cauce.market.engines import ExactEngine, LossIndex, Origins, Simulation
from cauce.market.gaps import no_factor
from cauce.market.histories import Business, History
from cauce.market.pool import Floats, Matrix, Pool
from cauce.valuation.financials import source_of

NAMES = ("mean", "p995", "sonr_mean", "sonr_p995")
_PREFIX = {"rrc": "", "sonr": "sonr_"}
_PROVISION = "CUSF chapter 5.3"
_FILES_NAMED = 12

Simulator = Callable[[list[Simulation]], Iterable[LossIndex]]


@dataclass(frozen=True)
class Factors:
    """`figures` has each of `NAMES`. `details` are further columns of `loss_factors`."""

    source: str | None
    figures: dict[str, Figure]
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def spread(self) -> Figure:
        return self.figures["p995"] - self.figures["mean"]

    def lent(self, source: str | None, why: str, scale: Figure | None = None) -> "Factors":
        """The same factors in someone else's service, converted to another basis by `scale`."""
        figures = {}
        for name, figure in self.figures.items():
            theirs = replace(figure, name=f"{self.source}_{name}")
            figures[name] = (
                (theirs * scale if scale else theirs).named(name, note=why) if self.source else figure
            )
        return Factors(source if self.source else None, figures, {} if scale else self.details)

    def or_else(self, other: "Factors") -> "Factors":
        """With the other's factors for a reserve of which these have none. The source is the RRC's."""
        lacking = [name for name in NAMES if not self.figures[name].assessed]
        shapes = [f"{prefix}shape" for prefix in _PREFIX.values() if f"{prefix}mean" in lacking]
        return Factors(
            (other.source or self.source) if "mean" in lacking else self.source,
            self.figures | {name: other.figures[name] for name in lacking},
            self.details | {name: other.details[name] for name in shapes if name in other.details},
        )

    def replaced_by(self, row: Any) -> "Factors":
        """A row of `market_factors` prevails. Where it has no SONR factors, these stay."""
        names = NAMES if pd.notna(row.sonr_mean) and pd.notna(row.sonr_p995) else NAMES[:2]
        note = "supplied for " + ("this company" if isinstance(row.company, str) else "the whole market")
        supplied = {name: given(name, getattr(row, name), source_of(row), note) for name in names}
        kept = {} if names == NAMES else {"sonr_shape": self.details.get("sonr_shape")}
        return Factors("supplied", self.figures | supplied, kept)


def unassessed(line: str) -> Factors:
    return Factors(None, {name: replace(absent(no_factor(name, line)), name=name) for name in NAMES})


class PooledLine:
    """A line's pools, against which matrices are completed. With a `simulator`, factors are simulated."""

    def __init__(
        self,
        line: str,
        pools: dict[str, Pool],
        parameters: Parameters,
        seed: int,
        simulator: Simulator | None,
    ) -> None:
        self.line, self.pools = line, pools
        self._parameters, self._seed, self._simulator = parameters, seed, simulator
        self._engines: dict[str, ExactEngine] = {}
        for kind, pool in pools.items():
            rrc, own = pools.get("rrc", pool).indices, pool.indices
            alike = "rrc" in self._engines and len(rrc) == len(own) and all(map(np.array_equal, rrc, own))
            self._engines[kind] = self._engines["rrc"] if alike else ExactEngine(pool)

    def factors(self, groups: dict[Business, Sequence[History]]) -> dict[Business, Factors]:
        """Each group's factors: a company's one history, or all the eligible ones of a market."""
        found = {b: Factors("own" if b.company else "market", unassessed(self.line).figures) for b in groups}
        level = self._parameters["market.confidence"]
        for kind in self.pools:
            of_kind = {
                b: [h.matrices[kind] for h in group if kind in h.matrices] for b, group in groups.items()
            }
            if not (matrices := {business: group for business, group in of_kind.items() if group}):
                continue
            origins = {b: Origins.of(group, first=int(kind == "sonr")) for b, group in matrices.items()}
            for business, index in zip(origins, self._indices(kind, origins, level), strict=True):
                factors = found[business]
                factors.figures.update(self._explained(kind, index, origins[business], matrices[business]))
                shape: Floats = self._engines[kind].shape(origins[business], level, index.p995)
                factors.details[f"{_PREFIX[kind]}shape"] = shape
                factors.details["engine"] = "simulation" if index.scenarios else "exact"
                if index.scenarios:
                    factors.details["scenarios"] = max(index.scenarios, factors.details.get("scenarios", 0))
                    factors.details["error"] = max(index.error or 0.0, factors.details.get("error", 0.0))
        return found

    def _indices(self, kind: str, origins: dict[Business, Origins], level: float) -> Iterable[LossIndex]:
        if self._simulator is None:
            return self._engines[kind].indices(list(origins.values()), level)
        pool, seed = self.pools[kind], self._seed
        return self._simulator(
            [
                Simulation(pool, one, self._parameters, seed, (*map(str, b), kind))
                for b, one in origins.items()
            ]
        )

    def _explained(
        self, kind: str, index: LossIndex, origins: Origins, matrices: list[Matrix]
    ) -> dict[str, Figure]:
        sources = list(dict.fromkeys(matrix.source for matrix in matrices))
        more = f"; and {len(sources) - _FILES_NAMED} more" if len(sources) > _FILES_NAMED else ""
        source = "; ".join(sources[:_FILES_NAMED]) + more
        how = f"{index.scenarios:,} scenarios, error {index.error:.2%}" if index.scenarios else "exactly"
        drawn = f"the years not yet observed, drawn from the {kind} pool of {self.line} ({how})"
        years = "all development years" if kind == "rrc" else "development years 1 and later"
        average = f"average of {len(origins.ages)} origins in {len(matrices)} matrices, {years}"
        observed = given("observed_index", float(origins.observed.mean()), source, average)
        to_come = given("index_to_come", index.mean - observed.value, note=drawn)
        mean, p995 = f"{_PREFIX[kind]}mean", f"{_PREFIX[kind]}p995"
        point = given(p995, index.p995, source, f"percentile of the observed indices plus {drawn}")
        return {
            mean: (observed + to_come).named(mean, _PROVISION),
            p995: replace(point, provision=_PROVISION),
        }
