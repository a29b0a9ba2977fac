"""The rows of `capital_details` that the page and the workbook show for the CUSF: those that have words."""

from cauce.reports.results import Results, Row
from cauce.reports.words import vocabulary


def cusf_details(results: Results, company: str) -> list[Row]:
    """In the order of their words."""
    rows = results.of("capital_details", company)
    shown = [row for row in rows if row.regime == "cusf" and key_of(row) in vocabulary()["detail"]]
    return sorted(shown, key=lambda row: (results.words.order("detail", key_of(row)), row.line or ""))


def key_of(row: Row) -> str:
    return f"{row.component}/{row.item}"
