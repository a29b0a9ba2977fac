"""The catastrophe reserve (reserva de riesgos catastróficos) of credit and caución, month by month."""

import pandas as pd

from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.items.general import EARNED_PREMIUM, INCURRED_CLAIMS, PML
from cauce.catalog.items.regimes import RETAINED_CLAIMS
from cauce.catalog.items.reserves import (
    CATASTROPHE_IN_DOLLARS,
    CATASTROPHE_RESERVE,
    CATASTROPHE_WITHDRAWAL,
    RETAINED_RISK_PREMIUM,
)
from cauce.catalog.tables.run import CLOSING_BALANCES
from cauce.core.figures import Figure, absent, given, minimum, so_far
from cauce.core.months import last_closed_year, month_end
from cauce.reserves import rules
from cauce.reserves.accumulating import (
    CATASTROPHE,
    catastrophe_cap,
    catastrophe_contribution,
    closing_balance,
    with_interest,
)
from cauce.reserves.balances import Balances, monthly_yield
from cauce.reserves.basis import MarketBasis
from cauce.reserves.earned import reported_retention
from cauce.reserves.estimate import Key, pesos_for
from cauce.reserves.estimates import Estimates
from cauce.reserves.pml import Accumulations, probable_maximum_losses
from cauce.valuation import Valuation
from cauce.valuation.financials import unreported

_LINES = ("credit", "caucion")
_RESERVE = "catastrophe"


def value_catastrophe(valuation: Valuation, totals: pd.DataFrame, accumulations: Accumulations) -> None:
    """`totals` is `policy_totals`."""
    totals, financials = totals[totals["line"].isin(_LINES)], valuation.financials
    roll = _Roll(valuation, totals)
    held = roll.balances.held(CATASTROPHE_RESERVE) | set(zip(totals["company"], totals["line"], strict=True))
    for company in financials.companies(CATASTROPHE_RESERVE):
        held |= {(company, line) for line in financials.by_line(company, CATASTROPHE_RESERVE) or [None]}
    for company in sorted(company for company, line in held if line is None):
        valuation.report(rules.BALANCE_WITHOUT_LINE.found(company=company, item=CATASTROPHE_RESERVE.name))
    businesses = sorted((company, line) for company, line in held if line)
    pmls = probable_maximum_losses(
        valuation, [b for b in businesses if b[1] in _LINES], totals, roll.basis, accumulations
    )
    for company, line in businesses:
        roll.value(company, line, pmls.get((company, line)) or financials.get(company, PML, line))
    valuation.write(CLOSING_BALANCES, roll.balances.closing)
    roll.estimates.close()


