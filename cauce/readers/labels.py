"""Text cells: keys, which stay as written, and names from a vocabulary."""

import re
from collections.abc import Callable, Mapping
from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cauce.catalog.datasets import Field
from cauce.catalog.items import all_items
from cauce.readers.lines import line_of
from cauce.readers.numbers import MISSING
from cauce.readers.sheets import Cells, Mask, mask
from cauce.readers.words import clean, is_total, plain, spellings, spoken, vocabulary

EXCEL_ERROR = re.compile(r"#(?:N/[AD]|[¡¿]?[A-ZÁÉÍÓÚ/0]+[!?])$|#{3,}$")
# What Excel leaves of a long policy number.
LOST_DIGITS = re.compile(r"\d(?:[.,]\d+)?[eE]\+\d\d$")
# What a data frame makes of the key 123, which must still match it in another file. An account's points are its own.
_AS_FLOAT, _DOTTED = re.compile(r"\d+\.0$"), ("account", "parent")
_FEW = ("company", "line", "currency", "item", "series", "rating", "to_rating")


class UnreadableError(ValueError):
    """A cell that is not one of the words allowed."""


def translator(field: Field, dataset: str, names: Mapping[str, str]) -> Callable[[str], str | None]:
    """From a cell to what is stored."""
    own = {plain(word): meaning for word, meaning in names.items()}
    known = _vocabulary(field)
    worded = known is not None or field.name == "line"

    def translate(cell: str) -> str | None:
        text = clean(cell)
        if not text or (text in ("-", "–", "—") and not field.required):
            return None
        if EXCEL_ERROR.match(text) or LOST_DIGITS.match(text):
            raise UnreadableError
        if dataset == "rating_migrations" and re.fullmatch("(?i)[a-d]{1,3}", text):
            return text.upper()
        if not worded:
            return text if field.name in _DOTTED or not _AS_FLOAT.match(text) else text[:-2]
        text = own.get(plain(text), text)
        if field.type == "flag":
            text = re.sub(r"^([01])[.,]0+$", r"\1", text)
        if field.name == "line" and not field.choices:
            return line_of(text, dataset)
        if known and (meaning := known.get(_signed(text)) or known.get(plain(text))):
            return meaning
        if field.name == "currency" and (currency := _currency(text)):
            return currency
        if field.name in ("item", "series"):
            return text if field.name == "item" else text.lower()
        if re.match(MISSING, text):
            return None
        raise UnreadableError

    return translate


def _uncoded(text: str) -> str:
    """The name of `840 - USD`, or the number of `840.0`."""
    return re.sub(r"^\d+[ .:-]+(?=[^\W\d])|(?<=\d)[.,]0+$|^0+", "", clean(text))


def currency_class(text: str) -> str | None:
    """The usual currency of the class that a cell names, such as `20` or `Extranjera`."""
    name = plain(_uncoded(text))
    return None if name in vocabulary("currencies") else vocabulary("currency_classes").get(name)


def _currency(text: str) -> str | None:
    name = _uncoded(text)
    known = vocabulary("currencies").get(plain(name)) or vocabulary("currency_codes").get(name)
    return known or currency_class(text) or (name.upper() if re.fullmatch("[A-Za-z]{3}", name) else None)


def _signed(text: str) -> str:
    """A rating keeps its sign, which `plain` drops."""
    return plain(text) + text[-1] if text.endswith(("+", "-")) else plain(text)


def _vocabulary(field: Field) -> dict[str, str] | None:
    if field.choices:
        others = {_signed(other): name for name, ways in field.choices.items() for other in ways}
        return others | {_signed(name): name for name in field.choices}
    if field.name == "item":
        return _items()
    kind = "flags" if field.type == "flag" else {"currency": "currencies", "series": "series"}.get(field.name)
    return vocabulary(kind) if kind else None


@cache
def _items() -> dict[str, str]:
    return spellings({name: item.aliases for name, item in all_items().items()})


def is_repetitive(field: Field) -> bool:
    return field.type == "text" and (bool(field.choices) or field.name in _FEW)


def parse_labels(
    cells: Cells, field: Field, translate: Callable[[str], str | None]
) -> tuple[pa.Array, Mask, Mask]:
    """The values, which cells are bad, and which say that their row is a total."""
    text, none = cells.as_text(), np.zeros(len(cells), bool)
    if field.type == "text" and not is_repetitive(field) and _untouched(Cells(text)):
        lengths = pc.binary_length(text)
        if pc.min(lengths).as_py() in (0, 1):
            text = pc.if_else(pc.is_in(text, pa.array([""] if field.required else ["", "-"])), None, text)
        return text, _rounded_by_excel(cells), none
    coded = text.dictionary_encode()
    values: list[str | None] = []
    bad, total = np.zeros((2, len(coded.dictionary)), bool)
    for position, cell in enumerate(coded.dictionary.to_pylist()):
        total[position] = is_total(cell) or (
            field.name == "line" and spoken(cell).startswith(("total ", "subtotal "))
        )
        try:
            values.append(translate(cell))
        except UnreadableError:
            values.append(None)
            bad[position] = True
    words = pa.array(values, pa.string())
    codes = coded.indices.to_numpy()
    if is_repetitive(field):
        known = words.dictionary_encode()
        same = len(known.dictionary) == len(words)
        column = pa.DictionaryArray.from_arrays(
            coded.indices if same else known.indices.take(coded.indices), known.dictionary, safe=False
        )
    else:
        column = (pc.equal(words, "true") if field.type == "flag" else words).take(coded.indices)
    return (
        column,
        (bad[codes] if bad.any() else none) | _rounded_by_excel(cells),
        total[codes] if total.any() else none,
    )


def _untouched(cells: Cells) -> bool:
    """Whether cleaning would change no cell, as with most columns of policy numbers."""
    letters = cells.letters()
    if b".0" in letters and pc.any(pc.ends_with(cells.text, ".0")).as_py():
        return False
    if not letters.translate(None, b"0123456789-_/.ABCDEFGHIJKMNOPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"):
        return True  # and without an L, none says "total"
    odd = r"(?i)^[ '=#]| $|  |[^ -~áéíóúñü]|e\+|total"
    return not pc.any(pc.match_substring_regex(cells.text, odd)).as_py()


def _rounded_by_excel(cells: Cells) -> Mask:
    if cells.number is None:
        return np.zeros(len(cells), bool)
    return mask(pc.greater_equal(pc.abs(cells.number), 1e15))
