"""The size of each line and what is ceded of it: tables G1 and I of the RSCF."""

from cauce.catalog.lines import overlap
from cauce.reports.pack.shared import remark, status_of, table, total_of, whole
from cauce.reports.results import Results, grouped, reserve_of
from cauce.reports.totals import fetched
from cauce.reports.workbook.sheet import NOT_ASSESSED, Cell, Live, Marked, Sheet, added, assessed


def sheets(results: Results) -> list[Sheet]:
    return [_limits(results), _treaties(results), _reinsurers(results), _recoverables(results)]


def volumes(results: Results) -> Sheet:
    words = results.words
    sheet = table(results, "rscf_g1", "line policies written ceded_premium kept insured insured_kept status")

    def add(line: str, written: float | None, kept: float | None, **cells: Cell) -> None:
        formula = f"{sheet.here('written')}-{sheet.here('kept')}"
        ceded = NOT_ASSESSED if written is None or kept is None else Live(formula, written - kept)
        amounts = {"written": assessed(written), "ceded_premium": ceded, "kept": assessed(kept)}
        sheet.add(line=words.name("line", line), **amounts, **cells)

    month = results.revision.month
    reported = {(r.item, r.line): r.amount for r in results.all("financials") if r.data_month == month}

    def flows(line: str, *listed: float | None) -> tuple[float | None, float | None]:
        """As reported, since a listing may leave out the policies that ended."""
        if ("written_premium", line) in reported or not listed:
            return reported.get(("written_premium", line)), reported.get(("retained_premium", line))
        return listed[0], listed[1]

    listed = results.all("premium_volumes")
    for row in sorted(listed, key=lambda row: words.order("line", row.line)):
        add(
            row.line,
            *flows(row.line, row.written, row.retained_written),
            policies=assessed(row.policies),
            insured=assessed(row.sum_insured or row.bonded_amount or None),
            insured_kept=assessed(
                row.retained_sum_insured if row.sum_insured else row.retained_bonded_amount or None
            ),
            status=status_of(results, [row]),
        )
    text, values = results.selection("policy_reserves")
    counting = f"SELECT line, count(DISTINCT policy) AS policies {text} AND state = 'in_force' GROUP BY 1"
    counts = {row.line: row.policies for row in fetched(results.db, counting, values)}
    lives = grouped(results.all("life_volumes"), "line")
    others = {*lives, *(line for item, line in reported if item == "written_premium" and line)}
    for line in sorted(others, key=lambda line: words.order("line", line)):
        if not any(overlap(line, row.line) for row in listed) or line in lives:
            add(
                line,
                *flows(line),
                policies=assessed(counts.get(line)),
                insured=assessed(whole(row.sum_assured for row in lives.get(line, ()))),
                insured_kept=NOT_ASSESSED,
                status=status_of(results, lives[line]) if line in lives else None,
            )
    return sheet


def _limits(results: Results) -> Sheet:
    name = results.words.name
    sheet = table(results, "rscf_i1", "table concept line limit largest status")
    for row in results.all("retention_limits"):
        number, amounts = "I1" if row.rule == "risk" else "I2", (assessed(row.amount), assessed(row.largest))
        sheet.add(row, table=number, concept=name("rule", row.rule), limit=amounts[0], largest=amounts[1])
    return sheet


def _treaties(results: Results) -> Sheet:
    name = results.words.name
    sheet = table(
        results,
        "rscf_i4",
        "treaty concept line start end currency cession priority limit reinsurer participation",
    )
    for row in (row for row in results.all("treaties") if row.end.year >= results.revision.month.year):
        kept = row.retained_line if row.priority is None else row.priority
        limit = row.limit or (kept * row.surplus_lines if kept and row.surplus_lines else None)
        sheet.add(
            row, concept=name("filed_treaty", row.kind), priority=kept, limit=limit, participation=row.share
        )
    return sheet


def _reinsurers(results: Results) -> Sheet:
    name, every = results.words.name, results.all("reinsurance")
    sheet = table(results, "rscf_i5", "reinsurer register rating ceded_premium share xl_cost")
    ceded = sum(row.ceded_premium for row in every)
    for rows in grouped(every, "reinsurer").values():
        own, first = sum(row.ceded_premium for row in rows), rows[0]
        standing = "domestic" if not first.foreign else "registered" if first.registered else "unregistered"
        sheet.add(
            first,
            register=name("filed_text", standing),
            rating=name("filed_text", first.rating) if first.rating else NOT_ASSESSED,
            ceded_premium=own,
            share=assessed(own / ceded if ceded else None),
            xl_cost=sum(row.xl_cost for row in rows) or remark(results, "not_reported"),
        )
    return sheet


def _recoverables(results: Results) -> Sheet:
    """Treaties say who owes a reserve's. The rest stands by reserve alone."""
    words, owed = results.words, results.all("recoverables")
    sheet = table(results, "rscf_i7", "reserve reinsurer recoverable status")
    placed, first = set(map(reserve_of, owed)), sheet.next_row
    rest = [row for row in results.all("reserves") if row.recoverable != 0 and reserve_of(row) not in placed]
    groups = grouped(owed, "reserve", "reinsurer") | {
        (kind, ""): rows for kind, rows in grouped(rest, "reserve").items()
    }
    for kind, reinsurer in sorted(groups, key=lambda key: (words.order("reserve", key[0]), key[1])):
        rows = groups[kind, reinsurer]
        sheet.add(
            reserve=words.name("reserve", kind),
            reinsurer=reinsurer or Marked(words("not_split"), "alert"),
            recoverable=added(row.recoverable for row in rows),
            status=status_of(results, rows),
        )
    if groups:
        sheet.add(
            reserve=Marked(words.name("column", "total"), "strong"),
            recoverable=total_of(sheet, "recoverable", range(first, sheet.next_row)),
            status=status_of(results, [*owed, *rest, *results.unvalued(results.companies[0])]),
        )
    return sheet
