"""Where each dataset came from."""

from cauce.ingest.accounts import Account, accounts
from cauce.reports.results import Results


def delivered(results: Results) -> list[Account]:
    """The peers' files are on the page of data quality."""
    return accounts(row for row in results.all("deliveries") if not results.is_peer(row.company))
