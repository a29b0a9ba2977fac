"""The dynamic solvency test of a month's companies (LISF 245, CUSF chapter 7.2), as the rows of its views."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from cauce.capital.own_funds import cover_ratio
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.plans import BASE
from cauce.catalog.items.general import PML
from cauce.catalog.lines import overlap, within
from cauce.catalog.tables import Table
from cauce.catalog.tables import projection as views
from cauce.core.findings import Finding
from cauce.core.gaps import Gap, worded
from cauce.core.months import month_end
from cauce.projection import rules
from cauce.projection.lines import Line
from cauce.projection.opening import Opening
from cauce.projection.plan import Budget, Finance, Plan, Terms
from cauce.projection.roll import Model, Year
from cauce.projection.rules import RefusedError
from cauce.projection.scenarios import Scenario, scenarios_of
from cauce.projection.searches import CENT, capital_needed, reverse_tests
from cauce.valuation.company import Company

Row = dict[str, Any]
Tables = dict[Table, list[Row]]
# The plan is under the policies' own renewals when it is this share of them or less.
_RENEWALS = 0.9
_SAME_RETENTION = 0.02
_UNUSED = {
    "general": ("new_business_margin",),
    "life": ("retention", "reinsurance_commission"),
    "pensions": ("retention", "reinsurance_commission", "loss_ratio", "excess_of_loss_cost"),
}


@dataclass(frozen=True)
class Request:
    """A company's rows of `plans`, of `adverse_scenarios` and of the query `run_off`. `years` lengthens its horizon."""

    plans: Sequence[Any] = ()
    scenarios: Sequence[Any] = ()
    run_off: Sequence[Any] = ()
    years: int = 0
    published: Mapping[str, float] = field(default_factory=dict)
    """The revision's `reserves`, `rcs` and `own_funds`, which year 0 must equal."""
    alone: bool = False
    """Whether no other company of the month has own funds."""


def solvency_test(company: Company, request: Request) -> Tables:
    """Raises `RefusedError` if the valuation gives nothing to start from, or the plan or a scenario is inconsistent."""
    opening = Opening(company, request.run_off)
    horizon, defaults = (
        max(opening.years, request.years),
        {"tax_rate": company.parameters["projection.tax_rate"]},
    )
    plan = Plan(request.plans, opening.lines, company.month, opening.experience, defaults)
    scenarios = scenarios_of(opening, plan, request.scenarios, horizon, alone=request.alone)
    budgets = [plan.budget(horizon, one.plan, action=one.kind == "action") for one in scenarios]
    model = Model(opening, plan.lines)
    paths = [model.project(budget, one.shocks) for one, budget in zip(scenarios, budgets, strict=True)]
    for figure, published in request.published.items():
        if not math.isclose(now := paths[0][0].figures[figure], published, rel_tol=1e-9, abs_tol=CENT):
            raise RefusedError(rules.NOT_AS_PUBLISHED, figure=figure, published=published, now=now)

    tables: Tables = defaultdict(list)
    lacks = [_lacks(model, budget) for budget in budgets]
    for scenario, budget, years, gaps in zip(scenarios, budgets, paths, lacks, strict=True):
        for table, row in _rows(model, scenario, years, gaps):
            tables[table].append(row | {"scenario": scenario.name})
        needed = capital_needed(model, budget, scenario.shocks, years)
        tables[views.SCENARIO_RESULTS].append(_result(scenario, years, paths[0], needed) | _state([*gaps]))
    status = _state([*lacks[0]])["status"]
    tables[views.REVERSE_TESTS] = [
        row | {"status": status} for row in reverse_tests(model, budgets[0], paths[0])
    ]
    tables[views.PROJECTION_ASSUMPTIONS] = list(_assumptions(budgets[0], plan.lines))
    about = {"years": horizon, "basis": "plan" if plan.is_given else "experience"}
    about["rcs_method"] = model.requirement.method
    tables[views.SOLVENCY_TESTS] = [
        _verdict(tables[views.SCENARIO_RESULTS], [g for one in lacks for g in one]) | about
    ]
    return {table: [row | {"company": company.name} for row in rows] for table, rows in tables.items()}


def refused(company: str, findings: Sequence[Finding]) -> Tables:
    """In place of its test."""

    def told(words: Callable[[Finding], str]) -> str:
        places = (", ".join(filter(None, (one.file, one.location))) for one in findings)
        return " ".join(f"{at}: " * bool(at) + words(one) for at, one in zip(places, findings, strict=True))

    row = {"company": company, "verdict": "refused", "status": "incomplete"}
    return {
        views.SOLVENCY_TESTS: [row | {"missing": told(lambda f: f.en), "missing_es": told(lambda f: f.es)}]
    }


