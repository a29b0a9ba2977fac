"""The catastrophe reserve (reserva de riesgos catastróficos) of credit and caución, month by month."""

from typing import Any

import pandas as pd

from assets.reserves.balances import Openings, add_reported, closing, compare, monthly_yield
from assets.reserves.basis import MarketBasis
from assets.reserves.earned import reported_retention
from assets.reserves.ledger import Key, Ledger
from assets.reserves.pml import probable_maximum_losses
from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.items.general import EARNED_PREMIUM, INCURRED_CLAIMS, PML
from cauce.catalog.items.regimes import RETAINED_CLAIMS
from cauce.catalog.items.reserves import (
    CATASTROPHE_IN_DOLLARS,
    CATASTROPHE_RESERVE,
    CATASTROPHE_WITHDRAWAL,
    RETAINED_RISK_PREMIUM,
)
from cauce.catalog.tables.market import LOSS_FACTORS, POOLS
from cauce.catalog.tables.reserves import ESTIMATES, POLICY_TOTALS, PROBABLE_MAXIMUM_LOSSES, UNVALUED_RESERVES
from cauce.catalog.tables.run import CLOSING_BALANCES, OPENING_BALANCES
from cauce.core.figures import Figure, absent, given, minimum, so_far
from cauce.core.months import last_closed_year, month_end
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves import rules
from cauce.reserves.accumulating import (
    CATASTROPHE,
    catastrophe_cap,
    catastrophe_contribution,
    closing_balance,
    with_interest,
)
from cauce.reserves.estimate import Estimate

_LINES = ("credit", "caucion")
_RESERVE = "catastrophe"


@step(
    "reserves",
    reads=[POLICY_TOTALS, POLICIES, BONDS, LOSS_FACTORS, POOLS, FINANCIALS, OPENING_BALANCES, SERIES],
    writes=[ESTIMATES, PROBABLE_MAXIMUM_LOSSES, UNVALUED_RESERVES, CLOSING_BALANCES],
)
def catastrophe_reserves(work: Work) -> None:
    """The catastrophe reserve of credit and caución, rolled forward, and their probable maximum loss."""
    totals, openings, financials = work.read(POLICY_TOTALS), Openings(work), work.financials
    totals = totals[totals["line"].isin(_LINES)]
    held = openings.held(CATASTROPHE_RESERVE) | set(zip(totals["company"], totals["line"], strict=True))
    for company in financials.companies(CATASTROPHE_RESERVE):
        held |= {(company, line) for line in financials.by_line(company, CATASTROPHE_RESERVE) or [None]}
    if not held:
        return
    for company in sorted(company for company, line in held if line is None):
        work.report(rules.BALANCE_WITHOUT_LINE.found(company=company, item=CATASTROPHE_RESERVE.name))
    businesses = sorted((company, line) for company, line in held if line)
    roll = _Roll(work, totals, openings)
    pmls = probable_maximum_losses(work, [b for b in businesses if b[1] in _LINES], totals, roll.basis)
    for company, line in businesses:
        roll.value(company, line, pmls.get((company, line)) or financials.get(company, PML, line))
    work.write(CLOSING_BALANCES, roll.closing)
    roll.ledger.close()


