"""Development in any convention, as periods counted from 0."""

import re

import numpy as np
import pandas as pd

from cauce.core.findings import Rule, doubt, warning
from cauce.readers.cut_offs import stamp
from cauce.readers.job import Job, cell
from cauce.readers.long_tables import LongTable
from cauce.readers.origins import lengths_of, starts_of
from cauce.readers.words import spoken

_TRIANGLE = (
    "company",
    "line",
    "basis",
    "kind",
    "measure",
    "currency",
    "period_months",
    "origin_months",
    "as_of",
)
_FIRST_YEAR = 1900
# A cell so many years after all the others is a slip of the finger.
_ISOLATED = 10

_FROM_1 = (
    "No origin has a development 0, so development was taken to be counted from 1. Set development = "
    '"from_1" or "from_0" under [[files]] in cauce.toml.',
    'Ningún origen tiene desarrollo 0, así que se tomó como contado desde 1. Fije development = "from_1" o '
    '"from_0" en [[files]] de cauce.toml.',
)
COUNTED_FROM_1, PERHAPS_FROM_1 = (
    warning("development_from_1", *_FROM_1),
    doubt("development_from_1", *_FROM_1),
)
_MONTHS = (
    "Development was read as months, with 0 as the first period of {step}. If 0 is the moment at which the "
    'origin starts, delete its rows; else set development = "months" or "from_0" under [[files]].',
    "El desarrollo se leyó en meses, con 0 como el primer periodo de {step}. Si 0 es el instante en que "
    'empieza el origen, borre sus renglones; si no, fije development = "months" o "from_0" en [[files]].',
)
MONTHS_FROM_0, PERHAPS_MONTHS_FROM_0 = (
    warning("development_in_months", *_MONTHS),
    doubt("development_in_months", *_MONTHS),
)
NOT_AT_YEAR_ENDS = doubt(
    "diagonals_in_mid_year",
    "The development ages are {first}, {second}, ... months, so no diagonal is at a year's end. Each period's "
    "claims were spread evenly over its months. Give the triangle at December, or waive this.",
    "Las edades de desarrollo son {first}, {second}, ... meses, así que ninguna diagonal cierra un año. Los "
    "siniestros de cada periodo se repartieron por igual entre sus meses. Dé el triángulo a diciembre, o "
    "dispense esto.",
)
SHORTER_PERIODS = doubt(
    "periods_look_shorter",
    "Development was read as years, but each origin has {count} periods more than the next. If they are of "
    "{months} months, set values = {{ period_months = {months} }} under [[files]] in cauce.toml; if not, 12.",
    "El desarrollo se leyó en años, pero cada origen tiene {count} periodos más que el siguiente. Si son de "
    "{months} meses, fije values = {{ period_months = {months} }} en [[files]] de cauce.toml; si no, 12.",
)
FAR_AHEAD = doubt(
    "cell_far_ahead",
    "Origin {origin} at development {development} falls in {year}, long after the rest of its triangle, and "
    "no month sees it until then. Correct its origin or its development.",
    "El origen {origin} en el desarrollo {development} cae en {year}, mucho después que el resto de su "
    "triángulo, y ningún mes lo ve hasta entonces. Corrija su origen o su desarrollo.",
)
_PERIODS = {
    3: ("trimestres?|quarters?", "trimestral|quarterly"),
    6: ("semestres?|half years?", "semestral|half yearly"),
}


def triangle_key(rows: pd.DataFrame) -> list[str]:
    return [name for name in _TRIANGLE if name in rows]


def period_in(texts: list[str]) -> int | None:
    """The months of `por trimestre de desarrollo`. `Cuarto trimestre de 2018` says nothing of development."""
    words = " | ".join(map(spoken, texts))
    for months, (noun, adjective) in (_PERIODS | {1: ("mes|month", "mensual|monthly")}).items():
        named = rf"(?:por|by) (?:{noun})|(?:{noun}) (?:de |of )?(?:desarrollo|development)|(?:{adjective}) development"
        if re.search(
            rf"\b(?:{named}|(?:desarrollo|development) (?:en |in )?(?:{noun}|{adjective}))\b", words
        ):
            return months
    return None


