"""From work tables to a published revision, its exports and its reports. Only `valuation` writes to the warehouse."""

import shutil

from cauce.catalog.tables.capital import CAPITAL
from cauce.catalog.tables.reserves import RESERVES
from cauce.catalog.tables.run import FINDINGS
from cauce.core.errors import CauceError
from cauce.core.version import code_version
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reports.paths import keep_current
from cauce.warehouse.exports import export
from cauce.warehouse.fingerprint import fingerprint
from cauce.warehouse.schema import published_tables

FRESH_CHECK = "opening_balances_current"


@step("publication", reads=published_tables(), checks=[FRESH_CHECK], kept=False)
def valuation(work: Work) -> None:
    """A revision of the month, appended in one transaction, unless nothing that it rests on has changed."""
    run, month = work.run, f"{work.month:%Y-%m}"
    for company, broken in work.query("broken_identities").itertuples(index=False):
        raise CauceError(
            f"{month} was not published, because of a fault in Cauce's own results for {company}: {broken}. "
            "The previous revision stands. Please report this.",
            f"{month} no se publicó, por una falla de Cauce en los resultados de {company} ({broken}). La "
            "revisión anterior sigue vigente. Por favor, repórtelo.",
        )
    findings = work.read(FINDINGS)
    errors = int(((findings["severity"] == "error") & findings["waiver"].isna()).sum())
    if run.strict and errors:
        raise CauceError(
            f"{month} was not published: --strict allows no error, and there are {errors}.",
            f"{month} no se publicó: --strict no admite errores y hay {errors}.",
        )

    latest, now = run.warehouse.latest(work.month), fingerprint(work, run.home.root / "expectations")
    if latest and latest.fingerprint == now:
        work.metadata |= {"revision": latest.revision, "outcome": "unchanged"}
    elif latest and latest.closed and not run.reason:
        raise CauceError(
            f"{month} is closed, and its inputs, settings or code have changed. To restate it, give the reason: "
            f'cauce run {month} --reason "..."',
            f"{month} está cerrado, y cambiaron sus insumos, su configuración o el código. Para corregirlo, "
            f'indique el motivo: cauce run {month} --reason "..."',
        )
    else:
        record: dict[str, object] = {
            "fingerprint": now,
            "code_version": code_version(),
            "seed": work.settings.seed,
            "settings": work.settings.model_dump_json(exclude={"operations"}),
            "previous_revision": run.previous and run.previous.revision,
            "reason": run.reason,
        }
        revision = run.warehouse.publish(
            work.month, record, lambda t: run.source(t) if run.parts(t) else None
        )
        work.metadata |= {"revision": revision, "outcome": "published"}

    cover = work.read(CAPITAL).query("regime == 'cusf' and status == 'complete'")["cover_ratio"].dropna()
    work.metadata |= {"total_reserves": float(work.read(RESERVES)["total"].sum()), "errors": errors}
    work.metadata["warnings"] = int((findings["severity"] == "warning").sum())
    if len(cover):
        work.metadata["lowest_complete_cover_ratio"] = float(cover.min())


@step("publication", after=["valuation"], checks=[], kept=False)
def exports(work: Work) -> None:
    """Each view of the published revision as a Parquet file, under `exports/`."""
    run, warehouse = work.run, work.run.warehouse
    published = run.results[valuation].metadata if valuation in run.results else {}
    fresh = published["revision"] if published.get("outcome") == "published" else None
    # Every revision, since an earlier run may have been stopped between publishing and exporting.
    for revision in (one.revision for one in warehouse.revisions() if one.month == work.month):
        folder = work.run.home.exports(work.month, revision)
        if not folder.exists():
            partial = work.run.folder / "export"
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir()
            export(
                warehouse, work.month, revision, partial, run.parts if revision == fresh else lambda table: ()
            )
            folder.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(partial, folder)
        work.metadata["folder"] = str(folder)


@step("publication", after=["valuation"], checks=[])
def data_docs(work: Work) -> None:
    """The quality of the published revision's data on one page, by company, dataset and month."""
    from cauce.reports.page import QUALITY, says_stale, write_quality

    keep_current(work.run.warehouse, work.month, QUALITY, write_quality, says_stale)
    _written(work, QUALITY)


@step("publication", after=["valuation", "data_docs"], checks=[])
def report(work: Work) -> None:
    """The published revision as `report.html`, one file that works offline and prints."""
    from cauce.reports.page import REPORT, says_stale, write_report

    keep_current(work.run.warehouse, work.month, REPORT, write_report, says_stale)
    _written(work, REPORT)


# It goes last, so that a workbook left open in Excel holds up nothing else.
@step("publication", after=["valuation", "report", "exports"], checks=[])
def workbook(work: Work) -> None:
    """The published revision as `valuation.xlsx`, with live formulas that recalculate to its figures."""
    from cauce.reports.workbook import WORKBOOK, says_stale, write_workbook

    keep_current(work.run.warehouse, work.month, WORKBOOK, write_workbook, says_stale)
    _written(work, WORKBOOK)


def _written(work: Work, name: str) -> None:
    """The step runs again when a revision is added, or its file is changed or lost."""
    path = work.run.home.reports(work.month) / name
    work.metadata |= {"path": str(path), "bytes": path.stat().st_size}
    work.watch("revisions")
    work.watch("files", path.relative_to(work.run.home.root).as_posix())
