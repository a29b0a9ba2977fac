"""The catastrophe and bond contingency reserves, year by year, and the catastrophe that draws on them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from cauce.capital.cusf.business import or_zero
from cauce.catalog.items.cusf import EXCESS_OF_LOSS_COVER
from cauce.catalog.items.cusf_terms import CATASTROPHE_CAP
from cauce.catalog.items.reserves import CONTINGENCY_CAP, RETAINED_RISK_PREMIUM
from cauce.catalog.lines import overlap, within
from cauce.catalog.tables.capital import CAPITAL_DETAILS
from cauce.catalog.tables.run import CLOSING_BALANCES
from cauce.core.figures import given
from cauce.projection.lines import Line, LineYear, Reserve, changed, is_buffer, ratio
from cauce.projection.shocks import Shocks
from cauce.reserves.accumulating import catastrophe_cap, catastrophe_contribution, closing_balance
from cauce.reserves.balances import monthly_yield
from cauce.reserves.monthly import kind_of
from cauce.valuation.company import Company


@dataclass(frozen=True)
class Peril:
    """A line's retained probable maximum loss and its excess-of-loss cover. It is `charged` if RC_PML takes it."""

    pml: float
    cover: float = 0.0
    charged: bool = False


@dataclass(frozen=True)
class BufferYear:
    """`losses` are the year's catastrophes by line, after what all reinsurers pay of them, which is `recovered`."""

    reserves: list[Reserve]
    perils: dict[str, Peril]
    caps: dict[str, float]
    losses: dict[str, float]
    recovered: dict[str, float]


