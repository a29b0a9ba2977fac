"""Publish a company's life charges, however they were found."""

from collections.abc import Mapping

from cauce.catalog.tables.life import LIFE_CHARGES
from cauce.core.figures import Figure
from cauce.engine.work import Work
from cauce.life.shocks import life_charge


def write_charges(
    work: Work, company: str, method: str, charges: Mapping[str, Mapping[str, Figure]], whole: bool
) -> Figure:
    """`charges` are by calibration and risk. Returns the life charge of the calibration in the settings."""
    rows, totals = [], {}
    for calibration, by_risk in charges.items():
        totals[calibration] = life = life_charge(by_risk, work.parameters)
        work.explain(company, f"life/{calibration}", life)
        assessed = any(charge.assessed for charge in by_risk.values())
        rows += [
            {"company": company, "calibration": calibration, "risk": risk, "method": method}
            | {"charge": charge.value if assessed else None, "status": status(whole and not charge.missing)}
            for risk, charge in {**by_risk, "life": life}.items()
        ]
    work.write(LIFE_CHARGES, rows)
    return totals[work.settings.life.calibration]


def status(whole: bool) -> str:
    return "complete" if whole else "incomplete"