def count_from_0(table: LongTable, rows: pd.DataFrame) -> int | None:
    """Returns the first age in months, if the ages are a year apart and not at years' ends."""
    job, header = table.job, table.header
    words, way = spoken(header.heading("development")), header.rule.development
    if (rows["development"] > _FIRST_YEAR * 100).any():
        rows["development"], way = _ages(rows), "months"
    periods = rows["development"]
    known = periods.dropna().astype(np.int64)
    if known.empty:
        return None
    first, step = int(known.min()), int(np.gcd.reduce(known))
    in_months = bool(re.search(r"\b(?:mes|meses|months?)\b", words))
    length = int(lengths_of(rows).min())
    if way in (None, "months") and 0 < first < 12 and np.gcd.reduce(known - first) == 12:
        rows["development"] = periods // 12
        if length < 12:
            rows["period_months"] = 12
        return first
    said = None if in_months or "period_months" in rows else period_in([words, *header.titles])
    if way is None and known.median() >= _FIRST_YEAR:
        way = "calendar"
    elif way is None and first == 0:
        if "period_months" not in rows and step and (step == 12 or in_months or 1 != step in (said, length)):
            way = "months"
            # Claims at 0 show that it is a period, and not the moment at which the origin starts.
            if not rows.loc[periods == 0, "amount"].fillna(0).any():
                job.report(PERHAPS_MONTHS_FROM_0, table.sheet.name, step=np.gcd(step, 12))
            elif not in_months:
                job.report(MONTHS_FROM_0, table.sheet.name, step=np.gcd(step, 12))
    elif way is None and first > 0:
        if in_months or (step in (3, 6, 12) and first == step):
            way = "months"
        elif first == 1:
            way = "from_1"
            if not said and "lag" not in words and length != 1 and (rule := _from_1(table, rows)):
                job.report(rule, table.sheet.name)
    if way == "calendar":
        rows["development"] = periods - rows["origin"]
        if length < 12:
            rows["period_months"] = 12
    elif way == "months":
        step = int(np.gcd(step, 12))
        rows["development"] = periods // step - int(first > 0)
        if step != 12 or length < 12:
            rows["period_months"] = step
    else:
        rows["development"] = periods - int(way == "from_1")
        if said:
            rows["period_months"] = said
    return None


def _ages(rows: pd.DataFrame) -> "pd.Series[float]":
    """In months, from dates read as yyyymm. A year or a quarter may be named by its first month."""
    year, month = rows["development"] // 100, rows["development"] % 100
    months = set(month.dropna())
    month = month + (11 if months == {1} else 2 if months == {1, 4, 7, 10} else 0)
    return year * 12 + month - starts_of(rows)


