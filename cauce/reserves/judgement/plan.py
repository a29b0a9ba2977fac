"""One triangle's decisions, checked against it and gathered into arrays."""

import math
import re
import unicodedata
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from datetime import date

import numpy as np

from cauce.catalog.parameters import Parameters
from cauce.core.months import month_end
from cauce.reserves.judgement.decisions import Decision
from cauce.reserves.judgement.rules import InapplicableError
from cauce.reserves.triangles.development import Development
from cauce.reserves.triangles.method import triangle_methods
from cauce.reserves.triangles.selection import Selection
from cauce.reserves.triangles.stack import Flags, Floats, Integers, Triangles
from cauce.reserves.triangles.tails import Tail, curve_tail
from cauce.valuation.rates import Series

# The columns that each decision needs, and those that it may have besides.
_COLUMNS = {
    "large_claim": ("origin development value", ""),
    "inflation": ("method value", ""),
    "exclude_diagonal": ("origin", "development"),
    "exclude_ratio": ("origin", "development"),
    "average_last": ("value", "development"),
    "exclude_high_low": ("", "development"),
    "select_factor": ("development value", ""),
    "tail": ("", "value method development"),
    "loss_ratio": ("value", "origin"),
    "method": ("method", "origin"),
    "large_reserve": ("origin value", ""),
    "ultimate": ("origin value", ""),
    "handling_expenses": ("value", ""),
}
_CURVES = {
    **dict.fromkeys(("exponential", "exponencial", "fitted", "ajustada"), "exponential"),
    **dict.fromkeys(("inverse_power", "potencia inversa"), "inverse_power"),
}
_LONGEST_TAIL = 10
_SHORT = {"cl": "chain_ladder", "bf": "bornhuetter_ferguson"}


def period_name(start: int, months: int) -> str:
    """As a judgement names the period that begins in the month `start`, counted from January of the year 0.

    >>> [period_name(12 * 2018 + 3, months) for months in (12, 3, 1)]
    ['2018', '2018-Q2', '2018-04']
    """
    year, month = divmod(start, 12)
    if months == 12:
        return str(year)
    return f"{year}-Q{month // 3 + 1}" if months == 3 and not month % 3 else f"{year}-{month + 1:02}"


