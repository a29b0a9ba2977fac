"""The reserve for bonds in force (fianzas en vigor), and the contingency reserve that new bonds feed."""

from collections import defaultdict
from dataclasses import replace
from itertools import groupby
from typing import Any

import pandas as pd

from cauce.catalog.datasets.business import BONDS
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.items.reserves import CONTINGENCY_CAP, CONTINGENCY_RELEASE, CONTINGENCY_RESERVE
from cauce.catalog.tables.reserves import BOND_FACTORS, BOND_TOTALS
from cauce.catalog.tables.run import CLOSING_BALANCES
from cauce.core.figures import Figure, given, so_far, total
from cauce.core.gaps import Gap
from cauce.reserves import rules
from cauce.reserves.accumulating import CONTINGENCY, closing_balance, with_interest
from cauce.reserves.balances import Balances, monthly_yield
from cauce.reserves.basis import METHODS
from cauce.reserves.estimate import LAW_SINCE, Estimate, Factors, Key, in_pesos, times
from cauce.reserves.in_force import InForce
from cauce.reserves.unexpired import BondGroup, bonds_reserve, ceded_bond_expenses
from cauce.valuation import Valuation
from cauce.valuation.company import Company

_RESERVE = "bonds_in_force"


def value_bonds(valuation: Valuation, totals: pd.DataFrame) -> None:
    """`totals` is `bond_totals`."""
    rows: list[Any] = list(totals.itertuples())
    book = _Book(valuation)
    for key, groups in groupby(rows, lambda row: Key(row.company, row.line, row.currency, _RESERVE)):
        book.value(key, list(groups))
    balances = Balances(valuation, book.estimates)
    companies = {*totals["company"], *valuation.financials.companies(CONTINGENCY_RESERVE)}
    for company in sorted(companies | {company for company, _ in balances.held(CONTINGENCY_RESERVE)}):
        book.contingency(Company(valuation, company), balances)
    valuation.write(BOND_FACTORS, book.factors)
    valuation.write(CLOSING_BALANCES, balances.closing)
    book.estimates.add_set_aside()
    book.estimates.close()