def period_by_shape(rows: pd.DataFrame) -> "pd.Series[float]":
    """The months of a development period that nothing names: an origin's own, unless each of the latest origins
    has several periods more than the next, or none."""
    months = lengths_of(rows).copy()
    for _, cells in rows[months < 12].groupby(triangle_key(rows), dropna=False):
        given = cells["development"].where(cells["amount"].notna())
        last, length = (
            given.groupby(starts_of(cells)).max().dropna().to_numpy(int),
            int(months[cells.index].min()),
        )
        more = set(-np.diff(last[-3:]))
        if len(more) == 1 and min(more) > 1 and length % min(more) == 0:
            months[cells.index] = length // min(more)
        elif len(last) > 3 and not last[-3:].any() and last.any():
            yearly = all(np.ptp(last[n - 12 // length : n]) <= 1 for n in range(12 // length, len(last) + 1))
            months[cells.index] = 12 if yearly else length
    return months


def _from_1(table: LongTable, rows: pd.DataFrame) -> Rule | None:
    """A table with no development 0 may instead leave out its zeros, as one of late claims does. Its cut-off
    date tells which."""
    header, sheet = table.header, table.sheet.name
    day = rows["as_of"].dropna().max() if "as_of" in rows else None
    day = stamp(header.rule, header.titles, sheet, table.job.name).month if pd.isna(day) else day
    last = (rows["origin"] + rows["development"])[rows["amount"].fillna(0) != 0].max()
    if day and not {"period_months", "origin_months"} & {*rows} and pd.notna(last):
        return None if last > day.year else PERHAPS_FROM_1
    named = spoken(" ".join([*header.titles, header.heading("amount"), sheet or "", table.job.name]))
    late = re.search(r"\b(?:sonr|ibnr|no reportados)\b", named) or (
        "kind" in rows and rows["kind"].eq("sonr").any()
    )
    return PERHAPS_FROM_1 if late else COUNTED_FROM_1


def spread(job: Job, sheet: str | None, rows: pd.DataFrame, first: int) -> pd.DataFrame:
    """Increments up to the ages `first`, `first` + 12, ... as periods that add up to calendar years."""
    job.report(NOT_AT_YEAR_ENDS, sheet, first=first, second=first + 12)
    step = int(np.gcd(first, 12))
    development = rows["development"].fillna(0).astype(int)
    counts = pd.Series(np.where(development == 0, first, 12) // step, rows.index).where(
        rows["fault"].isna(), 1
    )
    start = (development * 12 + first - 12).clip(lower=0) // step
    cells = rows.assign(amount=rows["amount"] / counts, development=start.where(rows["development"].notna()))
    cells = cells.loc[cells.index.repeat(counts)]
    cells["development"] += cells.groupby(level=0).cumcount()
    return cells.assign(period_months=step).reset_index(drop=True)


def cut_short(job: Job, sheet: str | None, titles: list[str], rows: pd.DataFrame) -> pd.DataFrame:
    """Where a title, the name or a column cuts a triangle within a period, its last diagonal is not a whole one.
    It becomes the shorter period that ends at the cut-off, so that the longer one stays open."""
    days = rows["as_of"].dropna().unique() if "as_of" in rows else []
    day = days[0] if len(days) == 1 else stamp(job.rule, titles, sheet, job.name).month
    months = rows["period_months"].fillna(12) if "period_months" in rows else pd.Series(12, rows.index)
    if day is None or len(days) > 1 or months.nunique() != 1:
        return rows
    begins, cut = starts_of(rows) + rows["development"] * months, 12 * day.year + day.month
    if pd.isna(latest := begins.max()) or not latest < cut < latest + months.iloc[0]:
        return rows
    step, last = int(np.gcd(int(cut - latest), int(months.iloc[0]))), (begins == latest).fillna(False)
    return rows.assign(
        development=rows["development"].mask(last, (cut - starts_of(rows)) // step - 1),
        period_months=months.mask(last, step),
    )


def check_shape(job: Job, rows: pd.DataFrame) -> None:
    """Cells that lie in the future only because of a misreading would be waited for in silence."""
    months = rows["period_months"].fillna(12) if "period_months" in rows else 12
    rows = rows.assign(year=rows["origin"] + rows["development"] * months // 12, yearly=months == 12)
    rows = rows[rows["fault"].isna() & rows["year"].notna() & (rows["origin"] <= 2200)]
    for _, cells in rows.groupby(triangle_key(rows), dropna=False):
        origin, development, year = (cells[name].to_numpy(int) for name in ("origin", "development", "year"))
        whose = {name: cells[name].iloc[0] for name in ("company", "line")}
        more = {
            development[origin == a].max() - development[origin == a + 1].max()
            for a in range(origin.max() - 2, origin.max())
            if a in origin and a + 1 in origin
        }
        years = np.unique(year)
        if (
            len(more) == 1
            and more <= {2, 4, 12}
            and development[origin == origin.max()].max()
            and cells["yearly"].all()
        ):
            if "period_months" not in job.rule.values:
                job.report(SHORTER_PERIODS, **whose, count=min(more), months=12 // min(more))
        elif len(gaps := np.flatnonzero(np.diff(years) > _ISOLATED)):
            ahead = cells[year > years[gaps[-1]]]
            if 2 * len(ahead) < len(cells):
                at = {name: int(ahead[name].iloc[0]) for name in ("origin", "development", "year")}
                job.report(FAR_AHEAD, cell(ahead["sheet"].iloc[0], ahead["row"].iloc[0]), **whose, **at)