class Buffers:
    """`life` is the line and the cost of a pandemic, if there is life business."""

    def __init__(
        self, company: Company, lines: Sequence[Line], reserves: Sequence[Reserve], life: Mapping[str, float]
    ) -> None:
        self._company, self._lines, self._rows = company, lines, [row for row in reserves if is_buffer(row)]
        details = (
            row
            for row in company.records(CAPITAL_DETAILS)
            if (row.regime, row.component) == ("cusf", "rc_pml")
        )
        charged = {row.line: or_zero(row.amount) for row in details if row.item == "pml"}
        others = {
            row.line: row.exposure for row in self._rows if row.reserve == "catastrophe" and row.exposure > 0
        }
        others = {line: pml for line, pml in others.items() if not any(overlap(line, one) for one in charged)}
        self.perils = {
            line: Peril(
                pml, max(or_zero(company.item(EXCESS_OF_LOSS_COVER, line).value), 0.0), line in charged
            )
            for line, pml in (charged | others | dict(life)).items()
        }
        self._interest = (1 + or_zero(monthly_yield(company.valuation, "cetes28").value)) ** 12 - 1
        self._history = {line: self._earlier_pmls(line) for line in self.perils}
        self._shares = [self._share(row) for row in self._rows]

    def opening(self) -> BufferYear:
        caps = {
            line: self._cap(line, peril.pml, self._history[line][:-1], 1.0)
            for line, peril in self.perils.items()
        }
        return BufferYear(self._rows, self.perils, caps, {}, {})

    def project(self, years: Sequence[Mapping[str, LineYear]], shocks: Shocks) -> Iterator[BufferYear]:
        rows, history = self._rows, {line: list(pmls) for line, pmls in self._history.items()}
        for year, lines in enumerate(years, 1):
            perils, caps = {}, {}
            for line, peril in self.perils.items():
                size = self.size(line, lines)
                perils[line] = Peril(peril.pml * size, peril.cover * size, peril.charged)
                caps[line] = self._cap(line, peril.pml * size, history[line], size)
                history[line].append(peril.pml * size)
            losses, recovered = _catastrophes(perils, lines, shocks, year)
            rate = self._interest + shocks.so_far("rates", year - 1)
            rows = [
                changed(row, best_estimate=self._balance(row, share, lines, rate, losses, caps))
                for row, share in zip(rows, self._shares, strict=True)
            ]
            yield BufferYear(rows, perils, caps, losses, recovered)

    def size(self, line: str, years: Mapping[str, LineYear]) -> float:
        """The retained business in force of the lines that overlap it, over today's."""
        own = [(one.written or 1.0, years[one.name].size) for one in self._lines if overlap(one.name, line)]
        return ratio(sum(weight * size for weight, size in own), sum(weight for weight, _ in own), 1.0)

    def _earlier_pmls(self, line: str) -> list[float]:
        rows = (row for row in self._company.records(CLOSING_BALANCES) if row.line == line)
        return [row.amount for row in sorted(rows, key=lambda row: row.item) if row.item.startswith("pml_")]

    def _cap(self, line: str, pml: float, earlier: Sequence[float], size: float) -> float:
        if (reported := self._company.item(CATASTROPHE_CAP, line)).assessed:
            return reported.value * size
        parameters = self._company.parameters
        years = int(parameters["catastrophe.pml_years"]) - 1
        cap = catastrophe_cap(given("pml", pml), [given("pml", one) for one in earlier[-years:]]).value
        if within(line, "catastrophic"):
            cap *= parameters[f"catastrophe.cap_share.{line if line == 'hurricane' else 'earthquake'}"]
        return cap

    def _share(self, row: Reserve) -> float:
        """What a peso of retained premium brings the reserve: risk premium, or a new bond's expected claims."""
        lines, parameters = (
            [one for one in self._lines if overlap(one.name, row.line)],
            self._company.parameters,
        )
        held = [(one, r) for one in lines for r in one.reserves if r.reserve in ("rrc", "bonds_in_force")]
        if row.reserve == "contingency":
            new = sum(
                or_zero(r.exposure * r.factor)
                * one.retention
                * (1 - sum(one.in_force[1:2]) / (1 + one.growth))
                for one, r in held
            )
            return parameters["contingency.contribution"] * ratio(
                new, sum(one.written * one.retention for one in lines)
            )
        unearned, kind = sum(one.unearned[0] for one in lines), kind_of(row.line)
        if kind is None:
            premium = self._company.item(RETAINED_RISK_PREMIUM, row.line).value
            factor = ratio(sum(r.best_estimate - r.expenses for _, r in held), unearned)
            return (
                factor
                if math.isnan(premium)
                else ratio(premium, sum(one.earned * one.retention for one in lines))
            )
        reserved = ratio(
            sum(r.best_estimate for _, r in held), unearned, parameters["unexpired.catastrophe_risk_share"]
        )
        shares = parameters.table("catastrophe.monthly_share")
        by_kind = {"agricultural": shares["agricultural"], "mortgage": shares["mortgage"] * reserved}
        return (by_kind | {"financial_guarantee": 0.0}).get(kind, reserved)

    def _balance(
        self,
        row: Reserve,
        share: float,
        years: Mapping[str, LineYear],
        rate: float,
        losses: Mapping[str, float],
        caps: Mapping[str, float],
    ) -> float:
        own = [year for name, year in years.items() if overlap(name, row.line)]
        earned, cap = sum(year.retained_earned for year in own), caps.get(row.line, 0.0) or math.nan
        if row.reserve == "contingency":
            added = share * sum(year.retained_written for year in own) * (1 + rate / 2)
            cap = self._company.item(CONTINGENCY_CAP).value
        elif kind_of(row.line):
            added = share * earned * (1 + rate / 2)
        else:
            claims = given("claims", sum(year.retained_claims for year in own))
            part = self._company.parameters.figure("catastrophe.contribution")
            added = catastrophe_contribution(given("risk_premium", share * earned), claims, part).value
        drawn = sum(
            loss for line, loss in losses.items() if row.reserve == "catastrophe" and overlap(line, row.line)
        )
        inflows = given("inflows", row.best_estimate * (1 + rate) + added)
        return closing_balance(inflows, given("drawn", drawn), given("cap", cap), "").value


def _catastrophes(
    perils: Mapping[str, Peril], lines: Mapping[str, LineYear], shocks: Shocks, year: int
) -> tuple[dict[str, float], dict[str, float]]:
    """Each strikes the line that it names, else the one where it costs most before its cover. The PML is of what
    is retained, so proportional reinsurers owe their share on top of it."""
    losses, recovered = dict[str, float](), dict[str, float]()
    for shock in (one for one in shocks.of("catastrophe") if one.first_year == year):
        exposed = [line for line in perils if shock.line is None or overlap(line, shock.line)]
        if line := max(exposed, key=lambda one: perils[one].pml, default=None):
            loss = shock.size * perils[line].pml
            own = [one for name, one in lines.items() if overlap(name, line)]
            gross = ratio(sum(one.earned for one in own), sum(one.retained_earned for one in own), 1.0)
            owed = min(loss, perils[line].cover) + loss * (gross - 1)
            recovered[line] = recovered.get(line, 0.0) + owed
            losses[line] = losses.get(line, 0.0) + max(loss - perils[line].cover, 0.0)
    return losses, recovered
