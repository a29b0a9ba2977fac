"""One month of the special, fluctuation and contingency reserves, and the special fund's contribution."""

from dataclasses import dataclass

from cauce.catalog.parameters import Parameters
from cauce.core.figures import Amount, Figure, maximum, minimum

RULES = "Reglas de operación de pensiones (2009)"


@dataclass(frozen=True)
class Flows:
    """The month's risk premium, and its payments without arrears. Both fall in mid-month."""

    premium: Figure
    payments: Figure

    def invested(self, opening: Figure) -> Figure:
        return opening + self.premium / 2 - self.payments / 2


def monthly_factor(parameters: Parameters) -> Figure:
    return ((1 + parameters.figure("pensions.technical_rate")) ** (1 / 12)).named("monthly_factor")


def credited_rate(udi_growth: Figure, parameters: Parameters) -> Figure:
    """The month's inflation and technical interest, g."""
    return ((1 + udi_growth) * monthly_factor(parameters) - 1).named("credited_rate", RULES)


def expected_claims(opening: Figure, closing: Figure, flows: Flows, rate: Figure) -> tuple[Figure, Figure]:
    """The minimum credited yield RMA, and the payments SEM that the mathematical reserve allowed for."""
    credited = (flows.invested(opening) * rate).named("survivor_credited_yield", RULES)
    return credited, (opening + flows.premium + credited - closing).named("expected_claims", RULES)


def special_reserve(
    start: Figure, expected: Figure, actual: Figure, udi_growth: Figure, months: int, parameters: Parameters
) -> tuple[Figure, Figure, Figure]:
    """SFEA, RMAA and RME, from last December's balance and the claims and inflation since then."""
    most = expected * (1 - parameters.figure("pensions.special.minimum_claims"))
    excess = maximum(0, minimum(expected - actual, most)).named("favourable_excess", RULES)
    growth = (1 + udi_growth) * monthly_factor(parameters) ** months - 1
    credited = ((start + excess / 2) * growth).named("special_credited_yield", RULES)
    return excess, credited, (start + excess + credited).named("special_reserve", RULES)


def fluctuation_contribution(
    invested: Figure, udi_growth: Figure, market_yield: Figure, parameters: Parameters
) -> Figure:
    """AM: a share of what the market's real yield pays above the technical rate, never negative."""
    above = market_yield - (monthly_factor(parameters) - 1)
    amount = parameters.figure("pensions.fluctuation.contribution") * invested * (1 + udi_growth) * above
    return maximum(amount, 0).named("fluctuation_contribution", RULES)


def fluctuation_cap(reserves: Figure, reading: str, parameters: Parameters) -> Figure:
    """`reserves` is RMP + RME + RC. The rule's `text` and its `formula` give different caps."""
    if reading == "text":
        share = parameters.figure("pensions.fluctuation.cap") * parameters.figure("pensions.technical_rate")
    else:
        share = parameters.figure("pensions.fluctuation.formula_cap") * monthly_factor(parameters)
    return (share * reserves).named("fluctuation_cap", RULES)


def fluctuation_reserve(
    opening: Figure, contribution: Figure, withdrawal: Amount, rate: Figure, cap: Figure
) -> tuple[Figure, Figure, Figure]:
    """RMAF, RFIB and what exceeds its cap."""
    credited = (opening * rate).named("fluctuation_credited_yield", RULES)
    uncapped = maximum(opening + contribution + credited - withdrawal, 0).named("fluctuation_before_cap")
    excess = maximum(uncapped - cap, 0).named("fluctuation_excess", RULES)
    return credited, minimum(uncapped, cap).named("fluctuation_reserve", RULES), excess


def additional_contribution(
    income: Figure, credited: Figure, basic: Figure, parameters: Parameters
) -> Figure:
    """CRFIA = 25% * (1 - FC) * (RR - RMT) with FC = AA / (RR - RMT), written so that nothing is divided."""
    share = parameters.figure("pensions.additional_fluctuation.contribution")
    return (share * maximum(income - credited - basic, 0)).named("additional_contribution", RULES)


def release_flow(
    opening: Figure, reserve: Figure, premium: Figure, arrears: Amount, rate: Figure, parameters: Parameters
) -> Figure:
    """What the contingency reserve, which stood at `opening`, frees on reaching its share of `reserve`."""
    share = parameters.figure("pensions.contingency")
    flow = opening * (1 + rate) + share * (premium * (1 + rate / 2) - reserve + arrears)
    return flow.named("release_flow", RULES)


def fund_contribution(flow: Figure, refunds: Amount, releases: Amount, excess: Figure) -> Figure:
    return (maximum(flow - refunds, 0) + releases + excess).named("special_fund_contribution", RULES)


def fund_support(reserves: Figure, market_yield: Figure, own_yield: Figure, parameters: Parameters) -> Figure:
    """The most that the fund may pay for an investment shortfall. Only the market's yield is monthly."""
    rate = parameters.figure("pensions.technical_rate")
    shortfall = minimum(rate - ((1 + market_yield) ** 12 - 1), rate - own_yield)
    return (maximum(shortfall, 0) * reserves).named("special_fund_support", RULES)
