"""Arithmetic that Solvency I, ASSAL and their foreign comparisons have in common."""

from cauce.capital import lacks
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Amount, Figure, absent, as_figure, given, maximum, minimum


def retention_used(own: Amount, market: Amount) -> Figure:
    """The company's retention, or the market's if that is more, so that fronting earns no relief."""
    own = as_figure("company_retention", own)
    # Nobody keeps more than everything, so such a company needs no market figure.
    used = own if own.value == 1 else maximum(own, as_figure("market_retention", market))
    return used.named("retention_used")


def loading(name: str, ceded: Amount, retained: Amount) -> Figure:
    """1 + premium ceded to doubtful reinsurers / retained premium: Solvency I's Irenr and ASSAL's Q."""
    ceded, retained = as_figure("ceded", ceded), as_figure("retained", retained)
    if ceded.value == 0:
        return given(name, 1.0, note="nothing is ceded to such reinsurers")
    if retained.value <= 0:
        return absent(lacks.above_zero(retained.name)).named(name)
    return (1 + ceded / retained).named(name)


def larger_basis(
    premium: Amount, claims: Amount, premium_factor: Amount, claims_factor: Amount, retention: Amount
) -> Figure:
    """The larger of the charges on premium and on claims."""
    retention = as_figure("retention_used", retention)
    on_premium = as_figure("premium_factor", premium_factor) * as_figure("premium", premium) * retention
    on_claims = as_figure("claims_factor", claims_factor) * as_figure("claims", claims) * retention
    return maximum(on_premium.named("premium_basis"), on_claims.named("claims_basis"))


def european_non_life(
    model: str, premium: Amount, claims: Amount, retention: Amount, pesos: Amount, parameters: Parameters
) -> Figure:
    """The European non-life margin on the rates under `model`. `pesos` buy one unit of its thresholds."""
    kept = maximum(as_figure("retention", retention), parameters.figure(f"{model}.minimum_retention"))
    kept, pesos = kept.named("retention_used"), as_figure("exchange_rate", pesos)

    def basis(name: str, amount: Amount) -> Figure:
        amount = as_figure(name, amount)
        threshold = (parameters.figure(f"{model}.{name}.threshold") * pesos).named(f"{name}_threshold")
        below = parameters.figure(f"{model}.{name}.below") * minimum(amount, threshold)
        above = parameters.figure(f"{model}.{name}.above") * maximum(amount - threshold, 0)
        return ((below + above) * kept).named(f"{name}_basis")

    return maximum(basis("premium", premium), basis("claims", claims)).named("non_life")
