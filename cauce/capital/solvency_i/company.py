"""A company's minimum guarantee capital: R1 to R15, less the deductions."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import Assessment, Detail, component, lacking, shown
from cauce.capital.books import book
from cauce.capital.books.context import Context
from cauce.capital.books.investments import shortfalls
from cauce.capital.factors import loading
from cauce.capital.funds import holdings_of
from cauce.capital.investments import investment_requirement
from cauce.capital.regime import Regime
from cauce.capital.solvency_i import special
from cauce.capital.solvency_i.europe import european_benchmark
from cauce.capital.solvency_i.life import life_requirement
from cauce.capital.solvency_i.lines import SOURCE, Weights, line_requirement, reinsurance_weights
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.market import TABLES
from cauce.catalog.datasets.solvency_i import (
    GUARANTEED_ISSUES,
    INSURED_LOANS,
    LIFE_LIABILITIES,
    SURETY_EXPOSURES,
)
from cauce.catalog.items import regimes as items
from cauce.catalog.items.general import GUARANTEE_CAPITAL, PML
from cauce.catalog.lines import LIFE_LINES
from cauce.catalog.tables.life import LIFE_LIABILITY_RUN_OFF
from cauce.catalog.tables.market import SOLVENCY_FACTORS
from cauce.catalog.tables.pensions import PENSION_CAPITAL
from cauce.catalog.tables.reserves import BEST_ESTIMATES
from cauce.core.figures import Figure, absent, given, maximum, so_far, total
from cauce.core.findings import Phrase
from cauce.core.gaps import Gap
from cauce.reserves.recoverables import grade_of
from cauce.valuation import Valuation
from cauce.valuation.company import Company
from cauce.valuation.financials import source_of
from cauce.valuation.mortality import RateTables

_NUMBERS = {
    "accident_illness": 3,
    "health": 4,
    "agricultural": 5,
    "motor": 6,
    "credit": 7,
    "liability": 8,
    "other_damage": 9,
}
_SPECIAL = {"bonds": 10, "earthquake": 12, "mortgage": 13, "financial_guarantee": 14, "hurricane": 15}
_EXPOSURES = {"bonds": SURETY_EXPOSURES, "mortgage": INSURED_LOANS, "financial_guarantee": GUARANTEED_ISSUES}
_HALVED = (5, 7, 8, 9)
_SHOWN = (
    *("requirement", "premium_basis", "claims_basis", "retention_used", "irenr", "reinsurance_charge"),
    *("claims_received", "expected_claims", "risk_conditions", "retained_charge"),
)


def assess(company: Company) -> Assessment | None:
    if book.lines(company) == ["bonds"] and company.rows(SURETY_EXPOSURES).empty:
        # Surety companies had a regime of their own; bonds count here only beside insurance, or as assumed.
        return None
    weights, reinsurer = _weights(company), company.item_or(items.PURE_REINSURER, 0).value != 0
    details = [Detail("reinsurance", weights.quality), Detail("reinsurance", weights.concentration)]
    parts: dict[int, list[Figure]] = defaultdict(list)
    if book.life_lines(company):
        r1, behind = life_requirement(
            company, lambda line: _factor(company, line), company.once(_rate_tables)
        )
        parts[1], details = [r1], details + behind
    if "pensions" in book.lines(company) and not reinsurer:
        parts[2] = [
            _pensions(company, "r2"),
            book.positive(company, company.item_or(items.PENSION_BASIS_SHORTFALL, 0)),
        ]
    exposed = (line for line, dataset in _EXPOSURES.items() if len(company.rows(dataset)))
    for line in sorted({*book.non_life_lines(company), *exposed}):
        number = (
            _SPECIAL.get(line) or _NUMBERS.get(line) or _NUMBERS.get(company.settings.regimes.lender(line), 9)
        )
        charge = _special(company, line, weights) if line in _SPECIAL else _line(company, line, weights)
        if reinsurer and number in _HALVED:
            charge = charge * company.parameters.figure("solvency_i.reinsurer_share")
        details += shown(f"r{number}", charge.named("requirement"), *_SHOWN, line=line)
        parts[number].append(charge.named(line))
    r11 = investment_requirement(
        holdings_of(company), shortfalls(company), company.valuation.series.exchange_rate, company.parameters
    )
    parts[11] = [r11.cover, r11.credit]
    details += [Detail("r11", part) for part in parts[11]]
    components = [component(f"r{number}", parts[number], SOURCE) for number in sorted(parts)]
    if unallocated := book.unallocated(company):
        components.append(unallocated.named("other_lines"))
    net = gross = component("gross_requirement", components)
    if deductions := list(_deductions(company, reinsurer)):
        details += [Detail("deductions", deduction) for deduction in deductions]
        deductible = component("deductions", deductions)
        components.append((0 - deductible).named("deductions"))
        net = maximum(gross - so_far(deductible), 0)
        if (excess := deductible - so_far(gross)).value > 0:
            components.append(excess.named("floor"))
    requirement, cover = net.named("requirement", SOURCE), company.item(GUARANTEE_CAPITAL)
    margin = (cover - requirement).named("margin")
    details += [Detail("total", gross), Detail("total", margin), *european_benchmark(company)]
    book.report_floored(company, SOLVENCY_I.title)
    book.report_unlisted(company, SOLVENCY_I.title)
    return Assessment(requirement, components, cover, details)


SOLVENCY_I: Regime = Regime(
    "solvency_i",
    "superseded",
    Phrase("Solvency I", "Solvencia I"),
    assess,
    tables=(*_EXPOSURES.values(), LIFE_LIABILITIES),
    also_reads=(SOLVENCY_FACTORS, TABLES, LIFE_LIABILITY_RUN_OFF),
)


def _rate_tables(valuation: Valuation) -> RateTables:
    return RateTables(valuation.read(TABLES))


def _factor(company: Company, line: str, column: str = "premium_factor") -> Figure:
    lender = company.settings.regimes.lender(line)
    if company.settings.regimes.factors == "published":
        name = f"solvency_i.{'life_factor' if line in LIFE_LINES else column}.{lender}"
        if name in company.parameters:
            return company.parameters.figure(name)
        by_segment = Gap(
            "item", "amount_at_risk", en="{name} by life segment", es="{name} por segmento de vida"
        )
        return absent(by_segment if line == "life" else Gap("setting", f"regimes.borrowed_factors.{line}"))
    calibrated = company.valuation.read(SOLVENCY_FACTORS)
    rows = calibrated[(calibrated["line"] == lender) & calibrated[column].notna()]
    if rows.empty:
        return absent(Gap("factor", SOLVENCY_FACTORS.name, line=lender))
    row = rows.iloc[0]
    period = f"{row['first_year']} to {row['last_year']}, n = {row['n']}, w = {row['w']:g}"
    factor = given(f"{column} ({lender})", row[column], "solvency_factors", period)
    whole = lacks.complete(Gap("dataset", "yearbooks", line=lender))
    return factor if row["status"] == "complete" else lacking(factor, whole)


def _registered(row: Any) -> bool:
    return bool(row.foreign and row.registered)


def _weights(company: Company) -> Weights:
    """A reinsurer's rows are added up; its quality is their mean by volume."""
    rows: dict[str, list[tuple[Figure, Figure]]] = defaultdict(list)
    for row in filter(_registered, company.records(REINSURANCE)):
        grade: Any = grade_of(row, company.parameters)
        name, by_rating = f"quality of {row.reinsurer}", company.settings.regimes.reinsurer_quality.get(grade)
        wanted = Gap("column", "quality", en="{name} of {who}", es="{name} de {who}", who=row.reinsurer)
        quality = absent(wanted) if by_rating is None else given(name, by_rating, "cauce.toml", grade)
        if pd.notna(row.quality):
            quality = given(name, row.quality, source_of(row))
        if volume := row.ceded_premium + row.xl_cost:
            rows[row.reinsurer].append((given(f"ceded to {row.reinsurer}", volume, source_of(row)), quality))
    reinsurers = {}
    for name, cessions in rows.items():
        whole = total(volume for volume, _ in cessions).named(f"ceded ({name})")
        mean = (total(volume * quality for volume, quality in cessions) / whole).named(f"quality ({name})")
        reinsurers[name] = cessions[0] if len(cessions) == 1 else (whole, mean)
    return reinsurance_weights(reinsurers)


