"""A ledger's conventions, which only its own figures tell: which way each kind's amounts point, and what
lowers a case reserve."""

import numpy as np
import pandas as pd

from cauce.catalog.lines import BOND_LINES

BOOK = ["company", "line"]
# What each kind adds to, and with which sign, once its amounts point the usual way.
_EFFECTS = {
    **dict.fromkeys(("estimate", "adjustment", "reopening", "balance"), ("reserve", 1)),
    **dict.fromkeys(("decrease", "closing"), ("reserve", -1)),
    "payment": ("claims_paid", 1),
    "payment_reversal": ("claims_paid", -1),
    "expense": ("adjustment_expenses", 1),
    "expense_reversal": ("adjustment_expenses", -1),
    "expense_reserve": ("expense_reserve", 1),
    "expense_decrease": ("expense_reserve", -1),
    **dict.fromkeys(("salvage", "recovery"), ("salvage_and_recoveries", 1)),
    "recovery_reversal": ("salvage_and_recoveries", -1),
    "deductible": ("deductibles", 1),
    "deductible_reversal": ("deductibles", -1),
    "reinsurance": ("reinsurance_recoveries", 1),
}
# These go both ways, so only the estimates beside them say which way is up.
_TWO_WAY = ("adjustment", "expense_reserve")
# Fewer rows of one sign may be a month's reversals, and no convention of their file.
_TELLING_ROWS = 5


def signs(kinds: pd.DataFrame) -> pd.DataFrame:
    """For each company, line, file and kind: its `measure`, the `sign` that its amounts take there, and how
    many of its rows point `against` the rest. `kinds` has their `amount`, `positive` and `negative` rows."""
    key = [*BOOK, "file", "kind"]
    rows = kinds[kinds["kind"].isin(_EFFECTS)].groupby(key, as_index=False)
    own = rows[["amount", "positive", "negative"]].sum()
    in_line = own.groupby([*BOOK, "kind"])["amount"].transform("sum").round(2)
    in_file = own.groupby(["company", "file", "kind"])[["positive", "negative"]].transform("sum")
    lead = in_file["positive"] - in_file["negative"]
    telling = (in_file.max(axis=1) >= _TELLING_ROWS) & (in_file.min(axis=1) == 0)
    way = pd.Series(np.where(telling, np.sign(lead), np.where(in_line < 0, -1, 1)), own.index)
    of_estimates = way.where(own["kind"].isin(("estimate", "balance")))
    up = of_estimates.groupby([own[name] for name in (*BOOK, "file")]).transform("max")
    up = up.fillna(of_estimates.groupby([own[name] for name in BOOK]).transform("max")).fillna(1)
    way = way.mask(own["kind"].isin(_TWO_WAY), up)
    effects = [_EFFECTS[kind] for kind in own["kind"]]
    return own[key].assign(
        measure=[measure for measure, _ in effects],
        sign=(way * [sign for _, sign in effects]).astype(int),
        against=np.where(way > 0, own["negative"], own["positive"]),
    )


def books_of(kinds: pd.DataFrame, signed: pd.DataFrame) -> pd.DataFrame:
    """A row for each company's line, numbered as a `book`, with what its kinds and dates say of it."""
    used = kinds.merge(signed, on=[*BOOK, "file", "kind"])
    rows = used.assign(
        reserved=(used["measure"] == "reserve") & (used["positive"] + used["negative"] > 0),
        reserves_expenses=used["measure"] == "expense_reserve",
        brought_forward=used["kind"] == "balance",
    ).groupby(BOOK)
    counts = rows[["movements", "with_loss", "with_start"]].sum()
    some = counts[["with_loss", "with_start"]]
    lowering = signed["against"].where(signed["kind"].isin(("decrease", "closing", "expense_decrease")), 0)
    books = (
        rows[["reserved", "reserves_expenses", "brought_forward"]]
        .any()
        .assign(
            file=rows["file"].max(),
            first=rows["month"].min() - pd.offsets.MonthBegin(),
            last=rows["month"].max(),
            patchy=(some.gt(0) & some.lt(counts["movements"], axis=0)).any(axis=1),
            gives_starts=counts["with_start"] > 0,
            lacks_starts=counts["with_start"] < counts["movements"],
            against=lowering.groupby([signed[name] for name in BOOK]).sum(),
        )
        .reset_index()
    )
    first = books.groupby("company")["first"].transform("min")
    return books.assign(book=books.index, bond=books["line"].isin(BOND_LINES), company_first=first)


def with_conventions(books: pd.DataFrame) -> pd.DataFrame:
    """Adds `releases`, where an adjustment takes each payment out of the reserve, and `withholds`, where a
    deductible does so itself. Each is what squares more of the line's claims; failing any, of the company's."""

    def prevails(column: str, over: str) -> "pd.Series[bool]":
        lead = books[column] - books[over]
        silent = books[column] + books[over] == 0
        return lead.mask(silent, lead.groupby(books["company"]).transform("sum")) > 0

    releases = prevails("released", "settled")
    return books.assign(releases=releases, withholds=prevails("withheld", "collected") & ~releases)


def with_weights(signed: pd.DataFrame, books: pd.DataFrame) -> pd.DataFrame:
    """Adds what a signed peso does to the reserve for the claim (`on_claim`) and for its expenses."""
    rows = signed.merge(books[[*BOOK, "releases", "withholds", "reserved", "reserves_expenses"]], on=BOOK)
    measure, deducts = rows["measure"], ~rows["releases"]
    lowers = ((measure == "claims_paid") & deducts) | ((measure == "deductibles") & rows["withholds"])
    spends = (measure == "adjustment_expenses") & deducts & rows["reserves_expenses"]
    return rows.assign(
        on_claim=(measure == "reserve").astype(int) - (lowers & rows["reserved"]),
        on_expenses=(measure == "expense_reserve").astype(int) - spends,
    )
