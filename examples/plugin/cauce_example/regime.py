"""A board's own floor for capital: 20% of a year's premium and 10% of the known claims."""

from cauce.capital.assessment import Assessment
from cauce.capital.regime import Regime
from cauce.catalog.items.general import KNOWN_CLAIMS, OWN_FUNDS, WRITTEN_PREMIUM
from cauce.core.findings import Phrase
from cauce.valuation.company import Company


def assess(company: Company) -> Assessment:
    premium = (0.2 * company.item(WRITTEN_PREMIUM)).named("premium_risk")
    claims = (0.1 * company.item(KNOWN_CLAIMS)).named("claims_risk")
    return Assessment.of([premium, claims], company.item(OWN_FUNDS))


FLOOR = Regime("board", "internal", Phrase("the board's floor", "el mínimo del consejo"), assess)
