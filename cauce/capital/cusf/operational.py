"""The premiums and reserves that operational risk is charged on."""

import math
from collections import defaultdict

import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import BUFFERS, lacking, steps
from cauce.capital.cusf import rules
from cauce.capital.cusf.business import Business, assessed_sum, booked, or_zero, present_rules
from cauce.capital.formula import Volumes, operational_risk
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items import Item
from cauce.catalog.items.cusf import HAS_CREDIT_RATING
from cauce.catalog.items.cusf_terms import ADMINISTERED_FUND_EXPENSES
from cauce.catalog.items.general import (
    ADMINISTERED_FUNDS,
    EARNED_PREMIUM,
    PRIOR_EARNED_PREMIUM,
    UNIT_LINKED_EXPENSES,
    UNIT_LINKED_PREMIUM,
)
from cauce.catalog.lines import BOND_LINES, LIFE_LINES, overlap
from cauce.catalog.tables.life import LIFE_VOLUMES
from cauce.catalog.tables.reserves import PREMIUM_VOLUMES
from cauce.core.figures import Figure, absent, given, maximum, so_far, total
from cauce.core.findings import Phrase
from cauce.core.gaps import Gap
from cauce.core.months import last_closed_year
from cauce.valuation.financials import apart, source_of, unreported

_DETAILS = (
    *("op_premium", "op_reserve_short", "op_reserve_long", "op"),
    *("op_base", "op_cap", "op_expenses", "unrated_surcharge"),
)
_LIFE_RESERVES = Gap("result", "life", en="complete life reserves", es="las reservas de vida sin faltantes")


def operational(book: Business, base: Figure) -> Figure:
    """RC_OP. Without last year's premium no growth is charged, and the result says that it lacks it."""
    premiums = _premiums(book)
    now = [figure for figure, _ in premiums.values()]
    if (now and not any(figure.assessed for figure in now)) or not base.assessed:
        return lacking(given("rc_op", math.nan), *base.missing, *total(now).missing)
    known = {
        name: (so_far(figure), prior if prior.assessed else lacking(so_far(figure), *prior.missing))
        for name, (figure, prior) in premiums.items()
    }
    life = book.records(LIFE_VOLUMES)
    linked = any(row.segment == "unit_linked" for row in life)
    life_now = life_before = given("life_premium", 0, note="no life business")
    if "life" in known:
        life_now, life_before = _short_life(book, *known.pop("life"), linked)
    short, long, non_life = _reserves(book)
    volumes = Volumes(
        life_premium=life_now,
        prior_life_premium=life_before,
        non_life_premium=total(figure for figure, _ in known.values()).named("non_life_premium"),
        prior_non_life_premium=total(prior for _, prior in known.values()).named("prior_non_life_premium"),
        short_life_reserve=short,
        long_life_reserve=long,
        non_life_reserve=non_life,
        unit_linked_expenses=so_far(book.reported(UNIT_LINKED_EXPENSES, otherwise=None if linked else 0)),
        **_outside_the_cap(book),
    )
    result = operational_risk(base, volumes, unrated=_unrated(book), parameters=book.parameters)
    found = steps(result)
    for name in _DETAILS:
        book.detail("rc_op", name, found[name].value)
    book.detail("rc_op", "cap_applied", float(found["op"].value > found["op_cap"].value))
    return result


def _outside_the_cap(book: Business) -> dict[str, Figure]:
    funds = book.reported(ADMINISTERED_FUNDS, otherwise=0)
    if not present_rules(book.month):
        return {"administered_funds": so_far(funds)}
    expenses = book.reported(ADMINISTERED_FUND_EXPENSES, otherwise=0 if funds.value == 0 else None)
    held = [row for row in book.reserves if row.reserve == "catastrophe"] + book.held(
        "contingency", BOND_LINES
    )
    buffers = maximum(total(so_far(booked(row)) for row in held), 0).named("buffer_reserves")
    return {"administered_fund_expenses": so_far(expenses), "buffer_reserves": buffers}


def _premiums(book: Business) -> dict[str, tuple[Figure, Figure]]:
    """This year's and last year's, by family of lines; or in all, for a company of one kind."""
    families = sorted({book.family(line) for line in book.lines or ["all"]} - {"pensions"})
    closed = last_closed_year(book.month)
    by_line = book.by_line(EARNED_PREMIUM)
    now, before = _whole(book, EARNED_PREMIUM), _whole(book, PRIOR_EARNED_PREMIUM)
    before = before or _whole(book, EARNED_PREMIUM, 12)
    of_one_kind = bool(families) and (families == ["life"] or "life" not in families)
    use_whole = of_one_kind and now and not {book.family(line) for line in by_line}.issuperset(families)
    sources = {}
    for name in families:
        current = _reported(book, name, EARNED_PREMIUM)
        # Twelve months to date are set against the calendar year that lies wholly before them.
        earlier = closed - 1
        prior = _reported(book, name, PRIOR_EARNED_PREMIUM) or _reported(book, name, EARNED_PREMIUM, 12)
        if not (current or use_whole):
            current = _yearbook(book, name, closed) or _from_policies(book, name)
        sources[name] = (
            _sum(EARNED_PREMIUM, current, name),
            _sum(PRIOR_EARNED_PREMIUM, prior or _yearbook(book, name, earlier), name),
        )
    if of_one_kind and (now or before):
        current = [_sum(EARNED_PREMIUM, now)] if use_whole else [one for one, _ in sources.values()]
        prior = before or [figure for _, figure in sources.values()]
        sources = {families[0]: (assessed_sum("earned_premium", current), _sum(PRIOR_EARNED_PREMIUM, prior))}
    return sources


