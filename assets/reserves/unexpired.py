"""The unexpired-risk reserve (reserva de riesgos en curso)."""

from typing import Any

import numpy as np

from assets.reserves.basis import METHODS, MarketBasis
from assets.reserves.ledger import Key, Ledger, in_pesos
from cauce.catalog.datasets.business import POLICIES
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.market import CURVES, SERIES
from cauce.catalog.tables.market import LOSS_FACTORS, POOLS
from cauce.catalog.tables.reserves import ESTIMATES, POLICY_TOTALS, UNVALUED_RESERVES
from cauce.core.figures import Figure, absent, given
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves import rules
from cauce.reserves.estimate import Estimate
from cauce.reserves.unexpired import (
    NEGATIVE_UNEARNED,
    Unearned,
    policies_reserve,
    unlisted_lines,
)
from cauce.valuation.set_aside import Gaps

# What a policy and its cancellation may differ by, each rounded to the cent, over many policies.
_ROUNDING = 1.0


@step(
    "reserves",
    reads=[POLICY_TOTALS, LOSS_FACTORS, POOLS, REINSURANCE, FINANCIALS, CURVES, SERIES],
    writes=[ESTIMATES, UNVALUED_RESERVES],
)
def unexpired_risk(work: Work) -> None:
    """The unexpired-risk reserve of each line and currency, by the statutory and the blended factors."""
    totals, gaps = work.read(POLICY_TOTALS), work.gaps(POLICIES)
    listed = [*zip(totals["company"], totals["line"], strict=True), *gaps.businesses()]
    unlisted = unlisted_lines(work.financials, listed)
    if not listed and not unlisted:
        return
    basis, ledger, seen = MarketBasis(work, "premium"), Ledger(work), set()
    rows: Any = totals.itertuples()
    for row in rows:
        key, rate = Key(row.company, row.line, row.currency, "rrc"), work.series.exchange_rate(row.currency)
        unearned, shares = _unearned(row, rate), basis.payment_shares(row.company, row.line)
        if shares is None and row.line != "caucion" and row.retained:
            ledger.report(rules.NO_PATTERN.found(company=row.company, line=row.line))
        shares = np.ones(1) if shares is None else shares
        duration = _by_policy(row) if row.line == "caucion" else basis.duration(shares, row.currency)
        sound = basis.is_complete(row.company, row.line) or not row.at_risk
        if row.unearned < -_ROUNDING:
            sound, where = False, {"company": row.company, "line": row.line}
            ledger.report(NEGATIVE_UNEARNED.found(**where, unearned=row.unearned, currency=row.currency))
        for method in METHODS:
            factors = basis.factors(row.company, row.line, method)
            estimate = policies_reserve(unearned, factors)
            ledger.add(
                key,
                method,
                estimate,
                complete=sound and not gaps.reach(row.company, row.line),
                is_default=method == basis.default_method(row.company, row.line),
                duration=duration,
                exposure=unearned.at_risk.value,
                factor=factors.mean.value,
                p995=factors.p995.value,
                admin_expense=factors.admin_expense.value,
                exchange_rate=rate.value,
                # Rows set aside have no sure currency, so only the first row of the line reports them.
                left_out=0.0 if key[:2] in seen else gaps.left_out(row.company, row.line),
                shape=basis.shape(row.company, row.line),
                flows=shares * estimate.best_estimate.value if estimate.best_estimate.assessed else None,
            )
        seen.add(key[:2])
    add_lost_lines(ledger, basis, gaps, seen, "rrc")
    for company, line in unlisted:
        lacking = _without_amount(absent(POLICIES.name))
        ledger.add(
            Key(company, line, "MXN", "rrc"), basis.default_method(company, line), lacking, complete=False
        )
    ledger.close()


def add_lost_lines(ledger: Ledger, basis: MarketBasis, gaps: Gaps, seen: set[Any], reserve: str) -> None:
    """A line whose rows were all set aside still gets its row, with no amount."""
    for company, line in gaps.businesses():
        if (company, line) not in seen:
            estimate = _without_amount(absent("the rows that were set aside, mended"))
            key, method = Key(company, line, "MXN", reserve), basis.default_method(company, line)
            ledger.add(key, method, estimate, complete=False, left_out=gaps.left_out(company, line))


def _without_amount(lost: Figure) -> Estimate:
    return Estimate(lost.named("best_estimate"), lost, lost.named("ceded"), lost.named("deviation"))


def _unearned(row: Any, rate: Figure) -> Unearned:
    def pesos(name: str, amount: float, note: str = "") -> Figure:
        return in_pesos(name, amount, row.currency, rate, row.files, note)

    premium = pesos("unearned", row.unearned, f"the sum over {row.policies:,} policies in force")
    at_risk = premium if row.at_risk == row.unearned else pesos("at_risk", row.at_risk, "without endowments")
    retained = pesos("retained_unearned", row.retained, "times each policy's retention")
    if not row.accumulated:
        return Unearned(premium, at_risk, retained)
    accumulated = pesos("accumulated", row.accumulated, "later years' premiums and endowments' savings")
    return Unearned(
        premium, at_risk, retained, accumulated, pesos("ceded_accumulated", row.ceded_accumulated)
    )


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
