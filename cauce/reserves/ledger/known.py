"""Known claims (siniestros pendientes de pago): as the company reports them, else as its ledger adds up."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from cauce.catalog.items.general import KNOWN_CLAIMS
from cauce.catalog.lines import BOND_LINES, lineage, nearest, overlap, within
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Figure, absent, given, total
from cauce.core.findings import Finding
from cauce.core.gaps import Gap
from cauce.reserves.estimate import pesos_for, times
from cauce.reserves.ledger import rules
from cauce.valuation.financials import Financials, unreported
from cauce.valuation.rates import Series

NO_LINE = "unallocated"


@dataclass(frozen=True)
class Known:
    """In pesos. `method` is `reported` or `ledger`."""

    line: str
    currency: str
    amount: Figure
    method: str
    complete: bool = True


@dataclass
class KnownClaims:
    """A company's. `parts` add up, and `findings` are where the two sources disagree."""

    parts: list[Known] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    ledger_lines: set[str] = field(default_factory=set)
    whole: bool = False
    """Whether the company reports one figure for all its lines."""

    def of_line(self, line: str) -> Figure | None:
        parts = [one.amount for one in self.parts if within(one.line, line) and one.amount.assessed]
        return (
            (parts[0] if len(parts) == 1 else total(parts).named(f"known_claims ({line})")) if parts else None
        )

    def in_doubt(self, line: str) -> bool:
        """Whether the line's may be in a wider total, or rest on reserves that are incomplete."""
        own = [one for one in self.parts if within(one.line, line)]
        if own:
            return any(one.amount.assessed and not one.complete for one in own)
        return any(
            one.amount.value > 0 and (one.line == NO_LINE or within(line, one.line)) for one in self.parts
        )

    def ceded(self, one: Known, reported: Mapping[str, Figure], retention: Figure | None) -> Figure:
        """The reinsurers' share of a part: of what is `reported` as ceded by line, else by the premium."""
        amount = one.amount.named("best_estimate")
        if level := nearest(one.line, reported):
            same = [other for other in self.parts if nearest(other.line, reported) == level]
            share = amount.value / whole if (whole := _sum(same)) else 1 / len(same)
            return reported[level] if len(same) == 1 else reported[level] * given("share_of_claims", share)
        if inside := [figure for line, figure in reported.items() if within(line, one.line)]:
            alone = sum(overlap(other.line, one.line) for other in self.parts) == 1
            if alone:
                return total(inside)
        if retention:
            return amount * (1 - retention.named("retention"))
        return given(
            "ceded", 0, note="neither ceded_known_claims nor the line's retained premium is reported"
        )


def known_claims(
    financials: Financials, totals: pd.DataFrame, parameters: Parameters
) -> dict[str, KnownClaims]:
    """By company. `totals` is `ledger_totals`."""
    ledgers: dict[str, list[Known]] = defaultdict(list)
    # A surety's reserve for bonds in force already provides for its claims.
    records: Any = totals[~totals["line"].isin(BOND_LINES)].itertuples()
    for row in records:
        ledgers[row.company].append(
            Known(row.line, row.currency, case_reserves(row), "ledger", row.status == "complete")
        )
    return {
        company: _of_company(company, financials, ledgers[company], parameters)
        for company in sorted({*financials.companies(KNOWN_CLAIMS), *ledgers})
    }


