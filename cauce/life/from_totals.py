"""The life results of a company that reports totals instead of policies."""

import math
from functools import partial

from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.items import Item
from cauce.catalog.items import life as items
from cauce.catalog.tables.life import LIFE_VOLUMES
from cauce.core.figures import Figure, absent
from cauce.core.gaps import Gap, worded
from cauce.life import rules
from cauce.life.charges import recoverable, write_charges
from cauce.life.shocks import CALIBRATIONS
from cauce.life.simplified import simplified_charges
from cauce.reserves.estimate import Estimate, Key
from cauce.reserves.estimates import Estimates
from cauce.reserves.recoverables import Reinsurers
from cauce.valuation.company import Company

ITEMS = tuple(item for item in vars(items).values() if isinstance(item, Item))
_SIGNED = (items.BEST_ESTIMATE, items.CEDED, items.NEGATIVE_STRAIN)
_GROUP_LINES = ("life_group", "life_collective", "life_group_collective")


def write_from_totals(company: Company, estimates: Estimates, reinsurers: Reinsurers) -> None:
    reported = {item.name.removeprefix("life_"): _checked(company, item) for item in ITEMS}
    curves, lost = company.valuation.curves, company.set_aside(FINANCIALS)
    spot = partial(curves.spot, "MXN")
    charges = {name: simplified_charges(reported, spot, name, company.parameters) for name in CALIBRATIONS}
    life = write_charges(company, "simplified", charges, whole=not lost)
    missing = [*reported["best_estimate"].missing, *life.missing]
    if "MXN" not in curves and reported["capital_at_risk"].value:
        company.report(rules.NO_CURVE)
    if missing:
        company.report(rules.NOT_ASSESSED, missing=worded(missing))

    best = _by_line(company, items.BEST_ESTIMATE) or {"life_individual": reported["best_estimate"]}
    size = sum(abs(figure.value) for figure in best.values())
    shares = {line: abs(figure.value) / size if size > 0 else 1 / len(best) for line, figure in best.items()}
    ceded, at_risk = (_shared(company, item, shares) for item in (items.CEDED, items.CAPITAL_AT_RISK))
    assessed = any(charge.assessed for charge in charges[CALIBRATIONS[0]].values())
    for line, share in shares.items():
        due = recoverable(reinsurers, company.name, line, owed := Figure(ceded.get(line, 0.0), "ceded"))
        row = estimates.add(
            Key(company.name, line, "MXN", "life"),
            "supplied",
            Estimate(best[line].named("best_estimate"), None, owed, None, reported["duration"], due),
            gaps=[*missing, *lost],
            brief=True,
            deviation=life.value * share if assessed else None,
            expenses=None,
            left_out=0.0,
        )
        # Totals give neither sums assured nor segments, which the factor regimes need.
        volume = {"segment": "non_profit", "term": "long", "status": "incomplete"}
        volume |= {name: row[name] for name in ("company", "line", "best_estimate", "recoverable")}
        company.valuation.write(LIFE_VOLUMES, [volume | {"capital_at_risk": at_risk.get(line)}])


def _checked(company: Company, item: Item) -> Figure:
    figure, about = company.item(item), {"dataset": FINANCIALS.name, "item": item.name}
    if item.money:
        least, most = -math.inf if item in _SIGNED else 0, math.inf
    else:
        least, most = (0, 120) if item.name.endswith(("duration", "years")) else (0, 1)
    if figure.terms and not item.money:
        company.report(rules.RATE_BY_LINE, **about)
    elif figure.assessed and not least <= figure.value <= most:
        source = figure.source or "financials"
        company.report(rules.BAD_ITEM, **about, value=figure.value, source=source, least=least, most=most)
    else:
        return figure
    return absent(Gap("value", item.name))


def _by_line(company: Company, item: Item) -> dict[str, Figure]:
    lines: dict[str, Figure] = {}
    for written, figure in company.by_line(item).items():
        line = "life_group_collective" if written in _GROUP_LINES else "life_individual"
        line = written if written == "life_riders" else line
        lines[line] = lines[line] + figure if line in lines else figure
    return lines


def _shared(company: Company, item: Item, shares: dict[str, float]) -> dict[str, float]:
    """An item by line as reported, or else its total in proportion to the lines' best estimates."""
    lines, whole = _by_line(company, item), company.item(item)
    if lines and lines.keys() <= shares.keys():
        return {line: figure.value for line, figure in lines.items()}
    return {line: whole.value * share for line, share in shares.items() if whole.assessed}
