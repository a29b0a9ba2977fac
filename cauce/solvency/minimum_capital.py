"""The minimum paid-in capital of the lines authorised, and the equity that counts against it (CUSF 6.1)."""

import math
from datetime import date
from typing import Any

from cauce.capital import lacks
from cauce.capital.assessment import lacking
from cauce.capital.funds import holdings_of
from cauce.capital.paid_in import minimum_paid_in_capital
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.items import solvency as items
from cauce.catalog.items.cusf import PAID_IN_CAPITAL
from cauce.catalog.items.general import WRITTEN_PREMIUM
from cauce.catalog.lines import KNOWN_LINES, overlap, parts_of
from cauce.catalog.tables.reserves import RESERVES, UNVALUED_RESERVES
from cauce.core.figures import Figure, absent, given, maximum, minimum, so_far
from cauce.core.gaps import Gap
from cauce.solvency.investment_base import optional
from cauce.solvency.limits import gain_of
from cauce.valuation.company import Company

_EQUITY = "CUSF 6.1.3"
# The minimum depends on how many of their ramos are authorised.
_OF_SEVERAL_RAMOS = ("damage", "non_motor_damage", "other_damage", "bonds")
_BY_RAMO = Gap("item", items.AUTHORISED.name, en="{name}, by ramo", es="{name}, por ramo")


def required_capital(company: Company) -> Figure:
    """Without the lines authorised, those written give the least that it can be."""
    said = company.by_line(items.AUTHORISED)
    authorised = {line for line, flag in said.items() if flag.value}
    written = {row.line for table in (RESERVES, UNVALUED_RESERVES) for row in company.records(table)}
    written = (written | {*company.by_line(WRITTEN_PREMIUM)}) & {*KNOWN_LINES}
    lines = authorised | {line for line in written if not any(overlap(line, one) for one in said)}
    if not lines:
        return absent(_BY_RAMO)
    udi = company.valuation.series.at("udi", date(company.month.year - 1, 12, 31))
    least = minimum_paid_in_capital(lines, udi, company.parameters)
    vague = any(line in lines and lines.isdisjoint(parts_of(line)) for line in _OF_SEVERAL_RAMOS)
    gaps = [_BY_RAMO] if vague or not authorised else []
    if udi.assessed and not udi.note.startswith(f"{company.month.year - 1}-12"):
        en, es = "series {name} of December {year}", "la serie {name} de diciembre de {year}"
        gaps.append(Gap("series", "udi", en=en, es=es, year=company.month.year - 1))
    return lacking(least.noted(", ".join(sorted(lines))), *gaps, *company.set_aside(FINANCIALS))


def computable_capital(company: Company) -> Figure:
    """Equity without unrealised gains, but for a part of the revaluation of property. Without equity, paid-in
    capital stands in for it."""
    equity, paid = company.item(items.BOOK_EQUITY), company.item(PAID_IN_CAPITAL)
    if not equity.assessed:
        return lacking(paid, *equity.missing) if paid.assessed else equity
    revalued = optional(company, items.PROPERTY_REVALUATION)
    if any(row.asset_class == "property" for row in company.records(HOLDINGS)):
        revalued = lacking(revalued, *company.item(items.PROPERTY_REVALUATION).missing)
    capitalised = optional(company, items.CAPITALISED_REVALUATION)
    capital = equity - revalued - _share_gains(company) + capitalised
    if revalued.value:
        half = company.parameters.figure("minimum_capital.revaluation_share")
        free = half * revalued - optional(company, items.REVALUATION_IN_BASE) - capitalised
        allowed = maximum(minimum(half * (paid - capitalised) - capitalised, free), 0)
        capital += so_far(allowed.named("revaluation_allowed", _EQUITY))
    return capital.named("computable_capital", _EQUITY)


def _share_gains(company: Company) -> Figure:
    if (reported := company.item(items.SHARE_GAINS)).assessed:
        return maximum(reported, 0)
    if not company.records(HOLDINGS):
        return so_far(reported)
    shares: Any = holdings_of(company).query("asset_class == 'equity'")
    gains = {row.Index: gain_of(row) for row in shares.itertuples()}
    known = math.fsum(gain for gain in gains.values() if not math.isnan(gain))
    uncosted = [shares.at[at, "holding"] for at, gain in gains.items() if math.isnan(gain)]
    gaps = [lacks.column_of("acquisition_cost", HOLDINGS.name, uncosted)] if uncosted else []
    return lacking(given(reported.name, max(known, 0), HOLDINGS.name), *gaps, *company.set_aside(HOLDINGS))
