"""Text files with a delimiter. A small one is read whole, and a large one a block at a time."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from cauce.core.errors import CauceError
from cauce.readers.code_pages import as_utf8, has_quotes
from cauce.readers.sheets import HEAD_ROWS, Cells, Chunk, Sheet, mask
from cauce.readers.words import TOTAL, is_note

READ_WHOLE_BYTES = 2**21
BLOCK_BYTES = 2**22
_DELIMITERS = "\t;|,"
_TAIL_BYTES = 2**16


def text_sheet(path: Path, name: str, scratch: Path, encoding: str | None) -> Sheet:
    path = as_utf8(path, name, scratch, encoding)
    with path.open("rb") as file:
        start = file.read(READ_WHOLE_BYTES)
        whole = not file.read(1)
        file.seek(max(0, path.stat().st_size - _TAIL_BYTES))
        tail = file.read().decode(errors="ignore")
    text = start.decode(errors="ignore").lstrip("\ufeff").replace("\r\r\n", "\r\n" if whole else "\r\r\n")
    if not text.strip():
        raise CauceError(
            f"{name} is empty: it holds only blank lines. Export it again, or remove it.",
            f"{name} está vacío: solo tiene renglones en blanco. Expórtelo de nuevo o quítelo.",
        )
    declared = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', text, re.IGNORECASE)
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(text[:_TAIL_BYTES])
    try:
        rows = list(islice(_records(text, delimiter), None if whole else HEAD_ROWS))
    except csv.Error:
        raise _unclosed(name, None) from None
    if '"' in text:
        for number, row in enumerate(rows, 1):
            _refuse_swallowed(row, number, len(rows[max(0, number - 2)]), delimiter, name)
    _refuse_truncated(tail, delimiter, name)
    if declared:
        rows[0] = []
    return Sheet(None, rows, None if whole else partial(_stream, path, name, delimiter, rows), delimiter)


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _delimiter(text: str) -> str:
    """The one that splits most rows alike, among them a row of words. Decimal commas split no headings."""

    def merit(delimiter: str) -> tuple[bool, int, int]:
        rows = [row for row in islice(_records(text, delimiter), HEAD_ROWS) if len(row) > 1]
        widths = Counter(map(len, rows))
        headed = {len(row) for row in rows if sum(bool(re.search(r"[^\W\d]", cell)) for cell in row) > 1}
        width = max(headed or widths, key=lambda width: (widths[width] * (width - 1), width), default=0)
        return bool(headed), widths[width] * (width - 1), width

    return max((mark for mark in _DELIMITERS if mark in text), key=merit, default=",")


def _unclosed(name: str, row: int | None) -> CauceError:
    return CauceError(
        f"{name} has a quotation mark{f' in row {row}' if row else ''} that is not closed, so the rows "
        "after it run together. Close or remove it.",
        f"{name} tiene unas comillas sin cerrar{f' en el renglón {row}' if row else ''}, por lo que los renglones "
        "siguientes se juntan. Ciérrelas o quítelas.",
    )


def _refuse_swallowed(cells: Iterable[str], number: int, width: int, delimiter: str, name: str) -> None:
    for cell in cells:
        if "\n" in cell or "\r" in cell:
            lines = cell.splitlines()[1:]
            if width > 2 and any(line.count(delimiter) >= width - 1 for line in lines):
                raise _unclosed(name, number)


def _refuse_truncated(tail: str, delimiter: str, name: str) -> None:
    """A file cut short ends without a line end, in a row with fewer cells than those before it."""
    if tail.endswith(("\n", "\r", "\x1a")):
        return
    *before, last = list(_records(tail, delimiter))[-6:] or [[]]
    widths = {len(row) for row in before if len(row) > 1}
    unclosed = tail.splitlines()[-1].count('"') % 2 and re.search(rf'[{delimiter}]"[^"]*$', tail)
    short = len(before) > 1 and len(widths) == 1 and 1 < len(last) < min(widths)
    if unclosed or (short and not is_note(last[0]) and not re.search(TOTAL, last[0])):
        raise CauceError(
            f"{name} seems truncated: it ends in the middle of a row. Copy or export it again; if it is "
            "whole, end its last row with a line break.",
            f"{name} parece incompleto: termina a la mitad de un renglón. Cópielo o expórtelo de nuevo; si está "
            "completo, termine su último renglón con un salto de línea.",
        )


def _stream(
    path: Path, name: str, delimiter: str, head: list[list[str]], skip: int, width: int
) -> Iterator[Chunk]:
    """Rows of the usual length are split by Arrow, and the few others by the `csv` module."""
    usual = Counter(len(row) for row in head[skip:] if row).most_common(1)
    names = [str(position) for position in range(usual[0][0] if usual else width)]
    uneven: deque[tuple[int, str]] = deque()
    quoted = has_quotes(path)

    def keep(row: Any) -> str:
        uneven.append((row.number, row.text))
        return "skip"

    def others(count: int) -> Chunk:
        taken = [uneven.popleft() for _ in range(count)]
        rows = [next(_records(text, delimiter), []) for _, text in taken]
        for (number, _), row in zip(taken, rows, strict=True):
            _refuse_swallowed(row, number, width, delimiter, name)
        return Chunk.of(rows, np.array([number for number, _ in taken], np.int64), width)

    try:
        with pa.OSFile(str(path)) as file:
            first = 1
            for batch in pyarrow.csv.open_csv(
                file,
                pyarrow.csv.ReadOptions(column_names=names, block_size=BLOCK_BYTES, use_threads=False),
                pyarrow.csv.ParseOptions(
                    delimiter=delimiter,
                    newlines_in_values=quoted,
                    ignore_empty_lines=False,
                    invalid_row_handler=keep,
                ),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
            ):
                if not len(batch):
                    continue
                numbers = np.arange(first, first + len(batch) + len(uneven))
                if uneven:
                    numbers = np.setdiff1d(numbers, [number for number, _ in uneven], True)[: len(batch)]
                columns = batch.columns
                if quoted:
                    columns = [_unquoted(column, numbers, width, delimiter, name) for column in columns]
                chunk = _chunk(columns, numbers, width)
                if among := int(numbers[-1]) + 1 - first - len(batch):
                    chunk = _joined(chunk, others(among))
                first = int(numbers[-1]) + 1
                yield _after(chunk, skip)
            if uneven:
                yield _after(others(len(uneven)), skip)
    except (pa.ArrowInvalid, csv.Error):
        raise _unclosed(name, None) from None


def _unquoted(column: pa.Array, numbers: Any, width: int, delimiter: str, name: str) -> pa.Array:
    letters = Cells(column).letters()
    if b"\n" in letters or b"\r" in letters:
        for position in np.flatnonzero(mask(pc.match_substring_regex(column, "[\r\n]"))):
            _refuse_swallowed([column[position].as_py()], numbers[position], width, delimiter, name)
    # Arrow takes a quotation mark after a space for a letter, which the `csv` module does not.
    return pc.replace_substring_regex(column, '^ +"(.*)"$', r"\1") if b'"' in letters else column


def _chunk(texts: list[pa.Array], numbers: Any, width: int) -> Chunk:
    columns, overlong = [Cells(text) for text in texts], np.zeros(len(numbers), bool)
    for cells in columns[width:]:
        overlong |= cells.filled()
    columns += [Cells(pa.repeat("", len(numbers))) for _ in range(width - len(columns))]
    return Chunk(numbers, columns[:width], overlong)


def _joined(one: Chunk, other: Chunk) -> Chunk:
    rows = np.concatenate([one.rows, other.rows])
    columns = [
        Cells(pa.concat_arrays([a.text, b.text])) for a, b in zip(one.columns, other.columns, strict=True)
    ]
    return Chunk(rows, columns, np.concatenate([one.overlong, other.overlong])).take(np.argsort(rows))


def _after(chunk: Chunk, skip: int) -> Chunk:
    return chunk if chunk.rows[0] > skip else chunk.take(np.flatnonzero(chunk.rows > skip))
