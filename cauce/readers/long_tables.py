"""Tables with a header row and a record in each row below it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cauce.datasets import Field
from cauce.findings import Phrase
from cauce.items import all_items
from cauce.readers import messages
from cauce.readers.columns import ColumnReader, Values
from cauce.readers.currencies import MIXED_CURRENCIES, OTHER_CURRENCY, currencies_in, stated_currency
from cauce.readers.headings import Header
from cauce.readers.job import NO_FAULT, Job, cell, no_faults
from cauce.readers.numbers import half_digit, scaled
from cauce.readers.sheets import Cells, Chunk, Mask, Sheet, ahead, decoded, mask
from cauce.readers.titles import labelled
from cauce.readers.unread_columns import UnreadColumns
from cauce.readers.words import TOTAL, clean, currency_in, is_note, is_total, measure_in, unit_in
from cauce.settings.files import FileRule

_NOTES_LISTED = 5


class LongTable:
    def __init__(self, job: Job, header: Header) -> None:
        self.job, self.header, self.sheet = job, header, header.sheet
        self.fields = {field.name: field for field in job.dataset.fields}
        if header.rule.year_to_date and "year" in header.columns:
            self.fields["year"] = replace(self.fields["year"], type="month")
        self.readers = {
            name: self.reader(name) for name in sorted(header.columns, key=header.columns.__getitem__)
        }
        aside = [heading for heading in header.headings if re.match(r"(?i)\W*(?:cifras|amounts in)", heading)]
        self.notes = [*header.titles, *aside, *job.footnotes.get((self.sheet.name, self.sheet.start), ())]
        money = [reader for reader in self.readers.values() if reader.field.type == "money"]
        self.unit = job.unit(self.sheet, self.notes, header.rule.unit) if money else 1.0
        told = [*self.notes, *(reader.words for reader in money)] * bool(money)
        said = {} if "currency" in header.columns else stated_currency(job, self.sheet.name, told)
        constants = said | header.constants
        if job.dataset.name == "triangles" and "measure" not in header.columns.keys() | constants:
            constants |= {"measure": measure} if (measure := measure_in(header.heading("amount"))) else {}
        self.constants = {
            name: constant(job, self.sheet, header.rule, self.fields[name], value)
            for name, value in constants.items()
        }
        self.names = [name for name in self.fields if name in self.readers or name in self.constants]
        self._unread = UnreadColumns(job, header, set(self.constants) - set(said))
        self._skipped, self._warned = 0, set[str]()
        self._first_row, self._titles, self._currency = 0, dict[int, str](), constants.get("currency")
        # The amounts and their count since the last total, and in all.
        self._sums = np.zeros((2, 2))

    def reader(self, name: str) -> ColumnReader:
        """A dataset's subclass may read a column its own way."""
        return ColumnReader(
            self.job, self.sheet, self.header.rule, self.fields[name], self.header.heading(name)
        )

    def derive(
        self, chunk: Chunk, columns: dict[str, pa.Array], data: Mask, faults: NDArray[np.int64]
    ) -> None:
        """A dataset's subclass may change `columns`, which are typed and in units, and add to `faults`. A
        column that it adds must be among `names`."""

    def batches(self) -> Iterator[pa.Table]:
        for chunk in ahead(self.sheet.chunks(self.header.row + 1, len(self.header.headings))):
            if len(chunk.rows):
                yield self._batch(chunk)

    def _batch(self, chunk: Chunk) -> pa.Table:
        count = len(chunk.rows)
        read = {
            name: one.read(chunk.columns[self.header.columns[name]]) for name, one in self.readers.items()
        }
        data, totals = self._data_rows(chunk, read)
        if self.header.wide:
            value = read[self.header.wide]
            data &= mask(value.values.is_valid()) | value.bad
        self._unread.watch(chunk, data)
        faults = self._faults(chunk, read, data)
        columns = {name: one.values for name, one in read.items()}
        for name, value in self.constants.items():
            columns[name] = (
                decoded(columns[name]).fill_null(value) if name in columns else pa.repeat(value, count)
            )
        for name, reader in self.readers.items():
            if reader.field.type == "money" and (unit := self._unit_of(name)) != 1:
                scale = np.where(self._in_money(name, columns), unit, 1)
                values = scaled(columns[name].to_numpy(zero_copy_only=False), scale)
                columns[name] = pa.array(values, from_pandas=True)
        self._check_totals(chunk, columns, data, totals)
        self.derive(chunk, columns, data, faults)
        if "currency" in columns and "currency" not in self.job.rule.values:
            self.check_currencies(chunk, columns, data, faults)
        self._check_titles(chunk, data)
        table = pa.table(
            {name: columns[name] for name in self.names}
            | {"sheet": pa.repeat(pa.scalar(self.sheet.name, pa.string()), count), "row": chunk.rows}
            | {"fault": pa.array(faults, mask=faults == NO_FAULT)}
        )
        return table if data.all() else table.filter(data)

    def check_currencies(
        self, chunk: Chunk, columns: dict[str, pa.Array], data: Mask, faults: NDArray[np.int64]
    ) -> None:
        """A dollar policy's premium that is already in pesos must not be converted again."""
        for name, reader in self.readers.items():
            own = currencies_in([reader.words])
            if reader.field.type != "money" or len(said := own or currencies_in(self.notes)) != 1:
                continue
            currencies = decoded(columns["currency"]).fill_null("MXN")
            other = data & mask(pc.not_equal(currencies, min(said))) & mask(columns[name].is_valid())
            if own:
                column = self.header.columns[name]
                self.blame(chunk, faults, other & (faults == NO_FAULT), column, lambda _: OTHER_CURRENCY)
            elif other.any() and "currency" not in self._warned:
                where, currency = (
                    cell(self.sheet.name, chunk.rows[other.argmax()]),
                    currencies[other.argmax()],
                )
                self.job.report(MIXED_CURRENCIES, where, said=min(said), currency=currency.as_py())
                self._warned.add("currency")

    def _check_titles(self, chunk: Chunk, data: Mask) -> None:
        """What a title between rows says may hold for those below it, and the table is read as one."""
        if not data.any():
            return
        rows = chunk.rows[data]
        self._first_row = self._first_row or int(rows[0])
        for row, title in self._titles.items():
            if self._first_row < row < rows[-1]:
                raise self.job.refuse(
                    self.sheet.name,
                    f"has a title between its rows, '{title[:80]}' in row {row}, which may not hold for them "
                    "all. Say it in a column, or give each table its own sheet or file.",
                )

    def _changes_the_table(self, note: str) -> bool:
        named = {name: labelled([note], name) for name in ("company", "line") if name in self.constants}
        if any(value and value != self.header.constants.get(name) for name, value in named.items()):
            return True
        unit = not self.header.rule.unit and unit_in(note) not in (None, self.unit)
        return unit or ("currency" not in self.readers and currency_in(note) not in (None, self._currency))

    def _unit_of(self, name: str) -> float:
        return self.header.rule.unit or self.readers[name].unit or self.unit

    def _in_money(self, name: str, columns: dict[str, pa.Array]) -> Any:
        """Counts, rates and flags take no unit."""
        if name == "amount" and "item" in columns:
            others = pa.array([item.name for item in all_items().values() if not item.money], pa.string())
            return ~mask(pc.is_in(decoded(columns["item"]), others))
        return (
            ~mask(pc.equal(decoded(columns["measure"]), "count"))
            if name == "amount" and "measure" in columns
            else True
        )

    def _data_rows(self, chunk: Chunk, read: dict[str, Values]) -> tuple[Mask, list[int]]:
        """Which rows are data, and which are totals. Only a row that is amiss can be anything but data."""
        odd, called_total = chunk.overlong.copy(), np.zeros(len(chunk.rows), bool)
        empty = np.ones(len(chunk.rows), bool)
        figures = [name for name in read if self.fields[name].type != "text"]
        for name, one in read.items():
            odd |= one.bad
            blank = mask(one.values.is_null()) if one.values.null_count else np.False_
            if name in figures or not figures:
                empty &= blank
            if self.fields[name].required and name not in self.constants:
                odd |= blank
            if one.total is not None and name in self.job.dataset.key and not self._keeps_totals(name):
                called_total |= one.total
        if self.header.rule.add_up:
            for position, cells in enumerate(chunk.columns):
                if position not in self.header.columns.values() and b"otal" in cells.letters().lower():
                    words = [word for word in cells.text.unique().to_pylist() if is_total(word)]
                    called_total |= mask(pc.is_in(cells.text, pa.array(words, pa.string())))
        data, totals = ~called_total, np.flatnonzero(called_total).tolist()
        positions = np.flatnonzero((odd | empty | self._like_header(chunk)) & data)
        if not len(positions):
            return data, totals
        columns = chunk.take(positions).columns
        filled = sum(cells.filled().astype(int) for cells in columns)
        data[positions[filled == 0]] = False
        headings = pa.array([heading for heading in self.header.headings if heading])
        titled = sum(
            mask(pc.is_in(pc.utf8_trim(cells.text, " \ufeff"), headings)).astype(int) for cells in columns
        )
        summed = np.any([mask(pc.match_substring_regex(cells.text, TOTAL)) for cells in columns], axis=0)
        noted = mask(
            pc.match_substring_regex(columns[0].text, r"^\s*(?:[*#]|\d/ |(?i:fuente|nota|source|note)s?:)")
        )
        for position in positions[(filled == 1) | (titled > 1) | summed | noted].tolist():
            texts = [clean(cells[position]) for cells in chunk.columns]
            kind = self._kind(texts, int(chunk.rows[position]), read, position)
            data[position] = kind == "data"
            totals += [position] * (kind == "total")
        return data, sorted(totals)

    def _keeps_totals(self, name: str) -> bool:
        """A yearbook's totals are checked against their own parts later; a financial item's is the item."""
        dataset = self.job.dataset.name
        return dataset == "yearbooks" or (dataset == "financials" and name == "line")

    def _like_header(self, chunk: Chunk) -> Any:
        """In a table of nothing but text, a repeated header is not amiss."""
        if any(reader.field.type != "text" for reader in self.readers.values()):
            return np.False_
        name = next(iter(self.readers))
        return mask(pc.equal(chunk.columns[self.header.columns[name]].text, self.header.heading(name)))

    def _kind(self, texts: list[str], row: int, read: dict[str, Values], position: int) -> str:
        words = [text for text in texts if text]
        if len(words) > 1 and sum(word in self.header.headings for word in words) > max(1, len(words) / 2):
            if texts != self.header.headings:
                raise self.job.refuse(
                    self.sheet.name,
                    f"has a second header in row {row}, with other columns. Give each table its own sheet "
                    "or file.",
                )
            return "header"
        required = [name for name in read if self.fields[name].required]
        lacks = any(not texts[self.header.columns[name]] for name in required)
        labels = [texts[self.header.columns[name]] for name in read if read[name].bad[position]]
        # A row with its own date is a record, whatever its principal (`Total Play`) or its cover is called.
        dated = any(
            read[name].values[position].is_valid for name in required if self.fields[name].type == "date"
        )
        if any(is_total(word) if dated else re.search(TOTAL, word) for word in (words if lacks else labels)):
            return "total"
        usable = any(
            one.values[position].is_valid for n, one in read.items() if self.fields[n].type != "text"
        )
        if words and (
            usable or not (is_note(words[0]) or (len(words) == 1 and self._is_remark(texts, words[0])))
        ):
            return "data"
        note = " ".join(words)
        if self._changes_the_table(note):
            self._titles[row] = note
        if (unit_in(note) or currency_in(note)) and note not in self.notes:
            self.notes.append(note)
            self.job.footnotes.setdefault((self.sheet.name, self.sheet.start), []).append(note)
            self.job.again = True
        self._skip(row, note)
        return "note"

    def _is_remark(self, texts: list[str], word: str) -> bool:
        """A sentence, or anything outside the columns read. A lone name is a row that lacks its values."""
        return (
            not re.search(r"\w", word)
            or len(word.split()) > 5
            or ":" in word
            or texts.index(word) not in self.header.columns.values()
        )

    def _skip(self, row: int, text: str) -> None:
        self._skipped += 1
        if text and self._skipped <= _NOTES_LISTED:
            self.job.report(messages.NOTE_SKIPPED, cell(self.sheet.name, row), value=text[:80])

    def _faults(self, chunk: Chunk, read: dict[str, Values], data: Mask) -> NDArray[np.int64]:
        faults = no_faults(len(data))
        last = len(chunk.columns) - 1
        self.blame(chunk, faults, chunk.overlong & data, last, lambda _: messages.SPILLS_OVER)
        for name, one in read.items():
            column, default = self.header.columns[name], self.fields[name].default
            if one.bad.any():
                self.blame(
                    chunk, faults, one.bad & data & (faults == NO_FAULT), column, self.readers[name].reason
                )
            if default and one.marked is not None and name not in self._warned and (one.marked & data).any():
                first = int((one.marked & data).argmax())
                where, value = cell(self.sheet.name, chunk.rows[first], column), chunk.columns[column][first]
                self.job.report(
                    messages.DEFAULT_TAKEN,
                    where,
                    heading=self.header.heading(name),
                    value=value,
                    default=default,
                )
                self._warned.add(name)
        return faults

    def blame(
        self, chunk: Chunk, faults: NDArray[np.int64], bad: Mask, column: int, reason: Callable[[str], Phrase]
    ) -> None:
        heading, positions = self.header.headings[column], np.flatnonzero(bad)
        listed, rest = np.split(positions, [self.job.room(heading)])
        for position in listed.tolist():
            text, where = chunk.columns[column][position], cell(self.sheet.name, chunk.rows[position], column)
            faults[position] = self.job.unreadable(where, heading, text, reason(text))
        if len(rest):
            faults[rest] = self.job.unlisted(
                cell(self.sheet.name, chunk.rows[rest[0]], column), heading, len(rest)
            )

    def _check_totals(
        self, chunk: Chunk, columns: dict[str, pa.Array], data: Mask, totals: list[int]
    ) -> None:
        """A total is set beside the rows since the last one, or beside all of them if that is nearer."""
        name = self.job.dataset.amount
        if name is None or name not in self.readers or self.header.rule.add_up:
            for position in totals[:_NOTES_LISTED]:
                self._skip(chunk.rows[position], clean(" ".join(cells[position] for cells in chunk.columns)))
            return
        amounts, start, column = columns[name].to_numpy(zero_copy_only=False), 0, self.header.columns[name]
        for position in [*totals, len(amounts)]:
            parts = amounts[start:position][data[start:position]]
            self._sums += np.nansum(parts), len(parts)
            if position == len(amounts):
                break
            start, printed, text = position, float(amounts[position]), chunk.columns[column][position]
            self._skip(chunk.rows[position], clean(" ".join(cells[position] for cells in chunk.columns)))
            if not np.isnan(printed):
                total, count = min(self._sums.tolist(), key=lambda sums: abs(sums[0] - printed))
                digit = half_digit(
                    text, printed, self.readers[name].decimal.leading() or "."
                ) * self._unit_of(name)
                self.job.totals.append(
                    {
                        "sheet": self.sheet.name,
                        "location": cell(self.sheet.name, chunk.rows[position], column),
                    }
                    | {"printed": printed, "parts": total, "rounding": digit * (count + 1)}
                )
                self._sums[0] = 0


def constant(job: Job, sheet: Sheet, rule: FileRule, field: Field, value: Any) -> pa.Scalar:
    reader = ColumnReader(job, sheet, rule, field, field.name)
    read = reader.read(Cells.of([value]))
    if read.bad[0]:
        raise job.refuse(
            None, f"is given {field.name} = '{value}' in cauce.toml, which {reader.reason(str(value)).en}."
        )
    return decoded(read.values)[0]
