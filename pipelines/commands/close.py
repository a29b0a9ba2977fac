"""`cauce close`: lock a month."""

from datetime import date

from cauce.catalog.home import Home
from cauce.core.errors import CauceError
from cauce.warehouse import Warehouse
from pipelines import runner


def close(home: Home, month: date) -> None:
    warehouse, name = Warehouse(home, home.operations().wait_seconds), f"{month:%Y-%m}"
    with runner.turn(home):
        revision = warehouse.revision(month)
        if revision.stale and not revision.closed:
            raise CauceError(
                f"{name} is stale: its opening balances have changed. Run `cauce run {name}` first."
            )
        if not revision.closed:
            warehouse.close_month(revision)
    print(f'{name} is closed at revision {revision.revision}. To restate it: cauce run {name} --reason "..."')
