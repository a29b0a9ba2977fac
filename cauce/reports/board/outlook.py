"""What one company's page shows, from the views of its projection."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import duckdb

from cauce.catalog.datasets.plans import BASE, PLANS
from cauce.catalog.lines import lineage
from cauce.projection.scenarios import WITH_ACTION
from cauce.projection.shocks import LASTING
from cauce.reports.page.units import Unit
from cauce.reports.results import Row
from cauce.reports.totals import fetched
from cauce.reports.words import Words

_NAMED, _YEARS_BACK = 3, 3
_AMOUNTS = {one.name for one in PLANS.fields if one.type == "money"}


@dataclass(frozen=True)
class Chart:
    """Positions are percentages of its width and height. `lines` are each scenario's points, the last on top."""

    lines: list[tuple[str, str, list[tuple[float, float]]]]
    years: list[tuple[float, Row]]
    ticks: list[tuple[float, float]]
    one: float


class Outlook:
    """`risks` are the rows of `scenario_results` but the base's, the most harmful first."""

    def __init__(self, db: duckdb.DuckDBPyConnection, test: Row) -> None:
        def rows(view: str, order: str = "ALL") -> list[Row]:
            return fetched(
                db,
                f"FROM {view} WHERE month = ? AND company = ? ORDER BY {order}",
                [test.month, test.company],
            )

        self.test = test
        self.name = next((row.name for row in rows("companies") if row.name), test.company)
        self.paths = _grouped(rows("projections", "year"), "scenario")
        self.base, self.shocks = (
            self.paths[BASE],
            _grouped(rows("scenario_shocks", "first_year, risk, line"), "scenario"),
        )
        self.results = rows("scenario_results", "kind <> 'base', surplus_lost DESC, scenario")
        self.risks, self.reverse = (
            self.results[1:],
            rows("reverse_tests", "size IS NULL, abs(size / largest_tried), risk"),
        )
        self.lines = _grouped(
            (row for row in rows("projected_lines", "line, year") if row.scenario == BASE), "line"
        )
        self.assumptions = rows("projection_assumptions", "line NULLS FIRST, year")
        self.short = [row for row in self.results if row.first_shortfall_year is not None]
        self.worst = min(
            (row for row in self.risks if row.lowest_cover is not None),
            key=lambda row: row.lowest_cover,
            default=None,
        )
        self.capital = max((row.capital_needed or 0.0 for row in self.short), default=0.0)
        self.long_term = sorted({lineage(line)[-1] for line in self.lines} & {"life", "pensions"})
        self.past = fetched(
            db,
            "FROM capital WHERE company = $1 AND regime = 'cusf' AND month(month) = 12 AND month < $2 "
            "AND month >= $2 - to_years($3::INTEGER) ORDER BY month",
            [test.company, test.month, _YEARS_BACK],
        )

    def unit(self, words: Words) -> Unit:
        return Unit.fitting(words, (amount for row in self.base for amount in (row.own_funds, row.rcs)))

    def year(self, words: Words, number: int) -> str:
        day = self.base[number].year_end
        return str(day.year) if day.month == 12 else words.short_month(day)

    def title(self, words: Words, scenario: str) -> str:
        """A scenario that the user has given a shipped one's name to is not called by the shipped one's title."""
        kind = next(row.kind for row in self.results if row.scenario == scenario)
        if kind == "action":
            return words("board_with_action", scenario=self.title(words, scenario.removesuffix(WITH_ACTION)))
        own = any(row.source == "user" for row in self.shocks.get(scenario, ()))
        return scenario if own else words.name("scenario", scenario)

    def described(self, words: Words, scenario: str) -> str:
        """Its shocks in a line. The lines that share a size are not named."""
        parts = []
        for (risk, first, last), rows in _grouped(
            self.shocks.get(scenario, ()), "risk", "first_year", "last_year"
        ).items():
            sizes = sorted(
                {self.size(words, risk, row.size): row.size for row in rows}.items(),
                key=lambda one: abs(one[1]),
            )
            text = (
                sizes[0][0] if len(sizes) == 1 else words("board_range", least=sizes[0][0], most=sizes[-1][0])
            )
            named = [words.name("line", row.line) for row in rows if row.line and row.source == "user"]
            text += f" ({', '.join(named)})" * (0 < len(named) < len(self.lines))
            when = "board_each_year" if risk in LASTING and last > first else "board_in_year"
            text = words(when, what=text, first=self.year(words, first), last=self.year(words, last))
            parts.append(
                f"{words.name('risk', risk)} {text}" + "*" * any(row.source == "yearbooks" for row in rows)
            )
        return "; ".join(parts)

    def size(self, words: Words, risk: str, size: float) -> str:
        if risk in ("rates", "spreads"):
            return words("board_points", size=words.number(100 * size, 1, signed=True))
        if risk in ("catastrophe", "reinsurer", "longevity"):
            return words(f"board_size_{risk}", size=words.percent(size, 0))
        return words.percent(size, 0, signed=True)

    def assumed(self, words: Words) -> dict[str | None, list[tuple[str, list[str], str]]]:
        """By line: each assumption's name, its value in each year, and where those come from."""
        unit, found = self.unit(words), defaultdict(list)
        order = [one.name for one in PLANS.fields]
        groups = _grouped(self.assumptions, "line", "assumption")
        for (line, name), rows in sorted(
            groups.items(), key=lambda one: (one[0][0] or "", order.index(one[0][1]))
        ):
            values = [unit(row.value) if name in _AMOUNTS else words.percent(row.value) for row in rows]
            sources = ", ".join(dict.fromkeys(words.name("assumed", row.source) for row in rows))
            found[line].append((words.name("assumption", name), values, sources))
        return found

    def chart(self) -> Chart:
        covers = [
            row.cover_ratio for path in self.paths.values() for row in path if row.cover_ratio is not None
        ]
        low, high = min([*covers, 0.8]), max([*covers, 1.2])
        least = (high - low) / 6
        step = next(
            one for one in (n * 10.0 ** math.floor(math.log10(least)) for n in (1, 2, 5, 10)) if one >= least
        )
        ticks = [step * n for n in range(math.floor(low / step), math.ceil(high / step) + 1)]

        def x(year: int) -> float:
            return round(100 * year / int(self.test.years), 2)

        def y(ratio: float) -> float:
            return round(100 * (ticks[-1] - ratio) / (ticks[-1] - ticks[0]), 2)

        styles = {row.scenario: f"n{place}" for place, row in enumerate(self.risks[:_NAMED])} | {BASE: BASE}
        lines = [
            (
                name,
                styles.get(name, "other"),
                [(x(r.year), y(r.cover_ratio)) for r in self.paths[name] if r.cover_ratio is not None],
            )
            for name in (row.scenario for row in reversed(self.results))
        ]
        return Chart(
            lines, [(x(row.year), row) for row in self.base], [(y(tick), tick) for tick in ticks], y(1)
        )


def _grouped(rows: Iterable[Row], *names: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        key = tuple(getattr(row, name) for name in names)
        groups[key if len(key) > 1 else key[0]].append(row)
    return dict(groups)
