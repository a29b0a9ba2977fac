"""The actuary's decisions: a plain table, or the marks on the link ratios of a workbook that Cauce wrote."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from cauce.catalog.datasets.judgements import AMOUNTS
from cauce.core.findings import Phrase
from cauce.readers.columns import ColumnReader, Values
from cauce.readers.headings import Header, find_header
from cauce.readers.job import Job
from cauce.readers.long_tables import Batch, LongTable
from cauce.readers.origins import labelled_origin
from cauce.readers.shapes import Shape
from cauce.readers.sheets import Cells, Sheet, decoded, text_of
from cauce.readers.words import plain

MARKED_SHEETS = ("Link ratios", "Factores individuales")
_WORDS = re.compile(r"(?!#)(?!.*\b(?:mxn|usd|udis|eur|pesos)\b).*[a-záéíóú]{2}", re.IGNORECASE)
_NOT_AN_ORIGIN = Phrase(
    "is not a year, a quarter such as 2018-Q2, or a period's first day",
    "no es un año, un trimestre como 2018-T2 ni el primer día de un periodo",
)
_TWO_CHOICES = Phrase(
    "has words, and so has the column of the method: keep one",
    "tiene palabras, igual que la columna del método: deje una",
)


def _is_marked(sheet: Sheet) -> bool:
    return plain(sheet.name or "") in map(plain, MARKED_SHEETS)


def _tables(job: Job, sheet: Sheet) -> list[Sheet]:
    """Of Cauce's workbook only the marked rows count, and of those only the dataset's columns."""
    if not any(map(_is_marked, job.sheets)):
        return [sheet]
    header = find_header(job, sheet) if _is_marked(sheet) else None
    if header is None or header.missing:
        return [sheet] * _is_marked(sheet)
    own = set(header.columns.values())
    marks = [
        header.columns[name] for name in ("decision", "value", "author", "reason") if name in header.columns
    ]
    rows = [[""] * len(header.headings) for _ in range(header.row)]
    for row in sheet.rows[header.row :]:
        marked = any(text_of(row[at]).strip() for at in marks if at < len(row))
        rows.append([cell if marked and at in own else "" for at, cell in enumerate(row)])
    return [replace(sheet, rows=rows)]


def _words(cells: Cells) -> list[str | None]:
    return [text.strip() if _WORDS.match(text.strip()) else None for text in cells.text.to_pylist()]


class _Values(ColumnReader):
    """Numbers, percentages among them. Words are left for the column `method`."""

    def read(self, cells: Cells) -> Values:
        texts = [
            "" if word else text for word, text in zip(_words(cells), cells.text.to_pylist(), strict=True)
        ]
        return super().read(replace(cells, text=pa.array(texts, pa.string())))


class _Decisions(LongTable):
    def __init__(self, job: Job, header: Header) -> None:
        super().__init__(job, header)
        if "value" in self.readers:
            self.unit = job.unit(self.sheet, self.notes, header.rule.unit)
            self.names += ["method"] * ("method" not in self.names)

    def reader(self, name: str) -> ColumnReader:
        if name != "value":
            return super().reader(name)
        field = replace(self.fields[name], type="rate")
        return _Values(self.job, self.sheet, self.header.rule, field, self.header.heading(name))

    def derive(self, batch: Batch) -> None:
        columns = batch.columns

        def refuse(name: str, bad: list[bool], reason: Phrase) -> None:
            self.blame(batch, np.array(bad, bool), self.header.columns[name], reason)

        if "origin" in self.readers:
            given = decoded(columns["origin"]).to_pylist()
            names = [text and _origin(text) for text in given]
            refuse(
                "origin",
                [bool(text) and not name for text, name in zip(given, names, strict=True)],
                _NOT_AN_ORIGIN,
            )
            columns["origin"] = pa.array(names, pa.string())
        if "value" in self.readers:
            words = _words(batch.chunk.columns[self.header.columns["value"]])
            methods = decoded(columns.get("method", pa.nulls(len(batch.data)))).to_pylist()
            both = list(zip(words, methods, strict=True))
            refuse("value", [all(pair) for pair in both], _TWO_CHOICES)
            columns["method"] = pa.array([word or method for word, method in both], pa.string())
            money = [decision in AMOUNTS for decision in decoded(columns["decision"]).to_pylist()]
            values = columns["value"].to_numpy(zero_copy_only=False) * np.where(
                money, self._unit_of("value"), 1
            )
            columns["value"] = pa.array(values, from_pandas=True)


def _origin(text: str) -> str | None:
    """
    >>> [_origin(text) for text in ("2016", "2016T2", "01/04/2016", "2016-04", "soon")]
    ['2016', '2016-Q2', '2016-04', '2016-04', None]
    """
    if re.fullmatch(r"\d{4}-(?:0[1-9]|1[0-2])", text):
        return text
    found = labelled_origin(text)
    if found is None or not found.part:
        return None if found is None else str(found.year)
    if found.part > 16:  # A half-year goes by its first month.
        return f"{found.year}-{6 * found.part - 101:02}"
    return f"{found.year}-Q{found.part - 12}" if found.part > 12 else f"{found.year}-{found.part:02}"


SHAPE = Shape("judgements", tables=_tables, table=_Decisions)
