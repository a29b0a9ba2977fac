"""A company's reserves, charges, volumes and run-off, from the totals of its projected policies."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.life import LIFE_POLICIES
from cauce.catalog.datasets.life_products import LIFE_PRODUCTS, SURRENDER_VALUES
from cauce.catalog.datasets.market import CURVES, MARKET_FACTORS, SERIES, TABLES
from cauce.catalog.lines import LIFE_LINES
from cauce.catalog.parameters import Parameters
from cauce.catalog.tables.life import LIFE_CASH_FLOWS, LIFE_LIABILITY_RUN_OFF, LIFE_RUN_OFF, LIFE_VOLUMES
from cauce.core.figures import Figure, absent, given, maximum, total
from cauce.core.findings import Finding
from cauce.core.gaps import Gap, set_aside
from cauce.life import rules, run_off
from cauce.life.batches import Projected
from cauce.life.cash_flows import FLOW_KEY, YEARLY, liability_run_off, net_outgo
from cauce.life.charges import recoverable, write_charges
from cauce.life.persistency import with_persistency
from cauce.life.portfolio import SCENARIOS
from cauce.life.products import Floats, Product
from cauce.life.records import COMPONENTS
from cauce.life.shocks import CALIBRATIONS, life_charge, scenario_charges
from cauce.life.statutory import ADJUSTMENTS
from cauce.life.totals import together
from cauce.reserves.estimate import Estimate, Key
from cauce.reserves.estimates import Estimates
from cauce.reserves.recoverables import Reinsurers
from cauce.valuation.company import Company
from cauce.valuation.set_aside import origin

_METHOD = "projection"
_VOLUMES = [
    "sum_assured",
    "best_estimate",
    "recoverable",
    "capital_at_risk",
    "gross_at_risk",
    "annuities_in_payment",
    "instalments_due",
]
_LOSSES = {name: f"{name}_loss" for name in SCENARIOS} | {
    n: n for n in ("retail_strain", "non_retail_strain")
}
_PROVISIONS = dict.fromkeys(("dividends", "loss_factor_adjustment", "expense_floor"), "CUSF 5.3.3")
_PROVISIONS["fund_floor"] = "CUSF 5.1.3 VII"
Portfolio = tuple[str, str]
"""A line and a currency."""


def write_from_policies(
    company: Company, projected: Projected, estimates: Estimates, reinsurers: Reinsurers
) -> None:
    totals = together(projected.totals)
    portfolios: dict[Any, pd.DataFrame] = dict(list(totals.groupby(["line", "currency"])))
    used = [LIFE_PRODUCTS, SURRENDER_VALUES, TABLES, CURVES]
    used += [SERIES] if (totals["currency"] != "MXN").any() else []
    used += [REINSURANCE] if totals["ceded"].any() else []
    others, policies_lost = (
        company.set_aside(*used),
        bool(projected.rejected or company.set_aside(LIFE_POLICIES)),
    )
    whole = not (others or policies_lost)
    lacks = _lacks(company, projected)
    if whole and not portfolios:
        return
    left_out = _left_out(company, projected, list(portfolios))

    def add(key: Key, estimate: Estimate, lost: float = 0.0, **columns: Any) -> dict[str, Any]:
        # A gap is of a whole line, whatever its currencies.
        of_line = sum(amount for (line, _), amount in left_out.items() if line == key.line)
        gaps = [set_aside(LIFE_POLICIES.name, key.line, of_line or None)] * policies_lost + others
        gaps += company.set_aside(MARKET_FACTORS, line=key.line)
        gaps += [gap for line, gap in lacks if line == key.line]
        return estimates.add(key, _METHOD, estimate, gaps=gaps, left_out=lost, **columns)

    charges = {name: _charges(totals, name, company.parameters) for name in CALIBRATIONS}
    life = write_charges(company, "scenario", charges, whole)
    for portfolio in sorted(left_out.keys() - portfolios.keys()):
        unvalued = Estimate(given("best_estimate", math.nan, note="none of its policies could be valued"))
        add(Key(company.name, *portfolio, "life"), unvalued, left_out[portfolio], expenses=None, ceded=None)
    if not portfolios:
        return
    yearly: Any = pd.concat(projected.yearly).groupby(["line", "currency", "year"])[list(YEARLY)].sum()
    volumes = []
    for portfolio, deviation in _deviations(company, portfolios, life).items():
        key, rows = Key(company.name, *portfolio, "life"), portfolios[portfolio]
        years = yearly.loc[portfolio]
        pattern, unusable = with_persistency(
            run_off.charge_pattern(years), deviation.value, rows, projected.products, company.valuation
        )
        lacks += [(key.line, gap) for gap in unusable]
        estimate, future = _estimate(company, key, rows, years, deviation, pattern, reinsurers)
        booked = add(key, estimate, left_out.get(portfolio, 0.0), flows=run_off.year_end_flows(years))
        whose = {name: booked[name] for name in ("company", "line", "currency", "status")}
        company.valuation.write(LIFE_RUN_OFF, future.assign(**whose))
        kept = booked["recoverable"] / booked["ceded"] if booked["ceded"] else 1.0
        volumes.append(
            rows.assign(company=company.name, recoverable=rows["ceded"] * kept, status=booked["status"])
        )
        if company.settings.life.surrender_floor:
            note = "surrender_value less best_estimate, where positive, summed over life_policy_reserves"
            floor = given("best_estimate", math.fsum(rows["below_surrender_value"]), note=note)
            add(key._replace(reserve="life_floor"), Estimate(floor), recoverable=0.0)
    alike = pd.concat(volumes).groupby(["company", "line", "segment", "term"])
    company.valuation.write(LIFE_VOLUMES, alike[_VOLUMES].sum().join(alike["status"].max()).reset_index())
    _write_flows(company, projected, pd.concat(volumes))
    for currency, last in yearly.reset_index().groupby("currency")["year"].max().items():
        _report_curve(company, str(currency), last + 1)


def _write_flows(company: Company, projected: Projected, booked: pd.DataFrame) -> None:
    flows = pd.concat(projected.flows)
    flows = flows.groupby(list(FLOW_KEY), as_index=False).sum() if len(projected.flows) > 1 else flows
    flows = flows.merge(booked[["company", "line", "currency", "status"]].drop_duplicates())
    company.valuation.write(LIFE_CASH_FLOWS, flows.assign(net_outgo=net_outgo(flows)))
    products = {name: one for name, one in projected.products.items() if isinstance(one, Product)}
    matched = liability_run_off(flows, products).assign(company=company.name, status=booked["status"].max())
    company.valuation.write(LIFE_LIABILITY_RUN_OFF, matched)


def _lacks(company: Company, projected: Projected) -> list[tuple[str, Gap]]:
    """Report what each line lacks, and give the gaps that no waiver accepts."""
    gaps: list[tuple[str, Gap]] = []

    def doubt(found: Finding, line: str, gap: Gap) -> None:
        company.valuation.report(found)
        if not company.valuation.is_waived(found):
            gaps.append((line, gap))

    for line, name in sorted(projected.lacks):
        if name in rules.LACKS:
            company.report(rules.STATUTE_LACKS, line=line, what=rules.LACKS[name])
            gaps.append((line, Gap("factor" if name == "admin_expense" else "column", name)))
            continue
        found = rules.INSTALMENTS.found(dataset=LIFE_POLICIES.name, company=company.name, line=line)
        en, es = "yearly premiums in place of instalments", "primas anuales en vez de fraccionadas"
        doubt(found, line, Gap("value", name, en=en, es=es))
    for (line, rule), row in sorted(projected.doubts.items(), key=lambda one: (one[0][0], one[0][1].name)):
        where: dict[str, Any] = origin(LIFE_POLICIES.name, row) | {"company": company.name, "line": line}
        en, es = f"life policies in doubt ({rule.name})", f"pólizas de vida en duda (`{rule.name}`)"
        doubt(rule.found(**where, policy=row.policy), line, Gap("value", rule.name, en=en, es=es))
    return gaps


def _charges(totals: pd.DataFrame, calibration: str, parameters: Parameters) -> dict[str, Figure]:
    none = absent(set_aside(LIFE_POLICIES.name))
    losses = {name: _summed(totals, column) if len(totals) else none for name, column in _LOSSES.items()}
    return scenario_charges(losses, calibration, parameters)


def _deviations(
    company: Company, portfolios: dict[Portfolio, pd.DataFrame], life: Figure
) -> dict[Portfolio, Figure]:
    """The statutory deviation of the policies that have one. For the rest, an estimate: the life charge, shared
    in proportion to each group's own."""
    calibration, parameters, alone = company.settings.life.calibration, company.parameters, {}
    for key, rows in portfolios.items():
        for statutory, group in rows.groupby("statutory"):
            own = life_charge(_charges(group, calibration, parameters), parameters).value
            name, note = (
                ", ".join([*key, *["statutory"] * bool(statutory)]),
                "the life charge of these policies alone",
            )
            alone[key, bool(statutory)] = given(f"stand_alone_charge ({name})", own, note=note)
    charge, together = given("life_charge", life.value, link=f"life/{calibration}"), total(alone.values())
    deviations = {}
    for key, rows in portfolios.items():
        parts, provision, note = [], "", ""
        if (key, True) in alone:
            parts, provision = (
                [maximum(_summed(rows[rows["statutory"]], "statutory_deviation"), 0)],
                "CUSF 5.3.3",
            )
        if part := alone.get((key, False)):
            parts.append(charge * part / together if together.value else charge)
            note = "an estimate, for the policies without a loaded table"
        deviations[key] = total(parts).named("deviation", provision, note)
    return deviations


