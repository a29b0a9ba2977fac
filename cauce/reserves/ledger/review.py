"""How far a ledger can be trusted. `book` is a company's line, with the counts of `cauce/sql/ledger_squaring.sql`."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any, Literal

import pandas as pd

from cauce.catalog.lines import overlap
from cauce.catalog.parameters import Parameters
from cauce.catalog.settings import Waiver
from cauce.core.findings import Finding
from cauce.core.months import last_closed_year
from cauce.reserves.ledger import rules

Result = Literal["reserves", "triangles", "matrices"]
ALL: tuple[Result, ...] = ("reserves", "triangles", "matrices")
# Among so many paid claims, one or two that fit another convention are chance.
_CHANCE = 0.1
_SEVERAL = 5
_QUIET_MONTHS = 3


def about(book: Any) -> dict[str, Any]:
    return {"dataset": "claims", "company": book.company, "line": book.line, "file": book.file}


def _months(since: date, until: date) -> int:
    return (until.year - since.year) * 12 + until.month - since.month


def reviewed(
    books: pd.DataFrame, kinds: pd.DataFrame, since: date | None, month: date, parameters: Parameters
) -> Iterator[tuple[Finding, tuple[Result, ...]]]:
    """A company's findings, each with the results that it reaches if it is an error. `since` is the start of
    its first listed policy."""
    late, last = _starts_late(books, since), kinds["month"].max()
    stale = _stops_before(kinds, month, parameters)
    short_year = _stops_before(kinds, date(last_closed_year(month), 12, 31), parameters)
    rows: Any = books.itertuples()
    for book in rows:
        if not book.bond:
            yield from ((finding, ALL) for finding in _misreadings(book))
        if late:
            yield rules.STARTS_LATE.found(**about(book), first=book.company_first), ALL
        if book.brought_forward:
            yield rules.BROUGHT_FORWARD.found(**about(book)), ("triangles", "matrices")
        if stale:
            yield rules.OUT_OF_DATE.found(**about(book), last=last), ALL if short_year else ALL[:2]
        elif book.reserved and not book.bond and _is_quiet(kinds, month):
            yield rules.QUIET.found(**about(book), last=last), ()


def _misreadings(book: Any) -> Iterator[Finding]:
    """What its claims say of the way in which it was read."""
    where = about(book)
    fewer, more = sorted((book.released, book.settled))
    if fewer > _CHANCE * more or (book.releases and book.released and not book.emptied):
        yield rules.RELEASES_UNSURE.found(**where, released=book.released, settled=book.settled)
    elif book.releases:
        yield rules.RELEASES.found(**where)
    if book.withholds and book.withheld:
        yield rules.WITHHOLDS.found(**where)
    if book.against:
        yield rules.BOTH_SIGNS.found(**where, count=book.against)
    if book.left_open:
        yield rules.LEFT_OPEN.found(**where, count=book.left_open, claim=book.a_left_open)
    if book.balanced_twice:
        yield rules.BALANCE_TWICE.found(**where, count=book.balanced_twice)
    unmatched = min(book.unreserved, book.unpaid) >= _SEVERAL and not book.paid
    if book.unsquared or unmatched:
        count, claim = (
            book.unsquared or book.unreserved,
            book.an_unsquared if book.unsquared else book.an_unreserved,
        )
        yield rules.UNSQUARED.found(**where, count=count, claim=claim)
    if book.overpaid and not book.releases:
        usual = book.overpaid >= _SEVERAL and 2 * book.overpaid > book.paid
        rule = rules.UNSQUARED if usual else rules.OVERPAID
        yield rule.found(**where, count=book.overpaid, claim=book.an_overpaid)


def _starts_late(books: pd.DataFrame, business_since: date | None) -> bool:
    """Whether a company's ledger is a slice of its history: claims older than it move without having been
    opened, or it is one month of a company that has been writing for over a year."""
    first, last = books["first"].min(), books["last"].max()
    if not books["reserved"].any():
        return False
    older, months = books["older"].sum(), _months(first, last)
    if books["older_adjusted"].any() or older >= _SEVERAL or (older and months < 12):
        return True
    if business_since is None or books["brought_forward"].any():
        return False
    return not months and _months(business_since, first) > 12


def _stops_before(kinds: pd.DataFrame, day: date, parameters: Parameters) -> bool:
    """Whether a company's ledger ends before `day`, by a silence that its last twelve months make unlikely. One
    with a cut-off is judged among the deliveries."""
    last, cut_off = kinds["month"].max(), kinds["as_of"].max()
    if (silence := _months(last, day)) <= 0 or (pd.notna(cut_off) and cut_off >= last):
        return False
    recent = kinds.loc[kinds["month"] > last - pd.DateOffset(years=1), "movements"].sum()
    return bool(recent / 12 * silence >= parameters["ledger.movements_missed"])


def _is_quiet(kinds: pd.DataFrame, month: date) -> bool:
    return pd.isna(kinds["as_of"].max()) and _months(kinds["month"].max(), month) >= _QUIET_MONTHS


def stands(finding: Finding, waivers: Iterable[Waiver]) -> bool:
    """Whether it makes a result incomplete."""
    waived = finding.doubt and any(waiver.covers(finding) for waiver in waivers)
    return finding.severity == "error" and not waived


def reached(findings: Iterable[Finding], company: str, line: str) -> bool:
    return any(one.company == company and overlap(line, one.line or line) for one in findings)


def left_out(
    books: pd.DataFrame, totals: pd.DataFrame, undated: pd.DataFrame
) -> Iterator[tuple[Finding, tuple[Result, ...]]]:
    """The movements that no triangle can hold."""
    rows: Any = totals[totals["exchange_rate"].isna()].itertuples()
    for row in rows:
        yield rules.NO_RATE.found(**about(row), currency=row.currency), ("triangles",)
    rows = undated.merge(books[["company", "line", "file", "bond"]]).itertuples()
    for row in rows:
        if not row.wholly:
            reach: tuple[Result, ...] = ("triangles",) if row.bond else ("triangles", "matrices")
            yield rules.NO_LOSS_DATE.found(**about(row), amount=row.amount), reach
        elif not row.bond:
            yield rules.ONE_MATRIX.found(**about(row)), ()
