"""The catastrophe reserve (reserva de riesgos catastróficos) of each line that has one, month by month."""

from dataclasses import replace

import pandas as pd

from cauce.catalog.datasets.business import POLICIES
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.solvency_i import GUARANTEED_ISSUES
from cauce.catalog.items.cusf_terms import CATASTROPHE_CAP
from cauce.catalog.items.general import EARNED_PREMIUM, INCURRED_CLAIMS, PML
from cauce.catalog.items.regimes import RETAINED_CLAIMS
from cauce.catalog.items.reserves import (
    CATASTROPHE_IN_DOLLARS,
    CATASTROPHE_RELEASE,
    CATASTROPHE_RESERVE,
    CATASTROPHE_WITHDRAWAL,
    RETAINED_RISK_PREMIUM,
    RETAINED_SUM_INSURED,
)
from cauce.catalog.lines import nearest, overlap, within
from cauce.catalog.tables.run import CLOSING_BALANCES
from cauce.core.figures import Figure, absent, given, maximum, minimum, so_far
from cauce.core.months import last_closed_year, month_end
from cauce.reserves import monthly, rules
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
from cauce.reserves.estimate import LAW_SINCE, Key, pesos_for
from cauce.reserves.estimates import Estimates
from cauce.reserves.pml import Accumulations, probable_maximum_losses
from cauce.valuation import Valuation
from cauce.valuation.company import Company
from cauce.valuation.financials import unreported

_LINES = ("credit", "caucion")
_RESERVE = "catastrophe"


def value_catastrophe(valuation: Valuation, totals: pd.DataFrame, accumulations: Accumulations) -> None:
    """`totals` is `policy_totals`."""
    financials, roll = valuation.financials, _Roll(valuation, totals)
    held = roll.balances.held(CATASTROPHE_RESERVE)
    for company in financials.companies(CATASTROPHE_RESERVE):
        held |= {(company, line) for line in financials.by_line(company, CATASTROPHE_RESERVE) or [None]}
    for company in sorted(company for company, line in held if line is None):
        valuation.report(rules.BALANCE_WITHOUT_LINE.found(company=company, item=CATASTROPHE_RESERVE.name))
    insured = list(zip(totals["company"], totals["line"], strict=True))
    insured += [
        (company, "financial_guarantee") for company in valuation.read(GUARANTEED_ISSUES)["company"].unique()
    ]
    for company, line in insured:
        if line in _LINES:
            held.add((company, line))
        elif (kind := roll.kind(line)) and not any(
            c == company and one and overlap(one, line) for c, one in held
        ):
            held.add((company, kind))
    businesses = sorted((company, line) for company, line in held if line)
    pmls = probable_maximum_losses(
        valuation,
        [b for b in businesses if b[1] in _LINES],
        totals[totals["line"].isin(_LINES)],
        roll.basis,
        accumulations,
    )
    for company, line in businesses:
        lines = [one for c, one in businesses if c == company]
        roll.value(company, line, pmls.get((company, line)) or roll.reported_pml(company, line), lines)
    valuation.write(CLOSING_BALANCES, roll.balances.closing)
    roll.estimates.close()


