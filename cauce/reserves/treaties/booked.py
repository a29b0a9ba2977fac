"""The reinsurers' part of the booked known claims and SONR, and of the range of unpaid claims."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.treaties import TREATIES
from cauce.catalog.items.reserves import CEDED_KNOWN_CLAIMS, OWN_FIGURES
from cauce.catalog.lines import overlap, within
from cauce.catalog.tables.methods import UNPAID_CLAIMS
from cauce.catalog.tables.treaties import RECOVERABLES, TREATY_CESSIONS, TREATY_GAPS, TREATY_LINES
from cauce.core.figures import Figure, given, total
from cauce.core.findings import Finding, Rule
from cauce.core.gaps import Gap
from cauce.reserves.ledger.known import NO_LINE
from cauce.reserves.ledger.review import stands
from cauce.reserves.treaties import rules
from cauce.reserves.treaties.terms import PROPORTIONAL, line_of
from cauce.valuation import Valuation
from cauce.valuation.company import Company, gap_in
from cauce.valuation.financials import source_of

CESSION_TABLES = (TREATIES, TREATY_CESSIONS, TREATY_LINES, TREATY_GAPS)
"""What a step that uses `Cessions` or `net_ranges` declares that it reads."""
Row = dict[Any, Any]
_POINTS = ("p05", "p75", "p95", "p995")
_NOTES = {
    "known_claims": ("case_reserves", "the treaties, applied claim by claim"),
    "sonr": ("recent_incurred", "what proportional treaties take of the latest months' losses"),
}


@dataclass
class Shares:
    """Of a `gross` amount in the ledger, what each row of `treaty_cessions` takes."""

    gross: float
    parts: list[tuple[Any, float]] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)

    @property
    def ceded(self) -> float:
        return math.fsum(amount for _, amount in self.parts)

    @property
    def share(self) -> float:
        return self.ceded / self.gross if self.gross > 0 else 0.0


def _meet(one: str | None, other: str | None) -> bool:
    return one is None or other is None or NO_LINE in (one, other) or overlap(one, other)


def _treaties(company: Company, line: str) -> list[Any]:
    return [row for row in company.records(TREATIES) if _meet(line_of(row), line)]


def shares_of(company: Company, line: str, reserve: str, currency: str | None = None) -> Shares:
    """Known claims cede what their case reserves do. Claims still to come cede what the latest losses did to
    proportional treaties: a large loss in the past is no reason to count on an excess of loss."""
    known = reserve == "known_claims"
    ledgers = [row for row in company.records(TREATY_LINES) if _meet(row.line, line)]
    if known and any(row.currency == currency and row.outstanding > 0 for row in ledgers):
        ledgers = [row for row in ledgers if row.currency == currency]
    own = {(row.line, row.currency) for row in ledgers}
    shares = Shares(round(math.fsum(row.outstanding if known else row.recent for row in ledgers), 4))
    for row in company.records(TREATY_CESSIONS):
        amount = row.ceded_outstanding if known else row.ceded_recent * (row.kind in PROPORTIONAL)
        if (row.line, row.currency) in own and abs(amount) > 1e-6 and shares.gross > 0:
            shares.parts.append((row, amount))
    gaps = company.records(TREATY_GAPS)
    shares.gaps = [gap_in(row) for row in gaps if row.open and _meet(line_of(row), line)]
    if any(row.status != "complete" for row in ledgers):
        shares.gaps.append(rules.LEDGER_IN_DOUBT)
    return shares


class Cessions:
    """Puts the treaties' cession in the place of the one that a booked reserve took from its premiums."""

    def __init__(self, valuation: Valuation) -> None:
        self._valuation, self._shared = valuation, dict[Any, Any]()
        self._owed: list[tuple[Row, Row]] = []
        self._findings: dict[Finding, None] = {}

    def cede(self, row: Row) -> bool:
        """Whether the treaties gave the row its `ceded` and `recoverable`. What they lack is added to its `gaps`."""
        if row["reserve"] not in _NOTES:
            return False
        company, line = Company(self._valuation, row["company"], self._shared), row["line"]
        scope = None if line == NO_LINE else line
        row["gaps"] += company.set_aside(TREATIES, line=scope)
        claims = row["best_estimate"] - (0 if pd.isna(row["expenses"]) else row["expenses"])
        if not (treaties := _treaties(company, line)) or pd.isna(claims):
            return False
        own_sonr, before = (row["reserve"], row["method"]) == ("sonr", "reported"), row["ceded"]
        theirs = OWN_FIGURES["sonr"].ceded
        if own_sonr and (company.item(theirs).source or any(_meet(n, line) for n in company.by_line(theirs))):
            return False
        shares = shares_of(company, line, row["reserve"], row["currency"])
        row["gaps"] += shares.gaps
        proportional = [one for one in treaties if one.kind in PROPORTIONAL]
        if shares.gross <= 0:
            # With no recent loss to go by, the SONR keeps the cession of its premiums, if they give any.
            if claims and (row["reserve"] == "known_claims" or (proportional and not before > 0)):
                row["gaps"].append(rules.lacks_ledger(line))
            return False
        self._owe(company, row, claims, shares)
        if shares.parts:
            row["gaps"] += company.set_aside(REINSURANCE)
        if row["reserve"] == "sonr" and not own_sonr:
            _retain_deviation(row, 1 - before / claims if claims else math.nan, 1 - shares.share)
        agree = math.isclose(claims, shares.gross, rel_tol=company.parameters["ledger.agreement"], abs_tol=1)
        if row["reserve"] == "known_claims" and not agree:
            self._doubt(row, rules.NOT_THE_LEDGER, reported=claims, ledger=shares.gross)
        self._compare(company, row, before, proportional)
        return True

    def close(self) -> None:
        """Once the booked rows have their status."""
        self._valuation.write(RECOVERABLES, [owed | {"status": row["status"]} for row, owed in self._owed])
        self._valuation.report(*self._findings)

    def _owe(self, company: Company, row: Row, claims: float, shares: Shares) -> None:
        path, (name, note) = f"{row['line']}/{row['currency']}/{row['reserve']}", _NOTES[row["reserve"]]
        best = given("best_estimate", claims, note="less expenses", link=f"estimates/{path}/{row['method']}")
        gross = given(name, shares.gross, "the claims ledger")
        same = defaultdict(list)
        for one, amount in shares.parts:
            taken = given(f"ceded_{name} ({one.line}, {one.currency})", amount, source_of(one), note)
            same[one.treaty, one.kind, one.start, one.reinsurer].append((one, taken))
        ceded, owed = list[Figure](), list[Figure]()
        for (treaty, kind, start, reinsurer), parts in same.items():
            label, first = f"({reinsurer}, {treaty}, {start:%Y-%m-%d})", parts[0][0]
            probability = given("default_probability", first.default_probability, first.credit_source)
            ceded.append((best * total(taken for _, taken in parts) / gross).named(f"ceded {label}"))
            owed.append((ceded[-1] * (1 - probability)).named(f"recoverable {label}"))
            columns = {name: row[name] for name in ("company", "line", "currency", "reserve")}
            columns |= {"treaty": treaty, "kind": kind, "start": start, "reinsurer": reinsurer}
            columns |= {"ceded": ceded[-1].value, "recoverable": owed[-1].value}
            self._owed.append((row, columns | {"default_probability": probability.value}))
        row["ceded"], row["recoverable"] = total(ceded).value, total(owed).value
        recoverable = total(owed).named("recoverable", note=note)
        self._valuation.explain(company.name, f"reserves/{path}/recoverable", recoverable)

    def _compare(self, company: Company, row: Row, before: float, proportional: list[Any]) -> None:
        """With what the company says elsewhere that it cedes."""
        where = {"dataset": TREATIES.name, "company": company.name, "line": row["line"]}
        reported = row["reserve"] == "known_claims" and any(
            _meet(line, row["line"]) for line in company.by_line(CEDED_KNOWN_CLAIMS)
        )
        ledgers = {one.line for one in company.records(TREATY_LINES) if _meet(one.line, row["line"])}
        if reported:
            if not math.isclose(before, row["ceded"], rel_tol=company.parameters["ledger.agreement"]):
                self._findings[rules.REPORTED_DIFFERS.found(**where, reported=before, ceded=row["ceded"])] = (
                    None
                )
        elif before >= 0.005 and not all(any(within(n, line_of(t)) for t in proportional) for n in ledgers):
            self._doubt(row, rules.NO_PROPORTIONAL)

    def _doubt(self, row: Row, rule: Rule, **fields: Any) -> None:
        found = rule.found(dataset=TREATIES.name, company=row["company"], line=row["line"], **fields)
        self._findings[found] = None
        if stands(found, self._valuation.settings.waivers):
            row["gaps"].append(rules.unanswered(found))


