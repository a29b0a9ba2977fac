"""Two more readings of the claims to come. Neither is booked."""

from cauce.catalog.tables.claims_to_come import FREQUENCY_SEVERITY, UNPAID_TOTALS
from cauce.catalog.tables.market import MATRICES
from cauce.catalog.tables.methods import UNPAID_CLAIMS
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves.triangles import severities
from cauce.reserves.triangles.totals import company_totals


@step("reserves", reads=(MATRICES, UNPAID_CLAIMS), writes=(FREQUENCY_SEVERITY, UNPAID_TOTALS))
def claims_to_come(work: Work) -> None:
    """Counts times average costs, and each company's total with its lines correlated."""
    severities.value(work)
    correlation = work.parameters["triangles.line_correlation"]
    work.write(UNPAID_TOTALS, company_totals(work.read(UNPAID_CLAIMS), correlation))
