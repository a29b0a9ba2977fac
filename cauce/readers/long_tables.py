"""Tables with a header row and a record in each row below it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cauce.catalog.datasets import Field
from cauce.catalog.items import all_items
from cauce.catalog.lines import misspelt
from cauce.catalog.settings.files import FileRule
from cauce.core.findings import Phrase
from cauce.readers import currencies, messages
from cauce.readers.columns import ColumnReader, Values
from cauce.readers.control_totals import MOVEMENTS, TOTAL_DIFFERS, Parts, RunningSums
from cauce.readers.currencies import currencies_in, stated_currency
from cauce.readers.cut_offs import stamp
from cauce.readers.day_order import orders_against
from cauce.readers.headings import Header
from cauce.readers.job import NO_FAULT, Job, StyleKey, cell, no_faults
from cauce.readers.lines import finer
from cauce.readers.marks import FOREIGN_SIGN, NO_CURRENCY
from cauce.readers.numbers import half_digit, scaled
from cauce.readers.report_rows import NOTES_LISTED, OWN_TOTALS, ReportRows
from cauce.readers.sheets import Cells, Chunk, Mask, Sheet, ahead, decoded, mask
from cauce.readers.slips import slips
from cauce.readers.units import NOT_A_UNIT, unit_column, units_of
from cauce.readers.unread_columns import UnreadColumns
from cauce.readers.words import clean, measure_in

_BOOKS = ("policies", "claims")


@dataclass
class Batch:
    """A chunk on its way to rows: its typed `columns`, which of its rows are `data`, and each one's first fault."""

    chunk: Chunk
    columns: dict[str, pa.Array]
    data: Mask
    faults: NDArray[np.int64]

    @property
    def sound(self) -> Mask:
        return np.asarray(self.data & (self.faults == NO_FAULT))


