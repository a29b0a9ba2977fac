"""A pension company's minimum guarantee capital (CMG) and its short-term minimum."""

from cauce.catalog.parameters import Parameters
from cauce.core.figures import Figure, maximum, minimum
from cauce.pensions.roll_forward import RULES

CAPITAL_RULES = "Reglas del capital mínimo de garantía (2009)"


def reserve_charge(retained: Figure, additional_benefits: Figure, parameters: Parameters) -> Figure:
    """R2 without the mismatch capital."""
    charge = parameters.figure("pensions.solvency_rate") * (retained + additional_benefits)
    return charge.named("reserve_charge", CAPITAL_RULES)


def deductions(
    contingency: Figure, additional_fluctuation: Figure, fluctuation: Figure, charge: Figure, mismatch: Figure
) -> Figure:
    """Each reserve offsets only the risk that it is held for."""
    amount = minimum(contingency + additional_fluctuation, charge) + minimum(fluctuation, mismatch)
    return amount.named("deductions", CAPITAL_RULES)


def guarantee_requirement(gross: Figure, deducted: Figure) -> Figure:
    return maximum(gross - deducted, 0).named("requirement", CAPITAL_RULES)


def short_term_minimum(
    outstanding: Figure, buffers: Figure, claims: Figure, refunds: Figure, parameters: Parameters
) -> Figure:
    """`buffers` are the contingency, special and fluctuation reserves; `claims` leave out bonuses."""
    share, months = (
        parameters.figure(f"pensions.short_term.{name}") for name in ("reserve_share", "payroll_months")
    )
    return (outstanding + share * buffers + months * claims + refunds).named("short_term_minimum", RULES)
