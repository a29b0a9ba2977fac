"""The rows of a listing of policies or bonds against each other."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.core.findings import Finding, doubt, place
from cauce.ingest.cross_checks import CrossCheck, Seen

REPEATED = doubt(
    "repeated_policy",
    "{policy} is also in {other}, and nothing tells the two rows apart. Both count, as do {count:,} such "
    "repeats in all, for {total:,.2f}. Delete the copies. If they are real, name the column that tells them "
    'apart under [[files]] in cauce.toml, as columns = {{ endorsement = "..." }}, or waive this finding.',
    "{policy} también está en {other} y nada distingue los dos renglones. Ambos cuentan; en total son {count:,} "
    "repeticiones, por {total:,.2f}. Borre las copias. Si son reales, indique la columna que las distingue en "
    '[[files]] de cauce.toml, como columns = {{ endorsement = "..." }}, o dispense este hallazgo.',
)
UNDATED = doubt(
    "cancelled_without_date",
    "{policy} is marked as cancelled, but no date or negative row says when ({count:,} in all, for "
    "{total:,.2f}). They hold no reserve, and their premium stays written. Add the date of cancellation, or "
    "waive this finding if all were cancelled by the month's end.",
    "{policy} figura como cancelada, pero ninguna fecha ni renglón negativo dice cuándo ({count:,} en total, por "
    "{total:,.2f}). No llevan reserva y su prima sigue emitida. Agregue la fecha de cancelación, o dispense "
    "este hallazgo si todas se cancelaron antes del cierre.",
)
WITHOUT_ISSUE = doubt(
    "reduction_without_issue",
    "{policy} is reduced or cancelled, but its issue is not listed ({count:,} in all, for {total:,.2f}), so "
    "the reserve is short. Export the listing from the issue of the oldest policy in force.",
    "{policy} se disminuye o cancela, pero su emisión no está en la relación ({count:,} en total, por "
    "{total:,.2f}), así que la reserva queda corta. Exporte desde la emisión de la póliza vigente más antigua.",
)


def _find(seen: Seen) -> Iterator[Finding]:
    if seen.is_empty(POLICIES) and seen.is_empty(BONDS):
        return
    repeated: Any = seen.query("listed_repeated")
    for row in repeated.to_dict("records"):
        other = f"{row['other_file']}, {place(row['other_sheet'], row['other_row'])}"
        found = REPEATED.found(location=place(row["sheet"], row["row"]), other=other, **row)
        yield found if row["copied"] else replace(found, severity="warning", doubt=False)
    unmatched: Any = seen.query("listed_unmatched")
    for row in unmatched.to_dict("records"):
        rule = UNDATED if row["rule"] == "undated" else WITHOUT_ISSUE
        yield rule.found(location=place(row["sheet"], row["row"]), **row)


LISTINGS = CrossCheck(_find)