class _Roll:
    def __init__(self, valuation: Valuation, totals: pd.DataFrame) -> None:
        self.valuation, self.totals, self.financials = valuation, totals, valuation.financials
        self.estimates = Estimates(valuation, warns=True)
        self.basis, self.balances = MarketBasis(valuation, "premium"), Balances(valuation, self.estimates)

    def kind(self, line: str) -> str | None:
        """Of the reserves that grow during the year."""
        return monthly.kind_of(line) if self.valuation.month >= LAW_SINCE else None

    def value(self, company: str, line: str, pml: Figure, held: list[str]) -> None:
        """`held` are all the lines in which the company has this reserve."""
        key, item, kind = Key(company, line, "MXN", _RESERVE), CATASTROPHE_RESERVE, self.kind(line)
        opening, earlier = self.balances.get(company, item.name, line), self._pml_history(company, line, pml)
        reported = self.financials.by_line(company, item).get(line) or absent(unreported(item.name, line))
        rolls, rolled = bool(kind) or line in _LINES, None
        gaps = self.estimates.lost(company, line, FINANCIALS)
        totals = self.totals[self.totals["company"] == company]
        listed = list(totals["line"])
        if opening.assessed and rolls:
            own = totals.loc[[nearest(one, held) == line for one in listed]]
            rolled = self._rolled(company, line, opening, own, *self._terms(company, line, own, pml, earlier))
        if rolled and kind:
            lost = self.estimates.lost(
                company, line, GUARANTEED_ISSUES if kind == "financial_guarantee" else POLICIES
            )
            if any(within(line, one) and nearest(one, held) is None for one in listed if self.kind(one)):
                # Its whole's policies do not say how much of their premium is this part's.
                lost.append(monthly.needs_policies(line))
            if reported.assessed and (lost or rolled.missing):
                # A balance that the company gives is better than one that cannot be rolled forward whole.
                rolled = None
            else:
                gaps += lost
        needs = rules.NEEDS_BALANCE[_RESERVE] if rolls else rules.NEEDS_REPORTED_BALANCE
        self.balances.add(key, reported, rolled, gaps, needs, exposure=pml.value, recoverable=0.0)

    def reported_pml(self, company: str, line: str, ago: int = 0) -> Figure:
        """At a year's end, agricultural's is that of the year's highest quarter."""
        pml = self.financials.get(company, PML, line, ago)
        if self.kind(line) != "agricultural" or month_end(self.valuation.month, -ago).month != 12:
            return pml
        quarters = [self.financials.get(company, PML, line, ago + back) for back in (3, 6, 9)]
        known = [one for one in quarters if one.assessed]
        return maximum(pml, *known).named(pml.name, "CUSF 5.6.1", "the highest quarter") if known else pml

    def _terms(
        self, company: str, line: str, totals: pd.DataFrame, pml: Figure, earlier: dict[int, Figure]
    ) -> tuple[Figure | None, Figure | None]:
        """The month's contribution and its cap, where they are due."""
        kind, closes = self.kind(line), self.valuation.month.month == 12
        if not kind:
            due = (
                (self._contribution(company, line), catastrophe_cap(pml, [*earlier.values()]))
                if closes
                else None
            )
            return due or (None, None)
        whose = Company(self.valuation, company)
        if kind == "financial_guarantee":
            return monthly.guarantee_terms(whose, line)
        contribution = monthly.monthly_contribution(whose, line, totals, self.basis)
        if not closes:
            return contribution, None
        if (cap := whose.item(CATASTROPHE_CAP, line)).assessed:
            return contribution, cap
        sums = [whose.item(RETAINED_SUM_INSURED, line, ago) for ago in (0, *earlier)]
        by_sums = kind != "mortgage" and all(one.value > 0 for one in sums)
        average = monthly.average_by_sums([pml, *earlier.values()], sums) if by_sums else None
        cap = catastrophe_cap(pml, [*earlier.values()], average)
        if within(kind, "catastrophic"):
            share = whose.parameters.figure(
                f"catastrophe.cap_share.{'hurricane' if kind == 'hurricane' else 'earthquake'}"
            )
            cap = (share * replace(cap, name="highest_pml")).named("cap", monthly.PROVISIONS[kind])
        return contribution, cap

    def _rolled(
        self,
        company: str,
        line: str,
        opening: Figure,
        totals: pd.DataFrame,
        added: Figure | None,
        cap: Figure | None,
    ) -> Figure:
        """The part in dollars is carried apart. Withdrawals and the cap fall on both parts alike."""
        valuation, dollars = self.valuation, 0.0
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
        if added:
            inflows += (contribution := so_far(added))
            dollars += contribution.value * self._dollar_share(totals)
        withdrawals = self.financials.get_or(company, CATASTROPHE_WITHDRAWAL, 0, line)
        if line == "mortgage":
            withdrawals += self.financials.get_or(company, CATASTROPHE_RELEASE, 0)
        balance = closing_balance(
            inflows, withdrawals, cap, monthly.PROVISIONS.get(self.kind(line) or "", CATASTROPHE)
        )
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

    def _dollar_share(self, rows: pd.DataFrame) -> float:
        """Of the year's retained earned premium."""
        pesos = rows["retained_earned"] * pesos_for(self.valuation.series, rows["currency"])
        return float(pesos[rows["currency"] == "USD"].sum() / pesos.sum()) if pesos.sum() > 0 else 0.0

    def _pml_history(self, company: str, line: str, current: Figure) -> dict[int, Figure]:
        """The earlier year ends' PML, as reported or as estimated then, by months ago. Next month has them too."""
        month, known = self.valuation.month, dict[int, Figure]()
        last_year, years = last_closed_year(month), int(self.valuation.parameters["catastrophe.pml_years"])
        for year in range(last_year - years + 1, last_year + 1) if line in _LINES or self.kind(line) else ():
            ago, name = (month.year - year - 1) * 12 + month.month, f"pml_{year}"
            pml = self.reported_pml(company, line, ago).named(name) if ago else current
            if not pml.assessed:
                pml = self.balances.get(company, name, line, name)
            if pml.assessed:
                self.balances.carry(company, name, line, pml)
                known |= {ago: pml} if ago else {}
        return known
