"""Each booked reserve's risk margin: the cost of its share of last month's RCS."""

from collections import defaultdict
from dataclasses import replace
from itertools import groupby

import pandas as pd

from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.items.general import RCS
from cauce.catalog.items.reserves import IS_MUTUAL
from cauce.catalog.tables.capital import REQUIREMENTS
from cauce.catalog.tables.reserves import RESERVES
from cauce.catalog.tables.run import OPENING_BALANCES
from cauce.core.figures import Figure, absent, given, so_far, total
from cauce.core.gaps import Gap
from cauce.core.months import month_end
from cauce.reserves import margin, rules
from cauce.reserves.booking import Row, key_of, leaf
from cauce.valuation import Valuation

_BONDS = "bonds_in_force"
_WITH_MARGIN = ("rrc", "sonr", "life")
_NO_RCS = Gap("item", RCS.name)
_NEGATIVE_RCS = Gap("value", RCS.name, en="{name} of 0 or more", es="{name} de 0 o más")


def with_margins(valuation: Valuation, booked: list[Row]) -> list[Row]:
    """The rows of `reserves`, from those of `best_estimates`."""
    last = _last_rcs(valuation.read(OPENING_BALANCES))
    current = {row["company"]: row for row in valuation.read(REQUIREMENTS).to_dict("records")}
    sharing = (*_WITH_MARGIN, _BONDS) if valuation.settings.reserves.bonds_dilute else _WITH_MARGIN
    gaps, reserves = valuation.gaps(FINANCIALS), []
    for company, group in groupby(booked, lambda row: str(row["company"])):
        rows = list(group)
        deviations = {
            key_of(row): leaf(row, "deviation", f"deviation ({key_of(row).path})")
            for row in rows
            if row["reserve"] in sharing and row["deviation"] > 0
        }
        rcs = _rcs(last.get(company), current.get(company), gaps.reach(company, RCS.name))
        short = [row for row in rows if row["reserve"] in sharing and _short_of_deviation(row)]
        mutual = valuation.financials.get(company, IS_MUTUAL).value > 0
        if not mutual and any(key.reserve != _BONDS for key in deviations):
            _report(valuation, company, short, rcs, first_month=company not in last)
        # A SONR with no estimate is as absent from the base as one with no factors, which has no row at all.
        lacks = tuple(_no_deviation(row) for row in short if row["reserve"] != "sonr")
        whole = replace(total(deviations.values()).named("all_deviations"), missing=lacks)
        lacking: dict[tuple[str, str], list[str]] = defaultdict(list)
        for row in rows:
            deviation = None if mutual else deviations.get(key_of(row))
            reserve, missing = _reserve(
                valuation, row, deviation and margin.capital_base(deviation, whole, rcs), mutual=mutual
            )
            reserves.append(reserve)
            lacking[row["reserve"], row["line"]] += missing
        for (result, line), missing in lacking.items():
            valuation.lacks(company, result, missing, line=line, part="risk_margin")
    return reserves


def _no_deviation(row: Row) -> Gap:
    en, es = "deviation ({path})", "la desviación de {path}"
    return Gap("reserve", row["reserve"], en=en, es=es, path=key_of(row).path)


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
        return absent(_NO_RCS)
    if amount < 0:
        return absent(_NEGATIVE_RCS).named("rcs")
    if last and last["source"] != "computed":
        return given("rcs", amount, last["source"], "last month's, as the company reported it")
    missing: tuple[str, ...] = (_NO_RCS,) if rows_lost or row["status"] != "complete" else ()
    if last:
        return Figure(amount, "rcs", source="last month's valuation", note="last month's", missing=missing)
    note = "this month's, because there is none of last month"
    return Figure(amount, "rcs", note=note, link="capital/cusf", missing=missing)


def _report(valuation: Valuation, company: str, short: list[Row], rcs: Figure, *, first_month: bool) -> None:
    previous = month_end(valuation.month, -1)
    if first_month and rcs.assessed:
        valuation.report(rules.SAME_MONTH_RCS.found(company=company, previous=previous))
    if rcs.missing:
        valuation.report(rules.INCOMPLETE_RCS.found(company=company, previous=previous))
    if short:
        valuation.report(
            rules.PARTIAL_BASE.found(company=company, reserves=", ".join(key_of(r).path for r in short))
        )


def _reserve(valuation: Valuation, row: Row, base: Figure | None, *, mutual: bool) -> tuple[Row, list[str]]:
    """Also what it lacks, beyond the blanks that its estimate's own gaps account for."""
    key = key_of(row)
    if key.reserve not in _WITH_MARGIN:
        cost = given("risk_margin", 0, note="this reserve bears none")
    elif mutual:
        cost = replace(given("risk_margin", 0, note="a mutual society holds none"), provision="CUSF 5.4.8")
    elif base is not None:
        cost = margin.risk_margin(
            base, leaf(row, "duration"), valuation.parameters.figure("risk_margin.cost_of_capital")
        )
    elif pd.isna(row["deviation"]):
        cost = absent(Gap("value", "deviation")).named("risk_margin")
    else:
        cost = given("risk_margin", 0, note="it has no deviation")
    amount = (leaf(row, "best_estimate") + so_far(cost)).named("total")
    valuation.explain(key.company, f"reserves/{key.path}", amount)
    kept = {name: row[name] for name in RESERVES.names if name in row}
    unknown = key.reserve in _WITH_MARGIN and not mutual and pd.isna(row["deviation"])
    figures = {"capital_base": base.value if base else None if unknown else 0.0}
    figures |= {"risk_margin": cost.value, "total": amount.value}
    missing = [gap for gap in amount.missing if row["status"] == "complete" or gap not in row]
    return kept | figures | {"status": "incomplete" if missing else row["status"]}, missing
