"""From a column's cells to its field's values."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cauce.catalog.datasets import Field
from cauce.catalog.settings.files import FileRule
from cauce.core.findings import Phrase
from cauce.core.months import month_end
from cauce.readers import messages
from cauce.readers.currencies import CURRENCY_CLASS, currencies_in
from cauce.readers.dates import from_1904, month_ends, parse_dates, placeholders
from cauce.readers.half_converted import Conversion, swapped_back
from cauce.readers.headings import in_full, qualifier
from cauce.readers.job import MEANING_OF_M, Job
from cauce.readers.labels import EXCEL_ERROR, currency_class, parse_labels, translator
from cauce.readers.marks import NO_CURRENCY, PERCENT, PERCENT_WORD
from cauce.readers.numbers import Floats, Numbers, looks_numeric, parse_numbers, scaled, with_typed_currencies
from cauce.readers.sheets import HEAD_ROWS, Cells, Mask, Sheet, mask
from cauce.readers.styles import UNDECIDED, Kind, Style
from cauce.readers.words import plain, scale_in

# Where the year 9999 says that there is no end, which a blank would not.
_ENDLESS = ("end", "analysis_due", "derivative_end", "valid_to")


@dataclass(frozen=True)
class Values:
    """`marked` cells say in words that they have no value, and `total` ones that their row is a total.
    `marks` are the signs of currency that amounts show."""

    values: pa.Array
    bad: Mask
    marked: Mask | None = None
    total: Mask | None = None
    marks: pa.Array | None = None


class ColumnReader:
    """Money is left as written: whether a row's amount takes the unit can depend on its other cells."""

    def __init__(self, job: Job, sheet: Sheet, rule: FileRule, field: Field, heading: str) -> None:
        self.job, self.sheet, self.rule, self.field, self.heading = job, sheet, rule, field, heading
        self.words = qualifier(heading)
        self.unit = scale_in(self.words) or (1.0 if re.search(r"\bpesos\b", self.words) else None)
        if field.type == "money":
            job.money_headings.add(heading)
        self.any_currency = "currency" in rule.values
        """Whether a cell may show any currency: the table takes it for the row's, or the settings prevail."""
        self._asks_sex = field.name == "sex" and "m" not in map(plain, rule.names)
        women = {"M": "F"} if self._asks_sex and MEANING_OF_M in job.decided else {}
        self._translate = translator(field, job.dataset.name, rule.names | women)
        self._foreign: set[str] = set()

    def read(self, cells: Cells) -> Values:
        field = self.field
        if self._asks_sex:
            self.job.sexes.see(self.sheet.name, self.heading, cells.as_text().unique().to_pylist())
        if field.type in ("text", "flag"):
            if field.name == "premium_mode" and re.search("meses|months", self.words):
                cells = Cells(
                    pc.replace_substring_regex(cells.as_text(), r"^ *0*(\d+)(?:\.0+)? *$", r"cada \1 meses")
                )
            values, bad, total = parse_labels(cells, field, self._translate)
            if field.name == "currency" and not {"USD", "UDI"}.isdisjoint(values.dictionary.to_pylist()):
                self._doubt_classes(cells)
            return Values(values, bad, total=total)
        return self._dates(cells) if field.type in ("date", "month") else self._numbers(cells)

    def _doubt_classes(self, cells: Cells) -> None:
        for text in cells.as_text().unique().to_pylist():
            if (currency := currency_class(text)) and plain(text) not in map(plain, self.rule.names):
                self.job.report(CURRENCY_CLASS, self.sheet.name, value=text.strip(), currency=currency)

    @property
    def order(self) -> Style:
        return self._style("dates", self.rule.dates)

    def _dates(self, cells: Cells) -> Values:
        field, dataset, place = self.field, self.job.dataset.name, (self.sheet.name, self.heading)
        cells, births = from_1904(cells, self.sheet.later_days), "birth" in field.name
        months = field.type == "month" or dataset == "series"
        days, bad = parse_dates(cells, self.order, months=months, births=births, events=field.event)
        old = births or dataset == "series" or (dataset, field.name) == ("life_policies", "start")
        if (none := placeholders(days, old=old, endless=field.name in _ENDLESS)) is not None:
            days, bad = pc.if_else(none, None, days), bad | (none & field.required)
        self.job.conversions.setdefault(place, Conversion()).see(cells)
        if (*place, "swapped") in self.job.decided:
            days = swapped_back(cells, days)
        if field.name == "as_of":
            # The month's end is stored, but an extract of 2 January is not one of the 31st.
            for day in days.unique().drop_null().to_pylist():
                self.job.days[month_end(day)] = max(day, self.job.days.get(month_end(day), day))
        return Values(month_ends(days) if field.type == "month" else days, bad)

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
        if field.type == "flag":
            return messages.NOT_A_FLAG
        if field.type in ("date", "month"):
            day = parse_dates(Cells.of([text]), Style("dates"), months=False)[0]
            none = placeholders(day, old=False, endless=False)
            return messages.STANDS_FOR_NO_DATE if none is not None and none[0] else messages.NOT_A_DATE
        if text in self._foreign:
            return messages.NOT_IN_PESOS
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
        written = cells
        shown = cells = with_typed_currencies(cells) if field.type == "money" else cells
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
            if (foreign := self._in_another_currency(shown)).any():
                bad |= foreign
                self._foreign |= set(written.as_text().filter(foreign).to_pylist())
        if field.type == "rate" or field.name in self.rule.percent:
            values[:] = scaled(values, np.where(shown.shown(PERCENT_WORD), 0.01, 1))
            numbers.percent[shown.shown(PERCENT) | shown.shown(PERCENT_WORD)] = True
            values = self._shares(numbers)
        elif not financial:
            bad |= numbers.percent
        if field.name.endswith("_years") and (unit := re.search("(meses|months)|dias|days", self.words)):
            values = values / (12 if unit[1] else 365)
        if field.type == "integer":
            bad |= (np.floor(values) < values) | (np.abs(values) > 1e15)
        blank = bad | np.isnan(values)
        if field.type == "integer":
            values = np.where(blank, 0, values).astype(np.int64)
        marks = shown.marks if field.type == "money" else None
        return Values(pa.array(values, mask=blank if blank.any() else None), bad, marked, marks=marks)

    def _in_another_currency(self, cells: Cells) -> Mask:
        """Than pesos, or than one that the sheet names."""
        if cells.marks is None or self.any_currency:
            return np.zeros(len(cells), bool)
        rows = self.sheet.rows[:HEAD_ROWS] if "currency" in self.job.dataset.names else []
        notes = [text for row in rows for text in row if isinstance(text, str) and text]
        said = currencies_in([*notes, self.words, *self.job.cover] * bool(rows))
        allowed = pa.array([*NO_CURRENCY, "MXN", *said])
        return mask(cells.marks.is_valid()) & ~mask(pc.is_in(cells.marks, allowed))

    def _says_percent(self) -> bool:
        said = re.search(r"\b(?:pct|porcentaje|percent|percentage|por ciento)\b", in_full(self.heading))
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
                "%" in self.heading or plain(in_full(self.heading)) not in map(plain, self.field.aliases)
            ):
                numbers.bad[bare] = True
        return scaled(values, np.where(numbers.percent, 1, 0.01)) if setting else values
