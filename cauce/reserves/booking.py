"""Which estimate of each reserve is booked, and what it lacks."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.market import CURVES
from cauce.catalog.items.general import WRITTEN_PREMIUM
from cauce.catalog.items.reserves import OWN_FIGURES
from cauce.catalog.lines import family_of, overlap, topmost, within
from cauce.catalog.settings.reserves import BOOKABLE
from cauce.catalog.tables.market import POOL_MEMBERS
from cauce.catalog.tables.reserves import BEST_ESTIMATES, ESTIMATE_GAPS, ESTIMATES, UNVALUED_RESERVES
from cauce.core.figures import Figure, absent
from cauce.core.findings import Finding
from cauce.core.gaps import Gap
from cauce.reserves import rules
from cauce.reserves.basis import METHODS
from cauce.reserves.estimate import LAW_SINCE, Key
from cauce.reserves.estimates import asked_method, is_discounted
from cauce.reserves.ledger.review import stands
from cauce.reserves.levels import Levels, claims_not_split, reported_whole
from cauce.reserves.recoverables import Reinsurers
from cauce.reserves.registered import write_applied
from cauce.reserves.treaties.booked import Cessions
from cauce.valuation import Valuation
from cauce.valuation.company import Company, gap_in
from cauce.valuation.financials import unreported

Row = dict[Any, Any]
# These give their other columns as they stand, with no workings to link to.
_WITHOUT_WORKINGS = ("reported", "ledger", "rolled_forward", "supplied", "rules_2009", "from_triangle")


def key_of(row: Row) -> Key:
    return Key(*(row[name] for name in Key._fields))


def leaf(row: Row, column: str, name: str = "") -> Figure:
    """A booked estimate's column, linked to its workings."""
    link = f"estimates/{key_of(row).path}/{row['method']}"
    if column != "best_estimate":
        link = "" if row["method"] in _WITHOUT_WORKINGS else f"{link}/{column}"
    missing: tuple[Gap, ...] = (Gap("value", column),) if pd.isna(row[column]) else ()
    return Figure(
        row[column], name or column, note=f"by the {row['method']} method", link=link, missing=missing
    )


def book(valuation: Valuation) -> list[Row]:
    """The rows of `best_estimates`. Whatever each lacks goes to `missing_inputs`."""
    estimates, findings = valuation.read(ESTIMATES).to_dict("records"), list[Finding]()
    gaps: dict[tuple[Any, ...], list[Gap]] = defaultdict(list)
    noted: Any = valuation.read(ESTIMATE_GAPS)
    for one in noted.dropna(subset="method").itertuples():
        gaps[one.company, one.line, one.currency, one.reserve, one.method].append(gap_in(one))
    for row in estimates:
        # A row that was not built by `Estimates` may be incomplete without saying why.
        unsaid = [Gap("result", row["method"])] if row["status"] != "complete" else []
        row["gaps"] = gaps.get((*key_of(row), row["method"]), unsaid)
    booked = [_choose(valuation, key, list(rows), findings) for key, rows in groupby(estimates, key_of)]
    members, reinsurers = (
        valuation.read(POOL_MEMBERS),
        Reinsurers(valuation.read(REINSURANCE), valuation.parameters),
    )
    booked = [
        row
        for company, rows in groupby(booked, lambda row: str(row["company"]))
        for row in _at_one_level(valuation, company, list(rows), members, findings)
    ]
    for number, entry in enumerate(valuation.settings.booking if estimates else (), start=1):
        if not any(entry.covers(row["company"], row["line"], row["reserve"]) for row in estimates):
            findings.append(rules.BOOKING_UNUSED.found(number=number, method=entry.method))
    lacking: dict[tuple[str, str, str], list[Gap]] = defaultdict(list)
    treaties = Cessions(valuation)
    for row in booked:
        findings += _review(Company(valuation, row["company"]), row, reinsurers, treaties.cede(row))
        row["status"] = "incomplete" if row["gaps"] else "complete"
        lacking[row["company"], row["reserve"], row["line"]] += row.pop("gaps")
    treaties.close()
    valued = {
        (row["company"], row["reserve"], row["line"]) for row in booked if pd.notna(row["best_estimate"])
    }
    valued |= {
        (row["company"], row["reserve"], part)
        for row in booked
        if row["method"] == "reported" and row["reserve"] in OWN_FIGURES
        for part in family_of(row["line"])
    }
    unvalued = []
    for one in noted[noted["method"].isna()].itertuples():
        if (one.company, one.reserve, one.line) not in valued:
            where, gap = {"company": one.company, "line": one.line, "reserve": one.reserve}, gap_in(one)
            unvalued.append(where | {"missing": str(gap)})
            lacking[one.company, one.reserve, one.line].append(gap)
            findings.append(rules.UNVALUED.found(**where, missing=gap.phrase))
    for (company, reserve, line), missing in lacking.items():
        valuation.lacks(company, reserve, missing, line=line)
    valuation.write(UNVALUED_RESERVES, unvalued)
    write_applied(valuation, booked, estimates)
    valuation.report(*dict.fromkeys(findings), *_counted_twice(members, booked))
    return [{name: row[name] for name in BEST_ESTIMATES.names} for row in booked]


