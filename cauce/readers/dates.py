"""Dates and months as people write them."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cauce.core.months import month_end
from cauce.readers.numbers import MISSING
from cauce.readers.sheets import Cells, Mask, mask
from cauce.readers.styles import Style
from cauce.readers.words import clean, spoken

_NAMES = (
    "enero january", "febrero february", "marzo march", "abril april", "mayo may", "junio june", "julio july",
    "agosto august", "septiembre setiembre september", "octubre october", "noviembre november",
    "diciembre december",
)  # fmt: skip
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
}
_FILLERS = re.compile(
    r"\b(?:del?|of|al|lunes|martes|miercoles|jueves|viernes|sabado|domingo|(?:mon|tues|wednes|thurs|fri|satur|sun)day)\b"
    r"|(?<=\d)(?:st|nd|rd|th|ro|o)\b"
)
_TIME = (
    r"(?i)(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? *"
    r"(?:[ap]\.? ?m\.?|hrs?\.?)? *(?:Z|UTC|[-+]\d\d(?::?\d\d)?)?$"
)
_NO_DATE = re.compile(r"|-+|[ /]+|0{2,4}[-/]00[-/]0{2,4}|00/01/1900")
_EXCEL_EPOCH = date(1899, 12, 30)
# From 1908 to 2201: anything less could be a year.
_SERIALS = (3000, 110_000)
_FIRST_YEAR = 1900
_LAST_SERIAL = "2958465"

# What databases and Excel write where there is no date, or no end.
_EARLY_BLANKS = {
    (1, 1, 1),
    (100, 1, 1),
    (1000, 1, 1),
    (1111, 11, 11),
    (1601, 1, 1),
    (1753, 1, 1),
    (1800, 1, 1),
}
_EARLY_BLANKS |= {(1899, 12, 30), (1899, 12, 31)}
_BLANK = date(1900, 1, 1)
_BLANKS = [_BLANK, date(1900, 1, 2), date(1901, 1, 1), date(1904, 1, 1), date(1904, 1, 2)]
_UNIX_BLANKS = [date(1969, 12, 31), date(1970, 1, 1)]
_NEVER = date(2999, 1, 1)
_LATE_BLANKS = [date(2079, 6, 6), date(2099, 12, 31)]
_ZERO_DAY = re.compile(
    r"(?i)\s*(?:[01](?:[.,]0+)?|0{6,8}|(?:0?0:00(?::00)?|12:00(?::00)? *a\.? ?m\.?)(?:\.0+)?(?<!^00:00\.0))\s*"
)
_SHORT_BLANK = re.compile(
    r"(?i)\s*(?:0?[01]\W(?:0?[01]|ene|jan)\W00|(?:3[01]\W(?:12|dic|dec)|12\W3[01])\W99)\s*"
)


class Readings(NamedTuple):
    day_first: date | None = None
    month_first: date | None = None
    blank: bool = False


_NONE_SEEN = pa.RecordBatch.from_pylist(
    [],
    pa.schema(
        {"text": pa.string(), "day_first": pa.date32(), "month_first": pa.date32(), "blank": pa.bool_()}
    ),
)


def parse_dates(
    cells: Cells, style: Style, *, months: bool, births: bool = False, events: bool = False
) -> tuple[pa.Array, Mask]:
    """The dates, and which cells are bad. With `months`, a month alone is its last day. Among `events`,
    1900 and 9999 are known by their last two digits."""
    text = cells.as_text()
    if (days := _iso(text)) is not None:
        return days, np.zeros(len(text), bool)
    if b":" in cells.letters():
        text = pc.replace_substring_regex(text, _TIME, "")
    coded = text.dictionary_encode()
    # Each block of a large file has much the same days, so a text is read and votes only once.
    seen = style.seen.get((months, births, events), _NONE_SEEN)
    texts = coded.dictionary.filter(pc.invert(pc.is_in(coded.dictionary, seen["text"]))).to_pylist()
    readings = [_read_cell(one, months, births, events) for one in texts]
    for one, (day_first, month_first, _) in zip(texts, readings, strict=True):
        if day_first == month_first:
            continue
        if day_first and month_first:
            style.doubtful = style.doubtful or one
            ways = {"day_first": day_first, "month_first": month_first}
            style.first_days &= {way for way, day in ways.items() if day.day == 1}
        else:
            style.votes["day_first" if day_first else "month_first"] += 1
    if texts:
        new = pa.record_batch([texts, *zip(*readings, strict=True)], schema=seen.schema)
        style.seen[months, births, events] = seen = pa.concat_batches([seen, new])
    read = seen.take(pc.index_in(coded.dictionary, seen["text"]))
    days = read[style.choose()]
    bad = mask(days.is_null()) & ~mask(read["blank"])
    return days.take(coded.indices), bad[coded.indices.to_numpy()] if bad.any() else np.zeros(len(text), bool)


def placeholders(days: pa.Array, *, old: bool, endless: bool) -> Mask | None:
    """Which dates stand for none. In an `old` column 1970 is a real year, and in an `endless` one 9999 is."""
    first, last = pc.min_max(days).as_py().values()
    if first is None or (first > _UNIX_BLANKS[-1] and last < _LATE_BLANKS[0]):
        return None
    blanks = _BLANKS + _UNIX_BLANKS * (not old) + _LATE_BLANKS * (not endless)
    found = mask(pc.is_in(days, pa.array(blanks, pa.date32())))
    return found if endless else found | mask(pc.greater_equal(days, _NEVER))


def from_1904(cells: Cells, later_days: int) -> Cells:
    """Dates that have lost their format, as the serials of any other workbook."""
    if not later_days or cells.number is None:
        return cells
    serial = pc.and_(pc.greater_equal(cells.number, _SERIALS[0]), pc.less(cells.number, 90_000))
    return Cells(cells.text, pc.if_else(serial, pc.add(cells.number, later_days), cells.number))


def swapped(days: pa.Array) -> pa.Array:
    """With the day for the month, where that is a date."""
    coded = days.dictionary_encode()
    turned = [_day(one.year, one.day, one.month) or one for one in coded.dictionary.to_pylist()]
    return pa.array(turned, pa.date32()).take(coded.indices)


def order_in(texts: Iterable[str]) -> set[str]:
    """The orders of day and month shown by any dates in these texts, such as `al 31/12/2018`."""
    found = (
        read_date(one)
        for text in texts
        for one in re.findall(r"(?<![\w/.-])\d\d?[/.-]\d\d?[/.-](?:19|20)\d\d\b", text)
    )
    return {"day_first" if day else "month_first" for day, month, _ in found if bool(day) != bool(month)}


def _iso(text: pa.Array) -> pa.Array | None:
    """The quick way, when every cell is like 2018-12-31. Arrow is slow to fail, so one is tried first."""
    try:
        text[:1].cast(pa.date32())
        days = text.cast(pa.date32())
    except pa.ArrowInvalid:
        return None
    return days if pc.all(pc.greater_equal(days, date(_FIRST_YEAR, 1, 1))).as_py() else None


def month_ends(days: pa.Array) -> pa.Array:
    months = days.to_numpy(zero_copy_only=False).astype("datetime64[M]")
    return pa.array((months + 1).astype("datetime64[D]") - 1, pa.date32(), from_pandas=True)


@lru_cache(maxsize=2**17)
def _read_cell(text: str, months: bool, births: bool, events: bool) -> Readings:
    blank = _ZERO_DAY.fullmatch(text) or (events and _SHORT_BLANK.fullmatch(text))
    return _either(_BLANK) if blank else read_date(text, months, births)


@lru_cache(maxsize=2**12)
def read_date(text: str, months: bool = False, births: bool = False) -> Readings:
    text = re.sub(_TIME, "", clean(text))
    if _NO_DATE.fullmatch(text) or re.match(MISSING, text):
        return Readings(blank=True)
    if text == _LAST_SERIAL:
        return _either(date.max)
    if serial := re.fullmatch(r"(\d{4,6})(?:[.,]\d+)?", text, re.ASCII):
        if _SERIALS[0] <= int(serial[1]) <= _SERIALS[1] and not text.startswith("0") and len(text) != 6:
            return _either(_EXCEL_EPOCH + timedelta(int(serial[1])))
        text = re.sub(r"^(\d{4})(\d\d)$", r"\1-\2", text)
    text = re.sub(
        r"^((?:19|2[01]|99)\d\d|0001|1753|1899|2999)(0\d|1[012])(\d\d)(?:\d{6})?$", r"\1-\2-\3", text
    )
    text = re.sub(r"^(\d\d)(\d\d)((?:19|20|99)\d\d)$", r"\1-\2-\3", text)
    parts = re.findall(r"[0-9]+|[^0-9 ]+", _FILLERS.sub(" ", spoken(text)))
    named = [_MONTHS[part] for part in parts if part in _MONTHS]
    digits = [part for part in parts if part.isascii() and part.isdigit() and len(part) <= 4]
    if len(named) + len(digits) != len(parts) or len(named) > 1 or not digits:
        return Readings()
    year_first = len(digits[0]) == 4
    year = _year(digits.pop(0 if year_first else -1), births)
    rest = [*named, *map(int, digits)]
    if len(rest) == 1 and months and (named or any(len(part) == 4 for part in parts)):
        first = _day(year, rest[0], 1)
        return _either(first and month_end(first))
    if len(rest) != 2:
        return Readings()
    if named or year_first:
        return _either(_day(year, rest[0], rest[1]))
    return Readings(_day(year, rest[1], rest[0]), _day(year, rest[0], rest[1]))


def _year(digits: str, births: bool) -> int:
    """0 where it cannot be told: somebody born in 25 may be an infant or a centenarian."""
    year = int(digits)
    if len(digits) != 2:
        return year
    if births:
        return 1900 + year if year >= 40 else 0
    return year + (1900 if year >= 70 else 2000)


def _day(year: int, month: int, day: int) -> date | None:
    if (year, month, day) in _EARLY_BLANKS:
        return _BLANK
    try:
        return date(year, month, day) if year >= _FIRST_YEAR else None
    except ValueError:
        return None


def _either(day: date | None) -> Readings:
    return Readings(day, day)
