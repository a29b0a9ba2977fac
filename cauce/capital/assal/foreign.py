"""The two models that ASSAL sets beside its own: Europe's (annex 1) and the US's (annex 2)."""

import math
from collections.abc import Sequence

from cauce.capital import lacks
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Amount, Figure, absent, as_figure, maximum, minimum, sqrt, total


def european_life(reserve: Amount, at_risk: Amount, parameters: Parameters) -> Figure:
    """Gross of reinsurance, as ASSAL gives it."""
    on_reserve = parameters.figure("assal.european.reserves") * as_figure("reserve", reserve)
    on_risk = parameters.figure("assal.european.at_risk") * as_figure("amount_at_risk", at_risk)
    return (on_reserve + on_risk).named("life")


def us_insurance_risk(at_risk: Amount, pesos: Amount, parameters: Parameters) -> Figure:
    """C2: a falling rate on successive slices of the amount at risk. `pesos` buy a dollar."""
    pesos = as_figure("usd", pesos)
    dollars = (as_figure("amount_at_risk", at_risk) / pesos).named("amount_at_risk_in_dollars")
    ends = [0.0, *parameters.table("assal.us.slice_end").values(), math.inf]
    slices = (
        parameters.figure(f"assal.us.slice_rate.{n}")
        * maximum((dollars if math.isinf(ends[n]) else minimum(dollars, ends[n])) - ends[n - 1], 0)
        for n in range(1, len(ends))
    )
    return (total(slices) * pesos).named("c2")


def us_life(c1: Amount, c2: Amount, c3: Amount, c4: Amount) -> Figure:
    """Asset and interest risk move together, and apart from insurance risk."""
    assets = as_figure("c1", c1) + as_figure("c3", c3)
    return (as_figure("c4", c4) + sqrt(as_figure("c2", c2) ** 2 + assets**2)).named("requirement")


def us_reserve_factor(
    worst: Amount, own: Amount, market: Amount, discount: Amount, parameters: Parameters
) -> Figure:
    """The charge on claim reserves, from the market's worst deterioration and both run-off factors."""
    capped = minimum(as_figure("runoff", own), parameters.figure("assal.us.runoff_cap"))
    adjusted = as_figure("worst_runoff", worst) * _experience(capped, market, parameters)
    return maximum(0, (adjusted + 1) * as_figure("discount", discount) - 1).named("reserve_factor")


def us_premium_factor(
    worst: Amount, own: Amount, market: Amount, discount: Amount, expenses: Amount, parameters: Parameters
) -> Figure:
    """The charge on net premium. ASSAL prints a `+ 1` here too, which the NAIC's method does not have."""
    adjusted = as_figure("worst_loss_ratio", worst) * _experience(own, market, parameters)
    combined = adjusted * as_figure("discount", discount) + as_figure("expense_ratio", expenses)
    return maximum(0, combined - 1).named("premium_factor")


def us_non_life(
    charges: Sequence[Amount],
    recoverables: Amount,
    reserves: Amount,
    premiums: Amount,
    parameters: Parameters,
) -> Figure:
    """`charges` are R0, R1 and R2; `reserves` and `premiums` are the lines' charges added up."""
    r0, r1, r2 = (as_figure(f"r{n}", charge) for n, charge in enumerate(charges))
    credit = parameters.figure("assal.us.recoverables") * as_figure("recoverables", recoverables)
    credit = credit.named("reinsurance_charge")
    r3 = (credit * parameters.figure("assal.us.recoverables_in_r3")).named("r3")
    r4 = (credit - r3 + as_figure("reserve_charge", reserves)).named("r4")
    r5 = as_figure("r5", premiums)
    return (r0 + sqrt(total(r**2 for r in (r1, r2, r3, r4, r5)))).named("requirement")


def _experience(own: Amount, market: Amount, parameters: Parameters) -> Figure:
    market = as_figure("market", market)
    if market.value <= 0:
        return absent(lacks.above_zero(market.name))
    weight = parameters.figure("assal.us.experience_weight")
    return weight * as_figure("company", own) / market + (1 - weight)
