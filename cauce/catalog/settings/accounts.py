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
    "claims_expenses",
    "other_benefits",
    "acquisition_cost",
    "operating_expenses",
    "financial_result",
    "income_tax",
    "cash",
    "premiums_receivable",
    "policy_loans",
    "deferred_tax_assets",
    "intangible_assets",
    "weak_assets",
    "premiums_on_deposit",
    "administered_funds",
    "other_technical_reserves",
    "paid_in_capital",
    "own_share_reserve",
    "property_revaluation",
    "none",
]


class AccountRule(Section):
    """What an account of the trial balance holds, with all its parts, where its name does not tell."""

    account: str
    """Its code, or a pattern such as `2100-*`."""
    concept: Concept | None = None
    """What it holds, for the reconciliation, the journal and `financials`; `none` is any other thing."""
    line: Line | None = None
    """Its line."""
    company: str | None = None
    """Only for this company."""
