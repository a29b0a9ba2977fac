"""From a yearbook's rows to one for each year, line and company. Totals are checks, never data."""

import math
import re
from collections import defaultdict
from functools import cache

import pandas as pd

from cauce.core.findings import doubt, error, info, warning
from cauce.readers.crosstabs import MEASURES
from cauce.readers.detailed_bases import DetailTable, is_index, sheet_kind
from cauce.readers.job import Job, cell
from cauce.readers.long_tables import LongTable
from cauce.readers.numbers import half_digit, rounded
from cauce.readers.words import is_total, part_of_year, plain, spoken, unmarked
from cauce.readers.yearbook_keys import Record, measures_of, within_file
from cauce.readers.yearbook_lines import covered, name_lines, printed_under, rows_within

_MARKET = re.compile(
    r"(?:total|suma|sumas|gran total|mercado|sector|sistema|industria|market)"
    r"(?: (?:del?|total|general|mercado|sector|nacional|asegurador|afianzador))*|t o t a l"
)
_GROUP = re.compile(
    r"(?:instituciones|companias|aseguradoras|afianzadoras|sociedades)(?: de (?:seguros|fianzas))? "
    r"(?:nacionales|privadas|publicas|mutualistas|filiales|especializadas)"
)

UNFINISHED_YEAR = info(
    "unfinished_year",
    "The figures of {year} are to {last:%Y-%m} only, so that year is left out. Export the file again after "
    "December.",
    "Las cifras de {year} llegan solo a {last:%Y-%m}, así que ese año queda fuera. Exporte el archivo de "
    "nuevo después de diciembre.",
)
PART_OF_YEAR = warning(
    "unfinished_year",
    "'{title}' says that the figures stop before December, so they are left out. Give the whole year's.",
    "'{title}' dice que las cifras no llegan a diciembre, así que quedan fuera. Dé las del año completo.",
)
CONSTANT_PRICES = warning(
    "constant_prices",
    "'{title}' says that the amounts are at constant prices, and they are used as each year's own pesos. "
    "Give them at current prices.",
    "'{title}' dice que los montos están a precios constantes, y se usan como pesos de cada año. Indíquelos "
    "a precios corrientes.",
)
PARTIAL_SUM = warning(
    "partial_sum",
    "Column '{heading}' has no value in {count:,} rows, from here on, so the sums that they enter may be "
    "short. Write 0 where there is nothing.",
    "La columna '{heading}' no tiene valor en {count:,} renglones, desde aquí, así que sus sumas pueden "
    "quedar cortas. Escriba 0 donde no haya nada.",
)
PART_OR_TOTAL = doubt(
    "total_or_rest",
    "This row names no state, subramo or the like, and is more than all those that do. It was added to them. "
    "If it is their total, delete them; if not, say what it is of, or waive this finding.",
    "Este renglón no indica entidad, subramo ni nada parecido, y supera a todos los que sí. Se sumó a ellos. Si "
    "es su total, bórrelos; si no, indique de qué es, o dispense este hallazgo.",
)
NO_COMPANY = error(
    "unreadable_cell",
    "Rows that name no company, from here on, cannot be added to any. Fill in the column '{heading}'.",
    "Los renglones sin compañía, desde aquí, no se pueden sumar a ninguna. Llene la columna '{heading}'.",
)


