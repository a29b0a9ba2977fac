"""A sheet's cells, whatever file they came from."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from itertools import chain
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cauce.core.errors import CauceError

MOST_ROWS = 20_000_000
HEAD_ROWS = 200
CHUNK_ROWS = 50_000

T = TypeVar("T")
Row = Sequence[Any]
Mask = NDArray[np.bool_]


def mask(flags: pa.Array) -> Mask:
    return np.asarray(flags.fill_null(False).to_numpy(zero_copy_only=False))


def decoded(values: pa.Array) -> pa.Array:
    """Repetitive text travels as codes, which are quicker to write."""
    return values.cast(pa.string()) if pa.types.is_dictionary(values.type) else values


def text_of(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(float(cell))
    return "" if cell is None else cell.isoformat() if isinstance(cell, date) else str(cell)


def column_letter(position: int) -> str:
    before, last = divmod(position, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def ahead(items: Iterator[T]) -> Iterator[T]:
    """Each item is prepared on another thread while the one before is used."""
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(lambda: next(items, None))
        while (item := coming.result()) is not None:
            coming = thread.submit(lambda: next(items, None))
            yield item


def too_many_rows(name: str) -> CauceError:
    return CauceError(
        f"{name} has over {MOST_ROWS:,} rows, which is the limit for a dataset. Leave out old snapshots, or "
        "split the companies among folders.",
        f"{name} tiene más de {MOST_ROWS:,} renglones, que es el límite. Quite los cortes antiguos o reparta las "
        "instituciones en varias carpetas.",
    )


class Marked(float):
    """A number whose format shows a per cent or a currency."""

    __slots__ = ()
    mark = ""


@cache
def marked_as(mark: str) -> type[Marked]:
    """A class for each mark keeps a million such cells as small as plain numbers."""
    return type(mark, (Marked,), {"mark": mark, "__slots__": ()})


@dataclass(frozen=True)
class Cells:
    """Part of a column. A cell that the file stores as a number is in `number`, and its `text` is empty.
    `marks` are what the cells' formats show beside those numbers."""

    text: pa.Array
    number: pa.Array | None = None
    marks: pa.Array | None = None

    @classmethod
    def of(cls, cells: Row) -> "Cells":
        kinds = set(map(type, cells))
        if kinds <= {str}:
            return cls(pa.array(cells, pa.string()))
        marked = {kind: kind.mark for kind in kinds if issubclass(kind, Marked)}
        marks = pa.array([marked.get(type(cell)) for cell in cells], pa.string()) if marked else None
        if kinds <= {float, *marked}:
            return cls(pa.repeat("", len(cells)), pa.array(cells, pa.float64()), marks)
        numeric = kinds & {float, int, *marked}
        numbers = [float(cell) if type(cell) in numeric else None for cell in cells]
        texts = [text_of(cell) if number is None else "" for cell, number in zip(cells, numbers, strict=True)]
        return cls(pa.array(texts, pa.string()), pa.array(numbers, pa.float64()) if numeric else None, marks)

    def __len__(self) -> int:
        return len(self.text)

    def __getitem__(self, position: int) -> str:
        number = None if self.number is None else self.number[position].as_py()
        return text_of(self.text[position].as_py() if number is None else number)

    def take(self, positions: NDArray[Any]) -> "Cells":
        number, marks = (None if one is None else one.take(positions) for one in (self.number, self.marks))
        return Cells(self.text.take(positions), number, marks)

    def shown(self, mark: str) -> Mask:
        return np.zeros(len(self), bool) if self.marks is None else mask(pc.equal(self.marks, mark))

    def as_text(self) -> pa.Array:
        if self.number is None:
            return self.text
        numbers = self.number.dictionary_encode()
        written = pa.array([text_of(number) for number in numbers.dictionary.to_pylist()], pa.string())
        return pc.coalesce(written.take(numbers.indices), self.text)

    def letters(self) -> bytes:
        """All the text run together: a search of it is far cheaper than one of each cell."""
        data = self.text.buffers()[2]
        return b"" if data is None else bytes(data.to_pybytes())

    def filled(self) -> Mask:
        texts = mask(pc.not_equal(pc.utf8_trim(self.text, " \t\r\n\xa0\x1a"), ""))
        return texts if self.number is None else texts | mask(self.number.is_valid())


@dataclass(frozen=True)
class Chunk:
    """Rows, with their numbers in the file. `overlong` ones have more cells than there are columns."""

    rows: NDArray[np.int64]
    columns: list[Cells]
    overlong: Mask

    @classmethod
    def of(cls, rows: Sequence[Row], numbers: NDArray[np.int64], width: int) -> "Chunk":
        overlong = np.zeros(len(rows), bool)
        if set(map(len, rows)) != {width}:
            overlong[:] = [any(text_of(cell).strip() for cell in row[width:]) for row in rows]
            rows = [[*row[:width], *[""] * (width - len(row))] for row in rows]
        cells = list(chain.from_iterable(rows))
        return cls(numbers, [Cells.of(cells[position::width]) for position in range(width)], overlong)

    def take(self, positions: NDArray[Any]) -> "Chunk":
        columns = [cells.take(positions) for cells in self.columns]
        return Chunk(self.rows[positions], columns, self.overlong[positions])


@dataclass(frozen=True)
class Sheet:
    """`rows` start at the file's first. Of a large file they are only the head, and `stream` gives the
    rows after a given number of them, in a given width."""

    name: str | None
    rows: list[Any] = field(repr=False)
    stream: Callable[[int, int], Iterator[Chunk]] | None = None
    delimiter: str | None = None
    hidden: bool = False
    start: int = 0
    """Where this table's own titles begin, on a sheet that holds several."""
    later_days: int = 0
    """What a date's serial number lacks, in a workbook that counts days from 1904."""

    def texts(self, position: int) -> list[str]:
        return [text_of(cell).strip() for cell in self.rows[position]]

    def chunks(self, skip: int, width: int) -> Iterator[Chunk]:
        if self.stream:
            yield from self.stream(skip, width)
            return
        for start in range(skip, len(self.rows), CHUNK_ROWS):
            rows = self.rows[start : start + CHUNK_ROWS]
            yield Chunk.of(rows, np.arange(len(rows)) + start + 1, width)
