"""The six modules of the general formula, for one company at a time."""

import math
from collections import defaultdict
from typing import Any

from assets.capital.cusf.book import Book, Module, booked, by_company, lacking, listed, or_zero, partial_sum
from assets.capital.cusf.holdings import Portfolios
from assets.capital.cusf.operational import Operations
from assets.capital.cusf.surety import Sureties
from assets.capital.cusf.technical import Simulated
from cauce.capital.formula import PML_LINES, pension_charge, pml_charge
from cauce.capital.lacks import hand_on
from cauce.catalog.items import all_items
from cauce.catalog.items.cusf import EXCESS_OF_LOSS_COVER, RC_PML, RC_TYFF_BASE, RC_TYFP_BASE
from cauce.catalog.items.general import PML
from cauce.catalog.lines import family_of, parts_of, statistical_line
from cauce.catalog.tables import Table
from cauce.catalog.tables.bonds import PORTFOLIO_RISKS
from cauce.catalog.tables.capital import CAPITAL_GAPS, RISK_BLOCKS, STAND_ALONE_MODULES
from cauce.catalog.tables.pensions import PENSION_CAPITAL
from cauce.core.figures import Figure, absent, given, maximum, so_far
from cauce.engine.work import Work
from cauce.valuation.company import Company

Results = defaultdict[Table, list[dict[str, Any]]]
_IN_OPERATIONAL = {"rc_tyfp": RC_TYFP_BASE, "rc_tyff": RC_TYFF_BASE}


class Modules:
    def __init__(self, work: Work, portfolios: Portfolios) -> None:
        self._work, self._portfolios = work, portfolios
        self._sureties, self._operations = Sureties(work), Operations(work)
        self._pensions = by_company(work.read(PENSION_CAPITAL))

    def assess(self, book: Book, simulated: Simulated, rows: Results) -> dict[str, Module]:
        """Our figure for each module, in the formula's order."""
        ours = {name: _not_applicable(name) for name in ("rc_tyfs", "rc_pml", "rc_tyfp", "rc_tyff")}
        technical = simulated.module(book)
        assets = {book.home_of_assets: technical.figure}
        if book.home_of_assets == "rc_tyfs":
            ours["rc_tyfs"] = technical
        if lines := _exposed(book):
            ours["rc_pml"] = _pml(book, lines)
        ours["rc_pml"].figure = lacking(ours["rc_pml"].figure, _without_line(book))
        if "pensions" in book.lines:
            ours["rc_tyfp"] = self._pension(book, assets.get("rc_tyfp"))
        underwriting = None
        if book.bond_lines:
            bonds = self._sureties.module(book)
            underwriting = bonds.figure
            parts = [bonds.figure, assets["rc_tyff"]] if "rc_tyff" in assets else [bonds.figure]
            ours["rc_tyff"] = Module(partial_sum("rc_tyff", parts, "CUSF 6.6"), bonds.by_line)
        ours["rc_oc"] = Module(self._portfolios.counterparty(book))

        used = {name: self.used(book, name, module.figure) for name, module in ours.items()}
        rows[RISK_BLOCKS] += simulated.rows(book.company)
        rows[STAND_ALONE_MODULES] += _stand_alone(book, simulated, used, underwriting, rows)
        for name, item in _IN_OPERATIONAL.items():
            other = book.reported(item)
            used[name] = other if other.assessed else used[name]
        ours["rc_op"] = Module(self._operations.module(book, partial_sum("other_modules", used.values())))
        return ours

    def used(self, book: Book, name: str, ours: Figure) -> Figure:
        """The company's own figure prevails. Only RC_PML may be negative."""
        item = all_items()[name]
        if not self._work.financials.get(book.company, item).assessed:
            return ours
        supplied = self._work.financials.get(book.company, item) if item is RC_PML else book.reported(item)
        if not supplied.assessed:
            return lacking(ours, supplied.missing)
        note = f"supplied; ours is {ours.value:,.2f}" if ours.assessed else "supplied"
        return given(name, supplied.value, supplied.source or "financials", note)

    def _pension(self, book: Book, assets: Figure | None) -> Module:
        if not self._pensions[book.company]:
            return Module(absent("pension_capital").named("rc_tyfp"))
        (row,) = self._pensions[book.company]
        r2, deductions = (
            absent(f"pension {name}") if math.isnan(value) else given(name, value, link=f"pensions/{name}")
            for name, value in (("r2", row.r2), ("deductions", row.deductions))
        )
        if not r2.assessed and not math.isnan(row.mismatch):
            # Without the charge on the reserves, R2 is at least its mismatch capital.
            r2 = lacking(given("mismatch", row.mismatch, link="pensions/mismatch"), r2.missing)
        risks = [so_far(assets)] if assets else []
        if self._work.settings.capital.pension_investment_risk:
            risks.append(so_far(self._bond_risk(book.company)))
        charge = pension_charge(r2, partial_sum("asset_risk", risks), so_far(deductions))
        own = max(or_zero(charge.value) - sum(risk.value for risk in risks), 0.0)
        return Module(lacking(charge, _lacks(row, PENSION_CAPITAL)), {"pensions": own})

    def _bond_risk(self, company: str) -> Figure:
        rows = by_company(self._work.read(PORTFOLIO_RISKS))[company]
        if not rows:
            return absent("coupon_rate of holdings").named("bond_value_at_risk")
        risk = given("bond_value_at_risk", rows[0].total_var, PORTFOLIO_RISKS.name)
        return lacking(risk, _lacks(rows[0], PORTFOLIO_RISKS))


