"""One published revision, as every report reads it. A table is read when it is first asked for."""

import json
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from operator import attrgetter
from typing import Any

import duckdb

from cauce.catalog.lines import overlap
from cauce.catalog.settings.companies import CompanySettings
from cauce.catalog.tables import Table, all_tables
from cauce.core.errors import CauceError
from cauce.core.findings import Language
from cauce.core.months import month_end
from cauce.reports.privacy import Privacy, is_of_the_market
from cauce.reports.totals import Row as Row
from cauce.reports.totals import company_totals, fetched
from cauce.reports.words import Words, is_absent_reserve
from cauce.sql.text import quoted
from cauce.warehouse import Revision
from cauce.warehouse.explanations import no_such_company
from cauce.warehouse.releases import legs

reserve_of = attrgetter("company", "line", "currency", "reserve")

_MONTHS_SHOWN = 24
_GIVE_RESULTS = ("reserves", "unvalued_reserves", "capital", "matrices", "pool_members", "loss_factors")
# Of any other table, one company's report has only that company's rows.
_OF_THE_MARKET = ("solvency_factors", "loss_ratios", "pools", "loss_factors", "parameters")
_BY_LINE = ("yearbooks", "triangles", "market_factors")
_ONLY_FOR = {"tables": ("life", "pensions"), "eligible_issues": ("pensions",)}


