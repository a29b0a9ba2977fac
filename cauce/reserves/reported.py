"""An RRC or SONR that the company valued by its own method, and gives in `financials`."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd

from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.items import Item
from cauce.catalog.items.reserves import OWN_FIGURES
from cauce.catalog.lines import lineage, make_up, nearest, overlap
from cauce.core.figures import Figure, absent, given, total
from cauce.core.gaps import Gap
from cauce.reserves import rules
from cauce.reserves.earned import reported_retention
from cauce.reserves.estimate import Estimate, Key, pesos_for
from cauce.reserves.estimates import Estimates
from cauce.valuation import Valuation
from cauce.valuation.financials import Financials, unreported

METHOD = "reported"
Row = dict[str, Any]


class _Reported(NamedTuple):
    """The `line` as given, None for the whole company, and the statutory `rows` that its amount replaces."""

    line: str | None
    amount: Figure
    rows: list[Row]
    gaps: list[Gap]
    is_rest: bool = False
    """Some of the line's parts are given, and booked, apart."""


def add_reported(valuation: Valuation, estimates: Estimates, reserve: str, totals: pd.DataFrame) -> None:
    """After the statutory estimates, among whose lines and currencies each amount is shared. `totals` is
    `policy_totals`."""
    items, financials = OWN_FIGURES[reserve], valuation.financials
    for company in financials.companies(items.best_estimate):
        listed = totals[totals["company"] == company]
        for one in _placed(valuation, company, items.best_estimate, estimates.defaults(company, reserve)):
            best = one.amount
            deviation, ceded = (
                _amount(financials, company, item, one) for item in (items.deviation, items.ceded)
            )
            duration = _duration(financials, company, items.duration, one.line)
            if deviation.value == 0 and not duration.assessed:
                duration = given("duration", 0, note="it has no deviation")
            for row, share in zip(one.rows, _shares(valuation, one, reserve, listed), strict=True):
                key = Key(company, row["line"], row["currency"], reserve)
                part = (best * share if share else best).named(
                    "best_estimate", note="as the company reported it"
                )
                if ceded.assessed:
                    theirs = ceded * share if share else ceded
                else:
                    theirs = part * _ceded_share(valuation, row, listed)
                own = (deviation * share if share else deviation).named("deviation")
                estimate = Estimate(part, None, theirs.named("ceded"), own, duration.named("duration"))
                row["is_default"] = False
                estimates.add(
                    key,
                    METHOD,
                    estimate,
                    gaps=one.gaps + estimates.lost(company, key.line, FINANCIALS),
                    exchange_rate=valuation.series.exchange_rate(key.currency).value,
                )


def _amount(financials: Financials, company: str, item: Item, one: _Reported) -> Figure:
    rest = financials.by_line(company, item).get(one.line or "") if one.is_rest else None
    return rest or financials.get(company, item, one.line)


def _duration(financials: Financials, company: str, item: Item, line: str | None) -> Figure:
    """The line's, else its nearest whole's, else the one given for all."""
    if not (by_line := financials.as_given(company, item)):
        return financials.get(company, item)
    return by_line.get(nearest(line or "", by_line) or "") or absent(unreported(item.name, line))


def _placed(valuation: Valuation, company: str, item: Item, rows: list[Row]) -> Iterator[_Reported]:
    financials, lines = valuation.financials, {row["line"] for row in rows}
    given_for = financials.by_line(company, item)
    if not given_for:
        if rows:
            yield _Reported(None, financials.get(company, item), rows, [])
        else:
            valuation.report(rules.OWN_FIGURE_WITHOUT_LINE.found(company=company, item=item.name))
        return
    amounts: dict[str, list[Figure]] = defaultdict(list)
    gaps: dict[str, list[Gap]] = defaultdict(list)
    for line, amount in given_for.items():
        # A part's amount does not say how much of its whole's reserve it stands for.
        whole = line if line in lines else nearest(line, lines) or line
        if (
            whole != line
            and not make_up(given_for, whole)
            and whole not in financials.as_given(company, item)
        ):
            gaps[whole] = [unreported(item.name, whole)]
        amounts[whole].append(amount)
    for line, parts in sorted(amounts.items()):
        own = [row for row in rows if nearest(row["line"], amounts) == line]
        is_rest = any(line in lineage(one)[1:] for one in amounts)
        blank = {"company": company, "line": line, "currency": "MXN"}
        yield _Reported(line, total(parts), own or [blank], gaps[line], is_rest)


def _shares(
    valuation: Valuation, one: _Reported, reserve: str, listed: pd.DataFrame
) -> Sequence[Figure | None]:
    """By their statutory estimates, else by their unearned premium, else equally. A whole's SONR may already
    hold its parts', and then takes it all."""
    if len(one.rows) == 1:
        return [None]
    lines = {row["line"] for row in one.rows}
    held = [reserve != "sonr" or lines.isdisjoint(lineage(row["line"])[1:]) for row in one.rows]
    pesos = listed["unearned"] * pesos_for(valuation.series, listed["currency"])
    unearned = dict(zip(zip(listed["line"], listed["currency"], strict=True), pesos, strict=True))
    for note, amounts in (
        ("by the statutory estimates", [row["best_estimate"] for row in one.rows]),
        ("by unearned premium", [unearned.get((row["line"], row["currency"]), 0) for row in one.rows]),
        ("in equal parts", [1.0] * len(held)),
    ):
        weights = [max(amount, 0) if holds else 0 for amount, holds in zip(amounts, held, strict=True)]
        if (whole := math.fsum(weights)) > 0:
            return [given("share", weight / whole, note=note) for weight in weights]
    raise AssertionError("one line is always within no other")


def _ceded_share(valuation: Valuation, row: Row, listed: pd.DataFrame) -> Figure:
    """Where the company does not give the reinsurers' part."""
    claims = row.get("best_estimate", math.nan) - row.get("expenses", 0)
    if claims > 0 and pd.notna(row["ceded"]):
        return given(
            "ceded_share", row["ceded"] / row["best_estimate"], note="that of the statutory estimate"
        )
    if kept := reported_retention(valuation.financials, row["company"], row["line"]):
        return (1 - kept).named("ceded_share")
    own = listed[[overlap(line, row["line"]) for line in listed["line"]]] if len(listed) else listed
    rates = pesos_for(valuation.series, own["currency"])
    if (unearned := (own["unearned"] * rates).sum()) > 0:
        share = 1 - (own["retained_unearned"] * rates).sum() / unearned
        return given("ceded_share", share, "policies", "that of their unearned premium")
    return given("ceded_share", 0, note="nothing says that any is ceded")
