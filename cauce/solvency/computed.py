"""What the source files and the valuation give for each concept of the books, by line."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import lacking
from cauce.capital.funds import holdings_of
from cauce.capital.portfolio import rates_lacking
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.datasets.life import LIFE_POLICIES
from cauce.catalog.items.general import KNOWN_CLAIMS
from cauce.catalog.tables.ledgers import LEDGER_BOOKS, LEDGER_MOVEMENTS, LEDGER_TOTALS
from cauce.catalog.tables.reserves import PREMIUM_VOLUMES, RESERVES, UNVALUED_RESERVES
from cauce.core.figures import Figure, absent, given, total
from cauce.core.gaps import Gap
from cauce.solvency.chart import concept_of
from cauce.valuation.company import Company
from cauce.valuation.financials import is_from_books

Amounts = dict[str, list[tuple[str | None, Figure]]]
_Found = Iterator[tuple[str, str | None, Figure]]


def computed_amounts(company: Company, life_premiums: pd.DataFrame) -> Amounts:
    amounts: Amounts = defaultdict(list)
    for part in (_premiums(company, life_premiums), _claims(company), _reserves(company), _held(company)):
        for concept, line, figure in part:
            amounts[concept].append((line, figure))
    unvalued = [lacks.reserve(row.reserve, row.line) for row in company.records(UNVALUED_RESERVES)]
    for gap in dict.fromkeys(unvalued + [gap for gap in company.lacked("cusf") if gap.kind == "reserve"]):
        for concept in (concept_of(gap.name), *{"recoverable"} & {*amounts}):
            amounts[concept].append((gap.line, absent(gap)))
    return amounts


def _of_row(row: Any, value: float, name: str, table: str, link: str = "") -> Figure:
    figure, whole = given(name, value, table, link=link), Gap("result", table, line=row.line)
    return figure if row.status == "complete" and figure.assessed else lacking(figure, lacks.complete(whole))


def _premiums(company: Company, life: pd.DataFrame) -> _Found:
    for row in company.records(PREMIUM_VOLUMES):
        for side, value in (("written", row.written_year_to_date), ("ceded", row.ceded_year_to_date)):
            yield (
                f"{side}_premium",
                row.line,
                _of_row(row, value, f"{side} ({row.line})", PREMIUM_VOLUMES.name),
            )
    due: Any = life[life["company"] == company.name].itertuples()
    for row in due:
        rate = company.valuation.series.exchange_rate(row.currency)
        for side in ("written", "ceded"):
            name, note = f"{side} ({row.line}, {row.currency})", "the premiums that fell due since January"
            figure = given(name, getattr(row, side), row.file, note) * rate
            yield (
                f"{side}_premium",
                row.line,
                lacking(figure, *company.set_aside(LIFE_POLICIES, line=row.line)),
            )


def _claims(company: Company) -> _Found:
    """The year's net payments, and its change in case reserves."""
    for row in company.records(LEDGER_TOTALS):
        moved = company.rows(LEDGER_MOVEMENTS)
        moved = moved[(moved["line"] == row.line) & (moved["currency"] == row.currency)]
        own = moved[moved["booked"].dt.year == company.month.year]
        source = row.file if isinstance(row.file, str) else "claims"
        paid, reserved = (
            _of_row(row, math.fsum(own[name].dropna()), f"{label} ({row.line}, {row.currency})", source)
            for name, label in (("paid", "net_paid"), ("outstanding", "change_in_case_reserves"))
        )
        cost = (paid + reserved) * company.valuation.series.exchange_rate(row.currency)
        doubted = any(one.history_in_doubt for one in company.records(LEDGER_BOOKS) if one.line == row.line)
        if doubted and len(own) == len(moved):  # its opening balances would pass for the year's claims
            en, es = "{name} from before January", "los siniestros anteriores a enero"
            cost = lacking(cost, Gap("dataset", "claims", line=row.line, en=en, es=es))
        yield "claims_cost", row.line, cost


def _reserves(company: Company) -> _Found:
    claims = (company.item(KNOWN_CLAIMS), *company.by_line(KNOWN_CLAIMS).values())
    circular = any(map(is_from_books, claims))
    for row in company.records(RESERVES):
        name = f"{row.reserve} ({row.line}, {row.currency})"
        link = f"reserves/{row.line}/{row.currency}/{row.reserve}"
        if circular and row.reserve == "known_claims":  # the books cannot vouch for themselves
            yield row.reserve, row.line, absent(Gap("dataset", "claims", line=row.line))
        else:
            yield concept_of(row.reserve), row.line, _of_row(row, row.total, name, RESERVES.name, link)
        if row.recoverable:  # also when it was not assessed
            owed = _of_row(row, row.recoverable, name, RESERVES.name, f"{link}/recoverable")
            yield "recoverable", row.line, owed


def _held(company: Company) -> _Found:
    if company.records(HOLDINGS):
        held = holdings_of(company).query("asset_class != 'cash'")
        by_class = held.groupby("asset_class")["pesos"].sum(skipna=False).items()
        figure = total(given(str(name), value, HOLDINGS.name) for name, value in by_class).named("holdings")
        gaps = [*company.set_aside(HOLDINGS), *rates_lacking(held, company.valuation.series.exchange_rate)]
        yield "investments", None, lacking(figure, *gaps)
