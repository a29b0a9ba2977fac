"""Treaties applied to the claims ledgers."""

from cauce.catalog.datasets.business import POLICIES
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.datasets.treaties import TREATIES
from cauce.catalog.tables import treaties as tables
from cauce.catalog.tables.ledgers import CLAIMS_TRIANGLES, LEDGER_MOVEMENTS, LEDGER_TOTALS
from cauce.catalog.tables.methods import UNPAID_CLAIMS
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves.treaties.booked import CESSION_TABLES, net_ranges
from cauce.reserves.treaties.ledger import cede, exchange_rates

_LEDGER = (LEDGER_MOVEMENTS, LEDGER_TOTALS, CLAIMS_TRIANGLES, tables.CLAIM_RISKS)


@step(
    "reserves",
    reads=(TREATIES, REINSURANCE, POLICIES, SERIES, *_LEDGER),
    writes=(*CESSION_TABLES[1:], tables.EXCESS_CLAIMS, tables.NET_TRIANGLES),
)
def treaty_cessions(work: Work) -> None:
    """What each treaty and reinsurer takes of each ledger, claim by claim, and the triangles that are left."""
    if work.is_empty(TREATIES):
        return
    rates = exchange_rates(work, set(work.query("treaty_currencies")["currency"]))
    claims = work.query("treaty_claims", rates=rates)
    if frames := cede(work, claims, lambda large: work.query("treaty_histories", large=large, rates=rates)):
        work.write_query(tables.NET_TRIANGLES, "net_triangles", rates=rates, **frames)


@step("reserves", reads=(*CESSION_TABLES, UNPAID_CLAIMS), writes=(tables.NET_UNPAID_CLAIMS,))
def net_unpaid_claims(work: Work) -> None:
    """Each method's claims to come, and their range, net of treaties."""
    if not work.is_empty(TREATIES):
        work.write(tables.NET_UNPAID_CLAIMS, net_ranges(work))