def _estimate(
    company: Company,
    key: Key,
    rows: pd.DataFrame,
    yearly: pd.DataFrame,
    deviation: Figure,
    pattern: Floats,
    reinsurers: Reinsurers,
) -> tuple[Estimate, pd.DataFrame]:
    """A portfolio's estimate, and its rows of `life_run_off`."""
    settings, parameters, curves = company.settings.life, company.parameters, company.valuation.curves
    pv = {name: _summed(rows, name) for name in (*COMPONENTS, "ceded")}
    expenses, ceded = (pv["admin"] + pv["acquisition"]).named("expenses"), pv["ceded"]
    benefits = total(pv[name] for name in ("death", "disability", "survival", "surrenders")).named("benefits")
    added = (_summed(rows, name) for name in ("dividends", *ADJUSTMENTS) if rows[name].any())
    extra = [replace(one, provision=_PROVISIONS[one.name]) for one in added]
    best = total([benefits + expenses - pv["premiums"], *extra]).named("best_estimate")

    terms = np.arange(len(yearly) + 1)
    discount, due = (
        curves.discount(key.currency, terms),
        recoverable(reinsurers, key.company, key.line, ceded),
    )
    if settings.reinsurer_default == "lifetime" and ceded.value > 0:
        due = run_off.after_lifetime_default(
            ceded,
            reinsurers.default_probability(key.company, key.line),
            run_off.ceded_duration(yearly, discount, curves.spot(key.currency, terms)),
            parameters.figure("life.loss_given_default"),
        )
    note = "the discounted yearly charges of the view life_run_off, over today's"
    duration = given(
        "duration", run_off.run_off_duration(pattern, discount, settings.margin_timing), note=note
    )

    charges = deviation.value * pattern
    held = run_off.held_for_margin(charges, settings.margin_timing)
    future = (
        yearly[["opening_flow", "closing_flow"]].reset_index().assign(charge=charges, discount=discount[1:])
    )
    future["best_estimate"] = run_off.future_estimates(yearly, discount, best.value)
    future["cost_of_capital"] = parameters["risk_margin.cost_of_capital"] * held * discount[1:]
    return Estimate(best, expenses, ceded, deviation, duration, due), future