def _choose(valuation: Valuation, key: Key, rows: list[Row], findings: list[Finding]) -> Row:
    """The method asked for, whichever it is, if it gave a figure; else the default."""
    where: dict[str, Any] = {"company": key.company, "line": key.line, "reserve": key.reserve}
    asked = asked_method(valuation.settings, **where)
    valued = {row["method"]: row for row in rows if pd.notna(row["best_estimate"])}
    if asked in valued:
        return valued[asked]
    defaults = [row for row in rows if row["is_default"]]
    # A company's own bonds prevail over what its published matrix suggests.
    default = min(defaults, key=lambda row: row["method"] == "from_triangle", default=None)
    if default is None:
        default = dict.fromkeys(rows[0], math.nan) | key._asdict() | {"shape": None, "flows": None}
        default |= {"method": "statutory", "gaps": [rules.NEEDS_METHOD]}
        valuation.explain(
            key.company, f"estimates/{key.path}/statutory", absent(rules.NEEDS_METHOD).named("best_estimate")
        )
    if asked and asked != default["method"]:
        findings.append(rules.METHOD_UNAVAILABLE.found(**where, method=asked, booked=default["method"]))
        if asked == "reported" and key.reserve in OWN_FIGURES:
            default["gaps"] = [
                *default["gaps"],
                unreported(OWN_FIGURES[key.reserve].best_estimate.name, key.line),
            ]
    if valued and pd.isna(default["best_estimate"]):
        findings.append(rules.NOTHING_BOOKED.found(**where, methods=", ".join(valued)))
    return default


def _at_one_level(
    valuation: Valuation, company: str, rows: list[Row], members: pd.DataFrame, findings: list[Finding]
) -> list[Row]:
    """A company's rows, without the SONRs that another level of the same line already holds."""
    sonr, policies, known = (
        {r["line"] for r in rows if r["reserve"] == n} for n in ("sonr", "rrc", "known_claims")
    )
    if len(topmost(sonr | known)) == len(sonr | known):
        return rows
    own = members[members["company"] == company].query("valued and basis == 'premium'")
    written = valuation.financials.by_line(company, WRITTEN_PREMIUM)
    reported = reported_whole(valuation.financials, company, (0, *range(valuation.month.month, 60, 12)))
    dropped, found = Levels(company, sonr, {*own["line"]}, policies, written, reported).counted_elsewhere()
    held = [row for row in rows if row["reserve"] == "sonr" and row["line"] not in dropped]
    found += claims_not_split(
        company, {row["line"] for row in held if row["method"] not in BOOKABLE["sonr"]}, known
    )
    for gone in (row for row in rows if row["reserve"] == "sonr" and row["line"] in dropped):
        # The company's own figure is not where its SONR is held, so it would be lost.
        for row in held if gone["method"] == "reported" and gone["best_estimate"] else ():
            if overlap(row["line"], gone["line"]):
                row["gaps"].append(unreported(OWN_FIGURES["sonr"].best_estimate.name, row["line"]))
    en, es = "an answer to the finding {name}", "una respuesta al hallazgo {name}"
    for doubt in (one for one in found if stands(one, valuation.settings.waivers)):
        for row in (row for row in held if within(row["line"], doubt.line)):
            row["gaps"].append(Gap("setting", doubt.rule, en=en, es=es))
    findings += found
    return [row for row in rows if row["reserve"] != "sonr" or row["line"] not in dropped]