def tidied(table: LongTable, rows: pd.DataFrame) -> pd.DataFrame:
    if rows.empty:
        return rows
    measures = [name for name in MEASURES if name in rows]
    if table.fields["year"].type == "month":
        rows = _whole_years(table, rows)
    elif title := part_of_year(table.header.titles):
        table.job.report(PART_OF_YEAR, table.sheet.name, title=title)
        rows = rows[rows["year"] != (rows["year"].max() if "year" in table.header.columns else rows["year"])]
    for title in table.notes:
        if re.search(r"\b(?:pesos|precios) constantes\b|\bconstant (?:pesos|prices)\b", spoken(title)):
            table.job.report(CONSTANT_PRICES, table.sheet.name, title=title)
    if table.header.rule.add_up:
        rows = _added_up(table, rows, measures)
    if table.header.layout and "sum_insured" in rows:
        # The CNSF prints 0 for the lines that report none.
        rows["sum_insured"] = rows["sum_insured"].mask(rows["sum_insured"] == 0)
    return rows.assign(
        unit=table.unit,
        summed=bool(table.header.rule.add_up),
        table=table.sheet.start,
        column=table.header.columns.get(measures[0]) if table.header.wide else None,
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
    sound = _without_bare_totals(table, rows[rows["fault"].isna()], key, measures)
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


def _without_bare_totals(
    table: LongTable, rows: pd.DataFrame, key: list[str], measures: list[str]
) -> pd.DataFrame:
    """A row with no state, or with `Nacional`, may be the total of those that have one."""
    unplaced = rows["row"].isin(table.unplaced if isinstance(table, DetailTable) else ())
    totals = []
    for _, group in rows.groupby(key, dropna=False, sort=False) if unplaced.any() else ():
        bare, parts = group[unplaced[group.index]], group[~unplaced[group.index]]
        if len(bare) != 1 or parts.empty:
            continue
        own = bare[measures].iloc[0].dropna().astype(float)
        excess = own - parts[own.index].sum().astype(float)
        if (excess.abs() <= 1e-4 * own.abs()).all():
            totals += list(bare.index)
        elif (excess >= 0).all():
            table.job.report(PART_OR_TOTAL, cell(table.sheet.name, bare["row"].iloc[0]))
    return rows.drop(index=totals)


def whole(job: Job, rows: pd.DataFrame) -> pd.DataFrame:
    # Nobody expects figures of an index.
    job.findings[:] = [
        one for one in job.findings if one.rule != "sheet_not_read" or not is_index(one.location)
    ]
    names = [name for name in rows.columns if name not in ("unit", "summed", "table", "column")]
    measures = [name for name in MEASURES if name in rows]
    records: list[Record] = [
        {str(name): value for name, value in record.items() if pd.notna(value)}
        for record in rows.to_dict("records")
    ]
    for record in records:
        record |= {
            name: unmarked(record[name]) or record[name] for name in ("company", "line") if name in record
        }
    records = _over_sheets(records)
    name_lines(job, records)
    records = _without_totals(job, records, measures, "company", "line")
    records = _without_totals(job, records, measures, "line", "company")
    records = within_file(job, records)
    return pd.DataFrame(records, columns=names + ["parts"] * any("parts" in record for record in records))


def _over_sheets(records: list[Record]) -> list[Record]:
    """A detailed base may go on over numbered sheets, which add up. Where it has a sheet of sums insured,
    that one gives them."""
    kept: dict[object, Record] = {}
    for n, record in enumerate(records):
        kind, key = (
            sheet_kind(record.get("sheet")),
            tuple(map(record.get, ("year", "line", "company", "as_of"))),
        )
        continued = kind in ("emision", "siniestros", "suma asegurada") and "fault" not in record
        first = kept.setdefault((kind, key) if continued and record.get("summed") else n, record)
        names = measures_of(record)
        if first is not record and all(first.get(name) == record[name] for name in names):
            kept[n] = record  # a copy, to be reported
        elif first is not record:
            first |= {name: first.get(name, 0) + record[name] for name in names}
    for place, record in kept.items():
        own = isinstance(place, tuple) and kept.get(("suma asegurada", place[1]))
        if own and own is not record and "sum_insured" in own:
            record.pop("sum_insured", None)
    return list(kept.values())


@cache
def _is_sum(label: str, name: str) -> bool:
    words = spoken(label)
    company = (
        name == "company"
        and re.search(r"\b(?:s a|seguros|fianzas)$", words)
        and not re.search(r"\bde\b", words)
    )
    if _MARKET.fullmatch(words) or _GROUP.fullmatch(words):
        return True
    return is_total(label) or (bool(re.match(r"(?:sub ?)?total ", words)) and not company)


def _without_totals(
    job: Job, records: list[Record], measures: list[str], over: str, within: str
) -> list[Record]:
    """Check and drop the totals `over` companies or lines.

    The market's total stays as its row where the companies are not all there to add up to it.
    """
    groups = defaultdict(list)
    for record in records:
        held = frozenset(name for name in measures if name in record) if "column" in record else None
        label = (record.get("label"), record.get("level")) if within == "line" else record.get(within)
        table = record.get("sheet"), record["table"]
        groups[table, record.get("year"), label, record.get("as_of"), held].append(record)
    dropped, markets, short = set[int](), [], False
    for rows in groups.values():
        dropped |= {id(record) for record in (covered(job, rows) if over == "line" else ())}
        group = [record for record in rows if id(record) not in dropped]
        children = [rows_within(record, group) if over == "line" else [] for record in group]
        totals = [
            bool(own) or _is_sum(record.get(over, ""), over)
            for record, own in zip(group, children, strict=True)
        ]
        parts = [record for record, total in zip(group, totals, strict=True) if not total]
        marks = [-1, *(n for n, total in enumerate(totals) if total), len(group)]
        for before, at, after in zip(marks, marks[1:], marks[2:], strict=False):
            total = group[at]
            if not parts and over == "company" and _is_market(total[over]):
                del total[over]
            elif "fault" not in total:
                dropped.add(id(total))
                own = [
                    [part for part in some if any(part is one for one in parts)]
                    for some in (children[at], children[at] + printed_under(total, group))
                ]
                agrees = _check(
                    job,
                    total,
                    own if own[0] else [group[before + 1 : at], group[at + 1 : after], parts],
                    measures,
                    over,
                )
                if over == "company" and [one for one in group if _is_market(one.get(over, ""))] == [total]:
                    markets.append(total)
                    short |= not agrees
    # All or none: one finer line's total would pass for that of the line into which they are summed.
    for total in markets if short else ():
        dropped.remove(id(total))
        del total[over]
    return [record for record in records if id(record) not in dropped]


def _is_market(label: str) -> bool:
    return bool(_MARKET.fullmatch(spoken(label))) or (is_total(label) and not plain(label).startswith("sub"))


def _check(job: Job, total: Record, candidates: list[list[Record]], measures: list[str], over: str) -> bool:
    """A total may close a group, open one, or cover the table: it is set beside the nearest of these."""
    first = len(job.totals)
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
    return all(abs(one["printed"] - one["parts"]) <= one["rounding"] for one in job.totals[first:])
