"""The caución tariff of Elías Sánchez (UNAM, 2022)."""


def risk_premium_rate(
    frequency: float,
    severity: float,
    *,
    years_to_claim: float = 0.0,
    years_to_recover: float = 0.0,
    financing_cost: float = 0.0,
    risk_free: float = 0.0,
    unrecovered: float = 1.0,
) -> float:
    """Per peso of sum insured: what is never recovered, plus the cost of financing the rest until it is.

    >>> round(risk_premium_rate(0.02, 0.5, years_to_recover=1, financing_cost=0.2, unrecovered=0.5), 6)
    0.006
    """
    financing = ((1 + financing_cost) ** years_to_recover - 1) / (1 + risk_free) ** years_to_recover
    cost = financing * (1 - unrecovered) + unrecovered
    return float(frequency * severity * cost / (1 + risk_free) ** years_to_claim)


def tariff_premium(sum_insured: float, rate: float, loading: float, fixed_charge: float = 0.0) -> float:
    """`loading` is administration, acquisition and profit together, as a share of the tariff premium.

    >>> tariff_premium(1000, 0.25, loading=0.5, fixed_charge=10)
    510.0
    """
    return sum_insured * rate / (1 - loading) + fixed_charge
