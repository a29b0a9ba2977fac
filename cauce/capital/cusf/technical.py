"""Technical and financial risk: our simulation of a company's blocks, or the company's own scenarios."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import pandas as pd

from cauce.capital import lacks
from cauce.capital.allocation import pro_rata
from cauce.capital.assessment import lacking
from cauce.capital.copulas import Dependence
from cauce.capital.cusf import rules
from cauce.capital.cusf.blocks import Blocks, Key, add_life, add_lines, add_reinsurers, module_of
from cauce.capital.cusf.business import Business, Module, or_zero
from cauce.capital.cusf.holdings import add_assets
from cauce.capital.simulation import ADVISED_SCENARIOS, FEWEST_SCENARIOS, Risk, Simulation, measure, run
from cauce.catalog.datasets.investments import HOLDINGS, REINSURANCE
from cauce.catalog.datasets.scenarios import SCENARIOS
from cauce.catalog.lines import LIFE_LINES
from cauce.core.figures import Figure, given, maximum, total
from cauce.core.gaps import Gap
from cauce.valuation import Valuation

# The kind of `risk_blocks`, and the standard formula's module, of each block of the dataset `scenarios`.
_OWN_BLOCKS = {
    "assets": ("assets", "market"),
    "reinsurers": ("reinsurers", "default"),
    "pml_cover": ("reinsurers", "default"),
    "non_life": ("liabilities", "non_life"),
    "health": ("liabilities", "health"),
    "life": ("life", "life"),
}


@dataclass(frozen=True)
class Simulated:
    """`risk` follows the order of `keys`, and is None when there was nothing to simulate."""

    keys: list[Key]
    risk: Risk | None
    blocks: Blocks
    source: str = "simulation"

    def module(self, book: Business) -> Module:
        name = "rc_tyfs" if book.home_of_assets == "rc_tyfs" else "asset_risk"
        missing, risk = self.blocks.missing(), self.risk
        if risk is None or (missing and not any(risk.stand_alone)):
            nothing = lacking(given(name, math.nan), *missing) if missing else given(name, 0, note="no risk")
            return Module(nothing)
        alone = total(map(self._alone, self.keys, risk.stand_alone)).named("stand_alone")
        note = f"{risk.scenarios:,} scenarios, standard error {risk.error:,.0f}"
        point = alone - given("diversification", risk.diversification, self.source, note)
        if risk.amount != risk.value_at_risk:
            point = given("tail_mean", risk.amount, self.source, note)
        for item in ("value_at_risk", "tail_mean", "error", "noise", "diversification", "scenarios"):
            book.detail("simulation", item, getattr(risk, item), note=self.source)
        figure = lacking(maximum(point, 0).named(name, "CUSF title 6"), *missing)
        return Module(figure, self._by_line(book, risk) if risk.amount > 0 else {})

    def rows(self, company: str) -> list[dict[str, Any]]:
        rows: dict[Key, dict[str, Any]] = {key: {"status": "incomplete"} for key in self.blocks.lacks}
        if self.risk:
            for key, alone, share in zip(self.keys, self.risk.stand_alone, self.risk.allocated, strict=True):
                rows[key] = rows.get(key, {"status": "complete"}) | {"stand_alone": alone, "allocated": share}
        return [{"company": company, "kind": kind, "block": name} | row for (kind, name), row in rows.items()]

    def group(self, module: str) -> Figure | None:
        """The value at risk of a standard formula's module; None if it has no block."""
        missing = self.blocks.missing(module)
        if self.risk and module in self.risk.groups:
            return lacking(given(module, max(self.risk.groups[module], 0)), *missing)
        return lacking(given(module, math.nan), *missing) if missing else None

    def _alone(self, key: Key, amount: float) -> Figure:
        """Workings are those of one move, so they do not explain a book that loses whichever way rates go."""
        name, workings = "{} ({})".format(*key), self.blocks.workings.get(key)
        if workings is not None and math.isclose(workings.value, amount, rel_tol=1e-9):
            return workings.named(name)
        return given(name, amount, source="risk_blocks")

    def _by_line(self, book: Business, risk: Risk) -> dict[str, float]:
        shares: dict[str, float] = defaultdict(float)
        life: dict[str, float] = defaultdict(float)
        for row in book.held("life", LIFE_LINES):
            life[row.line] += or_zero(row.deviation)
        for (kind, name), amount in zip(self.keys, risk.allocated, strict=True):
            if kind == "life":
                for line, share in pro_rata(amount, life).items():
                    shares[line] += share
            elif kind not in ("assets", "reinsurers", "liabilities"):
                shares[name] += amount
        return shares


