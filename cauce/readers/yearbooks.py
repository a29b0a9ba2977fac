"""From a yearbook's rows to one for each year, line and company. Totals are checks, never data."""

import math
import re
from collections import defaultdict
from functools import cache
from typing import Any

import pandas as pd

from cauce.findings import Rule
from cauce.lines import BOND_LINES
from cauce.readers.crosstabs import MEASURES
from cauce.readers.job import Job, cell
from cauce.readers.labels import line_named, whole_of
from cauce.readers.layouts import data_file
from cauce.readers.long_tables import LongTable
from cauce.readers.numbers import half_digit, rounded
from cauce.readers.words import is_total, plain, spoken, unbracketed, unmarked

Record = dict[str, Any]

UNFINISHED_YEAR = Rule(
    "unfinished_year",
    "info",
    "The figures of {year} are to {last:%Y-%m} only, so that year is left out. Export the file again after "
    "December.",
    "Las cifras de {year} llegan solo a {last:%Y-%m}, así que ese año queda fuera. Exporte el archivo de "
    "nuevo después de diciembre.",
)
PARTIAL_SUM = Rule(
    "partial_sum",
    "warning",
    "Column '{heading}' has no value in {count:,} rows, from here on, so the sums that they enter may be "
    "short. Write 0 where there is nothing.",
    "La columna '{heading}' no tiene valor en {count:,} renglones, desde aquí, así que sus sumas pueden "
    "quedar cortas. Escriba 0 donde no haya nada.",
)
NO_COMPANY = Rule(
    "unreadable_cell",
    "error",
    "Rows that name no company, from here on, cannot be added to any. Fill in the column '{heading}'.",
    "Los renglones sin compañía, desde aquí, no se pueden sumar a ninguna. Llene la columna '{heading}'.",
)
CREDIT_AS_BONDS = Rule(
    "credit_line_assumed",
    "info",
    "'Crédito' was read as credit bonds, because the same company writes other bonds and no insurance but "
    'caución. If it is insurance, set names = {{ "Crédito" = "credit" }} under [[files]] in cauce.toml.',
    "'Crédito' se leyó como fianzas de crédito, porque la misma compañía opera otras fianzas y ningún seguro "
    'salvo caución. Si es seguro, fije names = {{ "Crédito" = "credit" }} en [[files]] de cauce.toml.',
)


def tidied(table: LongTable, rows: pd.DataFrame) -> pd.DataFrame:
    if rows.empty:
        return rows
    measures = [name for name in MEASURES if name in rows]
    if table.fields["year"].type == "month":
        rows = _whole_years(table, rows)
    if table.header.rule.add_up:
        rows = _added_up(table, rows, measures)
    if table.header.layout and "sum_insured" in rows:
        # The CNSF prints 0 for the lines that report none.
        rows["sum_insured"] = rows["sum_insured"].mask(rows["sum_insured"] == 0)
    return rows.assign(
        unit=table.unit, column=table.header.columns.get(measures[0]) if table.header.wide else None
    )


def _whole_years(table: LongTable, rows: pd.DataFrame) -> pd.DataFrame:
    days = rows["year"]
    for last in days.groupby(days.dt.year).max():
        if last.month != 12:
            table.job.report(UNFINISHED_YEAR, table.sheet.name, year=last.year, last=last)
    kept: pd.DataFrame = rows.assign(year=days.dt.year)[
        (days.dt.month == 12) | days.isna() | rows["fault"].notna()
    ]
    return kept


def _added_up(table: LongTable, rows: pd.DataFrame, measures: list[str]) -> pd.DataFrame:
    job, header, sheet = table.job, table.header, table.sheet.name
    if "company" in header.columns and (nameless := rows["company"].isna() & rows["fault"].isna()).any():
        where = cell(sheet, rows.loc[nameless, "row"].iloc[0], header.columns["company"])
        rows.loc[nameless, "fault"] = job.report(NO_COMPANY, where, heading=header.heading("company"))
    key = [name for name in ("year", "line", "company", "as_of") if name in rows]
    sound = rows[rows["fault"].isna()]
    groups = sound.groupby(key, dropna=False, sort=False)
    for name in measures:
        if (
            sound[name].hasnans
            and (short := sound[name].isna() & (groups[name].transform("count") > 0)).any()
        ):
            where = cell(sheet, sound.loc[short, "row"].iloc[0], header.columns.get(name))
            job.report(PARTIAL_SUM, where, heading=header.heading(name), count=short.sum())
    sums = groups[["sheet", "row", "fault"]].first()
    sums[measures] = rounded(groups[measures].sum(min_count=1).to_numpy(float))
    return pd.concat([sums.reset_index(), rows[rows["fault"].notna()]], ignore_index=True)


def whole(job: Job, rows: pd.DataFrame) -> pd.DataFrame:
    names = [name for name in rows.columns if name not in ("unit", "column")]
    measures = [name for name in MEASURES if name in rows]
    records: list[Record] = [
        {str(name): value for name, value in record.items() if pd.notna(value)}
        for record in rows.to_dict("records")
    ]
    for record in records:
        record |= {
            name: unmarked(record[name]) or record[name] for name in ("company", "line") if name in record
        }
    _name_lines(job, records)
    records = _without_totals(job, records, measures, "company", "line")
    records = _without_totals(job, records, measures, "line", "company")
    return pd.DataFrame(_merged(records, measures), columns=names)


