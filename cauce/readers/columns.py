"""From a column's cells to its field's values."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cauce.datasets import Field
from cauce.findings import Phrase
from cauce.readers import messages
from cauce.readers.dates import month_ends, parse_dates
from cauce.readers.headings import qualifier
from cauce.readers.job import Job
from cauce.readers.labels import EXCEL_ERROR, parse_labels, translator
from cauce.readers.numbers import Floats, Numbers, looks_numeric, parse_numbers, scaled
from cauce.readers.sheets import Cells, Mask, Sheet
from cauce.readers.styles import UNDECIDED, Kind, Style
from cauce.readers.words import plain, scale_in, spoken
from cauce.settings.files import FileRule

_PERIODS_IN_A_YEAR = {"meses": 12, "months": 12, "dias": 365, "days": 365}


@dataclass(frozen=True)
class Values:
    """`marked` cells say in words that they have no value, and `total` ones that their row is a total."""

    values: pa.Array
    bad: Mask
    marked: Mask | None = None
    total: Mask | None = None


class ColumnReader:
    """Money is left as written: whether a row's amount takes the unit can depend on its other cells."""

    def __init__(self, job: Job, sheet: Sheet, rule: FileRule, field: Field, heading: str) -> None:
        self.job, self.sheet, self.rule, self.field, self.heading = job, sheet, rule, field, heading
        self.words = qualifier(heading)
        self.unit = scale_in(self.words) or (1.0 if re.search(r"\bpesos\b", self.words) else None)
        if field.type == "money":
            job.money_headings.add(heading)
        self._translate = translator(field, job.dataset.name, rule.names)

    def read(self, cells: Cells) -> Values:
        field = self.field
        if field.type in ("text", "flag"):
            values, bad, total = parse_labels(cells, field, self._translate)
            return Values(values, bad, total=total)
        if field.type in ("date", "month"):
            months = field.type == "month" or self.job.dataset.name == "series"
            style = self._style("dates", self.rule.dates)
            days, bad = parse_dates(cells, style, months=months, births="birth" in field.name)
            return Values(month_ends(days) if field.type == "month" else days, bad)
        return self._numbers(cells)

    def reason(self, text: str) -> Phrase:
        """Why a cell is bad."""
        field = self.field
        if EXCEL_ERROR.match(text.strip()):
            return messages.FORMULA_FAILED
        if field.choices:
            allowed = ", ".join(field.choices)
            return Phrase(f"is not one of: {allowed}", f"no es uno de: {allowed}")
        if field.type == "text":
            return messages.NOT_A_CURRENCY if field.name == "currency" else messages.DIGITS_LOST
        if field.type in ("flag", "date", "month"):
            return messages.NOT_A_FLAG if field.type == "flag" else messages.NOT_A_DATE
        if looks_numeric(text) and self.decimal.fixed == UNDECIDED:
            return messages.EITHER_DECIMAL
        if looks_numeric(text) and self._says_percent() and UNDECIDED in self._style("percent", None).used:
            return messages.EITHER_PERCENT
        return messages.NOT_WHOLE if field.type == "integer" else messages.NOT_A_NUMBER

    @property
    def decimal(self) -> Style:
        return self._style("decimal", self.rule.decimal)

    def _style(self, kind: Kind, setting: str | None) -> Style:
        return self.job.style(self.sheet, self.heading, kind, setting)

    def _numbers(self, cells: Cells) -> Values:
        field, financial = self.field, self.job.dataset.name == "financials"
        if financial:
            # Some items are a yes or a no.
            text = pc.replace_substring_regex(cells.text, r"(?i)^\s*(?:s[ií]|yes|true|verdadero)\s*$", "1")
            cells = Cells(
                pc.replace_substring_regex(text, r"(?i)^\s*(?:no|false|falso)\s*$", "0"), cells.number
            )
        elif field.name == "development":
            cells = Cells(
                pc.replace_substring_regex(cells.text, r"(\d) *[oóy]? *(?:\+|m[aá]s)$", r"\1"), cells.number
            )
        elif self.job.dataset.name == "yearbooks" and re.search(rb"[/*]", cells.letters()):
            # A footnote's mark beside a figure.
            cells = Cells(
                pc.replace_substring_regex(cells.text, r"([\d)]) *(?:\*+| \d_?/|[a-z]_?/) *$", r"\1"),
                cells.number,
            )
        numbers = parse_numbers(cells, self.decimal)
        values, bad, marked = numbers.values, numbers.bad, numbers.missing | numbers.dash
        if field.type == "money":
            # Excel's accounting format prints a zero as a dash.
            values[numbers.dash], marked = 0.0, numbers.missing
        if field.type == "rate" or field.name in self.rule.percent:
            values = self._shares(numbers)
        elif not financial:
            bad |= numbers.percent
        if field.name == "term" and self.job.dataset.name == "curves":
            values = values / next(
                (n for word, n in _PERIODS_IN_A_YEAR.items() if word in self.words.split()), 1
            )
        if field.type == "integer":
            bad |= (np.floor(values) < values) | (np.abs(values) > 1e15)
        blank = bad | np.isnan(values)
        if field.type == "integer":
            values = np.where(blank, 0, values).astype(np.int64)
        return Values(pa.array(values, mask=blank if blank.any() else None), bad, marked)

    def _says_percent(self) -> bool:
        said = re.search(r"\b(?:pct|porcentaje|percent|percentage|por ciento)\b", spoken(self.heading))
        return bool(said) or bool(re.search(r"(?<!\d)%", self.heading))

    def _shares(self, numbers: Numbers) -> Floats:
        """Under a heading that says per cent, 80 is 80%; but 0.8 may be a cell that Excel shows as 80%."""
        values, setting = numbers.values, self.rule.percent.get(self.field.name)
        if setting is None and re.search("al millar|por mil|per mille", self.words):
            return scaled(values, 0.001)
        if setting is None and self._says_percent():
            bare = ~numbers.percent & (np.abs(values) > 0)
            style = self._style("percent", None)
            large = np.abs(values) > 1
            style.votes.update({"percent": int((bare & large).sum()), UNDECIDED: int((bare & ~large).sum())})
            setting = style.choose() == "percent"
            # A column's own name, such as "porcentaje de retención", says nothing of how it is written.
            if not setting and (
                "%" in self.heading or plain(self.heading) not in map(plain, self.field.aliases)
            ):
                numbers.bad[bare] = True
        return scaled(values, np.where(numbers.percent, 1, 0.01)) if setting else values
