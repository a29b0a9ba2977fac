"""The items of `financials` that a trial balance supplies, where the company does not report them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd

from cauce.capital.funds import holdings_of
from cauce.catalog.datasets.books import TRIAL_BALANCE
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.lines import nearest, topmost
from cauce.catalog.tables.books import BOOK_ACCOUNTS
from cauce.core.figures import Figure, given, maximum, minimum
from cauce.core.months import month_end
from cauce.core.text import is_company
from cauce.solvency.chart import CLAIMS, VALUED, Account, balance, mapped
from cauce.valuation import Valuation, books
from cauce.valuation.company import Company, companies
from cauce.valuation.financials import books_subject
from cauce.valuation.set_aside import Gaps

Supplied = Iterator[tuple[str, str | None, Figure]]
"""Each item, with its line and amount."""

# Concepts that are items too, with the sign that makes them positive.
_ALONE = dict.fromkeys(("paid_in_capital", "property_revaluation", "premiums_on_deposit"), -1)
_ALONE |= {"administered_funds": -1, "other_technical_reserves": -1, "policy_loans": 1}
_DEDUCTED = {"deferred_tax_assets": 1, "intangible_assets": 1, "weak_assets": 1, "own_share_reserve": -1}
_FLOWS = {
    "written_premium": (-1, ("written_premium",)),
    "retained_premium": (-1, ("written_premium", "ceded_premium")),
    "incurred_claims": (1, CLAIMS),
}
_UNKNOWN = given("unknown", math.nan)


def write_supplied(valuation: Valuation, listed: pd.DataFrame) -> None:
    """`book_accounts`, and more rows of `financials`. `listed` is the query `listed_lines`. A trial balance in doubt
    gives blank amounts, so that only the results that need them are incomplete."""
    doubts = Gaps(error for error in valuation.errors if error.asset == TRIAL_BALANCE.name)
    rows, leaves = [], []
    for company in companies(valuation, tables=[TRIAL_BALANCE]):
        lists, printed = listed[listed["company"] == company.name], company.rows(TRIAL_BALANCE)
        last: Any = printed.sort_values("month", kind="stable").iloc[-1]
        closed, file = last["month"].date(), last["file"]
        sound = not (doubts.reach(company.name) or company.set_aside(TRIAL_BALANCE))
        own = _leaves(company, closed, set(lists["line"].dropna()), sound)
        leaves += [{name: getattr(row, name) for name in BOOK_ACCOUNTS.names} for row in own]
        said = {row.item for row in company.records(FINANCIALS) if row.month.date() == closed}
        for item, line, figure in _items(company, own, closed, said, set(lists["dataset"])):
            if item not in said:
                amount = round(figure.value, 2) if sound else math.nan
                key = {"company": company.name, "month": closed, "item": item, "line": line}
                rows.append(key | {"amount": amount, "file": file})
                if not math.isnan(amount):
                    valuation.explain(company.name, books_subject(item, line), figure.named(item))
    valuation.write(BOOK_ACCOUNTS, leaves)
    valuation.write(FINANCIALS, rows)


def _leaves(company: Company, closed: date, lines: set[str], sound: bool) -> list[Any]:
    rules = [rule for rule in company.settings.accounts if is_company(rule.company, company.name)]
    wanted = {closed, month_end(closed, -12), *(date(closed.year - back, 12, 31) for back in (1, 2))}
    printed, leaves = company.rows(TRIAL_BALANCE), []
    for month in sorted(wanted & set(printed["month"].dt.date)):
        rows = printed[printed["month"] == pd.Timestamp(month)]
        whole = sound and (month == closed or not any(books.faults(rows)))
        for leaf in mapped(list(rows.itertuples(index=False)), rules, lines):
            leaf.closed, leaf.status = month, "complete" if whole else "incomplete"
            leaves.append(leaf)
    return leaves


def _items(
    company: Company, leaves: Sequence[Any], closed: date, said: set[str], lists: set[str]
) -> Supplied:
    accounts = [Account.of(row) for row in leaves if row.closed == closed]
    yield "book_equity", None, balance(a for a in accounts if a.section in ("asset", "liability"))
    # Loans that are among the holdings already cover the investment base.
    lent = any(row.asset_class == "loan" for row in company.records(HOLDINGS))
    yield from _named(accounts, {name: s for name, s in _ALONE.items() if not lent or name != "policy_loans"})
    # Whoever reports either side has already chosen what goes in it, and what is deducted.
    if said.isdisjoint(("other_assets", "other_liabilities")):
        owed = [one for one in accounts if one.section == "liability" and one.concept not in VALUED]
        unknown = any(one.concept == "unknown" and one.amount for one in owed)
        yield "other_liabilities", None, _UNKNOWN if unknown else balance(owed, -1)
        yield "other_assets", None, _other_assets(company, accounts)
        yield from _named(accounts, _DEDUCTED)
    if lists.isdisjoint(("claims", "pensions")):
        for line, own in _by_line(_of(accounts, "known_claims")).items():
            yield "known_claims", line, balance(own, -1)
    if lists.isdisjoint(("policies", "bonds")):
        yield from _flows(leaves, closed, said)


def _of(accounts: Sequence[Account], *concepts: str) -> list[Account]:
    return [one for one in accounts if one.concept in concepts and one.amount]


def _named(accounts: Sequence[Account], signs: dict[str, int]) -> Supplied:
    for item, sign in signs.items():
        if own := [one for one in accounts if one.concept == item]:
            yield item, None, balance(own, sign)


def _by_line(accounts: Sequence[Account]) -> dict[str | None, list[Account]]:
    """All together, unless each names its line."""
    tops = topmost(one.line for one in accounts if one.line) if all(one.line for one in accounts) else []
    grouped: dict[str | None, list[Account]] = {}
    for one in accounts:
        grouped.setdefault(nearest(one.line or "", tops), []).append(one)
    return grouped


def _other_assets(company: Company, accounts: Sequence[Account]) -> Figure:
    """What the holdings and the recoverables leave. The holdings may also list some of the cash, but unless they
    are otherwise the books' investments, something would be lost or counted twice."""
    assets = [one for one in accounts if one.section == "asset"]
    rest = balance(one for one in assets if one.concept not in ("investments", "recoverable"))
    if not company.records(HOLDINGS):
        return rest
    listed = given("holdings", holdings_of(company)["pesos"].sum(skipna=False), HOLDINGS.name)
    beyond = listed - balance(_of(assets, "investments")).named("booked_investments")
    cash = maximum(balance(_of(assets, "cash", "policy_loans")), 0).named("booked_cash")
    least, share = (company.parameters[f"reconciliation.tolerance.{name}"] for name in ("amount", "share"))
    tolerance = max(least, share * listed.value)
    if not -tolerance <= beyond.value <= cash.value + tolerance:
        return _UNKNOWN
    return rest - minimum(maximum(beyond, 0), cash).named("cash_in_holdings")


def _flows(leaves: Sequence[Any], closed: date, said: set[str]) -> Supplied:
    """The twelve months: the year to date, and what last year added after the same month."""
    signs = {closed: 1} | (
        {} if closed.month == 12 else {date(closed.year - 1, 12, 31): 1, month_end(closed, -12): -1}
    )
    results = [row for row in leaves if row.closed in signs and row.status == "complete"]
    # A year that was closed to equity has no results left.
    if {row.closed for row in results if row.concept == "written_premium" and row.amount} != {*signs}:
        return
    accounts = [replace(Account.of(row), amount=signs[row.closed] * row.amount) for row in results]
    for item, (sign, concepts) in _FLOWS.items():
        by_line = _by_line(_of(accounts, *concepts))
        # A retention is of two amounts from one source.
        if None not in by_line and not (item == "retained_premium" and "written_premium" in said):
            yield from ((item, line, balance(own, sign)) for line, own in by_line.items())
