"""`report.html`: one revision as a page that needs no network and no script."""

import json
import re
from functools import cache
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from cauce.core.findings import Language
from cauce.core.text import printable
from cauce.ingest.accounts import accounts
from cauce.reports.page.company import Company
from cauce.reports.page.market import Market
from cauce.reports.page.results import load
from cauce.reports.page.summary import Summary
from cauce.reports.page.text import css_string, message
from cauce.reports.paths import replacing
from cauce.reports.words import Words
from cauce.warehouse import Revision, Warehouse

REPORT = "report.html"
DATA_DOCS = "data_docs"


def write_report(
    warehouse: Warehouse, revision: Revision, path: Path, language: Language, company: str | None = None
) -> None:
    """With `company`, the page holds no other company's data."""
    results, words = load(warehouse, revision, language, company), Words(language)
    companies = [Company(results, key, words, number) for number, key in enumerate(results.companies, 1)]
    summary = Summary(results, companies, words)
    # The Data Docs are of the latest revision, and name everybody.
    linked = company is None and revision.is_latest and (path.parent / DATA_DOCS / "index.html").exists()
    page = (
        _templates()
        .get_template(REPORT)
        .render(
            t=words,
            message=message,
            css_string=css_string,
            results=results,
            revision=revision,
            summary=summary,
            market=Market(results, words),
            deliveries=accounts(results.all("deliveries")),
            data_docs=f"{DATA_DOCS}/index.html" if linked else None,
        )
    )
    with replacing(path) as partial:
        partial.write_text(_compact(printable(page)), "utf-8", newline="\n")


def language_of(revision: Revision) -> Language:
    """The language in the settings that the revision was valued with."""
    return "es" if json.loads(revision.settings).get("language") == "es" else "en"


def says_stale(path: Path) -> bool:
    """Whether a report that was written earlier warns that its month is stale."""
    with path.open("rb") as file:
        return b" data-stale" in file.read(100)


def _compact(page: str) -> str:
    """Without indents, or the end tags and quotes that HTML does not need. Users' text has none: it is escaped."""
    page = re.sub(r"\s*\n\s*", "\n", page).replace("</td>", "").replace("</th>", "")
    return re.sub(r' (class|c?[xy][12]?)="([\w.%]+)"(?!/)', r" \1=\2", page).strip() + "\n"


@cache
def _templates() -> Environment:
    return Environment(
        loader=PackageLoader(__name__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
