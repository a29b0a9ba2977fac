"""The blocks that a company's reserves and reinsurers bring to the simulation."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from cauce.capital import lacks
from cauce.capital.blocks import LARGEST_LOGNORMAL_RATIO, Block, line_block, on_grid, reinsurer_block
from cauce.capital.cusf import business, rules
from cauce.capital.cusf.business import booked, or_zero
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.lines import HEALTH_LINES, LIFE_LINES, overlap
from cauce.catalog.tables.life import LIFE_CHARGES
from cauce.catalog.tables.reserves import BEST_ESTIMATES
from cauce.catalog.tables.treaties import RECOVERABLES
from cauce.core.figures import Figure
from cauce.core.gaps import Gap
from cauce.reserves.recoverables import Reinsurers, default_probability
from cauce.valuation.company import Company

Key = tuple[str, str]
UNLISTED = "unlisted reinsurers"
_LIFE_CHARGES = Gap("result", LIFE_CHARGES.name, en="life charges", es="los requerimientos de vida")


@dataclass
class Blocks:
    """`lacks` names, by kind and block, what is missing. A key with no block was not assessed. `workings`
    has the arithmetic of some blocks' 99.5% points."""

    found: list[Block] = field(default_factory=list)
    workings: dict[Key, Figure] = field(default_factory=dict)
    lacks: dict[Key, list[str]] = field(default_factory=lambda: defaultdict(list))

    def missing(self, module: str | None = None) -> list[str]:
        return [
            name for key, names in self.lacks.items() if module in (None, module_of(*key)) for name in names
        ]


def module_of(kind: str, name: str) -> str:
    """The standard formula's module for a block."""
    if kind in ("assets", "reinsurers", "life"):
        return {"assets": "market", "reinsurers": "default"}.get(kind, kind)
    return "health" if name in HEALTH_LINES else "life" if name in LIFE_LINES else "non_life"


def add_lines(blocks: Blocks, company: Company) -> None:
    """A line's reserves in several currencies share one index, so their losses add."""
    for line in business.insurance_lines(company):
        rows = [row for row in company.records(BEST_ESTIMATES) if row.line == line and row.reserve != "life"]
        kinds = {row.reserve for row in rows if row.reserve in ("rrc", "sonr") or row.deviation > 0}
        expected = set() if line in LIFE_LINES else {"rrc"}
        if ("sonr", line) in business.unvalued(company) or not (kinds or line in LIFE_LINES):
            expected.add("sonr")
        if line not in business.unlisted(company):
            # Another level may hold the line's reserve.
            expected -= {
                row.reserve
                for row in company.records(BEST_ESTIMATES)
                if row.line != line
                and overlap(row.line, line)
                and (row.reserve, line) not in business.unvalued(company)
            }
        for kind in sorted(kinds | expected):
            deviations = [(row, booked(row, "deviation")) for row in rows if row.reserve == kind]
            missing = [name for _, figure in deviations for name in figure.missing]
            if missing or not deviations:
                blocks.lacks[kind, line] += missing or [lacks.reserve(kind, line)]
            if losses := [_losses(company, row) for row, figure in deviations if figure.assessed]:
                blocks.found.append(on_grid(kind, line, np.sum(losses, axis=0)))


def add_life(blocks: Blocks, company: Company) -> None:
    calibration = company.settings.life.calibration
    risks = [
        row for row in company.records(LIFE_CHARGES) if row.calibration == calibration and row.risk != "life"
    ]
    lines = [line for line in business.lines(company) if line in LIFE_LINES]
    if (
        not risks
        and lines
        and (business.held(company, "life", lines) or not business.held(company, "rrc", lines))
    ):
        blocks.lacks["life", "life"].append(_LIFE_CHARGES)
    for row in risks:
        if math.isnan(row.charge) or row.status != "complete":
            en, es = "a complete life charge for {risk}", "el requerimiento de vida completo por {risk}"
            blocks.lacks["life", row.risk].append(
                Gap("result", LIFE_CHARGES.name, en=en, es=es, risk=row.risk)
            )
        if row.charge > 0:
            blocks.found.append(line_block(row.risk, row.charge, kind="life"))


def add_reinsurers(blocks: Blocks, company: Company) -> None:
    """What is ceded in a line is owed by its reinsurers in proportion to their premiums, or as its treaties say."""
    reinsurers = Reinsurers(company.rows(REINSURANCE), company.parameters, company.rows(RECOVERABLES))
    owed: dict[str, float] = defaultdict(float)
    expected_loss: dict[str, float] = defaultdict(float)
    for row in company.records(BEST_ESTIMATES):
        if row.ceded > 0:
            panel = [(name, p.value, q.value) for name, p, q in reinsurers.owing(row)]
            panel = panel or [(UNLISTED, 1.0, default_probability(None, company.parameters).value)]
            whole = sum(premium for _, premium, _ in panel)
            for name, premium, probability in panel:
                owed[name] += row.ceded * premium / whole
                expected_loss[name] += row.ceded * premium / whole * probability
    blocks.found += [
        reinsurer_block(name, owed[name], expected_loss[name] / owed[name]) for name in sorted(owed)
    ]
    unknown = {
        row.reinsurer
        for row in company.records(REINSURANCE)
        if pd.isna(row.rating) and pd.isna(row.default_probability)
    } & owed.keys()
    warn_unrated(company, "reinsurance", sorted(unknown))


def warn_unrated(company: Company, dataset: str, names: list[str]) -> None:
    if names:
        company.report(rules.UNRATED, dataset=dataset, names=some_of(names))


def some_of(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f" (+{len(names) - 5})" if len(names) > 5 else "")


def _losses(company: Company, row: Any) -> Any:
    shape = row.shape if isinstance(row.shape, np.ndarray) and np.isfinite(row.shape).all() else None
    kept = row.best_estimate - or_zero(row.expenses) - or_zero(row.ceded)
    ratio = row.p995 / row.factor if row.factor > 0 else math.nan
    if math.isnan(ratio) and kept > 0:
        ratio = 1 + row.deviation / kept
    if shape is None and ratio > LARGEST_LOGNORMAL_RATIO and row.deviation > 0:
        company.report(rules.NO_LOGNORMAL, line=row.line, ratio=ratio)
    return line_block(row.line, row.deviation, shape=shape, ratio=ratio).losses
