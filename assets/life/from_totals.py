"""The life results of a company that reports totals instead of policies."""

import math
from functools import partial
from typing import Any

from assets.life import rules
from assets.life.charges import status, write_charges
from assets.life.from_policies import recoverable
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.items import Item
from cauce.catalog.items import life as items
from cauce.catalog.tables.life import LIFE_VOLUMES
from cauce.catalog.tables.reserves import ESTIMATES
from cauce.core.figures import Figure, absent
from cauce.core.missing import in_both_languages
from cauce.engine.work import Work
from cauce.life.shocks import CALIBRATIONS
from cauce.life.simplified import simplified_charges
from cauce.reserves.recoverables import Reinsurers

ITEMS = tuple(item for item in vars(items).values() if isinstance(item, Item))
_SIGNED = (items.BEST_ESTIMATE, items.CEDED, items.NEGATIVE_STRAIN)
_GROUP_LINES = ("life_group", "life_collective", "life_group_collective")


def write_from_totals(work: Work, company: str, reinsurers: Reinsurers) -> None:
    reported = {item.name.removeprefix("life_"): _checked(work, company, item) for item in ITEMS}
    spot = partial(work.curves.spot, "MXN")
    charges = {name: simplified_charges(reported, spot, name, work.parameters) for name in CALIBRATIONS}
    whole = not work.gaps(FINANCIALS).reach(company)
    life = write_charges(work, company, "simplified", charges, whole)
    missing = [*reported["best_estimate"].missing, *life.missing]
    if "MXN" not in work.curves and reported["capital_at_risk"].value:
        work.report(rules.NO_CURVE.found(company=company))
    if missing:
        work.report(rules.NOT_ASSESSED.found(company=company, missing=in_both_languages(missing)))

    best = _by_line(work, company, items.BEST_ESTIMATE) or {"life_individual": reported["best_estimate"]}
    ceded, at_risk = (_shared(work, company, item, best) for item in (items.CEDED, items.CAPITAL_AT_RISK))
    assessed = any(charge.assessed for charge in charges[CALIBRATIONS[0]].values())
    estimates, volumes = [], []
    for line, share in _shares(best).items():
        due = recoverable(reinsurers, company, line, Figure(ceded.get(line, 0.0), "ceded")).value
        work.explain(company, f"estimates/{line}/MXN/life/supplied", best[line].named("best_estimate"))
        row = {"company": company, "line": line, "best_estimate": best[line].value, "recoverable": due}
        estimates.append(
            row
            | {"currency": "MXN", "reserve": "life", "method": "supplied", "is_default": True}
            | {"ceded": ceded.get(line, 0.0), "deviation": life.value * share if assessed else None}
            | {"duration": reported["duration"].value, "left_out": 0.0}
            | {"status": status(whole and not missing and reported["duration"].assessed)}
        )
        # Totals give neither sums assured nor segments, which the factor regimes need.
        volumes.append(
            row
            | {
                "segment": "non_profit",
                "term": "long",
                "capital_at_risk": at_risk.get(line),
                "status": "incomplete",
            }
        )
    work.write(ESTIMATES, estimates)
    work.write(LIFE_VOLUMES, volumes)


def _checked(work: Work, company: str, item: Item) -> Figure:
    figure = work.financials.get(company, item)
    if item.money:
        least, most = -math.inf if item in _SIGNED else 0, math.inf
    else:
        least, most = (0, 120) if item.name.endswith(("duration", "years")) else (0, 1)
        if figure.terms:
            work.report(rules.RATE_BY_LINE.found(dataset=FINANCIALS.name, company=company, item=item.name))
            return absent(item.name)
    if figure.assessed and not least <= figure.value <= most:
        fields: dict[str, Any] = {
            "item": item.name,
            "value": figure.value,
            "source": figure.source or "financials",
        }
        work.report(
            rules.BAD_ITEM.found(dataset=FINANCIALS.name, company=company, least=least, most=most, **fields)
        )
        return absent(item.name)
    return figure


def _by_line(work: Work, company: str, item: Item) -> dict[str, Figure]:
    lines: dict[str, Figure] = {}
    for written, figure in work.financials.by_line(company, item).items():
        line = "life_group_collective" if written in _GROUP_LINES else "life_individual"
        line = written if written == "life_riders" else line
        lines[line] = lines[line] + figure if line in lines else figure
    return lines


def _shares(best: dict[str, Figure]) -> dict[str, float]:
    size = sum(abs(figure.value) for figure in best.values())
    return {line: abs(figure.value) / size if size > 0 else 1 / len(best) for line, figure in best.items()}


def _shared(work: Work, company: str, item: Item, best: dict[str, Figure]) -> dict[str, float]:
    """An item by line as reported, or else its total in proportion to the lines' best estimates."""
    lines, whole = _by_line(work, company, item), work.financials.get(company, item)
    if lines and lines.keys() <= best.keys():
        return {line: figure.value for line, figure in lines.items()}
    return {line: whole.value * share for line, share in _shares(best).items() if whole.assessed}
