"""An origin however it is labelled: `2016`, `AY2016`, `2016/17`, `201601`, `2016-01`, `1T2016` or a date."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from cauce.core.findings import doubt
from cauce.readers.dates import read_date
from cauce.readers.job import Job
from cauce.readers.words import spoken, unmarked

NOT_CALENDAR_YEARS = doubt(
    "origins_not_calendar_years",
    "Origin {year} is labelled as if it were no calendar year, but was read as one. If the years start in July, "
    "set values = {{ origin_month = 7 }} under [[files]] in cauce.toml, and likewise for any other month.",
    "El origen {year} está rotulado como si no fuera un año calendario, pero se leyó como tal. Si los años "
    "empiezan en julio, fije values = {{ origin_month = 7 }} en [[files]] de cauce.toml, e igual para otro mes.",
)
FISCAL_YEARS = doubt(
    "fiscal_years",
    "The origin years start in month {month}. The triangle methods take them so, but the statutory matrices take "
    "each as the calendar year in which it starts. Give origins by quarter or month, or waive this.",
    "Los años de origen empiezan en el mes {month}. Los métodos de triángulos los toman así, pero las matrices "
    "estatutarias toman cada uno como el año calendario en que empieza. Dé los orígenes por trimestre o mes, o "
    "dispense esto.",
)
# Added to a month: the label is its first day, or could also be of two years, as `2010-11` is.
_FIRST_DAY, _YEAR_OR_MONTH = 20, 40
_PARTS = [
    *range(19),
    *range(_FIRST_DAY + 1, _FIRST_DAY + 13),
    *range(_YEAR_OR_MONTH + 1, _YEAR_OR_MONTH + 12),
]
_YEAR = r"((?:19|2[01])\d\d)"
_NAMED = re.compile(rf"(?:ay|uy|uwy|py|cy|fy|ao|ano|year|ejercicio|origen)? ?{_YEAR}(?: (?:y|and) [a-z]+)?")
_UNIT = r"(?:[qtsh]|trim|trimestre|quarter|sem|semestre)"
_PART = rf"(?:{_UNIT} ?([1-4])|([1-4]) ?(?:er|do|ro|to|o)? ?{_UNIT})"


class Origin(NamedTuple):
    """`part` is the month, a quarter's number from 13 or a half's from 17; 0 for a year that straddles two."""

    year: int
    part: int | None = None


def labelled_origin(text: str) -> Origin | None:
    """
    >>> [labelled_origin(text).year for text in ("2,016", "201601", "31/12/2016", "AY2016", "2016/17")]
    [2016, 2016, 2016, 2016, 2016]
    """
    text = text.strip() if re.fullmatch(r"[\d/ ]+", text) else unmarked(text)
    if year := re.fullmatch(r"([12]),?(\d{3})(?:[.,]0+)?", text):
        return Origin(int(year[1] + year[2]))
    words = spoken(text)
    if year := _NAMED.fullmatch(words):
        return Origin(int(year[1]))
    split = re.fullmatch(rf"\D{{0,4}}{_YEAR} ?[/–-] ?(\d\d|\d{{4}})", text)
    if (
        split
        and int(split[2]) in (int(split[1]) + 1, (int(split[1]) + 1) % 100)
        and split[2] not in ("01", "12")
    ):
        return Origin(int(split[1]), 0)
    words = re.sub(r"^([1-4] ?[qt]) ?(\d\d)$", r"\1 20\2", words)
    if (part := re.fullmatch(rf"{_YEAR} ?{_PART}|{_PART} ?(?:de )?{_YEAR}", words)) is not None:
        number, whole = sorted(int(one) for one in part.groups() if one)
        half = re.search(r"(?<![a-z])[sh]", words) and number < 3
        return Origin(whole, (16 if half else 12) + number)
    # Any amount could pass for one of Excel's day numbers.
    if re.fullmatch(r"[-+]?[\d,]*\.\d+|[-+(]?\d{1,3}(?:,\d{3})+\)?|\d{1,5}", text):
        return None
    day_first, month_first, _ = read_date(text, True)
    day = day_first or month_first
    return Origin(day.year, day.month) if day else None


def origin_in(text: str) -> int | None:
    found = labelled_origin(text)
    return found.year if found else None


def origin_code(text: str) -> int | None:
    """The year, or `100 * year + part`: a number that keeps the label until all of a table's are known."""
    if not (origin := labelled_origin(text)):
        return None
    if origin.part == 0 and (month := re.fullmatch(rf"{_YEAR}[/-](0\d|1[01])", text.strip())):
        return 100 * origin.year + _YEAR_OR_MONTH + int(month[2])
    if origin.part and re.fullmatch(r"0?1\D\w+\D\d{2,4}|\d{4}-\d\d-01(?:\W.*)?", text.strip()):
        return 100 * origin.year + _FIRST_DAY + origin.part
    return origin.year if origin.part is None else 100 * origin.year + origin.part


