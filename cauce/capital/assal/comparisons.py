"""A company under the European and US models that ASSAL describes, where it gives their inputs."""

from cauce.capital import lacks
from cauce.capital.assal import foreign
from cauce.capital.assessment import Detail, lacking, shown
from cauce.capital.books import book
from cauce.capital.factors import european_non_life
from cauce.capital.funds import holdings_of
from cauce.catalog.items import all_items
from cauce.catalog.items import regimes as items
from cauce.catalog.lines import HEALTH_LINES
from cauce.core.figures import Figure, absent, given, maximum, total
from cauce.valuation.company import Company

_SHARES_AND_PROPERTY = ("equity", "private_equity", "property")


def comparisons(company: Company) -> list[Detail]:
    details = [Detail("european", part) for part in _european(company) if part.assessed]
    asked = any(company.item(item).assessed for name, item in all_items().items() if name.startswith("us_"))
    life = book.life_lines(company)
    if asked and life:
        details += shown("us_life", _us_life(company), "requirement", "c1", "c2", "c3", "c4")
    lines = [line for line in book.non_life_lines(company) if not (life and line in HEALTH_LINES)]
    if asked and lines:
        details += shown(
            "us_non_life", _us_non_life(company, lines), "requirement", *(f"r{n}" for n in range(6))
        )
    return details


def _european(company: Company) -> list[Figure]:
    parts, lines = [], book.non_life_lines(company)
    if lines:
        premium = total(book.premium(company, line) for line in lines).named("premium")
        kept = total(book.retained(company, line) for line in lines) / premium if premium.value else 1.0
        claims = maximum(total(book.claims(company, line) for line in lines), 0)
        pesos = company.valuation.series.exchange_rate("USD")
        parts.append(european_non_life("assal.european", premium, claims, kept, pesos, company.parameters))
    if book.life_lines(company):
        reserve = maximum(book.reserve(company, "life"), 0)
        parts.append(foreign.european_life(reserve, book.life_at_risk(company), company.parameters))
    return parts


def _assets(company: Company, name: str, shares_and_property: bool | None = None) -> Figure:
    held = holdings_of(company)
    if held.empty:
        return absent(lacks.HOLDINGS).named(name)
    if shares_and_property is not None:
        held = held[held["asset_class"].isin(_SHARES_AND_PROPERTY) == shares_and_property]
    factors = held["us_factor"].fillna(
        held["asset_class"].map(company.parameters.table("assal.us.asset_factor"))
    )
    if len(unrated := held.loc[factors.isna(), "holding"]):
        return absent(lacks.column_of("us_factor", "holdings", list(unrated))).named(name)
    return lacking(given(name, (held["pesos"] * factors).sum(), "holdings"), *book.holdings_lack(company))


def _us_life(company: Company) -> Figure:
    rates, pesos = company.parameters, company.valuation.series.exchange_rate("USD")
    c2 = foreign.us_insurance_risk(book.life_at_risk(company), pesos, rates)
    c3 = company.item(items.US_INTEREST_FACTOR) * maximum(book.reserve(company, "life"), 0)
    health = total(book.premium(company, line) for line in book.lines(company) if line in HEALTH_LINES)
    c4 = rates.figure("assal.us.life_premium") * book.premium(company, "life")
    c4 += rates.figure("assal.us.health_premium") * health
    return foreign.us_life(_assets(company, "c1"), c2, c3.named("c3"), c4.named("c4"))


def _us_non_life(company: Company, lines: list[str]) -> Figure:
    rates, reserves, premiums = company.parameters, [], []
    for line in lines:
        runoff = (items.US_WORST_RUNOFF, items.US_RUNOFF, items.US_MARKET_RUNOFF, items.US_RESERVE_DISCOUNT)
        worst, own, market, discount = (company.item(item, line) for item in runoff)
        net = book.net_reserve(company, line, book.CLAIM_RESERVES)
        reserves.append(foreign.us_reserve_factor(worst, own, market, discount, rates) * maximum(net, 0))
        ratios = (items.US_WORST_LOSS_RATIO, items.US_LOSS_RATIO, items.US_MARKET_LOSS_RATIO)
        worst, own, market = (company.item(item, line) for item in ratios)
        discount, expenses = (
            company.item(items.US_PREMIUM_DISCOUNT, line),
            company.item(items.US_EXPENSE_RATIO, line),
        )
        factor = foreign.us_premium_factor(worst, own, market, discount, expenses, rates)
        premiums.append(factor * book.retained(company, line))
    off_balance = rates.figure("assal.us.off_balance") * company.item_or(items.US_OFF_BALANCE, 0)
    r0 = (company.item_or(items.US_AFFILIATES, 0) + off_balance).named("r0")
    recoverables = total(book.reserve(company, line, "recoverable") for line in lines)
    charges = (r0, _assets(company, "r1", False), _assets(company, "r2", True))
    return foreign.us_non_life(charges, recoverables, total(reserves), total(premiums).named("r5"), rates)