class _Book:
    def __init__(self, valuation: Valuation) -> None:
        self.valuation, self.estimates = valuation, InForce(valuation, _RESERVE)
        self.basis, self.factors = self.estimates.basis, list[dict[str, Any]]()
        self._new_claims: dict[str, list[Figure]] = defaultdict(list)
        self._doubts: dict[str, list[Gap]] = defaultdict(list)

    def value(self, key: Key, rows: list[Any]) -> None:
        company, line, currency, _ = key
        basis, rate = self.basis, self.valuation.series.exchange_rate(currency)
        shares, lenders = basis.payment_shares(company, line), [self._lender(row) for row in rows]
        duration = None if shares is None else basis.duration(shares, currency)
        gaps, by_method = [gap for lender in lenders for gap in basis.doubts(*lender)], {}
        if without_end := sum(row.without_end for row in rows):
            self.estimates.report(
                rules.BONDS_WITHOUT_END.found(company=company, line=line, bonds=without_end)
            )
        for method in METHODS:
            groups = []
            for row, lender in zip(rows, lenders, strict=True):
                groups.append(group := _group(row, self._factors(row, lender, method), rate))
                named = {name: getattr(row, name) for name in BOND_TOTALS.key} | {"method": method}
                self.factors.append(named | {"factor": 0.0 if group.premium else group.factors.mean.value})
                if row.new_retained and method == basis.booked_method(company, line, _RESERVE):
                    at_premium = bool(group.premium) and self.valuation.month >= LAW_SINCE
                    new = _new_premium(row, rate) if at_premium else _new_claims(row, group, rate)
                    self._new_claims[company].append(so_far(new))
                    self._doubts[company] += [] if at_premium else gaps
            alpha = basis.factors(company, line, method).admin_expense
            by_method[method] = self._with_recoverable(
                key, bonds_reserve(groups, alpha, duration), groups, alpha
            )
        self.estimates.add_methods(
            key, by_method, sum(row.bonded_amount for row in rows) * rate.value, shares, gaps
        )

    def contingency(self, company: Company, balances: Balances) -> None:
        key, rolled = Key(company.name, "bonds", "MXN", "contingency"), None
        if (opening := balances.whole(company.name, CONTINGENCY_RESERVE)).assessed:
            share = company.parameters.figure("contingency.contribution")
            contribution = (share * total(self._new_claims[company.name])).named("contribution", CONTINGENCY)
            inflows = with_interest(opening, monthly_yield(self.valuation, "cetes28")) + contribution
            cap, releases = company.item(CONTINGENCY_CAP), company.item_or(CONTINGENCY_RELEASE, 0)
            if not cap.assessed:
                company.report(rules.NO_CAP, line=key.line)
            rolled = closing_balance(inflows, releases, cap if cap.assessed else None, CONTINGENCY)
        gaps = (
            company.set_aside(BONDS)
            + company.set_aside(FINANCIALS, line=key.line)
            + self._doubts[company.name]
        )
        balances.add(key, company.item(CONTINGENCY_RESERVE), rolled, gaps, rules.NEEDS_BALANCE[key.reserve])

    def _with_recoverable(
        self, key: Key, estimate: Estimate, groups: list[BondGroup], alpha: Figure
    ) -> Estimate:
        if not (estimate.ceded and self.valuation.month >= LAW_SINCE):
            return estimate
        ceded = estimate.ceded + so_far(ceded_bond_expenses(groups, alpha))
        return replace(
            estimate, recoverable=self.estimates.reinsurers.recoverable(key.company, key.line, ceded)
        )

    def _lender(self, row: Any) -> tuple[str | None, str]:
        """Whose row of `loss_factors` serves a group: the company's, its cedant's or the market's."""
        if row.assumed != "proportional" or pd.notna(row.cedant_factor):
            return row.company, row.line
        for lender in ((row.cedant, row.line), (row.cedant, "bonds")):
            if isinstance(row.cedant, str) and lender in self.basis.rows:
                return lender
        cedant = row.cedant if isinstance(row.cedant, str) else ""
        self.estimates.report(rules.UNKNOWN_CEDANT.found(company=row.company, line=row.line, cedant=cedant))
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


def _new_claims(row: Any, group: BondGroup, rate: Figure) -> Figure:
    new = in_pesos("new_retained", row.new_retained, row.currency, rate, row.files, "new this month")
    return times(new, group.factors.mean).named(f"new_claims ({row.line}, {row.currency}, {group.name})")


def _new_premium(row: Any, rate: Figure) -> Figure:
    new = in_pesos("new_premium", row.new_premium, row.currency, rate, row.files, "retained, new this month")
    return new.named(f"new_premium ({row.line}, {row.currency})", "CUSF 5.16.2")


def _group(row: Any, factors: Factors, rate: Figure) -> BondGroup:
    def pesos(name: str, amount: float, note: str = "") -> Figure:
        return in_pesos(name, amount, row.currency, rate, row.files, note)

    note = f"bonded amount * unexpired fraction, over {row.bonds:,} bonds in force"
    group = BondGroup(
        f"from {row.cedant}" if isinstance(row.cedant, str) else row.assumed,
        factors,
        pesos("retained_bonded_amount", row.retained),
        pesos("unexpired", row.unexpired, note),
        pesos("ceded_unexpired", row.ceded_unexpired),
    )
    if row.assumed != "at_premium":
        return group
    premium = pesos("assumed_premium", row.accumulated, "foreign or non-proportional business")
    group = replace(group, premium=premium, ceded_premium=pesos("ceded_premium", row.ceded_accumulated))
    if not row.loading:
        return group
    loading = pesos("expense_loading", row.loading, "that business's expenses (CUSF 5.15.2 IX)")
    return replace(group, loading=loading, ceded_loading=pesos("ceded_loading", row.ceded_loading))
