"""`report.html`: one revision as a page that needs no network and no script."""

import re
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from cauce.core.findings import Language
from cauce.core.text import printable
from cauce.reports.page.summary import Summary
from cauce.reports.page.text import css_string, message
from cauce.reports.page.units import Unit
from cauce.reports.paths import replacing
from cauce.reports.results import Results
from cauce.warehouse import Revision, Warehouse

REPORT = "report.html"
DATA_DOCS = "data_docs"
SECTIONS = Path(__file__).with_name("sections")


def write_report(
    warehouse: Warehouse, revision: Revision, path: Path, language: Language, company: str | None = None
) -> None:
    """With `company`, the page holds no other company's data."""
    # The Data Docs are of the latest revision, and name everybody.
    linked = company is None and revision.is_latest and (path.parent / DATA_DOCS / "index.html").exists()
    with warehouse.reading() as db:
        page = _rendered(
            Results(db, revision, language, company), f"{DATA_DOCS}/index.html" if linked else None
        )
    with replacing(path) as partial:
        partial.write_text(_compact(printable(page)), "utf-8", newline="\n")


def write_data_docs(pages: dict[str, str], folder: Path) -> None:
    for name, text in pages.items():
        with replacing(folder / name) as partial:
            partial.write_text(text, "utf-8")
    for page in folder.glob("*.html"):
        if page.name not in pages:
            page.unlink()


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
    known |= {"sections": sections, "data_docs": data_docs, "message": message, "Unit": Unit}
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
    return Environment(
        loader=FileSystemLoader([Path(__file__).with_name("templates"), sections]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        optimized=False,  # it takes longer than it saves
    )
