"""The market's tables of a month: matrices, pools and loss factors."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import asdict, fields
from typing import Any

import pandas as pd

from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.market import MARKET_FACTORS
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items.general import WRITTEN_PREMIUM
from cauce.catalog.lines import lineage, usual_basis
from cauce.catalog.tables.ledgers import MATRIX_SOURCES
from cauce.catalog.tables.market import (
    FACTOR_GAPS,
    LOSS_FACTORS,
    MATRICES,
    POOL_MEMBERS,
    POOLS,
    UNCONVERTED_MATRICES,
)
from cauce.catalog.tables.run import PRINTED_TOTALS
from cauce.core.figures import Figure
from cauce.core.findings import place
from cauce.core.gaps import Gap, set_aside
from cauce.core.months import last_closed_year
from cauce.market import rules
from cauce.market.eligibility import Eligibility, Member, by_market, pools_of
from cauce.market.engines import simulate
from cauce.market.expenses import Expenses
from cauce.market.exposures import with_exposures
from cauce.market.factors import Assessment, Market
from cauce.market.gaps import MIX, REFUSED, UNIT, no_factor
from cauce.market.histories import Business, History, histories
from cauce.market.matrices import unconverted_matrices, yearly_matrices
from cauce.market.origins import by_origin_year
from cauce.market.yearbook import Yearbook
from cauce.valuation import Valuation

CELLS = (MATRICES, UNCONVERTED_MATRICES)


def write_matrices(valuation: Valuation, rows: pd.DataFrame) -> None:
    """`rows` are the triangles, given or from ledgers."""
    year = last_closed_year(valuation.month)
    rows, findings = with_exposures(by_origin_year(rows), valuation.read(YEARBOOKS), year)
    valuation.report(*findings)
    pesos = {one: valuation.series.exchange_rate(one).value for one in rows["currency"].unique()}
    one_currency = rows.groupby(["line", "basis"])["currency"].transform("nunique") == 1
    unconverted = one_currency & rows["currency"].map(pesos).isna()
    if not unconverted.all():
        cells, findings = yearly_matrices(rows[~unconverted], year, pesos)
        valuation.write(MATRICES, cells)
        valuation.report(*findings)
        valuation.metadata["cells"] = len(cells)
    if unconverted.any():
        cells, findings = unconverted_matrices(rows[unconverted], year)
        valuation.write(UNCONVERTED_MATRICES, cells)
        valuation.report(*findings)


def write_pools(valuation: Valuation, confirmed: Callable[[str], bool]) -> None:
    """`confirmed` tells whether the settings state the unit of a file."""
    if not (found := _histories(valuation)):
        return
    eligibility = Eligibility(
        valuation.read(PRINTED_TOTALS), valuation.settings.market, valuation.parameters, confirmed
    )
    members = eligibility.members(found)
    valuation.report(*eligibility.findings)
    valuation.write(POOL_MEMBERS, [_member_row(b, found[b], member) for b, member in members.items()])
    rows = []
    for (line, basis), market in by_market(found).items():
        for kind, pool in pools_of(market, members).items():
            for year, (indices, share) in enumerate(zip(pool.indices, pool.remaining_shares, strict=True)):
                rows.append(
                    {"line": line, "basis": basis, "kind": kind, "development": year, "indices": indices}
                    | {"pool_size": len(indices), "mean_index": pool.means[year]}
                    | {"pattern": pool.pattern[year], "remaining_share": share}
                )
    valuation.write(POOLS, rows)
    valuation.metadata["companies_in_pools"] = sum(member.in_pool for member in members.values())


def write_factors(valuation: Valuation, businesses: pd.DataFrame) -> None:
    """`businesses` has the amount in force of each company, line, basis and currency."""
    settings, in_force = valuation.settings, _in_force(valuation, businesses)
    members = {
        Business(row["company"], row["line"], row["basis"]): Member(*(row[f.name] for f in fields(Member)))
        for row in valuation.read(POOL_MEMBERS).to_dict("records")
    }
    supplied, refused = _supplied(valuation)
    if not (members or in_force or supplied):
        return
    yearbook, years = Yearbook(valuation.read(YEARBOOKS)), int(valuation.parameters["market.expense_years"])
    simulator = None if settings.market.engine == "exact" else lambda tasks: valuation.map(simulate, tasks)
    market = Market(
        _histories(valuation), members, supplied, yearbook, settings, valuation.parameters, simulator
    )
    market.written = lambda business: valuation.financials.get(
        str(business.company), WRITTEN_PREMIUM, business.line
    )
    expenses = Expenses(settings.market, supplied, yearbook, valuation.financials, in_force, years)
    doubts, rows, lacking = _Doubts(valuation, members, refused), [], []
    for result in market.assess(in_force):
        company, line, _ = result.business
        alpha, dataset = expenses.of(result.business, result.mix)
        figures, gaps = result.figures | {"admin_expense": alpha}, dict.fromkeys(doubts.of(result, dataset))
        row = result.business._asdict() | result.columns | {name: f.value for name, f in figures.items()}
        rows.append(row | {"status": "incomplete" if gaps else "complete"})
        lacking += [result.business._asdict() | gap.columns for gap in gaps]
        if not valuation.is_peer(company):
            _explain(valuation, result.business, figures, result.columns["default_method"])
        if row.get("error", 0) > valuation.parameters["market.simulation.tolerance"]:
            valuation.report(
                rules.NOT_CONVERGED.found(
                    company=company, line=line, scenarios=row["scenarios"], error=row["error"]
                )
            )
    valuation.write(LOSS_FACTORS, rows)
    valuation.write(FACTOR_GAPS, lacking)
    valuation.report(*market.findings)
    valuation.metadata["factors"] = len(rows)


class _Doubts:
    """What makes a row of `loss_factors` incomplete. `refused` are whose supplied factors could not be used."""

    def __init__(
        self, valuation: Valuation, members: dict[Business, Member], refused: set[tuple[str | None, str]]
    ) -> None:
        self._settings, self._members, self._refused = valuation.settings.market, members, refused
        self._lost = {
            table.name: valuation.gaps(table) for table in (*MATRIX_SOURCES, MATRICES, POOLS, MARKET_FACTORS)
        }
        self._averaged = {table.name: valuation.gaps(table) for table in (YEARBOOKS, FINANCIALS)}

    def of(self, result: Assessment, averaged: str | None) -> Iterator[Gap]:
        """`averaged` is the dataset that the expense rate comes from."""
        (company, line, _), source = result.business, result.columns["source"]
        pool_line, served = result.columns["pool_line"], result.columns["factors_of"]
        if source is None:
            yield no_factor("mean", line)
        if result.in_doubt:
            yield MIX
        if result.history and self._members[result.history].doubtful_unit:
            yield UNIT
        # Refused factors would have served before those of any level above them.
        lines = {
            line,
            *result.mix,
            *(level for level in lineage(line) if served and served in lineage(level)),
        }
        if pool_line != line:
            lines |= {pool_line or line, self._settings.proxy(line) or line}
        if any({(company, one), (None, one)} & self._refused for one in lines):
            yield REFUSED
        rests_on = [(company, one) for one in lines]
        # A market's row rests on every company in its pool; another company's factor is complete all the same.
        if company is None and source != "supplied":
            rests_on += [
                b[:2] for b, member in self._members.items() if member.in_pool and b.line == pool_line
            ]
        for name, lost in self._lost.items():
            if any(lost.reach(*business) for business in rests_on):
                yield set_aside(name, amount=lost.left_out(company, line) or None)
        if averaged and (lost := self._averaged[averaged]).reach(company, line):
            yield set_aside(averaged, amount=lost.left_out(company, line) or None)


def _histories(valuation: Valuation) -> dict[Business, History]:
    given = [valuation.read(table) for table in CELLS if not valuation.is_empty(table)]
    if not given:
        return {}
    cells = pd.concat(given, ignore_index=True)
    return histories(
        cells, valuation.settings.market, valuation.parameters, valuation.gaps(*MATRIX_SOURCES).reach
    )


def _explain(valuation: Valuation, business: Business, figures: dict[str, Figure], method: str) -> None:
    """The subject is the mean of the line's default method; each column has its own below it."""
    subject = f"factors/{business.line}/{business.basis}"
    for name, figure in figures.items():
        valuation.explain(business.company, f"{subject}/{name}", figure)
    blended = method == "blended" and business.company is not None
    valuation.explain(business.company, subject, figures["blended_mean" if blended else "mean"])


