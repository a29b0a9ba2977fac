"""The first screen: how each company stands, what moved and what needs attention."""

import statistics
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from markupsafe import Markup

from cauce.reports.page.causes import Causes
from cauce.reports.page.charts import Scale, bar, rule, strip
from cauce.reports.page.company import Company, counted
from cauce.reports.page.steps import movement
from cauce.reports.page.text import message
from cauce.reports.page.units import Unit, added
from cauce.reports.results import Results, Row, grouped
from cauce.warehouse.movements import capital_movements, reserve_movements

_STATES = ("short", "covered", "incomplete", "not_valued")
_ATTENTION = 5
_FINDINGS_OF_A_RULE = 5
_FULL_BAR = 4.0
"""The cover at which a company's bar stops growing."""


class Summary:
    def __init__(self, results: Results) -> None:
        words = results.words
        self._results, self._words, self._findings = results, words, _first_findings(results)
        moved, capital = _moved(results, reserve_movements), _moved(results, capital_movements)
        found, causes = results.by_company(self._findings), Causes(results)
        companies = [
            Company(results, key, number, found[key], moved[key], capital[key], causes)
            for number, key in enumerate(results.companies, 1)
        ]
        self.companies = sorted(
            companies,
            key=lambda one: (_STATES.index(one.state), one.ratio is None, one.ratio, one.name.casefold()),
        )
        self.alone = companies[0] if len(companies) == 1 else None
        # With nothing booked, what the methods make of the triangles is the whole result.
        self.triangles_first = bool(self.alone and not self.alone.size and results.all("matrices"))
        self.states = Counter(one.state for one in companies)
        sizes = [one.size for one in companies if one.size]
        self.unit = Unit.fitting(words, [statistics.median_low(sizes)] if sizes else [])
        self.reserves = added(one.total.total for one in companies)
        self.incomplete = any(one.total.status != "complete" for one in companies)
        incomplete = any(one.was_incomplete for one in companies), self.incomplete
        self.moved = movement([row for one in companies for row in moved[one.key]], words, incomplete)
        self.lowest = min(
            (one for one in companies if one.ratio is not None), key=lambda one: one.ratio or 0, default=None
        )
        self.counts = counted(self._findings)
        self.general = [row for row in self._findings if row.company not in results.companies]
        self.restated = [change for one in self.companies if (change := one.restated())]
        self._anchors = {one.key: one.anchor for one in companies}

    def cover_bar(self, ratio: float | None, complete: bool, beside: Iterable[Row] = ()) -> Markup:
        """The rows `beside` it may lengthen the scale, so that none of their bars is cut."""
        if ratio is None:
            return Markup()
        scale = Scale(0, max([_FULL_BAR, *(row.cover_ratio or 0 for row in beside)]), 1)
        kind = "short" if ratio < 1 else "up" if complete else "faint"
        return strip(bar(scale, 0, min(max(ratio, 0), scale.high), kind), rule(scale, 1, "one"))

    def attention(self) -> tuple[list[Row], int]:
        """Shortfalls, errors, changes of method and warnings, a line for each rule; and how many are left off."""
        words, items = self._words, []
        for one in self.companies:
            if one.state == "short" and one.capital:
                gap = one.unit(one.capital.requirement - one.capital.own_funds)
                text = words("falls_short", amount=gap, unit=one.unit.label)
                text += "" if one.capital.status == "complete" else f" {words('capital_incomplete')}"
                label = words("state_short")
                items.append(
                    Row(severity="error", label=label, who=one.name, text=text, alike=0, anchor=one.anchor)
                )
        # A warning on a company that is otherwise complete matters more than one on a company known to be partial.
        whole = {one.key for one in self.companies if one.state in ("short", "covered")}
        ranked = sorted(
            (row for row in self._findings if row.severity != "info" and not row.waiver and self._bears(row)),
            key=lambda row: (row.severity, row.company not in whole, not row.company, row.rule),
        )
        said = "rcs_not_covered" if items else None
        for rows in grouped((row for row in ranked if row.rule != said), "severity", "rule").values():
            first, anchor = rows[0], self._anchors.get(rows[0].company)
            items.append(
                Row(
                    severity=first.severity,
                    label=words.name("severity", first.severity),
                    who=self._results.name(first.company) if first.company and not self.alone else None,
                    text=message(first, words),
                    alike=sum(1 + row.more for row in rows) - 1,
                    anchor=f"{anchor}-findings" if anchor else "findings",
                )
            )
        changed = [
            Row(
                severity="warning",
                label=words("basis_changed"),
                who=None if self.alone else one.name,
                text=one.changes[0],
                alike=len(one.changes) - 1,
                anchor=f"{one.anchor}-changes",
            )
            for one in self.companies
            if one.changes
        ]
        items = sorted([*changed, *items], key=lambda item: item.severity)
        return items[:_ATTENTION], len(items[_ATTENTION:])

    def _bears(self, finding: Row) -> bool:
        """A warning on a part of the market in which no company here writes is not for the first screen."""
        return finding.company in self._anchors or finding.severity == "error" or self._results.bears(finding)


def _moved(results: Results, movements: Callable[..., Any]) -> dict[str, list[Row]]:
    if not results.previous:
        return results.by_company([])
    frame = movements(results.db, results.previous, results.revision).astype(object)
    return results.by_company(Row(**row) for row in frame.where(frame.notna(), None).to_dict("records"))


def _first_findings(results: Results) -> list[Row]:
    """The largest of each company and rule, gravest first. The last one shown counts those left off."""

    def place(row: Row) -> tuple[object, ...]:
        texts = (row.line, row.file, f"{len(row.location or ''):9}{row.location}", row.message)
        kind = results.words.order("severity", row.severity), row.rule, row.company or "", row.dataset or ""
        return *kind, row.amount is None, -abs(row.amount or 0), [text or "" for text in texts]

    def is_a_peers_note(row: Row) -> bool:
        whose = [row.company] if row.company else [one.company for one in files.get(row.file, ())]
        return row.severity == "info" and bool(whose) and all(map(results.is_peer, whose))

    shown, files = [], grouped(results.all("deliveries"), "file")
    ranked = sorted((row for row in results.all("findings") if not is_a_peers_note(row)), key=place)
    for alike in grouped(ranked, "company", "severity", "rule", "dataset", "waiver").values():
        for number, row in enumerate(alike[:_FINDINGS_OF_A_RULE], 1):
            row.more = len(alike) - number if number == _FINDINGS_OF_A_RULE else 0
            shown.append(row)
    return shown
