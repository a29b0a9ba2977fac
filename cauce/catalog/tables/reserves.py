"""Reserves: every method's estimate, the booked one, and the booked one with its margin."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, ORIGIN, STATUS
from cauce.catalog.tables.columns import day, flag, integer, money, number, numbers, rate, table, text
from cauce.catalog.tables.market import GAP

_RESERVE = text("reserve", "`rrc`, `sonr`, `bonds_in_force`, `life`, `pension`, and so on")
_METHOD = text("method", "How it was valued")
_LEFT_OUT = money("left_out", "The amount, as written, of the input rows that were set aside")

_ESTIMATE = (
    COMPANY,
    LINE,
    CURRENCY,
    _RESERVE,
    _METHOD,
    money("best_estimate", "Gross of reinsurance, expenses included, without the risk margin"),
    money("expenses", "The part of the best estimate that is for expenses"),
    money("ceded", "The reinsurers' share of it, without expenses, before their default"),
    money("recoverable", "That share after the reinsurers' expected default"),
    money("deviation", "The retained 99.5% point less the retained mean"),
    number("duration", "The duration of its flows, in years"),
    money("exposure", "What the factor multiplies: unearned premium, bonded amount"),
    number("factor", "The mean index used"),
    number("p995", "Its 99.5% point"),
    rate("admin_expense", "The expense rate used, alpha"),
    number("exchange_rate", "Pesos for one unit of the currency"),
    _LEFT_OUT,
    STATUS,
    numbers("shape", "The loss, on any scale, at `cauce.core.distributions.PROBABILITIES`"),
    numbers("flows", "Expected payments in years 1, 2, ..., adding up to the undiscounted estimate"),
)

ESTIMATES = table(
    "estimates",
    "Each reserve by every method that its data allow, side by side. Rows do not add up.",
    *_ESTIMATE,
    flag("is_default", "Whether it is booked when the settings choose no other"),
    key=("company", "line", "currency", "reserve", "method"),
)

ESTIMATE_GAPS = table(
    "estimate_gaps",
    "What each estimate lacks. A reserve with no estimate at all has no currency or method.",
    *_ESTIMATE[:5],
    *GAP,
    key=(*ESTIMATES.key, "kind", "name", "text_en"),
    published=False,
)

BEST_ESTIMATES = table(
    "best_estimates",
    "The booked estimate of each reserve, before its risk margin.",
    *_ESTIMATE,
    key=("company", "line", "currency", "reserve"),
    published=False,
)

RESERVES = table(
    "reserves",
    "Technical reserves by the booked method, so that rows add up.",
    (COMPANY, LINE, CURRENCY, _RESERVE),
    _METHOD,
    money("best_estimate", "Gross of reinsurance", "best_estimates.best_estimate"),
    money("deviation", "The retained 99.5% point less the mean", "best_estimates.deviation"),
    number("duration", "In years", "best_estimates.duration"),
    money(
        "capital_base", "Its share of last month's RCS", "best_estimates.deviation; opening_balances.amount"
    ),
    money(
        "risk_margin",
        "Cost of capital * capital base * duration",
        "best_estimates.deviation; best_estimates.duration; opening_balances.amount",
    ),
    money("total", "Best estimate plus risk margin", "best_estimates.best_estimate; opening_balances.amount"),
    money("recoverable", "Due from reinsurers", "best_estimates.recoverable"),
    _LEFT_OUT,
    STATUS,
)

_PREMIUMS = (
    money("unearned", "Unearned tariff premium", "policies.premium"),
    money("retained_unearned", "The part of it that is kept", "policies.retention"),
    money("written", "Premium issued, less what was cancelled", "policies.premium"),
    money("retained_written", "The part of it that is kept", "policies.retention"),
    money("earned", "Premium earned", "policies.premium"),
    money("retained_earned", "The part of it that is kept", "policies.retention"),
)
_RECENT_PREMIUMS = (
    money("written_month", "Premium written in the month", "policies.premium"),
    money("written_year_to_date", "Premium written since January", "policies.premium"),
    money("ceded_year_to_date", "The part of it that is ceded", "policies.retention"),
)

PREMIUM_VOLUMES = table(
    "premium_volumes",
    "The size of each line, added up from its policies and bonds. A flow covers the twelve months to date, "
    "and is whole only if the files also list the policies that ended in them.",
    (COMPANY, LINE),
    integer("policies", "Policies or bonds in force", "policies.policy; bonds.policy"),
    *_PREMIUMS,
    money("sum_insured", "Sums insured in force", "policies.sum_insured"),
    money("retained_sum_insured", "The part of them that is kept", "policies.retention"),
    money("bonded_amount", "Bonded amount in force", "bonds.bonded_amount"),
    money("retained_bonded_amount", "The part of it that is kept", "bonds.retention"),
    STATUS,
    *_RECENT_PREMIUMS,
)

PREMIUMS_BY_CURRENCY = table(
    "premiums_by_currency",
    "The premiums of `premium_volumes`, in the currency of their policies and not in pesos.",
    (COMPANY, LINE, text("currency", "The currency of the amounts")),
    number("exchange_rate", "Pesos for one unit of it, at the month's end", "series.value"),
    integer("policies", "Policies in force", "policies.policy"),
    *_PREMIUMS,
    *_RECENT_PREMIUMS,
    STATUS,
)

POLICY_TOTALS = table(
    "policy_totals",
    "What the unexpired-risk reserve needs of the policies in force, in their own currency.",
    (COMPANY, LINE, CURRENCY),
    integer("policies", "How many are in force"),
    money("unearned", "Unearned premium, each row by its own term"),
    money("retained_unearned", "The part of it that is kept"),
    money("running", "That of the policy years that have begun, which bears expenses"),
    money("at_risk", "The part of it that bears claims: all but the endowments'"),
    money("retained", "The part of that which is kept"),
    number("retained_years", "That part times each policy's duration; caución only"),
    money("accumulated", "Premium in advance, later years' premiums and endowments' savings"),
    money("ceded_accumulated", "The reinsurers' share of them"),
    money("advance", "The part of them whose cover has not started"),
    money("priced", "The part of `running` that has a catastrophe risk premium"),
    money("retained_priced", "The part of that which is kept"),
    money("risk_unearned", "The unearned part of those risk premiums"),
    money("ceded_risk_unearned", "The reinsurers' share of it"),
    money("month_earned", "Retained premium earned in the month, of rows without one"),
    money("month_risk_earned", "Retained risk premium earned in the month"),
    money("month_begun", "Retained mortgage premium of the later years that began in the month"),
    money("month_begun_net", "The same, less acquisition cost"),
    money("retained_earned", "Retained premium earned in the twelve months"),
    flag("insured", "Whether any of them gives its sum insured"),
    text("files", "Where the policies are listed"),
    published=False,
)

_BOND_GROUP = (
    COMPANY,
    LINE,
    CURRENCY,
    text("assumed", "`direct`, `proportional`, or `at_premium` for foreign and non-proportional"),
    text("cedant", "Who ceded it"),
    rate("cedant_factor", "The cedant's omega, where the file gives it"),
)
_BOND_GROUP_KEY = tuple(column.name for column in _BOND_GROUP)

BOND_TOTALS = table(
    "bond_totals",
    "The bonds in force that share a factor, added up in their own currency.",
    (*_BOND_GROUP,),
    integer("bonds", "How many are in force"),
    integer("without_end", "Those that would be earned over their term, and have none"),
    money("bonded_amount", "Their bonded amount"),
    money("retained", "The part of it that is kept"),
    money("unexpired", "Bonded amount times each bond's unexpired fraction"),
    money("ceded_unexpired", "The reinsurers' share of that"),
    money("accumulated", "Premium that is held in place of expected claims"),
    money("ceded_accumulated", "The reinsurers' share of it"),
    money("loading", "The expense loading of that premium"),
    money("ceded_loading", "The reinsurers' share of it"),
    money("new_retained", "Retained bonded amount whose cover starts in the month"),
    money("new_premium", "The retained premium of those bonds"),
    text("files", "Where the bonds are listed"),
    published=False,
)

BOND_FACTORS = table(
    "bond_factors",
    "The factors of each group of bonds, by method.",
    (*_BOND_GROUP, _METHOD),
    number("factor", "Its omega"),
    published=False,
)

_POLICY_TYPE = text("policy_type", "Caución's type: `A` up to a year, `B` longer, `C` open-ended")

POLICY_RESERVES = table(
    "policy_reserves",
    "The booked reserve of each row of a policy or bond. `best_estimate` is `exchange_rate * amount * "
    "unearned_fraction * (factor + admin_expense) + accumulated`, with the rates of its booked row in "
    "`estimates` unless it has its own.",
    COMPANY,
    LINE,
    text("policy", "Its number"),
    CURRENCY,
    text("reserve", "`rrc`, `bonds_in_force` or `life`"),
    text("state", "`in_force` in its own term, or with no reserve `expired`, `cancelled` or `released`"),
    _POLICY_TYPE,
    text("earning", "Its curve or plan with their parameters; null when plainly linear"),
    day("start", "The first day of cover"),
    day("end", "The day its term ends"),
    money(
        "amount",
        "Its premium, bonded amount or life sum assured, in its own currency",
        "policies.premium; bonds.bonded_amount; life_policies.sum_assured",
    ),
    rate("retention", "The share kept", "policies.retention; bonds.retention"),
    number("unearned_fraction", "The share of `amount` that is reserved for (FND)"),
    money("unearned", "Unearned tariff premium", "policies.premium"),
    number("factor", "Its own factor, where that is not its line's"),
    money("accumulated", "Premium held whole: in advance, later years', a risk premium, an assumed bond's"),
    money("best_estimate", "Gross of reinsurance", "best_estimates.factor; policies.premium"),
    number("duration", "Its own duration in years, for caución"),
    money(
        "risk_margin",
        "Its line's margin, shared by retained unearned premium, times its duration for caución",
        "reserves.risk_margin",
    ),
    *ORIGIN,
    text("endorsement", "The row's endorsement"),
    text("item", "Its item (inciso)"),
    text("cover", "Its cover"),
    text("movement", "`issue`, `increase`, `cancellation` and so on, where the listing says"),
    rate("own_expense", "0 in place of its line's `admin_expense`, where its premium is held whole"),
    money(
        "recoverable",
        "Its line's recoverable, shared by the claims that each row cedes",
        "reserves.recoverable; policies.retention",
    ),
    key=("company", "line", "policy", "reserve", "file", "sheet", "row"),
)

CAUCION_TYPES = table(
    "caucion_types",
    "Caución's unexpired-risk reserve by type of policy.",
    (COMPANY, CURRENCY, _POLICY_TYPE),
    integer("policies", "Policies in force"),
    money("unearned", "Unearned tariff premium", "policy_reserves.unearned"),
    money("best_estimate", "Gross of reinsurance", "policy_reserves.best_estimate"),
    money("risk_margin", "The sum of their margins", "policy_reserves.risk_margin"),
)

PROBABLE_MAXIMUM_LOSSES = table(
    "probable_maximum_losses",
    "The retained probable maximum loss of credit and caución: the one used, beside both estimates.",
    (COMPANY, LINE),
    money("pml", "The one used", "financials.amount; policies.sum_insured"),
    text("source", "`supplied`, `largest` or `simulation`"),
    text("principal", "Who has the largest retained accumulation (cúmulo)"),
    money("accumulation", "That accumulation", "policies.sum_insured"),
    money("largest", "The estimate from it"),
    money("simulation", "The estimate from simulated defaults"),
    STATUS,
)

UNVALUED_RESERVES = table(
    "unvalued_reserves",
    "Reserves that a company must hold and gave no data for. They have no row in `reserves`, whose sum is "
    "short.",
    (COMPANY, LINE, _RESERVE),
    text("missing", "What it needs"),
)

APPLIED_METHODS = table(
    "applied_methods",
    "Whose method valued each RRC and SONR, with the statutory figure beside it.",
    *_ESTIMATE[:5],
    text("standing", "`registered`, `unregistered` if no technical note is stated, or `statutory`"),
    text("technical_note", "The reference under which the method is registered"),
    day("registered", "The day it was registered"),
    money("best_estimate", "As booked", "best_estimates.best_estimate"),
    money("statutory", "By the statutory method", "estimates.best_estimate"),
    money("difference", "The booked one less the statutory one", "estimates.best_estimate"),
    STATUS,
    text("statutory_status", "Whether the statutory figure is `complete`"),
    key=("company", "line", "currency", "reserve"),
)
