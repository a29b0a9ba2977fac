"""One row for each year, line and company: within a file, and then among files."""

import math
from collections import defaultdict
from itertools import combinations
from typing import Any

from cauce.catalog.lines import make_up, nearest, overlap
from cauce.core.findings import warning
from cauce.readers.crosstabs import MEASURES
from cauce.readers.job import Job, cell
from cauce.readers.numbers import rounded

Record = dict[str, Any]

SHORT_SUM = warning(
    "partial_sum",
    "The {measure} of {line} in {year} lacks that of '{part}', which has other amounts, so it may be short. "
    "Write 0 where there is nothing.",
    "A {measure} de {line} en {year} le falta el de '{part}', que tiene otros montos, así que puede quedar "
    "corto. Escriba 0 donde no haya nada.",
)


def joined(records: list[Record]) -> Record | None:
    """The first record with the measures of all; None if two disagree on one."""
    row = dict(records[0])
    for record in records[1:]:
        for name in measures_of(record):
            if not math.isclose(row.setdefault(name, record[name]), record[name], rel_tol=1e-12):
                return None
    return row


def within_file(job: Job, records: list[Record]) -> list[Record]:
    """Join a key's measures and sum its finer lines. Copies and disagreements stay, to be reported."""
    faults = {_key(record): record["fault"] for record in reversed(records) if "fault" in record}
    by_key: dict[tuple[Any, ...], dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for n, record in enumerate(records):
        part = record.get("level", "") if record.get("level") != record.get("line") else ""
        by_key[(n,) if "fault" in record else _key(record)][part].append(record)
    rows: list[Record] = []
    for key, by_part in by_key.items():
        parts = {part: joined(group) for part, group in by_part.items() if not _has_copy(group)}
        sound = {part: row for part, row in parts.items() if row}
        row = None
        if len(sound) == len(by_part) and (top := _outermost(sound)):
            row = top[""] if "" in top else _total(job, list(top.values()))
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
    if len(by_parts) > 1:
        rows = {parts: row for parts, group in by_parts.items() if (row := joined(group))}
        top = _outermost(rows) if len(rows) == len(by_parts) else None
        alike = top and len({frozenset(measures_of(row)) - {"sum_insured"} for row in top.values()}) == 1
        return _sum(list(top.values())) if top and alike else None
    copies = len({tuple(measures_of(record)) for record in records}) == 1
    return None if copies else joined(records)


def _outermost(rows: dict[str, Record]) -> dict[str, Record] | None:
    """Of rows by their `parts` ("" for the whole line), those within no other. None if two overlap in part,
    or if some contradict the one that holds them."""
    if len(rows) == 1:
        return rows
    levels = {parts: parts.split("|") if parts else [row["line"]] for parts, row in rows.items()}

    def holds(outer: str, inner: str) -> bool:
        return outer != inner and (not outer or all(nearest(one, levels[outer]) for one in levels[inner]))

    def outside(names: list[str]) -> list[str]:
        return [name for name in names if not any(holds(other, name) for other in names)]

    top = {name: dict(rows[name]) for name in outside(list(rows))}
    if any(overlap(a, b) for x, y in combinations(top, 2) for a in levels[x] for b in levels[y]):
        return None
    for name, whole in top.items():
        if inner := outside([other for other in rows if holds(name, other)]):
            inside, summed = [one for other in inner for one in levels[other]], _sum([rows[i] for i in inner])
            everything = all(make_up(inside, level) for level in levels[name])
            for measure in measures_of(summed):
                if everything:
                    if not math.isclose(
                        whole.setdefault(measure, summed[measure]), summed[measure], rel_tol=1e-4
                    ):
                        return None
                # The claims of the other parts may be negative.
                elif measure != "claims" and summed[measure] > whole.get(measure, math.inf) * (1 + 1e-4):
                    return None
    return top


def _total(job: Job, parts: list[Record]) -> Record:
    row = _sum(parts)
    for name in measures_of(row):
        # Many lines report no sum insured.
        for part in (part for part in parts if name not in part and name != "sum_insured"):
            if any(part.get(other) for other in measures_of(part)):
                about = {key: row.get(key) for key in ("company", "line", "year")}
                where = cell(part.get("sheet"), int(part["row"]))
                job.report(SHORT_SUM, where, measure=name, part=part["label"], **about)
    return row | {"parts": "|".join(sorted({part["level"] for part in parts}))}


def _sum(parts: list[Record]) -> Record:
    if len(parts) == 1:
        return parts[0]
    names = {name for part in parts for name in measures_of(part)}
    return parts[0] | {name: float(rounded(math.fsum(part.get(name, 0) for part in parts))) for name in names}


def _has_copy(records: list[Record]) -> bool:
    return len({tuple(measures_of(record)) for record in records}) == 1 < len(records)


def measures_of(record: Record) -> list[str]:
    return [name for name in MEASURES if name in record]


def _key(record: Record) -> tuple[Any, ...]:
    return tuple(record.get(name) for name in ("year", "line", "company", "as_of"))
