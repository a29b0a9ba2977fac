"""The three solvency parameters, the books against the valuation, the back-test, and retention limits."""

from cauce.catalog.tables import COMPANY, LINE, ORIGIN, STATUS
from cauce.catalog.tables.columns import flag, integer, money, number, rate, table, text

_HELD = ("holdings.value", "reserves.total", "reserves.recoverable")
_MISSING = text("missing", "What an incomplete result lacks")
_BOOKED = ("trial_balance.amount",)
_COMPUTED = ("reserves.total", "premium_volumes.written_year_to_date", "holdings.value")

SOLVENCY_PARAMETERS = table(
    "solvency_parameters",
    "The three things that a company must cover to be solvent (LISF 320).",
    (COMPANY, text("parameter", "`investment_base`, `rcs` or `minimum_capital`")),
    money("requirement", "What must be covered", "reserves.total; capital.requirement"),
    money("cover", "What counts against it", (*_HELD, "capital.own_funds")),
    money("surplus", "Cover less requirement; negative for a shortfall"),
    number("cover_ratio", "Cover over requirement; null when that is 0"),
    text("verdict", "`short`, also of liquidity; `covered`, only if nothing is missing; else `not_assessed`"),
    STATUS,
    _MISSING,
)

INVESTMENT_LIMITS = table(
    "investment_limits",
    "Each limit on what covers the investment base, in the order applied, and then short-term liquidity.",
    (COMPANY, integer("position", "The order in which it was applied")),
    text("rule", "`issuer`, `group`, `related`, `sector`, a kind of asset, or `liquidity`"),
    text("subject", "The issuer, group or sector"),
    money("exposure", "What still counted under it; for liquidity, what is short term", _HELD),
    money("bound", "The most that may count; for liquidity, the least to hold", _HELD),
    money("breach", "The excess, which does not count; for liquidity, the shortfall", _HELD),
    text("holdings", "The largest holdings behind it"),
    STATUS,
)

INVESTMENT_COVER = table(
    "investment_cover",
    "What each holding that backs reserves counts for in the investment base.",
    COMPANY,
    text("holding", "The instrument"),
    text("currency", "The instrument's currency; amounts are in pesos"),
    money("value", "Its market value", "holdings.value"),
    money("counted", "What is left of it after the limits", _HELD),
    text("cut_by", "What lowered it: `ineligible`, `gain`, or rules of `investment_limits`"),
    flag("short_term", "Whether it counts as liquid"),
    *ORIGIN,
    key=("company", "holding", "file", "sheet", "row"),
)

_CONCEPT = text("concept", "A premium, `claims_cost`, a reserve, `recoverable` or `investments`")
_LINE = text("line", "The line, as the books keep it; null for accounts that name none")

RECONCILIATION = table(
    "reconciliation",
    "The month's trial balance against the source files and the valuation. Flows are the year's, to date.",
    (COMPANY, _CONCEPT, _LINE),
    money("computed", "From the source files, or as valued", _COMPUTED),
    money("booked", "In the books, positive on the concept's usual side", _BOOKED),
    money("difference", "Booked less computed", (*_BOOKED, *_COMPUTED)),
    money("tolerance", "The largest difference that agrees"),
    text("verdict", "`agrees`, `deficit` or `excess` of the books, or `not_assessed`"),
    text("accounts", "The accounts that were added up"),
    STATUS,
    _MISSING,
)

JOURNAL = table(
    "journal",
    "The entries that bring the books' reserves and recoverables to the valuation. Each one balances.",
    COMPANY,
    integer("entry", "The entry's number"),
    integer("position", "1 for the reserve's account, 2 for the result's"),
    _CONCEPT,
    _LINE,
    text("account", "The account to post to; null if the books have none for it"),
    text("name", "The account's name"),
    money("debit", "Cargo", "reconciliation.difference"),
    money("credit", "Abono", "reconciliation.difference"),
    money("amount", "Debit less credit, as in `trial_balance`"),
    STATUS,
    key=("company", "entry", "position"),
)

BOOKED_BACKTEST = table(
    "booked_backtest",
    "Each year end's RRC and SONR as booked, against what the next year brought; gross, without expenses.",
    COMPANY,
    LINE,
    text("reserve", "`rrc` or `sonr`"),
    integer("year", "The year tested; the estimate is of the 31 December before it"),
    money("estimate", "The best estimate as booked", "opening_balances.amount"),
    money("p995", "Its 99.5% point", "opening_balances.amount"),
    money("observed", "Claims booked against it in the year", "claims.amount"),
    money("still_held", "Reserves still held for the same claims", "financials.amount"),
    number("ratio", "Observed and still held, over the estimate"),
    text("verdict", "`consistent`, `review`, `insufficient` or `not_assessed`"),
    STATUS,
    _MISSING,
    key=("company", "line", "reserve", "year"),
)

_RULE = text("rule", "`risk` for an insurer's line; `bond`, `principal` or `caucion` for the law's")
_OF_RISK = text("line", "The line of a `risk` limit")

RETENTION_LIMITS = table(
    "retention_limits",
    "The most that may be kept of one risk, bond or principal, and how many exceed it.",
    (COMPANY, _RULE, _OF_RISK),
    money("amount", "The limit: the board's, else the supported one; or the law's"),
    money("supported", "The most that `retention_scenarios` support", "capital.own_funds"),
    rate("share_of_funds", "The limit over admissible own funds", "capital.own_funds"),
    flag("opinion_due", "Whether it needs an independent actuary's opinion"),
    money("largest", "The most kept of one", "policies.sum_insured; bonds.bonded_amount"),
    integer("risks_over", "How many exceed it; `retention_excesses` lists them"),
    STATUS,
    _MISSING,
)

RETENTION_EXCESSES = table(
    "retention_excesses",
    "The risks, bonds and principals of which more is kept than the limit.",
    (COMPANY, _RULE, _OF_RISK, text("risk", "The policy and item, the bond, or the principal")),
    money("retained", "What is kept", "policies.sum_insured; bonds.bonded_amount"),
    money("excess", "What that is over the limit"),
    STATUS,
)
