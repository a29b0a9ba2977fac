"""A company's reserves, charges, volumes and run-off, from the totals of its projected policies."""

import math
from typing import Any

import numpy as np
import pandas as pd

from assets.life import rules
from assets.life.charges import status, write_charges
from assets.life.projection import Projected
from cauce.catalog.lines import LIFE_LINES
from cauce.catalog.tables.life import LIFE_RUN_OFF, LIFE_VOLUMES
from cauce.catalog.tables.reserves import ESTIMATES
from cauce.core.figures import Figure, given, total
from cauce.engine.work import Work
from cauce.life.portfolio import COMPONENTS, SCENARIOS, YEARLY
from cauce.life.products import Floats
from cauce.life.run_off import (
    after_lifetime_default,
    ceded_duration,
    charge_pattern,
    future_estimates,
    run_off_duration,
    year_end_flows,
)
from cauce.life.shocks import CALIBRATIONS, life_charge, scenario_charges
from cauce.reserves.recoverables import Reinsurers
from cauce.valuation.set_aside import Gaps

_METHOD = "projection"
_VOLUMES = ["sum_assured", "best_estimate", "recoverable", "capital_at_risk", "annuities_in_payment"]


def recoverable(reinsurers: Reinsurers, company: str, line: str, ceded: Figure) -> Figure:
    """Where ceded premiums exceed ceded claims, the company is the debtor and no default is allowed for."""
    if ceded.value <= 0:
        return ceded.named("recoverable")
    return reinsurers.recoverable(company, line, ceded)


