"""Where each dataset came from."""

from cauce.ingest.accounts import Account, accounts
from cauce.reports.results import Results


def delivered(results: Results) -> list[Account]:
    return accounts(results.all("deliveries"))
