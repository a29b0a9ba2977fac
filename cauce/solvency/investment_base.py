"""The investment base (base de inversión), what covers it, and the part that must be liquid (CUSF 8.2, 8.17)."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from cauce.capital import lacks
from cauce.capital.assessment import lacking
from cauce.capital.cusf.own_funds import unregistered_recoverables
from cauce.capital.funds import holdings_of, scale_lacks
from cauce.capital.portfolio import rates_lacking
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.items import Item
from cauce.catalog.items import solvency as items
from cauce.catalog.items.general import ADMINISTERED_FUNDS
from cauce.catalog.tables.reserves import RESERVES, UNVALUED_RESERVES
from cauce.core.figures import Figure, absent, given, maximum, minimum, so_far, total
from cauce.core.gaps import Gap
from cauce.solvency.limits import CENT, LIMITS, Asset, Limit, apply_limits, counted, gain_of, largest
from cauce.valuation.company import Company
from cauce.valuation.financials import source_of

_BASE, _LIQUIDITY = "CUSF 1.1.1 XV and XVI", "CUSF 8.17.4"
_LIFE = ("life", "life_floor")
_LONG_TERM = (*_LIFE, "pension", "pension_additional", "special")
_UNEXPIRED = ("rrc", "bonds_in_force", *_LIFE)
_LISTED = 40
"""Past these, an explanation gives the holdings' sum, and `investment_cover` the rows."""


@dataclass(frozen=True)
class Base:
    requirement: Figure
    cover: Figure
    assets: list[Asset] = field(default_factory=list)
    limits: list[Limit] = field(default_factory=list)
    liquidity: Limit | None = None


def investment_base(company: Company) -> Base:
    """Only the holdings that back reserves count, so none also stands for capital or for other liabilities."""
    reserves = [row for row in company.records(RESERVES) if not math.isnan(row.total)]
    owed = total(map(_reserve, reserves)) if reserves else absent(lacks.reserves())
    others = (items.OTHER_RESERVES, items.PREMIUMS_ON_DEPOSIT, ADMINISTERED_FUNDS)
    base = total([owed.named("reserves"), *(optional(company, item) for item in others)])
    base = lacking(base.named("investment_base", _BASE), *_reserves_lack(company))
    if not company.records(HOLDINGS):
        return Base(base, absent(lacks.HOLDINGS))
    if not base.assessed:
        return Base(base, absent(lacks.reserves()))

    recoverables = _recoverables(company, reserves)
    net = (base - recoverables).named("net_investment_base", _BASE)
    held: Any = holdings_of(company).query("backs == 'reserves'")
    assets = [Asset.of(row) for row in held.itertuples()]
    gaps = [*company.set_aside(HOLDINGS), *scale_lacks(company)]
    cover = _listed(assets) - _ineligible(assets) - _gains_left_out(company, assets)
    limits, blanks = apply_limits(assets, net, company.parameters)
    cover -= total(one.breach for one in limits if one.breach.value > 0).named("over_the_limits", LIMITS)
    cover = lacking(
        cover.named("counted_holdings"),
        *gaps,
        *rates_lacking(held, company.valuation.series.exchange_rate),
        *blanks,
    )
    liquid = _liquid(company, assets)
    has = lacking(liquid, *cover.missing)
    needs = lacking(_short_term_minimum(company, reserves), *base.missing)
    short = maximum(needs - has, 0).named("liquidity_shortfall", _LIQUIDITY)
    liquidity = Limit("liquidity", None, has, needs, short, liquid.terms[0].note)
    cover = total([cover, recoverables, *_receivables(company, reserves, net)]).named("cover", "CUSF 8.2")
    unsaid = [one.row.holding for one in assets if not one.eligible and one.may_earn_interest]
    if unsaid and cover.value < base.value - CENT:
        cover = lacking(cover, lacks.column_of("rate", HOLDINGS.name, unsaid))
    return Base(base, cover, assets, limits, liquidity)


def known_shortfall(company: Company) -> Figure | None:
    """For own funds. While the base lacks something, its shortfall may be no more than that."""
    base = investment_base(company)
    surplus = base.cover - base.requirement
    if surplus.missing or not surplus.value < -CENT:
        return None
    found = given("base_surplus", surplus.value, link="solvency/investment_base")
    return (-found).named("investment_base_shortfall", note="since shortfall_total is not reported")


def optional(company: Company, item: Item) -> Figure:
    """0 unless reported. A negative one was probably copied with the sign of a trial balance."""
    figure = company.item_or(item, 0)
    return so_far(absent(lacks.not_negative(item.name))) if figure.value < 0 else figure


def _reserves_lack(company: Company) -> list[Gap]:
    gaps = [lacks.reserve(row.reserve, row.line) for row in company.records(UNVALUED_RESERVES)]
    # Only capital knows of the reserves of a line that lists no policy.
    gaps += [gap for gap in company.lacked("cusf") if gap.kind == "reserve"]
    if any(row.status != "complete" for row in company.records(RESERVES)):
        gaps.append(lacks.complete(lacks.reserves()))
    return gaps + company.set_aside(FINANCIALS)


