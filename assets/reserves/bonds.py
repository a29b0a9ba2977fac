"""The reserve for bonds in force (fianzas en vigor), and the contingency reserve that new bonds feed."""

from collections import defaultdict
from dataclasses import replace
from itertools import groupby
from typing import Any

import pandas as pd

from assets.reserves.balances import Openings, add_reported, closing, compare, monthly_yield
from assets.reserves.basis import METHODS, MarketBasis
from assets.reserves.ledger import Key, Ledger, in_pesos
from assets.reserves.unexpired import add_lost_lines
from cauce.catalog.datasets.business import BONDS
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.market import CURVES, SERIES
from cauce.catalog.items.reserves import CONTINGENCY_CAP, CONTINGENCY_RELEASE, CONTINGENCY_RESERVE
from cauce.catalog.tables.market import LOSS_FACTORS, POOLS
from cauce.catalog.tables.reserves import BOND_FACTORS, BOND_TOTALS, ESTIMATES, UNVALUED_RESERVES
from cauce.catalog.tables.run import CLOSING_BALANCES, OPENING_BALANCES
from cauce.core.figures import Figure, given, so_far, total
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves import rules
from cauce.reserves.accumulating import CONTINGENCY, closing_balance, with_interest
from cauce.reserves.estimate import Estimate, Factors, times
from cauce.reserves.unexpired import BondGroup, bonds_reserve

_RESERVE = "bonds_in_force"


@step(
    "reserves",
    reads=[BOND_TOTALS, LOSS_FACTORS, POOLS, REINSURANCE, FINANCIALS, OPENING_BALANCES, CURVES, SERIES],
    writes=[ESTIMATES, BOND_FACTORS, UNVALUED_RESERVES, CLOSING_BALANCES],
)
def bond_reserves(work: Work) -> None:
    """The reserve for bonds in force, direct and assumed, and the contingency reserve rolled forward."""
    rows: list[Any] = list(work.read(BOND_TOTALS).itertuples())
    book = _Book(work)
    for key, groups in groupby(rows, lambda row: Key(row.company, row.line, row.currency, _RESERVE)):
        book.value(key, list(groups))
    add_lost_lines(book.ledger, book.basis, book.gaps, book.seen, _RESERVE)
    work.write(BOND_FACTORS, book.factors)

    openings = Openings(work)
    companies = {row.company for row in rows} | {company for company, _ in openings.held(CONTINGENCY_RESERVE)}
    companies |= set(work.financials.companies(CONTINGENCY_RESERVE))
    balances = (book.contingency(company, openings) for company in sorted(companies))
    work.write(CLOSING_BALANCES, [balance for balance in balances if balance])
    book.ledger.close()


