"""Data Docs: Great Expectations' rendering of each result, in a view of our own.

Its stock view loads scripts and styles from the internet and puts some of the data in a page unescaped. This
one has no script, and escapes everything.
"""

from collections.abc import Iterator
from datetime import date
from string import Template
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader

from expectations.suites import shipped

_MOST_FINDINGS = 500
_STATUSES = {"\N{WHITE HEAVY CHECK MARK}": "Passed", "\N{CROSS MARK}": "Failed"}
_TEMPLATES = Environment(loader=PackageLoader("expectations"), autoescape=True, trim_blocks=True)


def pages(
    month: date, results: pd.DataFrame, findings: pd.DataFrame, validations: dict[str, Any]
) -> Iterator[tuple[str, str]]:
    """The file name and the text of the index, and of a page for each suite that ran."""
    template = _TEMPLATES.get_template("data_docs.html", globals={"worded": _worded, "month": month})
    findings = findings.astype(object).where(findings.notna(), "")
    suites = []
    for number, (name, stored) in enumerate(sorted(validations.items()), 1):
        from expectations.validation import rendered  # takes seconds, and may never be needed

        own = results[results["suite"] == name]
        found = findings[findings["rule"].isin(own["rule"])]
        failed = ~own["success"].fillna(False).astype(bool)
        suite = {"name": name, "notes": stored["notes"], "expectations": len(own), "failed": failed.sum()}
        suite["page"] = f"{name}.html" if name in shipped() else f"own-{number}.html"
        suite["outcome"] = (
            "Passed" if not failed.any() else "Waived" if own["waived"][failed].all() else "Failed"
        )
        suites.append(suite)
        yield (
            str(suite["page"]),
            template.render(suite=suite, sections=rendered(stored["validation"]), **_listed(found)),
        )
    idle = [name for name in shipped() if name not in validations]
    unrun = findings[findings["rule"] == "suite_not_run"]
    yield "index.html", template.render(suites=suites, idle=idle, **_listed(unrun))


def _listed(findings: pd.DataFrame) -> dict[str, Any]:
    return {"findings": findings[:_MOST_FINDINGS].to_dict("records"), "more": len(findings[_MOST_FINDINGS:])}


def _worded(block: dict[str, Any]) -> str:
    """A string template as plain text, without the markup that it carries for an icon."""
    params = block.get("params") or {}
    if "markdown_status_icon" in params:
        return _STATUSES.get(params["markdown_status_icon"], "Not run")
    text = str(block.get("template", "")).replace("\n ${data_asset} ${data_asset_name}", "")
    return Template(text).safe_substitute(params | {"html_success_icon": ""}).strip()
