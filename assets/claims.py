"""Claims ledgers turned into triangles, case reserves and the statutory matrices."""

import pandas as pd

from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.claims import CLAIMS
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.datasets.treaties import TREATIES
from cauce.catalog.datasets.triangles import TRIANGLES
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.lines import BOND_LINES
from cauce.catalog.tables.ledgers import (
    CLAIMS_TRIANGLES,
    LEDGER_BOOKS,
    LEDGER_CLAIMS,
    LEDGER_MOVEMENTS,
    LEDGER_TOTALS,
    LEDGER_TRIANGLES,
)
from cauce.catalog.tables.run import DELIVERIES
from cauce.catalog.tables.treaties import CLAIM_RISKS
from cauce.core.months import last_closed_year
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves.estimate import pesos_for
from cauce.reserves.ledger import conventions, rules
from cauce.reserves.ledger.conventions import BOOK
from cauce.reserves.ledger.results import usable_ledgers, write_lost, write_reviewed


@step(
    "market",
    reads=(CLAIMS, POLICIES, BONDS, FINANCIALS, SERIES, DELIVERIES, TREATIES),
    writes=(CLAIMS_TRIANGLES, LEDGER_TOTALS, LEDGER_BOOKS, LEDGER_CLAIMS, LEDGER_MOVEMENTS, CLAIM_RISKS),
)
def claims_triangles(work: Work) -> None:
    """Each claims ledger's totals and case reserves, and its triangles by year, quarter and month of loss."""
    kinds = None if work.is_empty(CLAIMS) else work.query("ledger_kinds")
    books = None if kinds is None else _summed(work, kinds)
    write_lost(work, books)
    if kinds is None or books is None:
        return
    totals, policies = (work.query(name, books=books) for name in ("ledger_totals", "ledger_policies"))
    frames = write_reviewed(work, books, kinds, totals, policies, work.query("ledger_undated"))
    work.write_query(CLAIMS_TRIANGLES, "ledger_claims_triangles", **frames)
    work.metadata["ledgers"] = len(books)


def _summed(work: Work, kinds: pd.DataFrame) -> pd.DataFrame | None:
    """Add the rows up by claim, which tells each ledger's conventions, and then by month."""
    signed = conventions.signs(kinds)
    if signed.empty:
        return None
    books = conventions.books_of(kinds, signed)
    books["by_claim"] = books["company"].isin(work.distinct(TREATIES, "company"))
    signed = signed.merge(books[[*BOOK, "book", "bond", "patchy", "lacks_starts", "by_claim"]], on=BOOK)
    work.db.register("signed", signed)
    work.define("ledger_rows")
    work.write_query(LEDGER_CLAIMS, "ledger_claims", signed=signed)
    books = conventions.with_conventions(books.merge(work.query("ledger_squaring", books=books), on="book"))
    work.write_query(
        LEDGER_MOVEMENTS, "ledger_movements", signed=conventions.with_weights(signed, books), books=books
    )
    if books["by_claim"].any():
        work.write_query(CLAIM_RISKS, "claim_risks")
    return books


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
        rows["rate"] = pesos_for(work.series, rows["currency"])
        rows[amounts] = rows[amounts].mul(rows["rate"], axis=0)
    ledgers = usable_ledgers(work, movements, exposures)
    if len(ledgers) and len(exposures):
        frames = {"movements": movements, "exposures": exposures, "ledgers": ledgers}
        work.write_query(LEDGER_TRIANGLES, "ledger_triangles", year=year, **frames)
    work.metadata["ledgers"] = len(ledgers)
