"""Who the companies are, and the single amounts that they report."""

from cauce.catalog.datasets import company, line
from cauce.catalog.datasets.fields import dataset, money, month, text

COMPANIES = dataset(
    "companies",
    "Each company's key, and the names under which other files list it: a row for each name.",
    company(description="The key under which its results are published"),
    text("alias", "A name or code that other files use for it", "otro nombre"),
    text("name", "The name to show in reports", "nombre; razón social"),
    key=("company", "alias"),
)

FINANCIALS = dataset(
    "financials",
    "Single amounts that a company reports for a month, in pesos. A flow covers the twelve months to then.",
    company(),
    month("month", "The month that the amount is for", "mes; fecha", required=True),
    text("item", "What the amount is", "concepto; partida", required=True),
    money("amount", "The amount; 1 or 0 for yes or no", "monto; importe", required=True),
    line(required=False, description="The line, for an item that is reported by line"),
    key=("company", "month", "item", "line"),
    known_on="month",
    snapshot_by=("company", "month"),
    amount="amount",
)
