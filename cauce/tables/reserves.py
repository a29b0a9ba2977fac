"""Reserves: every method's estimate, the booked one, and the booked one with its margin."""

from cauce.tables import COMPANY, CURRENCY, LINE, STATUS, Column, Table

_RESERVE = Column("reserve", "text", "`rrc`, `sonr`, `bonds_in_force`, `life`, `pension`, and so on")
_METHOD = Column("method", "text", "How it was valued")
_LEFT_OUT = Column("left_out", "money", "The amount, as written, of the input rows that were set aside")

_ESTIMATE = (
    COMPANY,
    LINE,
    CURRENCY,
    _RESERVE,
    _METHOD,
    Column("best_estimate", "money", "Gross of reinsurance, expenses included, without the risk margin"),
    Column("expenses", "money", "The part of the best estimate that is for expenses"),
    Column("ceded", "money", "The reinsurers' share of it, without expenses, before their default"),
    Column("recoverable", "money", "That share after the reinsurers' expected default"),
    Column("deviation", "money", "The retained 99.5% point less the retained mean"),
    Column("duration", "number", "The duration of its flows, in years"),
    Column("exposure", "money", "What the factor multiplies: unearned premium, bonded amount"),
    Column("factor", "number", "The mean index used"),
    Column("p995", "number", "Its 99.5% point"),
    _LEFT_OUT,
    STATUS,
    Column("shape", "numbers", "The loss, on any scale, at `cauce.distributions.PROBABILITIES`"),
    Column(
        "flows", "numbers", "Expected payments in years 1, 2, ..., adding up to the undiscounted estimate"
    ),
)

ESTIMATES = Table(
    "estimates",
    "Each reserve by every method that its data allow, side by side. Rows do not add up.",
    (*_ESTIMATE, Column("is_default", "flag", "Whether it is booked when the settings choose no other")),
    key=("company", "line", "currency", "reserve", "method"),
)

BEST_ESTIMATES = Table(
    "best_estimates",
    "The booked estimate of each reserve, before its risk margin.",
    _ESTIMATE,
    key=("company", "line", "currency", "reserve"),
    published=False,
)

RESERVES = Table(
    "reserves",
    "Technical reserves by the booked method, so that rows add up.",
    (
        COMPANY,
        LINE,
        CURRENCY,
        _RESERVE,
        _METHOD,
        Column("best_estimate", "money", "Gross of reinsurance", ("best_estimates.best_estimate",)),
        Column("deviation", "money", "The retained 99.5% point less the mean", ("best_estimates.deviation",)),
        Column("duration", "number", "In years", ("best_estimates.duration",)),
        Column(
            "capital_base",
            "money",
            "Its share of last month's RCS",
            ("best_estimates.deviation", "opening_balances.amount"),
        ),
        Column(
            "risk_margin",
            "money",
            "Cost of capital * capital base * duration",
            ("best_estimates.deviation", "best_estimates.duration", "opening_balances.amount"),
        ),
        Column(
            "total",
            "money",
            "Best estimate plus risk margin",
            ("best_estimates.best_estimate", "opening_balances.amount"),
        ),
        Column("recoverable", "money", "Due from reinsurers", ("best_estimates.recoverable",)),
        _LEFT_OUT,
        STATUS,
    ),
    key=("company", "line", "currency", "reserve"),
)

PREMIUM_VOLUMES = Table(
    "premium_volumes",
    "The size of each line, added up from its policies and bonds. A flow covers the twelve months to date, "
    "and is whole only if the files also list the policies that ended in them.",
    (
        COMPANY,
        LINE,
        Column("policies", "integer", "Policies or bonds in force", ("policies.policy", "bonds.policy")),
        Column("unearned", "money", "Unearned tariff premium", ("policies.premium",)),
        Column("retained_unearned", "money", "The part of it that is kept", ("policies.retention",)),
        Column("written", "money", "Premium issued, less what was cancelled", ("policies.premium",)),
        Column("retained_written", "money", "The part of it that is kept", ("policies.retention",)),
        Column("earned", "money", "Premium earned", ("policies.premium",)),
        Column("retained_earned", "money", "The part of it that is kept", ("policies.retention",)),
        Column("sum_insured", "money", "Sums insured in force", ("policies.sum_insured",)),
        Column("retained_sum_insured", "money", "The part of them that is kept", ("policies.retention",)),
        Column("bonded_amount", "money", "Bonded amount in force", ("bonds.bonded_amount",)),
        Column("retained_bonded_amount", "money", "The part of it that is kept", ("bonds.retention",)),
        STATUS,
    ),
    key=("company", "line"),
)