class Plan:
    """`alone` is a stack of that one triangle. `exchange` is the pesos for a unit of its currency. In mid-period,
    `since` has each origin's claims after the diagonal; it, `recent` and `one_off` end with the open origin."""

    def __init__(
        self, alone: Triangles, series: Series, parameters: Parameters, exchange: float, since: Floats | None
    ) -> None:
        self.alone, self._series, self._exchange = alone, series, exchange
        self._tail_periods = int(parameters["triangles.tail_years"]) * 12 // alone.months
        self._taken: Flags = Development(alone).taken[0]
        origins, steps = self._taken.shape
        self.large, self.restated = np.zeros(alone.claims.shape[1:]), np.ones(alone.claims.shape[1:])
        self.excluded = np.zeros((origins, steps), bool)
        self.last, self.factors = np.full((2, steps), np.nan)
        self.without_extremes = np.zeros(steps, bool)
        self.loss_ratios, self.ultimates = np.full((2, origins), np.nan)
        self.one_off, self.recent = np.zeros((2, origins + 1))
        self._since = since
        self.handling: Decision | None = None
        self.mixes: dict[int, dict[str, float]] = {}
        self.tail: Tail | None = None
        self.inflation = 0.0

    def after(self, one: Decision) -> "Plan":
        """A new plan with this decision too. Raises `InapplicableError`."""
        needed, optional = (names.split() for names in _COLUMNS[one.decision])
        for column in ("origin", "development", "method", "value"):
            cell = getattr(one, column)
            if cell is None and column in needed:
                raise InapplicableError("needs", column=column)
            # A 1 beside an exclusion or a method is only a tick.
            if cell is not None and column not in needed + optional and (column, cell) != ("value", 1):
                raise InapplicableError("takes_no", column=column)
        plan = copy(self)
        vars(plan).update({k: v.copy() for k, v in vars(self).items() if isinstance(v, np.ndarray | dict)})
        getattr(plan, f"_{one.decision}")(one)
        return plan

    def emptied(self, one: Decision) -> int | None:
        """A step of which `one` excludes a ratio, and that is left with neither a ratio nor a selected factor."""
        if one.decision != "exclude_ratio":
            return None
        left = Selection(self.excluded, self.last).wanted(self._taken[None])[0].any(axis=0)
        empty = self._ratios(one, self._origins(one)[:, None]).any(axis=0) & ~left & np.isnan(self.factors)
        return int(empty.argmax()) if empty.any() else None

    def _large_claim(self, one: Decision) -> None:
        row, column, amount = self._origin(one, open_too=True), one.development or 0, self._amount(one)
        origins, columns = self.alone.claims.shape[1:]
        held, is_recent = 0.0, self._since is not None and row + column == origins
        if self._since is not None and is_recent:
            held = np.nan_to_num(self._since[row]) - self.recent[row]
        elif row < origins and column < columns:
            held = self.alone.claims[0, row, column] - self.large[row, column]
        if not 0 < amount <= held * (1 + 1e-9):
            raise InapplicableError("above_cell", amount=held / self._exchange)
        if is_recent:
            self.recent[row] += amount
        else:
            self.large[row, column] += amount

    def _inflation(self, one: Decision) -> None:
        """Each cell goes from the prices of the middle of its period to those of the latest diagonal's end."""
        name, alone = str(one.method).lower(), self.alone
        history = self._series.history(name)

        def index(month: int) -> float:
            day = month_end(date(month // 12, month % 12 + 1, 1))
            known = history[[0 <= (day - one.date()).days < 365 for one in history.index]]
            if not len(known) or not known.iloc[-1] > 0:
                raise InapplicableError("no_series", name=name, day=day)
            return float(known.iloc[-1])

        self.inflation = _within(one, -0.5, 1)
        starts = alone.starts[0][:, None] + alone.months * np.arange(alone.claims.shape[2])
        now = index(int(alone.starts[0, -1]) + alone.months - 1)
        for start in np.unique(starts[alone.observed[0]]).tolist():
            self.restated[starts == start] = now / index(start + (alone.months - 1) // 2)

    def _exclude_diagonal(self, one: Decision) -> None:
        ends = self.alone.starts[0][:, None] + self.alone.months * np.arange(1, len(self.last) + 1)
        self.excluded |= self._ratios(one, self._named(str(one.origin), ends))

    def _exclude_ratio(self, one: Decision) -> None:
        self.excluded |= self._ratios(one, self._origins(one)[:, None])

    def _average_last(self, one: Decision) -> None:
        if (count := _within(one, 1, 1000)) % 1:
            raise InapplicableError("whole")
        self.last[self._ratios(one).any(axis=0)] = count

    def _exclude_high_low(self, one: Decision) -> None:
        self.without_extremes |= self._ratios(one).any(axis=0)

    def _select_factor(self, one: Decision) -> None:
        self.factors[self._ratios(one).any(axis=0)] = _within(one, 0.1, 1000)

    def _tail(self, one: Decision) -> None:
        if one.development not in (None, self.alone.width[0] - 1):
            raise InapplicableError("takes_no", column="development")
        if one.method and one.value is not None:
            raise InapplicableError("takes_no", column="value")
        if not one.method:
            self.tail = Tail(_within(one, 0.5, _LONGEST_TAIL), 0.0)
            return
        factors = Development(as_planned(self.alone, {0: self})).factors[0, : self.alone.width[0] - 1]
        self.tail = curve_tail(factors, _one_of(one.method, _CURVES), self._tail_periods)
        if self.tail is None or self.tail.factor > _LONGEST_TAIL:
            raise InapplicableError("no_curve")

    def _loss_ratio(self, one: Decision) -> None:
        self.loss_ratios[self._origins(one)] = _within(one, 0, 10)

    def _method(self, one: Decision) -> None:
        self.mixes |= dict.fromkeys(np.flatnonzero(self._origins(one)).tolist(), mix_in(str(one.method)))

    def _large_reserve(self, one: Decision) -> None:
        self.one_off[self._origin(one, open_too=True)] += self._amount(one)

    def _ultimate(self, one: Decision) -> None:
        row, amount = self._origin(one), self._amount(one)
        paid = self.alone.to_date[0, row] + (0 if self._since is None else np.nan_to_num(self._since[row]))
        if self.alone.key(0).get("measure", "paid") == "paid" and amount < paid - self._exchange:
            raise InapplicableError("below_paid", amount=paid / self._exchange)
        self.ultimates[row] = amount

    def _handling_expenses(self, one: Decision) -> None:
        _within(one, 0, 1)
        self.handling = one

    def _is_open(self, one: Decision) -> bool:
        start = self.alone.starts[0, -1:] + self.alone.months
        return self._since is not None and bool(one.origin and self._named(one.origin, start)[0])

    def _amount(self, one: Decision) -> float:
        return _within(one, 0, 1e15) * self._exchange

    def _named(self, name: str, starts: Integers) -> Flags:
        """A year names all the periods that begin in it."""
        year, _, part = name.partition("-")
        if not part:
            return np.asarray(starts // 12 == int(year))
        if part.startswith("Q") and self.alone.months != 3:
            return np.zeros(starts.shape, bool)
        month = 3 * int(part[1:]) - 2 if part.startswith("Q") else int(part)
        return np.asarray(starts == 12 * int(year) + month - 1)

    def _origins(self, one: Decision) -> Flags:
        present = self.alone.present[0]
        rows = present & self._named(one.origin, self.alone.starts[0]) if one.origin else present
        if not rows.any() and self._is_open(one):
            raise InapplicableError("still_open", origin=one.origin)
        if not rows.any():
            first, last = (period_name(s, self.alone.months) for s in self.alone.starts[0][present][[0, -1]])
            raise InapplicableError("no_origin", origin=one.origin, first=first, last=last)
        return np.asarray(rows)

    def _origin(self, one: Decision, *, open_too: bool = False) -> int:
        if self._is_open(one):
            if self._named(str(one.origin), self.alone.starts[0]).any():
                raise InapplicableError(
                    "one_origin", last=period_name(self.alone.starts[0, -1], self.alone.months)
                )
            if open_too:
                return len(self.ultimates)
        *others, row = np.flatnonzero(self._origins(one)).tolist()
        if others:
            raise InapplicableError(
                "one_origin", last=period_name(self.alone.starts[0, row], self.alone.months)
            )
        return int(row)

    def _ratios(self, one: Decision, where: Flags | bool = True) -> Flags:
        steps = True if one.development is None else np.arange(len(self.last)) == one.development
        if not (ratios := self._taken & where & steps).any():
            raise InapplicableError("no_ratio")
        return np.asarray(ratios)


def gathered(plans: Mapping[int, Plan], count: int, name: str, otherwise: float) -> Floats:
    """An array of each plan, in a stack of `count` triangles."""
    like = getattr(next(iter(plans.values())), name)
    values = np.full((count, *like.shape), otherwise, like.dtype)
    values[list(plans)] = [getattr(plan, name) for plan in plans.values()]
    return values


def as_planned(triangles: Triangles, plans: Mapping[int, Plan]) -> Triangles:
    """The stack without its large claims, at the latest prices, and under its selections."""

    if not plans:
        return triangles
    large, restated = (
        gathered(plans, len(triangles), "large", 0),
        gathered(plans, len(triangles), "restated", 1),
    )
    # The other measure loses the same cells, so that the case reserves between the two stay as they are.
    adjusted = replace(
        triangles,
        claims=(triangles.claims - large) * restated,
        exposure=triangles.exposure * restated[:, :, 0],
        companion=None if triangles.companion is None else (triangles.companion - large) * restated,
    )
    blanks = {"excluded": 0, "last": np.nan, "without_extremes": 0, "factors": np.nan, "loss_ratios": np.nan}
    return Selection(
        **{name: gathered(plans, len(triangles), name, blank) for name, blank in blanks.items()}
    ).of(adjusted)


def mix_in(text: str) -> dict[str, float]:
    """Methods with their weights, which are equal if none is given.

    >>> mix_in("Chain ladder 60% + BF 40%"), mix_in("0,25 mack; 0,75 cape_cod")
    ({'chain_ladder': 0.6, 'bornhuetter_ferguson': 0.4}, {'mack': 0.25, 'cape_cod': 0.75})
    """
    names = {
        word: name for name, one in triangle_methods().items() for word in (name, one.en, one.es)
    } | _SHORT
    parts = re.split(r"[+;]|(?<!\d),|,(?!\d)| y | and ", text)
    mix: dict[str, float] = {}
    for part in parts:
        found = re.search(r"(?<!\w)(\d*[.,]?\d+) *(%?)", part)
        name = _one_of(part.replace(found[0], " ") if found else part, names)
        weight = float(found[1].replace(",", ".")) / (100 if found[2] else 1) if found else 1 / len(parts)
        mix[name] = mix.get(name, 0) + weight
    if not math.isclose(sum(mix.values()), 1, abs_tol=1e-6):
        raise InapplicableError("weights")
    return mix


def _one_of(word: str, meanings: Mapping[str, str]) -> str:
    for spelling, meaning in meanings.items():
        if _letters(spelling) == _letters(word):
            return meaning
    raise InapplicableError("unknown", name=word.strip(), known=", ".join(dict.fromkeys(meanings.values())))


def _letters(text: str) -> str:
    return re.sub("[^a-z0-9]", "", unicodedata.normalize("NFKD", text).lower())


def _within(one: Decision, least: float, most: float) -> float:
    if one.value is None or not least <= one.value <= most:
        raise InapplicableError("range", least=f"{least:g}", most=f"{most:,.0f}")
    return one.value
