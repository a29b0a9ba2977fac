"""Listings of policies and bonds: each row leaves with its own term, a signed amount and a retention."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cauce.core.findings import Phrase, doubt
from cauce.readers.columns import ColumnReader, Values
from cauce.readers.headings import Header
from cauce.readers.job import Job, cell
from cauce.readers.long_tables import Batch, LongTable
from cauce.readers.numbers import Floats
from cauce.readers.policy_movements import Signs, Worded, movements_in, status_named
from cauce.readers.shapes import Shape
from cauce.readers.sheets import Cells, Chunk, decoded, mask
from cauce.readers.words import plain, spoken

CESSIONS_DISAGREE = doubt(
    "cessions_disagree",
    "From this row on, '{heading}' and '{other}' give different retentions; '{heading}' is used. Leave the "
    'wrong one unread under [[files]] in cauce.toml, as columns = {{ {column} = "" }}.',
    "Desde este renglón, '{heading}' y '{other}' dan retenciones distintas; se usa '{heading}'. Deje sin leer "
    'la equivocada en [[files]] de cauce.toml, como columns = {{ {column} = "" }}.',
)
UNSIGNED_CANCELLATIONS = doubt(
    "unsigned_cancellations",
    "'{title}' seems to list cancellations, but its amounts are positive and are added. Say what they are "
    'under [[files]] in cauce.toml: values = {{ movement = "cancellation" }}, or "issue".',
    "'{title}' parece listar cancelaciones, pero sus importes son positivos y se suman. Diga qué son en "
    '[[files]] de cauce.toml: values = {{ movement = "cancellation" }}, o "issue".',
)
_BEYOND = Phrase("is more than the row's whole amount", "es mayor que el importe total del renglón")

_OWN_DATES = {"endorsement_start": "start", "endorsement_end": "end", "endorsement_issued": "issued"}
# The first that a row fills gives its retention.
_CESSIONS = ("ceded_amount", "retained_amount", "retention", "ceded_share")
_WORDED = ("movement", "endorsement_type", "status")
# A code often stands beside its name, and either tells rows apart.
_LABELS = ("endorsement", "item", "cover", "transaction")
_FOLDED = {*_OWN_DATES, *_CESSIONS, "endorsement_type"} - {"retention"}


def _completed(job: Job, header: Header) -> Header:
    columns = dict(header.columns)
    for own, name in _OWN_DATES.items():
        if own in columns and name not in columns and own not in job.rule.columns:
            columns[name] = columns.pop(own)
    rivals = [
        (name, position)
        for name, position in header.rivals
        if name in columns
        and (
            name not in (*_LABELS, "issued")
            or plain(header.headings[position]) == plain(header.heading(name))
        )
    ]
    missing = [name for name in header.missing if name not in columns]
    return replace(header, columns=columns, rivals=rivals, missing=missing)


class _Unread(ColumnReader):
    """For a column of words that the listing reads itself, and in which no word is a fault."""

    def read(self, cells: Cells) -> Values:
        return Values(pa.nulls(len(cells), pa.string()), np.zeros(len(cells), bool))


class Listing(LongTable):
    def __init__(self, job: Job, header: Header) -> None:
        super().__init__(job, header)
        given, self._amount = set(self.names), str(job.dataset.amount)
        self._cessions = [name for name in _CESSIONS if name in given]
        given |= {"retention"} if self._cessions else set()
        given |= {"movement"} if "endorsement_type" in given else set()
        given |= {name for own, name in _OWN_DATES.items() if own in given}
        self.names = [name for name in self.fields if name in given - _FOLDED]
        self._signs = {
            name: Signs(job, self.sheet.name, name)
            for name in (self._amount, "sum_insured", "premium")
            if name in given
        }
        self._disagreed = self._negative = False

    def reader(self, name: str) -> ColumnReader:
        field, rule, heading = self.fields[name], self.header.rule, self.header.heading(name)
        if name in _WORDED:
            return _Unread(self.job, self.sheet, rule, field, heading)
        if name == "item":
            # An inciso is a key, and no item of the financials.
            return ColumnReader(self.job, self.sheet, rule, replace(field, name="part"), heading)
        if name in _CESSIONS[2:] and self.header.columns.keys() & _CESSIONS[:2] and name not in rule.percent:
            # Beside the amount, it does not matter whether 1 is all or 1%.
            rule = rule.model_copy(update={"percent": rule.percent | {name: False}})
            return ColumnReader(self.job, self.sheet, rule, field, heading)
        return super().reader(name)

    def batches(self) -> Iterator[pa.Table]:
        yield from super().batches()
        self._signs[self._amount].report()
        if not self._negative and not {"movement", "cancelled", "status"} & set(self.names):
            for title in (self.sheet.name or "", PurePosixPath(self.job.name).stem):
                if re.fullmatch(r"(?:\w+ )?(?:cancela(?:ciones|das)|devoluciones)(?: \d+)*", spoken(title)):
                    self.job.report(UNSIGNED_CANCELLATIONS, self.sheet.name, title=title)

    def derive(self, batch: Batch) -> None:
        columns = batch.columns
        for own, name in _OWN_DATES.items():
            if own in columns:
                columns[name] = pc.coalesce(columns[own], columns.get(name, columns[own]))
        if self._cessions not in ([], ["retention"]):
            columns["retention"] = pa.array(self._retention(batch), from_pandas=True)
        if "status" in self.readers:
            status = Worded(
                self._cells("status", batch.chunk).as_text(), status_named, self.header.rule.names
            )
            undated = status.among("cancelled")
            for name in columns.keys() & {"cancelled", "released"}:
                undated &= mask(columns[name].is_null())
            columns["status"] = pc.if_else(undated, "cancelled", None)
        self._negative |= bool((_floats(columns[self._amount]) < 0).any())
        if "movement" in self.names:
            said = [self._cells(name, batch.chunk) for name in _WORDED[:2] if name in columns]
            movements = movements_in(said, self.header.rule.names)
            columns["movement"] = movements.values()
            for name, signs in self._signs.items():
                amounts = signs.signed(_floats(columns[name]), movements, batch.data)
                columns[name] = pa.array(amounts, from_pandas=True)

    def _cells(self, name: str, chunk: Chunk) -> Cells:
        if name in self.header.columns:
            return chunk.columns[self.header.columns[name]]
        return Cells(decoded(pa.repeat(self.constants[name], len(chunk.rows))))

    def _retention(self, batch: Batch) -> Floats:
        whole = np.abs(_floats(batch.columns[self._amount]))
        first, kept = self._cessions[0], np.full(len(whole), np.nan)
        for name in self._cessions:
            # Some systems print what is ceded as a deduction, so its sign says nothing.
            values = _floats(batch.columns[name])
            if name in _CESSIONS[:2]:
                values = np.abs(values)
                if name in self.header.columns:
                    self.blame(batch, values > whole + 0.011, self.header.columns[name], _BEYOND)
                ways = [np.minimum(values / np.where(whole > 0, whole, np.nan), 1)]
            elif first in _CESSIONS[:2]:
                ways = [values / 100, values] if (values > 1).any() else [values, values / 100]
            else:
                ways = [values]
            ways = [1 - share for share in ways] if name.startswith("ceded") else ways
            # A printed share is rounded, at worst to a whole per cent, and an amount to a whole unit.
            apart = np.all([np.abs(way - kept) * whole > 1 + 0.00501 * whole for way in ways], axis=0)
            apart &= batch.sound
            if apart.any() and not self._disagreed and name in self.header.columns:
                self._disagreed, where = True, cell(self.sheet.name, batch.chunk.rows[apart.argmax()])
                heading, other = self.header.heading(first) or first, self.header.heading(name)
                self.job.report(CESSIONS_DISAGREE, where, heading=heading, other=other, column=name)
            kept = np.where(np.isnan(kept), ways[0], kept)
        return kept


def _floats(values: pa.Array) -> Floats:
    return np.asarray(values.to_numpy(zero_copy_only=False), np.float64)


POLICIES = Shape("policies", completed=_completed, table=Listing)
BONDS = Shape("bonds", completed=_completed, table=Listing)
