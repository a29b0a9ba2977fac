"""`cauce pack`: one company's sources for its filings, and the evidence for whoever certifies, in Spanish."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from cauce.core.errors import CauceError
from cauce.ingest.archive import sha256
from cauce.reports.pack import capital, cover, development, reserves
from cauce.reports.page import write_report
from cauce.reports.paths import file_name
from cauce.reports.results import Results
from cauce.reports.workbook import write_sheets, write_workbook
from cauce.warehouse import Revision, Warehouse

FILINGS, EVIDENCE, PAGE, HASHES = "reportes.xlsx", "evidencia.xlsx", "informe.html", "SHA256SUMS"


def write_pack(warehouse: Warehouse, revision: Revision, company: str | None = None) -> Path:
    """Gives its folder. Without a `company`, the revision must have only one."""
    with warehouse.reading() as db:
        known = Results(db, revision, "es", company).companies
        if len(known) != 1:
            raise CauceError(
                f"A pack is of one company. Give --company, one of: {', '.join(known)}.",
                "El paquete es de una sola institución. Indique con --company una de estas: "
                f"{', '.join(known)}.",
            )
        results = Results(db, revision, "es", known[0])
        tables = [
            reserves.by_official_line(results),
            *capital.sheets(results),
            reserves.by_operation(results),
            *development.sheets(results),
        ]
        sheets = [cover.index(results, tables), *(one for one in tables if one.rows), cover.signer(results)]
    reports = warehouse.home.reports(revision.month)
    folder = reports / f"paquete-{file_name(known[0])}-revision-{revision.revision}"
    reports.mkdir(parents=True, exist_ok=True)
    # Written apart, so that a failure leaves the earlier pack whole.
    with TemporaryDirectory(prefix=".paquete", dir=reports) as apart:
        draft = Path(apart)
        write_sheets(draft / FILINGS, sheets, revision, results.words)
        write_workbook(warehouse, revision, draft / EVIDENCE, "es", known[0])
        write_report(warehouse, revision, draft / PAGE, "es", known[0])
        lines = [f"{sha256(path)}  {path.name}\n" for path in sorted(draft.iterdir())]
        (draft / HASHES).write_text("".join(lines), "utf-8", newline="\n")
        try:
            shutil.copytree(draft, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
        except shutil.Error:
            raise CauceError(
                f"A file in {folder} is open or read-only. Close it, and run this again.",
                f"Un archivo de {folder} está abierto o es de solo lectura. Ciérrelo y vuelva a intentarlo.",
            ) from None
    folder.chmod(reports.stat().st_mode)
    return folder
