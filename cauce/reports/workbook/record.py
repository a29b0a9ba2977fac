"""What the revision rests on: its workings, findings, input files, settings and parameters."""

import json
from collections.abc import Iterator
from typing import Any

from cauce.core.spanish import place_name
from cauce.reports.results import Results
from cauce.reports.workbook.book import Book, tab
from cauce.reports.workbook.sheet import Cell, Marked, Sheet, columns

# Settings that describe somebody's files or counterparties even when they name no company.
_PRIVATE = ("files", "waivers", "reinsurer_quality")


@tab(200, detail=True)
def workings_sheet(book: Book) -> Sheet:
    return book.workings.sheet


@tab(210, always=True, detail=True)
def findings_sheet(book: Book) -> Sheet:
    results, words = book.results, book.words
    sheet = Sheet(
        "findings",
        words,
        columns(severity="text", company="text", line="named", message="prose", file="text", location="text")
        + columns(left_out="cents", rule="text", waiver="prose"),
    )
    findings = results.all("findings")
    if not findings:
        sheet.notes = [words("no_findings")]
    if results.withheld:
        sheet.note("findings_withheld", count=results.withheld)
    for row in sorted(
        findings, key=lambda row: (words.order("severity", row.severity), row.company or "", row.rule)
    ):
        severity = Marked(words.name("severity", row.severity), "alert" if row.severity == "error" else "")
        location = place_name(row.location) if row.location and words.language == "es" else row.location
        sheet.add(row, severity=severity, location=location, left_out=row.amount)
    return sheet


@tab(230, always=True)
def inputs_sheet(book: Book) -> Sheet:
    results = book.results
    sheet = Sheet(
        "inputs", book.words, columns(dataset="text", file="text", rows="count", bytes="count", sha256="hash")
    )
    if results.only is not None:
        sheet.note("inputs_withheld")
    for row in results.stored("input_files"):
        if results.only is None:
            sheet.add(row)
        elif row.file not in results.others_files:
            # The size of a shared file says how much business the others have.
            sheet.add(results.privacy.scrubbed(row), rows=None, bytes=None)
    return sheet


@tab(240)
def settings_sheet(book: Book) -> Sheet:
    results, revision, words = book.results, book.results.revision, book.words
    sheet = Sheet("settings", words, columns(name="text", value="hash"))
    if results.only is not None:
        sheet.note("settings_withheld")
    record: dict[str, Cell] = {
        "month": revision.month,
        "revision": str(revision.revision),
        "published_at": revision.published_at,
        "fingerprint": revision.fingerprint,
        "code_version": revision.code_version,
        "previous_revision": revision.previous_revision and str(revision.previous_revision),
        "reason": results.privacy.sentence(revision.reason),
    }
    for key, value in record.items():
        if value is not None:
            sheet.add(name=Marked(words.name("column", key), "strong"), value=value)
    for name, setting in _flattened(results, "", json.loads(revision.settings)):
        if results.privacy.allows(name) and results.privacy.allows(setting):
            sheet.add(name=name, value=setting)
    return sheet


@tab(250)
def parameters_sheet(book: Book) -> Sheet:
    return book.workings.parameters


def _flattened(results: Results, name: str, value: Any) -> Iterator[tuple[str, str]]:
    """Settings under the names that `cauce.toml` gives them. Those that are unset are left out."""
    private = results.only is not None and name.rpartition(".")[2] in _PRIVATE
    if isinstance(value, dict):
        for key, inner in () if private else value.items():
            yield from _flattened(results, f"{name}.{key}" if name else key, inner)
    elif isinstance(value, list) and any(isinstance(entry, dict) for entry in value):
        entries = [entry for entry in value if _may_show(results, entry, private)]
        for number, entry in enumerate(entries, 1):
            yield from _flattened(results, f"{name}[{number}]", entry)
    elif value is not None and value != []:
        yield name, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _may_show(results: Results, entry: dict[str, Any], private: bool) -> bool:
    if results.only is None:
        return True
    owners = (results.only,) if private else (results.only, None)
    return entry.get("company") in owners and results.privacy.allows(json.dumps(entry, ensure_ascii=False))
