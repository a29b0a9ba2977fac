"""What treaties take of a ledger's claims."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, ORIGIN, STATUS, Column, Table
from cauce.catalog.tables.ledgers import CLAIMS_TRIANGLES
from cauce.catalog.tables.market import GAP

_TERMS = ("claims.amount", "treaties.cession", "treaties.priority", "treaties.limit", "treaties.share")
_TREATY = (
    Column("treaty", "text", "Its name; layers of one name are told apart by their priority"),
    Column("kind", "text", "`quota_share`, `surplus`, `risk_xl` or `event_xl`"),
    Column("start", "date", "Its first day"),
)
_REINSURER = Column("reinsurer", "text", "Who owes it")
_PROBABILITY = Column("default_probability", "rate", "The reinsurer's, over a year")
_CEDED = (
    Column("ceded_paid", "money", "The reinsurers' part of all payments, collected or not", _TERMS),
    Column("ceded_outstanding", "money", "Their part of the case reserves", _TERMS),
)

CLAIM_RISKS = Table(
    "claim_risks",
    "What the ledger says of each claim's risk, for the companies that have treaties.",
    (
        Column("id", "integer", "As in `ledger_claims`"),
        *(Column(name, "text", f"Its {name}") for name in ("company", "line", "claim", "policy", "event")),
        Column("occurred", "date", "The day of the loss"),
        Column("start", "date", "The policy's start"),
        Column("sum_insured", "money", "The risk's, in `currency`"),
        Column("currency", "text", "That of the movement that gives the sum insured"),
    ),
    key=("id",),
    published=False,
)

TREATY_CESSIONS = Table(
    "treaty_cessions",
    "What each reinsurer of each treaty takes of a ledger's claims, in pesos at the month's rate.",
    (
        *(COMPANY, LINE, CURRENCY, *_TREATY, _REINSURER),
        Column("share", "rate", "The reinsurer's part of the treaty", ("treaties.share",)),
        *_CEDED,
        Column("ceded_recent", "money", "Its part of what was incurred on the latest months' losses", _TERMS),
        _PROBABILITY,
        Column("credit_source", "text", "Where that probability comes from"),
        *ORIGIN,
        STATUS,
    ),
    key=("company", "line", "currency", "treaty", "start", "reinsurer", "file", "sheet", "row"),
)

EXCESS_CLAIMS = Table(
    "excess_claims",
    "Each claim on which an excess of loss pays, in pesos.",
    (
        *(COMPANY, LINE, CURRENCY, *_TREATY),
        Column("claim", "text", "Its number"),
        Column("event", "text", "Its event"),
        Column("occurred", "date", "The day of the loss"),
        Column("incurred", "money", "Paid and outstanding, gross", ("claims.amount",)),
        Column("subject", "money", "What the earlier treaties leave of that", _TERMS),
        *_CEDED,
    ),
    key=("company", "line", "currency", "treaty", "start", "occurred", "claim", "incurred"),
)

TREATY_LINES = Table(
    "treaty_lines",
    "The ledgers of the companies that have treaties, gross and in pesos.",
    (
        *(COMPANY, LINE, CURRENCY),
        Column("outstanding", "money", "Case reserves"),
        Column("recent", "money", "Incurred on the latest months' losses"),
        STATUS,
    ),
    key=("company", "line", "currency"),
    published=False,
)

TREATY_GAPS = Table(
    "treaty_gaps",
    "What the treaties of a line lack. A blank line stands for all.",
    (COMPANY, LINE, Column("open", "flag", "Whether it reaches a reserve, and not only the history"), *GAP),
    key=("company", "line", "kind", "name", "text_en"),
    published=False,
)

RECOVERABLES = Table(
    "recoverables",
    "What each reinsurer owes on the booked known claims and SONR of the lines that have treaties. The rows of "
    "a reserve add up to its `recoverable` in `reserves`.",
    (
        *(COMPANY, LINE, CURRENCY),
        Column("reserve", "text", "`known_claims` or `sonr`"),
        *(*_TREATY, _REINSURER),
        Column("ceded", "money", "Its part, before default", ("treaty_cessions.ceded_outstanding",)),
        _PROBABILITY,
        Column("recoverable", "money", "After its expected default", ("treaty_cessions.ceded_outstanding",)),
        STATUS,
    ),
    key=("company", "line", "currency", "reserve", "treaty", "start", "reinsurer"),
)

NET_TRIANGLES = Table(
    "net_triangles",
    "`claims_triangles` net of treaties, for the lines that have any. Each cell has the treaties applied to the "
    "claims as they then stood.",
    (
        *(one for one in CLAIMS_TRIANGLES.columns if one.name in (*CLAIMS_TRIANGLES.key, "through")),
        Column("paid", "money", "Net payments", _TERMS),
        Column("outstanding", "money", "Net case reserves", _TERMS),
        Column("incurred", "money", "Both", _TERMS),
        *_CEDED,
        Column("ceded_incurred", "money", "Their part of both", _TERMS),
        STATUS,
    ),
    key=CLAIMS_TRIANGLES.key,
)

NET_UNPAID_CLAIMS = Table(
    "net_unpaid_claims",
    "`unpaid_claims` and their range net of treaties, before the reinsurers' default. Rows do not add up.",
    (
        *(COMPANY, LINE, CURRENCY),
        *(Column(name, "text", "As in `unpaid_claims`") for name in ("basis", "measure", "method")),
        Column("gross", "money", "The mean of the claims to come", ("unpaid_claims.unpaid",)),
        Column("ceded", "money", "The reinsurers' part of it", ("treaty_cessions.ceded_outstanding",)),
        Column("net", "money", "The rest", ("unpaid_claims.unpaid",)),
        *(
            Column(name, "money", f"The {point}% point, net", (f"unpaid_claims.{name}",))
            for name, point in (("p05", 5), ("p75", 75), ("p95", 95), ("p995", 99.5))
        ),
        STATUS,
    ),
    key=("company", "line", "basis", "currency", "measure", "method"),
)
