"""The RCS: every module, ours or the company's, and their sum."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

from cauce.capital.allocation import pro_rata, rescaled
from cauce.capital.assessment import BUFFERS, Assessment, lacking
from cauce.capital.cusf import business, rules
from cauce.capital.cusf.business import Module, as_supplied, or_zero
from cauce.capital.cusf.modules import modules_of, prevailing
from cauce.capital.cusf.technical import Simulated
from cauce.capital.formula import general_formula
from cauce.capital.paid_in import minimum_paid_in_capital
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.items.cusf import PAID_IN_CAPITAL
from cauce.catalog.items.general import OWN_FUNDS, RCS
from cauce.catalog.tables.reserves import BEST_ESTIMATES
from cauce.core.figures import Figure, absent, given, so_far
from cauce.core.gaps import worded
from cauce.valuation.company import Company

ESTIMATE = "capital/cusf/estimate"


@dataclass(frozen=True)
class Requirement:
    """`assessment` has no own funds yet, since the reserves' risk margin waits for the RCS. `by_line` are rows
    of `capital_by_line`, and `stand_alone` the modules that the standard formula borrows."""

    assessment: Assessment
    by_line: list[dict[str, Any]]
    stand_alone: list[Figure]
    minimum_capital: float
    gross_pensions: Figure | None = None
    """Next month's reference amount for the fluctuation reserve."""


def requirement(company: Company, simulated: Simulated) -> Requirement:
    """Our estimate, unless the company supplied its own."""
    ours, stand_alone = modules_of(company, simulated)
    used = {name: prevailing(company, name, module.figure) for name, module in ours.items()}
    computed = {name: module.figure for name, module in ours.items()}
    theirs = {name for name, figure in used.items() if figure.source != computed[name].source}
    estimate = lacking(_total(company, used), *company.set_aside(FINANCIALS))
    business.detail(company, "rcs", "estimate", estimate)

    components, added = list(used.values()), math.fsum(or_zero(figure.value) for figure in used.values())
    if abs(floor := or_zero(estimate.value - added)) > 1e-12 * abs(added):
        computed["pml_floor"] = given("pml_floor", floor)
        components.append(computed["pml_floor"])
    supplied = as_supplied(company, business.reported(company, RCS, otherwise=math.nan))
    if supplied.assessed:
        rcs = replace(supplied, note=f"supplied by the company; ours is under {ESTIMATE}")
        components.append(given("supplied_less_estimate", supplied.value - or_zero(estimate.value)))
        theirs.add(components[-1].name)
        company.valuation.explain(company.name, ESTIMATE, estimate)
    else:
        rcs = lacking(estimate, *supplied.missing)
    if rcs.missing:
        company.report(rules.INCOMPLETE, missing=worded(rcs.missing))
    least = _minimum_capital(company) if business.lines(company) else math.nan
    assessment = Assessment(
        rcs, components, absent(OWN_FUNDS.name), business.workings(company).details, computed, theirs
    )
    return Requirement(
        assessment, _by_line(company, ours, used, estimate, rcs), stand_alone, least, ours["rc_tyfp"].gross
    )


def _total(company: Company, used: dict[str, Figure]) -> Figure:
    """What could be assessed; nothing, if the only modules with a value are 0."""
    anything = any(or_zero(figure.value) for figure in used.values())
    parts: dict[str, Any] = {name: so_far(figure) if anything else figure for name, figure in used.items()}
    return general_formula(
        **parts, pml_floor=company.settings.capital.pml_floor, parameters=company.parameters
    )


def _by_line(
    company: Company, ours: dict[str, Module], used: dict[str, Figure], estimate: Figure, rcs: Figure
) -> list[dict[str, Any]]:
    """What no line causes is shared by the size of the lines' best estimates."""
    caused: dict[str, float] = defaultdict(float)
    for name, module in ours.items():
        for line, part in rescaled(module.by_line, module.figure.value, used[name].value).items():
            caused[line] += part
    direct = rescaled(caused, estimate.value, rcs.value)
    sizes = dict.fromkeys(sorted({*business.lines(company), *direct}), 0.0)
    for row in company.records(BEST_ESTIMATES):
        if row.line in sizes and row.reserve not in BUFFERS:
            sizes[row.line] += or_zero(row.best_estimate)
    shared = pro_rata(rcs.value - math.fsum(direct.values()), sizes) if rcs.assessed else {}
    return [
        {"company": company.name, "line": line, "underwriting": direct.get(line, 0.0), "shared": share}
        | {"allocated": direct.get(line, 0.0) + share, "status": "incomplete" if rcs.missing else "complete"}
        for line, share in shared.items()
        if share or line in direct or not rcs.value
    ]


def _minimum_capital(company: Company) -> float:
    udi = company.valuation.series.at(
        "udi", company.month.replace(year=company.month.year - 1, month=12, day=31)
    )
    least = minimum_paid_in_capital(business.lines(company), udi, company.parameters)
    business.detail(company, "paid_in_capital", "minimum", least)
    if (short := least.value - business.reported(company, PAID_IN_CAPITAL).value) > 0:
        company.report(rules.PAID_IN_SHORT, amount=short)
    return least.value
