"""Data quality at a glance: each company's datasets by month, and what is late, new and mended."""

import itertools
from collections.abc import Iterable
from operator import attrgetter

from cauce.reports.page.company import counted
from cauce.reports.results import Results, Row, grouped
from cauce.reports.words import vocabulary
from cauce.warehouse import Revision

_MONTHS = 6
_MOST_LISTED = 200
_MOST_RANGES = 5_000
_LATE = {"old_delivery", "only_later_delivery", "movements_missing", "ledger_out_of_date", "old_scenarios"}
_LATE |= {"stale_market_data", "exchange_rate_stale", "file_unchanged", "company_vanished", "late_matrix"}
_LATE |= {"booked_triangle_old", "minimum_pension_stale"}
_STATES = ("error", "late", "warning", "waived", "info", "sound")
_FINDING = (
    "severity, rule, dataset, company, line, file, location, amount, waiver, message, message_en, message_es"
)
_of_revision = attrgetter("month", "revision")
# Files and row numbers change from month to month, and a fault is the same one all the same.
_fault = attrgetter("company", "dataset", "rule")


class Quality:
    def __init__(self, results: Results) -> None:
        self._results, self._now = results, _of_revision(results.revision)
        self.months = results.months[:_MONTHS][::-1]
        rows = results.across([*self.months, results.earlier], "findings", _FINDING, "ORDER BY ALL")
        for row in rows:
            row.message, row.more = getattr(row, f"message_{results.words.language}") or row.message, 0
        self._found = grouped((row for row in rows if row.severity != "info"), "month", "revision")
        self._notes = [row for row in rows if row.severity == "info" and _of_revision(row) == self._now]
        counts = "company, dataset, sum(used) AS used, sum(set_aside) AS set_aside"
        self._delivered = results.across(self.months, "deliveries", counts, "GROUP BY ALL")
        self.faults, self.mended = self._faults(), self._mended()
        self.notes = [
            self._listed(rows) for rows in grouped(self._notes, "company", "dataset", "rule").values()
        ]
        self.groups = self._grid()
        self.counts = counted(self._found.get(self._now, ()))
        self.counts["late"] = sum(one.state == "late" for one in self.faults)
        self.counts["new"] = sum(one.new and one.state != "waived" for one in self.faults)

    def checks(self) -> list[Row]:
        """One that held on the rows that were left has not passed."""
        words, open_rules = self._results.words, {one.rule for one in self.faults if one.state != "waived"}
        rows = self._results.all("quality_results")
        for row in rows:
            shipped = "/" not in row.suite and row.rule in vocabulary()["check"]
            row.name = words.name("check", row.rule) if shipped else row.description
            row.own = None if shipped else row.suite
            if row.success is None:
                row.outcome = "not_run"
            elif row.success:
                row.outcome = "partly" if row.set_aside else "passed"
            else:
                row.outcome = "waived" if row.waived else "failed" if row.rule in open_rules else "noted"
        return sorted(rows, key=lambda row: words.order("outcome", row.outcome))

    def _in(self, revision: Revision | None) -> dict[object, list[Row]]:
        rows = self._found.get(_of_revision(revision), []) if revision else []
        return grouped(rows, "company", "dataset", "rule")

    def _listed(self, rows: list[Row]) -> Row:
        rows = sorted(rows, key=lambda row: (row.file or "", len(row.location or ""), row.location or ""))
        shown = rows[:_MOST_LISTED]
        shown[-1].more = len(rows) - len(shown)
        company, dataset, rule = _fault(rows[0])
        amount = sum(abs(row.amount or 0) for row in rows if row.severity == "error")
        about = {"company": company, "dataset": dataset, "rule": rule, "state": _state(rows)}
        return Row(**about, rows=shown, count=len(rows), amount=amount)

    def _faults(self) -> list[Row]:
        """The gravest first, and then by the pesos that they leave out."""
        results, faults = self._results, []
        before = [(one.month, self._in(one)) for one in self.months[-2::-1]]
        last = self._in(results.previous or results.earlier)
        for key, rows in self._in(results.revision).items():
            fault = self._listed(rows)
            fault.new = bool(results.previous or results.earlier) and key not in last
            fault.since = None
            for month, found in before:
                if key not in found:
                    break
                fault.since = month
            faults.append(fault)
        faults.sort(key=lambda one: (_STATES.index(one.state), -one.amount, not one.new))
        for number, fault in enumerate(faults, 1):
            fault.anchor = f"fault-{number}"
        return faults

    def _mended(self) -> list[Row]:
        """What the last revision or the last month had, and this one has not. Data that are `gone` mend nothing."""
        results, mended = self._results, {}
        now = self._in(results.revision)
        present = {(row.company, row.dataset) for row in results.all("deliveries") if row.used}
        present |= {(None, dataset) for _, dataset in present}
        had = {(row.company, row.dataset) for row in self._delivered if row.used or row.set_aside}
        for revision in (results.previous, results.earlier):
            for key, rows in self._in(revision).items():
                if key not in now and not results.is_peer(rows[0].company):
                    one = mended[key] = self._listed(rows)
                    where = one.company, one.dataset
                    one.revision, one.gone = revision, where in had and where not in present
        return sorted(mended.values(), key=lambda one: _STATES.index(one.state))

    def _whose(self, company: str | None) -> tuple[int, str]:
        """Each own company, then all the peers together, then the data that are nobody's."""
        words = self._results.words
        if company is None:
            return 2, words("shared_data")
        return (1, words("peers")) if self._results.is_peer(company) else (0, company)

    def _grid(self) -> list[Row]:
        results, words = self._results, self._results.words

        def by_cell(rows: Iterable[Row]) -> dict[tuple[tuple[int, str], str], list[Row]]:
            cells: dict[tuple[tuple[int, str], str], list[Row]] = {}
            for row in rows:
                cells.setdefault((self._whose(row.company), row.dataset or ""), []).append(row)
            return cells

        shown = [_of_revision(one) for one in self.months]
        delivered = by_cell(row for row in self._delivered if row.dataset != "companies")
        found = by_cell(row for key in shown for row in self._found.get(key, ()))
        faults, files = by_cell(self.faults), by_cell(results.all("deliveries"))
        aside = by_cell(self._set_aside())
        known = {row.sha256 for row in results.across([results.previous], "input_files", "sha256")}
        new = {row.file for row in results.all("input_files") if results.previous and row.sha256 not in known}
        lines = []
        for number, key in enumerate(
            sorted({*delivered, *found}, key=lambda key: (key[0], not key[1], key[1])), 1
        ):
            counted, open_in = (
                grouped(rows.get(key, ()), "month", "revision") for rows in (delivered, found)
            )
            lines.append(
                Row(
                    whose=key[0],
                    dataset=words.name("dataset", key[1]) if key[1] else words("the_results"),
                    anchor=f"data-{number}",
                    cells=[_cell(counted.get(one, []), open_in.get(one, [])) for one in shown],
                    faults=faults.get(key, []),
                    files=_files(files.get(key, []), new),
                    aside=aside.get(key, []),
                )
            )
        return [
            Row(name=name if rank else results.name(name), lines=rows)
            for (rank, name), rows in grouped(lines, "whose").items()
        ]

    def _set_aside(self) -> list[Row]:
        """Every row that was left out, as runs of row numbers."""
        about = "company, dataset, file, sheet, cause"
        run = f'"row" - dense_rank() OVER (PARTITION BY {about} ORDER BY "row")'
        source, values = self._results.selection("set_aside_rows")
        runs = self._results.db.execute(
            f'SELECT {about}, min("row"), max("row") FROM (SELECT *, {run} AS run {source}) '
            f"GROUP BY {about}, run ORDER BY ALL",
            values,
        ).fetchall()
        found = []
        for key, group in itertools.groupby(runs, lambda row: row[:5]):
            texts = [str(a) if a == b else f"{a}–{b}" for *_, a, b in group if a is not None]
            rows = {"rows": ", ".join(texts[:_MOST_RANGES]), "more": len(texts) > _MOST_RANGES}
            found.append(Row(**dict(zip(about.split(", "), key, strict=True)), **rows))
        return found


def _state(findings: list[Row]) -> str:
    states = {
        "waived" if row.waiver else "late" if row.rule in _LATE else row.severity for row in findings
    } or {"sound"}
    return min(states, key=_STATES.index)


def _cell(delivered: list[Row], findings: list[Row]) -> Row:
    used, aside = (sum(getattr(row, name) for row in delivered) for name in ("used", "set_aside"))
    state = _state(findings) if findings or used or aside else None
    return Row(state=state, used=used if used or aside else None, set_aside=aside)


def _files(deliveries: list[Row], new: set[str]) -> list[Row]:
    return [
        Row(
            file=file,
            new=file in new,
            cut_off=max(
                (row.cut_off for row in rows if row.cut_off and row.used + row.set_aside), default=None
            ),
            counts=[sum(getattr(row, name) for row in rows) for name in vocabulary()["fate"]],
        )
        for file, rows in sorted(grouped(deliveries, "file").items())
    ]
