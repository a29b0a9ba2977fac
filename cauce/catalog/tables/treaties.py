"""What treaties take of a ledger's claims."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, ORIGIN, STATUS
from cauce.catalog.tables.columns import day, flag, integer, money, rate, table, text
from cauce.catalog.tables.ledgers import CLAIMS_TRIANGLES
from cauce.catalog.tables.market import GAP

_TERMS = ("claims.amount", "treaties.cession", "treaties.priority", "treaties.limit", "treaties.share")
_TREATY = (
    text("treaty", "Its name; layers of one name are told apart by their priority"),
    text("kind", "`quota_share`, `surplus`, `risk_xl` or `event_xl`"),
    day("start", "Its first day"),
)
_REINSURER = text("reinsurer", "Who owes it")
_PROBABILITY = rate("default_probability", "The reinsurer's, over a year")
_CEDED = (
    money("ceded_paid", "The reinsurers' part of all payments, collected or not", _TERMS),
    money("ceded_outstanding", "Their part of the case reserves", _TERMS),
)

CLAIM_RISKS = table(
    "claim_risks",
    "What the ledger says of each claim's risk, for the companies that have treaties.",
    (integer("id", "As in `ledger_claims`"),),
    *(text(name, f"Its {name}") for name in ("company", "line", "claim", "policy", "event")),
    day("occurred", "The day of the loss"),
    day("start", "The policy's start"),
    money("sum_insured", "The risk's, in `currency`"),
    text("currency", "That of the movement that gives the sum insured"),
    published=False,
)

TREATY_CESSIONS = table(
    "treaty_cessions",
    "What each reinsurer of each treaty takes of a ledger's claims, in pesos at the month's rate.",
    *(COMPANY, LINE, CURRENCY, *_TREATY, _REINSURER),
    rate("share", "The reinsurer's part of the treaty", "treaties.share"),
    *_CEDED,
    money("ceded_recent", "Its part of what was incurred on the latest months' losses", _TERMS),
    _PROBABILITY,
    text("credit_source", "Where that probability comes from"),
    *ORIGIN,
    STATUS,
    key=("company", "line", "currency", "treaty", "start", "reinsurer", "file", "sheet", "row"),
)

EXCESS_CLAIMS = table(
    "excess_claims",
    "Each claim on which an excess of loss pays, in pesos.",
    *(COMPANY, LINE, CURRENCY, *_TREATY),
    text("claim", "Its number"),
    text("event", "Its event"),
    day("occurred", "The day of the loss"),
    money("incurred", "Paid and outstanding, gross", "claims.amount"),
    money("subject", "What the earlier treaties leave of that", _TERMS),
    *_CEDED,
    key=("company", "line", "currency", "treaty", "start", "occurred", "claim", "incurred"),
)

TREATY_LINES = table(
    "treaty_lines",
    "The ledgers of the companies that have treaties, gross and in pesos.",
    (*(COMPANY, LINE, CURRENCY),),
    money("outstanding", "Case reserves"),
    money("recent", "Incurred on the latest months' losses"),
    STATUS,
    published=False,
)

TREATY_GAPS = table(
    "treaty_gaps",
    "What the treaties of a line lack. A blank line stands for all.",
    COMPANY,
    LINE,
    flag("open", "Whether it reaches a reserve, and not only the history"),
    *GAP,
    key=("company", "line", "kind", "name", "text_en"),
    published=False,
)

RECOVERABLES = table(
    "recoverables",
    "What each reinsurer owes on the booked known claims and SONR of the lines that have treaties. The rows of "
    "a reserve add up to its `recoverable` in `reserves`.",
    *(COMPANY, LINE, CURRENCY),
    text("reserve", "`known_claims` or `sonr`"),
    *(*_TREATY, _REINSURER),
    money("ceded", "Its part, before default", "treaty_cessions.ceded_outstanding"),
    _PROBABILITY,
    money("recoverable", "After its expected default", "treaty_cessions.ceded_outstanding"),
    STATUS,
    key=("company", "line", "currency", "reserve", "treaty", "start", "reinsurer"),
)

NET_TRIANGLES = table(
    "net_triangles",
    "`claims_triangles` net of treaties, for the lines that have any. Each cell has the treaties applied to the "
    "claims as they then stood.",
    *(one for one in CLAIMS_TRIANGLES.columns if one.name in (*CLAIMS_TRIANGLES.key, "through")),
    money("paid", "Net payments", _TERMS),
    money("outstanding", "Net case reserves", _TERMS),
    money("incurred", "Both", _TERMS),
    *_CEDED,
    money("ceded_incurred", "Their part of both", _TERMS),
    STATUS,
    key=CLAIMS_TRIANGLES.key,
)

NET_UNPAID_CLAIMS = table(
    "net_unpaid_claims",
    "`unpaid_claims` and their range net of treaties, before the reinsurers' default. Rows do not add up.",
    *(COMPANY, LINE, CURRENCY),
    *(text(name, "As in `unpaid_claims`") for name in ("basis", "measure", "method")),
    money("gross", "The mean of the claims to come", "unpaid_claims.unpaid"),
    money("ceded", "The reinsurers' part of it", "treaty_cessions.ceded_outstanding"),
    money("net", "The rest", "unpaid_claims.unpaid"),
    *(
        money(name, f"The {point}% point, net", f"unpaid_claims.{name}")
        for name, point in (("p05", 5), ("p75", 75), ("p95", 95), ("p995", 99.5))
    ),
    STATUS,
    key=("company", "line", "basis", "currency", "measure", "method"),
)
