"""The RCS: every module, ours or the company's, and their sum."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

from assets.capital.cusf import rules
from assets.capital.cusf.blocks import Blocks, add_life, add_lines, add_reinsurers
from assets.capital.cusf.book import BUFFERS, REGIME, Book, by_company, lacking, listed, or_zero
from assets.capital.cusf.holdings import Portfolios
from assets.capital.cusf.modules import Modules, Results
from assets.capital.cusf.technical import Simulated, own_scenarios, task, warn_if_few
from cauce.capital.allocation import pro_rata, rescaled
from cauce.capital.formula import general_formula
from cauce.capital.paid_in import minimum_paid_in_capital
from cauce.capital.simulation import run
from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import HOLDINGS, REINSURANCE
from cauce.catalog.datasets.market import CURVES, SERIES
from cauce.catalog.datasets.scenarios import SCENARIOS
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items.cusf import MODULES, PAID_IN_CAPITAL
from cauce.catalog.items.general import EARNED_PREMIUM, OWN_FUNDS, RCS, TIER_1
from cauce.catalog.tables.bonds import PORTFOLIO_RISKS
from cauce.catalog.tables.capital import (
    CAPITAL_COMPONENTS,
    CAPITAL_DETAILS,
    CAPITAL_GAPS,
    REQUIREMENTS,
    RISK_BLOCKS,
    STAND_ALONE_MODULES,
)
from cauce.catalog.tables.cusf import CAPITAL_BY_LINE, FUTURE_BOND_CLAIMS
from cauce.catalog.tables.life import LIFE_CHARGES, LIFE_VOLUMES
from cauce.catalog.tables.pensions import PENSION_CAPITAL
from cauce.catalog.tables.reserves import BEST_ESTIMATES, PREMIUM_VOLUMES, UNVALUED_RESERVES
from cauce.catalog.tables.run import CLOSING_BALANCES
from cauce.core.figures import Figure, so_far
from cauce.core.missing import in_both_languages
from cauce.core.months import last_closed_year
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves.recoverables import Reinsurers

_INPUTS = (FINANCIALS, HOLDINGS, REINSURANCE, BONDS, POLICIES, SCENARIOS, YEARBOOKS, CURVES, SERIES)
_RESULTS = (BEST_ESTIMATES, PREMIUM_VOLUMES, FUTURE_BOND_CLAIMS, LIFE_CHARGES, LIFE_VOLUMES, PENSION_CAPITAL)


@step(
    "capital",
    reads=(*_RESULTS, UNVALUED_RESERVES, PORTFOLIO_RISKS, *_INPUTS),
    writes=(
        REQUIREMENTS,
        CAPITAL_COMPONENTS,
        CAPITAL_DETAILS,
        CAPITAL_BY_LINE,
        RISK_BLOCKS,
        STAND_ALONE_MODULES,
        CAPITAL_GAPS,
        CLOSING_BALANCES,
    ),
)
def requirement(work: Work) -> None:
    """Each company's RCS under the general formula: our estimate, unless it supplied its own."""
    own = dict(list(work.query("scenario_losses").groupby("company")))
    books = _books(work, [str(company) for company in own])
    if not books:
        return
    portfolios = Portfolios(work)
    modules, rows, gaps = Modules(work, portfolios), Results(list), work.gaps(FINANCIALS)
    simulated = _simulate(work, [book for book in books if book.company not in own], portfolios)
    for book in books:
        company = book.company
        if company in own:
            simulated[company] = own_scenarios(
                book, own[company], work.gaps(SCENARIOS).reach(company), portfolios.at_risk(company)
            )
        ours = modules.assess(book, simulated[company], rows)
        used = {name: modules.used(book, name, module.figure) for name, module in ours.items()}
        estimate = _total(book, used)
        set_aside = ["financials set aside"] if gaps.reach(company) else []
        estimate = lacking(estimate, set_aside)
        supplied = book.reported(RCS, otherwise=math.nan)
        # A total given in one row stands by itself; a sum of lines may have lost one of them.
        supplied = supplied if supplied.source else lacking(supplied, set_aside)
        rcs = supplied if supplied.assessed else lacking(estimate, supplied.missing)
        status = "incomplete" if rcs.missing else "complete"
        rows[REQUIREMENTS].append(
            {"company": company, "rcs": rcs.value, "status": status, "missing": listed(rcs.missing)}
        )
        if rcs.assessed:
            rows[CLOSING_BALANCES].append(
                {"company": company, "item": RCS.name, "amount": rcs.value, "status": status}
            )
        rows[CAPITAL_COMPONENTS] += _components(
            book, {n: m.figure for n, m in ours.items()}, used, estimate, supplied
        )
        direct: dict[str, float] = defaultdict(float)
        for name, module in ours.items():
            for line, part in rescaled(module.by_line, module.figure.value, used[name].value).items():
                direct[line] += part
        rows[CAPITAL_BY_LINE] += _by_line(book, rescaled(direct, estimate.value, rcs.value), rcs, status)
        _report(book, estimate, rcs, supplied.assessed)
        rows[CAPITAL_DETAILS] += book.details
    for table, found in rows.items():
        work.write(table, found)
    work.metadata["rcs"] = sum(or_zero(row["rcs"]) for row in rows[REQUIREMENTS])


