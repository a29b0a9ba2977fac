"""What the revision rests on: its findings, input files, settings and parameters."""

import json
from collections.abc import Iterator
from typing import Any

from cauce.reports.workbook.sheet import Cell, Marked, Sheet, columns
from cauce.reports.workbook.source import Row, Source

# Settings that describe somebody's files or counterparties even when they name no company.
_PRIVATE = ("files", "waivers", "reinsurer_quality")


def visible_findings(source: Source) -> tuple[list[Row], int]:
    """Gravest first, and how many errors and warnings are withheld because they may quote another company."""
    shown, withheld = [], 0
    for row in source.rows("findings"):
        row.message = getattr(row, f"message_{source.words.language}") or row.message
        if row.company or source.privacy.allows_general(row.dataset, row.file, row.message):
            if row.company or source.concerns(row.line):
                shown.append(row)
        else:
            withheld += row.severity != "info"
    shown.sort(key=lambda row: (source.words.order("severity", row.severity), row.company or "", row.rule))
    return shown, withheld


def findings_sheet(source: Source, findings: list[Row], withheld: int) -> Sheet:
    words = source.words
    sheet = Sheet(
        "findings",
        words,
        columns(severity="text", company="text", line="text", message="prose", file="text", location="text")
        + columns(left_out="cents", rule="text", waiver="prose"),
    )
    sheet.note("findings" if findings else "no_findings")
    if withheld:
        sheet.note("findings_withheld", count=withheld)
    for row in findings:
        sheet.add(
            severity=Marked(words.name("severity", row.severity), "alert" if row.severity == "error" else ""),
            company=row.company,
            line=row.line and words.name("line", row.line),
            message=source.text(row.message),
            file=source.text(row.file, path=True),
            location=source.text(row.location),
            left_out=row.amount,
            rule=source.text(row.rule),
            waiver=source.sentence(row.waiver),
        )
    return sheet


def inputs_sheet(source: Source) -> Sheet:
    sheet = Sheet(
        "inputs",
        source.words,
        columns(dataset="text", file="text", rows="count", bytes="count", sha256="hash"),
    )
    sheet.note("inputs")
    files = source.rows("input_files")
    if source.only is not None:
        files = [row for row in files if row.file not in source.others_files]
        sheet.note("inputs_withheld")
    for row in files:
        # The size of a shared file says how much business the others have.
        sizes = {"rows": row.rows, "bytes": row.bytes} if source.only is None else {}
        sheet.add(dataset=row.dataset, file=source.text(row.file, path=True), sha256=row.sha256, **sizes)
    return sheet


def settings_sheet(source: Source) -> Sheet:
    revision, words = source.revision, source.words
    sheet = Sheet("settings", words, columns(name="text", value="hash"))
    sheet.note("settings")
    if source.only is not None:
        sheet.note("settings_withheld")
    record: dict[str, Cell] = {
        "month": revision.month,
        "revision": str(revision.revision),
        "published_at": revision.published_at,
        "fingerprint": revision.fingerprint,
        "code_version": revision.code_version,
        "previous_revision": revision.previous_revision and str(revision.previous_revision),
        "reason": source.sentence(revision.reason),
    }
    for key, value in record.items():
        if value is not None:
            sheet.add(name=Marked(words.name("column", key), "strong"), value=value)
    for name, setting in _flattened(source, "", json.loads(revision.settings)):
        if source.privacy.allows(name) and source.privacy.allows(setting):
            sheet.add(name=name, value=setting)
    return sheet


def parameters_sheet(source: Source) -> tuple[Sheet, dict[str, tuple[str, float]]]:
    """Also each parameter's address and value."""
    sheet = Sheet(
        "parameters",
        source.words,
        columns(name="text", value="any", valid_from="plain", about="prose", source="prose"),
    )
    sheet.note("parameters")
    cells = {}
    for row in source.rows("parameters"):
        cells[row.name] = sheet.address("value", sheet.next_row), row.value
        sheet.add(
            name=row.name,
            value=Marked(row.value, "input"),
            valid_from=row.valid_from if row.valid_from and row.valid_from.year > 1900 else None,
            about=row.about,
            source=row.source,
        )
    return sheet, cells


def _flattened(source: Source, name: str, value: Any) -> Iterator[tuple[str, str]]:
    """Settings under the names that `cauce.toml` gives them. Those that are unset are left out."""
    private = source.only is not None and name.rpartition(".")[2] in _PRIVATE
    if isinstance(value, dict):
        for key, inner in () if private else value.items():
            yield from _flattened(source, f"{name}.{key}" if name else key, inner)
    elif isinstance(value, list) and any(isinstance(entry, dict) for entry in value):
        entries = [entry for entry in value if _may_show(source, entry, private)]
        for number, entry in enumerate(entries, 1):
            yield from _flattened(source, f"{name}[{number}]", entry)
    elif value is not None and value != []:
        yield name, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _may_show(source: Source, entry: dict[str, Any], private: bool) -> bool:
    if source.only is None:
        return True
    owners = (source.only,) if private else (source.only, None)
    return entry.get("company") in owners and source.privacy.allows(json.dumps(entry, ensure_ascii=False))
