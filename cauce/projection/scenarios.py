"""A company's scenarios: the base, those of `scenarios.csv`, the user's own, and each with management's actions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from types import SimpleNamespace
from typing import Any

import pandas as pd

from cauce.catalog.datasets.plans import BASE
from cauce.catalog.lines import LIFE_LINES, lineage, overlap, within
from cauce.core.text import company_name
from cauce.projection import rules
from cauce.projection.history import from_history
from cauce.projection.lines import IN_FORCE, Line
from cauce.projection.opening import Opening
from cauce.projection.plan import LAST_COUNTED, Plan
from cauce.projection.rules import RefusedError
from cauce.projection.shocks import BY_LINE, LASTING, LIMITS, Shock, Shocks

WITH_ACTION = "_with_action"


@dataclass(frozen=True)
class Scenario:
    """`plan` is its name among the rows of `plans`."""

    name: str
    kind: str
    shocks: Shocks
    plan: str = BASE


@cache
def shipped() -> list[SimpleNamespace]:
    """Rows as those of `adverse_scenarios`, with their `kind`, and the `history` that replaces their size."""
    with files(__package__).joinpath("scenarios.csv").open("rb") as file:
        rows: Any = pd.read_csv(file).to_dict("records")
    return [SimpleNamespace(**row, company=None, first_year=None, reinsurer=None, file=None) for row in rows]


def scenarios_of(
    opening: Opening, plan: Plan, own: Sequence[Any], years: int, *, alone: bool = False
) -> list[Scenario]:
    """`own` are the rows of `adverse_scenarios` that are the company's or everybody's; if it is `alone`, they can be
    meant for no other. A shipped scenario that would change nothing, or only repeat another, is left out."""
    for row in own:
        if row.scenario.casefold() == BASE:
            raise RefusedError(rules.SHOCKED_BASE, row)
        if isinstance(row.reinsurer, str) and (alone or pd.notna(row.company)) and not _owing(opening, row):
            known = ", ".join(opening.reinsurers)
            raise RefusedError(
                rules.SHOCK_REACHES_NOTHING, row, scenario=row.scenario, name=row.reinsurer, known=known
            )
    defined: dict[str, list[Any]] = {}
    for rows in (shipped(), [r for r in own if pd.isna(r.company)], [r for r in own if pd.notna(r.company)]):
        grouped = defaultdict(list)
        for row in rows:
            grouped[row.scenario.casefold()].append(row)
        for name, group in grouped.items():
            plain = rows is not shipped() and all(pd.notna(row.risk) for row in group)
            idle = plain and not any(_shocks(opening, plan.lines, group, years))
            if idle and (alone or pd.notna(group[0].company)):
                raise RefusedError(rules.IDLE_SCENARIO, group[0], scenario=group[0].scenario)
            # One that is for other companies does not take a shipped one from this.
            if not idle or name not in defined:
                defined[name] = group

    def shocks(name: str, through: tuple[str, ...] = ()) -> Iterator[Shock]:
        yield from _shocks(opening, plan.lines, [row for row in defined[name] if pd.notna(row.risk)], years)
        for row in (row for row in defined[name] if pd.notna(row.includes)):
            if (other := row.includes.casefold()) not in defined or other in (*through, name):
                known = ", ".join(defined)
                raise RefusedError(
                    rules.UNKNOWN_SCENARIO, row, scenario=name, included=row.includes, known=known
                )
            yield from shocks(other, (*through, name))

    found = [Scenario(BASE, BASE, Shocks())]
    for name, (first, *rest) in defined.items():
        combined = any(pd.notna(row.includes) for row in (first, *rest))
        kind = getattr(first, "kind", "combined" if combined else "adverse")
        one = Scenario(first.scenario, kind, Shocks(tuple(dict.fromkeys(shocks(name)))), name)
        others = found if hasattr(first, "kind") else found[:1]
        if name in plan.scenarios or all(one.shocks != other.shocks for other in others):
            found.append(one)
    found += [
        Scenario(plan.scenarios[n], "adverse", Shocks(), n)
        for n in plan.scenarios
        if n not in (BASE, *defined)
    ]
    acting = [
        replace(one, name=one.name + WITH_ACTION, kind="action") for one in found if one.plan in plan.actions
    ]
    return found + acting


def reaches(opening: Opening, lines: Sequence[Line], risk: str) -> bool:
    """Whether a shock to it could move any of these lines, or else the company."""
    return any(_has(opening, line, risk) for line in lines) if risk in BY_LINE else risk in opening.exposures


def _has(opening: Opening, line: Line, risk: str) -> bool:
    if risk in ("premium", "growth"):
        return line.written > 0 or not line.reserves
    if risk == "reserves":
        return line.kind == "general" and any(row.reserve not in IN_FORCE for row in line.reserves)
    if risk in ("mortality", "longevity", "lapses"):
        if line.kind == "life":
            return opening.life.charge(risk) > 0
        return (
            risk == "longevity"
            if line.kind == "pensions"
            else risk == "mortality" and line.name in LIFE_LINES
        )
    return risk == "expenses" or line.kind != "pensions"


def _shocks(opening: Opening, lines: Sequence[Line], rows: Sequence[Any], years: int) -> Iterator[Shock]:
    """Of a scenario's rows for one risk and year, each line takes the nearest: its own, its whole's, or else the
    largest of its parts'."""
    alike, each = defaultdict(list), [(row, _shock(opening, lines, row, years)) for row in rows]
    for row, shock in each:
        if shock and shock.risk in BY_LINE:
            # A size for each year: without an end of its own, one gives way to the next.
            later = [one for _, one in each if one and (one.risk, one.line) == (shock.risk, shock.line)]
            ends = [one.first_year - 1 for one in later if one.first_year > shock.first_year]
            last = min([shock.last_year, *ends]) if pd.isna(row.last_year) else shock.last_year
            history = getattr(row, "history", None)
            alike[shock.risk, shock.first_year].append((replace(shock, last_year=last), history))
        elif shock and reaches(opening, lines, shock.risk):
            struck = (overlap(peril, shock.line or peril) for peril in opening.buffers.perils)
            if shock.risk != "catastrophe" or any(struck):
                yield shock
    for (risk, _), given in alike.items():
        by_line = {shock.line: (shock, history) for shock, history in given}
        for line in (line for line in lines if _has(opening, line, risk)):
            parts = [pair for name, pair in by_line.items() if name and within(name, line.name)]
            levels = [by_line[name] for name in lineage(line.name) if name in by_line]
            levels += sorted(parts, key=lambda pair: -abs(pair[0].size))
            for shock, history in [*levels, *([by_line[None]] if None in by_line else [])][:1]:
                parameters = opening.company.parameters
                size = (
                    from_history(opening.yearbook, line.name, history, parameters)
                    if isinstance(history, str)
                    else None
                )
                sized = shock if size is None else replace(shock, size=size, source="yearbooks")
                yield replace(sized, line=line.name)


