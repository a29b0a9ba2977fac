"""The business plan: the rows of `plans`, checked, shared among the company's lines and filled from experience."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

import pandas as pd

from cauce.catalog.datasets.plans import ALTERNATIVES, BASE, OF_A_LINE, OF_THE_COMPANY, PLANS
from cauce.catalog.lines import overlap, topmost, within
from cauce.core.gaps import Gap
from cauce.projection import rules
from cauce.projection.lines import Line, ratio
from cauce.projection.rules import RefusedError

Values = dict[str, float]
_Layer = dict[str | None, Values]
_OF_A_LINE, _OF_THE_COMPANY = ([one.name for one in fields] for fields in (OF_A_LINE, OF_THE_COMPANY))
_AMOUNTS = {one.name for one in PLANS.fields if one.type == "money"}
_OTHER = {name: pair[1 - at] for pair in ALTERNATIVES for at, name in enumerate(pair)}
_ROUNDING, _OUT_OF_SCALE, LAST_COUNTED = 0.005, 20, 100
# Of the premium. In thousands, a line's premium is about 0.001 of it, and any other amount is less.
_LEAST_PREMIUM, _LEAST_AMOUNT = 0.003, 0.0005


class Terms(NamedTuple):
    """A line's year. Of two columns that stand in each other's place, one is 0."""

    written_premium: float
    retention: float
    loss_ratio: float
    acquisition_ratio: float
    admin_ratio: float
    admin_expenses: float
    reinsurance_commission: float
    excess_of_loss_cost: float
    new_business_margin: float


class Finance(NamedTuple):
    investment_return: float
    investment_income: float
    inflation: float
    tax_rate: float
    dividends: float
    payout_ratio: float
    new_capital: float


@dataclass
class Budget:
    """A scenario's assumptions for years 1, 2, ... `sources` is by line, column and year, and `gaps` says from
    which year each is lacked."""

    terms: dict[str, list[Terms]] = field(default_factory=dict)
    finance: list[Finance] = field(default_factory=list)
    sources: dict[tuple[str | None, str, int], str] = field(default_factory=dict)
    gaps: dict[Gap, int] = field(default_factory=dict)


class Plan:
    """`rows` are one company's. `experience` has the company-wide columns that its own figures give, and
    `defaults` the rest. `lines` gains those that only the plan names."""

    def __init__(
        self, rows: Sequence[Any], lines: Sequence[Line], month: date, experience: Values, defaults: Values
    ) -> None:
        self.is_given, self._month = any(_scenario(row) == BASE and not row.action for row in rows), month
        self._experience, self._defaults = experience, defaults
        named = {row.line for row in rows if isinstance(row.line, str)}
        new = topmost(name for name in named if not any(overlap(name, line.name) for line in lines))
        self.lines = [*lines, *(Line(name, experience={"written_premium": 0.0}) for name in new)]
        years = {int(row.year) for row in rows if pd.notna(row.year)}
        if len({year > LAST_COUNTED for year in years}) > 1:
            raise RefusedError(rules.MIXED_YEARS, first=min(years), last=max(years))
        self._by_calendar = max(years, default=0) > LAST_COUNTED
        grouped = defaultdict(list)
        for row in rows:
            grouped[_scenario(row), bool(row.action), None if pd.isna(row.year) else int(row.year)].append(
                row
            )
        self._layers = {key: self._layer(alike) for key, alike in grouped.items()}
        self.scenarios = {_scenario(row): row.scenario for row in rows}
        self.actions = {name for name, action, _ in grouped if action}

    def budget(self, years: int, scenario: str = BASE, *, action: bool = False) -> Budget:
        """A projected year that straddles two calendar years takes each by its months."""
        late = self._month.month / 12 if self._by_calendar else 1.0
        start = self._month.year + 1 if self._by_calendar else 1
        planned = range(start - (late < 1), start + years)
        stated = {year for name, acts, year in self._layers if year and (name, acts) == (BASE, False)}
        always = self._layers.get((BASE, False, None), {}).values()
        open_ended = any(map(_has_premium, always))
        if stated and max(stated) < planned[0] and not open_ended:
            raise RefusedError(rules.OLD_PLAN, last=max(stated), first=planned[0])
        budget, before = Budget(), {line.name: line.written for line in self.lines}
        by_year: list[dict[str | None, Values]] = []
        amounts: list[tuple[Values, float]] = []
        ahead = [self._layers[BASE, False, year] for year in stated if year >= planned[0]]
        if not self.is_given and any(
            "written_premium" in values for layer in self._layers.values() for values in layer.values()
        ):
            budget.gaps[rules.NO_BASE] = 1
        for year in planned:
            nth, taken = max(year - start + 1, 1), year
            if stated and year not in stated and not open_ended:
                budget.gaps.setdefault(rules.no_year(year), nth)
                taken = max((one for one in stated if one < year), default=year)
            keys = [(scenario, True)] * action + [(scenario, False), (BASE, False)]
            layers = [
                (self._layers.get((name, acts, when), {}), when in (year, None))
                for name, acts in keys
                for when in (taken if (name, acts) == (BASE, False) else year, None)
            ]
            values: dict[str | None, Values] = {None: self._finance(_given(layers, None), budget, nth)}
            if year < start and values[None]["new_capital"]:
                budget.gaps.setdefault(rules.capital_perhaps_paid(year), 1)
            amounts.append((_given(layers, None), sum(line.written for line in self.lines)))
            for line in self.lines:
                span, given = 1 - late if year < start else 1.0, _given(layers, line.name)
                if not _has_premium(given) and any(_has_premium(one[line.name]) for one in ahead):
                    budget.gaps.setdefault(rules.no_premium(line.name, year), nth)
                values[line.name] = _terms(line, given, before[line.name], span, budget, nth)
                amounts.append((given, line.written))
                before[line.name] = values[line.name]["written_premium"]
            by_year.append(values)
        pairs = list(zip(by_year if late == 1 else by_year[:-1], by_year[late < 1 :], strict=True))

        def blended(whose: str | None, names: Sequence[str]) -> list[list[float]]:
            return [[a[whose][n] + late * (b[whose][n] - a[whose][n]) for n in names] for a, b in pairs]

        budget.finance = [Finance(*one) for one in blended(None, Finance._fields)]
        budget.terms = {
            line.name: [Terms(*one) for one in blended(line.name, Terms._fields)] for line in self.lines
        }
        self._check_scale(budget, amounts)
        return budget

    def _finance(self, given: Values, budget: Budget, year: int) -> Values:
        for name in Finance._fields:
            stated = name in given or _OTHER.get(name) in given
            budget.sources[None, name, year] = "plan" if stated else _source(name, self._experience)
        known = dict.fromkeys(Finance._fields, 0.0) | self._defaults | self._experience
        return known | {_OTHER[name]: 0.0 for name in given if name in _OTHER} | given

    def _check_scale(self, budget: Budget, amounts: Sequence[tuple[Values, float]]) -> None:
        """`amounts` are what the plan gives of each line and year, with the premium of the last twelve months."""
        recent = sum(line.written for line in self.lines)
        planned = sum(terms[0].written_premium for terms in budget.terms.values())
        if recent > 0 and planned > 0 and not 1 / _OUT_OF_SCALE < planned / recent < _OUT_OF_SCALE:
            raise RefusedError(rules.OUT_OF_SCALE, planned=planned, recent=recent)
        for given, premium in amounts:
            for name in sorted(given.keys() & _AMOUNTS - {"written_premium", "excess_of_loss_cost"}):
                if 0 < abs(given[name]) < _LEAST_AMOUNT * premium:
                    raise RefusedError(rules.TOO_SMALL, column=name, amount=given[name], recent=premium)
        for line in self.lines:
            if 0 < (first := budget.terms[line.name][0].written_premium) < _LEAST_PREMIUM * line.written:
                raise RefusedError(rules.OUT_OF_SCALE, planned=first, recent=line.written)

    def _layer(self, rows: Sequence[Any]) -> _Layer:
        """The rows of one scenario and year, by the company's own lines. The finer row prevails."""
        layer: _Layer = {None: _company_values(rows)} | {line.name: {} for line in self.lines}
        by_line = {row.line if isinstance(row.line, str) else None: row for row in rows}
        for line in self.lines:
            parts = topmost(
                name for name in by_line if name and name != line.name and within(name, line.name)
            )
            layer[line.name] = _added([by_line[name] for name in parts], line.name, by_line.get(line.name))
        wholes = [name for name in by_line if name is None or any(within(n.name, name) for n in self.lines)]
        for whole in sorted(
            wholes, key=lambda name: sum(within(line.name, name) for line in self.lines) + (not name)
        ):
            under = [line for line in self.lines if within(line.name, whole)]
            for name, value in _values(by_line[whole], _OF_A_LINE).items():
                _share(layer, under, name, value, by_line[whole])
        return layer


