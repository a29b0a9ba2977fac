"""The premiums and reserves that operational risk is charged on."""

import math
from collections import defaultdict
from typing import Any

from assets.capital.cusf import rules
from assets.capital.cusf.book import BUFFERS, Book, booked, by_company, lacking, or_zero, partial_sum
from cauce.capital.formula import Volumes, operational_risk
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items import Item
from cauce.catalog.items.cusf import HAS_CREDIT_RATING
from cauce.catalog.items.general import (
    ADMINISTERED_FUNDS,
    EARNED_PREMIUM,
    PRIOR_EARNED_PREMIUM,
    UNIT_LINKED_EXPENSES,
    UNIT_LINKED_PREMIUM,
)
from cauce.catalog.lines import LIFE_LINES, overlap
from cauce.catalog.tables.life import LIFE_VOLUMES
from cauce.catalog.tables.reserves import PREMIUM_VOLUMES
from cauce.core.figures import Figure, absent, given, maximum, so_far, total
from cauce.core.findings import Phrase
from cauce.core.months import last_closed_year
from cauce.engine.work import Work
from cauce.valuation.financials import apart, source_of

_DETAILS = ("op_premium", "op_reserve_short", "op_reserve_long", "op", "op_cap", "unrated_surcharge")


class Operations:
    def __init__(self, work: Work) -> None:
        self._work = work
        self._life = by_company(work.read(LIFE_VOLUMES))
        self._policies = by_company(work.read(PREMIUM_VOLUMES))
        self._yearbooks = by_company(work.read(YEARBOOKS).dropna(subset=["company", "earned_premium"]))

    def module(self, book: Book, base: Figure) -> Figure:
        """RC_OP. Without last year's premium no growth is charged, and the result says that it lacks it."""
        premiums = self._premiums(book)
        now = [figure for figure, _ in premiums.values()]
        if (now and not any(figure.assessed for figure in now)) or not base.assessed:
            lacks = [*base.missing, *(name for figure in now for name in figure.missing)]
            return lacking(given("rc_op", math.nan), lacks)
        known = {
            name: (so_far(figure), prior if prior.assessed else lacking(so_far(figure), prior.missing))
            for name, (figure, prior) in premiums.items()
        }
        life = self._life.get(book.company, [])
        linked = any(row.segment == "unit_linked" for row in life)
        life_now = life_before = given("life_premium", 0, note="no life business")
        if "life" in known:
            life_now, life_before = self._short_life(book, *known.pop("life"), linked)
        short, long, non_life = self._reserves(book)
        volumes = Volumes(
            life_premium=life_now,
            prior_life_premium=life_before,
            non_life_premium=total(figure for figure, _ in known.values()).named("non_life_premium"),
            prior_non_life_premium=total(prior for _, prior in known.values()).named(
                "prior_non_life_premium"
            ),
            short_life_reserve=short,
            long_life_reserve=long,
            non_life_reserve=non_life,
            unit_linked_expenses=so_far(book.reported(UNIT_LINKED_EXPENSES, otherwise=None if linked else 0)),
            administered_funds=so_far(book.reported(ADMINISTERED_FUNDS, otherwise=0)),
        )
        result = operational_risk(
            base, volumes, unrated=self._unrated(book), parameters=self._work.parameters
        )
        steps = _named(result)
        for name in _DETAILS:
            book.detail("rc_op", name, steps[name].value)
        book.detail("rc_op", "cap_applied", float(steps["op"].value > steps["op_cap"].value))
        return result

    def _premiums(self, book: Book) -> dict[str, tuple[Figure, Figure]]:
        """This year's and last year's, by family of lines; or in all, for a company of one kind."""
        families = sorted({book.family(line) for line in book.lines or ["all"]} - {"pensions"})
        closed = last_closed_year(self._work.month)
        by_line = self._work.financials.by_line(book.company, EARNED_PREMIUM)
        now, before = self._whole(book, EARNED_PREMIUM), self._whole(book, PRIOR_EARNED_PREMIUM)
        before = before or self._whole(book, EARNED_PREMIUM, 12)
        of_one_kind = bool(families) and (families == ["life"] or "life" not in families)
        use_whole = of_one_kind and now and not {book.family(line) for line in by_line}.issuperset(families)
        sources = {}
        for name in families:
            current = self._reported(book, name, EARNED_PREMIUM)
            # Twelve months to date are set against the calendar year that lies wholly before them.
            earlier = closed - 1
            prior = self._reported(book, name, PRIOR_EARNED_PREMIUM) or self._reported(
                book, name, EARNED_PREMIUM, 12
            )
            if not (current or use_whole):
                current = self._yearbook(book, name, closed) or self._from_policies(book, name)
            sources[name] = (
                _sum(f"earned_premium ({name})", current),
                _sum(f"prior_earned_premium ({name})", prior or self._yearbook(book, name, earlier)),
            )
        if of_one_kind and (now or before):
            current = [_sum("earned_premium", now)] if use_whole else [one for one, _ in sources.values()]
            prior = before or [figure for _, figure in sources.values()]
            sources = {
                families[0]: (partial_sum("earned_premium", current), _sum("prior_earned_premium", prior))
            }
        return sources

    def _whole(self, book: Book, item: Item, months_ago: int = 0) -> list[Figure]:
        figure = self._work.financials.get(book.company, item, months_ago=months_ago)
        return [figure] if figure.source else []

    def _reported(self, book: Book, name: str, item: Item, months_ago: int = 0) -> list[Figure]:
        return _of_family(book, name, self._work.financials.by_line(book.company, item, months_ago))

    def _yearbook(self, book: Book, name: str, year: int) -> list[Figure]:
        rows = [row for row in self._yearbooks.get(book.company, []) if row.year == year]
        figures = {
            r.line: given(f"earned_premium ({r.line}, {year})", r.earned_premium, source_of(r)) for r in rows
        }
        return _of_family(book, name, apart(figures))

    def _from_policies(self, book: Book, name: str) -> list[Figure]:
        rows = [
            row
            for row in self._policies.get(book.company, [])
            if book.family(row.line) == name and row.earned > 0
        ]
        if rows:
            self._work.report(rules.PREMIUM_FROM_POLICIES.found(company=book.company, line=name))
        return [given(f"earned_premium ({row.line})", row.earned, "premium_volumes") for row in rows]

    def _short_life(self, book: Book, now: Figure, before: Figure, linked: bool) -> tuple[Figure, Figure]:
        """Life premium, less unit-linked business, is short-term in the proportion of its sums assured."""
        own = book.reported(UNIT_LINKED_PREMIUM, otherwise=None if linked else 0)
        own = so_far(book.within(own, now.value, Phrase("within life premium", "parte de la prima de vida")))
        earlier = self._work.financials.get(book.company, UNIT_LINKED_PREMIUM, months_ago=12)
        if not earlier.assessed:
            earlier = own * before / now if now.value else own
        assured: dict[str, float] = defaultdict(float)
        for row in self._life.get(book.company, []):
            assured[row.term] += or_zero(row.sum_assured) if row.segment != "unit_linked" else 0.0
        whole = sum(assured.values())
        default = 0.0 if "long" in assured and "short" not in assured else 1.0
        share = given("short_term_share", assured["short"] / whole if whole else default, "life_volumes")
        return ((now - own) * share).named("life_premium"), (maximum(before - earlier, 0) * share).named(
            "prior_life_premium"
        )

    def _reserves(self, book: Book) -> tuple[Figure, Figure, Figure]:
        parts: dict[str, list[Figure]] = defaultdict(list)
        volumes = self._life.get(book.company, [])
        for row in volumes:
            if row.segment != "unit_linked":
                amount = given(
                    f"best_estimate ({row.line}, {row.segment})", or_zero(row.best_estimate), "life_volumes"
                )
                parts[row.term].append(
                    lacking(amount, [] if row.status == "complete" else ["complete life reserves"])
                )
        for row in book.reserves:
            if row.reserve not in BUFFERS and not (row.reserve == "life" and volumes):
                long = row.line == "pensions" or row.reserve in ("life", "life_floor")
                parts["long" if long else "short" if row.line in LIFE_LINES else "non_life"].append(
                    so_far(booked(row))
                )
        unvalued = {book.family(line) for line in book.lines} - {
            book.family(row.line) for row in book.reserves
        }
        parts["non_life"] += [] if book.lines else [so_far(absent("reserves"))]
        parts["non_life"] += [so_far(absent(f"reserves of {name}")) for name in sorted(unvalued)]
        parts["non_life"] += [
            so_far(absent(f"{reserve} of {line}"))
            for reserve, line in book.unvalued
            if reserve not in BUFFERS
        ]
        return (
            maximum(total(parts["short"]), 0).named("short_life_reserve"),
            maximum(total(parts["long"]), 0).named("long_life_reserve"),
            maximum(total(parts["non_life"]), 0).named("non_life_reserve"),
        )

    def _unrated(self, book: Book) -> Figure:
        rated = self._work.financials.get(book.company, HAS_CREDIT_RATING)
        if rated.value in (0, 1):
            return (1 - rated).named("unrated")
        self._work.report(rules.RATING_UNKNOWN.found(dataset="financials", company=book.company))
        return given("unrated", 1, note="has_credit_rating is not reported as 1 or 0")


def _of_family(book: Book, name: str, by_line: dict[str, Figure]) -> list[Figure]:
    """With what it lacks, where only some of the family's insurance lines are reported."""
    found = [figure for line, figure in by_line.items() if book.family(line) == name]
    lines = [line for line in book.insurance_lines if book.family(line) == name != "life"]
    lacks = [f"earned_premium ({line})" for line in lines if not any(overlap(line, one) for one in by_line)]
    return [lacking(figure, lacks) for figure in found]


def _sum(name: str, figures: list[Figure]) -> Figure:
    """A line may be negative, as when premium is returned; the whole can be only by a slip of sign."""
    if not figures:
        return absent(name)
    whole = total(figures).named(name)
    return absent(f"{name} of 0 or more") if whole.value < 0 else whole


def _named(figure: Figure) -> dict[str, Any]:
    steps = {figure.name: figure}
    for term in figure.terms:
        if term.name != "op_base":
            steps |= _named(term)
    return steps
