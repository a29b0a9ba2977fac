"""A company's triangles as heat maps, each beside what the methods make of it."""

import math
from typing import cast

from markupsafe import Markup

from cauce.reports.page.charts import Scale, axis, dot, rule, span, strip
from cauce.reports.page.units import Unit
from cauce.reports.results import Results, Row, distinct_matrices, grouped
from cauce.reports.words import Words
from cauce.reserves.triangles.rules import REASONS

_SHADES = 7
_NARROW = 70
"""The characters in a row of cells that fit in half a printed page."""
_LEGIBLE = 20
"""Beyond these, a cell has its colour, and its figure only under the pointer."""


def blocks(results: Results, company: str) -> list[Row]:
    words, key = results.words, ("line", "basis", "currency")
    unpaid = grouped(results.of("unpaid_claims", company), *key)
    estimates = grouped(results.of("estimates", company), "line", "currency", "reserve")
    reserves = results.of("reserves", company)
    booked = {(row.line, row.currency, row.reserve): row.method for row in reserves}
    members = {(row.line, row.basis): row for row in results.of("pool_members", company)}
    found = []
    for (line, basis, currency), cells in grouped(results.of("matrices", company), *key).items():
        sonr, member = (line, currency, "sonr"), members.get((line, basis))
        forecasts = unpaid.get((line, basis, currency), [])
        size = Unit.fitting(words, [*(row.amount for row in cells), *(row.unpaid for row in forecasts)]).size
        maps = [_heat_map(rows, kinds, size, words) for rows, kinds in distinct_matrices(cells)]
        mark = _booked_claims(forecasts, [row for row in reserves if row.line == line])
        methods = _methods(forecasts, estimates.get(sonr, []), mark, size, words)
        found.append(
            Row(
                line=line,
                basis=basis,
                currency=currency,
                maps=maps,
                wide=any(len(one.ages) * (one.digits + 1) > _NARROW for one in maps),
                methods=methods,
                booked=booked.get(sonr),
                set_aside=member.reason if member and not member.valued else None,
                doubtful_unit=bool(member and member.doubtful_unit),
            )
        )
    return sorted(found, key=lambda block: words.order("line", block.line))


def _heat_map(cells: list[Row], kinds: list[str], size: int, words: Words) -> Row:
    """Shaded by claims over exposure, so that a company's growth does not look like a worsening."""
    measure, known = cells[0].measure, [row for row in cells if row.amount is not None]
    unit = (
        Unit(words, 1, 0) if measure == "count" else Unit.fitting(words, (row.amount for row in known), size)
    )
    by_exposure = all(row.exposure and row.exposure > 0 for row in known)
    heat = {(row.origin, row.development): row.amount / (row.exposure if by_exposure else 1) for row in known}
    hottest = max(map(abs, heat.values()), default=0.0) or 1.0
    ages = range(max(row.development for row in cells) + 1)
    cell = "<td class={}>{}" if len(ages) <= _LEGIBLE else '<td class={} title="{}">'
    origins, digits = [], 0
    for origin, rows in grouped(known, "origin").items():
        drawn = ["<td>"] * len(ages)
        for row in rows:
            shade = math.ceil(_SHADES * math.sqrt(abs(heat[origin, row.development]) / hottest))
            text = unit(row.amount)
            drawn[row.development] = cell.format("neg" if row.amount < 0 else f"h{shade}", text)
            digits = max(digits, len(text))
        origins.append((origin, Markup("".join(drawn))))
    kind = None if kinds[1:] else kinds[0]
    return Row(
        kind=kind,
        measure=measure,
        unit=unit,
        ages=ages,
        origins=origins,
        by_exposure=by_exposure,
        digits=digits,
    )


def _booked_claims(forecasts: list[Row], reserves: list[Row]) -> float | None:
    """Where the line's booked SONR stands among the claims to come. Those of a paid triangle include the known
    claims, which cannot be shared among a line's currencies."""
    sonr = [row for row in reserves if row.reserve == "sonr" and row.best_estimate is not None]
    for row in sonr:
        if not forecasts or row.currency != forecasts[0].currency:
            continue
        if same := [one for one in forecasts if one.method == row.method]:
            return cast(float | None, same[0].unpaid)
        known = [one.best_estimate for one in reserves if one.reserve == "known_claims"]
        if forecasts[0].measure != "paid":
            return float(row.best_estimate)
        if known and None not in known and len(sonr) == 1:
            return math.fsum([row.best_estimate, *known])
    return None


def _methods(
    rows: list[Row], estimates: list[Row], mark: float | None, size: int, words: Words
) -> Row | None:
    if not rows:
        return None
    rows = sorted(rows, key=lambda row: words.order("method", row.method))
    reserves = {row.method: row for row in estimates}
    reach = [value for row in rows for value in (row.unpaid, row.p05, row.p995)]
    unit = Unit.fitting(
        words, [*(row.unpaid for row in rows), *(row.best_estimate for row in estimates)], size
    )
    scale = Scale.tight([*reach, mark])
    line = Markup() if mark is None else rule(scale, mark, "booked")
    reasons = list(dict.fromkeys(row.reason for row in rows if row.reason))
    for row in rows:
        row.note = reasons.index(row.reason) + 1 if row.reason else None
        row.reserve = reserves.pop(row.method, None)
        row.strip = strip(
            rule(scale, 0),
            span(scale, row.p95, row.p995, "whisker"),
            span(scale, row.p05, row.p95, "range"),
            dot(scale, row.unpaid, "mean"),
            line,
        )
    return Row(
        rows=rows,
        marked=line and strip(rule(scale, 0), line, dot(scale, mark, "booked")),
        others=list(reserves.values()),
        with_reserves=bool(estimates),
        unit=unit,
        axis=axis(scale, words.number, unit.size) if any(reach) else Markup(),
        notes=[getattr(REASONS[one], words.language) if one in REASONS else one for one in reasons],
    )
