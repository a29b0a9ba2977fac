"""The unexpired-risk reserve (RRC) and the reserve for bonds in force (RFV), from totals in pesos.

How much of each policy or bond is unearned is worked out row by row in `cauce/sql/earning.sql`.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from cauce.catalog.items.general import WRITTEN_PREMIUM
from cauce.catalog.lines import BOND_LINES, LIFE_LINES, overlap
from cauce.core.figures import Amount, Figure, as_figure, maximum, total
from cauce.core.findings import warning
from cauce.reserves.estimate import Estimate, Factors, times, with_expenses
from cauce.valuation.financials import Financials

_RRC, _RFV = "CUSF chapter 5.3", "CUSF chapter 5.15"

NEGATIVE_UNEARNED = warning(
    "negative_unearned_premium",
    "The unearned premium of {line} is {unearned:,.2f} {currency}: more is given back than is listed as "
    "issued, and its reserve is incomplete. List the policies that the negative rows reduce.",
    "La prima no devengada de {line} es {unearned:,.2f} {currency}: se devuelve más de lo que figura emitido y "
    "su reserva queda incompleta. Incluya las pólizas que los renglones negativos disminuyen.",
)


def unlisted_lines(financials: Financials, listed: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """The companies and non-life lines that report written premium, and have no policies at any level."""
    lines = defaultdict(list)
    for company, line in listed:
        lines[company].append(line)
    return [
        (company, line)
        for company in financials.companies(WRITTEN_PREMIUM)
        for line, premium in sorted(financials.by_line(company, WRITTEN_PREMIUM).items())
        if premium.value > 0
        and line not in (*BOND_LINES, *LIFE_LINES, "pensions")
        and not any(overlap(line, other) for other in lines[company])
    ]


@dataclass(frozen=True)
class Unearned:
    """`premium` bears expenses; the part `at_risk` bears claims too, and `retained` of that is kept.
    `accumulated` is held whole: premium in advance, later years' premiums, endowments' savings, risk premiums."""

    premium: Figure
    at_risk: Figure
    retained: Figure
    accumulated: Figure | None = None
    ceded_accumulated: Figure | None = None


def policies_reserve(unearned: Unearned, factors: Factors, duration: Figure | None = None) -> Estimate:
    claims = times(unearned.at_risk, factors.mean).named("claims")
    ceded = times(unearned.at_risk - unearned.retained, factors.mean)
    if unearned.accumulated and unearned.ceded_accumulated:
        claims, ceded = claims + unearned.accumulated, ceded + unearned.ceded_accumulated
    expenses = times(unearned.premium, factors.admin_expense).named("expenses")
    # Refunds can outweigh what is left of a line, which is no reason for negative capital.
    retained = maximum(unearned.retained, 0) if unearned.retained.value < 0 else unearned.retained
    deviation = times(retained, factors.spread).named("deviation", _RRC)
    return Estimate(
        with_expenses(claims, expenses, _RRC), expenses, ceded.named("ceded"), deviation, duration
    )


def unexpired_risk(
    unearned: Amount, factor: Amount, p995: Amount, admin_expense: Amount = 0.0, retention: Amount = 1.0
) -> Estimate:
    """The best estimate and deviation of an unearned tariff premium.

    >>> reserve = unexpired_risk(1000, factor=0.5, p995=1.25, admin_expense=0.125, retention=0.5)
    >>> reserve.best_estimate.value, reserve.deviation.value
    (625.0, 375.0)
    """
    premium = as_figure("unearned", unearned)
    retained = (premium * as_figure("retention", retention)).named("retained_unearned")
    rates = as_figure("factor", factor), as_figure("p995", p995), as_figure("admin_expense", admin_expense)
    return policies_reserve(Unearned(premium, premium, retained), Factors(*rates))


@dataclass(frozen=True)
class BondGroup:
    """Bonds that share `factors`. `unexpired` is their bonded amount times each one's unexpired fraction.
    Foreign and non-proportional business holds its `premium` in place of expected claims, and its `loading`."""

    name: str
    factors: Factors
    retained: Figure
    unexpired: Figure
    ceded_unexpired: Figure
    premium: Figure | None = None
    ceded_premium: Figure | None = None
    loading: Figure | None = None
    ceded_loading: Figure | None = None


def bonds_reserve(
    groups: Sequence[BondGroup], admin_expense: Figure, duration: Figure | None = None
) -> Estimate:
    claims = total(
        g.premium or times(g.unexpired, g.factors.mean).named(f"claims ({g.name})") for g in groups
    )
    ceded = total(g.ceded_premium or times(g.ceded_unexpired, g.factors.mean) for g in groups)
    at_rate = times(total(g.unexpired for g in groups), admin_expense)
    expenses = total([at_rate, *(g.loading for g in groups if g.loading)]).named("expenses")
    deviation = total(times(g.retained, g.factors.spread) for g in groups).named("deviation", _RFV)
    return Estimate(
        with_expenses(claims, expenses, _RFV), expenses, ceded.named("ceded"), deviation, duration
    )


def ceded_bond_expenses(groups: Sequence[BondGroup], admin_expense: Figure) -> Figure:
    """A bond's recoverable is a share of its whole reserve, so of its expenses too."""
    at_rate = times(total(g.ceded_unexpired for g in groups), admin_expense)
    return total([at_rate, *(g.ceded_loading for g in groups if g.ceded_loading)]).named(
        "ceded_expenses", "CUSF 5.15.4"
    )
