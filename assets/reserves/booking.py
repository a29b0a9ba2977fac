"""Which estimate is booked, and its risk margin."""

import math
from dataclasses import replace
from itertools import groupby
from typing import Any

import pandas as pd

from assets.reserves.basis import METHODS
from assets.reserves.ledger import Key
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.market import CURVES, SERIES
from cauce.catalog.items.general import RCS, WRITTEN_PREMIUM
from cauce.catalog.lines import topmost, within
from cauce.catalog.settings.methods import TRIANGLE_METHODS
from cauce.catalog.tables.capital import REQUIREMENTS
from cauce.catalog.tables.market import POOL_MEMBERS
from cauce.catalog.tables.reserves import BEST_ESTIMATES, ESTIMATES, RESERVES
from cauce.catalog.tables.run import OPENING_BALANCES
from cauce.core.figures import Figure, absent, given, so_far, total
from cauce.core.findings import Finding
from cauce.core.months import month_end
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves import margin, rules
from cauce.reserves.levels import Levels, claims_not_split, reported_whole
from cauce.reserves.recoverables import Reinsurers

_BONDS = "bonds_in_force"
_WITH_MARGIN = ("rrc", "sonr", "life")
Row = dict[Any, Any]


def _key(row: Row) -> Key:
    return Key(*(row[name] for name in Key._fields))


@step(
    "reserves",
    reads=[ESTIMATES, POOL_MEMBERS, FINANCIALS, REINSURANCE, CURVES, SERIES],
    writes=[BEST_ESTIMATES],
)
def best_estimates(work: Work) -> None:
    """The estimate that is booked for each reserve: the one that the settings choose, else the default."""
    estimates, findings = work.read(ESTIMATES).to_dict("records"), list[Finding]()
    if not estimates:
        return
    booked = [_choose(work, key, list(rows), findings) for key, rows in groupby(estimates, _key)]
    booked = _at_one_level(work, booked, findings)
    for number, entry in enumerate(work.settings.booking, start=1):
        if not any(entry.covers(row["company"], row["line"], row["reserve"]) for row in estimates):
            findings.append(rules.BOOKING_UNUSED.found(number=number, method=entry.method))
    reinsurers, gaps = Reinsurers(work.read(REINSURANCE), work.parameters), work.gaps(REINSURANCE)
    curve_rows_lost = work.gaps(CURVES).reach(None)
    for row in booked:
        key = _key(row)
        where: dict[str, Any] = {"company": key.company, "line": key.line}
        unsure_rate = row["best_estimate"] and work.series.exchange_rate(key.currency).missing
        if unsure_rate or (curve_rows_lost and _rests_on_curve(row)):
            row["status"] = "incomplete"
        if row["ceded"] == 0 and pd.isna(row["recoverable"]):
            row["recoverable"] = 0.0
        elif abs(row["ceded"]) > 0:
            probability = reinsurers.default_probability(key.company, key.line).value
            recoverable = reinsurers.recoverable(key.company, key.line, _leaf(row, "ceded"))
            if pd.isna(row["recoverable"]) or math.isclose(row["recoverable"], recoverable.value):
                row["recoverable"] = recoverable.value
                work.explain(key.company, f"reserves/{key.path}/recoverable", recoverable)
            if gaps.reach(key.company, key.line):
                row["status"] = "incomplete"
            if not reinsurers.panel(key.company, key.line):
                findings.append(rules.NO_REINSURER.found(**where, probability=probability))
        if key.reserve in ("rrc", "sonr") and key.currency not in work.curves:
            findings.append(rules.NO_CURVE.found(dataset=CURVES.name, currency=key.currency))
        if key.reserve != "life" and row["best_estimate"] < 0:
            findings.append(rules.NEGATIVE.found(**where, reserve=key.reserve, value=row["best_estimate"]))
    work.write(BEST_ESTIMATES, [{name: row[name] for name in BEST_ESTIMATES.names} for row in booked])
    work.report(*dict.fromkeys(findings), *_counted_twice(work, booked))
    work.metadata["best_estimate"] = float(pd.Series([row["best_estimate"] for row in booked]).sum())


