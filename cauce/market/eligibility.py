"""Who enters a market pool: data that are timely, homogeneous, sufficient and reliable (CUSF chapter 5.3)."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from statistics import median
from typing import Any

import pandas as pd

from cauce.catalog.lines import BOND_LINES
from cauce.catalog.parameters import Parameters
from cauce.catalog.settings.market import MarketSettings
from cauce.core.findings import Finding, Phrase
from cauce.market import rules
from cauce.market.histories import KINDS, Business, History
from cauce.market.pool import Pool, influences

_ACTIONS = {True: Phrase("put it into", "la incluye en"), False: Phrase("take it out of", "la excluye de")}


@dataclass(frozen=True)
class Member:
    """A company's standing in its line's pool."""

    in_pool: bool
    valued: bool
    doubtful_unit: bool
    reason: str | None
    relative_size: float
    influence: float | None = None


def by_market(found: dict[Business, History]) -> dict[tuple[str, str], dict[Business, History]]:
    """The histories of each line and basis, in a fixed order."""
    markets: dict[tuple[str, str], dict[Business, History]] = defaultdict(dict)
    for business in sorted(found):
        markets[business.line, business.basis][business] = found[business]
    return dict(markets)


def pools_of(market: dict[Business, History], members: dict[Business, Member]) -> dict[str, Pool]:
    """One market's pool of each kind of which an eligible company has a matrix."""
    pools = {}
    for kind in KINDS:
        if eligible := [b for b in market if members[b].in_pool and kind in market[b].matrices]:
            sure = [not members[business].doubtful_unit for business in eligible]
            pools[kind] = Pool.of([market[business].matrices[kind] for business in eligible], sure)
    return pools


def beyond_rounding(totals: pd.DataFrame) -> "pd.Series[float]":
    """Each printed total's gap from its parts, as a share of it; 0 where rounding explains the gap."""
    gap = (totals["printed"] - totals["parts"]).abs()
    explained = totals["rounding"].fillna(0) + 1e-9 * totals["printed"].abs()
    return (gap / totals["printed"].abs()).where(gap > explained, 0.0)


class Eligibility:
    """Applies the rules, and keeps what it found. `confirmed` tells whether the settings give a file's
    unit."""

    def __init__(
        self,
        totals: pd.DataFrame,
        settings: MarketSettings,
        parameters: Parameters,
        confirmed: Callable[[str], bool],
    ) -> None:
        self.findings: list[Finding] = []
        self._settings, self._parameters, self._confirmed = settings, parameters, confirmed
        totals = totals.assign(gap=beyond_rounding(totals)).fillna({"sheet": "", "line": "", "company": ""})
        wrong = totals[
            (totals["dataset"] == "triangles") & (totals["gap"] > parameters["market.unreliable_total"])
        ]
        self._wrong_totals: list[Any] = list(
            wrong.sort_values("gap", ascending=False, kind="stable").itertuples()
        )

    def members(self, found: dict[Business, History]) -> dict[Business, Member]:
        members: dict[Business, Member] = {}
        for (line, _), market in by_market(found).items():
            sizes = [h.rrc.typical_exposure for h in market.values() if h.rrc.typical_exposure > 0]
            typical = median(sizes or [1.0])
            diagonals = sorted(
                h.diagonal for h in market.values() if h.rrc.measure != "count" and h.rrc.typical_exposure > 0
            )
            reached_by_most = diagonals[(len(diagonals) - 1) // 2] if diagonals else 0
            members |= {
                b: self._member(b, history, typical, reached_by_most) for b, history in market.items()
            }
            pooled = {business: history for business, history in market.items() if members[business].in_pool}
            rrc = {b: history.matrices["rrc"] for b, history in pooled.items() if "rrc" in history.matrices}
            moves = influences(list(rrc.values()))
            members |= {b: replace(members[b], influence=float(m)) for b, m in zip(rrc, moves, strict=True)}
            self.findings += _pool_warnings(line, pooled)
            self.findings += [
                rules.BONDS_ON_PREMIUM.found(**_where(b, history))
                for b, history in market.items()
                if line in BOND_LINES and history.matrices and b._replace(basis="bonded_amount") not in found
            ]
        for override in self._settings.overrides:
            named = (b for b in found if b.company == override.company and override.line in (None, b.line))
            if not any(members[business].reason == override.justification for business in named):
                self.findings.append(rules.IDLE_OVERRIDE.found(company=override.company, line=override.line))
        return members

    def _member(self, business: Business, history: History, typical: float, diagonal: int) -> Member:
        size, limit = history.rrc.typical_exposure / typical, self._parameters["market.doubtful_unit"]
        doubtful = max(size, 1 / size) >= limit and not all(self._confirmed(f) for f, _ in history.rrc.sheets)
        reason, finding = next(self._exclusions(business, history, diagonal), (None, None))
        in_pool, valued = reason is None, reason not in ("homogeneous", "reliable")
        override = self._settings.override(str(business.company), business.line)
        if override and reason != "homogeneous" and history.matrices:
            in_pool, valued, reason = override.in_pool, valued or override.in_pool, override.justification
            self.findings.append(
                rules.OVERRIDDEN.found(
                    **_where(business, history), action=_ACTIONS[in_pool], justification=reason
                )
            )
            finding = None if valued else finding
        self.findings += [finding] if finding else []
        if history.matrices and (lacking := sorted({*history.rrc.unexposed, *history.sonr.unexposed})):
            origins = ", ".join(map(str, lacking))
            self.findings.append(rules.PARTLY_EXPOSED.found(**_where(business, history), origins=origins))
        return Member(in_pool, valued, doubtful, reason, size)

    def _exclusions(
        self, business: Business, history: History, diagonal: int
    ) -> Iterator[tuple[str, Finding]]:
        """The rules that the company fails, the gravest first."""
        where = _where(business, history)
        if history.rrc.measure == "count":
            yield "homogeneous", rules.COUNTS.found(**where)
        wrong = [
            total
            for total in self._wrong_totals
            if (total.file, total.sheet) in history.rrc.sheets | history.sonr.sheets
            and total.company in ("", business.company)
            and total.line in ("", business.line)
            and not total.year > history.diagonal
        ]
        if wrong:
            worst = {name: getattr(wrong[0], name) for name in ("file", "location", "printed", "parts")}
            yield (
                "reliable",
                rules.UNRELIABLE.found(**where | worst, year=f"{wrong[0].year:.0f}", rows=len(wrong)),
            )
        if history.rrc.unexposed and not history.matrices:
            yield "no_exposure", rules.UNEXPOSED.found(**where)
        needed = max(int(self._parameters["market.sufficient_origins"]), 1)
        if history.origins < needed:
            yield "sufficient", rules.INSUFFICIENT.found(**where, origins=history.origins, needed=needed)
        if history.diagonal < diagonal:
            yield "timely", rules.LATE.found(**where, diagonal=history.diagonal, market=diagonal)


def _where(business: Business, history: History) -> dict[str, Any]:
    return {"dataset": "triangles", "file": history.file, "company": business.company, "line": business.line}


def _pool_warnings(line: str, pooled: dict[Business, History]) -> Iterator[Finding]:
    measures = Counter(history.rrc.measure for history in pooled.values())
    if len(measures) > 1:
        yield rules.MIXED_MEASURES.found(
            dataset="triangles", line=line, paid=measures["paid"], booked=measures["booked"]
        )
