"""Results of the general formula that no other regime has."""

from cauce.catalog.tables import COMPANY, LINE, STATUS, Column, Table

CAPITAL_BY_LINE = Table(
    "capital_by_line",
    "The RCS allocated to lines. A company's rows add up to its RCS.",
    (
        COMPANY,
        LINE,
        Column(
            "underwriting", "money", "The line's own risks, after diversification", ("risk_blocks.allocated",)
        ),
        Column(
            "shared",
            "money",
            "Its part of asset, reinsurer, counterparty and operational risk",
            ("capital_components.amount", "best_estimates.best_estimate"),
        ),
        Column("allocated", "money", "The sum of the two", ("capital_components.amount",)),
        STATUS,
    ),
    key=("company", "line"),
)

FUTURE_BOND_CLAIMS = Table(
    "future_bond_claims",
    "What is still to be paid on the origin years of each bond matrix.",
    (
        COMPANY,
        LINE,
        Column("mean", "money", "The expected claims, gross", ("matrices.exposure", "pools.mean_index")),
        Column("retained_mean", "money", "The part of them that is kept", ("matrices.retention",)),
        Column(
            "retained_p995",
            "money",
            "Its 99.5% point, before recoveries",
            ("matrices.exposure", "matrices.amount"),
        ),
        Column(
            "net_p995",
            "money",
            "The 99.5% point of what each year's claims exceed its recoveries and non-proportional cover by",
            ("matrices.exposure", "matrices.amount", "recovery_patterns.share"),
        ),
        Column("large_years", "integer", "The years in which it wrote over a tenth of the market"),
        Column("z", "rate", "The probability that an index is drawn from its own", ("loss_factors.z",)),
        STATUS,
    ),
    key=("company", "line"),
)