def _shock(opening: Opening, lines: Sequence[Line], row: Any, years: int) -> Shock | None:
    """None if it is everybody's, and names a line or a reinsurer of somebody else's."""
    least, most = LIMITS[row.risk]
    if not least <= row.size <= most:
        raise RefusedError(
            rules.SHOCK_OUT_OF_RANGE, row, risk=row.risk, size=row.size, least=least, most=most
        )
    month = opening.company.month

    def counted(year: Any, blank: int) -> int:
        """A calendar year is the projected year in which it ends."""
        if pd.isna(year):
            return blank
        return int(year) - (month.year - (month.month < 12)) * (int(year) > LAST_COUNTED)

    first = counted(row.first_year, 1)
    last = min(counted(row.last_year, years), years) if row.risk in LASTING else first
    if not 1 <= max(first, 1 if row.risk in LASTING else first) <= last <= years:
        if first > years and pd.isna(row.company):
            return None  # it is for the companies with a longer horizon
        raise RefusedError(rules.SHOCK_OUT_OF_TIME, row, scenario=row.scenario, years=years)
    line, names = row.line if isinstance(row.line, str) else None, [one.name for one in lines]
    unknown = line and not any(overlap(line, name) for name in names)
    if unknown and pd.notna(row.company):
        raise RefusedError(
            rules.SHOCK_REACHES_NOTHING, row, scenario=row.scenario, name=line, known=", ".join(names)
        )
    reinsurer = _owing(opening, row) if isinstance(row.reinsurer, str) else None
    if unknown or (isinstance(row.reinsurer, str) and not reinsurer):
        return None
    source = {"statutory": "statute", None: "user"}.get(getattr(row, "kind", None), "shipped")
    return Shock(row.risk, row.size, line, max(first, 1), last, reinsurer, source)


def _owing(opening: Opening, row: Any) -> str | None:
    """The reinsurer that the row names, as the valuation spells it."""
    return next((one for one in opening.reinsurers if company_name(one) == company_name(row.reinsurer)), None)
