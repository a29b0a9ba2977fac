"""Grouped reports: a title between rows, or a label on a group's first row, holds for the rows below."""

import re
from itertools import pairwise

import numpy as np
import pyarrow as pa

from cauce.readers.lines import line_named
from cauce.readers.numbers import looks_numeric
from cauce.readers.sheets import Mask, Sheet, decoded, mask
from cauce.readers.words import TOTAL, clean, plain, spoken, vocabulary

_LABELS = {
    "company": r"compa[nñ][ií]a|instituci[oó]n|empresa|aseguradora|afianzadora|company",
    "line": r"ramo|line",
    "currency": r"moneda|divisa|currency",
}
LABEL = rf"(?i)^\s*(?:{'|'.join(_LABELS.values())})\s*:"
_ANY_LABEL = re.compile(r"(?:^|[\s,;|/-]+)((?:(?i:fecha|tipo|hora) de )?[^\W\d]+)\s*:\s*")
_SAMPLE_ROWS = 5000


def labels_in(title: str) -> dict[str, str]:
    """What a title gives, if it is nothing but labels.

    >>> labels_in("Ramo: Autos - Moneda: Dólares")
    {'line': 'Autos', 'currency': 'USD'}
    """
    before, *parts = _ANY_LABEL.split(title)
    found = {
        name: value.strip()
        for label, value in zip(parts[::2], parts[1::2], strict=True)
        for name, words in _LABELS.items()
        if not before and value.strip() and re.fullmatch(words, label, re.IGNORECASE)
    }
    if currency := vocabulary("currencies").get(plain(found.pop("currency", "").lstrip("0123456789 -"))):
        found["currency"] = currency
    return found


def _opening(sheet: Sheet, header_row: int) -> list[str]:
    """The rows of words alone between the header and the first record."""
    titles = []
    for row in range(header_row + 1, min(len(sheet.rows), header_row + 6)):
        words = [clean(text) for text in sheet.texts(row) if text]
        if len(words) > 1 and not re.match(LABEL, words[0]):
            break
        titles += [" ".join(words)] * bool(words)
    return titles


def first_group(sheet: Sheet, header_row: int) -> dict[str, str]:
    """What the titles under the header say of the first rows."""
    said: dict[str, str] = {}
    for title in _opening(sheet, header_row):
        said |= labels_in(title) or bare_label(title)
    return said


def bare_label(title: str) -> dict[str, str]:
    if currency := vocabulary("currencies").get(plain(title)):
        return {"currency": currency}
    name = re.sub(r"(?i)^ramo (?:de )?", "", title)
    return {"line": name} if ":" not in title and line_named(name) else {}


def has_bare(sheet: Sheet, header_row: int, name: str) -> bool:
    """Whether groups are headed by a line's or a currency's name alone."""
    return any(name in bare_label(title) for title in _opening(sheet, header_row))


def printed_once(sheet: Sheet, header_row: int, columns: dict[str, int], required: set[str]) -> list[str]:
    """The columns whose label is only on a group's first row.

    Most of their cells are blank, the first is not, and a label is repeated only where an outer group
    begins. A few blanks among repeated labels are omissions, and stay so.
    """
    names: list[str] = [
        name for name in ("company", "line", "policy") if name in columns and name in required
    ]
    names = sorted([*names, *{"currency"} & columns.keys()], key=columns.__getitem__)
    last = min(len(sheet.rows), header_row + 1 + _SAMPLE_ROWS)
    places = [columns[name] for name in names]
    if all(n < len(row) and row[n] != "" for row in sheet.rows[header_row + 1 : last] for n in places):
        return []
    rows = [
        [texts[n] if n < len(texts) else "" for n in places]
        for texts in map(sheet.texts, range(header_row + 1, last))
        if sum(map(bool, texts)) > 2
        and any(map(looks_numeric, texts))
        and not re.search(TOTAL, next(filter(None, texts)))
    ]
    once: list[str] = []
    begins = [False] * len(rows)
    for name, cells in zip(names, zip(*rows, strict=True), strict=False):
        filled = [(spoken(text), outer) for text, outer in zip(cells, begins, strict=True) if text]
        blanks = len(cells) - len(filled)
        repeats = any(one == other and not outer for (one, _), (other, outer) in pairwise(filled))
        whole = all(text for text, outer in zip(cells, begins, strict=True) if outer)
        enough = blanks > 0 if once else blanks >= max(2, len(filled))
        # Elsewhere a blank currency is pesos, beside the few rows that name another.
        meant = name != "currency" or any(vocabulary("currencies").get(plain(t)) == "MXN" for t, _ in filled)
        if cells[0] and enough and whole and not repeats and (meant or (once and len(filled) > 1)):
            once.append(name)
        if name in once or not blanks:
            changes = [True, *(bool(text) and text != above for above, text in pairwise(cells))]
            begins = [one or other for one, other in zip(begins, changes, strict=True)]
    return once


def filled_down(values: pa.Array, data: Mask, above: pa.Scalar) -> tuple[pa.Array, pa.Scalar]:
    """Each blank takes the last label of a record above it. The last of all is for the next block."""
    values = decoded(values)
    sources = np.maximum.accumulate(np.where(data & mask(values.is_valid()), np.arange(len(data)) + 1, 0))
    filled = pa.concat_arrays([pa.array([above.as_py()], pa.string()), values]).take(sources)
    return filled, filled[-1]
