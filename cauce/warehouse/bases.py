"""The files that published revisions rested on."""

import json
from contextlib import nullcontext
from datetime import date

from cauce.catalog.settings.files import FileRule
from cauce.catalog.tables.run import DELIVERIES, INPUT_FILES
from cauce.ingest.files import listed_files
from cauce.ingest.restoring import Basis
from cauce.warehouse import Revision, Warehouse


def basis_of(warehouse: Warehouse, revision: Revision) -> Basis:
    files, deliveries = (
        warehouse.read(one, revision.month, revision.revision) for one in (INPUT_FILES, DELIVERIES)
    )
    read = listed_files(files, [FileRule(**rule) for rule in json.loads(revision.settings)["files"]])
    used = set(deliveries.loc[deliveries["used"] > 0, "file"])
    return Basis(revision.month, read, [file for file in read if file.label in used or deliveries.empty])


def bases_of(warehouse: Warehouse, month: date) -> list[Basis]:
    """The month's own latest revision, and then that of the last month valued before it."""
    latest = [one for one in warehouse.revisions() if one.is_latest]
    wanted = [one for one in latest if one.month == month] + [one for one in latest if one.month < month][-1:]
    with warehouse.reading() if wanted else nullcontext():
        return [basis_of(warehouse, revision) for revision in wanted]