def _scenario(row: Any) -> str:
    return str(row.scenario).casefold()


def _has_premium(values: Values) -> bool:
    return "written_premium" in values or "growth" in values


def _values(row: Any, names: Sequence[str]) -> Values:
    return {name: float(value) for name in names if pd.notna(value := getattr(row, name))}


def _source(name: str, experience: Mapping[str, float]) -> str:
    return "experience" if name in experience else "default"


def _company_values(rows: Sequence[Any]) -> Values:
    """A rate may be repeated on each line's row. An amount there might be the line's or the company's."""
    found: Values = {}
    for row in rows:
        for name, value in _values(row, _OF_THE_COMPANY).items():
            if (name in found and (name in _AMOUNTS or found[name] != value)) or _OTHER.get(name) in found:
                raise RefusedError(rules.OF_THE_COMPANY, row, column=name)
            found[name] = value
    return found


def _added(parts: Sequence[Any], line: str, own: Any) -> Values:
    """A line's values from those of its parts: amounts add up, and ratios are weighed by premium."""
    values, found = [_values(row, _OF_A_LINE) for row in parts], {}
    for name in sorted(
        {name for one in values for name in one} - set(_values(own, _OF_A_LINE) if own else ())
    ):
        if not all(name in one and "written_premium" in one for one in values):
            raise RefusedError(rules.FINER_THAN_VALUED, parts[0], column=name, part=parts[0].line, whole=line)
        weights = [1.0 if name in _AMOUNTS else one["written_premium"] for one in values]
        amount = sum(one[name] * weight for one, weight in zip(values, weights, strict=True))
        found[name] = amount if name in _AMOUNTS else ratio(amount, sum(weights))
    return found


