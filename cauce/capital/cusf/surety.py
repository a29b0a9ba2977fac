"""The surety module's underwriting part: R1 to R3 by line, less the contingency reserve."""

import math
from collections import defaultdict
from typing import Any

from cauce.capital import lacks
from cauce.capital.allocation import rescaled
from cauce.capital.assessment import lacking
from cauce.capital.cusf import rules
from cauce.capital.cusf.business import Business, Module, assessed_sum, booked, or_zero
from cauce.capital.surety import PROVISION, future_claims_charge, underwriting_charge
from cauce.catalog.datasets.business import BONDS
from cauce.catalog.items.cusf import CLAIM_PAYMENT_PROBABILITY, PRINCIPAL_LIMIT, RECOVERY_RATE
from cauce.catalog.lines import BOND_LINES, nearest, overlap
from cauce.catalog.tables.cusf import FUTURE_BOND_CLAIMS
from cauce.core.figures import Figure, absent, given, so_far, total
from cauce.core.gaps import Gap


def underwriting(book: Business) -> Module:
    charges: dict[str, list[Figure]] = defaultdict(list)
    for item, by_line in (("r1", _r1(book)), ("r2", _r2(book)), ("r3", _r3(book))):
        for line, charge in by_line.items():
            book.detail("rc_tyff", item, charge, line)
            charges[line].append(charge.named(f"{item} ({line})", PROVISION))
    lines = {line: assessed_sum(f"charges ({line})", parts) for line, parts in sorted(charges.items())}
    gross = assessed_sum("charges", lines.values())
    held = [booked(row) for row in book.held("contingency", BOND_LINES)]
    contingency = assessed_sum("contingency_reserve", held or [absent(lacks.reserve("contingency", "bonds"))])
    book.detail("rc_tyff", "contingency_reserve", contingency)
    net = underwriting_charge(gross, so_far(contingency))
    net = lacking(net, *book.set_aside(BONDS))
    shares = {line: or_zero(charge.value) for line, charge in lines.items()}
    return Module(net, rescaled(shares, gross.value, net.value))


def _unlisted(book: Business) -> dict[str, Figure]:
    """Lines known only by a matrix or a premium, and not as a total of sub-lines that are listed."""
    listed = {row.line for row in book.bonds}
    return {
        line: absent(Gap("dataset", BONDS.name))
        for line in book.bond_lines
        if not any(overlap(line, one) for one in listed)
    }


def _r1(book: Business) -> dict[str, Figure]:
    rows, charges = book.bonds, _unlisted(book)
    for row in rows:
        claims = _summed(row, "uncovered_claims")
        if not any(other.gives_claims for other in rows):
            charges[row.line] = _column("claimed")
        else:
            charges[row.line] = (
                book.rate(CLAIM_PAYMENT_PROBABILITY, row.line) * claims if claims.value else claims
            )
    return charges


def _r3(book: Business) -> dict[str, Figure]:
    rows, charges = book.bonds, _unlisted(book)
    limit = book.reported(PRINCIPAL_LIMIT) if rows else None
    for row in rows:
        if row.half_described:
            book.report(rules.UNTYPED_COLLATERAL, dataset="bonds", line=row.line, count=row.half_described)
        if row.needs_collateral and not any(other.gives_collateral for other in rows):
            charges[row.line] = _column("collateral")
            continue
        parts = [_summed(row, name) for name in ("without_collateral", "above_limit", "unsupported")]
        charges[row.line] = lacking(total(parts), *limit.missing if limit else ())
    return charges


def _r2(book: Business) -> dict[str, Figure]:
    """A whole's matrix stands for its parts without one, and a whole's reserve for them all."""
    matrices = {row.line: row for row in book.records(FUTURE_BOND_CLAIMS)}
    reserves = book.held("bonds_in_force", BOND_LINES)
    reserved = {row.line for row in reserves}

    def group(line: str) -> str:
        level = nearest(line, matrices) or line
        return level if level in reserved or line not in matrices else nearest(line, reserved) or line

    charges = {}
    for name in sorted({group(line) for line in book.bond_lines if line in {*reserved, *matrices}}):
        rows = [row for row in reserves if group(row.line) == name]
        points = [_matrix_point(row) for line, row in matrices.items() if group(line) == name]
        if not points or not all(point.assessed for point in points):
            points = [_in_force_point(row) for row in rows] or points
        net = total(booked(row) - _part(row, "recoverable") for row in rows).named("net_reserve")
        recovery = book.rate(RECOVERY_RATE, name, otherwise=0)
        charges[name] = future_claims_charge(total(points).named("retained_p995"), so_far(recovery), net)
    return charges or {line: absent(lacks.reserve("bonds_in_force", line)) for line in book.bond_lines}


def _column(name: str) -> Figure:
    return absent(Gap("column", name, en="the column `{name}` of bonds", es="la columna `{name}` de bonds"))


def _summed(row: Any, column: str) -> Figure:
    figure = given(f"{column} ({row.line})", getattr(row, column), source="bonds")
    en, es = "an exchange rate for bonds of {line}", "el tipo de cambio de las fianzas de {line}"
    return (
        lacking(figure, Gap("dataset", "series", line=row.line, en=en, es=es)) if row.unconverted else figure
    )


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
    """Without a matrix, the bonds in force at the 99.5% index."""
    return booked(row) - _part(row, "expenses") - _part(row, "ceded") + booked(row, "deviation")
