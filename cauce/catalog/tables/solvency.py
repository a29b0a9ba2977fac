"""The three solvency parameters, the books against the valuation, the back-test, and retention limits."""

from cauce.catalog.tables import COMPANY, LINE, ORIGIN, STATUS, Column, Table

_HELD = ("holdings.value", "reserves.total", "reserves.recoverable")
_MISSING = Column("missing", "text", "What an incomplete result lacks")
_BOOKED = ("trial_balance.amount",)
_COMPUTED = ("reserves.total", "premium_volumes.written_year_to_date", "holdings.value")

SOLVENCY_PARAMETERS = Table(
    "solvency_parameters",
    "The three things that a company must cover to be solvent (LISF 320).",
    (
        COMPANY,
        Column("parameter", "text", "`investment_base`, `rcs` or `minimum_capital`"),
        Column("requirement", "money", "What must be covered", ("reserves.total", "capital.requirement")),
        Column("cover", "money", "What counts against it", (*_HELD, "capital.own_funds")),
        Column("surplus", "money", "Cover less requirement; negative for a shortfall"),
        Column("cover_ratio", "number", "Cover over requirement; null when that is 0"),
        Column(
            "verdict",
            "text",
            "`short`, also of liquidity; `covered`, only if nothing is missing; else `not_assessed`",
        ),
        STATUS,
        _MISSING,
    ),
    key=("company", "parameter"),
)

INVESTMENT_LIMITS = Table(
    "investment_limits",
    "Each limit on what covers the investment base, in the order applied, and then short-term liquidity.",
    (
        COMPANY,
        Column("position", "integer", "The order in which it was applied"),
        Column("rule", "text", "`issuer`, `group`, `related`, `sector`, a kind of asset, or `liquidity`"),
        Column("subject", "text", "The issuer, group or sector"),
        Column("exposure", "money", "What still counted under it; for liquidity, what is short term", _HELD),
        Column("bound", "money", "The most that may count; for liquidity, the least to hold", _HELD),
        Column("breach", "money", "The excess, which does not count; for liquidity, the shortfall", _HELD),
        Column("holdings", "text", "The largest holdings behind it"),
        STATUS,
    ),
    key=("company", "position"),
)

INVESTMENT_COVER = Table(
    "investment_cover",
    "What each holding that backs reserves counts for in the investment base.",
    (
        COMPANY,
        Column("holding", "text", "The instrument"),
        Column("currency", "text", "The instrument's currency; amounts are in pesos"),
        Column("value", "money", "Its market value", ("holdings.value",)),
        Column("counted", "money", "What is left of it after the limits", _HELD),
        Column("cut_by", "text", "What lowered it: `ineligible`, `gain`, or rules of `investment_limits`"),
        Column("short_term", "flag", "Whether it counts as liquid"),
        *ORIGIN,
    ),
    key=("company", "holding", "file", "sheet", "row"),
)

_CONCEPT = Column("concept", "text", "A premium, `claims_cost`, a reserve, `recoverable` or `investments`")
_LINE = Column("line", "text", "The line, as the books keep it; null for accounts that name none")

RECONCILIATION = Table(
    "reconciliation",
    "The month's trial balance against the source files and the valuation. Flows are the year's, to date.",
    (
        COMPANY,
        _CONCEPT,
        _LINE,
        Column("computed", "money", "From the source files, or as valued", _COMPUTED),
        Column("booked", "money", "In the books, positive on the concept's usual side", _BOOKED),
        Column("difference", "money", "Booked less computed", (*_BOOKED, *_COMPUTED)),
        Column("tolerance", "money", "The largest difference that agrees"),
        Column("verdict", "text", "`agrees`, `deficit` or `excess` of the books, or `not_assessed`"),
        Column("accounts", "text", "The accounts that were added up"),
        STATUS,
        _MISSING,
    ),
    key=("company", "concept", "line"),
)

JOURNAL = Table(
    "journal",
    "The entries that bring the books' reserves and recoverables to the valuation. Each one balances.",
    (
        COMPANY,
        Column("entry", "integer", "The entry's number"),
        Column("position", "integer", "1 for the reserve's account, 2 for the result's"),
        _CONCEPT,
        _LINE,
        Column("account", "text", "The account to post to; null if the books have none for it"),
        Column("name", "text", "The account's name"),
        Column("debit", "money", "Cargo", ("reconciliation.difference",)),
        Column("credit", "money", "Abono", ("reconciliation.difference",)),
        Column("amount", "money", "Debit less credit, as in `trial_balance`"),
        STATUS,
    ),
    key=("company", "entry", "position"),
)

BOOKED_BACKTEST = Table(
    "booked_backtest",
    "Each year end's RRC and SONR as booked, against what the next year brought; gross, without expenses.",
    (
        COMPANY,
        LINE,
        Column("reserve", "text", "`rrc` or `sonr`"),
        Column("year", "integer", "The year tested; the estimate is of the 31 December before it"),
        Column("estimate", "money", "The best estimate as booked", ("opening_balances.amount",)),
        Column("p995", "money", "Its 99.5% point", ("opening_balances.amount",)),
        Column("observed", "money", "Claims booked against it in the year", ("claims.amount",)),
        Column("still_held", "money", "Reserves still held for the same claims", ("financials.amount",)),
        Column("ratio", "number", "Observed and still held, over the estimate"),
        Column("verdict", "text", "`consistent`, `review`, `insufficient` or `not_assessed`"),
        STATUS,
        _MISSING,
    ),
    key=("company", "line", "reserve", "year"),
)

_RULE = Column("rule", "text", "`risk` for an insurer's line; `bond`, `principal` or `caucion` for the law's")
_OF_RISK = Column("line", "text", "The line of a `risk` limit")

RETENTION_LIMITS = Table(
    "retention_limits",
    "The most that may be kept of one risk, bond or principal, and how many exceed it.",
    (
        COMPANY,
        _RULE,
        _OF_RISK,
        Column("amount", "money", "The limit: the board's, else the supported one; or the law's"),
        Column("supported", "money", "The most that `retention_scenarios` support", ("capital.own_funds",)),
        Column("share_of_funds", "rate", "The limit over admissible own funds", ("capital.own_funds",)),
        Column("opinion_due", "flag", "Whether it needs an independent actuary's opinion"),
        Column("largest", "money", "The most kept of one", ("policies.sum_insured", "bonds.bonded_amount")),
        Column("risks_over", "integer", "How many exceed it; `retention_excesses` lists them"),
        STATUS,
        _MISSING,
    ),
    key=("company", "rule", "line"),
)

RETENTION_EXCESSES = Table(
    "retention_excesses",
    "The risks, bonds and principals of which more is kept than the limit.",
    (
        COMPANY,
        _RULE,
        _OF_RISK,
        Column("risk", "text", "The policy and item, the bond, or the principal"),
        Column("retained", "money", "What is kept", ("policies.sum_insured", "bonds.bonded_amount")),
        Column("excess", "money", "What that is over the limit"),
        STATUS,
    ),
    key=("company", "rule", "line", "risk"),
)
