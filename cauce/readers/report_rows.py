"""Which rows under a header are records, and what the others (titles, notes, counts) say of them."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cauce.core.findings import doubt, info
from cauce.readers import groups, messages
from cauce.readers.columns import ColumnReader, Values
from cauce.readers.control_totals import COUNT_DIFFERS, COUNTED, count_in
from cauce.readers.headings import Header, given
from cauce.readers.job import Job, cell
from cauce.readers.sheets import Chunk, Mask, mask
from cauce.readers.titles import labelled, letterhead
from cauce.readers.words import TOTAL, clean, currency_in, is_note, is_total, unit_in

NOTES_LISTED = 5
# Their totals are judged later, line by line.
OWN_TOTALS = ("yearbooks", "triangles", "financials", "plans")
FILLED_DOWN = info(
    "labels_filled_down",
    "Column '{heading}' is filled only on the first row of each group, and was taken to hold for the rest.",
    "La columna '{heading}' solo viene en el primer renglón de cada grupo, y se aplicó a los demás.",
)
CURRENCY_FILLED_DOWN = doubt(
    "currency_in_doubt",
    "Column '{heading}' seems to be filled only on the first row of each group, and was taken to hold for the "
    "rest, though a blank could mean pesos. Fill it in every row.",
    "La columna '{heading}' parece venir solo en el primer renglón de cada grupo, y se aplicó a los demás, "
    "aunque un vacío podría significar pesos. Llénela en todos los renglones.",
)


class ReportRows:
    """The half of `LongTable` that sorts rows. That one supplies these, from the columns."""

    readers: dict[str, ColumnReader]
    constants: dict[str, pa.Scalar]
    unit: float
    _currency: str | None

    def __init__(self, job: Job, header: Header) -> None:
        self.job, self.header, self.sheet = job, header, header.sheet
        self.fields = {field.name: field for field in job.dataset.fields}
        # Titles between rows head the rows below only if the first rows have one too; else they may close them.
        opening = groups.first_group(self.sheet, header.row)
        self._bare = {name for name in opening if groups.has_bare(self.sheet, header.row, name)}
        above = {name for title in header.titles for name in groups.labels_in(title)}
        self._grouped: dict[str, dict[int, str]] = {
            name: {}
            for name in {*opening, *above}
            if name in header.constants and name not in given(header.rule)
        }
        aside = [heading for heading in header.headings if re.match(r"(?i)\W*(?:cifras|amounts in)", heading)]
        titles = [
            title
            for title in header.titles
            if "currency" not in self._grouped.keys() & groups.labels_in(title) or unit_in(title)
        ]
        self.notes = [*titles, *aside, *job.footnotes.get((self.sheet.name, self.sheet.start), ())]
        required = {name for name, field in self.fields.items() if field.required} - header.constants.keys()
        once = groups.printed_once(self.sheet, header.row, header.columns, required)
        self._above = dict.fromkeys(once, pa.scalar(None, pa.string()))
        for name in once:
            rule = CURRENCY_FILLED_DOWN if once == ["currency"] else FILLED_DOWN
            job.report(rule, self.sheet.name, heading=header.heading(name))
        self._skipped, self._first_row, self._titles = 0, 0, dict[int, str]()
        # Each row that prints a count of records, with the records above it; and those above each other break.
        titled = next(filter(None, map(count_in, header.titles)), None)
        self._counts = {0: titled} if titled else {}
        self._before: dict[int, int] = {0: 0}
        self._breaks: list[int] = []
        self._records = 0

    def _fill_down(self, columns: dict[str, pa.Array], data: Mask) -> None:
        for name, above in self._above.items():
            columns[name], self._above[name] = groups.filled_down(columns[name], data, above)

    def _group_labels(self, name: str, chunk: Chunk, read: Callable[[str, str], pa.Scalar]) -> pa.Array:
        """What the last title above each row gives; null before the first."""
        rows = sorted(self._grouped[name])
        meant = {label: read(name, label).as_py() for label in set(self._grouped[name].values())}
        labels = pa.array([None, *(meant[self._grouped[name][row]] for row in rows)], pa.string())
        return labels.take(np.searchsorted(rows, chunk.rows))

    def _heads_a_group(self, title: str, row: int, alone: bool) -> bool:
        labels = groups.labels_in(title)
        if unit_in(title) not in (None, self.unit) or (
            labels and "currency" not in labels and currency_in(title)
        ):
            return False
        if not labels and alone and self._bare and title not in self.header.titles:
            # Among lines' names, a line that Cauce does not know heads a group too.
            other = "line" in self._bare and not is_note(title) and not re.search(f"{TOTAL}|:", title)
            labels = groups.bare_label(title) or ({"line": title} if other else {})
        for name in labels.keys() & self._grouped.keys():
            self._grouped[name][row] = labels[name]
        return bool(labels) and all(name in self._grouped or name in self.readers for name in labels)

    def _count(self, chunk: Chunk, data: Mask) -> None:
        if self._breaks:
            above = np.cumsum(data)[np.searchsorted(chunk.rows, self._breaks)] + self._records
            self._before |= dict(zip(self._breaks, above.tolist(), strict=True))
            self._breaks = []
        self._records += int(data.sum())

    def _check_counts(self) -> None:
        """A count may be of a group, of the table, or of the sheets so far."""
        self.job.records += self._records
        edges = {self._records, *self._before.values()}
        for row, printed in {} if self.header.wide else self._counts.items():
            above = self._before.get(row, 0)
            of_a_group = above - printed in edges if above else printed in edges
            whole_book = not above and len(self.job.sheets) > 1
            if not (of_a_group or whole_book or printed in (self._records, self.job.records)):
                where = cell(self.sheet.name, row) if row else self.sheet.name
                self.job.report(COUNT_DIFFERS, where, printed=printed, rows=self._records)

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
                    f"tiene un título entre sus renglones, '{title[:80]}' en el renglón {row}, que quizá no vale "
                    "para todos. Póngalo en una columna o deje cada tabla en su propia hoja o archivo.",
                )

    def _changes_the_table(self, note: str) -> bool:
        named = {name: labelled([note], name) for name in ("company", "line") if name in self.constants}
        if letterhead(self.header.titles) and "company" in named and ":" not in note:
            named["company"] = None if note in self.header.titles else letterhead([note])
        if any(value and value != self.header.constants.get(name) for name, value in named.items()):
            return True
        unit = not self.header.rule.unit and unit_in(note) not in (None, self.unit)
        return unit or ("currency" not in self.readers and currency_in(note) not in (None, self._currency))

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
        if (unlabelled := self._bare_sums(read)) is not None:
            called_total |= unlabelled
        if self.header.rule.add_up:
            for position, cells in enumerate(chunk.columns):
                if position not in self.header.columns.values() and b"otal" in cells.letters().lower():
                    words = [word for word in cells.text.unique().to_pylist() if is_total(word)]
                    called_total |= mask(pc.is_in(cells.text, pa.array(words, pa.string())))
        if called_total.any():
            # `Total de registros` is a count, and is sorted below.
            some = np.flatnonzero(called_total)
            texts = [cells.text.take(some) for cells in chunk.columns]
            maybe = some[np.any([mask(pc.match_substring_regex(one, COUNTED)) for one in texts], axis=0)]
            counts = [n for n in maybe if count_in(" ".join(cells[n] for cells in chunk.columns)) is not None]
            called_total[counts], odd[counts] = False, True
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
        for cells in columns if np.any(short := filled < 7) else ():
            noted = noted | short & mask(pc.match_substring_regex(cells.text, f"{groups.LABEL}|{COUNTED}"))
        for position in positions[(filled == 1) | (titled > 1) | summed | noted].tolist():
            texts = [clean(cells[position]) for cells in chunk.columns]
            kind = self._kind(texts, int(chunk.rows[position]), read, position)
            data[position] = kind == "data"
            totals += [position] * (kind == "total")
        self._breaks += chunk.rows[totals].tolist()
        return data, sorted(totals)

    def _bare_sums(self, read: dict[str, Values]) -> Mask | None:
        """The rows with an amount and no name or date: a sum typed under the column, and checked as one."""
        amount = read.get(self.job.dataset.amount or "")
        labels = {
            name: one for name, one in read.items() if self.fields[name].type in ("text", "date", "month")
        }
        if (
            amount is None
            or self.job.dataset.name in OWN_TOTALS
            or sum(self.fields[name].required for name in labels) < 2
            or not all(one.values.null_count for one in labels.values())
        ):
            return None
        blank = np.all([mask(one.values.is_null()) & ~one.bad for one in labels.values()], axis=0)
        return np.asarray(mask(amount.values.is_valid()) & blank)

    def _keeps_totals(self, name: str) -> bool:
        """A yearbook's totals are checked against their own parts later; a financial item's is the item."""
        dataset = self.job.dataset.name
        return dataset == "yearbooks" or (dataset in ("financials", "plans") and name == "line")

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
                    f"tiene otro encabezado en el renglón {row}, con columnas distintas. Deje cada tabla en su "
                    "propia hoja o archivo.",
                )
            return "header"
        if (count := count_in(note := " ".join(words))) is not None:
            self._counts[row] = count
        if count is not None or self._heads_a_group(note, row, len(words) == 1):
            self._breaks.append(row)
            self._skip(row, note)
            return "note"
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
            usable
            or not (
                is_note(words[0])
                or groups.labels_in(note)
                or (len(words) == 1 and self._is_remark(texts, words[0]))
            )
        ):
            return "data"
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
        if text and self._skipped <= NOTES_LISTED:
            self.job.report(messages.NOTE_SKIPPED, cell(self.sheet.name, row), value=text[:80])