def placed(job: Job, sheet: str | None, rows: pd.DataFrame) -> pd.DataFrame:
    """With each `origin_code` as a year and, unless all are calendar years, its `origin_month` and
    `origin_months`. Several labels in one year are its months, quarters or halves."""
    codes = rows["origin"].astype(float)
    coded = (codes // 100).between(1900, 2200) & (codes % 100).isin(_PARTS)
    rows = rows.assign(origin=rows["origin"].mask(coded, rows["origin"] // 100))
    parts = (codes % 100).where(coded)
    stated = {name: rows[name].astype(float) for name in ("origin_month", "origin_months") if name in rows}
    if "origin_month" in stated:
        parts = (stated["origin_month"] + _FIRST_DAY).where(stated["origin_month"].between(1, 12), parts)
    if parts.isna().all() and not stated:
        return rows
    first, months = (
        pd.Series(1.0, rows.index),
        stated.get("origin_months", pd.Series(12.0, rows.index)).copy(),
    )
    owners = [rows[name] for name in ("company", "line", "measure") if name in rows]
    for _, own in parts.dropna().groupby(owners or pd.Series(0, rows.index), dropna=False):
        given = months[own.index].min()
        first[own.index], months[own.index] = _periods(job, sheet, rows["origin"][own.index], own, given)
    if "origin_month" in stated:
        # One that is no month stays, for the contract to name.
        first = first.mask(
            (stated["origin_month"] < 1) | (stated["origin_month"] > 12), stated["origin_month"]
        )
    if (first == 1).all() and (months.fillna(12) == 12).all():
        return rows
    return rows.assign(origin_month=first, origin_months=months.fillna(12))


def _periods(
    job: Job, sheet: str | None, years: "pd.Series[float]", parts: "pd.Series[float]", given: float
) -> tuple["pd.Series[float] | int", int]:
    """One triangle's first months, and the length of its origins."""
    month, quarters, halves = parts % _FIRST_DAY, parts.between(13, 16), parts.between(17, 18)
    month = month.mask(quarters, 3 * (parts - 13) + 1).mask(halves, 6 * (parts - 17) + 1)
    starts = np.unique((12 * years + month).dropna()).astype(int)
    months = int(np.gcd.reduce([12, *np.diff(starts), 3 if quarters.any() else 6 if halves.any() else 12]))
    several = (month.groupby(years).nunique() > 1).any() or 1 in np.diff(starts)
    months = int(given) if 0 < given < 12 else months if several else 12
    if months < 12:
        # A quarter may be named by its last month.
        return (month - months + 1 if (month % months == 0).all() else month), months
    if parts.between(_FIRST_DAY + 1, _FIRST_DAY + 12).all() and month.nunique() == 1:
        if month.iloc[0] != 1:
            job.report(FISCAL_YEARS, sheet, month=int(month.iloc[0]))
        return month, 12
    if len(odd := years[~(month.isin([1, 12]) | parts.isin([16, 18])) | (parts > _YEAR_OR_MONTH + 1)]):
        job.report(NOT_CALENDAR_YEARS, sheet, year=int(odd.min()))
    return 1, 12


def starts_of(rows: pd.DataFrame) -> "pd.Series[float]":
    """Each origin's first month, as `12 * year + month - 1`."""
    return rows["origin"] * 12 + (rows["origin_month"].fillna(1) - 1 if "origin_month" in rows else 0)


def lengths_of(rows: pd.DataFrame) -> "pd.Series[float]":
    """Each origin's months."""
    return rows["origin_months"].fillna(12) if "origin_months" in rows else pd.Series(12.0, rows.index)


def origin_key(rows: pd.DataFrame) -> list[str]:
    return [name for name in ("origin", "origin_month") if name in rows]
