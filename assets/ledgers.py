"""Claims ledgers turned into triangles, case reserves and the statutory matrices."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.claims import CLAIMS
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.datasets.triangles import TRIANGLES
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.lines import BOND_LINES, usual_basis
from cauce.catalog.tables.ledgers import (
    CLAIMS_TRIANGLES,
    LEDGER_BOOKS,
    LEDGER_CLAIMS,
    LEDGER_MOVEMENTS,
    LEDGER_TOTALS,
    LEDGER_TRIANGLES,
)
from cauce.core.months import last_closed_year
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves.ledger import conventions, review, rules
from cauce.reserves.ledger.conventions import BOOK
from cauce.reserves.ledger.known import NO_LINE, known_claims
from cauce.reserves.ledger.matrices import matrix_findings


@step(
    "market",
    reads=(CLAIMS, POLICIES, BONDS, FINANCIALS, SERIES),
    writes=(CLAIMS_TRIANGLES, LEDGER_TOTALS, LEDGER_BOOKS, LEDGER_CLAIMS, LEDGER_MOVEMENTS),
)
def claims_triangles(work: Work) -> None:
    """Each claims ledger's totals and case reserves, and its triangles by year, quarter and month of loss."""
    gaps = work.gaps(CLAIMS)
    kinds = None if work.is_empty(CLAIMS) else work.query("ledger_kinds")
    books = None if kinds is None else _summed(work, kinds)
    # A line or company that lost all its rows has case reserves that nobody knows.
    read = set() if books is None else set(zip(books["company"], books["line"], strict=True))
    lost = [dict(zip(BOOK, key, strict=True)) for key in gaps.businesses() if key not in read]
    named = {key[0] for key in (*read, *gaps.businesses())}
    lost += [{"company": company, "line": NO_LINE} for company in sorted(gaps.companies() - named)]
    work.write(LEDGER_TOTALS, [key | {"currency": "MXN", "status": "incomplete"} for key in lost])
    if kinds is None or books is None:
        return
    totals = work.query("ledger_totals", books=books).assign(status="complete")
    totals["exchange_rate"] = _rates(work, totals["currency"])
    since = work.query("ledger_policies", books=books).groupby("company")["since"].min()
    found = [
        one
        for company, own in books.groupby("company")
        for one in review.reviewed(
            own, kinds[kinds["company"] == company], since.get(company), work.month, work.parameters
        )
    ]
    found += review.left_out(books, totals, work.query("ledger_undated"))
    known = known_claims(work.financials, totals, work.parameters)
    found += [(finding, review.ALL) for claims in known.values() for finding in claims.findings]
    work.report(*(finding for finding, _ in found))

    def doubted(result: review.Result, rows: pd.DataFrame) -> "pd.Series[bool]":
        standing = [
            one for one, results in found if result in results and review.stands(one, work.settings.waivers)
        ]
        return pd.Series([review.reached(standing, *key) for key in rows[BOOK].to_numpy()])

    def status(rows: pd.DataFrame, unsure: "pd.Series[bool]") -> "pd.Series[str]":
        unsure = unsure | pd.Series([gaps.reach(*key) for key in rows[BOOK].to_numpy()])
        return unsure.map({True: "incomplete", False: "complete"})

    unknown = totals[["case_reserves", "exchange_rate"]].isna().any(axis=1)
    work.write(LEDGER_TOTALS, totals.assign(status=status(totals, doubted("reserves", totals) | unknown)))
    work.write(LEDGER_BOOKS, books.assign(history_in_doubt=doubted("matrices", books))[LEDGER_BOOKS.names])
    unsure = totals[[bool(work.series.exchange_rate(one).missing) for one in totals["currency"]]]
    unrated = pd.MultiIndex.from_frame(books[BOOK]).isin(pd.MultiIndex.from_frame(unsure[BOOK]))
    books["status"] = status(books, doubted("triangles", books) | ~books["reserved"] | unrated)
    rates = totals.groupby("currency", as_index=False).agg(rate=("exchange_rate", "first"))
    shown = books[["book", *BOOK, "reserved", "status"]]
    work.write_query(CLAIMS_TRIANGLES, "ledger_claims_triangles", books=shown, rates=rates)
    work.metadata["ledgers"] = len(books)