def _member_row(business: Business, history: History, member: Member) -> dict[str, Any]:
    row = business._asdict() | asdict(member) | {"measure": history.rrc.measure, "file": history.file}
    row |= {"sonr_measure": history.sonr.measure, "first_origin": history.rrc.first_origin}
    return row | {"origins": history.origins, "diagonal": history.diagonal}


def _in_force(valuation: Valuation, businesses: pd.DataFrame) -> dict[Business, float]:
    """Every business with policies or bonds, even if all its rows were set aside."""
    amounts: dict[Business, float] = defaultdict(float)
    for dataset, basis in ((POLICIES, "premium"), (BONDS, "bonded_amount")):
        amounts |= {
            Business(company, line, basis): 0.0 for company, line in valuation.gaps(dataset).businesses()
        }
    for company, line, basis, currency, amount in businesses.itertuples(index=False):
        amounts[Business(company, line, basis)] += (
            amount and amount * valuation.series.exchange_rate(currency).value
        )
    return dict(amounts)


def _supplied(valuation: Valuation) -> tuple[dict[Business, Any], set[tuple[str | None, str]]]:
    """The latest supplied factors of each business, and whose were refused."""
    rows: Any = valuation.read(MARKET_FACTORS).sort_values("valid_from", na_position="first", kind="stable")
    latest = {}
    for row in rows.itertuples():
        basis = usual_basis(row.line) if pd.isna(row.basis) else row.basis
        latest[Business(None if pd.isna(row.company) else row.company, row.line, basis)] = row
    refused, largest = set(), valuation.parameters.table("market.largest_supplied_mean")
    for business, row in latest.items():
        where = {"dataset": MARKET_FACTORS.name, "file": row.file, "location": place(row.sheet, row.row)}
        where |= {"company": business.company, "line": business.line}
        if row.p995 < row.mean or row.sonr_p995 < row.sonr_mean:
            refused.add(business)
            valuation.report(rules.INVERTED_FACTORS.found(**where))
        elif (mean := max(row.mean, row.sonr_mean)) > largest[business.basis]:
            refused.add(business)
            valuation.report(rules.FACTOR_TOO_LARGE.found(**where, mean=mean))
        elif pd.isna(row.sonr_mean) != pd.isna(row.sonr_p995):
            valuation.report(rules.HALF_SONR.found(**where))
    return {b: row for b, row in latest.items() if b not in refused}, {(b.company, b.line) for b in refused}
