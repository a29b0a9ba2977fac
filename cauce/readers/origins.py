"""An origin year however it is labelled: `2016`, `201601`, `2016-01`, a date, `AY2016` or `2016/17`."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from cauce.core.findings import doubt
from cauce.readers.dates import read_date
from cauce.readers.job import Job
from cauce.readers.words import spoken, unmarked

NOT_CALENDAR_YEARS = doubt(
    "origins_not_calendar_years",
    "Origin '{text}' was read as the calendar year {year}, so its development years are taken to end in "
    "December. Give the triangle by calendar year, or waive this if the shift does not matter.",
    "El origen '{text}' se leyó como el año calendario {year}, así que sus años de desarrollo se toman como "
    "cerrados en diciembre. Dé el triángulo por año calendario, o dispense esto si el desfase no importa.",
)
_YEAR = r"((?:19|2[01])\d\d)"
_NAMED = re.compile(rf"(?:ay|uy|uwy|py|cy|fy|ao|ano|year|ejercicio|origen)? ?{_YEAR}(?: (?:y|and) [a-z]+)?")
_PART = r"(?:[qtsh] ?([1-4])|([1-4]) ?[qtsh])"


class Origin(NamedTuple):
    """`part` is the month, or the quarter's number from 13; 0 for a year that straddles two."""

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
    if (part := re.fullmatch(rf"{_YEAR} ?{_PART}|{_PART} ?{_YEAR}", words)) is not None:
        numbers = sorted(int(one) for one in part.groups() if one)
        return Origin(numbers[1], 12 + numbers[0])
    # Any amount could pass for one of Excel's day numbers.
    if re.fullmatch(r"[-+]?[\d,]*\.\d+|[-+(]?\d{1,3}(?:,\d{3})+\)?|\d{1,5}", text):
        return None
    day_first, month_first, _ = read_date(text, True)
    day = day_first or month_first
    return Origin(day.year, day.month) if day else None


def origin_in(text: str) -> int | None:
    found = labelled_origin(text)
    return found.year if found else None


def check_years(job: Job, sheet: str | None, labels: Iterable[str]) -> None:
    """Months or quarters of one year must not pass for that year given several times."""
    parts: dict[int, dict[int, str]] = {}
    for text in labels:
        if (origin := labelled_origin(text)) and origin.part is not None:
            parts.setdefault(origin.year, {})[origin.part] = text
    for texts in parts.values():
        if len(texts) > 1:
            both = "' and '".join(sorted(texts.values())[:2])
            raise job.refuse(
                sheet,
                f"has the origins '{both}' in one year, and a triangle's origins are years. Give it by year "
                "of origin, or give its movements as a ledger in inputs/claims/.",
            )
    for year, texts in sorted(parts.items()):
        if not texts.keys() & {1, 12, 13, 16}:
            job.report(NOT_CALENDAR_YEARS, sheet, text=min(texts.values()), year=year)
            return
