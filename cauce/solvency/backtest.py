"""The yearly back-test of the RRC and SONR as booked, never refitted (CUSF 5.5.9). The thresholds are ours."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from cauce.capital import lacks
from cauce.capital.assessment import lacking
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.items import solvency as items
from cauce.catalog.lines import BOND_LINES, overlap, within
from cauce.catalog.tables.ledgers import LEDGER_BOOKS, LEDGER_MOVEMENTS, LEDGER_TOTALS
from cauce.catalog.tables.reserves import BEST_ESTIMATES
from cauce.catalog.tables.run import CLOSING_BALANCES, OPENING_BALANCES
from cauce.catalog.tables.solvency import BOOKED_BACKTEST
from cauce.core.figures import Figure, absent, given, so_far, total
from cauce.core.findings import Rule
from cauce.core.gaps import Gap
from cauce.core.months import last_closed_year
from cauce.valuation import Valuation
from cauce.valuation.company import Company, companies

Row = dict[str, Any]
_ITEMS = {
    "rrc": (items.BOOKED_RRC, items.BOOKED_RRC_P995, items.HELD_FOR_RRC),
    "sonr": (items.BOOKED_SONR, items.BOOKED_SONR_P995, items.HELD_FOR_SONR),
}
_CARRIED = re.compile(r"booked_(?:rrc|sonr)(?:_p995)?_(\d{4})")
_STARTS = Gap(
    "column", "start", en="the policy's {name} in claims", es="el inicio de vigencia en inputs/claims/"
)

FAILED = Rule(
    "backtest_failed",
    "warning",
    "{company}, {line}: {year} brought {ratio:.0%} of the {reserve} that was booked for it (`{verdict}`). Review "
    "the method. The law sets no threshold: ours are the parameters `booked_backtest`.",
    "{company}, {line}: {year} trajo el {ratio:.0%} de la {reserve} registrada (`{verdict}`). Revise el método. "
    "La ley no fija un umbral: los nuestros son los parámetros `booked_backtest`.",
)


def write_backtest(valuation: Valuation) -> None:
    """For the companies that have a claims ledger, or that report what they booked."""
    rows: list[Row] = []
    closing: list[Row] = []
    reported = {
        name
        for name in valuation.read(BEST_ESTIMATES)["company"].unique()
        for item in (items.BOOKED_RRC, items.BOOKED_SONR)
        if valuation.financials.by_line(name, item, 12 + valuation.month.month % 12)
    }
    for company in companies(valuation, tables=[LEDGER_BOOKS], names=reported):
        closing += _carried(company)
        for reserve in _ITEMS:
            rows += _tests(company, reserve)
    valuation.write(BOOKED_BACKTEST, rows)
    valuation.write(CLOSING_BALANCES, closing)


def _years(company: Company) -> range:
    last = last_closed_year(company.month)
    return range(last - int(company.parameters["booked_backtest.years"]) + 1, last + 1)


def _carried(company: Company) -> Iterator[Row]:
    """Each December's estimates pass from month to month as balances, so that a revision rests on them."""
    for row in company.records(OPENING_BALANCES):
        if (kept := _CARRIED.fullmatch(row.item)) and int(kept[1]) + 1 >= _years(company).start:
            yield {name: getattr(row, name) for name in CLOSING_BALANCES.names}
    for row in company.records(BEST_ESTIMATES) if company.month.month == 12 else ():
        if row.reserve in _ITEMS and row.line not in BOND_LINES and not math.isnan(row.best_estimate):
            mean = row.best_estimate - (0 if math.isnan(row.expenses) else row.expenses)
            # The deviation is of what is retained.
            point = mean + row.deviation if not row.ceded else math.nan
            point = mean * row.p995 / row.factor if row.factor > 0 and row.p995 > 0 else point
            for item, amount in zip(_ITEMS[row.reserve], (mean, point), strict=False):
                if not math.isnan(amount):
                    where = {name: getattr(row, name) for name in ("company", "line", "currency", "status")}
                    yield where | {"item": f"{item.name}_{company.month.year}", "amount": amount}


def _at_end_of(company: Company, year: int) -> int:
    return 12 * (company.month.year - year) + company.month.month - 12


def _published(company: Company, name: str, year: int) -> dict[str, Figure]:
    parts = defaultdict(list)
    for row in company.records(OPENING_BALANCES):
        if row.item == f"{name}_{year}":
            figure = given(f"{name} ({row.currency})", row.amount, f"the valuation of {year}-12")
            gaps = [] if row.status == "complete" else [lacks.complete(Gap("result", row.item))]
            parts[row.line].append(lacking(figure, *gaps))
    return {line: total(figures).named(name) for line, figures in parts.items()}