def _retain_deviation(row: Row, before: float, now: float) -> None:
    """The estimate's deviation is of the share that its premiums kept `before`."""
    if before > 1e-9:
        row["deviation"] *= max(now, 0) / before
    elif before <= 1e-9 < now:
        row["gaps"].append(rules.NO_RETAINED_DEVIATION)


def net_of(amount: float, known: float, ceded_known: float, share: float) -> float:
    """Up to the `known` claims an outcome cedes as they do, and beyond them `share`. The net amount rises with the
    gross one, so a percentile of one gives that of the other.

    >>> net_of(1500, 1000, 600, 0.2), net_of(500, 1000, 600, 0.2)
    (800.0, 200.0)
    """
    if known > 0 and amount < known:
        return amount * (1 - ceded_known / known)
    return known - ceded_known + (amount - known) * (1 - share)


def net_ranges(valuation: Valuation) -> list[Row]:
    """The rows of `net_unpaid_claims`."""
    unpaid, shared, rows = valuation.read(UNPAID_CLAIMS), dict[Any, Any](), []
    unpaid = unpaid[unpaid["unpaid"].notna() & (unpaid["basis"] == "premium")]
    groups: Any = unpaid.groupby(["company", "line"])
    for (name, line), own in groups:
        if not _treaties(company := Company(valuation, name, shared), line):
            continue
        known, later = shares_of(company, line, "known_claims"), shares_of(company, line, "sonr")
        sound = later.gross > 0 and not (known.gaps or company.set_aside(TREATIES, line=line))
        weights = own["unpaid"].clip(lower=1e-9)
        weights /= weights.groupby([own["measure"], own["method"]]).transform("sum")
        for row, weight in zip(own.to_dict("records"), weights, strict=True):
            # A projection of booked claims leaves out those that are known.
            part = weight * (row["measure"] != "booked")
            terms = known.gross * part, known.ceded * part, later.share if later.gross > 0 else math.nan
            net = net_of(row["unpaid"], *terms)
            rows.append(
                {key: row[key] for key in ("company", "line", "currency", "basis", "measure", "method")}
                | {"gross": row["unpaid"], "ceded": row["unpaid"] - net, "net": net}
                | {point: net_of(row[point], *terms) for point in _POINTS}
                | {"status": row["status"] if sound else "incomplete"}
            )
    return rows
