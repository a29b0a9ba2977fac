"""R2 of the surety module: what the reserve leaves of the 99.5% point of future claims (CUSF 6.6.4)."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from cauce.capital import lacks
from cauce.capital.assessment import lacking
from cauce.capital.cusf import business
from cauce.capital.cusf.assumed import split
from cauce.capital.cusf.business import booked, legal_bond_line, or_zero, present_rules
from cauce.capital.cusf.recoveries import relief_of
from cauce.capital.surety import YEARS, Relief, future_claims_charge
from cauce.catalog.items.cusf import RECOVERY_RATE
from cauce.catalog.items.cusf_terms import CAPACITY, PRIORITY
from cauce.catalog.items.surety import DECEMBER_CLAIMS_POINT
from cauce.catalog.lines import BOND_LINES, nearest
from cauce.catalog.tables.cusf import FUTURE_BOND_CLAIMS
from cauce.catalog.tables.run import CLOSING_BALANCES, OPENING_BALANCES
from cauce.core.figures import Figure, absent, given, maximum, so_far, total
from cauce.core.gaps import Gap
from cauce.valuation.company import Company

_R2 = "CUSF 6.6.4"
_RELIEF = "recoveries, up to the claims of the year in which they come, and non-proportional cover"


def future_claims(company: Company) -> dict[str, Figure]:
    """A whole's matrix stands for its parts without one, and a whole's reserve for them all."""
    matrices = {row.line: row for row in company.records(FUTURE_BOND_CLAIMS)}
    reserves = business.held(company, "bonds_in_force", BOND_LINES)
    reserved = {row.line for row in reserves}

    def group(line: str) -> str:
        level = nearest(line, matrices) or line
        return level if level in reserved or line not in matrices else nearest(line, reserved) or line

    charges: dict[str, Figure] = {}
    by_legal_line: dict[str, dict[str, Figure]] = defaultdict(dict)
    assumed: dict[str, list[Figure]] = defaultdict(list)
    for name in sorted(
        {group(line) for line in business.bond_lines(company) if line in {*reserved, *matrices}}
    ):
        rows = [row for row in reserves if group(row.line) == name]
        drawn = [row for line, row in matrices.items() if group(line) == name]
        if rows and any(math.isnan(row.retained_p995) for row in drawn):
            drawn = []
        net = total(booked(row) - _part(row, "recoverable") for row in rows).named("net_reserve")
        if present_rules(company.month):
            splits = [split(company, row) for row in rows]
            points = [
                one.direct_point if one else _in_force_point(row)
                for row, one in zip(rows, splits, strict=True)
            ]
            excess = _with_december(company, name, _net_point(company, name, drawn, rows, points)) - net
            for one in filter(None, splits):
                excess += one.assumed_reserve
                assumed[legal_bond_line(name)].append(one.assumed_point - one.assumed_reserve)
            by_legal_line[legal_bond_line(name)][name] = excess
        else:
            point = total([*map(_matrix_point, drawn)] or map(_in_force_point, rows)).named("retained_p995")
            recovery = so_far(business.rate(company, RECOVERY_RATE, name, otherwise=0))
            charges[name] = future_claims_charge(point, recovery, net)
    unplaced = _unplaced_cover(
        company, {*matrices, *(name for one in by_legal_line.values() for name in one)}
    )
    for line, excesses in by_legal_line.items():
        # The floor is that of the law's four lines, within which one part's reserve serves another.
        charge = maximum(total(excesses.values()), 0).named("r2_direct", _R2)
        if line in assumed:
            charge += so_far(maximum(total(assumed[line]), 0).named("r2_assumed", _R2))
        charges[line if len(excesses) > 1 else next(iter(excesses))] = lacking(charge, *unplaced)
    return charges or {
        line: absent(lacks.reserve("bonds_in_force", line)) for line in business.bond_lines(company)
    }


def _net_point(
    company: Company, line: str, drawn: list[Any], rows: list[Any], points: list[Figure]
) -> Figure:
    """Without a matrix, each row's point is paid in the proportions of its flows, or else in one year."""
    business.rate(company, RECOVERY_RATE, line)  # reports one that is out of range
    if drawn:
        points = [_matrix_point(row) for row in drawn]
        net = math.fsum(row.net_p995 for row in drawn)
        reliefs = [relief_of(company, row.line) for row in drawn]
    else:
        reliefs = [relief_of(company, line)]
        claims = np.zeros(YEARS)
        for row, one in zip(rows, points, strict=True):
            known = isinstance(row.flows, np.ndarray) and row.flows.sum() > 0
            shares = row.flows / row.flows.sum() if known else np.ones(1)
            np.add.at(claims, np.minimum(np.arange(len(shares)), YEARS - 1), one.value * shares)
        net = float(reliefs[0][0].net(claims))
    point = total(points).named("retained_p995")
    if point.assessed and any(relief != Relief() for relief, _ in reliefs):
        point = (point - given("relief", point.value - net, note=_RELIEF)).named("net_p995", _R2)
    return lacking(point, *(gap for _, gaps in reliefs for gap in gaps))


def _with_december(company: Company, line: str, point: Figure) -> Figure:
    """The point passes from last December's to this month's by twelfths. Each month hands December's on. Without a
    complete one, this month's stands alone."""
    item, month = DECEMBER_CLAIMS_POINT, company.month.month
    opened = [
        given(f"{item.name} ({line})", row.amount, row.source)
        for row in company.records(OPENING_BALANCES)
        if (row.item, row.line, row.status) == (item.name, line, "complete")
    ]
    december = point if month == 12 else company.by_line(item).get(line) or next(iter(opened), None)
    if december is None or not december.value >= 0:
        return point.noted("not interpolated, for want of last December's") if month < 12 else point
    row = {"company": company.name, "item": item.name, "line": line, "amount": december.value}
    company.valuation.write(
        CLOSING_BALANCES, [row | {"status": "incomplete" if december.missing else "complete"}]
    )
    if month == 12:
        return point
    elapsed = given("months_since_december", month) / 12
    return (elapsed * point + (1 - elapsed) * december).named("interpolated_p995", _R2)


def _unplaced_cover(company: Company, lines: set[str]) -> list[Gap]:
    return [
        Gap("item", item.name, en="the bond line of {name}", es="el ramo de fianzas de {name}")
        for item in (PRIORITY, CAPACITY)
        if company.item(item).assessed and not lines.issuperset(company.by_line(item) or [None])
    ]


def _part(row: Any, column: str) -> Figure:
    return given(f"{column} ({row.line}, {row.currency})", or_zero(getattr(row, column)), "best_estimates")


def _matrix_point(row: Any) -> Figure:
    if math.isnan(row.retained_p995):
        return absent(lacks.pool(row.line))
    point = given(
        f"future_claims_p995 ({row.line})", row.retained_p995, "future_bond_claims", f"z = {row.z:.4g}"
    )
    en, es = "a complete matrix of {line}", "la matriz completa de {line}"
    whole = Gap("result", FUTURE_BOND_CLAIMS.name, line=row.line, en=en, es=es)
    return point if row.status == "complete" else lacking(point, whole)


def _in_force_point(row: Any) -> Figure:
    """The bonds in force at the 99.5% index."""
    return booked(row) - _part(row, "expenses") - _part(row, "ceded") + booked(row, "deviation")
