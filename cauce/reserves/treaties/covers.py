"""Which of a company's claims each treaty covers, and what it lacks to tell."""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cauce.catalog.datasets.business import POLICIES
from cauce.catalog.datasets.treaties import TREATIES
from cauce.catalog.lines import lineage
from cauce.core.findings import Finding
from cauce.core.gaps import Gap, as_gap
from cauce.core.months import month_end
from cauce.reserves.ledger.review import stands
from cauce.reserves.treaties import rules
from cauce.reserves.treaties.terms import PROPORTIONAL, Treaty, programme
from cauce.reserves.treaties.waterfall import Cover
from cauce.valuation.company import Company

Mask = NDArray[np.bool_]


class Covers:
    """`claims` are the company's rows of `treaty_claims.sql`. `gaps` has each line's, and whether each reaches a
    reserve; None stands for all lines."""

    def __init__(self, company: Company, claims: pd.DataFrame) -> None:
        self._company, self._claims = company, claims
        self.gaps: list[tuple[str | None, Gap, bool]] = []
        self.line, self.lines = pd.factorize(claims["line"])
        since = month_end(company.month, -int(company.parameters["treaties.recent_months"]))
        self.recent = (claims["occurred"] > pd.Timestamp(since)).to_numpy()
        self._open = (claims["outstanding"].abs() >= 0.005).to_numpy()
        self._numbered = claims["claim"].notna().to_numpy()
        self._risk = pd.factorize(claims["risk"])[0]
        self._in_a_period = np.zeros(len(claims), bool)
        rate = company.valuation.series.exchange_rate
        treaties, faults = programme(company.rows(TREATIES), lambda currency: rate(currency).value)
        for treaty, finding in faults:
            self._report(treaty, finding)
        self.by_treaty: dict[Treaty, Cover] = {}
        for treaty in treaties:
            usable = not math.isnan(treaty.limit)
            for gap in rate(treaty.rows[0].currency).missing if treaty.limit != math.inf else ():
                self.lacks(treaty, as_gap(gap))
            if (cover := self._cover(treaty)) and usable:
                self.by_treaty[treaty] = cover
        if not faults and not company.set_aside(TREATIES):
            self._outside_periods(treaties)

    def lacks(self, treaty: Treaty, gap: Gap) -> None:
        self.gaps += [(line, gap, True) for line in sorted(treaty.lines, key=str)]

    def _report(self, treaty: Treaty, finding: Finding) -> None:
        self._company.valuation.report(finding)
        if stands(finding, self._company.settings.waivers):
            self.lacks(treaty, rules.unanswered(finding))

    def _cover(self, treaty: Treaty) -> Cover | None:
        claims = self._claims
        placed = np.array([min(treaty.placed(line), 1.0) for line in self.lines])[self.line]
        of_lines = np.array([bool(treaty.panel(line)) for line in self.lines], bool)[self.line]
        for part in sorted(filter(None, treaty.lines)):
            for whole in (one for one in lineage(part)[1:] if one in self.lines and not treaty.panel(one)):
                self.gaps.append((whole, rules.lacks_subramo(treaty.name, part), True))
        column = "start" if treaty.by_policy_start else "occurred"
        day, unit = claims[column], self._risk
        if treaty.kind == "event_xl":
            event = pd.factorize(claims["event"])[0]
            unit = np.where(event < 0, unit, len(claims) + event)
            if not treaty.by_policy_start:
                # An event belongs to the period in which it began.
                day = day.where(of_lines).groupby(unit).transform("min")
        undated = of_lines & day.isna().to_numpy() & ~(claims["occurred"] < treaty.start).to_numpy()
        own = of_lines & day.between(treaty.start, treaty.end, inclusive="left").to_numpy()
        self._in_a_period |= own | undated
        is_over = treaty.end <= pd.Timestamp(self._company.month)
        if not (own | undated).any() and (is_over or not of_lines.any()):
            self._report(treaty, treaty.found(rules.NO_MATCH))
        self._lacking(treaty, column, undated)
        # Movements with no claim's number are known only by their month of loss.
        plain = treaty.limit == math.inf and treaty.kind == "quota_share" and not treaty.by_policy_start
        if not (plain and treaty.start.day == treaty.end.day == 1):
            own &= ~self._lacking(treaty, "claim", own & ~self._numbered)
        if treaty.kind == "surplus":
            own &= ~self._lacking(treaty, "risk_sum_insured", own & ~(claims["sum_insured"] > 0).to_numpy())
            for line in claims.loc[own & claims["looked_up"].to_numpy(), "line"].unique():
                self.gaps += [(line, gap, True) for gap in self._company.set_aside(POLICIES, line=line)]
        if not own.any():
            return None
        if treaty.kind == "event_xl":
            self._review_events(treaty, claims[own])
        return Cover(np.flatnonzero(own), placed[own], unit[own])

    def _lacking(self, treaty: Treaty, column: str, without: Mask) -> Mask:
        counts = without & (self._claims["peak"] > 0).to_numpy()
        live = self._open | (self.recent & (treaty.kind in PROPORTIONAL or math.isfinite(treaty.aggregate)))
        groups: Any = self._claims[counts].assign(live=live[counts]).groupby("line") if counts.any() else ()
        for line, rows in groups:
            first = rows.loc[rows["outstanding"].idxmax(), "claim"]
            gap = rules.lacks_column(column, treaty.name, len(rows), first, rows["outstanding"].sum())
            self.gaps.append((line, gap, bool(rows["live"].any())))
        return without

    def _review_events(self, treaty: Treaty, claims: pd.DataFrame) -> None:
        if self._claims["event"].isna().all() and len(claims) > 1:
            self._report(treaty, treaty.found(rules.NO_EVENTS))
        losses = claims.groupby("event")["occurred"]
        days = (losses.max() - losses.min()).dt.days
        if days.max() > self._company.parameters["treaties.longest_event"]:
            self._report(treaty, treaty.found(rules.LONG_EVENT, event=days.idxmax(), days=int(days.max())))

    def _outside_periods(self, treaties: list[Treaty]) -> None:
        """A programme that lists only this year's treaties would leave older claims quietly retained."""
        groups: Any = self._claims[self._open & ~self._in_a_period].groupby("line")
        for line, rows in groups:
            if own := [treaty for treaty in treaties if treaty.panel(line)]:
                largest = rows.loc[rows["outstanding"].idxmax(), "claim"]
                found = own[0].found(
                    rules.UNCOVERED, line=line, reserves=rows["outstanding"].sum(), claim=largest
                )
                self._company.valuation.report(found)
                if stands(found, self._company.settings.waivers):
                    self.gaps.append((line, rules.unanswered(found), True))
