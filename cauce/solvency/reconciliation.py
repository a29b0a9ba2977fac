"""The books against the source files and the valuation, and the entries that bring their reserves to it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from cauce.capital import lacks
from cauce.capital.assessment import NO_LINE, lacking
from cauce.capital.funds import holdings_of
from cauce.capital.portfolio import rates_lacking
from cauce.catalog.datasets.books import TRIAL_BALANCE
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.lines import ALSO_PRINTED_UNDER, nearest, overlap, topmost, within
from cauce.catalog.tables.reserves import PREMIUM_VOLUMES, RESERVES, UNVALUED_RESERVES
from cauce.catalog.tables.solvency import JOURNAL, RECONCILIATION
from cauce.core.figures import Figure, absent, given, total
from cauce.core.findings import Rule
from cauce.core.gaps import Gap
from cauce.core.text import is_company
from cauce.solvency.chart import Account, mapped
from cauce.valuation import Valuation
from cauce.valuation.company import Company, companies

Row = dict[str, Any]
Amounts = dict[str, list[tuple[str | None, Figure]]]

_CONCEPT_OF = dict.fromkeys(("life", "life_floor", "pension", "pension_additional"), "rrc")
_CONCEPT_OF |= {"pension_outstanding": "known_claims", "fluctuation_additional": "fluctuation"}
# What the journal adjusts, and the results that may take the other side, the best first.
_POSTED = {
    "rrc": ("rrc_change",),
    "bonds_in_force": ("rrc_change",),
    "known_claims": ("claims_cost",),
    "sonr": ("sonr_change", "claims_cost"),
    "recoverable": ("recoverable_change",),
} | dict.fromkeys(("catastrophe", "contingency", "special", "fluctuation"), ("reserves_change",))
_DEBITS = ("ceded_premium", "investments", "recoverable")
# These are facts, so a difference is a fault. The rest are estimates, which differ until the journal is posted.
_FACTS = ("written_premium", "ceded_premium", "investments", "known_claims")

_WHAT = (
    "{company}: the books have {booked:,.2f} of `{concept}`{where}, in {accounts}, and Cauce {computed:,.2f}: a "
    "difference of {amount:,.2f}. ",
    "{company}: la contabilidad tiene {booked:,.2f} de `{concept}`{where}, en {accounts}, y Cauce "
    "{computed:,.2f}: una diferencia de {amount:,.2f}. ",
)
BOOKS_DIFFER = Rule(
    "books_differ",
    "warning",
    _WHAT[0] + "Correct the books or the source file, or map the accounts under [[accounts]] in cauce.toml.",
    _WHAT[1] + "Corrija la contabilidad o el archivo, o asigne las cuentas en [[accounts]] de cauce.toml.",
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


def write_reconciliation(valuation: Valuation) -> None:
    rows: list[Row] = []
    journal: list[Row] = []
    for company in companies(valuation, tables=[TRIAL_BALANCE]):
        books = [row for row in company.records(TRIAL_BALANCE) if row.month.date() == company.month]
        if not books:
            en, es = "the month's trial balance", "la balanza del mes"
            valuation.lacks(company.name, "reconciliation", [Gap("dataset", "trial_balance", en=en, es=es)])
            continue
        computed = _computed(company)
        rules = [rule for rule in company.settings.accounts if is_company(rule.company, company.name)]
        accounts = mapped(books, rules, {line for of in computed.values() for line, _ in of if line})
        pairs = [(one, _compared(company, one, accounts)) for one in _pairs(accounts, computed)]
        rows += [row for _, row in pairs]
        journal += _entries(company, pairs, accounts)
    valuation.write(RECONCILIATION, rows)
    valuation.write(JOURNAL, journal)
    differing = [abs(row["difference"]) for row in rows if row["verdict"] in ("deficit", "excess")]
    valuation.metadata |= {"differences": len(differing), "largest_difference": max(differing, default=0.0)}


def _computed(company: Company) -> Amounts:
    amounts: Amounts = defaultdict(list)

    def add(concept: str, row: Any, value: float, name: str, table: str, link: str = "") -> None:
        figure = given(name, value, table, link=link)
        whole = Gap("result", table, line=row.line)
        sound = row.status == "complete" and figure.assessed
        amounts[concept].append((row.line, figure if sound else lacking(figure, lacks.complete(whole))))

    for row in company.records(PREMIUM_VOLUMES):
        for concept, value in (("written", row.written_year_to_date), ("ceded", row.ceded_year_to_date)):
            add(f"{concept}_premium", row, value, f"{concept} ({row.line})", PREMIUM_VOLUMES.name)
    for row in company.records(RESERVES):
        name = f"{row.reserve} ({row.line}, {row.currency})"
        link = f"reserves/{row.line}/{row.currency}/{row.reserve}"
        add(_CONCEPT_OF.get(row.reserve, row.reserve), row, row.total, name, RESERVES.name, link)
        if row.recoverable:  # also when it was not assessed
            add("recoverable", row, row.recoverable, name, RESERVES.name, f"{link}/recoverable")
    unvalued = [lacks.reserve(row.reserve, row.line) for row in company.records(UNVALUED_RESERVES)]
    for gap in dict.fromkeys(unvalued + [gap for gap in company.lacked("cusf") if gap.kind == "reserve"]):
        for concept in (_CONCEPT_OF.get(gap.name, gap.name), *{"recoverable"} & {*amounts}):
            amounts[concept].append((gap.line, absent(gap)))
    if company.records(HOLDINGS):
        held = holdings_of(company).query("asset_class != 'cash'")
        by_class = held.groupby("asset_class")["pesos"].sum(skipna=False).items()
        figure = total(given(str(name), value, HOLDINGS.name) for name, value in by_class).named("holdings")
        gaps = [*company.set_aside(HOLDINGS), *rates_lacking(held, company.valuation.series.exchange_rate)]
        amounts["investments"].append((None, lacking(figure, *gaps)))
    return amounts


def _pairs(accounts: Sequence[Account], computed: Amounts) -> Iterator[Pair]:
    """Lines are joined only where one side does not split them. Accounts that name no line stand against the
    lines that have no account."""
    for concept in sorted({*_FACTS, *_POSTED, *computed}):
        own, ours = [one for one in accounts if one.concept == concept], computed.get(concept, [])
        whole = any(line in (None, NO_LINE) for line, _ in ours)
        kept = set() if whole else {one.line for one in own if one.line}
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


def _compared(company: Company, pair: Pair, accounts: Sequence[Account]) -> Row:
    concept, sign = pair.concept, 1 if pair.concept in _DEBITS else -1
    source = "holdings" if concept == "investments" else "policies" if "premium" in concept else concept
    nothing = Gap("reserve" if source == concept else "dataset", source, line=pair.line)
    computed = (total(pair.figures) if pair.figures else absent(nothing)).named("computed")
    booked = total(
        given(f"{a.code} {a.name or ''}".strip(), sign * a.amount, a.source) for a in pair.accounts
    )
    if not any(account.concept == concept for account in accounts):
        booked = absent(_unmapped(concept))
    booked = lacking(booked.named("booked"), *company.set_aside(TRIAL_BALANCE))
    difference = (booked - computed).named("difference")
    least, share = (company.parameters[f"reconciliation.tolerance.{name}"] for name in ("amount", "share"))
    tolerance = max(least, share * abs(computed.value)) if computed.assessed else math.nan
    if not difference.assessed:
        verdict = "not_assessed"
    elif round(abs(difference.value), 2) <= tolerance:
        verdict = "agrees"
    else:
        verdict = "deficit" if difference.value < 0 else "excess"
        if sign < 0 and concept in _POSTED:  # the rest of it may be in an account that the map does not know
            unknown = (one.code for one in accounts if one.concept == "unknown" and one.amount)
            difference = lacking(difference, *map(_unmapped, unknown))
    subject = "/".join(filter(None, ("reconciliation", concept, pair.line)))
    company.valuation.explain(company.name, subject, difference)
    missing = company.valuation.lacks(
        company.name, "reconciliation", difference.missing, line=pair.line, part=concept
    )
    codes = ", ".join(dict.fromkeys(account.code for account in pair.accounts))
    sides = {"concept": concept, "line": pair.line, "booked": booked.value, "computed": computed.value}
    if verdict in ("deficit", "excess") and not missing:
        where = f" ({pair.line})" if pair.line else ""
        rule = BOOKS_DIFFER if concept in _FACTS else TO_POST
        company.report(rule, **sides, where=where, accounts=codes or "-", amount=difference.value)
    return (
        {"company": company.name, **sides, "difference": difference.value, "tolerance": tolerance}
        | {"verdict": verdict, "accounts": codes or None, "missing": missing}
        | {"status": "incomplete" if missing else "complete"}
    )


def _unmapped(what: str) -> Gap:
    return Gap("setting", "accounts", en="[[{name}]] for {what}", es="[[{name}]] para {what}", what=what)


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
            _unmapped(name) for name, one in zip((pair.concept, results[0]), sides, strict=True) if not one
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
