"""`report.html` and the page of data quality: one revision, as pages that need no network and no script."""

import re
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemBytecodeCache, FileSystemLoader, StrictUndefined

from cauce import __version__
from cauce.core.findings import Language
from cauce.core.text import printable
from cauce.reports.page.quality import Quality
from cauce.reports.page.summary import Summary
from cauce.reports.page.text import coded, css_string, message, place
from cauce.reports.page.units import Unit, cover
from cauce.reports.paths import replacing
from cauce.reports.results import Results
from cauce.warehouse import Revision, Warehouse

REPORT = "report.html"
QUALITY = "data_docs/index.html"
SECTIONS = Path(__file__).with_name("sections")


def write_report(
    warehouse: Warehouse, revision: Revision, path: Path, language: Language, company: str | None = None
) -> None:
    """With `company`, the page holds no other company's data."""
    # The page of data quality is of the latest revision, and names everybody.
    linked = company is None and revision.is_latest and (path.parent / QUALITY).exists()
    with warehouse.reading() as db:
        write_page(Results(db, revision, language, company), path, QUALITY if linked else None)


def write_page(results: Results, path: Path, quality: str | None = None) -> None:
    _write(path, _rendered(results, quality))


def write_quality(warehouse: Warehouse, revision: Revision, path: Path, language: Language) -> None:
    """It links to the report in the folder above its own."""
    with warehouse.reading() as db:
        results, template = Results(db, revision, language, None), _templates(SECTIONS).get_template
        known = {"t": results.words, "results": results, "revision": revision, "message": message}
        known["parts"] = template("parts.html").make_module(known)
        _write(path, template("quality.html").render(known, quality=Quality(results), report=f"../{REPORT}"))
    # An earlier release wrote a page for each suite, and they would pass for this revision's.
    for page in set(path.parent.glob("*.html")) - {path}:
        if b"Data Docs" in page.read_bytes():
            page.unlink()


def _write(path: Path, page: str) -> None:
    with replacing(path) as partial:
        partial.write_text(_compact(printable(page)), "utf-8", newline="\n")


def says_stale(path: Path) -> bool:
    """Whether a report that was written earlier warns that its month is stale."""
    with path.open("rb") as file:
        return b" data-stale" in file.read(100)


def _rendered(results: Results, data_docs: str | None) -> str:
    template = _templates(SECTIONS).get_template
    sections: dict[str, Any] = {}
    known = {
        "t": results.words,
        "results": results,
        "revision": results.revision,
        "summary": Summary(results),
    }
    known |= {"sections": sections, "data_docs": data_docs, "message": message, "Unit": Unit, "cover": cover}
    known["parts"] = template("parts.html").make_module(known)
    for file in sorted(SECTIONS.glob("*.html")):
        view = import_module(f"{__name__}.sections.{file.stem}") if file.with_suffix(".py").exists() else None
        sections[file.stem] = template(file.name).make_module(known | {"view": view})
    return template(REPORT).render(known, css_string=css_string)


def _compact(page: str) -> str:
    """Without indents, or the end tags and quotes that HTML does not need. Users' text has none: it is escaped."""
    page = "\n".join(filter(None, map(str.strip, page.split("\n")))).replace("</td>", "").replace("</th>", "")
    return re.sub(r' (class|c?[xy][12]?)="([\w.%]+)"(?!/)', r" \1=\2", page).strip() + "\n"


@cache
def _templates(sections: Path) -> Environment:
    templates = Environment(
        loader=FileSystemLoader([Path(__file__).with_name("templates"), sections]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        optimized=False,  # it takes longer than it saves
        bytecode_cache=_compiled(),
    )
    templates.filters |= {"coded": coded, "place": place}
    return templates


def _compiled() -> FileSystemBytecodeCache | None:
    """Compiling the templates takes as long as filling them in. Jinja keeps them in a temporary folder that is
    the user's alone, and checks each against its source."""
    try:
        return FileSystemBytecodeCache(pattern=f"cauce-{__version__}-%s.cache")
    except (OSError, RuntimeError):
        return None
