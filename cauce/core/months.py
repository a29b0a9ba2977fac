"""A month is named by its last day."""

import calendar
import re
from datetime import date

from cauce.core.errors import CauceError


def month_end(day: date, months_later: int = 0) -> date:
    """The last day of the month that `day` is in, or of a month before or after it."""
    year, month = divmod(day.year * 12 + day.month - 1 + months_later, 12)
    return date(year, month + 1, calendar.monthrange(year, month + 1)[1])


def last_closed_year(month: date) -> int:
    """The latest calendar year that ended on or before `month`."""
    return month.year if month.month == 12 else month.year - 1


def parse_month(text: str) -> date:
    match = re.fullmatch(r"([12]\d{3})-(0?[1-9]|1[0-2])", text.strip())
    if not match:
        raise CauceError(
            f"'{text}' is not a month. Write the year and the month, as 2018-12.",
            f"'{text}' no es un mes. Escriba el año y el mes, como 2018-12.",
        )
    return month_end(date(int(match[1]), int(match[2]), 1))


def parse_months(text: str) -> list[date]:
    """One month, or every month of a range written `2018-12..2019-02`."""
    start, dots, end = text.partition("..")
    first, last = parse_month(start), parse_month(end if dots else start)
    if last < first:
        raise CauceError(
            f"'{text}' ends before it starts. Write the earlier month first.",
            f"'{text}' termina antes de empezar. Escriba primero el mes más antiguo.",
        )
    return [month_end(first, n) for n in range((last.year - first.year) * 12 + last.month - first.month + 1)]


def parse_revision(text: str) -> tuple[date, int | None]:
    """A month, or one of its revisions written `2018-12@1`."""
    month, at, number = text.partition("@")
    if at and not number.isdecimal():
        raise CauceError(
            f"'{text}' is not a revision. Write the month and its number, as 2018-12@1.",
            f"'{text}' no es una revisión. Escriba el mes y su número, como 2018-12@1.",
        )
    return parse_month(month), int(number) if at else None
