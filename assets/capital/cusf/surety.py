"""The surety module's underwriting part: R1 to R3 by line, less the contingency reserve."""

import math
from collections import defaultdict
from typing import Any

import pandas as pd

from assets.capital.cusf import rules
from assets.capital.cusf.book import Book, Module, booked, by_company, lacking, or_zero, partial_sum
from cauce.capital.allocation import rescaled
from cauce.capital.surety import PROVISION, future_claims_charge, underwriting_charge
from cauce.catalog.datasets.business import BONDS
from cauce.catalog.items.cusf import CLAIM_PAYMENT_PROBABILITY, PRINCIPAL_LIMIT, RECOVERY_RATE
from cauce.catalog.lines import BOND_LINES, nearest, overlap
from cauce.catalog.tables.cusf import FUTURE_BOND_CLAIMS
from cauce.core.figures import Figure, absent, given, so_far, total
from cauce.engine.work import Work
from cauce.reserves.earning import bond_terms


class Sureties:
    def __init__(self, work: Work) -> None:
        self.matrices = by_company(work.read(FUTURE_BOND_CLAIMS))
        self._gaps = work.gaps(BONDS)
        self._bonds = {} if work.is_empty(BONDS) else by_company(_bond_sums(work))

    def module(self, book: Book) -> Module:
        charges: dict[str, list[Figure]] = defaultdict(list)
        for item, by_line in (("r1", self._r1(book)), ("r2", self._r2(book)), ("r3", self._r3(book))):
            for line, charge in by_line.items():
                book.detail("rc_tyff", item, charge, line)
                charges[line].append(charge.named(f"{item} ({line})", PROVISION))
        lines = {line: partial_sum(f"charges ({line})", parts) for line, parts in sorted(charges.items())}
        gross = partial_sum("charges", lines.values())
        held = [booked(row) for row in book.rows("contingency", BOND_LINES)]
        contingency = partial_sum("contingency_reserve", held or [absent("contingency of bonds")])
        book.detail("rc_tyff", "contingency_reserve", contingency)
        net = underwriting_charge(gross, so_far(contingency))
        net = lacking(net, ["bonds set aside"] if self._gaps.reach(book.company) else [])
        shares = {line: or_zero(charge.value) for line, charge in lines.items()}
        return Module(net, rescaled(shares, gross.value, net.value))

    def _unlisted(self, book: Book) -> dict[str, Figure]:
        """Lines known only by a matrix or a premium, and not as a total of sub-lines that are listed."""
        listed = {row.line for row in self._bonds.get(book.company, [])}
        return {
            line: absent("bonds") for line in book.bond_lines if not any(overlap(line, one) for one in listed)
        }

    def _r1(self, book: Book) -> dict[str, Figure]:
        rows, charges = self._bonds.get(book.company, []), self._unlisted(book)
        for row in rows:
            claims = _summed(row, "uncovered_claims")
            if not any(other.gives_claims for other in rows):
                charges[row.line] = absent("the column `claimed` of bonds")
            else:
                charges[row.line] = (
                    book.rate(CLAIM_PAYMENT_PROBABILITY, row.line) * claims if claims.value else claims
                )
        return charges

    def _r3(self, book: Book) -> dict[str, Figure]:
        rows, charges = self._bonds.get(book.company, []), self._unlisted(book)
        limit = book.reported(PRINCIPAL_LIMIT) if rows else None
        for row in rows:
            if row.half_described:
                book.work.report(
                    rules.UNTYPED_COLLATERAL.found(
                        dataset="bonds", company=row.company, line=row.line, count=row.half_described
                    )
                )
            if row.needs_collateral and not any(other.gives_collateral for other in rows):
                charges[row.line] = absent("the column `collateral` of bonds")
                continue
            parts = [_summed(row, name) for name in ("without_collateral", "above_limit", "unsupported")]
            charges[row.line] = lacking(total(parts), limit.missing if limit else ())
        return charges

    def _r2(self, book: Book) -> dict[str, Figure]:
        """A whole's matrix stands for its parts without one, and a whole's reserve for them all."""
        matrices = {row.line: row for row in self.matrices.get(book.company, [])}
        reserves = book.rows("bonds_in_force", BOND_LINES)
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
        return charges or {line: absent(f"bonds_in_force of {line}") for line in book.bond_lines}


def _bond_sums(work: Work) -> pd.DataFrame:
    parameters = work.parameters
    work.define("earning")
    currencies = work.query("bond_currencies")
    currencies["pesos"] = [work.series.exchange_rate(currency).value for currency in currencies["currency"]]
    limits = [
        (c, work.financials.get(c, PRINCIPAL_LIMIT).value) for c in work.financials.companies(PRINCIPAL_LIMIT)
    ]
    return work.query(
        "surety_charges",
        exchange=currencies,
        limits=pd.DataFrame(limits, columns=["company", "most"]).astype({"company": "str", "most": float}),
        weights=pd.DataFrame(parameters.table("cusf.collateral_weight").items(), columns=["kind", "weight"]),
        shares=pd.DataFrame(parameters.table("cusf.unsupported_analysis").items(), columns=["line", "share"]),
        other_share=parameters["cusf.unsupported_analysis.other"],
        late_weight=parameters["cusf.late_analysis.weight"],
        late_days=parameters["cusf.late_analysis.days"],
        **bond_terms(work.parameters),
    )


def _summed(row: Any, column: str) -> Figure:
    figure = given(f"{column} ({row.line})", getattr(row, column), source="bonds")
    return lacking(figure, [f"an exchange rate for bonds of {row.line}"] if row.unconverted else [])


def _part(row: Any, column: str) -> Figure:
    return given(f"{column} ({row.line}, {row.currency})", or_zero(getattr(row, column)), "best_estimates")


def _matrix_point(row: Any) -> Figure:
    if math.isnan(row.retained_p995):
        return absent(f"a market pool for {row.line}")
    point = given(
        f"future_claims_p995 ({row.line})", row.retained_p995, "future_bond_claims", f"z = {row.z:.4g}"
    )
    return lacking(point, [] if row.status == "complete" else [f"a complete matrix of {row.line}"])


def _in_force_point(row: Any) -> Figure:
    """Without a matrix, the bonds in force at the 99.5% index."""
    return booked(row) - _part(row, "expenses") - _part(row, "ceded") + booked(row, "deviation")