def _lacks(model: Model, budget: Budget) -> dict[Gap, int]:
    """Each with the year from which it is lacked."""
    opening = model.opening
    gaps = dict.fromkeys(opening.gaps, 0) | budget.gaps
    # A valuation whose RCS and own funds were supplied is complete without these.
    unseen = [*opening.holdings.gaps, *opening.company.set_aside(FINANCIALS, REINSURANCE)]
    perils = [name for name, peril in opening.buffers.perils.items() if peril.pml > 0]
    perils += opening.company.by_line(PML)
    for line in (one for one in opening.lines if within(one.name, "catastrophic")):
        if line.written * line.retention and not any(overlap(line.name, one) for one in perils):
            unseen.append(rules.no_pml(line.name))
    for gap in unseen:
        gaps.setdefault(gap, 1)
    for line in (line for line in model.lines if line.kind != "general"):
        if budget.sources[None, "inflation", 1] == "default" and any(
            row.currency == "UDI" for row in line.reserves
        ):
            gaps.setdefault(rules.no_assumption("inflation"), 1)
        if any(abs(terms.retention - line.retention) > _SAME_RETENTION for terms in budget.terms[line.name]):
            gaps.setdefault(rules.other_retention(line.name), 1)
        if opening.life.lacks_flows(line):
            gaps.setdefault(rules.no_life_flows(line.name), 1)
        for year, terms in enumerate(budget.terms[line.name], 1):
            planned = budget.sources[line.name, "written_premium", year] == "plan"
            if planned and 0 < terms.written_premium < _RENEWALS * opening.life.renewals(line, year):
                gaps.setdefault(rules.under_renewals(line.name), year)
    return gaps


def _state(gaps: Sequence[Gap]) -> Row:
    return {"status": "incomplete" if gaps else "complete", "missing": worded(list(gaps)).en or None}


def _rows(
    model: Model, scenario: Scenario, years: Sequence[Year], gaps: Mapping[Gap, int]
) -> Iterator[tuple[Table, Row]]:
    for number, year in enumerate(years):
        figures, day = year.figures, month_end(model.opening.company.month, 12 * number)
        row: Row = {
            "year": number,
            "year_end": day,
            "cover_ratio": cover_ratio(figures["own_funds"], figures["rcs"]),
        }
        yield (
            views.PROJECTIONS,
            row | figures | _state([gap for gap, since in gaps.items() if since <= number]),
        )
        for line, account in year.lines.items():
            yield views.PROJECTED_LINES, {"year": number, "line": line, **account}
    for shock in scenario.shocks.each:
        yield (
            views.SCENARIO_SHOCKS,
            {name: value for name, value in vars(shock).items() if name != "reinsurer"},
        )


def _result(scenario: Scenario, years: Sequence[Year], base: Sequence[Year], needed: float | None) -> Row:
    def first_short(cover: str, requirement: str) -> int | None:
        short = (one.figures[cover] < one.figures[requirement] - CENT for one in years)
        return next((number for number, is_short in enumerate(short) if is_short), None)

    covers = pd.Series(
        [cover_ratio(one.figures["own_funds"], one.figures["rcs"]) for one in years], dtype=float
    )
    covers = covers.iloc[1:].dropna()
    return {
        "scenario": scenario.name,
        "kind": scenario.kind,
        "lowest_cover": covers.min(),
        "lowest_year": covers.idxmin() if len(covers) else None,
        "surplus_lost": max(_before_dividends(base) - _before_dividends(years)),
        "first_shortfall_year": first_short("own_funds", "rcs"),
        "capital_needed": needed,
        "first_base_shortfall_year": first_short("investment_cover", "investment_base"),
        "first_minimum_shortfall_year": first_short("computable_capital", "minimum_capital"),
        "obligations_met": all(one.figures["net_assets"] >= -CENT for one in years),
    }


def _before_dividends(years: Sequence[Year]) -> "pd.Series[float]":
    """Each later year's surplus. A dividend that falls with the profit would hide most of a loss."""
    paid = pd.Series([year.figures["dividends"] for year in years[1:]]).cumsum()
    return paid + [year.surplus for year in years[1:]]


def _verdict(results: Sequence[Row], gaps: Sequence[Gap]) -> Row:
    """Obligations are met in the base and in every adverse scenario, and the RCS is covered in the base. What
    management would do is shown beside them, and is not counted on."""
    counted = [row for row in results if row["kind"] not in ("statutory", "action")]
    covered = all(row["first_shortfall_year"] is None for row in counted if row["scenario"] == BASE)
    indicated = (
        "satisfactory" if covered and all(row["obligations_met"] for row in counted) else "unsatisfactory"
    )
    verdict = {"verdict": "not_assessed" if gaps else indicated, "indicated": indicated}
    warning = any(row["first_shortfall_year"] is not None for row in results)
    return verdict | _state(gaps) | {"warning": warning, "missing_es": worded(list(gaps)).es or None}


def _assumptions(budget: Budget, lines: Sequence[Line]) -> Iterator[Row]:
    """Those that are used and are not 0."""
    unused = {line.name: _UNUSED[line.kind] for line in lines}
    by_line: dict[str | None, Sequence[Terms | Finance]] = {None: budget.finance}
    for line, years in (by_line | budget.terms).items():
        for name in (name for name in years[0]._fields if name not in unused.get(line or "", ())):
            if any(getattr(one, name) for one in years) or name in ("written_premium", "tax_rate"):
                for year, values in enumerate(years, 1):
                    row = {"line": line, "assumption": name, "year": year, "value": getattr(values, name)}
                    yield row | {"source": budget.sources[line, name, year]}
