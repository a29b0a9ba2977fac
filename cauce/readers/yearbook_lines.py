"""Which line each row of a yearbook is, and which rows are within others."""

import math
from collections import defaultdict
from functools import cache

from cauce.catalog.lines import (
    ALSO_PRINTED_UNDER,
    BOND_LINES,
    CATCH_ALL,
    lineage,
    make_up,
    part_named,
    statistical_line,
    topmost,
    within,
)
from cauce.core.findings import doubt, info
from cauce.readers.job import Job, cell
from cauce.readers.lines import line_named
from cauce.readers.words import is_total, plain, spoken, unbracketed
from cauce.readers.yearbook_keys import Record, measures_of

# Written as keys, these are series of their own beside those of their parts.
_SERIES_OF_THEIR_OWN = ("bonds", "life", "life_group_collective")

CREDIT_AS_BONDS = info(
    "credit_line_assumed",
    "'Crédito' was read as credit bonds, because the same company writes other bonds and no insurance but "
    'caución. If it is insurance, set names = {{ "Crédito" = "credit" }} under [[files]] in cauce.toml.',
    "'Crédito' se leyó como fianzas de crédito, porque la misma compañía opera otras fianzas y ningún seguro "
    'salvo caución. Si es seguro, fije names = {{ "Crédito" = "credit" }} en [[files]] de cauce.toml.',
)
TOTAL_OR_REST = doubt(
    "total_or_rest",
    "'{label}' was taken to include '{part}'. If it does, waive this finding; if it is only the rest, set "
    'names = {{ "{label}" = "miscellaneous" }} under [[files]] in cauce.toml.',
    "Se tomó que '{label}' incluye '{part}'. Si es así, dispense este hallazgo; si es solo el resto, fije "
    'names = {{ "{label}" = "miscellaneous" }} en [[files]] de cauce.toml.',
)


def name_lines(job: Job, records: list[Record]) -> None:
    """A record's `label` is what was printed, `level` its key, and `line` the series that it enters."""
    by_company = defaultdict(list)
    for record in records:
        if label := record.get("line"):
            record |= {"label": label, "level": _key(label)}
            by_company[record.get("company")].append(record)
    for company, own in by_company.items():
        named = {record["level"] for record in own if record["level"]}
        unknown = {record["label"] for record in own if not record["level"]}
        surety = (
            not named.isdisjoint(BOND_LINES)
            and named <= {*BOND_LINES, "credit", "caucion"}
            and all(_among_bonds(label) for label in unknown)
        )
        above = None
        for record in own:
            if surety and plain(record["label"]) == "credito":
                record["level"] = "bonds_credit"
                job.report(CREDIT_AS_BONDS, company=company)
            if not record["level"] and above:
                below = (part_named(record["label"], level) for level in lineage(above))
                record["level"] = next(filter(None, below), None)
            above = record["level"] or above
            record["level"] = record["level"] or record["label"]
            record["line"] = statistical_line(record["level"])


@cache
def _key(label: str) -> str | None:
    return line_named(label) or line_named(unbracketed(label))


def _among_bonds(label: str) -> bool:
    named = any(part_named(label, line) for line in BOND_LINES)
    return named or is_total(label) or spoken(label).startswith(("total", "subtotal", "suma", "fideicomiso"))


def rows_within(record: Record, group: list[Record]) -> list[Record]:
    """The rows of its table that are parts of its line."""
    label = record.get("label", "")
    whole = _key(spoken(label).removeprefix("total ")) if spoken(label).startswith("total ") else None
    whole = whole or record.get("level")
    return [
        other
        for other in group
        if whole in lineage(other.get("level", ""))[1:]
        and not (label in _SERIES_OF_THEIR_OWN and other["label"] == other["line"])
        and not record.get("rest")
    ]


def printed_under(record: Record, group: list[Record]) -> list[Record]:
    """The rows of a line that Cauce keeps apart, and that this total may hold all the same."""
    other = ALSO_PRINTED_UNDER.get(record.get("level", ""))
    return [one for one in group if other and within(one.get("level", ""), other)]


def covered(job: Job, group: list[Record]) -> list[Record]:
    """The rows that say nothing that others do not: parts that fall short of their whole, and rows under
    unknown names that add up to the line above them."""
    found = []
    for at, record in enumerate(group):
        if "fault" in record or "level" not in record:
            continue
        found += _unnamed_parts(record, group[at + 1 :])
        parts = rows_within(record, group)
        if not parts or any(part["line"] != record["line"] or "fault" in part for part in parts):
            continue
        levels = topmost(part["level"] for part in parts)
        top, names = [part for part in parts if part["level"] in levels], measures_of(record)
        if any(all(name not in part for part in top) for name in names):
            found += parts
        elif names and not make_up(levels, record["level"]) and not _adds_up(record, top):
            more = record[names[0]] > math.fsum(part.get(names[0], 0) for part in top)
            found += parts * more
            if record["level"] == CATCH_ALL and more:
                where = cell(record.get("sheet"), int(record["row"]))
                about = {"company": record.get("company"), "line": CATCH_ALL}
                job.report(TOTAL_OR_REST, where, label=record["label"], part=top[0]["label"], **about)
            elif record["level"] == CATCH_ALL:
                record |= {"level": "the rest", "rest": True}
    return found


def _unnamed_parts(record: Record, below: list[Record]) -> list[Record]:
    run: list[Record] = []
    for other in below if _key(record["label"]) else ():
        if "fault" in other or not (_unknown(other) or record["level"] in lineage(other["level"])[1:]):
            break
        run.append(other)
        if len(run) > 1 and _adds_up(record, run):
            return run if any(map(_unknown, run)) else []
    return []


def _unknown(record: Record) -> bool:
    return record.get("level") == record.get("label") and not _key(record.get("label", ""))


def _adds_up(whole: Record, parts: list[Record]) -> bool:
    return all(
        math.isclose(whole[name], math.fsum(part.get(name, 0) for part in parts), rel_tol=1e-4)
        for name in measures_of(whole)
    )