def _tests(company: Company, reserve: str) -> Iterator[Row]:
    estimate_item, point_item, held_item = _ITEMS[reserve]
    errors: dict[str, dict[int, float]] = defaultdict(dict)
    years = _years(company)
    for year in years:
        before = _at_end_of(company, year - 1)
        reported = company.by_line(estimate_item, before)
        ours = _published(company, estimate_item.name, year - 1)
        points = _published(company, point_item.name, year - 1)
        lines = {*reported, *(line for line in ours if not any(overlap(line, one) for one in reported))}
        if year == company.month.year:  # the test is due, so say which lines it lacks
            ledgers = {row.line for row in company.records(LEDGER_BOOKS)} - {*BOND_LINES}
            lines |= {line for line in ledgers if not any(overlap(line, one) for one in lines)}
        for line in sorted(lines):
            estimate, point = (company.item(item, line, before) for item in (estimate_item, point_item))
            if line not in reported and line in ours:
                estimate = ours[line]
                paired = line in points and len(points[line].terms) == len(estimate.terms)
                point = points[line] if paired and not point.assessed else point
            held = company.item(held_item, line, _at_end_of(company, year))
            observed = lacking(_observed(company, reserve, line, year), *company.set_aside(FINANCIALS))
            if estimate.value <= 0:
                estimate = lacking(estimate, lacks.above_zero(estimate_item.name))
            outcome = (observed + so_far(held)).named("outcome")
            ratio = (outcome / estimate if estimate.value > 0 else outcome * math.nan).named("ratio")
            ratio = lacking(ratio, *estimate.missing)
            if not ratio.missing:
                errors[line][year] = ratio.value - 1
            run = [errors[line].get(one, 0.0) for one in years]
            verdict = _verdict(company, outcome, point, ratio, min(run) > 0 or max(run) < 0)
            gaps = (*ratio.missing, *point.missing)
            missing = company.valuation.lacks(company.name, "booked_backtest", gaps, line=line, part=reserve)
            company.valuation.explain(company.name, f"booked_backtest/{reserve}/{year}/{line}", ratio)
            key = {"line": line, "reserve": reserve, "year": year, "ratio": ratio.value, "verdict": verdict}
            if verdict in ("insufficient", "review") and year == company.month.year:
                company.report(FAILED, **key)
            yield (
                {"company": company.name, **key, "estimate": estimate.value, "p995": point.value}
                | {"observed": observed.value, "still_held": held.value, "missing": missing}
                | {"status": "incomplete" if missing else "complete"}
            )


def _verdict(company: Company, outcome: Figure, point: Figure, ratio: Figure, one_sided: bool) -> str:
    if ratio.missing or point.missing:
        return "not_assessed"
    if outcome.value > point.value:
        return "insufficient"
    outside = round(abs(ratio.value - 1), 12) > company.parameters["booked_backtest.band"]
    return "review" if outside or one_sided else "consistent"


def _observed(company: Company, reserve: str, line: str, year: int) -> Figure:
    """The year's change in incurred claims, at the exchange rate of the estimate. The SONR answers for earlier
    losses, and the RRC for later ones of the policies that had started."""
    books = [row for row in company.records(LEDGER_BOOKS) if within(row.line, line)]
    if not books:
        return absent(Gap("dataset", "claims", line=line))
    lines, moved = [row.line for row in books], company.rows(LEDGER_MOVEMENTS)
    moved = moved[moved["line"].isin(lines) & (moved["booked"].dt.year == year)]
    earlier = moved["occurred"].dt.year < year
    totals = [row for row in company.records(LEDGER_TOTALS) if row.line in lines]
    gaps = [Gap("column", "occurred")] if moved["occurred"].isna().any() else []
    if any(row.history_in_doubt for row in books) or any(row.status != "complete" for row in totals):
        gaps.append(lacks.complete(Gap("result", LEDGER_TOTALS.name, line=line)))
    if any(math.isnan(row.case_reserves) for row in totals):
        gaps.append(
            Gap("column", "case_reserves", en="case reserves in claims", es="las reservas en inputs/claims/")
        )
    if reserve == "rrc":
        gaps += [_STARTS] if moved.loc[~earlier, "origin"].isna().any() else []
        moved = moved[~earlier & (moved["origin"] < year).fillna(False)]
    else:
        moved = moved[earlier]
    incurred = (moved["paid"] + moved["outstanding"].fillna(0)).groupby(moved["currency"]).agg(math.fsum)
    parts = (
        given(f"claims in {currency}", amount, ", ".join(sorted({row.file for row in books})))
        * company.valuation.series.exchange_rate(str(currency), date(year - 1, 12, 31))
        for currency, amount in incurred.items()
    )
    return lacking(total(parts).named("observed"), *gaps)