class _Roll:
    def __init__(self, work: Work, totals: pd.DataFrame, openings: Openings) -> None:
        self.work, self.totals, self.openings, self.financials = work, totals, openings, work.financials
        self.ledger, self.basis, self.gaps = Ledger(work), MarketBasis(work, "premium"), work.gaps(FINANCIALS)
        self.closing: list[dict[str, Any]] = []

    def value(self, company: str, line: str, pml: Figure) -> None:
        key, item = Key(company, line, "MXN", _RESERVE), CATASTROPHE_RESERVE.name
        opening = self.openings.get(company, item, line)
        reported = self.financials.by_line(company, CATASTROPHE_RESERVE).get(line) or absent(
            f"{item} ({line})"
        )
        rolls, earlier = opening.assessed and line in _LINES, self._pml_history(company, line, pml)
        if reported.assessed:
            add_reported(self.ledger, key, reported, is_default=not rolls, exposure=pml.value)
        if rolls:
            balance, dollars = self._rolled(company, line, opening, pml, earlier)
            complete = not self.gaps.reach(company, line)
            self.ledger.add(key, "rolled_forward", Estimate(balance), complete=complete, exposure=pml.value)
            compare(self.ledger, key, balance.value, reported.value)
            self.closing.append(closing(company, item, line, balance, complete))
            if dollars:
                self.closing.append(
                    closing(company, CATASTROPHE_IN_DOLLARS.name, line, given("usd", dollars))
                )
        elif reported.assessed:
            self.closing.append(closing(company, item, line, reported))
        else:
            needs = rules.NEEDS_BALANCE[_RESERVE] if line in _LINES else rules.NEEDS_REPORTED_BALANCE
            self.ledger.unvalued(company, line, _RESERVE, needs)

    def _rolled(
        self, company: str, line: str, opening: Figure, pml: Figure, earlier: list[Figure]
    ) -> tuple[Figure, float]:
        """The balance, and the part of it in dollars. Withdrawals and the cap fall on both parts alike."""
        work, cap, dollars = self.work, None, 0.0
        in_dollars = self.openings.get(company, CATASTROPHE_IN_DOLLARS.name, line, "opening_usd")
        if in_dollars.value > 0:
            in_dollars = minimum(in_dollars, opening).named("dollar_part")
            now, before = (work.series.exchange_rate("USD", month_end(work.month, -ago)) for ago in (0, 1))
            moved = in_dollars * (now / before.named("usd_last_month") - 1)
            revalued = (in_dollars + so_far(moved.named("exchange_difference"))).named("revalued")
            foreign = with_interest(revalued, monthly_yield(work, "usd30")).named("in_dollars")
            inflows = with_interest((opening - in_dollars).named("peso_part"), monthly_yield(work, "cetes28"))
            inflows, dollars = inflows + foreign, foreign.value
        else:
            inflows = with_interest(opening, monthly_yield(work, "cetes28"))
        if work.month.month == 12:
            contribution = so_far(self._contribution(company, line))
            inflows, cap = inflows + contribution, catastrophe_cap(pml, earlier)
            dollars += contribution.value * self._dollar_share(company, line)
        withdrawals = self.financials.get_or(company, CATASTROPHE_WITHDRAWAL, 0, line)
        balance = closing_balance(inflows, withdrawals, cap, CATASTROPHE)
        return balance, dollars and dollars * balance.value / inflows.value

    def _contribution(self, company: str, line: str) -> Figure:
        financials, retention = self.financials, reported_retention(self.financials, company, line)
        kept = retention.named("retention") if retention else absent(f"retained_premium ({line})")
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
                self.ledger.report(
                    rules.ESTIMATED_CONTRIBUTION.found(company=company, line=line, item=item.name)
                )
            amounts.append(amount)
        premium, claims = amounts
        return catastrophe_contribution(
            premium, claims, self.work.parameters.figure("catastrophe.contribution")
        )

    def _dollar_share(self, company: str, line: str) -> float:
        """Of the year's retained earned premium."""
        rows = self.totals[(self.totals["company"] == company) & (self.totals["line"] == line)]
        pesos = rows["retained_earned"] * [self.work.series.exchange_rate(c).value for c in rows["currency"]]
        return float(pesos[rows["currency"] == "USD"].sum() / pesos.sum()) if pesos.sum() > 0 else 0.0

    def _pml_history(self, company: str, line: str, current: Figure) -> list[Figure]:
        """The earlier year ends' PML, as reported or as estimated then. They are carried to next month."""
        month, known = self.work.month, []
        last_year, years = last_closed_year(month), int(self.work.parameters["catastrophe.pml_years"])
        for year in range(last_year - years + 1, last_year + 1) if line in _LINES else ():
            ago, name = (month.year - year - 1) * 12 + month.month, f"pml_{year}"
            pml = self.financials.get(company, PML, line, ago).named(name) if ago else current
            if not pml.assessed:
                pml = self.openings.get(company, name, line, name)
            if pml.assessed:
                self.closing.append(closing(company, name, line, pml))
                known += [pml] if ago else []
        return known