class CompanyResults:
    """`totals` are the company's rows of `cauce/sql/life_totals.sql`, and `gaps` those of its policy files."""

    def __init__(
        self, work: Work, company: str, totals: pd.DataFrame, projected: Projected, gaps: Gaps, whole: bool
    ) -> None:
        self._work, self._company, self._totals, self._projected = work, company, totals, projected
        self._gaps, self._whole = gaps, whole and not projected.left_out

    def write(self, reinsurers: Reinsurers) -> None:
        work, company = self._work, self._company
        estimates: list[dict[str, Any]] = []
        if len(self._totals):
            charges = {name: self._charges(self._totals, name) for name in CALIBRATIONS}
            life = write_charges(work, company, "scenario", charges, self._whole)
            estimates = self._portfolios(life, reinsurers)
        elif not self._whole:
            nothing = {name: self._charges(self._totals, name, assessed=False) for name in CALIBRATIONS}
            write_charges(work, company, "scenario", nothing, whole=False)
        work.write(ESTIMATES, self._with_left_out(estimates))

    def _charges(self, totals: pd.DataFrame, calibration: str, assessed: bool = True) -> dict[str, Figure]:
        columns = {name: f"{name}_loss" for name in SCENARIOS}
        columns |= {name: name for name in ("retail_strain", "non_retail_strain")}
        losses = {
            name: _summed(totals, column)
            if assessed
            else Figure(math.nan, column, missing=("life_policies",))
            for name, column in columns.items()
        }
        return scenario_charges(losses, calibration, self._work.parameters)

    def _portfolios(self, life: Figure, reinsurers: Reinsurers) -> list[dict[str, Any]]:
        work, calibration = self._work, self._work.settings.life.calibration
        portfolios: dict[Any, pd.DataFrame] = dict(list(self._totals.groupby(["line", "currency"])))
        alone = {
            key: given(
                f"stand_alone_charge ({', '.join(key)})",
                life_charge(self._charges(rows, calibration), work.parameters).value,
                note="the life charge of these policies alone",
            )
            for key, rows in portfolios.items()
        }
        charge, together = given("life_charge", life.value, link=f"life/{calibration}"), total(alone.values())
        yearly = pd.concat(self._projected.yearly).groupby(["line", "currency", "year"])[list(YEARLY)].sum()
        estimates, volumes = [], []
        for (line, currency), rows in portfolios.items():
            deviation = (charge * alone[line, currency] / together if together.value else charge).named(
                "deviation"
            )
            years = pd.DataFrame(yearly.loc[line, currency])
            estimates += (booked := self._estimates(line, currency, rows, years, deviation, reinsurers))
            kept = booked[0]["recoverable"] / booked[0]["ceded"] if booked[0]["ceded"] else 1.0
            volumes.append(rows.assign(recoverable=rows["ceded"] * kept))
        summed = pd.concat(volumes).groupby(["company", "line", "segment", "term"])[_VOLUMES].sum()
        work.write(LIFE_VOLUMES, summed.reset_index().assign(status=status(self._whole)))
        for currency, last in yearly.reset_index().groupby("currency")["year"].max().items():
            self._report_curve(str(currency), last + 1)
        return estimates

    def _estimates(
        self,
        line: str,
        currency: str,
        rows: pd.DataFrame,
        yearly: pd.DataFrame,
        deviation: Figure,
        reinsurers: Reinsurers,
    ) -> list[dict[str, Any]]:
        work, pv = self._work, {name: _summed(rows, name) for name in (*COMPONENTS, "ceded")}
        expenses = (pv["admin"] + pv["acquisition"]).named("expenses")
        benefits = total(pv[name] for name in ("death", "disability", "survival", "surrenders")).named(
            "benefits"
        )
        best = (benefits + expenses - pv["premiums"]).named("best_estimate")
        due = recoverable(reinsurers, self._company, line, pv["ceded"])
        terms = np.arange(len(yearly) + 1)
        discount = work.curves.discount(currency, terms)
        if work.settings.life.reinsurer_default == "lifetime" and pv["ceded"].value > 0:
            due = after_lifetime_default(
                pv["ceded"],
                reinsurers.default_probability(self._company, line),
                ceded_duration(yearly, discount, work.curves.spot(currency, terms)),
                work.parameters.figure("life.loss_given_default"),
            )
        subject = f"estimates/{line}/{currency}/life/{_METHOD}"
        work.explain(self._company, subject, best)
        work.explain(self._company, f"{subject}/deviation", deviation)
        work.explain(self._company, f"{subject}/recoverable", due)
        pattern = charge_pattern(yearly)
        duration = run_off_duration(pattern, discount, work.settings.life.margin_timing)
        note = "the discounted yearly charges of the view life_run_off, over today's"
        work.explain(self._company, f"{subject}/duration", given("duration", duration, note=note))
        work.explain(self._company, f"{subject}/ceded", pv["ceded"])
        whose = {"company": self._company, "line": line, "currency": currency, "status": status(self._whole)}
        self._write_run_off(whose, yearly, best.value, deviation.value * pattern, discount)
        row = whose | {"method": _METHOD, "is_default": True}
        estimates: list[dict[str, Any]] = [
            row
            | {"reserve": "life", "best_estimate": best.value, "expenses": expenses.value}
            | {"ceded": pv["ceded"].value, "recoverable": due.value, "deviation": deviation.value}
            | {"duration": duration, "flows": year_end_flows(yearly)}
        ]
        if work.settings.life.surrender_floor:
            note = "surrender_value less best_estimate, where positive, summed over life_policy_reserves"
            floor = given("best_estimate", math.fsum(rows["below_surrender_value"]), note=note)
            work.explain(self._company, f"estimates/{line}/{currency}/life_floor/{_METHOD}", floor)
            amounts = {"best_estimate": floor.value, "expenses": 0.0, "ceded": 0.0, "recoverable": 0.0}
            estimates.append(row | {"reserve": "life_floor"} | amounts)
        return estimates

    def _write_run_off(
        self, whose: dict[str, str], yearly: pd.DataFrame, best: float, charges: Floats, discount: Floats
    ) -> None:
        work = self._work
        held = charges if work.settings.life.margin_timing == "start_of_year" else np.append(charges[1:], 0.0)
        rows = yearly[["opening_flow", "closing_flow"]].reset_index()
        rows = rows.assign(best_estimate=future_estimates(yearly, discount, best), charge=charges, **whose)
        cost = work.parameters["risk_margin.cost_of_capital"] * held * discount[1:]
        work.write(LIFE_RUN_OFF, rows.assign(discount=discount[1:], cost_of_capital=cost))

    def _report_curve(self, currency: str, years: int) -> None:
        terms = self._work.curves.terms(currency)
        about: dict[str, Any] = {"company": self._company, "currency": currency}
        if years > terms[-1]:
            self._work.report(rules.SHORT_CURVE.found(**about, last=terms[-1], years=years))
        if len(lacking := np.setdiff1d(np.arange(1, min(years, int(terms[-1])) + 1), terms)):
            self._work.report(rules.SPARSE_CURVE.found(**about, year=lacking[0]))

    def _with_left_out(self, estimates: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """A portfolio that lost all its policies still gets a row, without an amount."""
        rows = {(row["line"], row["currency"]): row for row in estimates if row["reserve"] == "life"}
        left_out = dict(self._projected.left_out)
        unplaced = self._gaps.left_out(self._company)

        def first(line: str | None) -> tuple[str, str]:
            known = sorted(key for key in (*rows, *left_out) if line in (None, key[0]))
            return known[0] if known else (line or "life_individual", "MXN")

        # A row that validation set aside has no currency, and may have no usable line.
        for company, line in self._gaps.businesses():
            if company == self._company and line in LIFE_LINES:
                amount = self._gaps.left_out(company, line) - self._gaps.left_out(company, "")
                left_out[first(line)] = left_out.get(first(line), 0.0) + amount
                unplaced -= amount
        if unplaced > 0.005 or not (self._whole or rows or left_out):
            left_out[first(None)] = left_out.get(first(None), 0.0) + unplaced
        blank = {"company": self._company, "reserve": "life", "method": _METHOD, "status": "incomplete"}
        for line, currency in left_out.keys() - rows.keys():
            rows[line, currency] = blank | {"line": line, "currency": currency, "is_default": True}
        floors = [row | {"left_out": 0.0} for row in estimates if row["reserve"] != "life"]
        return [row | {"left_out": left_out.get(key, 0.0)} for key, row in sorted(rows.items())] + floors


def _summed(totals: pd.DataFrame, column: str) -> Figure:
    note = f"the sum of its policies ({totals['policies'].sum():,}) in the view life_policy_reserves"
    return given(column, math.fsum(totals[column]), note=note)
