"""The market: yearly matrices, pools and loss factors."""

from collections import defaultdict
from dataclasses import asdict, fields
from typing import Any

import pandas as pd

from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.market import MARKET_FACTORS, SERIES
from cauce.catalog.datasets.triangles import TRIANGLES
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items.general import WRITTEN_PREMIUM
from cauce.catalog.lines import lineage, usual_basis
from cauce.catalog.tables.ledgers import LEDGER_TRIANGLES, MATRIX_SOURCES
from cauce.catalog.tables.market import LOSS_FACTORS, MATRICES, POOL_MEMBERS, POOLS, UNCONVERTED_MATRICES
from cauce.catalog.tables.run import PRINTED_TOTALS
from cauce.core.figures import Figure
from cauce.core.findings import place
from cauce.core.months import last_closed_year
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.market import rules
from cauce.market.eligibility import Eligibility, Member, by_market, pools_of
from cauce.market.engines import simulate
from cauce.market.expenses import Expenses
from cauce.market.exposures import with_exposures
from cauce.market.factors import Market
from cauce.market.histories import Business, History, histories
from cauce.market.matrices import unconverted_matrices, yearly_matrices
from cauce.market.yearbook import Yearbook
from cauce.readers import rules_for

_CELLS = (MATRICES, UNCONVERTED_MATRICES)


@step("market", reads=(TRIANGLES, LEDGER_TRIANGLES, YEARBOOKS, SERIES), writes=_CELLS)
def matrices(work: Work) -> None:
    """Each company's claims by origin and development year, in pesos, up to the last year that has ended."""
    given = [work.read(table) for table in (TRIANGLES, LEDGER_TRIANGLES) if not work.is_empty(table)]
    if not given:
        return
    rows, year = pd.concat(given, ignore_index=True), last_closed_year(work.month)
    rows, findings = with_exposures(rows, work.read(YEARBOOKS), year)
    work.report(*findings)
    pesos = {currency: work.series.exchange_rate(currency).value for currency in rows["currency"].unique()}
    one_currency = rows.groupby(["line", "basis"])["currency"].transform("nunique") == 1
    unconverted = one_currency & rows["currency"].map(pesos).isna()
    if not unconverted.all():
        cells, findings = yearly_matrices(rows[~unconverted], year, pesos)
        work.write(MATRICES, cells)
        work.report(*findings)
        work.metadata["cells"] = len(cells)
    if unconverted.any():
        cells, findings = unconverted_matrices(rows[unconverted], year)
        work.write(UNCONVERTED_MATRICES, cells)
        work.report(*findings)


@step("market", reads=(*_CELLS, PRINTED_TOTALS), writes=(POOLS, POOL_MEMBERS))
def pools(work: Work) -> None:
    """Which companies are eligible, each development year's pool of their indices, and the market's
    pattern."""
    found = _histories(work)
    if not found:
        return

    def confirmed(file: str) -> bool:
        return any(rule.unit is not None for rule in rules_for(file, work.settings.files))

    eligibility = Eligibility(work.read(PRINTED_TOTALS), work.settings.market, work.parameters, confirmed)
    members = eligibility.members(found)
    work.report(*eligibility.findings)
    work.write(POOL_MEMBERS, [_member_row(b, found[b], member) for b, member in members.items()])
    rows = []
    for (line, basis), market in by_market(found).items():
        for kind, pool in pools_of(market, members).items():
            for year, (indices, share) in enumerate(zip(pool.indices, pool.remaining_shares, strict=True)):
                rows.append(
                    {"line": line, "basis": basis, "kind": kind, "development": year, "indices": indices}
                    | {"pool_size": len(indices), "mean_index": pool.means[year]}
                    | {"pattern": pool.pattern[year], "remaining_share": share}
                )
    work.write(POOLS, rows)
    work.metadata["companies_in_pools"] = sum(member.in_pool for member in members.values())


