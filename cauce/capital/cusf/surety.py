"""The surety module's underwriting part: R1 to R3 by line, less the contingency reserve."""

from collections import defaultdict
from typing import Any

import pandas as pd

from cauce.capital import lacks
from cauce.capital.allocation import rescaled
from cauce.capital.assessment import lacking
from cauce.capital.cusf import business, rules
from cauce.capital.cusf.bond_claims import future_claims
from cauce.capital.cusf.business import (
    Module,
    assessed_sum,
    booked,
    legal_bond_line,
    or_zero,
    present_rules,
)
from cauce.capital.surety import PROVISION, underwriting_charge
from cauce.catalog.datasets.business import BONDS
from cauce.catalog.items.cusf import CLAIM_PAYMENT_PROBABILITY, PRINCIPAL_LIMIT
from cauce.catalog.lines import BOND_LINES, overlap
from cauce.core.figures import Figure, absent, given, so_far, total
from cauce.core.gaps import Gap
from cauce.valuation import Valuation
from cauce.valuation.company import Company


def underwriting(company: Company) -> Module:
    charges: dict[str, list[Figure]] = defaultdict(list)
    for item, by_line in (("r1", _r1(company)), ("r2", future_claims(company)), ("r3", _r3(company))):
        for line, charge in by_line.items():
            business.detail(company, "rc_tyff", item, charge, line)
            charges[line].append(charge.named(f"{item} ({line})", PROVISION))
    lines = {line: assessed_sum(f"charges ({line})", parts) for line, parts in sorted(charges.items())}
    gross = assessed_sum("charges", lines.values())
    held = [booked(row) for row in business.held(company, "contingency", BOND_LINES)]
    contingency = assessed_sum("contingency_reserve", held or [absent(lacks.reserve("contingency", "bonds"))])
    business.detail(company, "rc_tyff", "contingency_reserve", contingency)
    net = underwriting_charge(gross, so_far(contingency))
    net = lacking(net, *company.set_aside(BONDS))
    shares = {line: or_zero(charge.value) for line, charge in lines.items()}
    return Module(net, rescaled(shares, gross.value, net.value), gross)


def _unlisted(company: Company) -> dict[str, Figure]:
    """Lines known only by a matrix or a premium, and not as a total of sub-lines that are listed."""
    listed = {row.line for row in business.workings(company).bonds}
    return {
        line: absent(Gap("dataset", BONDS.name))
        for line in business.bond_lines(company)
        if not any(overlap(line, one) for one in listed)
    }


def _r1(company: Company) -> dict[str, Figure]:
    rows, charges = business.workings(company).bonds, _unlisted(company)
    for row in rows:
        claims = _summed(row, "uncovered_claims")
        if not any(other.gives_claims for other in rows):
            charges[row.line] = _column("claimed")
        else:
            charges[row.line] = (
                business.rate(company, CLAIM_PAYMENT_PROBABILITY, row.line) * claims
                if claims.value
                else claims
            )
    return charges


def _r3(company: Company) -> dict[str, Figure]:
    rows, charges = business.workings(company).bonds, _unlisted(company)
    limit = business.reported(company, PRINCIPAL_LIMIT) if rows else None
    for row in rows:
        if row.half_described:
            company.report(rules.UNTYPED_COLLATERAL, dataset="bonds", line=row.line, count=row.half_described)
        if row.needs_collateral and not any(other.gives_collateral for other in rows):
            charges[row.line] = _column("collateral")
            continue
        parts = [
            _summed(row, name) for name in ("without_collateral", "above_limit", "unsupported", "bad_record")
        ]
        charges[row.line] = lacking(total(parts), *limit.missing if limit else ())
    return charges


def _column(name: str) -> Figure:
    return absent(
        Gap("column", name, en="the column `{name}` of bonds", es="la columna `{name}` de las fianzas")
    )


def _summed(row: Any, column: str) -> Figure:
    figure = given(f"{column} ({row.line})", getattr(row, column), source="bonds")
    en, es = "an exchange rate for bonds of {line}", "el tipo de cambio de las fianzas de {line}"
    return (
        lacking(figure, Gap("dataset", "series", line=row.line, en=en, es=es)) if row.unconverted else figure
    )


def surety_terms(valuation: Valuation, currencies: pd.DataFrame) -> dict[str, Any]:
    """What the query `surety_charges` is given, for the currencies of the bonds."""
    parameters, reported = valuation.parameters, valuation.financials
    present, shares = present_rules(valuation.month), parameters.table("cusf.unsupported_analysis")
    if present:
        shares = {line: shares[whole] for line in BOND_LINES if (whole := legal_bond_line(line)) in shares}
    pesos = [valuation.series.exchange_rate(currency).value for currency in currencies["currency"]]
    limits = [(one, reported.get(one, PRINCIPAL_LIMIT).value) for one in reported.companies(PRINCIPAL_LIMIT)]
    return {
        "present": present,
        "exchange": currencies.assign(pesos=pesos),
        "limits": pd.DataFrame(limits, columns=["company", "most"]).astype({"company": "str", "most": float}),
        "weights": pd.DataFrame(
            parameters.table("cusf.collateral_weight").items(), columns=["kind", "weight"]
        ),
        "shares": pd.DataFrame(shares.items(), columns=["line", "share"]),
        "other_share": parameters["cusf.unsupported_analysis.other"],
        "late_weight": parameters["cusf.late_analysis.weight"],
        "late_days": parameters["cusf.late_analysis.days"],
    }