def simulate_all(valuation: Valuation, books: list[Business]) -> list[Simulated]:
    """Each company's own scenarios, or else our simulation of its blocks."""
    found = {book: blocks_of(book) for book in books if book.scenarios is None}
    named = {name for pair in valuation.settings.capital.correlations for name in pair.between}
    for name in sorted(named - {block.name for blocks in found.values() for block in blocks.found}):
        valuation.report(rules.UNKNOWN_BLOCK.found(name=name))
    tasks = {book: simulation_of(book, blocks) for book, blocks in found.items() if blocks.found}
    risks = dict(zip(tasks, valuation.map(run, list(tasks.values())), strict=True))
    return [
        Simulated([(block.kind, block.name) for block in found[book].found], risks.get(book), found[book])
        if book.scenarios is None
        else _own_scenarios(book, book.scenarios)
        for book in books
    ]


def blocks_of(book: Business) -> Blocks:
    blocks = Blocks()
    if not book.lines:
        blocks.lacks["liabilities", "reserves"].append(lacks.reserves())
        return blocks
    for add in (add_lines, add_life, add_assets, add_reinsurers):
        add(blocks, book)
    for kind, dataset in (("reinsurers", REINSURANCE), ("liabilities", SCENARIOS)):
        for gap in book.set_aside(dataset):
            blocks.lacks[kind, dataset.name].append(gap)
    _warn_if_few(book, book.settings.capital.scenarios)
    return blocks


def simulation_of(book: Business, blocks: Blocks) -> Simulation:
    settings, groups = book.settings.capital, defaultdict(list)
    for position, block in enumerate(blocks.found):
        groups[module_of(block.kind, block.name)].append(position)
    pairs = {pair.between: pair.value for pair in settings.correlations}
    return Simulation(
        book.name,
        blocks.found,
        Dependence.of(book.parameters, settings.copula, pairs),
        settings.scenarios,
        book.settings.seed,
        book.parameters["cusf.confidence"],
        settings.measure == "tail_mean",
        dict(groups),
    )


def _own_scenarios(book: Business, rows: pd.DataFrame) -> Simulated:
    """`rows` has each block's loss in each scenario. Scenarios that are refused leave the risk unassessed."""
    blocks, holds_assets = Blocks(), (book.rows(HOLDINGS)["asset_class"] != "cash").any()
    count, uneven = rows["scenario"].nunique(), rows["uneven_item"].dropna()
    if len(uneven):
        book.report(rules.UNEVEN_SCENARIOS, dataset="scenarios", item=uneven.min(), count=count)
    elif count < FEWEST_SCENARIOS:
        book.report(rules.TOO_FEW_SCENARIOS, dataset="scenarios", count=count)
    if len(uneven) or count < FEWEST_SCENARIOS:
        for key in (("assets", "assets"), ("liabilities", "non_life")):
            blocks.lacks[key].append(
                Gap("value", "scenarios", en="usable scenarios", es="escenarios utilizables")
            )
        return Simulated([], None, blocks)
    if rows["as_of"].max() < pd.Timestamp(book.month):
        book.report(rules.OLD_SNAPSHOT, dataset="scenarios", as_of=rows["as_of"].max())
    _warn_if_few(book, count)
    losses = rows.pivot(index="block", columns="scenario", values="loss")
    keys, groups = [(_OWN_BLOCKS[name][0], name) for name in losses.index], defaultdict(list)
    for position, key in enumerate(keys):
        groups[_OWN_BLOCKS[key[1]][1]].append(position)
        for gap in book.set_aside(SCENARIOS):
            blocks.lacks[key].append(gap)
    wanted = {module_of("rrc", line) for line in book.insurance_lines} | (
        {"assets"} if holds_assets else set()
    )
    for name in sorted(wanted - set(losses.index)):
        gap = Gap("dataset", "scenarios", en="the scenarios of {of}", es="los escenarios de {of}", of=name)
        blocks.lacks[_OWN_BLOCKS[name][0], name].append(gap)
    tail = book.settings.capital.measure == "tail_mean"
    risk = measure(losses.to_numpy(float), book.parameters["cusf.confidence"], tail, groups)
    return Simulated(keys, risk, blocks, "scenarios")


def _warn_if_few(book: Business, count: int) -> None:
    if count < ADVISED_SCENARIOS:
        book.report(rules.FEW_SCENARIOS, count=count)