def _name_lines(job: Job, records: list[Record]) -> None:
    """Each record's `line` becomes Cauce's key, and its `label` what was printed."""
    lines = defaultdict(set)
    for record in records:
        if label := record.get("line"):
            record |= {"label": label, "line": _key(label)}
            lines[record.get("company")].add(record["line"])
    sureties = {
        company
        for company, own in lines.items()
        if own & set(BOND_LINES)
        and all(n in (*BOND_LINES, "credit", "caucion") or _is_sum(n, "line") for n in own)
    }
    for record in records:
        if (
            record.get("line") == "credit"
            and plain(record["label"]) == "credito"
            and record.get("company") in sureties
        ):
            record["line"] = "bonds_credit"
            job.report(CREDIT_AS_BONDS, company=record.get("company"))


@cache
def _key(label: str) -> str:
    return line_named(label) or whole_of(label) or line_named(unbracketed(label)) or label


@cache
def _is_sum(label: str, name: str) -> bool:
    words = spoken(label)
    company = (
        name == "company"
        and re.search(r"\b(?:s a|seguros|fianzas)$", words)
        and not re.search(r"\bde\b", words)
    )
    return is_total(label) or (bool(re.match(r"(?:sub ?)?total ", words)) and not company)


@cache
def _children(label: str) -> frozenset[str]:
    subtotals = {plain(name): parts for name, parts in data_file("words")["subtotals"].items()}
    return frozenset(map(plain, subtotals.get(plain(label), ())))


def _without_totals(
    job: Job, records: list[Record], measures: list[str], over: str, within: str
) -> list[Record]:
    """Check and drop the totals `over` companies or lines. One printed without any part is all there is."""
    groups = defaultdict(list)
    for record in records:
        held = frozenset(name for name in measures if name in record) if "column" in record else None
        label = record.get("label" if within == "line" else within)
        groups[record.get("sheet"), record.get("year"), label, record.get("as_of"), held].append(record)
    dropped = set()
    for group in groups.values():
        children = [_parts_of(record, group) if over == "line" else [] for record in group]
        totals = [
            bool(own) or _is_sum(record.get(over, ""), over)
            for record, own in zip(group, children, strict=True)
        ]
        parts = [record for record, total in zip(group, totals, strict=True) if not total]
        marks = [-1, *(n for n, total in enumerate(totals) if total), len(group)]
        for before, at, after in zip(marks, marks[1:], marks[2:], strict=False):
            total = group[at]
            if not parts and over == "company" and is_total(total[over]):
                del total[over]
            elif "fault" not in total:
                dropped.add(id(total))
                own = [[part for part in children[at] if any(part is one for one in parts)]]
                _check(
                    job,
                    total,
                    own if own[0] else [group[before + 1 : at], group[at + 1 : after], parts],
                    measures,
                    over,
                )
    return [record for record in records if id(record) not in dropped]


def _parts_of(record: Record, group: list[Record]) -> list[Record]:
    children = _children(record.get("label", ""))
    return [
        other
        for other in (group if children else ())
        if other is not record
        and {plain(unbracketed(other.get("label", ""))), plain(other.get("line", ""))} & children
    ]


def _check(job: Job, total: Record, candidates: list[list[Record]], measures: list[str], over: str) -> None:
    """A total may close a group, open one, or cover the table: it is set beside the nearest of these."""
    for name in measures:
        sums = [(math.fsum(part.get(name, 0) for part in parts), len(parts)) for parts in candidates if parts]
        if name in total and sums:
            parts, count = min(sums, key=lambda one: abs(one[0] - total[name]))
            where = cell(
                total.get("sheet"), int(total["row"]), int(total["column"]) if "column" in total else None
            )
            job.totals.append(
                {"sheet": total.get("sheet"), "location": where if "column" in total else f"{where}, {name}"}
                | {"company": total.get("company") if over == "line" else None, "year": total.get("year")}
                | {
                    "line": total.get("line") if over == "company" else None,
                    "printed": total[name],
                    "parts": parts,
                }
                | {
                    "rounding": half_digit(None, total[name] / total["unit"], ".")
                    * total["unit"]
                    * (count + 1)
                }
            )


def _merged(records: list[Record], measures: list[str]) -> list[Record]:
    """Join a key's measures and sum its finer lines. What is given twice stays twice, to be reported."""
    rows: list[Record] = []
    by_key: dict[tuple[Any, ...], tuple[Record, dict[str, set[str]]]] = {}
    faults = {_row_key(record): record["fault"] for record in reversed(records) if "fault" in record}
    for record in records:
        key, label = _row_key(record), plain(record.get("label", ""))
        own = [name for name in measures if name in record]
        if "fault" in record or key not in by_key:
            rows.append(record)
            if "fault" not in record:
                by_key[key] = record, {name: {label} for name in own}
                # A sum that lacks one of its parts would pass for the whole.
                record |= {"fault": faults[key]} if key in faults else {}
            continue
        row, labels = by_key[key]
        finer = whole_of(record.get("label", "")) and whole_of(row.get("label", ""))
        if not own or any(name in labels and (label in labels[name] or not finer) for name in own):
            rows.append(record)
            continue
        for name in own:
            row[name] = float(rounded(row.get(name, 0.0) + record[name]))
            labels.setdefault(name, set()).add(label)
    return rows


def _row_key(record: Record) -> tuple[Any, ...]:
    return tuple(record.get(name) for name in ("year", "line", "company", "as_of"))
