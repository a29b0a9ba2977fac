"""Numbers that remember their arithmetic.

A formula written over figures gives its value, the tree that `cauce explain` prints, and the names of the
inputs that it lacked. It is written once, so the explanation cannot disagree with the result.

>>> premium = given("premium", 200.0, source="financials.csv, row 2")
>>> charge = (maximum(premium - 50, 0) * given("factor", 0.25)).named("charge")
>>> charge.value, charge.written()
(37.5, 'max(premium - 50, 0) * factor')
>>> (charge + absent("claims")).missing
('claims',)
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

_SUM, _PRODUCT, _POWER, _ATOM = range(4)


@dataclass(frozen=True, slots=True, repr=False)
class Figure:
    """A value with its origin. `formula` has one `{}` for each of `terms`, which are all named.

    A figure that rests on an absent input is NaN and lists that input in `missing`. `link` is the subject
    under which the same figure's own workings are stored.
    """

    value: float
    name: str = ""
    formula: str = ""
    terms: tuple[Figure, ...] = ()
    provision: str = ""
    source: str = ""
    note: str = ""
    link: str = ""
    missing: tuple[str, ...] = ()
    _binding: int = _ATOM

    def named(self, name: str, provision: str = "", note: str = "") -> Figure:
        """This value as a step of its own in the explanation."""
        formula, terms = _operand(self, _SUM)
        return Figure(self.value, name, formula, terms, provision, note=note, missing=self.missing)

    def noted(self, note: str) -> Figure:
        return replace(self, note=note)

    @property
    def assessed(self) -> bool:
        return not math.isnan(self.value)

    def written(self) -> str:
        """The formula with its terms' names."""
        return self.formula.format(*(term.name for term in self.terms))

    def __repr__(self) -> str:
        lacks = f", lacking {', '.join(self.missing)}" if self.missing else ""
        return f"<{self.name or 'figure'} = {self.value:.10g}{lacks}>"

    def __float__(self) -> float:
        return self.value

    def __add__(self, other: Amount) -> Figure:
        return _infix(self.value + float(other), self, "+", other, _SUM)

    def __radd__(self, other: float) -> Figure:
        return _infix(other + self.value, other, "+", self, _SUM)

    def __sub__(self, other: Amount) -> Figure:
        return _infix(self.value - float(other), self, "-", other, _SUM)

    def __rsub__(self, other: float) -> Figure:
        return _infix(other - self.value, other, "-", self, _SUM)

    def __mul__(self, other: Amount) -> Figure:
        return _infix(self.value * float(other), self, "*", other, _PRODUCT)

    def __rmul__(self, other: float) -> Figure:
        return _infix(other * self.value, other, "*", self, _PRODUCT)

    def __truediv__(self, other: Amount) -> Figure:
        return _infix(self.value / float(other), self, "/", other, _PRODUCT)

    def __rtruediv__(self, other: float) -> Figure:
        return _infix(other / self.value, other, "/", self, _PRODUCT)

    def __pow__(self, other: Amount) -> Figure:
        return _joined(math.pow(self.value, float(other)), "", " ** ", "", (self, other), _ATOM, _POWER)

    def __neg__(self) -> Figure:
        return _joined(-self.value, "-", "", "", (self,), _POWER, _SUM)


Amount = Figure | float


def given(name: str, value: float, source: str = "", note: str = "", link: str = "") -> Figure:
    """A leaf: an input, a parameter, or the result of work that is not one line of arithmetic."""
    return Figure(float(value), name, source=source, note=note, link=link)


def absent(name: str) -> Figure:
    """An input that applies and was not supplied: a `Gap`, or an item's name."""
    return Figure(math.nan, str(name), missing=(name,))


def as_figure(name: str, amount: Amount) -> Figure:
    """Let a function take plain numbers, as a notebook gives them."""
    return amount if isinstance(amount, Figure) else given(name, amount)


def maximum(*amounts: Amount) -> Figure:
    values = [float(amount) for amount in amounts]
    value = math.nan if any(map(math.isnan, values)) else max(values)
    return _joined(value, "max(", ", ", ")", amounts, _SUM, _ATOM)


def minimum(*amounts: Amount) -> Figure:
    values = [float(amount) for amount in amounts]
    value = math.nan if any(map(math.isnan, values)) else min(values)
    return _joined(value, "min(", ", ", ")", amounts, _SUM, _ATOM)


def sqrt(amount: Amount) -> Figure:
    return _joined(math.sqrt(float(amount)), "sqrt(", "", ")", (amount,), _SUM, _ATOM)


def total(amounts: Iterable[Amount]) -> Figure:
    terms = tuple(amounts) or (0.0,)
    return _joined(math.fsum(map(float, terms)), "", " + ", "", terms, _SUM, _SUM)


def so_far(figure: Figure) -> Figure:
    """Count an unassessed figure as 0 in a partial total, which goes on naming what is missing."""
    if figure.assessed:
        return figure
    return Figure(0.0, figure.name, note="not assessed: " + ", ".join(figure.missing), missing=figure.missing)


def _operand(amount: Amount, binding: int) -> tuple[str, tuple[Figure, ...]]:
    if not isinstance(amount, Figure) or not (amount.name or amount.formula):
        text = repr(float(amount)).removesuffix(".0")
        return (f"({text})" if text.startswith("-") else text), ()
    if amount.name:
        return "{}", (amount,)
    return (amount.formula if amount._binding >= binding else f"({amount.formula})"), amount.terms


def _missing(amounts: Iterable[Amount]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for a in amounts if isinstance(a, Figure) for name in a.missing))


def _infix(value: float, left: Amount, sign: str, right: Amount, binding: int) -> Figure:
    left_text, left_terms = _operand(left, binding)
    right_text, right_terms = _operand(right, binding + (sign in "-/"))
    formula, terms = f"{left_text} {sign} {right_text}", left_terms + right_terms
    return Figure(value, "", formula, terms, missing=_missing((left, right)), _binding=binding)


def _joined(
    value: float, before: str, between: str, after: str, amounts: tuple[Amount, ...], inner: int, outer: int
) -> Figure:
    parts = [_operand(amount, inner) for amount in amounts]
    formula = before + between.join(text for text, _ in parts) + after
    terms = tuple(term for _, named in parts for term in named)
    return Figure(value, "", formula, terms, missing=_missing(amounts), _binding=outer)