def _irenr(company: Company, line: str) -> Figure:
    ceded = book.ceded(
        company, line, "ceded_unregistered", lambda row: bool(row.foreign and not row.registered)
    )
    return loading("irenr", ceded, book.retained(company, line))


def _line(company: Company, line: str, weights: Weights) -> Figure:
    years = [book.claims(company, line, ago) * company.once(Context).restatement(ago) for ago in (0, 12, 24)]
    return line_requirement(
        book.premium(company, line),
        book.positive(company, (total(years) / len(years)).named(f"mean_claims ({line})")),
        _factor(company, line),
        _factor(company, line, "claims_factor"),
        retention=book.retention(company, line),
        market_retention=company.once(Context).market_retention(line),
        irenr=_irenr(company, line),
        ceded=book.ceded(company, line, "ceded_registered", _registered, xl=True),
        weights=weights,
    )


def _special(company: Company, line: str, weights: Weights) -> Figure:
    if line not in _EXPOSURES:
        return book.positive(company, company.item(PML, line)) * _irenr(company, line)
    rows = company.rows(_EXPOSURES[line])
    if rows.empty:
        return absent(Gap("dataset", _EXPOSURES[line].name))
    if line == "bonds":
        return special.surety(rows, company.once(Context).market_retention(line))
    if line == "mortgage":
        retained, ceded = special.mortgage_charges(rows, company.parameters)
    else:
        retained, ceded = special.guarantee_charges(rows, company.valuation.series, company.parameters)
    if line in book.lines(company):
        return special.weighted(retained, ceded, _irenr(company, line), weights)
    irenr = (
        absent(Gap("dataset", REINSURANCE.name, line=line))
        if rows["ceded"].any()
        else given("irenr", 1, note="nothing ceded")
    )
    return special.weighted(retained, ceded, irenr, weights)


