"""The matrices that are built from claims ledgers."""

from cauce.datasets.claims import CLAIMS
from cauce.datasets.triangles import TRIANGLES
from cauce.tables import Column, Table

_SOURCES = {
    "origin": ("claims.start",),
    "development": ("claims.booked", "claims.start", "claims.occurred"),
    "amount": ("claims.amount", "claims.kind"),
    "exposure": (
        "yearbooks.written_premium",
        "yearbooks.bonded_amount",
        "policies.premium",
        "bonds.bonded_amount",
    ),
}

LEDGER_TRIANGLES = Table(
    "ledger_triangles",
    "The matrices made from `claims`, with the columns of `triangles`, for the companies and lines that "
    "give none.",
    tuple(Column(c.name, c.type, c.description, _SOURCES.get(c.name, ())) for c in TRIANGLES.columns),
    key=TRIANGLES.key,
)

MATRIX_SOURCES = (TRIANGLES, CLAIMS, LEDGER_TRIANGLES)
"""An error in any of these reaches whatever rests on a matrix."""
