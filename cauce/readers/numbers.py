"""Numbers as people write them."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cauce.readers.marks import CURRENCY_SIGNS
from cauce.readers.sheets import Cells, Mask, mask
from cauce.readers.styles import UNDECIDED, Style

MISSING = (
    r"(?i)^(?:n\.? ?/?[dae]\.?|s/?d|no disponible|no aplica|sin datos?|not available|null|none|nan|\\n)$"
)
_DASH = r"^(?:-{1,3}|\(-\))$"
_PESOS = r"(?i)mx\$|\$|mxn|m\.n\.|\bmn\b|pesos|^'|^=\"|\"$|[\x{200b}-\x{200f}\x{feff}\x1a]"


def _shape(decimal: str, group: str) -> str:
    # 1'234,567.89 is the Mexican way with millions.
    whole = rf"\d+|[1-9]\d{{0,2}}(?:(?:'\d{{3}})*(?:[{group}]\d{{3}})*|(?: \d{{3}})+)"
    body = rf"(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return rf"^(?:[-+]? *{body}(?: *%|[eE][-+]?\d{{1,3}})?|\( *{body} *(?:% *\)|\) *%?)|{body} *-)$"


_SHAPES = {".": _shape(".", ","), ",": _shape(",", ".")}

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Numbers:
    """`values` are NaN where a cell is blank, `missing`, a `dash` or `bad`. A `percent` is divided."""

    values: Floats
    bad: Mask
    percent: Mask
    dash: Mask
    missing: Mask


def with_typed_currencies(cells: Cells) -> Cells:
    """`USD 3,650.00` as a number and its mark."""
    if not cells.letters().translate(None, b"0123456789.,-+()%$ '"):
        return cells
    text, marks = cells.text, cells.marks

    def beside_a_number(signs: str) -> str:
        return rf"(?i)^[^a-z\d]*(?:{signs})[^a-z]*\d|\d[^a-z]*(?:{signs})[^a-z\d]*$"

    if not _matches(text, beside_a_number("|".join(CURRENCY_SIGNS.values()))).any():
        return cells
    marks = pa.nulls(len(cells), pa.string()) if marks is None else marks
    for currency, signs in CURRENCY_SIGNS.items():
        if (typed := _matches(text, beside_a_number(signs))).any():
            marks = pc.if_else(typed, currency, marks)
            text = pc.if_else(typed, pc.replace_substring_regex(text, f"(?i){signs}", ""), text)
    return Cells(text, cells.number, marks)


def parse_numbers(cells: Cells, style: Style) -> Numbers:
    numbers = _bare(cells, style) or _dressed(cells.text, style)
    if cells.number is not None:
        stored = mask(cells.number.is_valid())
        numbers.values[stored] = cells.number.to_numpy(zero_copy_only=False)[stored]
    infinite = np.isinf(numbers.values)
    numbers.bad[infinite], numbers.values[infinite] = True, np.nan
    return numbers


def _bare(cells: Cells, style: Style) -> Numbers | None:
    """The quick way, for digits with at most a point that can only be a decimal one."""
    letters = cells.letters()
    if letters.translate(None, b"0123456789.-"):
        return None
    try:
        text = cells.text
        if not pc.min(pc.binary_length(text)).as_py():
            text = pc.if_else(pc.equal(text, ""), None, text)
        values = np.array(text.cast(pa.float64()).to_numpy(zero_copy_only=False))
    except pa.ArrowInvalid:
        return None
    if b"." in letters:
        sure = np.count_nonzero(
            ((size := np.abs(values)) >= 1000) & (size != np.floor(size)) | (size < 1) & (size > 0)
        )
        if (style.fixed or style.leading() or ".") != "." or not (sure or style.leading()):
            return None
        style.votes["."] += int(sure)
        style.choose()
    return Numbers(values, *(np.zeros(len(values), bool) for _ in range(4)))


def _dressed(text: pa.Array, style: Style) -> Numbers:
    letters = Cells(text).letters()
    if not letters.isascii():
        for odd, usual in ((r"[\x{a0}\x{2007}\x{2009}\x{202f}]", " "), ("[−–—‐‑]", "-"), ("[’´]", "'")):
            text = pc.replace_substring_regex(text, odd, usual)
    text = pc.utf8_trim_whitespace(text)
    if letters.translate(None, b"0123456789.,-+()%$ "):
        text = pc.utf8_trim_whitespace(pc.replace_substring_regex(text, _PESOS, ""))
    elif b"$" in letters:
        text = pc.utf8_trim_whitespace(pc.replace_substring(text, "$", ""))
    fits = {mark: _matches(text, shape) for mark, shape in _SHAPES.items()}
    doubtful = fits["."] & fits[","] & _matches(text, "[.,]")
    style.votes.update({".": int((fits["."] & ~fits[","]).sum()), ",": int((fits[","] & ~fits["."]).sum())})
    if doubtful.any() and not style.doubtful:
        style.doubtful = text[int(doubtful.argmax())].as_py()
    mark = style.choose()
    good = fits["."] & fits[","] & ~doubtful if mark == UNDECIDED else fits[mark]

    digits = pc.utf8_trim(pc.if_else(good, text, None), "()+-% ")
    for sign in (" ", "'", "." if mark == "," else ","):
        digits = pc.replace_substring(digits, sign, "")
    if mark == ",":
        digits = pc.replace_substring(digits, ",", ".")
    percent = good & _matches(text, "%") if b"%" in letters else np.zeros(len(text), bool)
    if percent.any():
        # Shifting the exponent gives the very number that 0.125 would.
        digits = pc.if_else(percent, pc.binary_join_element_wise(digits, "e-2", ""), digits)
    values = np.array(digits.cast(pa.float64()).to_numpy(zero_copy_only=False))
    values[_matches(text, r"^[-(]|-$")] *= -1
    rest = ~good & mask(pc.not_equal(text, ""))
    dash, missing = (_matches(text, shape) if rest.any() else rest for shape in (_DASH, MISSING))
    return Numbers(values + 0.0, rest & ~dash & ~missing, percent, dash, missing)


def _matches(text: pa.Array, pattern: str) -> Mask:
    return mask(pc.match_substring_regex(text, pattern))


def looks_numeric(text: str) -> bool:
    return bool(re.fullmatch(r"[-+($ ]*\d[\d.,' \xa0]*[%) ]*", text))


def rounded(values: Any, beside: Any = None) -> Floats:
    """To 15 digits (of `beside`, if given), so that 35.82 million is 35,820,000 and not a hair more."""
    size = np.nan_to_num(np.abs(values if beside is None else beside))
    power = 10.0 ** np.clip(14 - np.floor(np.log10(np.where(size > 0, size, 1))), 0, 22)
    return np.asarray(np.round(values * power) / power + 0.0, np.float64)


def scaled(values: Floats, scale: Any) -> Floats:
    return values if np.all(scale == 1) else np.where(scale == 1, values, rounded(values * scale))


def half_digit(cell: Any, value: float, decimal: str) -> float:
    """Half the last digit printed. A stored number shows no trailing zeros, so it may be finer than this."""
    if isinstance(cell, str):
        places = re.search(rf"[{decimal}](\d+)\D*$", cell)
    else:
        places = re.search(r"\.(\d*[1-9])0*$", f"{value:.9f}")
    return 0.5 / 10.0 ** (len(places[1]) if places else 0)
