"""`cauce close`: lock a month."""

from datetime import date

from cauce.catalog.home import Home
from cauce.core.errors import CauceError
from cauce.core.language import tr
from cauce.warehouse import Warehouse
from pipelines import runner


def close(home: Home, month: date) -> None:
    warehouse, name = Warehouse(home, home.operations().wait_seconds), f"{month:%Y-%m}"
    with runner.turn(home):
        revision = warehouse.revision(month)
        if revision.stale and not revision.closed:
            raise CauceError(
                f"{name} is stale: its opening balances have changed. Run `cauce run {name}` first.",
                f"{name} está desactualizado: cambiaron sus saldos iniciales. Ejecute antes `cauce run {name}`.",
            )
        if not revision.closed:
            warehouse.close_month(revision)
    en = f"{name} is closed at revision {revision.revision}. To restate it:"
    es = f"{name} quedó cerrado en la revisión {revision.revision}. Para corregirlo:"
    print(tr(en, es), f'cauce run {name} --reason "..."')