def unvalued(known: Mapping[str, KnownClaims], last_month: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """The companies and lines that reported known claims last month, and have none now."""
    for company, rows in last_month.groupby("company"):
        now, by_line = known.get(str(company), KnownClaims()), rows.dropna(subset="line")
        if len(by_line) and not now.whole:
            for line in by_line.loc[by_line["amount"] != 0, "line"]:
                if not any(overlap(line, one.line) for one in now.parts):
                    yield str(company), line
        elif rows["amount"].any() and not now.whole and not now.parts:
            yield str(company), NO_LINE


def kept_shares(policies: pd.DataFrame, series: Series) -> dict[tuple[str, str], Figure]:
    """The share of each company's line that is kept, by its listed premium."""
    rate = pesos_for(series, policies["currency"])
    pesos = policies[["premium", "retained"]].mul(rate, axis=0)
    sums: Any = pesos.groupby([policies["company"], policies["line"]]).sum().itertuples()
    return {
        key: given("retention", min(max(retained / premium, 0), 1), "policies", "of all the premium listed")
        for key, premium, retained in sums
        if premium > 0
    }


def case_reserves(row: Any) -> Figure:
    """Of a row of `ledger_totals`, in pesos."""
    if pd.isna(row.case_reserves):
        return absent(unreported(KNOWN_CLAIMS.name, row.line))
    booked = given("reserves_booked", row.reserves_booked, row.file, "estimates and adjustments, up and down")
    used = given("paid_from_reserves", row.paid_from_reserves, row.file)
    rest = row.case_reserves - (booked - used).value
    amount = booked - used
    if abs(rest) >= 0.005:
        note = "no claim's reserve is below 0, and a closing releases what is left"
        amount += given("unreserved_or_closed", rest, row.file, note)
    amount = replace(amount.named("case_reserves", note=f"in {row.currency}"), value=row.case_reserves)
    if row.currency == "MXN":
        return amount
    if pd.isna(row.exchange_rate):
        return times(
            amount, absent(Gap("series", row.currency.lower(), en="series {name}", es="la serie {name}"))
        )
    return times(amount, given("exchange_rate", row.exchange_rate, "series"))


def _of_company(
    company: str, financials: Financials, ledger: list[Known], parameters: Parameters
) -> KnownClaims:
    reported: dict[str | None, Figure] = {**financials.as_given(company, KNOWN_CLAIMS)}  # type: ignore[dict-item]
    apart, whole = financials.by_line(company, KNOWN_CLAIMS), financials.get(company, KNOWN_CLAIMS)
    # A level that its parts use up has nothing left for the ledger's other lines.
    left = {line: apart.get(str(line), given(one.name, 0)) for line, one in reported.items()}
    if whole.source:
        rest = whole - total(apart.values()) if apart else whole
        reported[None], left[None] = (
            whole,
            rest if rest.value > 1e-6 * abs(whole.value) else given(whole.name, 0),
        )
    result = KnownClaims(ledger_lines={one.line for one in ledger}, whole=None in reported)
    under: dict[str | None, list[Known]] = defaultdict(list)
    wider: dict[str, list[Known]] = defaultdict(list)
    for one in ledger:
        if levels := [level for level in (*lineage(one.line), None) if level in reported]:
            under[levels[0]].append(one)
        elif any(line and overlap(line, one.line) for line in reported):
            wider[one.line].append(one)
        elif one.line != NO_LINE or not reported:
            result.parts.append(one)
    for line, amount in left.items():
        own = under[line]
        # A ledger's line that holds a reported one cannot be set beside what is left without it.
        straddles = any(
            other and other != one.line and within(other, one.line) for one in own for other in reported
        )
        found = [] if straddles else list(_compared(company, line, amount, own, parameters))
        result.findings += found
        if _sum(own) > 0 and amount.value > 0 and not found and not straddles:
            result.parts += _shared(amount, own)
        elif amount.value or line in apart:
            result.parts.append(Known(line or NO_LINE, "MXN", amount, "reported"))
    for line, own in wider.items():
        amount = financials.get(company, KNOWN_CLAIMS, line)
        result.findings += _compared(company, line, amount, own, parameters, wider=True)
    return result


def _sum(ledger: list[Known]) -> float:
    return total(one.amount for one in ledger).value


def _shared(amount: Figure, ledger: list[Known]) -> list[Known]:
    """A reported figure that the ledger bears out takes its lines and currencies."""
    if len(ledger) == 1:
        return [Known(ledger[0].line, ledger[0].currency, amount, "reported")]
    whole = given("all_case_reserves", _sum(ledger), "the claims ledger")
    return [Known(one.line, one.currency, amount * one.amount / whole, "reported") for one in ledger]


def _compared(
    company: str,
    line: str | None,
    reported: Figure,
    ledger: list[Known],
    parameters: Parameters,
    *,
    wider: bool = False,
) -> Iterator[Finding]:
    """Where the ledger's line is `wider` than those reported, its excess may be claims that nobody reports."""
    if not ledger or pd.isna(summed := _sum(ledger)):
        return
    less, more = sorted((abs(reported.value), summed))
    if more - less > max(parameters["ledger.agreement"] * more, 1):
        far = (less >= 0.01 and more > parameters["ledger.unit_slip"] * less) or (wider and summed == more)
        yield (rules.FAR_APART if far else rules.DISAGREES).found(
            dataset="claims", company=company, line=line, reported=reported.value, ledger=summed
        )