def _left_out(company: Company, projected: Projected, valued: list[Portfolio]) -> dict[Portfolio, float]:
    """The sums assured that were not valued. With nothing valued there is some portfolio, to get a row."""
    left_out: dict[Any, float] = defaultdict(float)
    for rejected in projected.rejected:
        for portfolio, amount in rejected.groupby(["line", "currency"])["sum_assured"].sum().items():
            left_out[portfolio] += amount

    def add(line: str | None, amount: float) -> None:
        known = (key for key in (*valued, *left_out) if line in (None, key[0]))
        left_out[min(known, default=(line or "life_individual", "MXN"))] += amount

    # A row that validation set aside has no currency, and may have no usable line.
    gaps = company.valuation.gaps(LIFE_POLICIES)
    unplaced = gaps.left_out(company.name)
    for name, line in gaps.businesses():
        if name == company.name and line in LIFE_LINES:
            amount = gaps.left_out(name, line) - gaps.left_out(name, "")
            add(line, amount)
            unplaced -= amount
    if unplaced > 0.005 or not (valued or left_out):
        add(None, unplaced)
    return left_out


def _report_curve(company: Company, currency: str, years: int) -> None:
    terms = company.valuation.curves.terms(currency)
    if years > terms[-1]:
        company.report(rules.SHORT_CURVE, currency=currency, last=terms[-1], years=years)
    if len(lacking := np.setdiff1d(np.arange(1, min(years, int(terms[-1])) + 1), terms)):
        company.report(rules.SPARSE_CURVE, currency=currency, year=lacking[0])


def _summed(totals: pd.DataFrame, column: str) -> Figure:
    note = f"the sum of its policies ({totals['policies'].sum():,}) in the view life_policy_reserves"
    return given(column, math.fsum(totals[column]), note=note)
