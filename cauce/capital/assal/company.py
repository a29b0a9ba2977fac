"""A company's requirement, cover and status under ASSAL's criteria."""

from functools import partial
from typing import Any

import pandas as pd

from cauce.capital.assal.comparisons import comparisons
from cauce.capital.assal.margin import (
    SOURCE,
    admitted_assets,
    life_charge,
    margin_status,
    non_life_charge,
    rated_sum,
)
from cauce.capital.assal.market import MarketFactors, calibrate
from cauce.capital.assessment import Assessment, Detail, component, lacking, shown
from cauce.capital.books import book
from cauce.capital.books.context import Context
from cauce.capital.books.investments import credit_balances, shortfalls
from cauce.capital.funds import holdings_of
from cauce.capital.regime import Regime
from cauce.catalog.items.regimes import INADMISSIBLE_ASSETS, OWN_CAPITAL, VALUE_AT_RISK
from cauce.catalog.lines import LIFE_LINES
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Figure, absent, given, maximum
from cauce.core.findings import Phrase
from cauce.core.gaps import Gap
from cauce.reserves.recoverables import grade_of
from cauce.valuation.company import Company

_INVESTMENT_GRADE = ("AAA", "AA", "A", "BBB")
_SHORTFALLS = {"total": "general", "indexed": "interest", "foreign": "currency", "liquidity": "term"}
_SHOWN = ("requirement", "premium_basis", "claims_basis", "retention_used", "quality_loading")


def assess(company: Company, factors: MarketFactors | None = None) -> Assessment:
    factors = factors or company.once(calibrate)
    components, details = [], []
    lives = [*book.life_lines(company), *(line for line in book.lines(company) if line == "pensions")]
    for name, lines, charge_of in (("k1", book.non_life_lines(company), _non_life), ("k2", lives, _life)):
        charges = {line: charge_of(company, line, factors) for line in lines}
        if charges:
            components.append(component(name, [one.named(line) for line, one in charges.items()], SOURCE))
        for line, charge in charges.items():
            details += shown(name, charge.named("requirement"), *_SHOWN, line=line)
    if unallocated := book.unallocated(company):
        components.append(unallocated.named("other_lines"))
    investments = _investments(company)
    components += investments
    requirement = component("requirement", components)
    covers = {"assets": _cover_by_assets(company, requirement), "capital": _cover_by_capital(company)}
    cover = covers[company.settings.regimes.assal.cover]
    details += [Detail("total", component("k3", investments)), *(Detail("cover", c) for c in covers.values())]
    details.append(Detail("total", (cover - requirement).named("margin")))
    details += [_index(company, cover, requirement), *comparisons(company)]
    book.report_floored(company, ASSAL.title)
    book.report_unlisted(company, ASSAL.title)
    return Assessment(requirement, components, cover, details)


ASSAL: Regime = Regime("assal", "guidance", Phrase("ASSAL's margin", "el margen de ASSAL"), assess)


def _poor(parameters: Parameters, row: Any) -> bool | None:
    """As flagged; else an unregistered foreign reinsurer, or one below investment grade."""
    if pd.notna(row.low_quality):
        return bool(row.low_quality)
    if row.foreign and not row.registered:
        return True
    grade = grade_of(row, parameters)
    return grade not in _INVESTMENT_GRADE if grade else None


def _reinsurance(company: Company, line: str) -> dict[str, Figure]:
    whole = "life" if line in LIFE_LINES else line
    return {
        "retention": book.retention(company, line),
        "market_retention": company.once(Context).market_retention(line),
        "ceded_low_quality": book.ceded(
            company, whole, "ceded_low_quality", partial(_poor, company.parameters)
        ),
        "retained": book.retained(company, whole),
    }


def _non_life(company: Company, line: str, factors: MarketFactors) -> Figure:
    restated = company.once(Context).restatement()
    return non_life_charge(
        (book.premium(company, line) * restated).named("restated_premium"),
        (book.positive(company, book.claims(company, line)) * restated).named("restated_claims"),
        factors.get(line, "premium_factor"),
        factors.get(line, "claims_factor"),
        **_reinsurance(company, line),
    )


def _life(company: Company, line: str, factors: MarketFactors) -> Figure:
    settings, name = company.settings.regimes.assal, "regimes.assal.reserve_deviation_rate"
    if line == "pensions" or settings.life_base == "reserve":
        base, rate = maximum(book.reserve(company, line), 0), _setting(name, settings.reserve_deviation_rate)
    else:
        base, rate = book.amount_at_risk(company, line), factors.get(line, "deviation_rate")
    return life_charge(base, rate, **_reinsurance(company, line))


def _investments(company: Company) -> list[Figure]:
    unmatched = [
        rated_sum("shortfall_rate", {_SHORTFALLS[kind]: maximum(amount, 0)}, company.parameters).named(
            f"{kind}_mismatch"
        )
        for kind, amount in shortfalls(company).items()
    ]
    # ASSAL has no fifth group: private equity goes with the rest.
    balances = credit_balances(company)
    groups = {str(group): balances[group] for group in (1, 2, 3)} | {"4": balances[4] + balances[5]}
    at_risk = book.positive(company, company.item(VALUE_AT_RISK))
    rate = _setting("regimes.assal.var_rate", company.settings.regimes.assal.var_rate)
    return [
        component("k_match", unmatched, SOURCE),
        rated_sum("credit_rate", groups, company.parameters).named("k_credit", SOURCE),
        (at_risk if at_risk.value == 0 else rate * at_risk).named("k_market", SOURCE),
    ]


def _cover_by_assets(company: Company, requirement: Figure) -> Figure:
    held, settings = holdings_of(company), company.settings.regimes.assal
    if not (held["backs"] == "capital").any():
        wanted = Gap(
            "dataset", "holdings", en="{name} that back capital", es="inversiones afectas al capital"
        )
        return absent(wanted).named("cover_by_assets")
    free = held[(held["backs"] == "capital") & held["admissible"].astype(bool) & held["pesos"].notna()]
    limited = settings.issuer_limit is not None or bool(settings.class_limits)
    if limited and not requirement.assessed:
        return requirement.named("cover_by_assets")
    limits: dict[str, float] = {str(name): share for name, share in settings.class_limits.items()}
    return lacking(
        admitted_assets(free, requirement, settings.issuer_limit, limits), *book.holdings_lack(company)
    )


def _cover_by_capital(company: Company) -> Figure:
    return (company.item(OWN_CAPITAL) - company.item(INADMISSIBLE_ASSETS)).named("cover_by_capital", SOURCE)


def _index(company: Company, cover: Figure, requirement: Figure) -> Detail:
    """What a requirement lacks can only raise it, so a shortfall stands and no other status does."""
    status = margin_status(cover.value, requirement.value, company.parameters["assal.buffer"])
    if cover.missing or (requirement.missing and status != "shortfall"):
        status = "not_assessed"
    wanted = Gap("value", "requirement", en="a requirement above 0", es="un requerimiento mayor que 0")
    index = cover / requirement if requirement.value > 0 else absent(wanted)
    return Detail("total", index.named("solvency_index"), note=status)


def _setting(name: str, value: float | None) -> Figure:
    return absent(Gap("setting", name)) if value is None else given(name, value, "cauce.toml")
