"""One pass over one file: its settings, and what has been found in it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cauce.datasets import Dataset
from cauce.errors import CauceError
from cauce.findings import Finding, Phrase, Rule, place
from cauce.readers import messages
from cauce.readers.shapes import Shape, shape_of
from cauce.readers.sheets import Sheet, column_letter
from cauce.readers.styles import UNDECIDED, USUAL, Kind, Style
from cauce.readers.words import unit_in
from cauce.settings.files import FileRule

# Of each column's unreadable cells; the rest share one finding.
LISTED = 100
NO_FAULT = -1

StyleKey = tuple[str | None, str, Kind]


def cell(sheet: str | None, row: int, column: int | None = None) -> str:
    return place(sheet, row) + ("" if column is None else f", column {column_letter(column)}")


@dataclass
class Job:
    """`decided` and `footnotes` are what an earlier pass learnt too late to use."""

    dataset: Dataset
    name: str
    rule: FileRule
    decided: dict[StyleKey, str] = field(default_factory=dict)
    footnotes: dict[tuple[str | None, int], list[str]] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    totals: list[dict[str, Any]] = field(default_factory=list)
    money_headings: set[str] = field(default_factory=set)
    again: bool = False
    _styles: dict[StyleKey, tuple[Style, str | None]] = field(default_factory=dict)
    _positions: dict[Finding, int] = field(default_factory=dict)
    _unreadable: Counter[str] = field(default_factory=Counter)
    _unlisted: dict[str, tuple[int, str]] = field(default_factory=dict)

    @property
    def shape(self) -> Shape:
        return shape_of(self.dataset.name)

    def report(self, rule: Rule, location: str | None = None, **fields: Any) -> int:
        """Returns the finding's position, which is the `fault` of the rows that it is about."""
        finding = rule.found(dataset=self.dataset.name, file=self.name, location=location, **fields)
        if finding not in self._positions:
            self._positions[finding] = len(self.findings)
            self.findings.append(finding)
        return self._positions[finding]

    def refuse(self, sheet: str | None, problem: str) -> CauceError:
        return CauceError(f"{self.name}{f', sheet {sheet},' if sheet else ''} {problem}")

    def unreadable(self, location: str, heading: str, value: str, reason: Phrase) -> int:
        self._unreadable[heading] += 1
        shown = value if len(value) <= 60 else f"{value[:60]}…"
        return self.report(messages.UNREADABLE_CELL, location, heading=heading, value=shown, reason=reason)

    def room(self, heading: str) -> int:
        return max(0, LISTED - self._unreadable[heading])

    def unlisted(self, location: str, heading: str, count: int) -> int:
        self._unreadable[heading] += count
        if heading not in self._unlisted:
            self._unlisted[heading] = (
                self.report(messages.MORE_UNREADABLE, heading=heading, count=0),
                location,
            )
        position, first = self._unlisted[heading]
        more = messages.MORE_UNREADABLE.found(heading=heading, count=self._unreadable[heading] - LISTED)
        self.findings[position] = replace(more, dataset=self.dataset.name, file=self.name, location=first)
        return position

    def style(self, sheet: Sheet, heading: str, kind: Kind, setting: str | None) -> Style:
        if setting:
            return Style(kind, setting)
        key = (sheet.name, heading, kind)
        return self._styles.setdefault(key, (Style(kind, self.decided.get(key)), sheet.delimiter))[0]

    def unit(self, sheet: Sheet, notes: Iterable[str], setting: float | None) -> float:
        """The unit of the settings, else the one that the notes around a table state."""
        if setting:
            return setting
        stated = {unit: note for note in notes if (unit := unit_in(note))}
        if len(stated) > 1:
            both = "' and '".join(stated.values())
            raise self.refuse(
                sheet.name, f"states two units: '{both}'. Set `unit` under [[files]] in cauce.toml."
            )
        unit, note = next(iter(stated.items()), (1.0, ""))
        if unit != 1:
            self.report(messages.UNIT_APPLIED, sheet.name, unit=unit, note=note)
        return unit

    def settle_styles(self) -> None:
        """Decide each column from its own values, else from the file's other columns, else by custom."""
        for key, (style, delimiter) in self._styles.items():
            sheet, heading, kind = key
            way = style.leading()
            if style.doubtful and len(votes := +style.votes) > 1 and min(votes.values()) * 20 > votes.total():
                self.report(messages.MIXED_STYLES, sheet, heading=heading, value=style.doubtful, setting=kind)
            if not way and style.doubtful:
                others = {one.leading() for one, _ in self._styles.values() if one.kind == kind} - {None}
                way = others.pop() if len(others) == 1 else None
                way = way or self._customary(key, style.doubtful, delimiter)
            if way:
                self.decided[key] = way
                self.again |= bool(style.used - {way})

    def _customary(self, key: StyleKey, value: str, delimiter: str | None) -> str:
        sheet, heading, kind = key
        if kind == "dates":
            self.report(messages.ASSUMED_DAY_FIRST, sheet, heading=heading, value=value)
        elif kind == "decimal":
            # Semicolons come from a computer that writes decimal commas, though not always.
            if delimiter == ";":
                return UNDECIDED
            # Between commas, three decimals are usual in a rate but not in pesos.
            if delimiter != "," or "," in value or heading in self.money_headings:
                self.report(messages.ASSUMED_DECIMAL, sheet, heading=heading, value=value)
        return USUAL[kind]


def no_faults(count: int) -> NDArray[np.int64]:
    return np.full(count, NO_FAULT, np.int64)
