"""One company's section: its reserves and capital."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from markupsafe import Markup

from cauce.reports.page.causes import Causes
from cauce.reports.page.charts import Plot, Scale, bar, rule, strip
from cauce.reports.page.steps import movement, waterfall
from cauce.reports.page.units import Unit, added, cover
from cauce.reports.results import Results, Row, grouped

_AMOUNTS = ("best_estimate", "risk_margin", "total", "recoverable", "change")


class Company:
    def __init__(
        self,
        results: Results,
        key: str,
        number: int,
        findings: list[Row],
        moved: list[Row],
        capital_moved: list[Row],
        causes: Causes,
    ) -> None:
        words = results.words
        self._results, self._words, self._moved, self._capital_moved = results, words, moved, capital_moved
        self.key, self.name = key, results.name(key)
        self.anchor = f"company-{number}"  # never the user's text
        self.regimes = sorted(self._of("capital"), key=lambda row: words.order("regime", row.regime))
        self.capital = next((row for row in self.regimes if row.regime == "cusf"), None)
        self.reserves = self._reserves()
        self.total = _total(self.reserves)
        if key in results.incomplete:
            self.total.status = "incomplete"
        before = results.previous and results.previous.month
        self.was_incomplete = any(
            row.reserves_incomplete for row in results.history[key] if row.month == before
        )
        self.moved = movement(moved, words, (self.was_incomplete, self.total.status != "complete"))
        self.funds_moved, self.changes = causes.funds(key), causes.changes(key)
        self.cover_moved = causes.cover(key, [row for row in capital_moved if row.regime == "cusf"])
        self.total.change = self.moved.change if self.moved and self.total.total is not None else None
        self.findings = findings
        self.counts = counted(self.findings)
        sizes = [self.total.total, *(row.requirement for row in self.regimes)]
        self.size = max((abs(size) for size in sizes if size is not None), default=0.0)
        self.unit = Unit.fitting(words, [self.size])

    @property
    def ratio(self) -> float | None:
        return self.capital.cover_ratio if self.capital else None

    @property
    def state(self) -> str:
        """An incomplete result is never called covered, since its requirement counts only what was assessed."""
        if not self.capital or self.capital.requirement is None:
            return "incomplete" if self.capital or self.total.total is not None else "not_valued"
        if self.capital.own_funds is None:
            return "incomplete"
        if self.capital.own_funds < self.capital.requirement:
            return "short"
        return "covered" if self.capital.status == "complete" else "incomplete"

    @property
    def supplied(self) -> bool:
        """Whether the RCS is the company's own figure, and so no estimate."""
        return any(row.component == "supplied_less_estimate" for row in self._of("capital_components"))

    @property
    def chief_cause(self) -> str:
        """Of the change in cover: a module of the RCS, or a part of own funds."""
        chief, funds = self.cover_moved.chief if self.cover_moved else "", self._words("own_funds")
        return f"{funds} · {self.funds_moved.chief}" if chief == funds and self.funds_moved else chief

    def cover(self, row: Row | None) -> str:
        if row and row.requirement == 0 and row.status == "complete":
            return self._words("no_requirement")
        return cover(self._words, row.cover_ratio if row else None)

    def by_line(self) -> list[tuple[str, list[Row], Row]]:
        return [(line, rows, _total(rows)) for line, rows in grouped(self.reserves, "line").items()]

    def components(self, regime: str) -> list[Row]:
        """With last month's amounts. A module that is 0 in both months does not apply, and is left off."""
        before = {row.component: row for row in self._capital_moved if row.regime == regime}
        rows = {row.component: row for row in self._of("capital_components") if row.regime == regime}
        for name in before.keys() - rows.keys():
            rows[name] = Row(component=name, amount=0.0, source="computed", computed=None, missing=None)
        compared = any(row.opening is not None for row in before.values())
        for name, row in rows.items():
            row.change = before[name].change if compared and row.amount is not None else None
        shown = [row for row in rows.values() if row.amount != 0 or row.change or row.missing]
        return sorted(shown, key=lambda row: self._words.order("component", row.component))

    def build_up(self) -> Row:
        rows = self.components("cusf")
        *strips, net = waterfall([row.amount for row in rows], "up", "down")
        moved = [row for row in self._capital_moved if row.regime == "cusf"]
        compared = any(row.opening is not None for row in moved) and any(
            row.amount is not None for row in rows
        )
        change = added(row.change for row in moved) if compared else None
        code = added(row.code for row in moved) if compared else None
        return Row(rows=list(zip(rows, strips, strict=True)), net=net, change=change, code=code)

    def allocation(self) -> list[Row]:
        rows = [row for row in self._of("capital_by_line") if row.allocated]
        scale = Scale.tight(row.allocated for row in rows)
        for row in rows:
            row.strip = strip(rule(scale, 0), bar(scale, 0, row.allocated, "up"))
        return sorted(rows, key=lambda row: -row.allocated) if len(rows) > 1 else []

    def cover_over_time(self) -> Markup | None:
        words, revision = self._words, self._results.revision
        rows = [
            row
            for row in self._results.history[self.key]
            if row.cover_ratio is not None
            and (row.month < revision.month or row.revision == revision.revision)
        ]
        if not rows:
            return None
        first, last = _months(rows[0].month), _months(revision.month)
        x = Scale(first - 0.5, last + 0.5, 1)
        y = Scale.over([1.2, *(1.08 * row.cover_ratio for row in rows)])
        plot = Plot(words("cover_over_time"), x, y, (560, 200))
        plot.y_ticks(lambda value, decimals: words.number(value, decimals) + "×")
        ticks = range(last, first - 1, -1 - (last - first) // 6)
        plot.x_ticks((at, words.short_month(date(at // 12, at % 12 + 1, 1))) for at in ticks)
        plot.line([(x.low, 1), (x.high, 1)], "limit")
        points = {_months(row.month): row.cover_ratio for row in rows}
        for at, ratio in points.items():
            if at - 1 in points:  # no line is drawn across a month without a figure
                plot.line([(at - 1, points[at - 1]), (at, ratio)], "series")
        for row in rows:
            at, text = _months(row.month), cover(words, row.cover_ratio)
            kind = "hollow" if row.status != "complete" else "short" if row.cover_ratio < 1 else "mean"
            plot.dot(at, row.cover_ratio, kind, f"{words.month(row.month)}: {text}")
            if at == last or len(rows) <= 6:  # more labels would run into the line
                plot.text(at, row.cover_ratio, text + "†" * (row.status != "complete"))
        return plot.drawn()

    def restated(self) -> Row | None:
        """What this revision changed in the month's one before, if anything."""
        earlier, revision = self._results.earlier, self._results.revision
        rows = {row.revision: row for row in self._results.history[self.key] if row.month == revision.month}
        if not earlier or not rows:
            return None
        blank = Row(reserves=None, reserves_incomplete=None, requirement=None, own_funds=None, status=None)
        was, now = rows.get(earlier.revision, blank), rows.get(revision.revision, blank)
        changed = any(getattr(was, name) != getattr(now, name) for name in vars(blank))
        return Row(company=self, was=was, now=now) if changed else None

    def _reserves(self) -> list[Row]:
        """The booked rows, those that had no data at all, and those that were there last month and are gone."""
        words, rows = self._words, {}
        for row in self._of("reserves"):
            row.missing = row.change = None
            rows[row.line, row.currency, row.reserve] = row
        for moved in self._moved:
            key = moved.line, moved.currency, moved.reserve
            if key not in rows and moved.opening:
                rows[key] = _absent(*key, 0.0, "complete", None)
            if key in rows and rows[key].total is not None:
                rows[key].change = moved.closing - moved.opening
        for row in self._results.unvalued(self.key):
            lacks = self._results.lacks(row, row.reserve, line=row.line)
            rows[row.line, None, row.reserve] = _absent(
                row.line, None, row.reserve, None, "incomplete", lacks
            )
        return sorted(
            rows.values(),
            key=lambda row: (
                words.order("line", row.line),
                words.order("reserve", row.reserve),
                row.currency or "",
            ),
        )

    def _of(self, table: str) -> list[Row]:
        return self._results.of(table, self.key)


def counted(findings: Iterable[Row]) -> Counter[str]:
    """By severity, with those that were waived apart."""
    counts: Counter[str] = Counter()
    for row in findings:
        counts["waived" if row.waiver else row.severity] += 1 + row.more
    return counts


def _absent(
    line: str, currency: str | None, reserve: str, amount: float | None, status: str, missing: str | None
) -> Row:
    amounts = dict.fromkeys(_AMOUNTS, amount) | {"change": None, "left_out": None}
    return Row(
        line=line, currency=currency, reserve=reserve, method=None, status=status, missing=missing, **amounts
    )


def _total(rows: list[Row]) -> Row:
    amounts = {name: added(getattr(row, name) for row in rows) for name in _AMOUNTS}
    complete = all(row.status == "complete" for row in rows)
    short = {name for name in _AMOUNTS if any(getattr(row, name) is None for row in rows)}
    return Row(**amounts, status="complete" if complete else "incomplete", short=short)


def _months(day: date) -> int:
    return 12 * day.year + day.month - 1
