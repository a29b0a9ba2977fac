"""The CNSF's detailed bases: a year of one line by state, cause, age or cover, whose rows add up.

Their headings and their order change with the line and the year, so they are known by what they mean.
"""

import difflib
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cauce.readers.columns import ColumnReader
from cauce.readers.crosstabs import MEASURES
from cauce.readers.headings import Header, given
from cauce.readers.job import Job
from cauce.readers.layouts import Layout, data_file, merged
from cauce.readers.long_tables import Batch, LongTable
from cauce.readers.numbers import scaled
from cauce.readers.sheets import mask
from cauce.readers.titles import labelled
from cauce.readers.words import spoken

LAYOUT = Layout(name="CNSF detailed base", dataset="yearbooks", recognised_by=(), add_up=True)
_FILLERS = ("de", "del", "la", "el", "los", "las", "en", "por")
_ALIKE = 0.8
# A sheet of claims may repeat their policies' sum insured, which is not the line's.
_ONLY_ON = {"siniestros": "claims", "suma asegurada": "sum_insured"}


@cache
def _pattern(kind: str) -> re.Pattern[str]:
    return re.compile("|".join(f"(?:{way})" for way in data_file("words")["detailed_bases"][kind]))


def _words(heading: str) -> str:
    return " ".join(word for word in spoken(heading).split() if word not in _FILLERS)


def as_detail(job: Job, header: Header) -> Header:
    """The header of a detailed base, with its measures found; any other, as it is."""
    unread = [_words(text) for at, text in enumerate(header.headings) if at not in header.columns.values()]
    # Months may be cumulative, and then must not be added.
    divided = any(map(_pattern("divisions").match, unread)) and not any(
        map(_pattern("periods").match, unread)
    )
    if header.layout or not (divided or _benefits(header)) or job.rule.add_up is False:
        return header
    columns, taken = dict(header.columns), set(header.columns.values())
    found = [(*meaning, at) for at, text in enumerate(header.headings) if (meaning := _measure(_words(text)))]
    found += [(len(header.headings) + 99, name, places[0]) for name, places in _benefits(header).items()]
    for _, name, at in sorted(found):
        if name not in columns and name not in job.rule.columns and at not in taken:
            columns[name] = at
    only = _ONLY_ON.get(sheet_kind(header.sheet.name))
    if only in columns and not columns.keys() & {"written_premium", "earned_premium"}:
        columns = {name: at for name, at in columns.items() if name == only or name not in MEASURES}
    if not columns.keys() & set(MEASURES):
        return header
    rule = merged([LAYOUT, job.rule]) if divided else job.rule
    rivals = [(name, at) for name, at in header.rivals if name in columns]
    said = {name: labelled(header.titles, name) for name in ("company", "line")} | given(rule)
    detail = replace(header, layout=LAYOUT, rule=rule, columns=columns, rivals=rivals)
    return detail.giving(**{name: value for name, value in said.items() if name in job.dataset.names})


def is_index(sheet: str | None) -> bool:
    return spoken(sheet or "") in ("indice", "contenido")


def sheet_kind(name: str | None) -> str:
    """A sheet's name without the number of its continuation: `emision` for `Emisión_2`."""
    return re.sub(r" ?\d{1,2}$", "", spoken(name or ""))


@cache
def _measure(words: str) -> tuple[int, str] | None:
    """The rank of the spelling and the measure. A slip is forgiven word by word, so that `prima no
    devengada` never passes for `prima devengada`."""
    bare = re.sub(rf"(?: (?:{_pattern('endings').pattern}))+$", "", words).split()
    for name in MEASURES:
        for rank, way in enumerate(data_file("words")["detailed_bases"].get(name, ())):
            known = _words(way).split()
            if len(known) == len(bare) and all(
                difflib.SequenceMatcher(None, *pair).ratio() >= _ALIKE
                for pair in zip(known, bare, strict=True)
            ):
                return rank, name
    return None


def _benefits(header: Header) -> dict[str, list[int]]:
    """The columns of each measure that comes as one for each benefit."""
    found: dict[str, list[int]] = {}
    for at, heading in enumerate(header.headings):
        split = re.fullmatch(rf"(.+?) (?:{_pattern('benefits').pattern})", _words(heading))
        if split and (meaning := _measure("prima emitida" if split[1] == "prima" else split[1])):
            found.setdefault(meaning[1], []).append(at)
    return found


class DetailTable(LongTable):
    """Adds a measure's other benefits to its first, and notes the rows that are in no state, cause or the like."""

    def __init__(self, job: Job, header: Header) -> None:
        super().__init__(job, header)
        self.unplaced: set[int] = set()
        self._divisions = [
            at
            for at, text in enumerate(header.headings)
            if header.layout is LAYOUT
            and at not in header.columns.values()
            and _pattern("divisions").match(_words(text))
        ]
        self._others = [
            (name, at, ColumnReader(job, self.sheet, header.rule, self.fields[name], header.headings[at]))
            for name, places in (_benefits(header) if header.layout is LAYOUT else {}).items()
            if header.columns.get(name) == places[0] and name not in job.rule.columns
            for at in places[1:]
        ]

    def derive(self, batch: Batch) -> None:
        chunk, columns = batch.chunk, batch.columns
        nowhere = batch.data & bool(self._divisions)
        for texts in (chunk.columns[at].as_text() for at in self._divisions):
            words = [
                one
                for one in texts.unique().to_pylist()
                if _pattern("everything").fullmatch(_words(one or ""))
            ]
            nowhere &= mask(pc.is_in(texts, pa.array(words, texts.type)))
        self.unplaced.update(chunk.rows[nowhere].tolist())
        for name, at, reader in self._others:
            read = reader.read(chunk.columns[at])
            self.blame(batch, read.bad, at, reader.reason)
            unit = np.full(len(batch.data), self.header.rule.unit or reader.unit or self.unit)
            more = pa.array(scaled(read.values.to_numpy(zero_copy_only=False), unit), from_pandas=True)
            columns[name] = pc.coalesce(pc.add(columns[name], more), columns[name], more)