def _share(layer: _Layer, lines: Sequence[Line], name: str, value: float, row: Any) -> None:
    """A ratio serves each line that has none. What the lines leave of an amount is shared by their premiums."""
    blank = [line for line in lines if not {name, _OTHER.get(name)} & layer[line.name].keys()]
    if name not in _AMOUNTS:
        for line in blank:
            layer[line.name][name] = value
        return
    parts = sum(layer[line.name].get(name, 0.0) for line in lines)
    rest, whole = value - parts, all(name in layer[line.name] for line in lines)
    if rest < -_ROUNDING * value or (whole and rest > _ROUNDING * value):
        raise RefusedError(rules.TOTAL_DIFFERS, row, column=name, total=value, parts=parts)
    if len(blank) + sum(name in layer[line.name] for line in lines) < len(lines):
        raise RefusedError(rules.TOTAL_AND_RATIO, row, column=name, other=_OTHER[name])
    weights = [layer[line.name].get("written_premium", line.written) for line in blank]
    for line, weight in zip(blank, weights, strict=True):
        layer[line.name][name] = max(rest, 0.0) * ratio(weight, sum(weights), 1 / len(blank))


def _given(layers: Sequence[tuple[_Layer, bool]], whose: str | None) -> Values:
    """From the first layer that speaks of each column. A year that is only carried on pays in no capital."""
    found: Values = {}
    for layer, is_its_year in layers:
        for name, value in layer.get(whose, {}).items():
            if not {name, _OTHER.get(name)} & found.keys() and (is_its_year or name != "new_capital"):
                found[name] = value
    return found


def _terms(line: Line, given: Values, before: float, span: float, budget: Budget, year: int) -> Values:
    """`before` is the premium of `span` years earlier."""
    for name in Terms._fields:
        stated = name in given or _OTHER.get(name) in given
        budget.sources[line.name, name, year] = "plan" if stated else _source(name, line.experience)
    known = line.experience | {_OTHER[name]: 0.0 for name in given if name in _OTHER} | given
    written = given.get("written_premium", before * (1 + known.get("growth", 0.0)) ** span)
    for gap in _lacks(line, known, given, written):
        budget.gaps.setdefault(gap, year)
    values = dict.fromkeys(Terms._fields, 0.0) | {"retention": 1.0} | known | {"written_premium": written}
    if "excess_of_loss_cost" not in given:
        values["excess_of_loss_cost"] *= ratio(written, line.written, 1.0)
    if line.kind == "general":
        # What nobody says is taken to leave no profit.
        for name in ("loss_ratio", "acquisition_ratio"):
            costs = sum(values[one] for one in ("loss_ratio", "acquisition_ratio", "admin_ratio"))
            values[name] = known.get(name, max(1 - costs - ratio(values["admin_expenses"], written), 0.0))
    return values | {
        "reinsurance_commission": known.get("reinsurance_commission", values["acquisition_ratio"])
    }


def _lacks(line: Line, known: Values, given: Values, written: float) -> Iterator[Gap]:
    needed = ["written_premium"] * ("written_premium" not in line.experience and line.kind == "general")
    if line.kind == "general" and written > 0:
        needed += ["loss_ratio", "acquisition_ratio", "admin_ratio"]
        kept = known.get("retention", 1.0) > 0 and math.isclose(line.retention, 0)
        if not (line.written > 0 and line.reserves) or kept:
            yield rules.no_business(line.name)
    needed += ["admin_expenses"] * (line.kind == "pensions")
    for name in needed:
        if name not in known or (name == "written_premium" and name not in given):
            yield rules.no_assumption(name, line.name)
