"""Positions of several days in one table, which must not pass for lots of one day's position."""

import re

from cauce.core.findings import doubt
from cauce.readers.headings import Header
from cauce.readers.job import Job, cell
from cauce.readers.words import spoken

SEVERAL_DATES = doubt(
    "holdings_of_several_dates",
    "{holding} is listed under several values of '{heading}', and its rows were added as lots. If they are "
    'positions of different months, set columns = {{ as_of = "{heading}" }} under [[files]] in cauce.toml, and '
    'keep one day of each month. If they are purchases, set columns = {{ as_of = "" }}.',
    "{holding} aparece con varios valores de '{heading}', y sus renglones se sumaron como lotes. Si son "
    'posiciones de meses distintos, fije columns = {{ as_of = "{heading}" }} en [[files]] de cauce.toml y '
    'conserve un día de cada mes. Si son compras, fije columns = {{ as_of = "" }}.',
)
_DATING = r"fecha|date|dia|mes|month|periodo|period|cierre"


class PositionDates:
    """Watches the column that may date the position."""

    def __init__(self, job: Job, header: Header) -> None:
        self._job, self._header = job, header
        unread = (
            position
            for position, heading in enumerate(header.headings)
            if re.fullmatch(_DATING, spoken(heading)) and "as_of" not in job.rule.columns
        )
        self.column = header.columns.get("as_of", next(unread, None))
        self._dates: dict[tuple[object, ...], str] = {}

    def watch(self, company: str | None, holding: str | None, month: object, text: str, row: int) -> None:
        if (
            self.column is not None
            and text
            and self._dates.setdefault((company, holding, month), text) != text
        ):
            where = cell(self._header.sheet.name, row, self.column)
            self._job.report(
                SEVERAL_DATES, where, holding=holding, heading=self._header.headings[self.column]
            )
            self.column = None