def _whole(book: Business, item: Item, months_ago: int = 0) -> list[Figure]:
    figure = book.item(item, months_ago=months_ago)
    return [figure] if figure.source else []


def _reported(book: Business, name: str, item: Item, months_ago: int = 0) -> list[Figure]:
    return _of_family(book, name, book.by_line(item, months_ago))


def _yearbook(book: Business, name: str, year: int) -> list[Figure]:
    rows = [row for row in book.records(YEARBOOKS) if row.year == year and pd.notna(row.earned_premium)]
    figures = {
        r.line: given(f"earned_premium ({r.line}, {year})", r.earned_premium, source_of(r)) for r in rows
    }
    return _of_family(book, name, apart(figures))


def _from_policies(book: Business, name: str) -> list[Figure]:
    rows = [row for row in book.records(PREMIUM_VOLUMES) if book.family(row.line) == name and row.earned > 0]
    if rows:
        book.report(rules.PREMIUM_FROM_POLICIES, line=name)
    return [given(f"earned_premium ({row.line})", row.earned, "premium_volumes") for row in rows]


def _short_life(book: Business, now: Figure, before: Figure, linked: bool) -> tuple[Figure, Figure]:
    """Life premium, less unit-linked business, is short-term in the proportion of its sums assured."""
    own = book.reported(UNIT_LINKED_PREMIUM, otherwise=None if linked else 0)
    allowed = Phrase("within life premium", "parte de la prima de vida")
    own = so_far(book.within(UNIT_LINKED_PREMIUM, own, now.value, allowed))
    earlier = book.item(UNIT_LINKED_PREMIUM, months_ago=12)
    if not earlier.assessed:
        earlier = own * before / now if now.value else own
    assured: dict[str, float] = defaultdict(float)
    for row in book.records(LIFE_VOLUMES):
        assured[row.term] += or_zero(row.sum_assured) if row.segment != "unit_linked" else 0.0
    whole = sum(assured.values())
    default = 0.0 if "long" in assured and "short" not in assured else 1.0
    share = given("short_term_share", assured["short"] / whole if whole else default, "life_volumes")
    return ((now - own) * share).named("life_premium"), (maximum(before - earlier, 0) * share).named(
        "prior_life_premium"
    )


def _reserves(book: Business) -> tuple[Figure, Figure, Figure]:
    parts: dict[str, list[Figure]] = defaultdict(list)
    volumes = book.records(LIFE_VOLUMES)
    for row in volumes:
        if row.segment != "unit_linked":
            amount = given(
                f"best_estimate ({row.line}, {row.segment})", or_zero(row.best_estimate), "life_volumes"
            )
            parts[row.term].append(amount if row.status == "complete" else lacking(amount, _LIFE_RESERVES))
    for row in book.reserves:
        if row.reserve not in BUFFERS and not (row.reserve == "life" and volumes):
            long = row.line == "pensions" or row.reserve in ("life", "life_floor")
            parts["long" if long else "short" if row.line in LIFE_LINES else "non_life"].append(
                so_far(booked(row))
            )
    unvalued = {book.family(line) for line in book.lines} - {book.family(row.line) for row in book.reserves}
    missing = [] if book.lines else [lacks.reserves()]
    missing += [lacks.of_line("result", "reserves", name) for name in sorted(unvalued)]
    missing += [lacks.reserve(reserve, line) for reserve, line in book.unvalued if reserve not in BUFFERS]
    parts["non_life"] += [so_far(absent(gap)) for gap in missing]
    return (
        maximum(total(parts["short"]), 0).named("short_life_reserve"),
        maximum(total(parts["long"]), 0).named("long_life_reserve"),
        maximum(total(parts["non_life"]), 0).named("non_life_reserve"),
    )


def _unrated(book: Business) -> Figure:
    rated = book.item(HAS_CREDIT_RATING)
    if rated.value in (0, 1):
        return (1 - rated).named("unrated")
    book.report(
        rules.RATING_UNKNOWN,
        dataset="financials",
    )
    return given("unrated", 1, note="has_credit_rating is not reported as 1 or 0")


def _of_family(book: Business, name: str, by_line: dict[str, Figure]) -> list[Figure]:
    """With what it lacks, where only some of the family's insurance lines are reported."""
    found = [figure for line, figure in by_line.items() if book.family(line) == name]
    lines = [line for line in book.insurance_lines if book.family(line) == name != "life"]
    missing = [
        unreported(EARNED_PREMIUM.name, line)
        for line in lines
        if not any(overlap(line, one) for one in by_line)
    ]
    return [lacking(figure, *missing) for figure in found]


def _sum(item: Item, figures: list[Figure], line: str | None = None) -> Figure:
    """A line may be negative, as when premium is returned; the whole can be only by a slip of sign."""
    wanted = unreported(item.name, line)
    whole = total(figures).named(str(wanted)) if figures else absent(wanted)
    return absent(lacks.not_negative(wanted)) if whole.value < 0 else whole
