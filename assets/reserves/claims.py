"""Claims that have occurred: those not yet reported (SONR) and those of known amount."""

import numpy as np
import pandas as pd

from assets.reserves.basis import MarketBasis
from assets.reserves.earned import Business, EarnedPremium, reported_retention
from assets.reserves.ledger import Key, Ledger
from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.market import CURVES, SERIES
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items.general import KNOWN_CLAIMS
from cauce.catalog.items.reserves import CEDED_KNOWN_CLAIMS
from cauce.catalog.lines import BOND_LINES
from cauce.catalog.tables.ledgers import LEDGER_TOTALS
from cauce.catalog.tables.market import LOSS_FACTORS, MATRICES, POOL_MEMBERS, POOLS
from cauce.catalog.tables.reserves import ESTIMATES, POLICY_TOTALS, UNVALUED_RESERVES
from cauce.core.figures import absent, total
from cauce.core.months import month_end
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.market.pool import remaining_shares
from cauce.reserves import rules
from cauce.reserves.estimate import Estimate
from cauce.reserves.ledger.known import NO_LINE, kept_shares, known_claims, unvalued
from cauce.reserves.ledger.review import reached, stands
from cauce.reserves.unreported import unreported_claims


@step(
    "reserves",
    reads=[
        *(LOSS_FACTORS, POOLS, POOL_MEMBERS, MATRICES, POLICY_TOTALS, POLICIES, BONDS),
        *(FINANCIALS, YEARBOOKS, REINSURANCE, CURVES, SERIES, LEDGER_TOTALS),
    ],
    writes=[ESTIMATES, UNVALUED_RESERVES],
)
def outstanding_claims(work: Work) -> None:
    """The statutory reserve for claims not yet reported, and the known claims, reported or from a ledger."""
    ledger = Ledger(work)
    if not work.is_empty(LOSS_FACTORS):
        _unreported(work, ledger)
    _known(work, ledger)
    ledger.close()


def _unreported(work: Work, ledger: Ledger) -> None:
    totals, basis = work.read(POLICY_TOTALS), MarketBasis(work, "premium")
    # A line of endowments alone has no claims to come.
    insured = totals[(totals["at_risk"] > 0) | (totals["unearned"] == 0)]
    with_policies: set[Business] = set(zip(insured["company"], insured["line"], strict=True))
    premium, gaps = EarnedPremium(work, ledger, with_policies), work.gaps(FINANCIALS, YEARBOOKS)
    policy_gaps = work.gaps(POLICIES)
    for company, line in sorted((c, line) for c, line in basis.rows if c and line not in BOND_LINES):
        factors, pattern = basis.factors(company, line, "sonr"), basis.pattern(company, line, "sonr")
        has_history = (company, line) in premium.exposures
        if not has_history and not factors.mean.assessed:
            if (company, line) in with_policies:
                ledger.unvalued(company, line, "sonr", rules.NEEDS_SONR_FACTORS)
            continue
        sound = basis.is_complete(company, line) and not gaps.reach(company, line)
        for currency, origins in premium.origins(company, line).items():
            key = Key(company, line, currency, "sonr")
            if pattern is None or not any(origin.earned.assessed for origin in origins):
                needed = absent(f"the pattern of {line}: triangles, or [reserves.patterns]")
                lacking = total([factors.mean, *(o.earned for o in origins)] + [needed] * (pattern is None))
                estimate = Estimate(
                    lacking.named("best_estimate"), None, lacking.named("ceded"), lacking.named("deviation")
                )
                ledger.add(key, "statutory", estimate, complete=False)
                continue
            shares = remaining_shares(pattern)
            if abs(widest := max(shares, key=abs)) > work.parameters["sonr.widest_share"]:
                ledger.report(rules.UNSTABLE_SHARES.found(company=company, line=line, share=widest))
            result = unreported_claims(origins, factors, shares)
            listed = premium.rests_on_policies(company, line)
            ledger.add(
                key,
                "statutory",
                result.estimate,
                complete=sound and not (listed and policy_gaps.reach(company, line)),
                duration=basis.duration(result.run_off, currency),
                exposure=result.exposure,
                factor=factors.mean.value,
                p995=factors.p995.value,
                exchange_rate=work.series.exchange_rate(currency).value,
                shape=basis.shape(company, line, "sonr_shape"),
                flows=result.run_off * factors.mean.value if factors.mean.assessed else None,
            )


def _known(work: Work, ledger: Ledger) -> None:
    rows, totals, gaps = work.read(FINANCIALS), work.read(LEDGER_TOTALS), work.gaps(FINANCIALS)
    known = known_claims(work.financials, totals, work.parameters)
    listed = kept_shares(work.query("ledger_policies", books=totals), work.series) if len(totals) else {}
    for company, claims in known.items():
        doubts = [finding for finding in claims.findings if stands(finding, work.settings.waivers)]
        for one in claims.parts:
            if one.line == NO_LINE:
                ledger.report(
                    rules.CLAIMS_WITHOUT_LINE.found(company=company, line=NO_LINE, value=one.amount.value)
                )
            said = "as reported" if one.method == "reported" else "the ledger's case reserves"
            best = one.amount.named("best_estimate", note=f"{said}; it bears no risk margin")
            kept = reported_retention(work.financials, company, one.line)
            lost = gaps.reach(company, one.line) or reached(doubts, company, one.line)
            if not kept and one.line in claims.ledger_lines and (kept := listed.get((company, one.line))):
                lost = lost or work.gaps(POLICIES).reach(company, one.line)
            reported = work.financials.by_line(company, CEDED_KNOWN_CLAIMS)
            ledger.add(
                Key(company, one.line, one.currency, "known_claims"),
                one.method,
                Estimate(best, ceded=claims.ceded(one, reported, kept).named("ceded")),
                complete=one.complete and not lost,
                flows=np.array([best.value]) if best.assessed else None,
            )
    before = rows[
        (rows["item"] == KNOWN_CLAIMS.name) & (rows["month"] == pd.Timestamp(month_end(work.month, -1)))
    ]
    for company, line in unvalued(known, before):
        ledger.unvalued(company, line, "known_claims", rules.NEEDS_KNOWN_CLAIMS)
