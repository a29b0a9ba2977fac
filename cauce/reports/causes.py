"""A month's open findings as the few things to do: one for each cause, the gravest first."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from cauce.catalog.lines import overlap

# What a rule bears on, where that is less than the whole reserves of its company and line.
_MARGIN = ("margin_incomplete", "margin_base_partial", "same_month_rcs", "no_pattern", "no_curve")
_BEARS_ON = dict.fromkeys(_MARGIN, "risk_margin") | {"no_reinsurer": "recoverable"}
_OPERATIONAL = ("company_rating_unknown", "operational_premium_from_policies")
# These only add up what other findings say, and so come after them.
_CONSEQUENCES = ("rcs_incomplete", "regime_cover_incomplete", "margin_base_partial", "margin_incomplete")


@dataclass(frozen=True)
class Cause:
    """`cases` are rows of `findings`, the largest first. `stated` is whether they give the amount `at_stake`
    themselves; otherwise it is that of the results that they bear on."""

    severity: str
    rule: str
    cases: list[Any]
    at_stake: float
    stated: bool


def causes(
    findings: Iterable[Any], reserves: Iterable[Any] = (), components: Iterable[Any] = ()
) -> list[Cause]:
    """Errors, then warnings, each by the pesos at stake. Notes and what is waived need nothing done.

    The arguments are rows of `findings`, `reserves` and `capital_components`, with None for a blank.
    """
    groups, reserves, components = defaultdict(list), list(reserves), list(components)
    for row in findings:
        if row.severity != "info" and row.waiver is None:
            groups[row.severity, row.rule].append(row)
    found = []
    for (severity, rule), cases in groups.items():
        cases.sort(
            key=lambda row: (
                -abs(row.amount or 0),
                row.file or "",
                len(row.location or ""),
                row.location or "",
            )
        )
        stated = math.fsum(abs(row.amount or 0) for row in cases)
        found.append(
            Cause(severity, rule, cases, stated or _reached(rule, cases, reserves, components), bool(stated))
        )
    return sorted(found, key=lambda one: (one.severity, one.rule in _CONSEQUENCES, -one.at_stake, one.rule))


def _reached(rule: str, cases: list[Any], reserves: list[Any], components: list[Any]) -> float:
    whose = {(case.company, case.line) for case in cases if case.company or case.line}
    if rule in _OPERATIONAL:
        companies = {company for company, _ in whose}
        return math.fsum(
            r.amount or 0 for r in components if r.component == "rc_op" and r.company in companies
        )
    return math.fsum(
        abs(getattr(row, _BEARS_ON.get(rule, "total")) or 0)
        for row in reserves
        if any(
            company in (None, row.company) and (not line or overlap(line, row.line))
            for company, line in whose
        )
    )
