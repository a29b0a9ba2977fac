"""The totals and counts that a report prints, set beside the rows that were read."""

import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from cauce.core.findings import doubt
from cauce.readers.numbers import Floats
from cauce.readers.sheets import Mask, decoded
from cauce.readers.words import spoken

TOTAL_DIFFERS = doubt(
    "control_total_differs",
    "The file prints a total of {printed:,.2f}, and its rows add up to {parts:,.2f}. Rows may have been lost "
    "or added: export it again, or correct or remove the total.",
    "El archivo indica un total de {printed:,.2f} y sus renglones suman {parts:,.2f}. Pueden faltar o sobrar "
    "renglones: expórtelo de nuevo, o corrija o quite el total.",
)
COUNT_DIFFERS = doubt(
    "control_total_differs",
    "The file says that it has {printed:,} records, and {rows:,} were found. Rows may have been lost or "
    "added: export it again, or correct or remove the count.",
    "El archivo dice tener {printed:,} registros y se encontraron {rows:,}. Pueden faltar o sobrar "
    "renglones: expórtelo de nuevo, o corrija o quite el conteo.",
)
_RECORDS = r"(?:registros|renglones|filas|records|rows)(?: (?!por\b)[a-z]+)?"
_COUNT = re.compile(
    rf"(?:(?:sub|gran )?total |numero |num |no |cantidad |number )?(?:general )?(?:de |of )?{_RECORDS} (\d+)"
    rf"|(?:total )?(\d+) {_RECORDS}|(?:record|row) count (\d+)"
)
COUNTED = r"(?i)\b(?:registros|renglones|filas|records?|rows?)\b"
# How many subtotals back a total may reach, short of the first.
_MOST_GROUPS = 1000
MOVEMENTS = ("kind", "movement")
_MOST_KINDS = 10


def count_in(note: str) -> int | None:
    """
    >>> count_in("Total de registros: 2,453"), count_in("(12 rows affected)"), count_in("Total 12")
    (2453, 12, None)
    """
    found = _COUNT.fullmatch(spoken(re.sub(r"(?<=\d)[,. ](?=\d{3}\b)", "", note)))
    return int(next(filter(None, found.groups()))) if found else None


class Parts(NamedTuple):
    """The sum that a total stands for, the rounding allowed, and whether they agree."""

    total: float
    rounding: float
    agrees: bool


def _compared(parts: Floats, printed: float, digit: float) -> Parts:
    total, rounding = float(parts[0]), digit * float(parts[1] + 1)
    return Parts(total, rounding, abs(total - printed) <= rounding + 1e-11 * abs(printed))


class RunningSums:
    """Each sum is kept with its count of rows, since every row's rounding widens the total's."""

    def __init__(self) -> None:
        self._all, self._last = np.zeros(2), np.zeros(2)
        self._groups: list[Floats] = []
        self._names: list[str] = []
        self._sums: dict[tuple[str | None, ...], Floats] = {}

    def add(self, amounts: Floats) -> None:
        self._all += np.nansum(amounts), len(amounts)
        self._last += np.nansum(amounts), len(amounts)

    def add_by(self, labels: dict[str, pa.Array], amounts: Floats, data: Mask) -> None:
        """For a summary at the foot, by line, currency or kind of movement."""
        if labels and data.any():
            rows = pa.table({**labels, "": np.nan_to_num(amounts)})
            rows = rows if data.all() else rows.filter(data)
            sums = rows.group_by(list(labels), use_threads=False).aggregate([("", "sum"), ("", "count")])
            keys = zip(*(decoded(sums[name]).to_pylist() for name in labels), strict=True)
            for key, total, count in zip(
                keys, sums["_sum"].to_pylist(), sums["_count"].to_pylist(), strict=True
            ):
                self._sums[key] = self._sums.get(key, 0) + np.array([total, count], np.float64)
            self._names = list(labels)

    def parts_of(self, printed: float, digit: float) -> Parts:
        """A total may be of the rows since the last one, or of the subtotals before it."""
        parts, last, self._last = self._last.copy(), self._last, np.zeros(2)
        for depth in range(min(len(self._groups), _MOST_GROUPS) + 1):
            parts = parts + self._groups[-depth] if depth else parts
            if parts[1] and _compared(parts, printed, digit).agrees:
                self._groups[len(self._groups) - depth :] = [parts]
                break
        else:
            self._groups += [last] * bool(last[1])
            parts = min([last, self._all] if last[1] else [self._all], key=lambda one: abs(one[0] - printed))
        return _compared(parts, printed, digit)

    def of_some_label(self, printed: float, digit: float) -> Parts | None:
        """The sum of all the rows or of those with some labels, if one is that printed."""
        sums = (_compared(one, printed, digit) for one in self._by_labels())
        return next((one for one in sums if one.agrees), None)

    def _by_labels(self) -> Iterator[Floats]:
        yield self._all
        width = len(self._names)
        for chosen in range(1, 2**width):
            sums: dict[tuple[str | None, ...], Floats] = {}
            for key, total in self._sums.items():
                some = tuple(label for n, label in enumerate(key) if chosen >> n & 1)
                sums[some] = sums.get(some, np.zeros(2)) + total
            yield from sums.values()
            # Amounts printed without a sign may have a net total: issues less cancellations.
            names = [name for n, name in enumerate(self._names) if chosen >> n & 1]
            if len(names) == 1 and names[0] in MOVEMENTS and len(sums) <= _MOST_KINDS:
                totals = np.array([total for total, _ in sums.values()])
                for signs in product((1, -1), repeat=len(sums)):
                    yield np.array([totals @ signs, self._all[1]])
