"""The RCS of a projected year: the general formula's modules, on that year's reserves, holdings and premiums."""

import math
from collections import defaultdict
from copy import copy
from dataclasses import fields, replace
from typing import Any

from cauce.capital.assessment import BUFFERS, steps
from cauce.capital.blocks import Block
from cauce.capital.cusf.blocks import Blocks
from cauce.capital.cusf.business import home_of_assets, or_zero, present_rules
from cauce.capital.cusf.holdings import Held, add_market_risks, at_risk
from cauce.capital.cusf.operational import operational
from cauce.capital.cusf.technical import blocks_of, simulation_of
from cauce.capital.formula import (
    Volumes,
    general_formula,
    limited_pml_charge,
    operational_risk,
    pension_charge,
)
from cauce.capital.simulation import run
from cauce.capital.surety import underwriting_charge
from cauce.catalog.lines import LIFE_LINES, within
from cauce.catalog.tables.capital import CAPITAL_COMPONENTS, CAPITAL_DETAILS
from cauce.catalog.tables.pensions import PENSION_CAPITAL, PENSION_REQUIREMENT
from cauce.core.figures import given
from cauce.projection.lines import ratio
from cauce.projection.opening import Opening
from cauce.projection.position import Position

_MODULES = ("rc_tyfs", "rc_pml", "rc_tyfp", "rc_tyff", "rc_oc", "rc_op")
_LONG = (*LIFE_LINES, "pensions")
# The years' figures are set against the valuation's on the same draws, so most of the noise of fewer cancels.
_DRAWS = 4096


