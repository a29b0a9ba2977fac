"""A projected year's risk margin and own funds, and its other two solvency parameters."""

import math
from dataclasses import replace
from datetime import date

from cauce.capital.admissible import admissible, tiers_within
from cauce.capital.cusf.business import or_zero
from cauce.capital.cusf.own_funds import unregistered_recoverables
from cauce.capital.funds import funds_of
from cauce.catalog.items.general import SHORTFALL_TOTAL
from cauce.catalog.items.reserves import IS_MUTUAL
from cauce.catalog.tables.capital import CAPITAL_DETAILS
from cauce.catalog.tables.solvency import SOLVENCY_PARAMETERS
from cauce.core.figures import given
from cauce.projection.lines import Reserve, changed, ratio
from cauce.projection.opening import Opening
from cauce.projection.position import Position
from cauce.reserves.margin import capital_base, risk_margin
from cauce.solvency.limits import Asset, apply_limits, counted

_WITH_MARGIN = ("rrc", "sonr", "life")


class Solvency:
    def __init__(self, opening: Opening, start: Position) -> None:
        company = opening.company
        self._opening, self._start, self._funds = opening, start, funds_of(company)
        rows = (
            row
            for row in company.records(CAPITAL_DETAILS)
            if (row.regime, row.component) == ("cusf", "own_funds")
        )
        self._details = {row.item: or_zero(row.amount) for row in rows}
        self._published = {row.parameter: row for row in company.records(SOLVENCY_PARAMETERS)}
        self._sharing = (*_WITH_MARGIN, *["bonds_in_force"] * company.settings.reserves.bonds_dilute)
        self._cost = (
            0.0 if company.item(IS_MUTUAL).value > 0 else company.parameters["risk_margin.cost_of_capital"]
        )
        held = opening.holdings.rows
        self._weak = (held["asset_class"].isin(("property", "loan")) & (held["backs"] == "capital")).to_numpy(
            bool
        )
        self._backing = (held["backs"] == "reserves").to_numpy(bool)
        assets = enumerate(map(Asset.of, held.itertuples()))
        self._eligible = [(at, one) for at, one in assets if self._backing[at] and one.eligible]
        self._unregistered = unregistered_recoverables(company).value
        self._counted_today = self._counted(
            start, or_zero(self._published["investment_base"].requirement), 1.0
        )
        self._deducted_today = self._deducted(start)
        self._first = self._admitted(start, opening.net_assets, opening.rcs)

    def deviations(self, reserves: list[Reserve]) -> float:
        return float(sum(max(row.deviation, 0.0) for row in reserves if row.reserve in self._sharing))

    def with_margins(self, reserves: list[Reserve], rcs: float) -> list[Reserve]:
        """On that year end's own RCS, where a month takes the one before."""
        whole = self.deviations(reserves)
        rate = risk_margin(capital_base(1.0, whole, rcs), 1.0, self._cost).value if whole else 0.0
        margins = (
            rate * max(row.deviation, 0.0) * row.duration * (row.reserve in _WITH_MARGIN) for row in reserves
        )
        return [
            changed(row, risk_margin=margin, total=row.best_estimate + margin)
            for row, margin in zip(reserves, margins, strict=True)
        ]

    def own_funds(self, position: Position, net_assets: float, rcs: float) -> float:
        return self._opening.own_funds + self._admitted(position, net_assets, rcs) - self._first

    def _admitted(self, position: Position, net_assets: float, rcs: float) -> float:
        """Own funds that were reported whole do not say their tiers, and move as net assets do."""
        funds, start = self._funds, self._start
        if funds.supplied.assessed:
            return net_assets
        ceiling = (
            self._details.get("ceiling", self._opening.net_assets) + net_assets - self._opening.net_assets
        )
        if funds.from_balances:
            ceiling -= self._deducted(position) - self._deducted_today
        weak = self._details.get("weak_backed", 0.0)
        weak += float((position.pesos - start.pesos) @ self._weak) if weak else 0.0
        tiers = tiers_within(ceiling, max(weak, 0.0), funds.tier_2, funds.tier_3)
        return admissible(tiers, rcs, self._opening.company.parameters).value

    def _deducted(self, position: Position) -> float:
        """What never counts of the recoverables, or the shortfall of the investment base, which includes it."""
        short = math.nan
        if not self._opening.company.item(SHORTFALL_TOTAL).assessed:
            base, cover = self._investment_base(position)
            short = base - cover
        return max(self._barred(position), or_zero(short))

    def _barred(self, position: Position) -> float:
        return self._unregistered * ratio(
            position.total("recoverable"), self._start.total("recoverable"), 1.0
        )

    def parameters(self, position: Position, net_assets: float, udi: float) -> dict[str, float]:
        """`udi` is the growth of the UDI that sets the minimum capital. A cover that the valuation left
        incomplete is not assessed."""
        (base, cover), least = self._investment_base(position), self._published["minimum_capital"]
        equity = (
            least.cover + net_assets - self._opening.net_assets if least.status == "complete" else math.nan
        )
        figures = {"investment_base": base, "investment_cover": cover}
        return figures | {"minimum_capital": least.requirement * udi, "computable_capital": equity}

    def _investment_base(self, position: Position) -> tuple[float, float]:
        """And its cover. The holdings that back reserves keep their share of all of them. If that leaves the base
        short, others are assigned, up to the proportion to the net reserves that they have today. What else is in the
        base or covers it, such as premiums due, stays as it is."""
        today, start = self._published["investment_base"], self._start
        base = today.requirement + position.total("total") - start.total("total")
        if today.status != "complete":
            return base, math.nan
        others = today.cover - self._counted_today
        if (cover := others + self._counted(position, base, 1.0)) >= base:
            return base, cover
        grown = ratio(position.net_reserves, start.net_reserves, 1.0)
        wanted = min(grown * float(start.pesos @ self._backing), float(position.pesos.sum()))
        more = max(ratio(wanted, float(position.pesos @ self._backing), 1.0), 1.0)
        return base, min(others + self._counted(position, base, more), base)

    def _counted(self, position: Position, base: float, more: float) -> float:
        """The recoverables, and `more` times the holdings that back reserves, within the limits."""
        assets = [replace(one, counted=position.pesos[at] * more, cut_by=[]) for at, one in self._eligible]
        ceded = sum(min(row.recoverable, max(row.total, 0.0)) for row in position.reserves) - self._barred(
            position
        )
        apply_limits(assets, given("net_investment_base", base - ceded), self._opening.company.parameters)
        return counted(assets) + float(ceded)

    def udi_growth(self, inflation: float) -> float:
        """From the December that sets today's minimum to the one that sets next year's."""
        month, series = self._opening.company.month, self._opening.company.valuation.series
        so_far = series.at("udi").value / series.at("udi", date(month.year - 1, 12, 31)).value
        return float(so_far * (1 + inflation) ** (1 - month.month / 12))