class _Book:
    def __init__(self, work: Work) -> None:
        self.work, self.ledger, self.basis = work, Ledger(work), MarketBasis(work, "bonded_amount")
        self.gaps, self._financial_gaps = work.gaps(BONDS), work.gaps(FINANCIALS)
        self.seen: set[tuple[str, str]] = set()
        self.factors: list[dict[str, Any]] = []
        self._new_claims: dict[str, list[Figure]] = defaultdict(list)
        self._doubtful: set[str] = set()

    def value(self, key: Key, rows: list[Any]) -> None:
        company, line, currency, _ = key
        basis, rate = self.basis, self.work.series.exchange_rate(currency)
        shares, lenders = basis.payment_shares(company, line), [self._lender(row) for row in rows]
        sound = all(basis.is_complete(*lender) for lender in lenders) and not self.gaps.reach(company, line)
        if without_end := sum(row.without_end for row in rows):
            self.ledger.report(rules.BONDS_WITHOUT_END.found(company=company, line=line, bonds=without_end))
        for method in METHODS:
            own = basis.factors(company, line, method)
            groups = [
                _group(row, self._factors(row, lender, method), rate)
                for row, lender in zip(rows, lenders, strict=True)
            ]
            estimate = bonds_reserve(groups, own.admin_expense)
            best = estimate.best_estimate
            self.ledger.add(
                key,
                method,
                estimate,
                complete=sound,
                is_default=method == basis.default_method(company, line),
                duration=None if shares is None else basis.duration(shares, currency),
                exposure=sum(row.bonded_amount for row in rows) * rate.value,
                factor=own.mean.value,
                p995=own.p995.value,
                admin_expense=own.admin_expense.value,
                exchange_rate=rate.value,
                left_out=0.0 if (company, line) in self.seen else self.gaps.left_out(company, line),
                shape=basis.shape(company, line),
                flows=shares * best.value if shares is not None and best.assessed else None,
            )
            for row, group in zip(rows, groups, strict=True):
                named = {name: getattr(row, name) for name in BOND_TOTALS.key}
                self.factors.append(
                    named | {"method": method, "factor": 0.0 if group.premium else group.factors.mean.value}
                )
                if row.new_retained and method == basis.booked_method(company, line, _RESERVE):
                    new = in_pesos(
                        "new_retained", row.new_retained, currency, rate, row.files, "issued this month"
                    )
                    claims = times(new, group.factors.mean).named(
                        f"new_claims ({line}, {currency}, {group.name})"
                    )
                    self._new_claims[company].append(so_far(claims))
                    self._doubtful |= set() if sound else {company}
        self.seen.add((company, line))

    def contingency(self, company: str, openings: Openings) -> dict[str, Any] | None:
        """Adds the company's estimates, and gives the balance that next month opens with."""
        financials, key = self.work.financials, Key(company, "bonds", "MXN", "contingency")
        opening, reported = (
            openings.whole(company, CONTINGENCY_RESERVE),
            financials.get(company, CONTINGENCY_RESERVE),
        )
        if reported.assessed:
            add_reported(self.ledger, key, reported, is_default=not opening.assessed)
        elif not opening.assessed:
            self.ledger.unvalued(company, key.line, key.reserve, rules.NEEDS_BALANCE[key.reserve])
        if not opening.assessed:
            return closing(company, CONTINGENCY_RESERVE.name, None, reported) if reported.assessed else None
        share = self.work.parameters.figure("contingency.contribution")
        contribution = (share * total(self._new_claims[company])).named("contribution", CONTINGENCY)
        inflows = with_interest(opening, monthly_yield(self.work, "cetes28")) + contribution
        cap, releases = (
            financials.get(company, CONTINGENCY_CAP),
            financials.get_or(company, CONTINGENCY_RELEASE, 0),
        )
        if not cap.assessed:
            self.ledger.report(rules.NO_CAP.found(company=company, line=key.line))
        balance = closing_balance(inflows, releases, cap if cap.assessed else None, CONTINGENCY)
        lost = self.gaps.reach(company) or self._financial_gaps.reach(company, key.line)
        complete = not lost and company not in self._doubtful
        self.ledger.add(key, "rolled_forward", Estimate(balance), complete=complete)
        compare(self.ledger, key, balance.value, reported.value)
        return closing(company, CONTINGENCY_RESERVE.name, None, balance, complete)

    def _lender(self, row: Any) -> tuple[str | None, str]:
        """Whose row of `loss_factors` serves a group: the company's, its cedant's or the market's."""
        if row.assumed != "proportional" or pd.notna(row.cedant_factor):
            return row.company, row.line
        for lender in ((row.cedant, row.line), (row.cedant, "bonds")):
            if isinstance(row.cedant, str) and lender in self.basis.rows:
                return lender
        cedant = row.cedant if isinstance(row.cedant, str) else ""
        self.ledger.report(rules.UNKNOWN_CEDANT.found(company=row.company, line=row.line, cedant=cedant))
        return None, row.line

    def _factors(self, row: Any, lender: tuple[str | None, str], method: str) -> Factors:
        factors = self.basis.factors(*lender, method if lender[0] else "statutory")
        if lender[0] != row.company:
            note = f"the loss factor of {lender[0] or 'the market'} for {lender[1]}"
            mean, p995 = (replace(figure, link="", note=note) for figure in (factors.mean, factors.p995))
            return replace(factors, mean=mean, p995=p995)
        if row.assumed == "proportional" and pd.notna(row.cedant_factor):
            mean = given("cedant_factor", row.cedant_factor, row.files)
            p995 = (mean + factors.spread).named(
                "p995", note="the cedant's mean with the company's own spread"
            )
            return replace(factors, mean=mean, p995=p995)
        return factors


def _group(row: Any, factors: Factors, rate: Figure) -> BondGroup:
    def pesos(name: str, amount: float, note: str = "") -> Figure:
        return in_pesos(name, amount, row.currency, rate, row.files, note)

    group = BondGroup(
        f"from {row.cedant}" if isinstance(row.cedant, str) else row.assumed,
        factors,
        pesos("retained_bonded_amount", row.retained),
        pesos(
            "unexpired",
            row.unexpired,
            f"bonded amount * unexpired fraction, over {row.bonds:,} bonds in force",
        ),
        pesos("ceded_unexpired", row.ceded_unexpired),
    )
    if row.assumed != "at_premium":
        return group
    premium = pesos("assumed_premium", row.accumulated, "foreign or non-proportional business")
    return replace(group, premium=premium, ceded_premium=pesos("ceded_premium", row.ceded_accumulated))
