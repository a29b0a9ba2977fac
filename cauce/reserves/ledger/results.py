"""Each ledger's totals and matrices, and which of its results are in doubt."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.claims import CLAIMS
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.lines import BOND_LINES, usual_basis
from cauce.catalog.tables.ledgers import LEDGER_BOOKS, LEDGER_TOTALS
from cauce.core.findings import Finding
from cauce.core.months import last_closed_year
from cauce.reserves.estimate import pesos_for
from cauce.reserves.ledger import review, rules
from cauce.reserves.ledger.conventions import BOOK
from cauce.reserves.ledger.known import NO_LINE, known_claims
from cauce.reserves.ledger.review import about
from cauce.valuation import Valuation


def write_lost(valuation: Valuation, books: pd.DataFrame | None) -> None:
    """A line or company that lost all its rows has case reserves that nobody knows."""
    gaps = valuation.gaps(CLAIMS)
    read = set() if books is None else set(zip(books["company"], books["line"], strict=True))
    lost = [dict(zip(BOOK, key, strict=True)) for key in gaps.businesses() if key not in read]
    named = {key[0] for key in (*read, *gaps.businesses())}
    lost += [{"company": company, "line": NO_LINE} for company in sorted(gaps.companies() - named)]
    valuation.write(LEDGER_TOTALS, [key | {"currency": "MXN", "status": "incomplete"} for key in lost])


def write_reviewed(
    valuation: Valuation,
    books: pd.DataFrame,
    kinds: pd.DataFrame,
    totals: pd.DataFrame,
    policies: pd.DataFrame,
    undated: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    """Write `ledger_totals` and `ledger_books`, and give the frames that the ledgers' triangles need."""
    gaps, since = valuation.gaps(CLAIMS), policies.groupby("company")["since"].min()
    totals = totals.assign(status="complete", exchange_rate=pesos_for(valuation.series, totals["currency"]))
    found = [
        one
        for company, own in books.groupby("company")
        for one in review.reviewed(
            own, kinds[kinds["company"] == company], since.get(company), valuation.month, valuation.parameters
        )
    ]
    found += review.left_out(books, totals, undated)
    known = known_claims(valuation.financials, totals, valuation.parameters)
    found += [(finding, review.ALL) for claims in known.values() for finding in claims.findings]
    valuation.report(*(finding for finding, _ in found))
    waivers = valuation.settings.waivers

    def doubted(result: review.Result, rows: pd.DataFrame) -> "pd.Series[bool]":
        standing = [one for one, results in found if result in results and review.stands(one, waivers)]
        return pd.Series([review.reached(standing, *key) for key in rows[BOOK].to_numpy()])

    def status(rows: pd.DataFrame, unsure: "pd.Series[bool]") -> "pd.Series[str]":
        unsure = unsure | pd.Series([gaps.reach(*key) for key in rows[BOOK].to_numpy()])
        return unsure.map({True: "incomplete", False: "complete"})

    unknown = totals[["case_reserves", "exchange_rate"]].isna().any(axis=1)
    totals["status"] = status(totals, doubted("reserves", totals) | unknown)
    books["history_in_doubt"] = doubted("matrices", books)
    valuation.write(LEDGER_TOTALS, totals)
    valuation.write(LEDGER_BOOKS, books[LEDGER_BOOKS.names])
    unsure = totals[[bool(valuation.series.exchange_rate(one).missing) for one in totals["currency"]]]
    unrated = pd.MultiIndex.from_frame(books[BOOK]).isin(pd.MultiIndex.from_frame(unsure[BOOK]))
    books["status"] = status(books, doubted("triangles", books) | ~books["reserved"] | unrated)
    rates = totals.groupby("currency", as_index=False).agg(rate=("exchange_rate", "first"))
    return {"books": books[["book", *BOOK, "reserved", "status"]], "rates": rates}


def usable_ledgers(valuation: Valuation, movements: pd.DataFrame, exposures: pd.DataFrame) -> pd.DataFrame:
    """Those that give matrices. Amounts are in pesos."""
    year = last_closed_year(valuation.month)
    gaps = {source.name: valuation.gaps(source).reach for source in (YEARBOOKS, POLICIES, BONDS)}
    ledgers, exposed, moved = [], dict(iter(exposures.groupby(BOOK))), dict(iter(movements.groupby(BOOK)))
    books: Any = valuation.read(LEDGER_BOOKS).itertuples()
    for book in books:
        if (own := moved.get(key := (book.company, book.line))) is None:
            continue
        findings, usable = matrix_findings(book, own, exposed.get(key, exposures[:0]), gaps, year)
        valuation.report(*findings)
        if usable:
            measure = "booked" if own["booked"].any() else "paid"
            both = book.line not in BOND_LINES and bool(own["sonr"].notna().any())
            ledgers.append((*key, book.file, usual_basis(book.line), measure, int(own["origin"].min()), both))
    return pd.DataFrame(ledgers, columns=[*BOOK, "file", "basis", "measure", "first_origin", "both_kinds"])


def matrix_findings(
    book: Any,
    movements: pd.DataFrame,
    exposures: pd.DataFrame,
    lost_rows: Mapping[str, Callable[[str, str], bool]],
    year: int,
) -> tuple[list[Finding], bool]:
    """Also whether the matrices can be made. `lost_rows` says, by dataset, whether a line lost any."""
    where, found = about(book), []
    unrated = {c for rows in (movements, exposures) for c in rows.loc[rows["rate"].isna(), "currency"]}
    if unrated:
        return [rules.NO_MATRIX_RATE.found(**where, currency=", ".join(sorted(unrated)))], False
    unplaced = movements["origin"].isna()
    if unplaced.all() or (unplaced.any() and not book.gives_starts):
        return [rules.NO_STARTS.found(**where)], False
    if unplaced.any():
        found.append(rules.NO_START.found(**where, amount=movements.loc[unplaced, "amount"].sum()))
    if book.history_in_doubt:
        found.append(rules.IN_DOUBT.found(**where))
    movements, exposed = movements[~unplaced], exposures.groupby("origin")["exposure"].sum()
    bare = movements[~movements["origin"].isin(exposed[exposed > 0].index)]
    if len(bare):
        years = ", ".join(str(int(origin)) for origin in sorted(set(bare["origin"])))
        found.append(rules.NO_EXPOSURE.found(**where, years=years, amount=bare["amount"].sum()))
    if len(exposures):
        source = (
            "yearbooks" if exposures["printed"].all() else "bonds" if book.line in BOND_LINES else "policies"
        )
        # A list with ended contracts from every earlier origin is no list of those in force.
        earlier = exposures[exposures["origin"].between(movements["origin"].min(), year - 1)]
        with_ended = len(earlier) and earlier.groupby("origin")["ended"].any().all() and bare.empty
        if source != "yearbooks" and not with_ended:
            found.append(rules.FROM_CONTRACTS.found(**where))
        if lost_rows[source](book.company, book.line):
            found.append(rules.EXPOSURE_INCOMPLETE.found(**where, source=source))
    if (last := int((movements["origin"] + movements["rrc"]).max())) < year:
        found.append(rules.ENDS_EARLY.found(**where, last=last, year=year))
    return found, True