class LongTable(ReportRows):
    def __init__(self, job: Job, header: Header) -> None:
        super().__init__(job, header)
        job.headers.append(header)
        if header.rule.year_to_date and "year" in header.columns:
            self.fields["year"] = replace(self.fields["year"], type="month")
        self.readers = {
            name: self.reader(name) for name in sorted(header.columns, key=header.columns.__getitem__)
        }
        money = [reader for reader in self.readers.values() if reader.field.type == "money"]
        self.unit = job.unit(self.sheet, self.notes, header.rule.unit) if money else 1.0
        self._units = unit_column(header) if money and not header.rule.unit else None
        told = [*self.notes, *(reader.words for reader in money)]
        has_currency = "currency" in header.columns or "currency" in self._grouped
        said = stated_currency(job, self.sheet.name, told) if money and not has_currency else {}
        constants = said | header.constants
        if job.dataset.name == "triangles" and "measure" not in header.columns.keys() | constants:
            constants |= {"measure": measure} if (measure := measure_in(header.heading("amount"))) else {}
        self.constants = {name: self._constant(name, value) for name, value in constants.items()}
        shown = ["currency"] * (self._key("currency") in job.decided)
        self.names = [name for name in self.fields if name in (*self.readers, *self.constants, *shown)]
        self._currency = constants.get("currency")
        for reader in money:
            reader.any_currency |= "currency" in self.fields
            if self._unit_of(reader.field.name) != 1:
                job.scaled_headings.add(reader.heading)
        untold = money and "currency" in self.fields and "currency" not in self.names
        if untold and (note := currencies.hint_of_currencies(job, told)):
            job.report(currencies.CURRENCY_UNTOLD, self.sheet.name, note=note[:120])
        self._unread = UnreadColumns(job, header, set(self.constants) - set(said))
        if self._units is not None:
            self._unread.leave(self._units)
        self._warned, self._unreadable = set[str](), False
        self._shown: dict[str, pa.Array] = {}
        self._signs_seen: set[bool] = set()
        # A total may be of the amounts as they are written, or with the sign that their movements give them.
        self._sums, self._may_summarise = (RunningSums(), RunningSums()), self._key("totals") in job.decided
        self._printed: list[tuple[str, float, float, Parts]] = []

    def _key(self, what: str) -> StyleKey:
        return self.sheet.name, "", what

    def _constant(self, name: str, value: Any) -> pa.Scalar:
        return constant(self.job, self.sheet, self.header.rule, self.fields[name], value)

    def reader(self, name: str) -> ColumnReader:
        """A dataset's subclass may read a column its own way."""
        return ColumnReader(
            self.job, self.sheet, self.header.rule, self.fields[name], self.header.heading(name)
        )

    def derive(self, batch: Batch) -> None:
        """A dataset's subclass may change `columns`, which are typed and in units, and add to `faults`. A
        column that it adds must be among `names`."""

    def batches(self) -> Iterator[pa.Table]:
        for chunk in ahead(self.sheet.chunks(self.header.row + 1, len(self.header.headings))):
            if len(chunk.rows):
                yield self._batch(chunk)
        self._report_totals()
        self._check_counts()

    def _batch(self, chunk: Chunk) -> pa.Table:
        read = {
            name: one.read(chunk.columns[self.header.columns[name]]) for name, one in self.readers.items()
        }
        data, totals = self._data_rows(chunk, read)
        if self.header.wide:
            value = read[self.header.wide]
            data &= mask(value.values.is_valid()) | value.bad
        self._unread.watch(chunk, data)
        columns, faults = {name: one.values for name, one in read.items()}, no_faults(len(data))
        self._blame_cells(batch := Batch(chunk, columns, data, faults), read)
        self._fill_down(columns, data)
        for position in self.header.sublines if self.job.dataset.name in _BOOKS else ():
            columns["line"] = finer(columns["line"], chunk.columns[position].as_text())
        units = self._take_units_and_currencies(batch, read)
        for name, value in self.constants.items():
            labels = self._group_labels(name, chunk, self._constant) if name in self._grouped else None
            labels = pa.repeat(value, len(data)) if labels is None else labels.fill_null(value)
            columns[name] = pc.coalesce(decoded(columns[name]), labels) if name in columns else labels
        for name, reader in self.readers.items():
            unit = (
                self._unit_of(name)
                if units is None
                else np.where(np.isnan(units), self._unit_of(name), units)
            )
            if reader.field.type == "money" and np.any(unit != 1):
                scale = np.where(self._in_money(name, columns), unit, 1)
                values = scaled(columns[name].to_numpy(zero_copy_only=False), scale)
                columns[name] = pa.array(values, from_pandas=True)
        self._check_order(columns, data)
        self._unreadable |= any(
            (one.bad & data).any() for n, one in read.items() if n == self.job.dataset.amount
        )
        written = dict(columns)
        self.derive(batch)
        self._check_totals(chunk, (written, columns), data, totals)
        if "currency" in columns and "currency" not in self.job.rule.values:
            self.check_currencies(batch)
        self._check_titles(chunk, data)
        self._count(chunk, data)
        table = pa.table(
            {name: columns[name] for name in self.names}
            | {"sheet": pa.repeat(pa.scalar(self.sheet.name, pa.string()), len(data)), "row": chunk.rows}
            | {"fault": pa.array(faults, mask=faults == NO_FAULT)}
        )
        return table if data.all() else table.filter(data)

    def _take_units_and_currencies(self, batch: Batch, read: dict[str, Values]) -> NDArray[np.float64] | None:
        """Returns each row's own unit. A row that names no currency takes the one that its amount shows."""
        columns, data = batch.columns, batch.data
        marks = {name: one.marks for name, one in read.items() if one.marks is not None}
        main = self.job.dataset.amount if self.job.dataset.amount in read else next(iter(marks), None)
        units, shown = None, pa.nulls(len(data), pa.string())
        if self._units is not None:
            units, shown, bad = units_of(batch.chunk.columns[self._units])
            self.blame(batch, bad, self._units, NOT_A_UNIT)
        if "currency" in self.job.rule.values or (not marks and units is None):
            self._shown = {}
            return units
        if "currency" not in self.fields:
            self.blame(batch, mask(shown.is_valid()), self._units or 0, messages.NOT_IN_PESOS)
            return units
        self._shown = {
            name: pc.if_else(pc.is_in(one, pa.array(NO_CURRENCY)), None, one) for name, one in marks.items()
        }
        shown = pc.coalesce(self._shown.get(main or "", shown), shown)
        if "currency" not in self.names:
            if any((mask(pc.not_equal(one, "MXN")) & data).any() for one in (shown, *self._shown.values())):
                self.job.learn(self._key("currency"), "shown")
            elif main in marks:
                signs = mask(pc.equal(marks[main], FOREIGN_SIGN))
                self._signs_seen |= set(np.unique(signs[data & mask(columns[main].is_valid())]).tolist())
                if len(self._signs_seen) > 1:
                    self.job.report(currencies.TWO_SIGNS, self.sheet.name, heading=self.header.heading(main))
        columns["currency"] = pc.coalesce(decoded(columns.get("currency", shown)), shown)
        return units

    def check_currencies(self, batch: Batch) -> None:
        """A dollar policy's premium that is already in pesos must not be converted again."""
        columns = batch.columns
        noted = currencies_in(currencies.with_cover(self.job, self.notes))
        for name, reader in self.readers.items():
            own, column = currencies_in([reader.words]), self.header.columns[name]
            said = own or (set() if "orig" in reader.words else noted)
            if reader.field.type != "money" or name not in columns or (len(said) != 1 and not self._shown):
                continue
            rows = decoded(columns["currency"]).fill_null("MXN")
            open_rows = batch.sound & mask(columns[name].is_valid())
            if name in self._shown:
                other = open_rows & mask(pc.not_equal(self._shown[name], rows))
                self.blame(batch, other, column, currencies.SHOWN_IN_ANOTHER)
                open_rows &= mask(self._shown[name].is_null())
            other = open_rows & (len(said) == 1 and mask(pc.not_equal(rows, min(said))))
            if own:
                self.blame(batch, other, column, currencies.OTHER_CURRENCY)
            elif other.any() and "currency" not in self._warned:
                where, currency = (
                    cell(self.sheet.name, batch.chunk.rows[other.argmax()]),
                    rows[other.argmax()],
                )
                self.job.report(currencies.MIXED_CURRENCIES, where, said=min(said), currency=currency.as_py())
                self._warned.add("currency")

    def _check_order(self, columns: dict[str, pa.Array], data: Mask) -> None:
        """Where no date shows which comes first, day or month, the rows may."""
        styles = {name: one.order for name, one in self.readers.items() if one.field.type == "date"}
        days = {
            name: columns[name].filter(data)
            for name, style in styles.items()
            if style.doubtful and not style.leading()
        }
        if days:
            cut_off = stamp(self.job.rule, self.header.titles, self.sheet.name, self.job.name).month
            self.job.orders |= orders_against(days, styles[min(days)].choose(), cut_off)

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

    def _blame_cells(self, batch: Batch, read: dict[str, Values]) -> None:
        chunk, data = batch.chunk, batch.data
        self.blame(batch, chunk.overlong, len(chunk.columns) - 1, messages.SPILLS_OVER)
        for name, one in read.items():
            self.blame(batch, one.bad, self.header.columns[name], self.readers[name].reason)
            default = self.fields[name].default
            if default and one.marked is not None and name not in self._warned and (one.marked & data).any():
                self._doubt_default(chunk, name, one.marked & data)
            if name in ("line", "currency") and self.job.dataset.name != "yearbooks":
                batch.columns[name] = self._without_slips(batch, name, one.values)

    def _without_slips(self, batch: Batch, name: str, values: pa.Array) -> pa.Array:
        """A row that is set aside for a slip takes the line that was meant, whose results then lack it."""
        named = {one for word in self.header.rule.names.values() for one in (word, word.upper())}
        for word, why in slips(name, values.dictionary.to_pylist(), named).items():
            rows = mask(pc.equal(decoded(values), word))
            self.blame(batch, rows, self.header.columns[name], why)
            meant = misspelt(word) if name == "line" else word
            values = pc.if_else(rows, meant, decoded(values)).dictionary_encode()
        return values

    def _doubt_default(self, chunk: Chunk, name: str, marked: Mask) -> None:
        """A dash may be a zero, and `n.d.` anything. A database's NULL is a plain blank."""
        column, default = self.header.columns[name], self.fields[name].default
        cells = chunk.columns[column]
        if (marked := marked & ~mask(pc.match_substring_regex(cells.text, r"(?i)null|none|nan|\\n"))).any():
            first, heading = int(marked.argmax()), self.header.heading(name)
            where = cell(self.sheet.name, chunk.rows[first], column)
            self.job.report(
                messages.DEFAULT_TAKEN, where, heading=heading, value=cells[first], default=default
            )
            self._warned.add(name)

    def blame(self, batch: Batch, bad: Mask, column: int, reason: Phrase | Callable[[str], Phrase]) -> None:
        """Set aside those of the `bad` rows that were still sound."""
        if not bad.any():
            return
        chunk, faults = batch.chunk, batch.faults
        heading, positions = self.header.headings[column], np.flatnonzero(bad & batch.sound)
        listed, rest = np.split(positions, [self.job.room(heading)])
        for position in listed.tolist():
            text, where = chunk.columns[column][position], cell(self.sheet.name, chunk.rows[position], column)
            why = reason(text) if callable(reason) else reason
            faults[position] = self.job.unreadable(where, heading, text, why)
        if len(rest):
            faults[rest] = self.job.unlisted(
                cell(self.sheet.name, chunk.rows[rest[0]], column), heading, len(rest)
            )

    def _check_totals(
        self, chunk: Chunk, readings: Sequence[dict[str, pa.Array]], data: Mask, totals: list[int]
    ) -> None:
        name = self.job.dataset.amount
        if name is None or name not in self.readers or self.header.rule.add_up:
            for position in totals[:NOTES_LISTED]:
                self._skip(chunk.rows[position], _words(chunk, position))
            return
        amounts = {
            sums: columns[name].to_numpy(zero_copy_only=False)
            for sums, columns in zip(self._sums, readings, strict=True)
        }
        start, column, labels = 0, self.header.columns[name], readings[-1]
        by = {one: labels[one] for one in ("company", "line", "currency", *MOVEMENTS) if one in labels}
        for sums in self._sums if self._may_summarise else ():
            sums.add_by(by, amounts[sums], data)
        for position in [*totals, len(data)]:
            for sums in self._sums:
                sums.add(amounts[sums][start:position][data[start:position]])
            if position == len(data):
                break
            start, printed = position, float(amounts[self._sums[0]][position])
            self._skip(chunk.rows[position], _words(chunk, position))
            # A formula copied down past the last row leaves zeros with no label.
            if not np.isnan(printed) and (printed or any(map(str.isalpha, _words(chunk, position)))):
                mark = self.readers[name].decimal.leading() or "."
                digit = half_digit(chunk.columns[column][position], printed, mark) * self._unit_of(name)
                where = cell(self.sheet.name, chunk.rows[position], column)
                found = [sums.parts_of(printed, digit) for sums in self._sums]
                self._printed.append((where, printed, digit, max(found, key=lambda one: one.agrees)))

    def _report_totals(self) -> None:
        """A total above its rows, or a summary by labels, can be judged only once all are read."""
        for where, printed, digit, (parts, rounding, agrees) in self._printed:
            for sums in self._sums:
                if not agrees and (later := sums.of_some_label(printed, digit)):
                    parts, rounding, agrees = later
            if not agrees and not self._may_summarise:
                self.job.learn(self._key("totals"), "by labels")
            self.job.totals.append(
                {"sheet": self.sheet.name, "location": where}
                | {"printed": printed, "parts": parts, "rounding": rounding}
            )
            # An amount that cannot be read is reported already.
            if not agrees and not self._unreadable and self.job.dataset.name not in OWN_TOTALS:
                self.job.report(TOTAL_DIFFERS, where, printed=printed, parts=parts)


def _words(chunk: Chunk, position: int) -> str:
    return clean(" ".join(cells[position] for cells in chunk.columns))


def constant(job: Job, sheet: Sheet, rule: FileRule, field: Field, value: Any) -> pa.Scalar:
    reader = ColumnReader(job, sheet, rule, field, field.name)
    read = reader.read(Cells.of([value]))
    if read.bad[0]:
        raise job.refuse(
            None,
            f"is given {field.name} = '{value}' in cauce.toml, which {reader.reason(str(value)).en}.",
            f"tiene {field.name} = '{value}' en cauce.toml, que {reader.reason(str(value)).es}.",
        )
    return decoded(read.values)[0]
