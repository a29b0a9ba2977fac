"""The map of accounts."""

from typing import Literal

from cauce.catalog.settings.section import Line, Section

Concept = Literal[
    "written_premium",
    "ceded_premium",
    "investments",
    "recoverable",
    "rrc",
    "bonds_in_force",
    "known_claims",
    "sonr",
    "catastrophe",
    "contingency",
    "special",
    "fluctuation",
    "rrc_change",
    "claims_cost",
    "sonr_change",
    "reserves_change",
    "recoverable_change",
    "none",
]


class AccountRule(Section):
    """What an account of the trial balance holds, with all its parts, where its name does not tell."""

    account: str
    """Its code, or a pattern such as `2100-*`."""
    concept: Concept | None = None
    """What it is reconciled with, or takes the other side of in the journal; `none` leaves it out."""
    line: Line | None = None
    """Its line."""
    company: str | None = None
    """Only for this company."""
