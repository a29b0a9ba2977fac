"""`cauce pack`: a company's filing tables and evidence, from a published revision."""

from datetime import date

from cauce.catalog.home import Home
from cauce.reports.pack import write_pack
from cauce.warehouse import Warehouse


def pack(home: Home, month: date, company: str | None, number: int | None) -> None:
    warehouse = Warehouse(home, home.operations().wait_seconds)
    print(write_pack(warehouse, warehouse.revision(month, number), company))
