"""Parquet copies of a revision, so that analysts need not hold the warehouse open."""

import shutil

from cauce.engine.steps import step
from cauce.engine.work import Work


@step("publication", after=["valuation"], checks=[], kept=False)
def exports(work: Work) -> None:
    """Each view of the published revision as a Parquet file, under `exports/`."""
    warehouse = work.run.warehouse
    # Every revision, since an earlier run may have been stopped between publishing and exporting.
    for revision in (one.revision for one in warehouse.revisions() if one.month == work.month):
        folder = work.run.home.exports(work.month, revision)
        if not folder.exists():
            partial = work.run.folder / "export"
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir()
            warehouse.export(work.month, revision, partial)
            folder.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(partial, folder)
        work.metadata["folder"] = str(folder)
