"""What a ledger's statutory matrices lack."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from cauce.catalog.lines import BOND_LINES
from cauce.core.findings import Finding
from cauce.reserves.ledger import rules
from cauce.reserves.ledger.review import about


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
