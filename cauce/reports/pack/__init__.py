"""`cauce pack`: one company's sources for its filings, and the evidence for whoever certifies, in Spanish."""

import shutil
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from cauce.core.errors import CauceError
from cauce.core.findings import Phrase
from cauce.ingest.archive import sha256
from cauce.reports.pack import (
    capital,
    cover,
    development,
    investments,
    modules,
    reinsurance,
    reserves,
    statements,
)
from cauce.reports.pack.ties import untied
from cauce.reports.page import write_page
from cauce.reports.paths import file_name
from cauce.reports.results import Results
from cauce.reports.workbook import reading, write_sheets
from cauce.reports.workbook.beside import Beside
from cauce.reports.workbook.book import Book
from cauce.reports.workbook.sheet import Sheet
from cauce.warehouse import Revision, Warehouse

FILINGS, EVIDENCE, PAGE, HASHES = "reportes.xlsx", "evidencia.xlsx", "informe.html", "SHA256SUMS"
NOTICE = "AVISO.txt"
_FILED = ("reserves", "solvency_parameters")
_STALE = Phrase(
    "The month before was restated after this revision. Value this month again before filing.",
    "El mes anterior se corrigió después de esta revisión. Vuelva a valuar este mes antes de entregar.",
)
_REPLACED = Phrase(
    "A later revision of this month has replaced this one.",
    "Una revisión posterior de este mes sustituyó a ésta.",
)
_UNTIED = Phrase(
    "These tables do not add up to the published figures, which is a fault in Cauce. Please report it: {}.",
    "Estas tablas no suman las cifras publicadas, lo que es una falla de Cauce. Por favor repórtela: {}.",
)


@dataclass(frozen=True)
class Pack:
    """`untied` names the sheets that do not add up to their views, and `incomplete` the results that are so."""

    folder: Path
    untied: list[str]
    incomplete: list[str]
    outdated: list[Phrase]

    @property
    def notices(self) -> list[Phrase]:
        names = ", ".join(self.untied)
        return self.outdated + [Phrase(_UNTIED.en.format(names), _UNTIED.es.format(names))] * bool(names)


def write_pack(warehouse: Warehouse, revision: Revision, company: str | None = None) -> Path:
    """Gives its folder. Without a `company`, the revision must have only one."""
    return make_pack(warehouse, revision, company).folder


def companies_of(warehouse: Warehouse, revision: Revision) -> list[str]:
    with warehouse.reading() as db:
        return Results(db, revision, "es", None).companies


def _the_only(warehouse: Warehouse, revision: Revision) -> str:
    if len(known := companies_of(warehouse, revision)) != 1:
        raise CauceError(
            f"A pack is of one company. Give --company, one of: {', '.join(known)}.",
            f"El paquete es de una sola institución. Indique con --company una de estas: {', '.join(known)}.",
        )
    return known[0]


def _tables(results: Results) -> list[Sheet]:
    """In the order of their official names."""
    requirement, parameters, own_funds = capital.sheets(results)
    return [
        *(reserves.by_official_line(results), parameters, requirement, *modules.sheets(results), own_funds),
        *(*statements.sheets(results), *investments.sheets(results), reserves.by_operation(results)),
        *(reinsurance.volumes(results), statements.ratios(results)),
        *(*development.sheets(results), *reinsurance.sheets(results)),
    ]


def make_pack(warehouse: Warehouse, revision: Revision, company: str | None = None) -> Pack:
    """Its files show the revision as it was published, so that their bytes never change. What has befallen it since
    is in a notice beside them."""
    company = company or _the_only(warehouse, revision)
    published = replace(revision, is_latest=True, stale=False, closed=False)
    reports = warehouse.home.reports(revision.month)
    reports.mkdir(parents=True, exist_ok=True)
    folder = reports / f"paquete-{file_name(company)}-revision-{revision.revision}"
    # Written apart, so that a failure leaves the earlier pack whole.
    with TemporaryDirectory(prefix=".paquete", dir=reports) as apart:
        draft, exports = Path(apart), warehouse.home.exports(revision.month, revision.revision)
        with ExitStack() as landing, reading(warehouse) as db:
            results = Results(db, published, "es", company)
            tables = _tables(results)
            pages = [*(one for one in tables if one.rows), cover.signer(results)]
            filings = [cover.index(results, tables), *(cover.stamp(results, one) for one in pages)]
            evidence = Book(results, Beside(results, draft / EVIDENCE, exports, landing)).sheets()
            write_page(results, draft / PAGE)
            pack = Pack(
                folder,
                untied(results, tables),
                [view for view in _FILED if any(row.status != "complete" for row in results.all(view))],
                [_STALE] * revision.stale + [_REPLACED] * (not revision.is_latest),
            )
        write_sheets(draft / FILINGS, filings, published, results.words)
        write_sheets(draft / EVIDENCE, evidence, published, results.words)
        lines = [f"{sha256(path)}  {path.name}\n" for path in sorted(draft.iterdir())]
        (draft / HASHES).write_text("".join(lines), "utf-8", newline="\n")
        (folder / NOTICE).unlink(missing_ok=True)
        if pack.notices:
            (draft / NOTICE).write_text("".join(f"{one.es}\n" for one in pack.notices), "utf-8-sig")
        try:
            shutil.copytree(draft, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
        except shutil.Error:
            raise CauceError(
                f"A file in {folder} is open or read-only. Close it, and run this again.",
                f"Un archivo de {folder} está abierto o es de solo lectura. Ciérrelo y vuelva a intentarlo.",
            ) from None
    folder.chmod(reports.stat().st_mode)
    return pack
