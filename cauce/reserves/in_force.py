"""The reserves of business in force by each method's factors, and with them the unexpired-risk reserve (RRC)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.lines import within
from cauce.core.figures import Figure, given, total
from cauce.core.gaps import Gap
from cauce.reserves import rules
from cauce.reserves.basis import METHODS, MarketBasis
from cauce.reserves.estimate import LAW_SINCE, Estimate, Factors, Key, in_pesos, without_amount
from cauce.reserves.estimates import Estimates
from cauce.reserves.recoverables import Reinsurers
from cauce.reserves.reported import add_reported
from cauce.reserves.unexpired import NEGATIVE_UNEARNED, Unearned, policies_reserve, unlisted_lines
from cauce.valuation import Valuation

# What a policy and its cancellation may differ by, each rounded to the cent, over many policies.
_ROUNDING = 1.0
_ON = {"rrc": (POLICIES, "premium"), "bonds_in_force": (BONDS, "bonded_amount")}


class InForce(Estimates):
    """The estimates of `rrc` or of `bonds_in_force`."""

    def __init__(self, valuation: Valuation, reserve: str) -> None:
        self.reinsurers = Reinsurers(valuation.read(REINSURANCE), valuation.parameters)
        super().__init__(valuation, self.reinsurers, warns=True)
        self._reserve, (self._listing, basis) = reserve, _ON[reserve]
        self.basis, self._lost = MarketBasis(valuation, basis), valuation.gaps(self._listing)
        self._seen: set[tuple[str, str]] = set()

    def at_risk_premium(self, line: str) -> bool:
        return within(line, "catastrophic") and self._valuation.month >= LAW_SINCE

    def factors(self, company: str, line: str, method: str) -> Factors:
        """Earthquake and hurricane hold their risk premium, with no expenses or margin (CUSF 5.1.5, 5.1.6)."""
        if not self.at_risk_premium(line):
            return self.basis.factors(company, line, method)
        share = self._valuation.parameters.figure("unexpired.catastrophe_risk_share")
        return Factors(share, share, given("admin_expense", 0, note="a risk premium bears none"))

    def add_methods(
        self,
        key: Key,
        by_method: Mapping[str, Estimate],
        exposure: float,
        shares: NDArray[np.float64] | None,
        gaps: list[Gap],
    ) -> None:
        """`shares` are those of the claims that are paid in years 1, 2, ..."""
        company, line, currency, _ = key
        fixed = self.at_risk_premium(line)
        for method, estimate in by_method.items():
            factors, best = self.factors(company, line, method), estimate.best_estimate
            self.add(
                key,
                method,
                estimate,
                gaps=gaps + self.lost(company, line, self._listing),
                is_default=method == ("statutory" if fixed else self.basis.default_method(company, line)),
                exposure=exposure,
                factor=factors.mean.value,
                p995=factors.p995.value,
                admin_expense=factors.admin_expense.value,
                exchange_rate=self._valuation.series.exchange_rate(currency).value,
                # Rows set aside have no sure currency, so only the first row of the line reports them.
                left_out=0.0 if (company, line) in self._seen else self._lost.left_out(company, line),
                shape=None if fixed else self.basis.shape(company, line),
                flows=shares * best.value if shares is not None and best.assessed else None,
            )
        self._seen.add((company, line))

    def add_lacking(self, company: str, line: str, gap: Gap, left_out: float | None = None) -> None:
        key, method = Key(company, line, "MXN", self._reserve), self.basis.default_method(company, line)
        self.add(key, method, without_amount(gap), left_out=left_out)

    def add_set_aside(self) -> None:
        """A line whose rows were all set aside still gets its row, with no amount."""
        en, es = "the rows that were set aside, mended", "las filas apartadas, corregidas"
        for company, line in self._lost.businesses():
            if (company, line) not in self._seen:
                amount = self._lost.left_out(company, line)
                gap = Gap("rows", self._listing.name, amount=amount or None, en=en, es=es)
                self.add_lacking(company, line, gap, amount)


def value_policies(valuation: Valuation, totals: pd.DataFrame) -> None:
    """`totals` is `policy_totals`."""
    listed = [*zip(totals["company"], totals["line"], strict=True), *valuation.gaps(POLICIES).businesses()]
    estimates = InForce(valuation, "rrc")
    rows: Any = totals.itertuples()
    for row in rows:
        _add_line(estimates, row, valuation.series.exchange_rate(row.currency))
    for company, line in unlisted_lines(valuation.financials, listed):
        estimates.add_lacking(company, line, Gap("dataset", POLICIES.name))
    estimates.add_set_aside()
    add_reported(valuation, estimates, "rrc", totals)
    estimates.close()


def _add_line(estimates: InForce, row: Any, rate: Figure) -> None:
    basis, company, line = estimates.basis, row.company, row.line
    unearned, shares = _unearned(row, rate), basis.payment_shares(company, line)
    fixed = estimates.at_risk_premium(line)
    if fixed and abs(unearned.at_risk.value) > _ROUNDING:
        estimates.report(
            rules.NO_RISK_PREMIUM.found(
                company=company, line=line, share=estimates.factors(company, line, "statutory").mean.value
            )
        )
    if shares is None and line != "caucion" and row.retained and not fixed:
        estimates.report(rules.NO_PATTERN.found(company=company, line=line))
    shares = np.ones(1) if shares is None else shares
    duration = _by_policy(row) if line == "caucion" else basis.duration(shares, row.currency)
    gaps = basis.doubts(company, line) if row.at_risk and not fixed else []
    if row.unearned < -_ROUNDING:
        gaps.append(rules.NEEDS_REDUCED_POLICIES)
        estimates.report(
            NEGATIVE_UNEARNED.found(company=company, line=line, unearned=row.unearned, currency=row.currency)
        )
    by_method = {
        m: policies_reserve(unearned, estimates.factors(company, line, m), duration) for m in METHODS
    }
    estimates.add_methods(
        Key(company, line, row.currency, "rrc"), by_method, unearned.at_risk.value, shares, gaps
    )


def _unearned(row: Any, rate: Figure) -> Unearned:
    def pesos(name: str, amount: float, note: str = "") -> Figure:
        return in_pesos(name, amount, row.currency, rate, row.files, note)

    note = f"the sum over {row.policies:,} policies in force"
    if row.running != row.unearned or row.priced:
        note += ", without what is held apart"
    premium = pesos("unearned", row.running - row.priced, note)
    at_risk = (
        premium
        if row.at_risk == row.running
        else pesos("at_risk", row.at_risk - row.priced, "without endowments")
    )
    retained = pesos("retained_unearned", row.retained - row.retained_priced, "times each policy's retention")
    held = (
        ("in_advance", row.advance, "CUSF 5.1.2, 5.1.7: premium less acquisition cost, until cover starts"),
        (
            "accumulated",
            row.accumulated - row.advance,
            "CUSF 5.3.2 III: later years' premiums, and endowments' savings",
        ),
        ("unearned_risk_premium", row.risk_unearned, "CUSF 5.1.5, 5.1.6"),
    )
    if not (parts := [pesos(*one) for one in held if one[1]]):
        return Unearned(premium, at_risk, retained)
    ceded = pesos("ceded_accumulated", row.ceded_accumulated + row.ceded_risk_unearned)
    return Unearned(premium, at_risk, retained, total(parts), ceded)


def _by_policy(row: Any) -> Figure:
    """Weighted by deviation, the policies' durations give the sum of their own margins."""
    if not row.retained > 0:
        return given("duration", 0, note="nothing is retained")
    years = given(
        "retained_years", row.retained_years, row.files, "each policy's retained unearned * duration"
    )
    return (years / given("retained_unearned", row.retained, row.files)).named(
        "duration", "Elías Sánchez (2022)"
    )
