"""What is built from claims ledgers."""

from cauce.catalog.datasets.claims import CLAIMS
from cauce.catalog.datasets.triangles import TRIANGLES
from cauce.catalog.tables import COMPANY, LINE, STATUS, Column, Type
from cauce.catalog.tables.columns import day, flag, integer, money, number, table, text

_AMOUNT = ("claims.amount", "claims.kind")
_CURRENCY = text("currency", "The currency of the row's amounts")
_FILE = text("file", "The ledger's file; of several, the last by name")

CLAIMS_TRIANGLES = table(
    "claims_triangles",
    "Each ledger's claims by period of loss, cumulative, gross of reinsurance and in pesos at the month's rate. "
    "Each grain holds all the claims, so choose one.",
    COMPANY,
    LINE,
    text("grain", "`year`, `quarter` or `month`"),
    day("origin", "The first day of the period of the loss", "claims.occurred"),
    integer("development", "Periods since that one, from 0", "claims.booked"),
    day("through", "The cell's last day: its period's, or the month's"),
    money("paid", "Payments and expenses, less salvage, recoveries and deductibles", _AMOUNT),
    money("outstanding", "Case reserves; blank for a ledger of payments alone", _AMOUNT),
    money("incurred", "Paid and outstanding", _AMOUNT),
    integer("reported", "Claims reported; blank without their numbers", "claims.claim"),
    STATUS,
    key=("company", "line", "grain", "origin", "development"),
)

LEDGER_TOTALS = table(
    "ledger_totals",
    "Each ledger's totals from its first movement to the month's end, in their own currency.",
    (COMPANY, LINE, _CURRENCY),
    money("claims_paid", "Payments less their reversals", _AMOUNT),
    money("adjustment_expenses", "Expenses paid", _AMOUNT),
    money("salvage_and_recoveries", "Collected, other than from reinsurers", _AMOUNT),
    money("deductibles", "Deductibles and coinsurance", _AMOUNT),
    money("reinsurance_recoveries", "They enter no other figure", _AMOUNT),
    money("reserves_booked", "Estimates and adjustments, of claims and of expenses", _AMOUNT),
    money("paid_from_reserves", "The payments of the kinds that lower a reserve", _AMOUNT),
    money("case_reserves", "The claims' balances; blank for a ledger of payments alone", _AMOUNT),
    number("exchange_rate", "Pesos for one unit of the currency", "series.value"),
    _FILE,
    STATUS,
)


def _columns(kind: Type, **descriptions: str) -> list[Column]:
    return [Column(name, kind, description) for name, description in descriptions.items()]


LEDGER_CLAIMS = table(
    "ledger_claims",
    "Each claim's totals in each currency.",
    *_columns("integer", book="Its company and line", id="Its number and year of loss, hashed"),
    _CURRENCY,
    text("claim", "Its number"),
    *_columns(
        "flag",
        reserved="Whether its reserve ever moved",
        opened="Whether it has an estimate or an opening balance",
        balanced_twice="Whether an opening balance follows other movements",
        closed="Whether it was closed with no amount",
        said_closed="Whether its last movement's status says that it is closed",
        by_cover="Whether each such closing names a cover",
    ),
    *_columns(
        "number",
        reserve="Estimates and adjustments, in cents like the rest",
        lowered="The decreases among them",
        paid="Payments",
        deductibles="Deductibles",
        expense_reserve="Reserves for expenses",
        expenses="Expenses paid",
    ),
    *_columns("date", occurred="The loss", reported="The report", booked="The first movement"),
    key=("id", "currency"),
    published=False,
)

LEDGER_MOVEMENTS = table(
    "ledger_movements",
    "Each ledger's movements by month, with their signs, in their own currency.",
    COMPANY,
    LINE,
    _CURRENCY,
    integer("id", "The claim, as in `ledger_claims`; only for a company that has treaties"),
    integer("origin", "The year in which the policy started"),
    flag("savings", "Whether the policy is an endowment"),
    *_columns("month", occurred="The month of the loss", booked="The month of the movement"),
    text("measure", "What the movements add to"),
    *_columns(
        "money",
        amount="Their sum",
        paid="What they add to net payments",
        from_reserves="The part of a kind that lowers a reserve",
        outstanding="The change in case reserves",
    ),
    key=("company", "line", "currency", "origin", "savings", "occurred", "booked", "measure", "id"),
    published=False,
)

LEDGER_BOOKS = table(
    "ledger_books",
    "The companies and lines that have a ledger.",
    (COMPANY, LINE),
    _FILE,
    *_columns(
        "flag",
        gives_starts="Whether the ledger itself gives any policy's start",
        history_in_doubt="Whether a doubt stands over the years that have ended",
    ),
    published=False,
)

_SOURCES = {
    "origin": ("claims.start",),
    "development": ("claims.booked", "claims.start", "claims.occurred"),
    "amount": _AMOUNT,
    "exposure": (
        "yearbooks.written_premium",
        "yearbooks.bonded_amount",
        "policies.premium",
        "bonds.bonded_amount",
    ),
}

LEDGER_TRIANGLES = table(
    "ledger_triangles",
    "The matrices made from `claims`, with the columns of `triangles`, for the companies and lines that "
    "give none.",
    *(Column(c.name, c.type, c.description, _SOURCES.get(c.name, ())) for c in TRIANGLES.columns),
    key=TRIANGLES.key,
)

MATRIX_SOURCES = (TRIANGLES, CLAIMS, LEDGER_TRIANGLES)
"""An error in any of these reaches whatever rests on a matrix."""
