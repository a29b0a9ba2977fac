"""`cauce pack`: a company's filing tables and evidence, from a published revision."""

import sys
from datetime import date

from cauce.catalog.home import Home
from cauce.core.language import tr
from cauce.reports.pack import make_pack
from cauce.warehouse import Warehouse


def pack(home: Home, month: date, company: str | None, number: int | None) -> None:
    warehouse = Warehouse(home, home.operations().wait_seconds)
    made = make_pack(warehouse, warehouse.revision(month, number), company)
    print(made.folder)
    for notice in made.notices:
        print(tr(notice.en, notice.es), file=sys.stderr)
