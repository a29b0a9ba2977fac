"""Which column of a long triangle is which, and its origins and developments written as dates."""

import re
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cauce.readers.columns import ColumnReader, Values
from cauce.readers.dates import parse_dates
from cauce.readers.headings import Header
from cauce.readers.job import Job
from cauce.readers.long_tables import Batch, LongTable
from cauce.readers.matrix_blocks import find_blocks
from cauce.readers.origins import labelled_origin, origin_code
from cauce.readers.sheets import Cells, Chunk, Sheet
from cauce.readers.words import basis_in, plain, spoken

_WHEN = re.compile(
    r"\b(?:ano|anio|ejercicio|fecha|periodo|mes|trimestre|year|date|period|month|quarter|cierre|corte|diagonal)\b"
)
# In the order in which they befall a claim.
_EVENTS = (
    "emision|suscripcion|vigencia|origen|origin|underwriting|issue|policy",
    "siniestro|ocurr|accident|loss",
    "pago|registro|reporte|reclamacion|movimiento|contable|calendar|valuacion|corte|cierre|diagonal|payment|valuation",
)
_SERIALS = (20_000, 80_000)


def completed(job: Job, header: Header) -> Header:
    """Two columns of years or dates are the origin and the development, whatever they are years of."""
    if "amount" not in header.columns:
        return header
    taken = {position for name, position in header.columns.items() if name not in ("origin", "as_of")}
    free = {n: spoken(text) for n, text in enumerate(header.headings) if n not in taken}
    events = sorted(
        (max(stages), n)
        for n, words in free.items()
        if _WHEN.search(words)
        and (stages := [s for s, event in enumerate(_EVENTS) if re.search(event, words)])
    )
    origin, found = header.columns.get("origin"), {}
    if "development" in header.missing and events and not job.rule.columns.get("development"):
        if origin is None or (events[-1][1] == origin and "origin" not in job.rule.columns):
            origin = found["origin"] = events[0][1]
        if events[-1][1] != origin:
            found["development"] = events[-1][1]
    elif origin is None and len(early := [n for stage, n in events if stage < 2]) == 1:
        found["origin"] = early[0]
    exposures = [
        n for n, words in free.items() if basis_in(words) and not re.search("reten|cedid|ceded", words)
    ]
    if "exposure" not in header.columns.keys() | job.rule.columns and len(exposures) == 1:
        found["exposure"] = exposures[0]
    found = {name: n for name, n in found.items() if name not in job.rule.columns}
    return replace(
        header,
        columns={name: n for name, n in header.columns.items() if n not in found.values()} | found,
        missing=[name for name in header.missing if name not in found],
        rivals=[(name, n) for name, n in header.rivals if n not in found.values()],
    )


def exposure_table(job: Job, sheet: Sheet, header: Header | None) -> list[Header]:
    """A sheet of origins and their exposures, beside the sheet of their claims."""
    if header is None or not {"origin", "exposure"} <= header.columns.keys():
        return []
    if header.columns.keys() & {"development", "amount"} or sheet.stream or find_blocks(sheet)[0]:
        return []
    # Any other column of figures could be claims under headings that were not understood.
    others = [text for n, text in enumerate(header.headings) if n not in header.columns.values()]
    return [] if any(re.search(r"\d", text) for text in others) else [replace(header, missing=[])]


class _Origins(ColumnReader):
    def read(self, cells: Cells) -> Values:
        coded = cells.as_text().dictionary_encode()
        texts = [_as_day(text) for text in coded.dictionary.to_pylist()]
        years = [str(origin_code(text) or text) for text in texts]
        return super().read(Cells(pa.array(years, pa.string()).take(coded.indices)))


class _Developments(ColumnReader):
    def read(self, cells: Cells) -> Values:
        """A date or a quarter is read as yyyymm."""
        texts = [_as_day(text) for text in cells.as_text().unique().to_pylist()]
        if not any((found := labelled_origin(text)) and found.part for text in texts):
            return super().read(cells)
        if all(
            (found := labelled_origin(text)) and (found.part or 0) in range(13, 17) for text in texts if text
        ):
            codes = [origin_code(text or "") for text in cells.as_text().to_pylist()]
            ends = [str(code - code % 100 + 3 * (code % 100 - 12)) if code else "" for code in codes]
            return super().read(Cells(pa.array(ends, pa.string())))
        style = self.job.style(self.sheet, self.heading, "dates", self.rule.dates)
        days, bad = parse_dates(cells, style, months=True)
        months = [day and day.year * 100 + day.month for day in days.to_pylist()]
        return Values(pa.array(months, pa.int64()), bad)


def _as_day(text: str) -> str:
    """A date that lost its format is Excel's number for it."""
    if text.isascii() and text.isdigit() and _SERIALS[0] < int(text) < _SERIALS[1]:
        return str(date(1899, 12, 30) + timedelta(int(text)))
    return text


class LongTriangle(LongTable):
    def __init__(self, job: Job, header: Header) -> None:
        super().__init__(job, header)
        headings = [plain(heading) for heading in header.headings]
        named = map(plain, (header.layout and header.layout.booked) or ())
        at = [headings.index(name) for name in named if name in headings]
        # Settings that choose the amounts themselves get only those.
        as_published = "amount" not in job.rule.columns and not {"measure", "kind"} & job.rule.values.keys()
        self._booked = at if len(at) == 2 and as_published and "kind" not in self.names else []
        self.names += ["booked"] * bool(self._booked)

    def derive(self, batch: Batch) -> None:
        if self._booked:
            incurred, bulk = (self._amounts(batch.chunk, at) for at in self._booked)
            batch.columns["booked"] = pa.array((incurred - bulk) * self._unit_of("amount"), from_pandas=True)

    def _amounts(self, chunk: Chunk, at: int) -> NDArray[np.float64]:
        header = self.header
        reader = ColumnReader(self.job, self.sheet, header.rule, self.fields["amount"], header.headings[at])
        return np.asarray(reader.read(chunk.columns[at]).values.to_numpy(zero_copy_only=False), float)

    def reader(self, name: str) -> ColumnReader:
        if reader := {"origin": _Origins, "development": _Developments}.get(name):
            return reader(
                self.job, self.sheet, self.header.rule, self.fields[name], self.header.heading(name)
            )
        return super().reader(name)