def _reserve(row: Any) -> Figure:
    link = f"reserves/{row.line}/{row.currency}/{row.reserve}"
    return given(f"{row.reserve} ({row.line}, {row.currency})", row.total, link=link)


def _ceded(row: Any) -> float:
    """A recoverable counts up to the reserve behind it."""
    return 0.0 if math.isnan(row.recoverable) else float(min(row.recoverable, max(row.total, 0)))


def _net(name: str, reserves: Iterable[Any]) -> Figure:
    amount = math.fsum(row.total - _ceded(row) for row in reserves)
    return given(name, amount, RESERVES.name, "net of recoverables")


def _recoverables(company: Company, reserves: Sequence[Any]) -> Figure:
    ceded = given("all_recoverables", math.fsum(map(_ceded, reserves)), RESERVES.name)
    barred = unregistered_recoverables(company)
    return (maximum(ceded - barred, 0) if barred.value else ceded).named("recoverables")


def _liquid(company: Company, assets: Sequence[Asset]) -> Figure:
    """What is short term, and the coupons that the rest pays within a year."""
    liquid = [asset for asset in assets if asset.counted and asset.short_term(company.month)]
    coupons = math.fsum(a.coupons(company.month) for a in assets if not a.short_term(company.month))
    held = given("short_term_holdings", counted(liquid), HOLDINGS.name, largest(liquid))
    return (held + given("coupons", coupons, HOLDINGS.name)).named("short_term_assets", "CUSF 8.17.3")


def _receivables(company: Company, reserves: Sequence[Any], net: Figure) -> list[Figure]:
    """Each up to the reserve behind it; policy loans have the first call on life reserves."""

    def up_to(item: Item, reserve: Figure) -> Figure:
        reported = optional(company, item)
        capped = minimum(reported, maximum(reserve, 0)).named(f"counted_{item.name}")
        return capped if reported.value else reported

    loans = up_to(items.POLICY_LOANS, _net("life_reserves", (r for r in reserves if r.reserve in _LIFE)))
    unexpired = _net("unexpired_reserves", (row for row in reserves if row.reserve in _UNEXPIRED))
    premiums = up_to(items.PREMIUMS_RECEIVABLE, unexpired - loans)
    return [premiums, loans, up_to(items.CEDANT_DEPOSITS, replace(net, missing=()) - loans - premiums)]


def _listed(assets: Sequence[Asset]) -> Figure:
    if len(assets) > _LISTED:
        return given("backing_holdings", counted(assets), "holdings", "see the view investment_cover")
    rows = (given(asset.row.holding, asset.counted, source_of(asset.row)) for asset in assets)
    return total(rows).named("backing_holdings")


def _ineligible(assets: Sequence[Asset]) -> Figure:
    barred = [asset for asset in assets if not asset.eligible]
    amount = given("ineligible", counted(barred), "holdings", largest(barred))
    for asset in barred:
        asset.cut(asset.counted, "ineligible")
    return amount


def _gains_left_out(company: Company, assets: Sequence[Asset]) -> Figure:
    share = 1 - company.parameters.figure("investment_base.gain_counted")
    shares = [(one, gain_of(one.row)) for one in assets if one.limit_class == "shares" and one.counted]
    gains = [(asset, gain) for asset, gain in shares if gain > 0]
    for asset, gain in gains:
        asset.cut(share.value * gain, "gain")
    whole = given("unrealised_gains", math.fsum(gain for _, gain in gains), "holdings")
    uncosted = [asset.row.holding for asset, gain in shares if math.isnan(gain)]
    gaps = [lacks.column_of("acquisition_cost", HOLDINGS.name, uncosted)] if uncosted else []
    return lacking((share * whole).named("gains_left_out"), *gaps)


def _short_term_minimum(company: Company, reserves: Sequence[Any]) -> Figure:
    kinds = sorted({_liquidity_kind(row) for row in reserves if row.reserve not in _LONG_TERM})
    parts = [
        company.parameters.figure(f"investment_base.short_term.{kind}")
        * _net(kind, (r for r in reserves if r.reserve not in _LONG_TERM and _liquidity_kind(r) == kind))
        for kind in kinds
    ]
    if any(row.total for row in reserves if row.reserve in _LONG_TERM):
        parts.append(so_far(company.item(items.LONG_TERM_LIQUIDITY)))
    return total(parts).named("short_term_minimum", _LIQUIDITY)


def _liquidity_kind(row: Any) -> str:
    if row.reserve == "contingency":
        return "contingency" if row.line == "pensions" else "bond_contingency"
    if row.reserve.startswith("fluctuation"):
        return "fluctuation"
    if row.reserve in ("rrc", "bonds_in_force", "catastrophe"):
        return str(row.reserve)
    if row.line == "financial_guarantee":
        return "financial_guarantee"
    return "sonr" if row.reserve == "sonr" else "outstanding"
