"""One row for each year, line and company: within a file, and then among files."""

import math
from collections import defaultdict
from typing import Any

from cauce.findings import Rule
from cauce.readers.crosstabs import MEASURES
from cauce.readers.job import Job, cell
from cauce.readers.lines import whole_of
from cauce.readers.numbers import rounded
from cauce.readers.words import plain, unbracketed

Record = dict[str, Any]

SHORT_SUM = Rule(
    "partial_sum",
    "warning",
    "The {measure} of {line} in {year} lacks that of '{part}', which has other amounts, so it may be short. "
    "Write 0 where there is nothing.",
    "A {measure} de {line} en {year} le falta el de '{part}', que tiene otros montos, así que puede quedar "
    "corto. Escriba 0 donde no haya nada.",
)


def joined(records: list[Record]) -> Record | None:
    """The first record with the measures of all; None if two disagree on one."""
    row = dict(records[0])
    for record in records[1:]:
        for name in _measures(record):
            if not math.isclose(row.setdefault(name, record[name]), record[name], rel_tol=1e-12):
                return None
    return row


def within_file(job: Job, records: list[Record]) -> list[Record]:
    """Join a key's measures and sum its finer lines. Copies and disagreements stay, to be reported."""
    faults = {_key(record): record["fault"] for record in reversed(records) if "fault" in record}
    by_key: dict[tuple[Any, ...], dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for n, record in enumerate(records):
        label = record.get("label", "")
        part = plain(label) if whole_of(label) else ""
        by_key[(n,) if "fault" in record else _key(record)][part].append(record)
    rows: list[Record] = []
    for key, by_part in by_key.items():
        parts = {part: joined(group) for part, group in by_part.items() if not _has_copy(group)}
        whole = [parts.pop("")] if "" in parts else []
        finer = [part for part in parts.values() if part]
        row = None
        if len(finer) + len(whole) == len(by_part) and all(whole):
            row = joined([*filter(None, whole), *([_total(job, finer)] if finer else [])])
        kept = [row] if row else [record for group in by_part.values() for record in group]
        # A sum that lacks one of its parts would pass for the whole.
        rows += [one | {"fault": faults[key]} if key in faults else one for one in kept]
    return rows


def among_files(records: list[Record]) -> Record | None:
    """The one row for a key's `records`, or None if they disagree or are mere copies.

    Those that hold different `parts` of the line, as the CNSF's yearly bases do, add up.
    """
    by_parts: dict[str, list[Record]] = defaultdict(list)
    for record in records:
        by_parts[record.get("parts", "")].append(record)
    parts = [part for names in by_parts for part in names.split("|")]
    if len(by_parts) > 1 and all(parts) and len(set(parts)) == len(parts):
        rows = [row for group in by_parts.values() if (row := joined(group))]
        alike = len({frozenset(_measures(row)) - {"sum_insured"} for row in rows}) == 1
        return _sum(rows) if alike and len(rows) == len(by_parts) else None
    copies = len({tuple(_measures(record)) for record in records}) == 1
    return None if copies else joined(records)


def _total(job: Job, parts: list[Record]) -> Record:
    row = _sum(parts)
    for name in _measures(row):
        # Many lines report no sum insured.
        for part in (part for part in parts if name not in part and name != "sum_insured"):
            if any(part.get(other) for other in _measures(part)):
                about = {key: row.get(key) for key in ("company", "line", "year")}
                where = cell(part.get("sheet"), int(part["row"]))
                job.report(SHORT_SUM, where, measure=name, part=part["label"], **about)
    return row | {"parts": "|".join(sorted({plain(unbracketed(part["label"])) for part in parts}))}


def _sum(parts: list[Record]) -> Record:
    if len(parts) == 1:
        return parts[0]
    names = {name for part in parts for name in _measures(part)}
    return parts[0] | {name: float(rounded(math.fsum(part.get(name, 0) for part in parts))) for name in names}


def _has_copy(records: list[Record]) -> bool:
    return len({tuple(_measures(record)) for record in records}) == 1 < len(records)


def _measures(record: Record) -> list[str]:
    return [name for name in MEASURES if name in record]


def _key(record: Record) -> tuple[Any, ...]:
    return tuple(record.get(name) for name in ("year", "line", "company", "as_of"))
