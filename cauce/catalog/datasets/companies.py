"""Who the companies are, and the single amounts that they report."""

from cauce.catalog.datasets import Dataset, Field, company, inputs, line

COMPANIES = Dataset(
    "companies",
    "Each company's key, and the names under which other files list it: a row for each name.",
    inputs(
        company(description="The key under which its results are published"),
        Field("alias", "text", "A name or code that other files use for it", aliases=("otro nombre",)),
        Field("name", "text", "The name to show in reports", aliases=("nombre", "razón social")),
    ),
    key=("company", "alias"),
)

FINANCIALS = Dataset(
    "financials",
    "Single amounts that a company reports for a month, in pesos. A flow covers the twelve months to then.",
    inputs(
        company(),
        Field("month", "month", "The month that the amount is for", aliases=("mes", "fecha"), required=True),
        Field("item", "text", "What the amount is", aliases=("concepto", "partida"), required=True),
        Field(
            "amount", "money", "The amount; 1 or 0 for yes or no", aliases=("monto", "importe"), required=True
        ),
        line(required=False, description="The line, for an item that is reported by line"),
    ),
    key=("company", "month", "item", "line"),
    known_on="month",
    snapshot_by=("company", "month"),
    amount="amount",
)
