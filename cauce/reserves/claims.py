"""Claims that have occurred: those not yet reported (SONR) and those of known amount."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from cauce.catalog.datasets.business import POLICIES
from cauce.catalog.datasets.claims import CLAIMS
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items.reserves import CEDED_KNOWN_CLAIMS
from cauce.catalog.lines import BOND_LINES
from cauce.catalog.tables.ledgers import LEDGER_TOTALS
from cauce.core.figures import Figure, absent, total
from cauce.core.gaps import Gap
from cauce.core.months import month_end
from cauce.market.pool import remaining_shares
from cauce.reserves import rules
from cauce.reserves.basis import MarketBasis
from cauce.reserves.earned import Business, EarnedPremium, Earnings, reported_retention
from cauce.reserves.estimate import Estimate, Key
from cauce.reserves.estimates import Estimates
from cauce.reserves.ledger.known import NO_LINE, known_claims, unvalued
from cauce.reserves.ledger.review import reached, stands
from cauce.reserves.unreported import unreported_claims
from cauce.valuation import Valuation

_LEDGER_IN_DOUBT = Gap(
    "rows", "claims", en="a claims ledger without doubts", es="un auxiliar de siniestros sin dudas"
)
_NO_PATTERN: Any = {
    "en": "the pattern of {line}: triangles, or [reserves.patterns]",
    "es": "el patrón de pagos de {line}: triángulos, o [reserves.patterns]",
}


def with_claims(totals: pd.DataFrame) -> set[Business]:
    """The lines of `policy_totals`, but for those of endowments alone, which have no claims to come."""
    insured = totals[(totals["at_risk"] > 0) | (totals["running"] == 0)]
    return set(zip(insured["company"], insured["line"], strict=True))


def add_unreported(
    valuation: Valuation, estimates: Estimates, with_policies: set[Business], earnings: Earnings
) -> None:
    basis, premium = (
        MarketBasis(valuation, "premium"),
        EarnedPremium(valuation, estimates, with_policies, earnings),
    )
    for company, line in sorted((c, line) for c, line in basis.rows if c and line not in BOND_LINES):
        if valuation.is_peer(company):
            continue
        factors, pattern = basis.factors(company, line, "sonr"), basis.pattern(company, line, "sonr")
        has_history = (company, line) in premium.exposures
        if not has_history and not factors.mean.assessed:
            if (company, line) in with_policies:
                estimates.unvalued(company, line, "sonr", rules.NEEDS_SONR_FACTORS)
            continue
        by_currency = premium.origins(company, line)
        sources = (FINANCIALS, YEARBOOKS, *[POLICIES] * ((company, line) in premium.rest_on_policies))
        gaps = basis.doubts(company, line) + estimates.lost(company, line, *sources)
        for currency, origins in by_currency.items():
            key = Key(company, line, currency, "sonr")
            if pattern is None or not any(origin.earned.assessed for origin in origins):
                needed = absent(Gap("factor", "pattern", line=line, **_NO_PATTERN))
                lacking = total([factors.mean, *(o.earned for o in origins)] + [needed] * (pattern is None))
                estimate = Estimate(
                    lacking.named("best_estimate"), None, lacking.named("ceded"), lacking.named("deviation")
                )
                estimates.add(key, "statutory", estimate, gaps=gaps)
                continue
            shares = remaining_shares(pattern)
            if abs(widest := max(shares, key=abs)) > valuation.parameters["sonr.widest_share"]:
                estimates.report(rules.UNSTABLE_SHARES.found(company=company, line=line, share=widest))
            result = unreported_claims(origins, factors, shares)
            estimates.add(
                key,
                "statutory",
                replace(result.estimate, duration=basis.duration(result.run_off, currency)),
                gaps=gaps,
                exposure=result.exposure,
                factor=factors.mean.value,
                p995=factors.p995.value,
                exchange_rate=valuation.series.exchange_rate(currency).value,
                shape=basis.shape(company, line, "sonr_shape"),
                flows=result.run_off * factors.mean.value if factors.mean.assessed else None,
            )


def add_known(
    valuation: Valuation, estimates: Estimates, reported: pd.DataFrame, listed: Mapping[Business, Figure]
) -> None:
    """`reported` are the known claims in `financials`, of any month, and `listed` the share of each line's
    listed premium that is kept."""
    known = known_claims(valuation.financials, valuation.read(LEDGER_TOTALS), valuation.parameters)
    for company, claims in known.items():
        doubts = [finding for finding in claims.findings if stands(finding, valuation.settings.waivers)]
        ceded = valuation.financials.by_line(company, CEDED_KNOWN_CLAIMS)
        for one in claims.parts:
            if one.line == NO_LINE:
                estimates.report(
                    rules.CLAIMS_WITHOUT_LINE.found(company=company, line=NO_LINE, value=one.amount.value)
                )
            said = "as reported" if one.method == "reported" else "the ledger's case reserves"
            best = one.amount.named("best_estimate", note=f"{said}; it bears no risk margin")
            kept = reported_retention(valuation.financials, company, one.line)
            gaps = estimates.lost(company, one.line, FINANCIALS)
            if not one.complete or reached(doubts, company, one.line):
                gaps += estimates.lost(company, one.line, CLAIMS) or [_LEDGER_IN_DOUBT]
            if not kept and one.line in claims.ledger_lines and (kept := listed.get((company, one.line))):
                gaps += estimates.lost(company, one.line, POLICIES)
            estimates.add(
                Key(company, one.line, one.currency, "known_claims"),
                one.method,
                Estimate(best, ceded=claims.ceded(one, ceded, kept).named("ceded")),
                gaps=gaps,
                flows=[best.value] if best.assessed else None,
            )
    for company, line in unvalued(
        known, reported[reported["month"] == pd.Timestamp(month_end(valuation.month, -1))]
    ):
        estimates.unvalued(company, line, "known_claims", rules.NEEDS_KNOWN_CLAIMS)
