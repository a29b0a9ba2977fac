"""The books against the source files and the valuation, and the entries that bring their reserves to it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import NO_LINE, lacking
from cauce.catalog.datasets.books import TRIAL_BALANCE
from cauce.catalog.lines import ALSO_PRINTED_UNDER, nearest, overlap, topmost, within
from cauce.catalog.tables.books import BOOK_ACCOUNTS
from cauce.catalog.tables.solvency import JOURNAL, RECONCILIATION
from cauce.core.figures import Figure, absent, total
from cauce.core.findings import Rule
from cauce.core.gaps import Gap
from cauce.solvency.chart import CLAIMS, Account, accounts_of, balance, unmapped
from cauce.solvency.computed import Amounts, computed_amounts
from cauce.valuation import Valuation
from cauce.valuation.company import Company, companies

Row = dict[str, Any]

# What the journal adjusts, and the results that may take the other side, the best first.
_POSTED = {
    "rrc": ("rrc_change",),
    "bonds_in_force": ("rrc_change",),
    "known_claims": ("claims_cost",),
    "sonr": ("sonr_change", "claims_cost"),
    "recoverable": ("recoverable_change",),
} | dict.fromkeys(("catastrophe", "contingency", "special", "fluctuation"), ("reserves_change",))
_DEBITS = ("ceded_premium", "claims_cost", "investments", "recoverable")
# These are facts, so a difference is a fault. The rest are estimates, which differ until the journal is posted.
_FACTS = ("written_premium", "ceded_premium", "claims_cost", "investments", "known_claims")
_SOURCES = dict.fromkeys(("written_premium", "ceded_premium"), "policies")
_SOURCES |= {"claims_cost": "claims", "investments": "holdings"}

_WHAT = (
    "{company}: the books have {booked:,.2f} of `{concept}`{where}, in {accounts}, and Cauce {computed:,.2f}: a "
    "difference of {amount:,.2f}. ",
    "{company}: la contabilidad tiene {booked:,.2f} de {reserve}{where}, en {accounts}, y Cauce "
    "{computed:,.2f}: una diferencia de {amount:,.2f}. ",
)
BOOKS_DIFFER = Rule(
    "books_differ",
    "warning",
    _WHAT[0] + "Correct the books or the source file, or map the accounts under [[accounts]] in cauce.toml.",
    _WHAT[1] + "Corrija la contabilidad o el archivo, o asigne las cuentas en [[accounts]] de cauce.toml.",
)
CLAIMS_DIFFER = Rule(
    "claims_cost_differs",
    "warning",
    _WHAT[0] + "Correct the books or the ledger. If it is the change in the SONR, give that its own account.",
    _WHAT[1]
    + "Corrija la contabilidad o los siniestros. Si es el ajuste de la SONR, llévelo en su propia cuenta.",
)
TO_POST = Rule(
    "reserve_not_posted",
    "info",
    _WHAT[0] + "The view `journal` has the entry.",
    _WHAT[1] + "La vista `journal` tiene la póliza.",
)


@dataclass
class Pair:
    """One concept of one line, on both sides."""

    concept: str
    line: str | None
    accounts: list[Account] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)


def write_reconciliation(valuation: Valuation, life_premiums: pd.DataFrame) -> None:
    """The frame is the query of its name."""
    rows: list[Row] = []
    journal: list[Row] = []
    for company in companies(valuation, tables=[BOOK_ACCOUNTS]):
        if not (accounts := accounts_of(company)):
            en, es = "the month's trial balance", "la balanza del mes"
            valuation.lacks(company.name, "reconciliation", [Gap("dataset", "trial_balance", en=en, es=es)])
            continue
        found = list(_pairs(accounts, computed_amounts(company, life_premiums)))
        pairs = [(one, _compared(company, one, accounts, found)) for one in found]
        rows += [row for _, row in pairs]
        journal += _entries(company, pairs, accounts)
    valuation.write(RECONCILIATION, rows)
    valuation.write(JOURNAL, journal)
    differing = [abs(row["difference"]) for row in rows if row["verdict"] in ("deficit", "excess")]
    valuation.metadata |= {"differences": len(differing), "largest_difference": max(differing, default=0.0)}


def _holding(accounts: Sequence[Account], concept: str) -> list[Account]:
    """Books differ in whether they keep adjustment expenses and salvage apart, so the cost of claims has them."""
    return [one for one in accounts if one.concept in (CLAIMS if concept == "claims_cost" else (concept,))]


def _pairs(accounts: Sequence[Account], computed: Amounts) -> Iterator[Pair]:
    """Lines are joined only where one side does not split them. Accounts that name no line stand against the
    lines that have no account."""
    for concept in sorted({*_FACTS, *_POSTED, *computed}):
        own, ours = _holding(accounts, concept), computed.get(concept, [])
        whole = any(line in (None, NO_LINE) for line, _ in ours)
        kept = set() if whole else {one.line for one in own if one.line}
        if concept == "claims_cost" and any(one.line is None and one.amount for one in own):
            kept = set()  # expenses that name no line are of them all
        rest = whole or any(one.line is None and (one.amount or not kept) for one in own)
        lines = {line: _printed_under(line, kept) for line, _ in ours if line}
        tops = topmost(
            kept | {line for line in lines.values() if not rest or any(overlap(line, k) for k in kept)}
        )
        pairs = {line: Pair(concept, line) for line in (*tops, None)}
        for account in own:
            pairs[nearest(account.line or "", tops)].accounts.append(account)
        for line, figure in ours:
            pairs[nearest(lines.get(line or "", ""), tops)].figures.append(figure)
        for pair in pairs.values():
            if any(one.amount for one in pair.accounts) or any(one.value for one in pair.figures):
                yield pair


def _printed_under(line: str, kept: set[str]) -> str:
    if not any(overlap(line, one) for one in kept):
        for whole, part in ALSO_PRINTED_UNDER.items():
            if whole in kept and within(line, part):
                return whole
    return line


def _tolerance(company: Company, computed: Figure) -> float:
    least, share = (company.parameters[f"reconciliation.tolerance.{name}"] for name in ("amount", "share"))
    return float(max(least, share * abs(computed.value))) if computed.assessed else math.nan


def _sonr_is_posted(company: Company, pairs: Sequence[Pair]) -> bool:
    sides = [(balance(one.accounts, -1), total(one.figures)) for one in pairs if one.concept == "sonr"]
    return all(abs(booked.value - ours.value) <= _tolerance(company, ours) for booked, ours in sides)


def _compared(company: Company, pair: Pair, accounts: Sequence[Account], pairs: Sequence[Pair]) -> Row:
    concept, sign = pair.concept, 1 if pair.concept in _DEBITS else -1
    nothing = Gap(
        "dataset" if concept in _SOURCES else "reserve", _SOURCES.get(concept, concept), line=pair.line
    )
    computed = (total(pair.figures) if pair.figures else absent(nothing)).named("computed")
    booked = balance(pair.accounts, sign) if _holding(accounts, concept) else absent(unmapped(concept))
    booked = lacking(booked.named("booked"), *company.set_aside(TRIAL_BALANCE))
    difference = (booked - computed).named("difference")
    tolerance = _tolerance(company, computed)
    rule: Rule | None = None
    if not difference.assessed:
        verdict = "not_assessed"
    elif round(abs(difference.value), 2) <= tolerance:
        verdict = "agrees"
    else:
        verdict = "deficit" if difference.value < 0 else "excess"
        if sign < 0 and concept in _POSTED:  # the rest of it may be in an account that the map does not know
            unknown = (one.code for one in accounts if one.concept == "unknown" and one.amount)
            difference = lacking(difference, *map(unmapped, unknown))
        rule = None if difference.missing else BOOKS_DIFFER if concept in _FACTS else TO_POST
        if concept == "claims_cost" and _holding(accounts, "sonr") and not _holding(accounts, "sonr_change"):
            # The journal posts the SONR's change here for want of its own account, which is no fault.
            difference = lacking(difference, unmapped("sonr_change"))
            rule = rule and (None if _sonr_is_posted(company, pairs) else CLAIMS_DIFFER)
    subject = "/".join(filter(None, ("reconciliation", concept, pair.line)))
    company.valuation.explain(company.name, subject, difference)
    missing = company.valuation.lacks(
        company.name, "reconciliation", difference.missing, line=pair.line, part=concept
    )
    codes = ", ".join(dict.fromkeys(account.code for account in pair.accounts))
    sides = {"concept": concept, "line": pair.line, "booked": booked.value, "computed": computed.value}
    if rule:
        where = f" ({pair.line})" if pair.line else ""
        company.report(
            rule, **sides, reserve=concept, where=where, accounts=codes or "-", amount=difference.value
        )
    return (
        {"company": company.name, **sides, "difference": difference.value, "tolerance": tolerance}
        | {"verdict": verdict, "accounts": codes or None, "missing": missing}
        | {"status": "incomplete" if missing else "complete"}
    )


def _entries(company: Company, pairs: Sequence[tuple[Pair, Row]], accounts: Sequence[Account]) -> list[Row]:
    """To the cent, whatever the tolerance. A reserve that was not valued is left as the books have it."""
    rows: list[Row] = []
    for pair, compared in pairs:
        excess = round(compared["booked"] - round(compared["computed"], 2), 2)
        if pair.concept not in _POSTED or math.isnan(excess) or not excess:
            continue
        debit, results = -excess if pair.concept in _DEBITS else excess, _POSTED[pair.concept]
        candidates = (_best([a for a in accounts if a.concept == name], pair.line) for name in results)
        sides = (_best(pair.accounts, pair.line), next(filter(None, candidates), None))
        gaps = [
            unmapped(name) for name, one in zip((pair.concept, results[0]), sides, strict=True) if not one
        ]
        gaps += [lacks.complete(Gap("result", "reconciliation"))] if compared["missing"] else []
        missing = company.valuation.lacks(company.name, "journal", gaps, line=pair.line, part=pair.concept)
        entry = {"company": company.name, "entry": len(rows) // 2 + 1, "concept": pair.concept}
        entry |= {"line": pair.line, "status": "incomplete" if missing else "complete"}
        for position, (account, amount) in enumerate(zip(sides, (debit, -debit), strict=True), start=1):
            named = {"account": account.code, "name": account.name} if account else {}
            amounts = {"debit": max(amount, 0.0), "credit": max(-amount, 0.0), "amount": amount}
            rows.append(entry | {"position": position} | named | amounts)
    return rows


def _best(accounts: Sequence[Account], line: str | None) -> Account | None:
    """Of those that may hold the line: its own before a wider one, and then the largest."""
    able = [one for one in accounts if line is None or one.line is None or overlap(one.line, line)]
    return min(able, key=lambda a: (a.line != line, a.line is None, -abs(a.amount), a.code), default=None)
