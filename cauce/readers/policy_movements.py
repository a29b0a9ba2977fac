"""What a listing's words say of a transaction, and the sign that they give to its amounts."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cauce.catalog.datasets.transactions import REDUCTIONS
from cauce.core.findings import doubt
from cauce.readers.job import Job, StyleKey
from cauce.readers.layouts import data_file
from cauce.readers.numbers import Floats
from cauce.readers.sheets import Cells, Mask
from cauce.readers.words import clean, plain, spoken

UNKNOWN_MOVEMENT = doubt(
    "unknown_policy_movement",
    "The movement '{word}' ({count:,} rows, {total:,.2f}) is taken to add, as no amount in the table is "
    'negative. Say what it is under [[files]] in cauce.toml: names = {{ "{word}" = "increase" }}, or '
    '"decrease" or "cancellation".',
    "El movimiento '{word}' ({count:,} renglones, {total:,.2f}) se toma como aumento, pues ningún importe de "
    'la tabla es negativo. Diga qué es en [[files]] de cauce.toml: names = {{ "{word}" = "increase" }}, o '
    '"decrease" o "cancellation".',
)
MIXED_SIGNS = doubt(
    "mixed_policy_signs",
    "{count:,} rows of '{word}' ({total:,.2f}) are positive, although the table writes other reductions as "
    "negative. Export it with one convention, or waive this finding if they are right as read: {read}.",
    "{count:,} renglones de '{word}' ({total:,.2f}) son positivos, aunque la tabla escribe otras reducciones "
    "como negativas. Expórtela con una sola convención, o dispense este hallazgo si se leyeron bien: {read}.",
)
_CANCELLED = re.compile(r"(?<!no )\b(?:canc|anulad|baja\b|rescindid)|^c$")


@lru_cache(maxsize=1024)
def movement_named(text: str) -> str | None:
    """
    >>> [movement_named(text) for text in ("Endoso D", "CANC. POR FALTA DE PAGO", "Traspaso")]
    ['decrease', 'cancellation', None]
    """
    patterns: dict[str, str] = data_file("words")["policy_movements"]
    return next((kind for words, kind in patterns.items() if re.search(words, spoken(text))), None)


def status_named(text: str) -> str | None:
    """Only a cancellation changes a figure: the dates tell the rest."""
    return "cancelled" if _CANCELLED.search(spoken(text)) else None


class Worded:
    """A block's column of a few words, with what each means."""

    def __init__(
        self, text: pa.Array, meaning: Callable[[str], str | None], names: Mapping[str, str]
    ) -> None:
        coded, own = text.dictionary_encode(), {plain(word): name for word, name in names.items()}
        self.codes: NDArray[np.int32] = coded.indices.to_numpy()
        self.words = [clean(word) for word in coded.dictionary.to_pylist()]
        self.meanings = [meaning(own.get(plain(word), word)) for word in self.words]

    def among(self, *meanings: str | None) -> Mask:
        return np.take(np.array([meaning in meanings for meaning in self.meanings], bool), self.codes)

    def values(self) -> pa.Array:
        known = pa.array(self.meanings, pa.string()).dictionary_encode()
        return pa.DictionaryArray.from_arrays(known.indices.take(self.codes), known.dictionary)


def movements_in(columns: list[Cells], names: Mapping[str, str]) -> Worded:
    """From the movement, or from the kind of endorsement where that says more."""
    first = Worded(columns[0].as_text(), movement_named, names)
    if len(columns) == 1:
        return first
    other = columns[1].as_text()
    better = first.among(None, "change", "issue") & ~Worded(other, movement_named, names).among(None)
    return Worded(pc.if_else(better, other, columns[0].as_text()), movement_named, names)


class Signs:
    """A kind of reduction is negative by its word, unless the table prints it with a sign somewhere: then a
    positive one undoes an earlier one. A sign that turns up late has the file read again."""

    def __init__(self, job: Job, sheet: str | None, heading: str) -> None:
        self._job, self._sheet, self._heading = job, sheet, heading
        self._turned: set[str] = set()
        self._negative = Counter[str | None]()
        self._positive: dict[tuple[str | None, str], Floats] = {}

    @property
    def any_negative(self) -> bool:
        return self._negative.total() > 0

    def signed(self, amounts: Floats, movements: Worded, data: Mask) -> Floats:
        codes, size = movements.codes, len(movements.words)
        below, above = data & (amounts < 0), data & (amounts > 0)
        negative = np.bincount(codes[below], minlength=size)
        positive = np.column_stack(
            [np.bincount(codes[above], weights, size) for weights in (None, amounts[above])]
        )
        for code, (word, kind) in enumerate(zip(movements.words, movements.meanings, strict=True)):
            self._negative[kind] += int(negative[code])
            if kind in REDUCTIONS and negative[code]:
                self._job.decided[self._key(kind)] = "printed"
                self._job.again |= kind in self._turned
            if positive[code, 0] and word:
                self._positive[kind, word] = self._positive.get((kind, word), 0) + positive[code]
        by_word = [kind for kind in REDUCTIONS if self._key(kind) not in self._job.decided]
        self._turned |= {kind for kind, _ in self._positive if kind in by_word}
        return np.where(movements.among(*by_word) & above, -amounts, amounts)

    def report(self) -> None:
        """Once the whole table is read."""
        for (kind, word), (count, total) in self._positive.items():
            fields = {"word": word, "count": int(count), "total": total}
            if not self.any_negative and (kind is None or (kind == "change" and self._turned)):
                self._job.report(UNKNOWN_MOVEMENT, self._sheet, **fields)
            # A few positive cancellations are usual: they cancel a refund.
            elif kind in REDUCTIONS and self.any_negative and count * 4 > self._negative[kind]:
                read = -total if kind in self._turned else total
                self._job.report(MIXED_SIGNS, self._sheet, **fields, read=f"{read:+,.2f}")

    def _key(self, kind: str) -> StyleKey:
        return self._sheet, f"{self._heading}: {kind}", "sign"