class Results:
    """`only` is the one company that the report is for: no row of another is given, nor its name in any text.
    `previous` is last month's revision that this one opened with, and `earlier` this month's one before it."""

    def __init__(
        self, db: duckdb.DuckDBPyConnection, revision: Revision, language: Language, only: str | None
    ) -> None:
        self.db, self.revision, self.words, self.only = db, revision, Words(language), only
        self.privacy = Privacy(db, only)
        self._read: dict[str, list[Row]] = {}
        self._owned: dict[str, dict[str | None, list[Row]]] = {}
        listed = db.sql(f"SELECT {', '.join(Revision.__dataclass_fields__)} FROM valuations ORDER BY 1, 2")
        self._published = {row[:2]: Revision(*row) for row in listed.fetchall()}
        self.previous = self._published.get((month_end(revision.month, -1), revision.previous_revision))
        self.earlier = self._published.get((revision.month, revision.revision - 1))
        other_code = self.previous and self.previous.code_version != revision.code_version
        self.releases_mixed = bool(self.previous and other_code and not legs(db, self.previous, revision))
        self.latest = max(number for month, number in self._published if month == revision.month)
        self.is_peer = CompanySettings(**json.loads(revision.settings).get("companies", {})).is_peer
        self.companies = self._companies()

    def all(self, table: str) -> list[Row]:
        """The rows of any published table that the report may show, in key order."""
        if table not in self._read:
            rows = self._findings[0] if table == "findings" else self.stored(table)
            if self.only is not None:
                rows = [self.privacy.scrubbed(row) for row in rows if self._may_show(table, row)]
            if self.only is not None and table == "reserves" and self.withheld:
                for row in rows:  # a row without a company counts as left out of everybody's reserves
                    row.left_out = None
            self._read[table] = rows
        return self._read[table]

    def of(self, table: str, company: str | None = None) -> list[Row]:
        """A company's rows; without one, those that belong to none."""
        if table not in self._owned:
            rows = self.all(table)
            self._owned[table] = (
                grouped(rows, "company") if "company" in all_tables()[table].names else {None: rows}
            )
        return self._owned[table].get(company, [])

    def name(self, company: str) -> str:
        return next((row.name for row in self.of("companies", company) if row.name), company)

    def lacks(self, row: Row, result: str, **same: str | None) -> str | None:
        """In words, what the `result` in a row lacks; `same` narrows it to a `part` or a `line`. A revision from
        before `missing_inputs` has only the row's own text."""
        gaps = [
            gap
            for gap in self.of("missing_inputs", row.company)
            if gap.result == result and same.items() <= vars(gap).items()
        ]
        return self.words.lacks(gaps) or getattr(row, "missing", None)

    def unvalued(self, company: str) -> list[Row]:
        """The reserves that it must hold and gave no data for. Only its capital knows of those of a line of which
        it lists no policy."""
        rows = {(row.line, row.reserve): row for row in self.of("unvalued_reserves", company)}
        booked = {(row.line, row.reserve) for row in self.of("reserves", company)}
        for gap in self.of("missing_inputs", company):
            if is_absent_reserve(gap) and (gap.line, gap.name) not in booked:
                rows.setdefault((gap.line, gap.name), Row(company=company, line=gap.line, reserve=gap.name))
        return list(rows.values())

    @cached_property
    def booked(self) -> dict[object, Row]:
        """Each reserve's row of `estimates` by the method that was booked, under its `reserve_of`."""
        methods = {reserve_of(row): row.method for row in self.all("reserves")}
        return {
            reserve_of(row): row
            for row in self.all("estimates")
            if methods.get(reserve_of(row)) == row.method
        }

    @cached_property
    def incomplete(self) -> set[str]:
        """The companies whose total reserves are incomplete."""
        totals = company_totals(self.db, [(self.revision.month, self.revision.revision)])
        return {row.company for row in totals if row.reserves_incomplete}

    @cached_property
    def months(self) -> list[Revision]:
        """This revision and those that it rests on, latest first. Across a month that was never valued, those that
        stood when it was published: so it reads the same whenever it is written."""
        shown = [self.revision]
        for back in range(1, _MONTHS_SHOWN):
            month, after = month_end(self.revision.month, -back), shown[-1]
            stood = [
                one
                for one in self._published.values()
                if one.month == month and one.published_at <= self.revision.published_at
            ]
            if after.month == month_end(month, 1) and after.previous_revision:
                stood = [self._published[month, after.previous_revision]]
            shown += stood[-1:]
        return shown

    @cached_property
    def history(self) -> dict[str, list[Row]]:
        """Each company's totals in those `months`, and in the revision before."""
        wanted = [(one.month, one.revision) for one in (*self.months, self.earlier) if one]
        return self.by_company(company_totals(self.db, wanted))

    def across(
        self, revisions: Iterable[Revision | None], table: str, select: str, rest: str = ""
    ) -> list[Row]:
        """Some columns of several revisions, with their `month` and `revision`. The caller keeps them private."""
        wanted = " OR ".join(
            f"(month = '{one.month}' AND revision = {one.revision})" for one in revisions if one
        )
        rows = f"(FROM history.{quoted(table)} WHERE {wanted or 'false'})"
        return fetched(self.db, f"SELECT month, revision, {select} FROM {rows} {rest}", [])

    def by_company(self, rows: Iterable[Row]) -> dict[str, list[Row]]:
        """For rows that were computed over everybody: those that the report may show."""
        return defaultdict(
            list, grouped((row for row in rows if self.only in (None, row.company)), "company")
        )

    @property
    def withheld(self) -> int:
        """The errors and warnings that have no company, and are not shown since they may quote another's rows."""
        return self._findings[1]

    @cached_property
    def others_files(self) -> set[str]:
        """The input files that are not the market's, and that none of the company's results cites."""
        if self.only is None:
            return set()
        files = {
            row.file
            for row in self.stored("input_files")
            if not (is_of_the_market(row.dataset) and self.privacy.allows(row.file, path=True))
        }
        for table in all_tables().values():
            if table.published and {"company", "file"} <= set(table.names):
                text, values = self.selection(table.name)
                cited = fetched(self.db, f"SELECT DISTINCT file {text} AND company IS NOT NULL", values)
                files -= {row.file for row in cited}
        return files

    def concerns(self, line: str | None) -> bool:
        """Whether the market's figures for a line belong in this report."""
        return self.only is None or line is None or line in self._lines

    def bears(self, finding: Row) -> bool:
        """Whether a finding on shared data reaches a line that the report's companies write or lean on."""
        lines: Iterable[str] = _ONLY_FOR.get(finding.dataset, ())
        if finding.line:
            lines = [finding.line]
        elif finding.severity != "error" and finding.dataset in _BY_LINE and finding.file:
            text, values = self.selection(finding.dataset)
            rows = fetched(self.db, f"SELECT DISTINCT line {text} AND file = ?", [*values, finding.file])
            lines = [row.line for row in rows]
        return not lines or any(overlap(line, own) for line in lines for own in self._lines)

    def selection(self, table: str) -> tuple[str, list[object]]:
        """The FROM and WHERE of the rows that are not another company's, and their parameters."""
        text = f"FROM history.{quoted(table)} WHERE month = ? AND revision = ?"
        values: list[object] = [self.revision.month, self.revision.revision]
        if self.only is not None and "company" in all_tables()[table].names:
            return f"{text} AND (company IS NULL OR company = ?)", [*values, self.only]
        return text, values

    def stored(self, table: str) -> list[Row]:
        """Those rows as they are, for a caller that keeps them private itself."""
        text, values = self.selection(table)
        return fetched(self.db, f"{text} ORDER BY {key_order(all_tables()[table])}", values)

    def _may_show(self, table: str, row: Row) -> bool:
        if getattr(row, "company", None):
            return True
        if table == "deliveries":
            return self.privacy.is_public(row.dataset)
        if table == "findings":
            return self.bears(row)
        return table in _OF_THE_MARKET and self.concerns(getattr(row, "line", None))

    @cached_property
    def _findings(self) -> tuple[list[Row], int]:
        shown, withheld = [], 0
        for row in self.stored("findings"):
            row.message = getattr(row, f"message_{self.words.language}") or row.message
            if row.company or self.privacy.allows_general(row.dataset, row.file, row.message):
                shown.append(row)
            else:
                withheld += row.severity != "info" and self.bears(row)
        return shown, withheld

    @cached_property
    def _lines(self) -> set[str]:
        own = []
        for table in (one for one in _GIVE_RESULTS if one != "capital"):
            pool = "pool_line" if table == "loss_factors" else "NULL AS pool_line"
            rows = self.across([self.revision], table, f"company, line, {pool}", "GROUP BY ALL")
            own += [row for row in rows if row.company in self.companies]
        return {line for row in own for line in (row.line, row.pool_line) if line}

    def _companies(self) -> list[str]:
        month, this = self.revision.month, "month = $1 AND revision = $2"
        wanted = dict.fromkeys((*_GIVE_RESULTS, "mismatch_capital"), "true")
        wanted["findings"] = "severity = 'error' AND dataset IS DISTINCT FROM 'yearbooks'"
        asked = (f"SELECT company FROM history.{name} WHERE {this} AND {too}" for name, too in wanted.items())
        found = fetched(self.db, " UNION ".join(asked), [month, self.revision.revision])
        known = sorted(row.company for row in found if row.company and not self.is_peer(row.company))
        if self.is_peer(self.only):
            raise CauceError(
                f"{self.only} was market data only in {month:%Y-%m}, so it has no report. To value it, change "
                "[companies] in cauce.toml and run the month again.",
                f"{self.only} solo fue parte del mercado en {month:%Y-%m}, así que no tiene reporte. Para "
                "valuarla, cambie [companies] en cauce.toml y vuelva a valuar el mes.",
            )
        if self.only is not None and self.only not in known:
            raise no_such_company(self.revision, self.only, known)
        return known if self.only is None else [self.only]


def grouped(rows: Iterable[Row], *names: str) -> dict[Any, list[Row]]:
    """By the value of one column, or by the tuple of several, in the order met."""
    groups, key = defaultdict(list), attrgetter(*names)
    for row in rows:
        groups[key(row)].append(row)
    return dict(groups)


def distinct_matrices(cells: Iterable[Row]) -> list[tuple[list[Row], list[str]]]:
    """Each with its kinds. One matrix often serves both the RRC and the SONR, and is then shown once."""
    distinct: dict[object, tuple[list[Row], list[str]]] = {}
    for (*key, kind), rows in grouped(
        cells, "company", "line", "basis", "currency", "measure", "kind"
    ).items():
        content = frozenset((row.origin, row.development, row.amount, row.exposure) for row in rows)
        distinct.setdefault((*key, content), (rows, []))[1].append(kind)
    return list(distinct.values())


def key_order(table: Table) -> str:
    return ", ".join(f"{quoted(name)} NULLS FIRST" for name in table.key) or "ALL"