def _at_one_level(work: Work, booked: list[Row], findings: list[Finding]) -> list[Row]:
    """Without the SONRs that another level of the same line already holds."""
    members, kept = work.read(POOL_MEMBERS).query("valued and basis == 'premium'"), []
    for company, group in groupby(booked, lambda row: str(row["company"])):
        rows, own = list(group), members[members["company"] == company]
        sonr, policies, known = (
            {r["line"] for r in rows if r["reserve"] == n} for n in ("sonr", "rrc", "known_claims")
        )
        if len(topmost({*sonr, *known})) == len({*sonr, *known}):
            kept += rows
            continue
        written = work.financials.by_line(company, WRITTEN_PREMIUM)
        reported = reported_whole(work.financials, company, (0, *range(work.month.month, 60, 12)))
        dropped, found = Levels(
            company, sonr, {*own["line"]}, policies, written, reported
        ).counted_elsewhere()
        rows = [row for row in rows if row["reserve"] != "sonr" or row["line"] not in dropped]
        found += claims_not_split(
            company, {r["line"] for r in rows if r["method"] in TRIANGLE_METHODS}, known
        )
        waivers = work.settings.waivers
        unsure = [f.line for f in found if f.doubt and not any(waiver.covers(f) for waiver in waivers)]
        for row in rows:
            doubted = row["reserve"] == "sonr" and any(within(row["line"], line) for line in unsure)
            kept.append(row | {"status": "incomplete"} if doubted else row)
        findings += found
    return kept


def _rests_on_curve(row: Row) -> bool:
    """Caución's duration is not discounted, nor is that of claims paid within the year."""
    discounted = row["reserve"] == "sonr" or (row["reserve"] == "rrc" and row["line"] != "caucion")
    return bool(
        row["reserve"] == "life" or (discounted and row["deviation"] > 0 and row["duration"] not in (0, 1))
    )


def _counted_twice(work: Work, booked: list[Row]) -> list[Finding]:
    members = work.read(POOL_MEMBERS).query("sonr_measure == 'paid' and basis == 'premium'")
    held = [
        (row["company"], row["line"], row["reserve"], row["method"])
        for row in booked
        if row["best_estimate"] > 0
    ]
    known = {key[:2] for key in held if key[2] == "known_claims"}
    statutory = {key[:2] for key in held if key[2:] == ("sonr", "statutory")}
    both = known & statutory & set(zip(members["company"], members["line"], strict=True))
    return [rules.CLAIMS_IN_SONR.found(company=company, line=line) for company, line in sorted(both)]


def _choose(work: Work, key: Key, rows: list[Row], findings: list[Finding]) -> Row:
    where: dict[str, Any] = {"company": key.company, "line": key.line, "reserve": key.reserve}
    asked = [entry.method for entry in work.settings.booking if entry.covers(**where)]
    valued = {row["method"]: row for row in rows if pd.notna(row["best_estimate"])}
    if asked and asked[-1] in valued:
        return valued[asked[-1]]
    defaults = [row for row in rows if row["is_default"]]
    # A company's own bonds prevail over what its published matrix suggests.
    default = min(defaults, key=lambda row: row["method"] == "from_triangle", default=None)
    if default is None:
        default = dict.fromkeys(rows[0], math.nan) | key._asdict() | {"shape": None, "flows": None}
        default |= {"method": "statutory", "status": "incomplete"}
        lacking = absent("a method under [[booking]]").named("best_estimate")
        work.explain(key.company, f"estimates/{key.path}/statutory", lacking)
    if asked and asked[-1] != default["method"]:
        findings.append(rules.METHOD_UNAVAILABLE.found(**where, method=asked[-1], booked=default["method"]))
    if valued and pd.isna(default["best_estimate"]):
        findings.append(rules.NOTHING_BOOKED.found(**where, methods=", ".join(valued)))
    return default


@step("reserves", reads=[BEST_ESTIMATES, OPENING_BALANCES, REQUIREMENTS], writes=[RESERVES])
def risk_margin(work: Work) -> None:
    """Each booked reserve with its risk margin: the cost of its share of last month's RCS."""
    booked = work.read(BEST_ESTIMATES).to_dict("records")
    if not booked:
        return
    last = _last_rcs(work.read(OPENING_BALANCES))
    current = {row["company"]: row for row in work.read(REQUIREMENTS).to_dict("records")}
    sharing = (*_WITH_MARGIN, _BONDS) if work.settings.reserves.bonds_dilute else _WITH_MARGIN
    gaps, reserves = work.gaps(FINANCIALS), []
    for company, group in groupby(booked, lambda row: str(row["company"])):
        rows = list(group)
        deviations = {
            _key(row): _leaf(row, "deviation", f"deviation ({_key(row).path})")
            for row in rows
            if row["reserve"] in sharing and row["deviation"] > 0
        }
        rcs = _rcs(last.get(company), current.get(company), gaps.reach(company, RCS.name))
        short = [row for row in rows if row["reserve"] in sharing and _short_of_deviation(row)]
        if any(key.reserve != _BONDS for key in deviations):
            _report(work, company, short, rcs, first_month=company not in last)
        # A SONR with no estimate is as absent from the base as one with no factors, which has no row at all.
        lacks = tuple(f"deviation ({_key(row).path})" for row in short if row["reserve"] != "sonr")
        whole = replace(total(deviations.values()).named("all_deviations"), missing=lacks)
        for row in rows:
            deviation = deviations.get(_key(row))
            reserves.append(_reserve(work, row, deviation and margin.capital_base(deviation, whole, rcs)))
    work.write(RESERVES, reserves)
    work.metadata["risk_margin"] = float(pd.Series([row["risk_margin"] for row in reserves]).sum())


