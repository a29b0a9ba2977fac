"""The premiums and reserves that operational risk is charged on."""

import math
from collections import defaultdict

import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import BUFFERS, lacking, steps
from cauce.capital.cusf import business, rules
from cauce.capital.cusf.business import assessed_sum, booked, or_zero, present_rules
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
from cauce.catalog.tables.reserves import BEST_ESTIMATES, PREMIUM_VOLUMES
from cauce.core.figures import Figure, absent, given, maximum, so_far, total
from cauce.core.findings import Phrase
from cauce.core.gaps import Gap
from cauce.core.months import last_closed_year
from cauce.valuation.company import Company
from cauce.valuation.financials import apart, source_of, unreported

_DETAILS = (
    *("op_premium", "op_reserve_short", "op_reserve_long", "op"),
    *("op_base", "op_cap", "op_expenses", "unrated_surcharge"),
)
_LIFE_RESERVES = Gap("result", "life", en="complete life reserves", es="las reservas de vida sin faltantes")


def operational(company: Company, base: Figure) -> Figure:
    """RC_OP. Without last year's premium no growth is charged, and the result says that it lacks it."""
    premiums = _premiums(company)
    now = [figure for figure, _ in premiums.values()]
    if (now and not any(figure.assessed for figure in now)) or not base.assessed:
        return lacking(given("rc_op", math.nan), *base.missing, *total(now).missing)
    known = {
        name: (so_far(figure), prior if prior.assessed else lacking(so_far(figure), *prior.missing))
        for name, (figure, prior) in premiums.items()
    }
    life = company.records(LIFE_VOLUMES)
    linked = any(row.segment == "unit_linked" for row in life)
    life_now = life_before = given("life_premium", 0, note="no life business")
    if "life" in known:
        life_now, life_before = _short_life(company, *known.pop("life"), linked)
    short, long, non_life = _reserves(company)
    volumes = Volumes(
        life_premium=life_now,
        prior_life_premium=life_before,
        non_life_premium=total(figure for figure, _ in known.values()).named("non_life_premium"),
        prior_non_life_premium=total(prior for _, prior in known.values()).named("prior_non_life_premium"),
        short_life_reserve=short,
        long_life_reserve=long,
        non_life_reserve=non_life,
        unit_linked_expenses=so_far(
            business.reported(company, UNIT_LINKED_EXPENSES, otherwise=None if linked else 0)
        ),
        **_outside_the_cap(company),
    )
    result = operational_risk(base, volumes, unrated=_unrated(company), parameters=company.parameters)
    found = steps(result)
    for name in _DETAILS:
        business.detail(company, "rc_op", name, found[name].value)
    business.detail(company, "rc_op", "cap_applied", float(found["op"].value > found["op_cap"].value))
    return result


def _outside_the_cap(company: Company) -> dict[str, Figure]:
    funds = business.reported(company, ADMINISTERED_FUNDS, otherwise=0)
    if not present_rules(company.month):
        return {"administered_funds": so_far(funds)}
    expenses = business.reported(
        company, ADMINISTERED_FUND_EXPENSES, otherwise=0 if funds.value == 0 else None
    )
    held = [row for row in company.records(BEST_ESTIMATES) if row.reserve == "catastrophe"] + business.held(
        company, "contingency", BOND_LINES
    )
    buffers = maximum(total(so_far(booked(row)) for row in held), 0).named("buffer_reserves")
    return {"administered_fund_expenses": so_far(expenses), "buffer_reserves": buffers}


def _premiums(company: Company) -> dict[str, tuple[Figure, Figure]]:
    """This year's and last year's, by family of lines; or in all, for a company of one kind."""
    families = sorted(
        {business.family(company, line) for line in business.lines(company) or ["all"]} - {"pensions"}
    )
    closed = last_closed_year(company.month)
    by_line = company.by_line(EARNED_PREMIUM)
    now, before = _whole(company, EARNED_PREMIUM), _whole(company, PRIOR_EARNED_PREMIUM)
    before = before or _whole(company, EARNED_PREMIUM, 12)
    of_one_kind = bool(families) and (families == ["life"] or "life" not in families)
    use_whole = (
        of_one_kind and now and not {business.family(company, line) for line in by_line}.issuperset(families)
    )
    sources = {}
    for name in families:
        current = _reported(company, name, EARNED_PREMIUM)
        # Twelve months to date are set against the calendar year that lies wholly before them.
        earlier = closed - 1
        prior = _reported(company, name, PRIOR_EARNED_PREMIUM) or _reported(company, name, EARNED_PREMIUM, 12)
        if not (current or use_whole):
            current = _yearbook(company, name, closed) or _from_policies(company, name)
        sources[name] = (
            _sum(EARNED_PREMIUM, current, name),
            _sum(PRIOR_EARNED_PREMIUM, prior or _yearbook(company, name, earlier), name),
        )
    if of_one_kind and (now or before):
        current = [_sum(EARNED_PREMIUM, now)] if use_whole else [one for one, _ in sources.values()]
        prior = before or [figure for _, figure in sources.values()]
        sources = {families[0]: (assessed_sum("earned_premium", current), _sum(PRIOR_EARNED_PREMIUM, prior))}
    return sources


