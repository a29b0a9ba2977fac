"""`cauce diff`: what moved between two months or two revisions."""

import sys
from datetime import date

import pandas as pd

from cauce.catalog.home import Home
from cauce.core.errors import CauceError
from cauce.core.months import month_end
from cauce.warehouse import Revision, Warehouse
from cauce.warehouse.movements import PARTS, capital_movements, reserve_movements
from pipelines.output import print_csv, print_table, say

Named = tuple[date, int | None]


def diff(home: Home, first: Named, second: Named | None = None, company: str | None = None) -> None:
    warehouse = Warehouse(home)
    after = warehouse.revision(*(second or first))
    before = (
        warehouse.revision(*first)
        if second
        else warehouse.revision(month_end(after.month, -1), after.previous_revision)
    )
    if before.month > after.month:
        raise CauceError("Give the earlier month first.")
    with warehouse.reading() as db:
        reserves, capital = reserve_movements(db, before, after), capital_movements(db, before, after)
    if company is not None:
        if company not in (known := {*reserves["company"], *capital["company"]}):
            raise CauceError(
                f"Neither has results for '{company}'. They have them for: {', '.join(sorted(known))}."
            )
        reserves, capital = reserves[reserves["company"] == company], capital[capital["company"] == company]
    say(f"From {_name(before)} to {_name(after)}, in pesos.")
    (_print_tables if sys.stdout.isatty() else _print_tidy)(reserves, capital)


def _name(revision: Revision) -> str:
    return f"{revision.month:%Y-%m} revision {revision.revision}" + revision.stale * " (stale)"


def _print_tables(reserves: pd.DataFrame, capital: pd.DataFrame) -> None:
    """A column for each reserve would not fit, so each is a short list of its causes."""
    for company in sorted({*reserves["company"], *capital["company"]}):
        rows: list[tuple[object, ...]] = []
        for row in reserves[reserves["company"] == company].to_dict("records"):
            if causes := [(f"    {part}", None, row[part], None) for part in PARTS if row[part]]:
                name = (
                    f"{row['reserve']} {row['line']} {row['currency']}"
                    + (row["status"] != "complete") * " (incomplete)"
                )
                rows += [(name, row["opening"], row["closing"] - row["opening"], row["closing"]), *causes]
        for regime, parts in capital[capital["company"] == company].groupby("regime"):
            amounts = parts.assign(component="    " + parts["component"])[
                ["component", "opening", "change", "closing"]
            ]
            if len(moved := amounts[amounts["change"] != 0]):
                rows += [(f"capital {regime}", *amounts.iloc[:, 1:].sum()), *moved.itertuples(index=False)]
        if rows:
            print_table(("", "opening", "change", "closing"), rows, company)
        else:
            say(f"{company}: no change.", "dim")


def _print_tidy(reserves: pd.DataFrame, capital: pd.DataFrame) -> None:
    """Each figure's `opening`, its parts, and its `closing`."""
    rows = [
        (row["company"], row["reserve"], row["line"], row["currency"], part, row[part])
        for row in reserves.to_dict("records")
        for part in ("opening", *(part for part in PARTS if row[part]), "closing")
    ]
    for (company, regime), parts in capital.groupby(["company", "regime"]):
        moved = parts.loc[parts["change"] != 0, ["component", "change"]].itertuples(index=False)
        amounts = [("opening", parts["opening"].sum()), *moved, ("closing", parts["closing"].sum())]
        rows += [(company, f"capital/{regime}", None, None, part, float(amount)) for part, amount in amounts]
    print_csv(("company", "figure", "line", "currency", "part", "amount"), rows)