def _short_of_deviation(row: Row) -> bool:
    return bool(pd.isna(row["deviation"]) or row["left_out"] > 0)


def _last_rcs(opening: pd.DataFrame) -> dict[str, Row]:
    """Each company's: as reported whole, else the sum of the lines that it reported, else as computed."""
    last = {}
    for company, rows in opening[(opening["item"] == RCS.name) & opening["amount"].notna()].groupby(
        "company"
    ):
        reported = rows[rows["source"] != "computed"]
        used = next(some for some in (reported[reported["line"].isna()], reported, rows) if len(some))
        whole = {"amount": float(used["amount"].sum()), "source": "; ".join(used["source"])}
        last[str(company)] = used.iloc[0].to_dict() | whole
    return last


def _rcs(last: Row | None, current: Row | None, rows_lost: bool) -> Figure:
    """`rows_lost` says that a row of `financials` was set aside, which may have been the reported RCS."""
    row = last or current
    if row is None or pd.isna(amount := row["amount" if last else "rcs"]):
        return absent("rcs")
    if amount < 0:
        return absent("rcs of 0 or more").named("rcs")
    if last and last["source"] != "computed":
        return given("rcs", amount, last["source"], "last month's, as the company reported it")
    missing: tuple[str, ...] = ("rcs",) if rows_lost or row["status"] != "complete" else ()
    if last:
        return Figure(amount, "rcs", source="last month's valuation", note="last month's", missing=missing)
    note = "this month's, because there is none of last month"
    return Figure(amount, "rcs", note=note, link="capital/cusf", missing=missing)


def _report(work: Work, company: str, short: list[Row], rcs: Figure, *, first_month: bool) -> None:
    previous = month_end(work.month, -1)
    if first_month and rcs.assessed:
        work.report(rules.SAME_MONTH_RCS.found(company=company, previous=previous))
    if rcs.missing:
        work.report(rules.INCOMPLETE_RCS.found(company=company, previous=previous))
    if short:
        work.report(
            rules.PARTIAL_BASE.found(company=company, reserves=", ".join(_key(r).path for r in short))
        )


def _reserve(work: Work, row: Row, base: Figure | None) -> Row:
    key = _key(row)
    if key.reserve not in _WITH_MARGIN:
        cost = given("risk_margin", 0, note="this reserve bears none")
    elif base is not None:
        cost = margin.risk_margin(
            base, _leaf(row, "duration"), work.parameters.figure("risk_margin.cost_of_capital")
        )
    elif pd.isna(row["deviation"]):
        cost = absent("deviation").named("risk_margin")
    else:
        cost = given("risk_margin", 0, note="it has no deviation")
    amount = (_leaf(row, "best_estimate") + so_far(cost)).named("total")
    work.explain(key.company, f"reserves/{key.path}", amount)
    kept = {name: row[name] for name in RESERVES.names if name in row}
    unknown = key.reserve in _WITH_MARGIN and pd.isna(row["deviation"])
    figures = {"capital_base": base.value if base else None if unknown else 0.0}
    figures |= {"risk_margin": cost.value, "total": amount.value}
    return kept | figures | {"status": "incomplete" if amount.missing else row["status"]}


def _leaf(row: Row, column: str, name: str = "") -> Figure:
    """A booked estimate's column, linked to its workings."""
    link = f"estimates/{_key(row).path}/{row['method']}"
    if column != "best_estimate":
        link = f"{link}/{column}" if row["method"] in (*METHODS, *TRIANGLE_METHODS, "projection") else ""
    missing: tuple[str, ...] = (column,) if pd.isna(row[column]) else ()
    return Figure(
        row[column], name or column, note=f"by the {row['method']} method", link=link, missing=missing
    )
