"""Claims that have occurred: those not yet reported (SONR) and those of known amount."""

from typing import Any

import numpy as np

from assets.reserves.basis import MarketBasis
from assets.reserves.earned import Business, EarnedPremium, reported_retention
from assets.reserves.ledger import Key, Ledger
from assets.step import step
from assets.work import Work
from cauce.datasets.business import BONDS, POLICIES
from cauce.datasets.companies import FINANCIALS
from cauce.datasets.investments import REINSURANCE
from cauce.datasets.market import CURVES, SERIES
from cauce.datasets.yearbooks import YEARBOOKS
from cauce.figures import Figure, absent, given, total
from cauce.items.general import KNOWN_CLAIMS
from cauce.items.reserves import CEDED_KNOWN_CLAIMS
from cauce.lines import BOND_LINES
from cauce.market.pool import remaining_shares
from cauce.reserves import rules
from cauce.reserves.estimate import Estimate
from cauce.reserves.unreported import unreported_claims
from cauce.tables.market import LOSS_FACTORS, MATRICES, POOL_MEMBERS, POOLS
from cauce.tables.reserves import ESTIMATES, POLICY_TOTALS, UNVALUED_RESERVES

_NO_LINE = "unallocated"


@step(
    "reserves",
    reads=[
        *(LOSS_FACTORS, POOLS, POOL_MEMBERS, MATRICES, POLICY_TOTALS, POLICIES, BONDS),
        *(FINANCIALS, YEARBOOKS, REINSURANCE, CURVES, SERIES),
    ],
    writes=[ESTIMATES, UNVALUED_RESERVES],
)
def outstanding_claims(work: Work) -> None:
    """The statutory reserve for claims not yet reported, and the known claims that companies report."""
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
    financials, gaps = work.financials, work.gaps(FINANCIALS)
    rows = work.read(FINANCIALS)
    for company in sorted(set(rows.loc[rows["item"] == KNOWN_CLAIMS.name, "company"])):
        claims, whole = financials.by_line(company, KNOWN_CLAIMS), financials.get(company, KNOWN_CLAIMS)
        rest = whole - total(claims.values())
        if rest.value > 1e-6 * abs(whole.value):
            claims[_NO_LINE] = rest
            ledger.report(rules.CLAIMS_WITHOUT_LINE.found(company=company, line=_NO_LINE, value=rest.value))
        for line, amount in claims.items():
            best = amount.named("best_estimate", note="as reported; it bears no risk margin")
            estimate = Estimate(best, ceded=_ceded(work, company, line, best).named("ceded"))
            key, flows = Key(company, line, "MXN", "known_claims"), np.array([best.value])
            ledger.add(key, "reported", estimate, complete=not gaps.reach(company, line), flows=flows)
        before: dict[str, Any] = financials.by_line(company, KNOWN_CLAIMS, months_ago=1)
        if (
            not before
            and not whole.assessed
            and (last := financials.get(company, KNOWN_CLAIMS, None, 1)).assessed
        ):
            before = {_NO_LINE: last}
        for line, amount in before.items():
            if amount.value and line not in claims and _NO_LINE not in claims:
                ledger.unvalued(company, line, "known_claims", rules.NEEDS_KNOWN_CLAIMS)


def _ceded(work: Work, company: str, line: str, claims: Figure) -> Figure:
    if (reported := work.financials.get(company, CEDED_KNOWN_CLAIMS, line)).assessed:
        return reported
    if retention := reported_retention(work.financials, company, line):
        return claims * (1 - retention.named("retention"))
    return given("ceded", 0, note="neither ceded_known_claims nor the line's retained premium is reported")