class _Roll:
    def __init__(self, valuation: Valuation, totals: pd.DataFrame) -> None:
        self.valuation, self.totals, self.financials = valuation, totals, valuation.financials
        self.estimates = Estimates(valuation, warns=True)
        self.basis, self.balances = MarketBasis(valuation, "premium"), Balances(valuation, self.estimates)

    def value(self, company: str, line: str, pml: Figure) -> None:
        key, item = Key(company, line, "MXN", _RESERVE), CATASTROPHE_RESERVE
        opening, earlier = self.balances.get(company, item.name, line), self._pml_history(company, line, pml)
        reported = self.financials.by_line(company, item).get(line) or absent(unreported(item.name, line))
        rolled = (
            self._rolled(company, line, opening, pml, earlier)
            if opening.assessed and line in _LINES
            else None
        )
        needs = rules.NEEDS_BALANCE[_RESERVE] if line in _LINES else rules.NEEDS_REPORTED_BALANCE
        gaps = self.estimates.lost(company, line, FINANCIALS)
        self.balances.add(key, reported, rolled, gaps, needs, exposure=pml.value, recoverable=0.0)

    def _rolled(self, company: str, line: str, opening: Figure, pml: Figure, earlier: list[Figure]) -> Figure:
        """The part in dollars is carried apart. Withdrawals and the cap fall on both parts alike."""
        valuation, cap, dollars = self.valuation, None, 0.0
        in_dollars = self.balances.get(company, CATASTROPHE_IN_DOLLARS.name, line, "opening_usd")
        if in_dollars.value > 0:
            in_dollars = minimum(in_dollars, opening).named("dollar_part")
            now, before = (
                valuation.series.exchange_rate("USD", month_end(valuation.month, -ago)) for ago in (0, 1)
            )
            moved = in_dollars * (now / before.named("usd_last_month") - 1)
            revalued = (in_dollars + so_far(moved.named("exchange_difference"))).named("revalued")
            foreign = with_interest(revalued, monthly_yield(valuation, "usd30")).named("in_dollars")
            inflows = with_interest(
                (opening - in_dollars).named("peso_part"), monthly_yield(valuation, "cetes28")
            )
            inflows, dollars = inflows + foreign, foreign.value
        else:
            inflows = with_interest(opening, monthly_yield(valuation, "cetes28"))
        if valuation.month.month == 12:
            contribution = so_far(self._contribution(company, line))
            inflows, cap = inflows + contribution, catastrophe_cap(pml, earlier)
            dollars += contribution.value * self._dollar_share(company, line)
        withdrawals = self.financials.get_or(company, CATASTROPHE_WITHDRAWAL, 0, line)
        balance = closing_balance(inflows, withdrawals, cap, CATASTROPHE)
        if dollars := dollars and dollars * balance.value / inflows.value:
            self.balances.carry(company, CATASTROPHE_IN_DOLLARS.name, line, given("usd", dollars))
        return balance

    def _contribution(self, company: str, line: str) -> Figure:
        financials, retention = self.financials, reported_retention(self.financials, company, line)
        kept = retention.named("retention") if retention else absent(unreported("retained_premium", line))
        factor = self.basis.factors(company, line, self.basis.booked_method(company, line, "rrc")).mean
        estimates = {
            RETAINED_RISK_PREMIUM: financials.get(company, EARNED_PREMIUM, line) * kept * factor,
            RETAINED_CLAIMS: financials.get(company, INCURRED_CLAIMS, line) * kept,
        }
        amounts = []
        for item, estimate in estimates.items():
            amount = financials.get(company, item, line)
            if not amount.assessed and estimate.assessed:
                amount = estimate.named(item.name, note="estimated, because it is not reported")
                self.estimates.report(
                    rules.ESTIMATED_CONTRIBUTION.found(company=company, line=line, item=item.name)
                )
            amounts.append(amount)
        premium, claims = amounts
        return catastrophe_contribution(
            premium, claims, self.valuation.parameters.figure("catastrophe.contribution")
        )

    def _dollar_share(self, company: str, line: str) -> float:
        """Of the year's retained earned premium."""
        rows = self.totals[(self.totals["company"] == company) & (self.totals["line"] == line)]
        pesos = rows["retained_earned"] * pesos_for(self.valuation.series, rows["currency"])
        return float(pesos[rows["currency"] == "USD"].sum() / pesos.sum()) if pesos.sum() > 0 else 0.0

    def _pml_history(self, company: str, line: str, current: Figure) -> list[Figure]:
        """The earlier year ends' PML, as reported or as estimated then. They are carried to next month."""
        month, known = self.valuation.month, []
        last_year, years = last_closed_year(month), int(self.valuation.parameters["catastrophe.pml_years"])
        for year in range(last_year - years + 1, last_year + 1) if line in _LINES else ():
            ago, name = (month.year - year - 1) * 12 + month.month, f"pml_{year}"
            pml = self.financials.get(company, PML, line, ago).named(name) if ago else current
            if not pml.assessed:
                pml = self.balances.get(company, name, line, name)
            if pml.assessed:
                self.balances.carry(company, name, line, pml)
                known += [pml] if ago else []
        return known
