"""Known claims above a year's premium may be in another unit."""

from collections.abc import Iterator

from cauce.catalog.items.general import KNOWN_CLAIMS, WRITTEN_PREMIUM
from cauce.core.findings import Finding, doubt
from cauce.ingest.cross_checks import CrossCheck, Seen

ABOVE_PREMIUM = doubt(
    "known_claims_above_premium",
    "Known claims are {times:.1f} times a year's premium. Check their unit, or waive this finding.",
    "Los siniestros pendientes son {times:.1f} veces la prima anual. Revise su unidad, o dispense el hallazgo.",
)


def above_premium(seen: Seen) -> Iterator[Finding]:
    for company in seen.financials.companies(KNOWN_CLAIMS):
        times = seen.financials.get(company, KNOWN_CLAIMS) / seen.financials.get(company, WRITTEN_PREMIUM)
        if times.value > 1:
            yield ABOVE_PREMIUM.found(dataset="financials", company=company, times=times.value)


CHECK = CrossCheck(above_premium)