def _books(work: Work, with_scenarios: list[str]) -> list[Book]:
    reserves, unvalued = by_company(work.read(BEST_ESTIMATES)), by_company(work.read(UNVALUED_RESERVES))
    lines: dict[str, list[str]] = defaultdict(list)
    for company, matrices in by_company(work.read(FUTURE_BOND_CLAIMS)).items():
        lines[company] += [row.line for row in matrices]
    for company in work.read(PENSION_CAPITAL)["company"]:
        lines[company].append("pensions")
    reporting = work.financials.companies(RCS, *MODULES, OWN_FUNDS, TIER_1, EARNED_PREMIUM)
    companies = {*reserves, *lines, *with_scenarios, *reporting, *work.gaps(FINANCIALS).companies()}
    years = work.read(YEARBOOKS)
    earning = by_company(
        years[(years["year"] == last_closed_year(work.month)) & (years["earned_premium"] > 0)]
    )
    return [
        Book(work, company, reserves[company], unvalued[company], lines[company], earning[company])
        for company in sorted(companies)
    ]


def _simulate(work: Work, books: list[Book], portfolios: Portfolios) -> dict[str, Simulated]:
    ceded, gaps, refused = work.read(REINSURANCE), work.gaps(REINSURANCE), work.gaps(SCENARIOS)
    reinsurers, panels = Reinsurers(ceded, work.parameters), by_company(ceded)
    charges = work.read(LIFE_CHARGES)
    life = by_company(charges[charges["calibration"] == work.settings.life.calibration])
    found = {}
    for book in books:
        blocks = found[book.company] = Blocks()
        if not book.lines:
            blocks.lacks["liabilities", "reserves"].append("reserves")
            continue
        add_lines(blocks, book)
        add_life(blocks, book, life[book.company])
        portfolios.add_blocks(blocks, book)
        add_reinsurers(blocks, book, reinsurers, panels[book.company])
        if gaps.reach(book.company):
            blocks.lacks["reinsurers", "reinsurance"].append("reinsurance set aside")
        if refused.reach(book.company):
            blocks.lacks["liabilities", "scenarios"].append("scenarios set aside")
        warn_if_few(book, work.settings.capital.scenarios)
    named = {name for pair in work.settings.capital.correlations for name in pair.between}
    for name in sorted(named - {block.name for blocks in found.values() for block in blocks.found}):
        work.report(rules.UNKNOWN_BLOCK.found(name=name))
    tasks = [task(work, company, blocks) for company, blocks in found.items() if blocks.found]
    risks = {one.company: risk for one, risk in zip(tasks, work.map(run, tasks), strict=True)}
    return {
        company: Simulated([(block.kind, block.name) for block in blocks.found], risks.get(company), blocks)
        for company, blocks in found.items()
    }


def _total(book: Book, used: dict[str, Figure]) -> Figure:
    """What could be assessed; nothing, if the only modules with a value are 0."""
    anything = any(or_zero(figure.value) for figure in used.values())
    parts: dict[str, Any] = {name: so_far(figure) if anything else figure for name, figure in used.items()}
    return general_formula(
        **parts, pml_floor=book.work.settings.capital.pml_floor, parameters=book.work.parameters
    )


def _components(
    book: Book, ours: dict[str, Figure], used: dict[str, Figure], estimate: Figure, supplied: Figure
) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [
        {
            "component": name,
            "amount": figure.value,
            "computed": ours[name].value,
            "missing": listed(figure.missing),
        }
        | {"source": _source(figure, ours[name])}
        for name, figure in used.items()
    ]
    added = math.fsum(or_zero(figure.value) for figure in used.values())
    floor = or_zero(estimate.value - added)
    if abs(floor) > 1e-12 * abs(added):
        rows.append({"component": "pml_floor", "amount": floor, "computed": floor, "source": "computed"})
    if supplied.assessed:
        difference = supplied.value - or_zero(estimate.value)
        rows.append({"component": "supplied_less_estimate", "amount": difference, "source": "supplied"})
    return [{"company": book.company, "regime": REGIME} | row for row in rows]


def _source(used: Figure, ours: Figure) -> str:
    return "not_assessed" if not used.assessed else "computed" if used.source == ours.source else "supplied"


def _by_line(book: Book, direct: dict[str, float], rcs: Figure, status: str) -> list[dict[str, Any]]:
    """What no line causes is shared by the size of the lines' best estimates."""
    sizes = dict.fromkeys(sorted({*book.lines, *direct}), 0.0)
    for row in book.reserves:
        if row.line in sizes and row.reserve not in BUFFERS:
            sizes[row.line] += or_zero(row.best_estimate)
    shared = pro_rata(rcs.value - math.fsum(direct.values()), sizes) if rcs.assessed else {}
    return [
        {"company": book.company, "line": line, "underwriting": direct.get(line, 0.0), "shared": share}
        | {"allocated": direct.get(line, 0.0) + share, "status": status}
        for line, share in shared.items()
        if share or line in direct or not rcs.value
    ]


def _report(book: Book, estimate: Figure, rcs: Figure, is_supplied: bool) -> None:
    work, company = book.work, book.company
    book.detail("rcs", "estimate", estimate)
    if is_supplied:
        work.explain(company, f"capital/{REGIME}/estimate", estimate)
        rcs = replace(rcs, note=f"supplied by the company; ours is under capital/{REGIME}/estimate")
    work.explain(company, f"capital/{REGIME}", rcs)
    if rcs.missing:
        work.report(rules.INCOMPLETE.found(company=company, missing=in_both_languages(rcs.missing)))
    if book.lines:
        udi = work.series.at("udi", work.month.replace(year=work.month.year - 1, month=12, day=31))
        least = minimum_paid_in_capital(book.lines, udi, work.parameters)
        book.detail("paid_in_capital", "minimum", least)
        short = least.value - book.reported(PAID_IN_CAPITAL).value
        if short > 0:
            work.report(rules.PAID_IN_SHORT.found(company=company, amount=short))
