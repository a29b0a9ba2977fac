"""Results of the general formula that no other regime has."""

from cauce.catalog.tables import COMPANY, LINE, STATUS
from cauce.catalog.tables.columns import integer, money, rate, table

CAPITAL_BY_LINE = table(
    "capital_by_line",
    "The RCS allocated to lines. A company's rows add up to its RCS.",
    (COMPANY, LINE),
    money("underwriting", "The line's own risks, after diversification", "risk_blocks.allocated"),
    money(
        "shared",
        "Its part of asset, reinsurer, counterparty and operational risk",
        "capital_components.amount; best_estimates.best_estimate",
    ),
    money("allocated", "The sum of the two", "capital_components.amount"),
    STATUS,
)

FUTURE_BOND_CLAIMS = table(
    "future_bond_claims",
    "What is still to be paid on the origin years of each bond matrix.",
    (COMPANY, LINE),
    money("mean", "The expected claims, gross", "matrices.exposure; pools.mean_index"),
    money("retained_mean", "The part of them that is kept", "matrices.retention"),
    money("retained_p995", "Its 99.5% point, before recoveries", "matrices.exposure; matrices.amount"),
    money(
        "net_p995",
        "The 99.5% point of what each year's claims exceed its recoveries and non-proportional cover by",
        "matrices.exposure; matrices.amount; recovery_patterns.share",
    ),
    integer("large_years", "The years in which it wrote over a tenth of the market"),
    rate("z", "The probability that an index is drawn from its own", "loss_factors.z"),
    STATUS,
)
