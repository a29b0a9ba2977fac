"""What a company's life results share, whether they come from its policies or from its totals."""

from collections.abc import Mapping

from cauce.catalog.tables.life import LIFE_CHARGES
from cauce.core.figures import Figure
from cauce.life.shocks import life_charge
from cauce.reserves.recoverables import Reinsurers
from cauce.valuation.company import Company


def write_charges(
    company: Company, method: str, charges: Mapping[str, Mapping[str, Figure]], whole: bool
) -> Figure:
    """`charges` are by calibration and risk. Returns the life charge of the calibration in the settings."""
    rows, totals = [], {}
    for calibration, by_risk in charges.items():
        totals[calibration] = life = life_charge(by_risk, company.parameters)
        company.valuation.explain(company.name, f"life/{calibration}", life)
        assessed = any(charge.assessed for charge in by_risk.values())
        rows += [
            {"company": company.name, "calibration": calibration, "risk": risk, "method": method}
            | {"charge": charge.value if assessed else None}
            | {"status": "complete" if whole and not charge.missing else "incomplete"}
            for risk, charge in {**by_risk, "life": life}.items()
        ]
    company.valuation.write(LIFE_CHARGES, rows)
    return totals[company.settings.life.calibration]


def recoverable(reinsurers: Reinsurers, company: str, line: str, ceded: Figure) -> Figure:
    """Where ceded premiums exceed ceded claims, the company is the debtor and no default is allowed for."""
    if ceded.value <= 0:
        return ceded.named("recoverable")
    return reinsurers.recoverable(company, line, ceded)
