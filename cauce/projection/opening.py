"""Where a company's projection starts: its valuation, as lines, a balance sheet and the risks that it runs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from cauce.capital.cusf.business import or_zero
from cauce.capital.funds import funds_of
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items.general import OTHER_LIABILITIES
from cauce.catalog.items.own_funds import OTHER_ASSETS
from cauce.catalog.lines import LIFE_LINES
from cauce.catalog.tables.capital import CAPITAL
from cauce.catalog.tables.reserves import RESERVES, UNVALUED_RESERVES
from cauce.catalog.tables.run import MISSING_INPUTS
from cauce.catalog.tables.treaties import RECOVERABLES
from cauce.core.gaps import Gap, worded
from cauce.market.yearbook import Yearbook
from cauce.pensions.indexation import udi_growth
from cauce.projection import rules
from cauce.projection.buffers import Buffers
from cauce.projection.investments import Investments
from cauce.projection.life import LifeBook
from cauce.projection.lines import lines_of, ratio, reserves_of
from cauce.projection.rules import RefusedError
from cauce.reserves.recoverables import Reinsurers
from cauce.valuation import Valuation
from cauce.valuation.company import Company, gap_in


class Opening:
    """`run_off` are the company's rows of that query. `gaps` are what its reserves and its RCS lack."""

    def __init__(self, company: Company, run_off: Sequence[Any] = ()) -> None:
        # Its findings and details were published with the valuation.
        self.company = Company(company.valuation, company.name, company.shared, quiet=True)
        self.yearbook = company.once(_yearbook)
        (capital,) = (row for row in company.records(CAPITAL) if row.regime == "cusf")
        self.rcs: float = capital.requirement
        self.own_funds: float = capital.own_funds
        self.gaps = _gaps(company, capital.status)
        if math.isnan(self.rcs + self.own_funds):
            raise RefusedError(rules.NO_STARTING_POINT, missing=worded([*self.gaps]))
        self.reserves = reserves_of(company)
        self.lines = lines_of(company, self.reserves, run_off)
        self.life, self.holdings = LifeBook(company, run_off), Investments(company)
        insured = [line for line in self.lines if line.name in LIFE_LINES and self.life.charge("catastrophe")]
        pandemic = (
            {max(insured, key=lambda line: line.written).name: self.life.charge("catastrophe")}
            if insured
            else {}
        )
        self.buffers = Buffers(company, self.lines, self.reserves, pandemic)
        self.reinsurers = self._reinsurers()
        self._balance_sheet()
        inflation = udi_growth(company.valuation.series, company.month, 12).value
        self.experience = {"inflation": inflation} if not math.isnan(inflation) else {}
        self.experience["investment_return"] = self.holdings.expected_return(or_zero(inflation))

    @property
    def years(self) -> int:
        """The horizon of the rule."""
        long = any(line.name in (*LIFE_LINES, "pensions") for line in self.lines)
        return int(self.company.parameters[f"projection.years.{'life' if long else 'other'}"])

    @property
    def exposures(self) -> set[str]:
        """The risks of the whole company that it runs."""
        runs = {
            "rates": any(row.discounted or row.reserve == "life" for row in self.reserves),
            "exchange": any(row.currency not in ("MXN", "UDI") for row in self.reserves),
            "reinsurer": bool(self.reinsurers),
            "catastrophe": any(peril.pml > 0 for peril in self.buffers.perils.values()),
        }
        return {risk for risk, exposed in runs.items() if exposed} | self.holdings.exposures

    def _balance_sheet(self) -> None:
        """Own funds that were reported settle it: the other assets are then what is left over, or the
        investments are, if none is listed."""
        company, funds = self.company, funds_of(self.company)
        self.net_assets = funds.tier_1.value if funds.tier_1.assessed else self.own_funds
        self.other_liabilities = max(or_zero(company.item(OTHER_LIABILITIES).value), 0.0)
        owed = sum(row.total - row.recoverable for row in self.reserves) + self.other_liabilities
        others = max(or_zero(company.item(OTHER_ASSETS).value), 0.0)
        self.investments = self.holdings.total or self.net_assets + owed - others
        self.other_assets = self.net_assets + owed - self.investments
        if self.other_assets < 0:
            self.other_liabilities, self.other_assets = self.other_liabilities - self.other_assets, 0.0

    def _reinsurers(self) -> dict[str, float]:
        """Each one's share of what is ceded. An unknown panel is taken for a single reinsurer."""
        company, owed = self.company, defaultdict[str, float](float)
        reinsurers = Reinsurers(company.rows(REINSURANCE), company.parameters, company.rows(RECOVERABLES))
        for row in (row for row in self.reserves if row.ceded > 0):
            panel = [(name, weight.value) for name, weight, _ in reinsurers.owing(row)] or [("", 1.0)]
            for name, weight in panel:
                owed[name] += row.ceded * ratio(weight, sum(other for _, other in panel))
        if not owed and any(peril.cover for peril in self.buffers.perils.values()):
            return {"": 1.0}  # it cedes no reserve, and would be owed a catastrophe
        return {name: amount / sum(owed.values()) for name, amount in owed.items()}


def _yearbook(valuation: Valuation) -> Yearbook:
    return Yearbook(valuation.read(YEARBOOKS))


def _gaps(company: Company, status: str) -> list[Gap]:
    short = {row.reserve for row in company.records(RESERVES) if row.status != "complete"}
    short |= {row.reserve for row in company.records(UNVALUED_RESERVES)}
    short |= {"cusf"} if status != "complete" else set()
    gaps = [gap_in(row) for row in company.records(MISSING_INPUTS) if row.result in short]
    unnamed = Gap("result", "valuation", en="a complete valuation", es="una valuación sin faltantes")
    return list(dict.fromkeys(gaps)) or [unnamed] * bool(short)
