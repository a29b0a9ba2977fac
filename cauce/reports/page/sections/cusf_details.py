"""What stands behind own funds and the closed formulas of the RCS."""

from cauce.reports.cusf_details import cusf_details
from cauce.reports.page.units import Unit
from cauce.reports.results import Results, Row


def block(results: Results, company: str) -> Row | None:
    """A figure of 0 is left out, and so is a company with none but tier 1."""
    rows = [row for row in cusf_details(results, company) if row.amount]
    if len(rows) < 2:
        return None
    sides = [[row for row in rows if (row.component == "own_funds") == funds] for funds in (True, False)]
    return Row(unit=Unit.fitting(results.words, (row.amount for row in rows)), sides=sides)