def _lacks(row: Any, table: Table) -> list[str]:
    if row.status == "complete":
        return []
    return row.missing.split(", ") if isinstance(row.missing, str) else [f"a complete {table.name}"]


def _not_applicable(name: str) -> Module:
    return Module(given(name, 0, note="does not apply"))


def _without_line(book: Book) -> list[str]:
    """A PML or a cover reported for the whole company cannot be set against a line's reserve."""
    reported = book.work.financials
    return [
        f"the line of {item.name}"
        for item in (PML, EXCESS_OF_LOSS_COVER)
        if reported.get(book.company, item).value > 0 and not reported.by_line(book.company, item)
    ]


def _exposed(book: Book) -> list[str]:
    """The lines with a PML. Earthquake and hurricane are one where nothing tells them apart."""
    written = {statistical_line(line) for line in book.lines}
    lines = [line for line in PML_LINES if line in written or book.reported(PML, line).assessed]
    joint = "catastrophic" in {*written, *book.work.financials.by_line(book.company, PML)}
    split = [line for line in parts_of("catastrophic") if book.reported(PML, line).assessed]
    if joint and not split:
        return [*(line for line in lines if line not in parts_of("catastrophic")), "catastrophic"]
    return lines


def _pml(book: Book, lines: list[str]) -> Module:
    charges = {}
    for line in lines:
        held = [booked(row) for row in book.rows("catastrophe", family_of(line))]
        name = f"catastrophe_reserve ({line})"
        reserve = partial_sum(name, held) if held else absent(name)
        cover = book.reported(EXCESS_OF_LOSS_COVER, line, otherwise=0)
        charges[line] = pml_charge(book.reported(PML, line), so_far(cover), so_far(reserve)).named(
            f"pml_charge ({line})"
        )
        book.detail("rc_pml", "charge", charges[line], line)
    by_line = {line: or_zero(charge.value) for line, charge in charges.items()}
    return Module(partial_sum("rc_pml", charges.values(), "Cauce's convention"), by_line)


def _stand_alone(
    book: Book, simulated: Simulated, used: dict[str, Figure], bonds: Figure | None, results: Results
) -> list[dict[str, Any]]:
    """The standard formula has no module for loans, PML or bonds: they join the nearest one."""
    pml = maximum(used["rc_pml"], 0).named("rc_pml")
    beside = {"default": [used["rc_oc"]], "non_life": [pml, bonds] if bonds else [pml]}
    rows = []
    for module in ("market", "default", "health", "non_life"):
        parts = [part for part in beside.get(module, []) if part.value or part.missing]
        if (group := simulated.group(module)) is not None:
            parts.append(group)
        if parts and book.lines:
            amount = partial_sum(module, parts)
            results[CAPITAL_GAPS] += hand_on(Company(book.work, book.company), amount)
            rows.append(
                {"company": book.company, "module": module, "amount": amount.value}
                | {
                    "status": "incomplete" if amount.missing else "complete",
                    "missing": listed(amount.missing),
                }
            )
    return rows
