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
from cauce.capital.cusf import business, rules
from cauce.capital.cusf.blocks import Blocks, Key, add_life, add_lines, add_reinsurers, module_of
from cauce.capital.cusf.business import Module, or_zero
from cauce.capital.cusf.holdings import add_assets
from cauce.capital.simulation import ADVISED_SCENARIOS, FEWEST_SCENARIOS, Risk, Simulation, measure, run
from cauce.catalog.datasets.investments import HOLDINGS, REINSURANCE
from cauce.catalog.datasets.scenarios import SCENARIOS
from cauce.catalog.lines import LIFE_LINES
from cauce.core.figures import Figure, given, maximum, total
from cauce.core.gaps import Gap
from cauce.valuation import Valuation
from cauce.valuation.company import Company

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

    def module(self, company: Company) -> Module:
        name = "rc_tyfs" if business.home_of_assets(company) == "rc_tyfs" else "asset_risk"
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
            business.detail(company, "simulation", item, getattr(risk, item), note=self.source)
        figure = lacking(maximum(point, 0).named(name, "CUSF title 6"), *missing)
        return Module(figure, self._by_line(company, risk) if risk.amount > 0 else {})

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

    def _by_line(self, company: Company, risk: Risk) -> dict[str, float]:
        shares: dict[str, float] = defaultdict(float)
        life: dict[str, float] = defaultdict(float)
        for row in business.held(company, "life", LIFE_LINES):
            life[row.line] += or_zero(row.deviation)
        for (kind, name), amount in zip(self.keys, risk.allocated, strict=True):
            if kind == "life":
                for line, share in pro_rata(amount, life).items():
                    shares[line] += share
            elif kind not in ("assets", "reinsurers", "liabilities"):
                shares[name] += amount
        return shares


def simulate_all(valuation: Valuation, companies: list[Company]) -> list[Simulated]:
    """Each company's own scenarios, or else our simulation of its blocks."""
    own = {one: rows for one in companies if (rows := business.workings(one).scenarios) is not None}
    found = {one: blocks_of(one) for one in companies if one not in own}
    named = {name for pair in valuation.settings.capital.correlations for name in pair.between}
    for name in sorted(named - {block.name for blocks in found.values() for block in blocks.found}):
        valuation.report(rules.UNKNOWN_BLOCK.found(name=name))
    tasks = {company: simulation_of(company, blocks) for company, blocks in found.items() if blocks.found}
    risks = dict(zip(tasks, valuation.map(run, list(tasks.values())), strict=True))
    return [
        Simulated(
            [(block.kind, block.name) for block in found[company].found], risks.get(company), found[company]
        )
        if company in found
        else _own_scenarios(company, own[company])
        for company in companies
    ]


def blocks_of(company: Company) -> Blocks:
    blocks = Blocks()
    if not business.lines(company):
        blocks.lacks["liabilities", "reserves"].append(lacks.reserves())
        return blocks
    for add in (add_lines, add_life, add_assets, add_reinsurers):
        add(blocks, company)
    for kind, dataset in (("reinsurers", REINSURANCE), ("liabilities", SCENARIOS)):
        for gap in company.set_aside(dataset):
            blocks.lacks[kind, dataset.name].append(gap)
    _warn_if_few(company, company.settings.capital.scenarios)
    return blocks


def simulation_of(company: Company, blocks: Blocks) -> Simulation:
    settings, groups = company.settings.capital, defaultdict(list)
    for position, block in enumerate(blocks.found):
        groups[module_of(block.kind, block.name)].append(position)
    pairs = {pair.between: pair.value for pair in settings.correlations}
    return Simulation(
        company.name,
        blocks.found,
        Dependence.of(company.parameters, settings.copula, pairs),
        settings.scenarios,
        company.settings.seed,
        company.parameters["cusf.confidence"],
        settings.measure == "tail_mean",
        dict(groups),
    )


def _own_scenarios(company: Company, rows: pd.DataFrame) -> Simulated:
    """`rows` has each block's loss in each scenario. Scenarios that are refused leave the risk unassessed."""
    blocks, holds_assets = Blocks(), (company.rows(HOLDINGS)["asset_class"] != "cash").any()
    count, uneven = rows["scenario"].nunique(), rows["uneven_item"].dropna()
    if len(uneven):
        company.report(rules.UNEVEN_SCENARIOS, dataset="scenarios", item=uneven.min(), count=count)
    elif count < FEWEST_SCENARIOS:
        company.report(rules.TOO_FEW_SCENARIOS, dataset="scenarios", count=count)
    if len(uneven) or count < FEWEST_SCENARIOS:
        for key in (("assets", "assets"), ("liabilities", "non_life")):
            blocks.lacks[key].append(
                Gap("value", "scenarios", en="usable scenarios", es="escenarios utilizables")
            )
        return Simulated([], None, blocks)
    if rows["as_of"].max() < pd.Timestamp(company.month):
        company.report(rules.OLD_SNAPSHOT, dataset="scenarios", as_of=rows["as_of"].max())
    _warn_if_few(company, count)
    losses = rows.pivot(index="block", columns="scenario", values="loss")
    keys, groups = [(_OWN_BLOCKS[name][0], name) for name in losses.index], defaultdict(list)
    for position, key in enumerate(keys):
        groups[_OWN_BLOCKS[key[1]][1]].append(position)
        for gap in company.set_aside(SCENARIOS):
            blocks.lacks[key].append(gap)
    wanted = {module_of("rrc", line) for line in business.insurance_lines(company)} | (
        {"assets"} if holds_assets else set()
    )
    for name in sorted(wanted - set(losses.index)):
        gap = Gap("dataset", "scenarios", en="the scenarios of {of}", es="los escenarios de {of}", of=name)
        blocks.lacks[_OWN_BLOCKS[name][0], name].append(gap)
    tail = company.settings.capital.measure == "tail_mean"
    risk = measure(losses.to_numpy(float), company.parameters["cusf.confidence"], tail, groups)
    return Simulated(keys, risk, blocks, "scenarios")


def _warn_if_few(company: Company, count: int) -> None:
    if count < ADVISED_SCENARIOS:
        company.report(rules.FEW_SCENARIOS, count=count)