def _review(company: Company, row: Row, reinsurers: Reinsurers, by_treaty: bool) -> Iterator[Finding]:
    """Complete a booked row with its recoverable, and with the gaps that any method's would have."""
    valuation, key = company.valuation, key_of(row)
    where: dict[str, Any] = {"company": key.company, "line": key.line}
    if row["best_estimate"]:
        row["gaps"] += valuation.series.exchange_rate(key.currency).missing
    own = is_discounted(valuation, key.reserve, row["method"]) and isinstance(row["flows"], np.ndarray)
    if own or _rests_on_curve(row):
        row["gaps"] += company.set_aside(CURVES)
    if row["ceded"] == 0 and pd.isna(row["recoverable"]):
        row["recoverable"] = 0.0
    elif abs(row["ceded"]) > 0 and not by_treaty:
        recoverable = reinsurers.recoverable(key.company, key.line, leaf(row, "ceded"))
        if key.reserve == "bonds_in_force" and row["method"] in METHODS and valuation.month >= LAW_SINCE:
            recoverable = leaf(row, "recoverable").named("recoverable", "CUSF 5.15.4")
        if pd.isna(row["recoverable"]) or math.isclose(row["recoverable"], recoverable.value):
            row["recoverable"] = recoverable.value
            valuation.explain(key.company, f"reserves/{key.path}/recoverable", recoverable)
        row["gaps"] += company.set_aside(REINSURANCE, line=key.line)
        if not reinsurers.panel(key.company, key.line):
            probability = reinsurers.default_probability(key.company, key.line).value
            yield rules.NO_REINSURER.found(**where, probability=probability)
    if (
        key.reserve in ("rrc", "sonr")
        and row["method"] != "reported"
        and key.currency not in valuation.curves
    ):
        yield rules.NO_CURVE.found(dataset=CURVES.name, currency=key.currency)
        if own:
            yield rules.NOT_DISCOUNTED.found(**where, reserve=key.reserve, currency=key.currency)
    if key.reserve != "life" and row["best_estimate"] < 0:
        yield rules.NEGATIVE.found(**where, reserve=key.reserve, value=row["best_estimate"])


def _rests_on_curve(row: Row) -> bool:
    """Caución's duration is not discounted, nor is that of claims paid within the year."""
    discounted = row["reserve"] == "sonr" or (row["reserve"] == "rrc" and row["line"] != "caucion")
    discounted = discounted and row["method"] != "reported"
    return bool(
        row["reserve"] == "life" or (discounted and row["deviation"] > 0 and row["duration"] not in (0, 1))
    )


def _counted_twice(members: pd.DataFrame, booked: list[Row]) -> list[Finding]:
    paid = members.query("sonr_measure == 'paid' and basis == 'premium'")
    held = [row for row in booked if row["best_estimate"] > 0]
    known = {key_of(row)[:2] for row in held if row["reserve"] == "known_claims"}
    statutory = {key_of(row)[:2] for row in held if (row["reserve"], row["method"]) == ("sonr", "statutory")}
    both = known & statutory & set(zip(paid["company"], paid["line"], strict=True))
    return [rules.CLAIMS_IN_SONR.found(company=company, line=line) for company, line in sorted(both)]