def _whole(company: Company, item: Item, months_ago: int = 0) -> list[Figure]:
    figure = company.item(item, months_ago=months_ago)
    return [figure] if figure.source else []


def _reported(company: Company, name: str, item: Item, months_ago: int = 0) -> list[Figure]:
    return _of_family(company, name, company.by_line(item, months_ago))


def _yearbook(company: Company, name: str, year: int) -> list[Figure]:
    rows = [row for row in company.records(YEARBOOKS) if row.year == year and pd.notna(row.earned_premium)]
    figures = {
        r.line: given(f"earned_premium ({r.line}, {year})", r.earned_premium, source_of(r)) for r in rows
    }
    return _of_family(company, name, apart(figures))


def _from_policies(company: Company, name: str) -> list[Figure]:
    rows = [
        row
        for row in company.records(PREMIUM_VOLUMES)
        if business.family(company, row.line) == name and row.earned > 0
    ]
    if rows:
        company.report(rules.PREMIUM_FROM_POLICIES, line=name)
    return [given(f"earned_premium ({row.line})", row.earned, "premium_volumes") for row in rows]


def _short_life(company: Company, now: Figure, before: Figure, linked: bool) -> tuple[Figure, Figure]:
    """Life premium, less unit-linked business, is short-term in the proportion of its sums assured."""
    own = business.reported(company, UNIT_LINKED_PREMIUM, otherwise=None if linked else 0)
    allowed = Phrase("within life premium", "parte de la prima de vida")
    own = so_far(business.in_range(company, UNIT_LINKED_PREMIUM, own, now.value, allowed))
    earlier = company.item(UNIT_LINKED_PREMIUM, months_ago=12)
    if not earlier.assessed:
        earlier = own * before / now if now.value else own
    assured: dict[str, float] = defaultdict(float)
    for row in company.records(LIFE_VOLUMES):
        assured[row.term] += or_zero(row.sum_assured) if row.segment != "unit_linked" else 0.0
    whole = sum(assured.values())
    default = 0.0 if "long" in assured and "short" not in assured else 1.0
    share = given("short_term_share", assured["short"] / whole if whole else default, "life_volumes")
    return ((now - own) * share).named("life_premium"), (maximum(before - earlier, 0) * share).named(
        "prior_life_premium"
    )


def _reserves(company: Company) -> tuple[Figure, Figure, Figure]:
    parts: dict[str, list[Figure]] = defaultdict(list)
    volumes = company.records(LIFE_VOLUMES)
    for row in volumes:
        if row.segment != "unit_linked":
            amount = given(
                f"best_estimate ({row.line}, {row.segment})", or_zero(row.best_estimate), "life_volumes"
            )
            parts[row.term].append(amount if row.status == "complete" else lacking(amount, _LIFE_RESERVES))
    for row in company.records(BEST_ESTIMATES):
        if row.reserve not in BUFFERS and not (row.reserve == "life" and volumes):
            long = row.line == "pensions" or row.reserve in ("life", "life_floor")
            parts["long" if long else "short" if row.line in LIFE_LINES else "non_life"].append(
                so_far(booked(row))
            )
    unvalued = {business.family(company, line) for line in business.lines(company)} - {
        business.family(company, row.line) for row in company.records(BEST_ESTIMATES)
    }
    missing = [] if business.lines(company) else [lacks.reserves()]
    missing += [lacks.of_line("result", "reserves", name) for name in sorted(unvalued)]
    missing += [
        lacks.reserve(reserve, line) for reserve, line in business.unvalued(company) if reserve not in BUFFERS
    ]
    parts["non_life"] += [so_far(absent(gap)) for gap in missing]
    return (
        maximum(total(parts["short"]), 0).named("short_life_reserve"),
        maximum(total(parts["long"]), 0).named("long_life_reserve"),
        maximum(total(parts["non_life"]), 0).named("non_life_reserve"),
    )


def _unrated(company: Company) -> Figure:
    rated = company.item(HAS_CREDIT_RATING)
    if rated.value in (0, 1):
        return (1 - rated).named("unrated")
    company.report(
        rules.RATING_UNKNOWN,
        dataset="financials",
    )
    return given("unrated", 1, note="has_credit_rating is not reported as 1 or 0")


def _of_family(company: Company, name: str, by_line: dict[str, Figure]) -> list[Figure]:
    """With what it lacks, where only some of the family's insurance lines are reported."""
    found = [figure for line, figure in by_line.items() if business.family(company, line) == name]
    lines = [
        line for line in business.insurance_lines(company) if business.family(company, line) == name != "life"
    ]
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