class Requirement:
    """Where the company supplied a module or the whole, that moves as ours does: the `method` is `anchored`. Where
    ours cannot be worked out, it moves with the retained premium, or the reserves if none is written: `drivers`."""

    def __init__(self, opening: Opening, start: Position) -> None:
        book = opening.company
        self._opening, self._start, self._parameters = opening, start, book.parameters
        self._task = simulation_of(book, blocks_of(book))
        self._held = Held(book, at_risk(book, opening.holdings.rows))
        self._at_risk = opening.holdings.rows.index.get_indexer(self._held.rows.index)
        details = [row for row in book.records(CAPITAL_DETAILS) if row.regime == "cusf"]
        self._bonds = [(row.line, or_zero(row.amount)) for row in details if row.item in ("r1", "r2", "r3")]
        self._pensions = [*book.records(PENSION_REQUIREMENT), *book.records(PENSION_CAPITAL)][:1]
        found = steps(operational(book, given("other_modules", 0)))
        self._volumes = {
            one.name: or_zero(found[one.name].value) for one in fields(Volumes) if one.name in found
        }
        self._unrated = found["unrated"].value if "unrated" in found else 0.0
        components = {row.component: row for row in book.records(CAPITAL_COMPONENTS) if row.regime == "cusf"}
        rows = [components[name] for name in _MODULES]
        self._used = {row.component: or_zero(row.amount) for row in rows}
        self._counterparty = self._used["rc_oc"]
        supplied = [row for row in rows if row.source == "supplied"]
        self._by_driver = {row.component for row in supplied if not row.computed > 0 and row.amount}
        self._ours, self._point = dict.fromkeys(_MODULES, 0.0), 1.0
        simulated = next((row.amount for row in details if row.item == book.settings.capital.measure), 0.0)
        self._point = ratio(max(simulated, 0.0), self._technical(start), 1.0)
        self._ours = self._modules(start, anchored=False)
        self._total = self._formula(self._modules(start))
        whole = "supplied_less_estimate" in components
        self._follows = self._total > 0 and not (whole and any(isinstance(row.missing, str) for row in rows))
        by_drivers = self._by_driver or not self._follows
        self.method = "drivers" if by_drivers else "anchored" if supplied or whole else "valuation"

    def at(self, position: Position) -> float:
        if not self._follows:
            return self._opening.rcs * self._driver(position)
        return self._opening.rcs * self._formula(self._modules(position)) / self._total

    def _formula(self, modules: dict[str, float]) -> float:
        floor = self._opening.company.settings.capital.pml_floor
        return general_formula(**modules, pml_floor=floor, parameters=self._parameters).value

    def _modules(self, position: Position, *, anchored: bool = True) -> dict[str, float]:
        risk = {home_of_assets(self._opening.company): self._point * self._technical(position)}
        bonds = sum(charge * self._size(position, line) for line, charge in self._bonds)
        contingency = sum(r.best_estimate for r in position.buffers.reserves if r.reserve == "contingency")
        pensions, deductions = self._pension_charges(position)
        ours = {
            "rc_tyfs": risk.get("rc_tyfs", 0.0),
            "rc_pml": self._pml(position),
            "rc_tyfp": pension_charge(pensions, risk.get("rc_tyfp", 0.0), deductions).value,
            "rc_tyff": underwriting_charge(bonds, contingency).value + risk.get("rc_tyff", 0.0),
            "rc_oc": self._counterparty * ratio(max(position.investments, 0.0), self._start.investments, 1.0),
        }
        used = {name: self._as_used(name, one, position) if anchored else one for name, one in ours.items()}
        gross: dict[str, Any] = dict(used)
        if present_rules(self._opening.company.month):
            gross["rc_tyfp"] += pensions + risk.get("rc_tyfp", 0.0) - ours["rc_tyfp"]
            gross["rc_tyff"] += min(bonds, contingency)
        base = general_formula(**gross, parameters=self._parameters)
        charge = operational_risk(
            base, self._volumes_at(position), unrated=self._unrated, parameters=self._parameters
        )
        return used | {"rc_op": self._as_used("rc_op", charge.value, position) if anchored else charge.value}

    def _as_used(self, name: str, ours: float, position: Position) -> float:
        used, first = self._used[name], self._ours[name]
        if name in self._by_driver:
            return used * self._driver(position)
        return used * ours / first if used * first > 0 else used + ours - first

    def _driver(self, position: Position) -> float:
        written = sum(line.written * line.retention for line in self._opening.lines)
        reserves = [
            max(one.total("best_estimate") - one.total("recoverable"), 0.0) for one in (position, self._start)
        ]
        long = any(line.kind != "general" for line in self._opening.lines)
        if written > 0 and not (long and reserves[1]):
            return sum(year.retained_written for year in position.lines.values()) / written
        return ratio(reserves[0], reserves[1], 1.0)

    def _size(self, position: Position, line: str) -> float:
        return self._opening.buffers.size(line, position.lines) if position.lines else 1.0

    def _technical(self, position: Position) -> float:
        """The asset blocks are built anew. Any other keeps its shape, and moves with what it is charged on."""
        found, held = Blocks(), copy(self._held)
        if assets := float(position.pesos.sum()):
            held.pesos = position.pesos[self._at_risk]
            add_market_risks(found, self._opening.company, held, position.reserves, assets)
        now, first = _bases(position), _bases(self._start)

        def moved(block: Block) -> Block:
            key = (block.kind, block.name) if (block.kind, block.name) in first else (block.kind, "")
            return replace(block, losses=block.losses * max(ratio(now[key], first[key], 1.0), 0.0))

        blocks = [moved(block) for block in self._task.blocks if block.kind != "assets"] + found.found
        task = replace(self._task, blocks=blocks, scenarios=min(self._task.scenarios, _DRAWS), groups={})
        return max(run(task).amount, 0.0) if blocks else 0.0

    def _pml(self, position: Position) -> float:
        charge, buffers = 0.0, position.buffers
        for line, peril in buffers.perils.items():
            if peril.charged:
                reserve = sum(row.best_estimate for row in buffers.reserves if within(row.line, line))
                relieves = reserve >= self._parameters["cusf.pml_relief.of_cap"] * buffers.caps[line]
                relieves &= line not in ("mortgage", "financial_guarantee")
                relief = self._parameters["cusf.pml_relief.share"] * relieves
                charge += limited_pml_charge(peril.pml, peril.cover, reserve, relief).value
        return charge

    def _pension_charges(self, position: Position) -> tuple[float, float]:
        """Underwriting and mismatch, and the deductions. All follow the mathematical reserve."""
        for row in self._pensions:
            size = self._size(position, "pensions")
            charges = [row.r2] if hasattr(row, "r2") else [row.underwriting, row.mismatch]
            return size * sum(map(or_zero, charges)), size * or_zero(row.deductions)
        return 0.0, 0.0

    def _volumes_at(self, position: Position) -> Volumes:
        volumes = dict(self._volumes)
        for kind, lives in (("life", True), ("non_life", False)):
            first, now, before = (
                sum(
                    amount
                    for line, amount in earned.items()
                    if (line in LIFE_LINES) == lives and line != "pensions"
                )
                for earned in (self._start.earned[0], *position.earned)
            )
            if position is not self._start:
                share = ratio(volumes.get(f"{kind}_premium", 0.0), first, 1.0)
                volumes |= {f"{kind}_premium": share * now, f"prior_{kind}_premium": share * before}
        now_held, first_held = _reserves(position), _reserves(self._start)
        for name, kind in _CHARGED_ON.items():
            volumes[name] = volumes.get(name, 0.0) * max(ratio(now_held[kind], first_held[kind], 1.0), 0.0)
        if present_rules(self._opening.company.month):
            volumes["buffer_reserves"] = math.fsum(row.best_estimate for row in position.buffers.reserves)
        return Volumes(**volumes)


_CHARGED_ON = {"short_life_reserve": "life", "long_life_reserve": "life", "non_life_reserve": "non_life"}


def _reserves(position: Position) -> dict[str, float]:
    held: dict[str, float] = defaultdict(float)
    for row in (row for row in position.reserves if row.reserve not in BUFFERS):
        held["life" if row.line in _LONG else "non_life"] += row.best_estimate
    return held


def _bases(position: Position) -> dict[tuple[str, str], float]:
    """What each kind of block is charged on: a reserve's deviation, life's in all, and what is ceded in all."""
    bases: dict[tuple[str, str], float] = defaultdict(float)
    for row in position.reserves:
        bases[row.reserve, "" if row.reserve == "life" else row.line] += row.deviation
        bases["life", "catastrophe"] += row.deviation * row.pandemic * (row.reserve == "life")
        bases["reinsurers", ""] += max(row.ceded, 0.0)
    return bases