def _pensions(company: Company, column: str) -> Figure:
    if not (rows := company.records(PENSION_CAPITAL)):
        return absent(Gap("result", PENSION_CAPITAL.name, en="pensions", es="las pensiones"))
    amount = given(
        f"pension_{column}", getattr(rows[0], column), "pension_capital", link=f"pensions/{column}"
    )
    return lacking(amount, *lacks.behind(company, PENSION_CAPITAL))


def _deductions(company: Company, reinsurer: bool) -> Iterator[Figure]:
    """Each arrives within its limit. One that the company evidently has and did not give is not assessed."""
    reserves = company.rows(BEST_ESTIMATES)
    held = set(reserves.loc[(reserves["line"] != "pensions") & (reserves["best_estimate"] > 0), "reserve"])
    expected = {
        items.DEDUCTION_CONTINGENCY: "contingency" in held,
        items.DEDUCTION_CATASTROPHE: "catastrophe" in held,
        items.DEDUCTION_EXCESS_OF_LOSS: bool(company.rows(REINSURANCE)["xl_cost"].any()),
    }
    for item, has in expected.items():
        if (amount := company.item(item)).assessed or has:
            yield (maximum(amount, 0) if amount.value < 0 else amount).named(item.name)
    if "pensions" in book.lines(company) and not reinsurer:
        yield _pensions(company, "deductions")
