"""A company's minimum guarantee capital: R1 to R15, less the deductions."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import Assessment, Detail, component, lacking, shown
from cauce.capital.books.book import Book
from cauce.capital.books.investments import shortfalls
from cauce.capital.factors import loading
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
    book = Book(company)
    if book.lines == ["bonds"] and book.rows(SURETY_EXPOSURES).empty:
        # Surety companies had a regime of their own; bonds count here only beside insurance, or as assumed.
        return None
    weights, reinsurer = _weights(book), book.item_or(items.PURE_REINSURER, 0).value != 0
    details = [Detail("reinsurance", weights.quality), Detail("reinsurance", weights.concentration)]
    parts: dict[int, list[Figure]] = defaultdict(list)
    if book.life_lines:
        r1, behind = life_requirement(book, lambda line: _factor(book, line), book.once(_rate_tables))
        parts[1], details = [r1], details + behind
    if "pensions" in book.lines and not reinsurer:
        parts[2] = [_pensions(book, "r2"), book.positive(book.item_or(items.PENSION_BASIS_SHORTFALL, 0))]
    exposed = (line for line, dataset in _EXPOSURES.items() if len(book.rows(dataset)))
    for line in sorted({*book.non_life_lines, *exposed}):
        number = _SPECIAL.get(line) or _NUMBERS.get(line) or _NUMBERS.get(book.choices.lender(line), 9)
        charge = _special(book, line, weights) if line in _SPECIAL else _line(book, line, weights)
        if reinsurer and number in _HALVED:
            charge = charge * book.parameters.figure("solvency_i.reinsurer_share")
        details += shown(f"r{number}", charge.named("requirement"), *_SHOWN, line=line)
        parts[number].append(charge.named(line))
    r11 = investment_requirement(
        book.holdings, shortfalls(book), book.valuation.series.exchange_rate, book.parameters
    )
    parts[11] = [r11.cover, r11.credit]
    details += [Detail("r11", part) for part in parts[11]]
    components = [component(f"r{number}", parts[number], SOURCE) for number in sorted(parts)]
    if unallocated := book.unallocated():
        components.append(unallocated.named("other_lines"))
    net = gross = component("gross_requirement", components)
    if deductions := list(_deductions(book, reinsurer)):
        details += [Detail("deductions", deduction) for deduction in deductions]
        deductible = component("deductions", deductions)
        components.append((0 - deductible).named("deductions"))
        net = maximum(gross - so_far(deductible), 0)
        if (excess := deductible - so_far(gross)).value > 0:
            components.append(excess.named("floor"))
    requirement, cover = net.named("requirement", SOURCE), book.item(GUARANTEE_CAPITAL)
    margin = (cover - requirement).named("margin")
    details += [Detail("total", gross), Detail("total", margin), *european_benchmark(book)]
    book.report_floored(SOLVENCY_I.title)
    book.report_unlisted(SOLVENCY_I.title)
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


def _factor(book: Book, line: str, column: str = "premium_factor") -> Figure:
    lender = book.choices.lender(line)
    if book.choices.factors == "published":
        name = f"solvency_i.{'life_factor' if line in LIFE_LINES else column}.{lender}"
        if name in book.parameters:
            return book.parameters.figure(name)
        by_segment = Gap(
            "item", "amount_at_risk", en="{name} by life segment", es="{name} por segmento de vida"
        )
        return absent(by_segment if line == "life" else Gap("setting", f"regimes.borrowed_factors.{line}"))
    calibrated = book.valuation.read(SOLVENCY_FACTORS)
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


def _weights(book: Book) -> Weights:
    """A reinsurer's rows are added up; its quality is their mean by volume."""
    rows: dict[str, list[tuple[Figure, Figure]]] = defaultdict(list)
    for row in filter(_registered, book.records(REINSURANCE)):
        grade: Any = grade_of(row, book.parameters)
        name, by_rating = f"quality of {row.reinsurer}", book.choices.reinsurer_quality.get(grade)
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


def _irenr(book: Book, line: str) -> Figure:
    ceded = book.ceded(line, "ceded_unregistered", lambda row: bool(row.foreign and not row.registered))
    return loading("irenr", ceded, book.retained(line))


def _line(book: Book, line: str, weights: Weights) -> Figure:
    years = [book.claims(line, ago) * book.context.restatement(ago) for ago in (0, 12, 24)]
    return line_requirement(
        book.premium(line),
        book.positive((total(years) / len(years)).named(f"mean_claims ({line})")),
        _factor(book, line),
        _factor(book, line, "claims_factor"),
        retention=book.retention(line),
        market_retention=book.context.market_retention(line),
        irenr=_irenr(book, line),
        ceded=book.ceded(line, "ceded_registered", _registered, xl=True),
        weights=weights,
    )


def _special(book: Book, line: str, weights: Weights) -> Figure:
    if line not in _EXPOSURES:
        return book.positive(book.item(PML, line)) * _irenr(book, line)
    rows = book.rows(_EXPOSURES[line])
    if rows.empty:
        return absent(Gap("dataset", _EXPOSURES[line].name))
    if line == "bonds":
        return special.surety(rows, book.context.market_retention(line))
    if line == "mortgage":
        retained, ceded = special.mortgage_charges(rows, book.parameters)
    else:
        retained, ceded = special.guarantee_charges(rows, book.valuation.series, book.parameters)
    if line in book.lines:
        return special.weighted(retained, ceded, _irenr(book, line), weights)
    irenr = (
        absent(Gap("dataset", REINSURANCE.name, line=line))
        if rows["ceded"].any()
        else given("irenr", 1, note="nothing ceded")
    )
    return special.weighted(retained, ceded, irenr, weights)


def _pensions(book: Book, column: str) -> Figure:
    if not (rows := book.records(PENSION_CAPITAL)):
        return absent(Gap("result", PENSION_CAPITAL.name, en="pensions", es="las pensiones"))
    amount = given(
        f"pension_{column}", getattr(rows[0], column), "pension_capital", link=f"pensions/{column}"
    )
    return lacking(amount, *lacks.behind(book, PENSION_CAPITAL))


def _deductions(book: Book, reinsurer: bool) -> Iterator[Figure]:
    """Each arrives within its limit. One that the company evidently has and did not give is not assessed."""
    reserves = book.rows(BEST_ESTIMATES)
    held = set(reserves.loc[(reserves["line"] != "pensions") & (reserves["best_estimate"] > 0), "reserve"])
    expected = {
        items.DEDUCTION_CONTINGENCY: "contingency" in held,
        items.DEDUCTION_CATASTROPHE: "catastrophe" in held,
        items.DEDUCTION_EXCESS_OF_LOSS: bool(book.rows(REINSURANCE)["xl_cost"].any()),
    }
    for item, has in expected.items():
        if (amount := book.item(item)).assessed or has:
            yield (maximum(amount, 0) if amount.value < 0 else amount).named(item.name)
    if "pensions" in book.lines and not reinsurer:
        yield _pensions(book, "deductions")
