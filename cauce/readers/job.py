"""One pass over one file: its settings, and what has been found in it."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cauce.catalog.datasets import Dataset
from cauce.catalog.settings.files import FileRule
from cauce.core.errors import CauceError
from cauce.core.findings import Finding, Phrase, Rule, place
from cauce.readers import messages
from cauce.readers.cut_offs import Stamp
from cauce.readers.dates import order_in
from cauce.readers.half_converted import HALF_CONVERTED, Conversion
from cauce.readers.sexes import SEX_IN_DOUBT, Sexes
from cauce.readers.shapes import Shape, shape_of
from cauce.readers.sheets import HEAD_ROWS, Sheet, column_letter
from cauce.readers.styles import UNDECIDED, USUAL, Kind, Style
from cauce.readers.words import in_spanish, spoken, unit_in

if TYPE_CHECKING:
    from cauce.readers.headings import Header

# Of each column's unreadable cells; the rest share one finding.
LISTED = 100
NO_FAULT = -1

StyleKey = tuple[str | None, str, str]
MEANING_OF_M: StyleKey = (None, "", "sex")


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
    scaled_headings: set[str] = field(default_factory=set)
    """Of amounts in thousands or millions."""
    stamps: dict[str, Stamp] = field(default_factory=dict)
    days: dict[date, date] = field(default_factory=dict)
    again: bool = False
    sheets: list[Sheet] = field(default_factory=list)
    """Those that may hold a table."""
    cover: list[str] = field(default_factory=list)
    """The notes of a cover sheet on all the amounts. Its `asides` may be on only some."""
    asides: list[str] = field(default_factory=list)
    headers: "list[Header]" = field(default_factory=list)
    records: int = 0
    sexes: Sexes = field(default_factory=Sexes)
    conversions: dict[tuple[str | None, str], Conversion] = field(default_factory=dict)
    orders: set[str] = field(default_factory=set)
    """The orders of day and month that the dates themselves speak against."""
    unknown_words: dict[str, tuple[int, int, float]] = field(default_factory=dict)
    """A ledger's, each with its finding's position, its count and its amount."""
    _styles: dict[StyleKey, tuple[Style, Sheet]] = field(default_factory=dict)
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

    def refuse(self, sheet: str | None, en: str, es: str | None = None) -> CauceError:
        return CauceError(
            f"{self.name}{f', sheet {sheet},' if sheet else ''} {en}",
            f"{self.name}{f', hoja {sheet},' if sheet else ''} {es or en}",
        )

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
        return self._styles.setdefault(key, (Style(kind, self.decided.get(key)), sheet))[0]

    def learn(self, key: StyleKey, way: str) -> None:
        """The file is read again if this is news."""
        self.again |= self.decided.get(key) != way
        self.decided[key] = way

    def unit(self, sheet: Sheet, notes: Iterable[str], setting: float | None) -> float:
        """The unit of the settings, else the one that the notes around a table state, else its sheet's name,
        else the cover."""
        if setting:
            return setting
        tab = re.search(
            r"\b(?:miles(?: de millones)?|millones|mdp|thousands|millions)\b", spoken(sheet.name or "")
        )
        stated = (
            {unit: note for note in notes if (unit := unit_in(note))}
            or ({unit_in(tab[0]) or 1.0: str(sheet.name)} if tab else {})
            or {unit: note for note in self.cover if (unit := unit_in(note))}
        )
        for aside in [] if stated else self.asides:
            if unit_in(aside) not in (None, 1):
                self.report(messages.UNIT_IN_DOUBT, sheet.name, note=aside[:120])
        if len(stated) > 1:
            both, ambas = "' and '".join(stated.values()), "' y '".join(stated.values())
            raise self.refuse(
                sheet.name,
                f"states two units: '{both}'. Set `unit` under [[files]] in cauce.toml.",
                f"indica dos unidades: '{ambas}'. Fije `unit` en [[files]] de cauce.toml.",
            )
        unit, note = next(iter(stated.items()), (1.0, ""))
        if unit != 1:
            self.report(messages.UNIT_APPLIED, sheet.name, unit=unit, note=note)
        return unit

    def settle_styles(self) -> None:
        """Decide each column from its own values, else from the rest of the file, else by custom."""
        for key, (style, sheet) in self._styles.items():
            heading, kind, way = key[1], style.kind, style.leading()
            if style.doubtful and len(votes := +style.votes) > 1 and min(votes.values()) * 20 > votes.total():
                self.report(
                    messages.MIXED_STYLES, sheet.name, heading=heading, value=style.doubtful, setting=kind
                )
            if not way and style.doubtful:
                others = {one.leading() for one, _ in self._styles.values() if one.kind == kind} - {None}
                way = others.pop() if len(others) == 1 else None
                way = way or (self._order if kind == "dates" else self._mark)(sheet, heading, style)
            if way:
                self.decided[key] = way
                self.again |= bool(style.used - {way})
        self._settle_conversions()
        if (meaning := self.sexes.meaning()) == "F":
            self.learn(MEANING_OF_M, meaning)
        elif meaning is None and self.sexes.first:
            self.report(SEX_IN_DOUBT, self.sexes.first[0], heading=self.sexes.first[1])

    def _settle_conversions(self) -> None:
        """Beside a column that Excel half converted, one with no day above 12 was converted whole."""
        for (name, heading), seen in self.conversions.items():
            if self.rule.swapped_dates and seen.day and not seen.sound:
                self.learn((name, heading, "swapped"), "back")
            elif self.rule.swapped_dates is None and seen.suspect:
                self.report(HALF_CONVERTED, name, heading=heading, text=seen.text, day=seen.day)

    def _order(self, sheet: Sheet, heading: str, style: Style) -> str:
        if said := re.search(r"\b(?:dd mm|(mm dd)) (?:aa|yy)", spoken(heading)):
            return "month_first" if said[1] else "day_first"
        if len(self.orders) == 1:
            return "month_first" if "day_first" in self.orders else "day_first"
        texts = _top(sheet)
        if len(shown := order_in(texts)) == 1:
            return shown.pop()
        # Where decimals take a comma, the day comes first; semicolons alone are any database's. So it does in
        # Spanish, unless the server is in English; but then the firsts of months would all be in January.
        commas = self.rule.decimal == "," or any(one.leading() == "," for one, _ in self._styles.values())
        usual = commas and "month_first" not in style.first_days
        if shown or self.orders or not (usual or ("day_first" in style.first_days and in_spanish(texts))):
            self.report(messages.ASSUMED_DAY_FIRST, sheet.name, heading=heading, value=style.doubtful)
        return USUAL["dates"]

    def _mark(self, sheet: Sheet, heading: str, style: Style) -> str:
        texts = _top(sheet)
        shown = {
            mark
            for mark, other in (".,", ",.")
            if any(re.fullmatch(rf"[-($ ]*\d+(?:[{other}]\d{{3}})+[{mark}]\d+\)?", text) for text in texts)
        }
        if len(shown) == 1:
            return shown.pop()
        # Semicolons come from a computer that writes decimal commas, though not always.
        if sheet.delimiter == ";":
            return UNDECIDED
        # In a Mexican file, thousands are usual in pesos and three decimals in anything else.
        money = heading in self.money_headings
        usual = money if "," in str(style.doubtful) else not money or heading in self.scaled_headings
        if not (usual and (sheet.delimiter == "," or in_spanish(texts))):
            self.report(messages.ASSUMED_DECIMAL, sheet.name, heading=heading, value=style.doubtful)
        return USUAL["decimal"]


def _top(sheet: Sheet) -> list[str]:
    """Titles, headings and the first rows, with the columns that are not read."""
    return [text for row in sheet.rows[:HEAD_ROWS] for text in row if isinstance(text, str) and text]


def no_faults(count: int) -> NDArray[np.int64]:
    return np.full(count, NO_FAULT, np.int64)