def _summed(work: Work, kinds: pd.DataFrame) -> pd.DataFrame | None:
    """Add the rows up by claim, which tells each ledger's conventions, and then by month."""
    signed = conventions.signs(kinds)
    if signed.empty:
        return None
    books = conventions.books_of(kinds, signed)
    signed = signed.merge(books[[*BOOK, "book", "bond", "patchy", "lacks_starts"]], on=BOOK)
    work.db.register("signed", signed)
    work.define("ledger_rows")
    work.write_query(LEDGER_CLAIMS, "ledger_claims", signed=signed)
    books = conventions.with_conventions(books.merge(work.query("ledger_squaring", books=books), on="book"))
    work.write_query(
        LEDGER_MOVEMENTS, "ledger_movements", signed=conventions.with_weights(signed, books), books=books
    )
    return books


def _rates(work: Work, currencies: Iterable[str]) -> list[float]:
    pesos = {currency: work.series.exchange_rate(currency).value for currency in set(currencies)}
    return [pesos[currency] for currency in currencies]


@step(
    "market",
    reads=(LEDGER_MOVEMENTS, LEDGER_BOOKS, TRIANGLES, YEARBOOKS, POLICIES, BONDS, SERIES),
    writes=(LEDGER_TRIANGLES,),
)
def ledger_triangles(work: Work) -> None:
    """The RRC and SONR matrices of each claims ledger, by the year in which the policy started."""
    if work.is_empty(LEDGER_BOOKS):
        return
    for company, line in work.query("ledgers_not_used").itertuples(index=False):
        work.report(rules.NOT_USED.found(dataset=CLAIMS.name, company=company, line=line))
    year = last_closed_year(work.month)
    terms = {"year": year, "bond_lines": list(BOND_LINES)}
    movements = work.query("ledger_costs", **terms)
    if movements.empty:
        return
    work.define("earning")
    exposures = work.query("ledger_exposures", ledgers=movements[BOOK].drop_duplicates(), **terms)
    for rows, amounts in ((movements, ["amount"]), (exposures, ["exposure", "retained"])):
        rows["rate"] = pd.Series(_rates(work, rows["currency"]), dtype=float)
        rows[amounts] = rows[amounts].mul(rows["rate"], axis=0)

    gaps = {source.name: work.gaps(source).reach for source in (YEARBOOKS, POLICIES, BONDS)}
    ledgers, exposed, moved = [], dict(iter(exposures.groupby(BOOK))), dict(iter(movements.groupby(BOOK)))
    books: Any = work.read(LEDGER_BOOKS).itertuples()
    for book in books:
        if (own := moved.get(key := (book.company, book.line))) is None:
            continue
        findings, usable = matrix_findings(book, own, exposed.get(key, exposures[:0]), gaps, year)
        work.report(*findings)
        if usable:
            ledgers.append(
                {
                    "company": book.company,
                    "line": book.line,
                    "file": book.file,
                    "basis": usual_basis(book.line),
                }
                | {
                    "measure": "booked" if own["booked"].any() else "paid",
                    "first_origin": int(own["origin"].min()),
                }
                | {"both_kinds": book.line not in BOND_LINES and bool(own["sonr"].notna().any())}
            )
    if ledgers and len(exposures):
        frames = {"movements": movements, "exposures": exposures, "ledgers": pd.DataFrame(ledgers)}
        work.write_query(LEDGER_TRIANGLES, "ledger_triangles", year=year, **frames)
    work.metadata["ledgers"] = len(ledgers)
