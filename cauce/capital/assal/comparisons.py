"""A company under the European and US models that ASSAL describes, where it gives their inputs."""

from cauce.capital import lacks
from cauce.capital.assal import foreign
from cauce.capital.assessment import Detail, lacking, shown
from cauce.capital.books.book import CLAIM_RESERVES, Book
from cauce.capital.factors import european_non_life
from cauce.catalog.items import all_items
from cauce.catalog.items import regimes as items
from cauce.catalog.lines import HEALTH_LINES
from cauce.core.figures import Figure, absent, given, maximum, total

_SHARES_AND_PROPERTY = ("equity", "private_equity", "property")


def comparisons(book: Book) -> list[Detail]:
    details = [Detail("european", part) for part in _european(book) if part.assessed]
    asked = any(book.item(item).assessed for name, item in all_items().items() if name.startswith("us_"))
    if asked and book.life_lines:
        details += shown("us_life", _us_life(book), "requirement", "c1", "c2", "c3", "c4")
    lines = [line for line in book.non_life_lines if not (book.life_lines and line in HEALTH_LINES)]
    if asked and lines:
        details += shown(
            "us_non_life", _us_non_life(book, lines), "requirement", *(f"r{n}" for n in range(6))
        )
    return details


def _european(book: Book) -> list[Figure]:
    parts, lines = [], book.non_life_lines
    if lines:
        premium = total(map(book.premium, lines)).named("premium")
        kept = total(map(book.retained, lines)) / premium if premium.value else 1.0
        claims, pesos = maximum(total(map(book.claims, lines)), 0), book.valuation.series.exchange_rate("USD")
        parts.append(european_non_life("assal.european", premium, claims, kept, pesos, book.parameters))
    if book.life_lines:
        at_risk = total(map(book.amount_at_risk, book.life_lines))
        parts.append(foreign.european_life(maximum(book.reserve("life"), 0), at_risk, book.parameters))
    return parts


def _assets(book: Book, name: str, shares_and_property: bool | None = None) -> Figure:
    held = book.holdings
    if held.empty:
        return absent(lacks.HOLDINGS).named(name)
    if shares_and_property is not None:
        held = held[held["asset_class"].isin(_SHARES_AND_PROPERTY) == shares_and_property]
    factors = held["us_factor"].fillna(
        held["asset_class"].map(book.parameters.table("assal.us.asset_factor"))
    )
    if len(unrated := held.loc[factors.isna(), "holding"]):
        return absent(lacks.column_of("us_factor", "holdings", list(unrated))).named(name)
    return lacking(given(name, (held["pesos"] * factors).sum(), "holdings"), *book.holdings_lack())


def _us_life(book: Book) -> Figure:
    rates, pesos = book.parameters, book.valuation.series.exchange_rate("USD")
    c2 = foreign.us_insurance_risk(total(map(book.amount_at_risk, book.life_lines)), pesos, rates)
    c3 = book.item(items.US_INTEREST_FACTOR) * maximum(book.reserve("life"), 0)
    health = total(book.premium(line) for line in book.lines if line in HEALTH_LINES)
    c4 = rates.figure("assal.us.life_premium") * book.premium("life")
    c4 += rates.figure("assal.us.health_premium") * health
    return foreign.us_life(_assets(book, "c1"), c2, c3.named("c3"), c4.named("c4"))


def _us_non_life(book: Book, lines: list[str]) -> Figure:
    rates, reserves, premiums = book.parameters, [], []
    for line in lines:
        runoff = (items.US_WORST_RUNOFF, items.US_RUNOFF, items.US_MARKET_RUNOFF, items.US_RESERVE_DISCOUNT)
        worst, own, market, discount = (book.item(item, line) for item in runoff)
        net = book.reserve(line, only=CLAIM_RESERVES) - book.reserve(line, "recoverable", CLAIM_RESERVES)
        reserves.append(foreign.us_reserve_factor(worst, own, market, discount, rates) * maximum(net, 0))
        ratios = (items.US_WORST_LOSS_RATIO, items.US_LOSS_RATIO, items.US_MARKET_LOSS_RATIO)
        worst, own, market = (book.item(item, line) for item in ratios)
        discount, expenses = (
            book.item(items.US_PREMIUM_DISCOUNT, line),
            book.item(items.US_EXPENSE_RATIO, line),
        )
        factor = foreign.us_premium_factor(worst, own, market, discount, expenses, rates)
        premiums.append(factor * book.retained(line))
    off_balance = rates.figure("assal.us.off_balance") * book.item_or(items.US_OFF_BALANCE, 0)
    r0 = (book.item_or(items.US_AFFILIATES, 0) + off_balance).named("r0")
    recoverables = total(book.reserve(line, "recoverable") for line in lines)
    charges = (r0, _assets(book, "r1", False), _assets(book, "r2", True))
    return foreign.us_non_life(charges, recoverables, total(reserves), total(premiums).named("r5"), rates)