@step(
    "market",
    reads=(*_CELLS, POOL_MEMBERS, MARKET_FACTORS, YEARBOOKS, FINANCIALS, POLICIES, BONDS, SERIES),
    writes=(LOSS_FACTORS,),
)
def loss_factors(work: Work) -> None:
    """Each company's statutory and blended loss factors and its administration expense, and the market's."""
    settings, in_force = work.settings, _in_force(work)
    members = {
        Business(row["company"], row["line"], row["basis"]): Member(*(row[f.name] for f in fields(Member)))
        for row in work.read(POOL_MEMBERS).to_dict("records")
    }
    supplied, refused = _supplied(work)
    if not (members or in_force or supplied):
        return
    yearbook, years = Yearbook(work.read(YEARBOOKS)), int(work.parameters["market.expense_years"])
    simulator = None if settings.market.engine == "exact" else lambda tasks: work.map(simulate, tasks)
    market = Market(_histories(work), members, supplied, yearbook, settings, work.parameters, simulator)
    market.written = lambda business: work.financials.get(
        str(business.company), WRITTEN_PREMIUM, business.line
    )
    expenses = Expenses(settings.market, supplied, yearbook, work.financials, in_force, years)
    gaps = work.gaps(*MATRIX_SOURCES, MATRICES, POOLS, MARKET_FACTORS)
    averaged = {dataset.name: work.gaps(dataset) for dataset in (YEARBOOKS, FINANCIALS)}
    # A market's row rests on every company in its pool; another company's factor is complete all the same.
    marred = {b.line for b, member in members.items() if member.in_pool and gaps.reach(b.company, b.line)}
    rows = []
    for result in market.assess(in_force):
        company, line, _ = result.business
        alpha, dataset = expenses.of(result.business, result.mix)
        figures, pool_line = result.figures | {"admin_expense": alpha}, result.columns["pool_line"]
        lines = (
            {line, pool_line or line, settings.market.proxy(line) or line} if pool_line != line else {line}
        )
        # Refused factors would have served before those of any level above them.
        served = result.columns["factors_of"]
        lines |= {*result.mix, *(level for level in lineage(line) if served and served in lineage(level))}
        doubts = (
            result.columns["source"] is None or result.in_doubt,
            result.history and members[result.history].doubtful_unit,
            any(gaps.reach(company, one) or {(company, one), (None, one)} & refused for one in lines),
            company is None and pool_line in marred and result.columns["source"] != "supplied",
            dataset and averaged[dataset].reach(company, line),
        )
        row = result.business._asdict() | result.columns | {name: f.value for name, f in figures.items()}
        rows.append(row | {"status": "incomplete" if any(doubts) else "complete"})
        _explain(work, result.business, figures, result.columns["default_method"])
        if row.get("error", 0) > work.parameters["market.simulation.tolerance"]:
            work.report(
                rules.NOT_CONVERGED.found(
                    company=company, line=line, scenarios=row["scenarios"], error=row["error"]
                )
            )
    work.write(LOSS_FACTORS, rows)
    work.report(*market.findings)
    work.metadata["factors"] = len(rows)


def _histories(work: Work) -> dict[Business, History]:
    given = [work.read(table) for table in _CELLS if not work.is_empty(table)]
    if not given:
        return {}
    cells = pd.concat(given, ignore_index=True)
    return histories(cells, work.settings.market, work.parameters, work.gaps(*MATRIX_SOURCES).reach)


def _explain(work: Work, business: Business, figures: dict[str, Figure], method: str) -> None:
    """The subject is the mean of the line's default method; each column has its own below it."""
    subject = f"factors/{business.line}/{business.basis}"
    for name, figure in figures.items():
        work.explain(business.company, f"{subject}/{name}", figure)
    blended = method == "blended" and business.company is not None
    work.explain(business.company, subject, figures["blended_mean" if blended else "mean"])


def _member_row(business: Business, history: History, member: Member) -> dict[str, Any]:
    row = business._asdict() | asdict(member) | {"measure": history.rrc.measure, "file": history.file}
    row |= {"sonr_measure": history.sonr.measure, "first_origin": history.rrc.first_origin}
    return row | {"origins": history.origins, "diagonal": history.diagonal}


def _in_force(work: Work) -> dict[Business, float]:
    """Every business with policies or bonds, even if all its rows were set aside."""
    amounts: dict[Business, float] = defaultdict(float)
    for dataset, basis in ((POLICIES, "premium"), (BONDS, "bonded_amount")):
        amounts |= {Business(company, line, basis): 0.0 for company, line in work.gaps(dataset).businesses()}
    for company, line, basis, currency, amount in work.query("market_businesses").itertuples(index=False):
        amounts[Business(company, line, basis)] += (
            amount and amount * work.series.exchange_rate(currency).value
        )
    return dict(amounts)


def _supplied(work: Work) -> tuple[dict[Business, Any], set[tuple[str | None, str]]]:
    """The latest supplied factors of each business, and whose were refused."""
    rows: Any = work.read(MARKET_FACTORS).sort_values("valid_from", na_position="first", kind="stable")
    latest = {}
    for row in rows.itertuples():
        basis = usual_basis(row.line) if pd.isna(row.basis) else row.basis
        latest[Business(None if pd.isna(row.company) else row.company, row.line, basis)] = row
    refused, largest = set(), work.parameters.table("market.largest_supplied_mean")
    for business, row in latest.items():
        where = {"dataset": MARKET_FACTORS.name, "file": row.file, "location": place(row.sheet, row.row)}
        where |= {"company": business.company, "line": business.line}
        if row.p995 < row.mean or row.sonr_p995 < row.sonr_mean:
            refused.add(business)
            work.report(rules.INVERTED_FACTORS.found(**where))
        elif (mean := max(row.mean, row.sonr_mean)) > largest[business.basis]:
            refused.add(business)
            work.report(rules.FACTOR_TOO_LARGE.found(**where, mean=mean))
        elif pd.isna(row.sonr_mean) != pd.isna(row.sonr_p995):
            work.report(rules.HALF_SONR.found(**where))
    return {b: row for b, row in latest.items() if b not in refused}, {(b.company, b.line) for b in refused}
