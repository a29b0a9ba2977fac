"""Reserves: every method's estimate, the booked one, and the booked one with its margin."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, ORIGIN, STATUS, Column, Table
from cauce.catalog.tables.market import GAP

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
    Column("admin_expense", "rate", "The expense rate used, alpha"),
    Column("exchange_rate", "number", "Pesos for one unit of the currency"),
    _LEFT_OUT,
    STATUS,
    Column("shape", "numbers", "The loss, on any scale, at `cauce.core.distributions.PROBABILITIES`"),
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

ESTIMATE_GAPS = Table(
    "estimate_gaps",
    "What each estimate lacks. A reserve with no estimate at all has no currency or method.",
    (*_ESTIMATE[:5], *GAP),
    key=(*ESTIMATES.key, "kind", "name", "text_en"),
    published=False,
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

_PREMIUMS = (
    Column("unearned", "money", "Unearned tariff premium", ("policies.premium",)),
    Column("retained_unearned", "money", "The part of it that is kept", ("policies.retention",)),
    Column("written", "money", "Premium issued, less what was cancelled", ("policies.premium",)),
    Column("retained_written", "money", "The part of it that is kept", ("policies.retention",)),
    Column("earned", "money", "Premium earned", ("policies.premium",)),
    Column("retained_earned", "money", "The part of it that is kept", ("policies.retention",)),
)
_RECENT_PREMIUMS = (
    Column("written_month", "money", "Premium written in the month", ("policies.premium",)),
    Column("written_year_to_date", "money", "Premium written since January", ("policies.premium",)),
    Column("ceded_year_to_date", "money", "The part of it that is ceded", ("policies.retention",)),
)

PREMIUM_VOLUMES = Table(
    "premium_volumes",
    "The size of each line, added up from its policies and bonds. A flow covers the twelve months to date, "
    "and is whole only if the files also list the policies that ended in them.",
    (
        COMPANY,
        LINE,
        Column("policies", "integer", "Policies or bonds in force", ("policies.policy", "bonds.policy")),
        *_PREMIUMS,
        Column("sum_insured", "money", "Sums insured in force", ("policies.sum_insured",)),
        Column("retained_sum_insured", "money", "The part of them that is kept", ("policies.retention",)),
        Column("bonded_amount", "money", "Bonded amount in force", ("bonds.bonded_amount",)),
        Column("retained_bonded_amount", "money", "The part of it that is kept", ("bonds.retention",)),
        STATUS,
        *_RECENT_PREMIUMS,
    ),
    key=("company", "line"),
)

PREMIUMS_BY_CURRENCY = Table(
    "premiums_by_currency",
    "The premiums of `premium_volumes`, in the currency of their policies and not in pesos.",
    (
        COMPANY,
        LINE,
        Column("currency", "text", "The currency of the amounts"),
        Column("exchange_rate", "number", "Pesos for one unit of it, at the month's end", ("series.value",)),
        Column("policies", "integer", "Policies in force", ("policies.policy",)),
        *_PREMIUMS,
        *_RECENT_PREMIUMS,
        STATUS,
    ),
    key=("company", "line", "currency"),
)

POLICY_TOTALS = Table(
    "policy_totals",
    "What the unexpired-risk reserve needs of the policies in force, in their own currency.",
    (
        COMPANY,
        LINE,
        CURRENCY,
        Column("policies", "integer", "How many are in force"),
        Column("unearned", "money", "Unearned premium, each row by its own term"),
        Column("retained_unearned", "money", "The part of it that is kept"),
        Column("running", "money", "That of the policy years that have begun, which bears expenses"),
        Column("at_risk", "money", "The part of it that bears claims: all but the endowments'"),
        Column("retained", "money", "The part of that which is kept"),
        Column("retained_years", "number", "That part times each policy's duration; caución only"),
        Column("accumulated", "money", "Premium in advance, later years' premiums and endowments' savings"),
        Column("ceded_accumulated", "money", "The reinsurers' share of them"),
        Column("advance", "money", "The part of them whose cover has not started"),
        Column("priced", "money", "The part of `running` that has a catastrophe risk premium"),
        Column("retained_priced", "money", "The part of that which is kept"),
        Column("risk_unearned", "money", "The unearned part of those risk premiums"),
        Column("ceded_risk_unearned", "money", "The reinsurers' share of it"),
        Column("month_earned", "money", "Retained premium earned in the month, of rows without one"),
        Column("month_risk_earned", "money", "Retained risk premium earned in the month"),
        Column(
            "month_begun", "money", "Retained mortgage premium of the later years that began in the month"
        ),
        Column("month_begun_net", "money", "The same, less acquisition cost"),
        Column("retained_earned", "money", "Retained premium earned in the twelve months"),
        Column("insured", "flag", "Whether any of them gives its sum insured"),
        Column("files", "text", "Where the policies are listed"),
    ),
    key=("company", "line", "currency"),
    published=False,
)

_BOND_GROUP = (
    COMPANY,
    LINE,
    CURRENCY,
    Column("assumed", "text", "`direct`, `proportional`, or `at_premium` for foreign and non-proportional"),
    Column("cedant", "text", "Who ceded it"),
    Column("cedant_factor", "rate", "The cedant's omega, where the file gives it"),
)
_BOND_GROUP_KEY = tuple(column.name for column in _BOND_GROUP)

BOND_TOTALS = Table(
    "bond_totals",
    "The bonds in force that share a factor, added up in their own currency.",
    (
        *_BOND_GROUP,
        Column("bonds", "integer", "How many are in force"),
        Column("without_end", "integer", "Those that would be earned over their term, and have none"),
        Column("bonded_amount", "money", "Their bonded amount"),
        Column("retained", "money", "The part of it that is kept"),
        Column("unexpired", "money", "Bonded amount times each bond's unexpired fraction"),
        Column("ceded_unexpired", "money", "The reinsurers' share of that"),
        Column("accumulated", "money", "Premium that is held in place of expected claims"),
        Column("ceded_accumulated", "money", "The reinsurers' share of it"),
        Column("loading", "money", "The expense loading of that premium"),
        Column("ceded_loading", "money", "The reinsurers' share of it"),
        Column("new_retained", "money", "Retained bonded amount whose cover starts in the month"),
        Column("new_premium", "money", "The retained premium of those bonds"),
        Column("files", "text", "Where the bonds are listed"),
    ),
    key=_BOND_GROUP_KEY,
    published=False,
)

BOND_FACTORS = Table(
    "bond_factors",
    "The factors of each group of bonds, by method.",
    (
        *_BOND_GROUP,
        _METHOD,
        Column("factor", "number", "Its omega"),
    ),
    key=(*_BOND_GROUP_KEY, "method"),
    published=False,
)

_POLICY_TYPE = Column("policy_type", "text", "Caución's type: `A` up to a year, `B` longer, `C` open-ended")

POLICY_RESERVES = Table(
    "policy_reserves",
    "The booked reserve of each row of a policy or bond. `best_estimate` is `exchange_rate * amount * "
    "unearned_fraction * (factor + admin_expense) + accumulated`, with the rates of its booked row in "
    "`estimates` unless it has its own.",
    (
        COMPANY,
        LINE,
        Column("policy", "text", "Its number"),
        CURRENCY,
        Column("reserve", "text", "`rrc`, `bonds_in_force` or `life`"),
        Column(
            "state",
            "text",
            "`in_force` in its own term, or with no reserve `expired`, `cancelled` or `released`",
        ),
        _POLICY_TYPE,
        Column("earning", "text", "Its curve or plan with their parameters; null when plainly linear"),
        Column("start", "date", "The first day of cover"),
        Column("end", "date", "The day its term ends"),
        Column(
            "amount",
            "money",
            "Its premium, bonded amount or life sum assured, in its own currency",
            ("policies.premium", "bonds.bonded_amount", "life_policies.sum_assured"),
        ),
        Column("retention", "rate", "The share kept", ("policies.retention", "bonds.retention")),
        Column("unearned_fraction", "number", "The share of `amount` that is reserved for (FND)"),
        Column("unearned", "money", "Unearned tariff premium", ("policies.premium",)),
        Column("factor", "number", "Its own factor, where that is not its line's"),
        Column(
            "accumulated",
            "money",
            "Premium held whole: in advance, later years', a risk premium, an assumed bond's",
        ),
        Column(
            "best_estimate", "money", "Gross of reinsurance", ("best_estimates.factor", "policies.premium")
        ),
        Column("duration", "number", "Its own duration in years, for caución"),
        Column(
            "risk_margin",
            "money",
            "Its line's margin, shared by retained unearned premium, times its duration for caución",
            ("reserves.risk_margin",),
        ),
        *ORIGIN,
        Column("endorsement", "text", "The row's endorsement"),
        Column("item", "text", "Its item (inciso)"),
        Column("cover", "text", "Its cover"),
        Column("movement", "text", "`issue`, `increase`, `cancellation` and so on, where the listing says"),
        Column(
            "own_expense", "rate", "0 in place of its line's `admin_expense`, where its premium is held whole"
        ),
        Column(
            "recoverable",
            "money",
            "Its line's recoverable, shared by the claims that each row cedes",
            ("reserves.recoverable", "policies.retention"),
        ),
    ),
    key=("company", "line", "policy", "reserve", "file", "sheet", "row"),
)

CAUCION_TYPES = Table(
    "caucion_types",
    "Caución's unexpired-risk reserve by type of policy.",
    (
        COMPANY,
        CURRENCY,
        _POLICY_TYPE,
        Column("policies", "integer", "Policies in force"),
        Column("unearned", "money", "Unearned tariff premium", ("policy_reserves.unearned",)),
        Column("best_estimate", "money", "Gross of reinsurance", ("policy_reserves.best_estimate",)),
        Column("risk_margin", "money", "The sum of their margins", ("policy_reserves.risk_margin",)),
    ),
    key=("company", "currency", "policy_type"),
)

PROBABLE_MAXIMUM_LOSSES = Table(
    "probable_maximum_losses",
    "The retained probable maximum loss of credit and caución: the one used, beside both estimates.",
    (
        COMPANY,
        LINE,
        Column("pml", "money", "The one used", ("financials.amount", "policies.sum_insured")),
        Column("source", "text", "`supplied`, `largest` or `simulation`"),
        Column("principal", "text", "Who has the largest retained accumulation (cúmulo)"),
        Column("accumulation", "money", "That accumulation", ("policies.sum_insured",)),
        Column("largest", "money", "The estimate from it"),
        Column("simulation", "money", "The estimate from simulated defaults"),
        STATUS,
    ),
    key=("company", "line"),
)

UNVALUED_RESERVES = Table(
    "unvalued_reserves",
    "Reserves that a company must hold and gave no data for. They have no row in `reserves`, whose sum is "
    "short.",
    (COMPANY, LINE, _RESERVE, Column("missing", "text", "What it needs")),
    key=("company", "line", "reserve"),
)

APPLIED_METHODS = Table(
    "applied_methods",
    "Whose method valued each RRC and SONR, with the statutory figure beside it.",
    (
        *_ESTIMATE[:5],
        Column(
            "standing", "text", "`registered`, `unregistered` if no technical note is stated, or `statutory`"
        ),
        Column("technical_note", "text", "The reference under which the method is registered"),
        Column("registered", "date", "The day it was registered"),
        Column("best_estimate", "money", "As booked", ("best_estimates.best_estimate",)),
        Column("statutory", "money", "By the statutory method", ("estimates.best_estimate",)),
        Column("difference", "money", "The booked one less the statutory one", ("estimates.best_estimate",)),
        STATUS,
        Column("statutory_status", "text", "Whether the statutory figure is `complete`"),
    ),
    key=("company", "line", "currency", "reserve"),
)
