"""Roll a company's pension reserves forward by a month, in the order in which they rest on each other."""

from dataclasses import dataclass

from cauce.capital.assessment import lacking
from cauce.catalog.items import pensions as items
from cauce.catalog.items.cusf import RC_TYFP_BASE
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Figure, absent, given, maximum, minimum, so_far
from cauce.core.gaps import Gap
from cauce.pensions import roll_forward as rules
from cauce.pensions.accounts import Accounts, in_force, technical_rate
from cauce.pensions.indexation import month_value, udi_growth
from cauce.valuation.rates import Series

SYMBOLS = {
    "pension_reserve": "RMP",
    "additional_benefits_reserve": "RRC",
    "pensions_outstanding": "ROPC",
    "pension_contingency": "RC",
    "survivor_credited_yield": "RMA",
    "expected_claims": "SEM",
    "expected_claims_to_date": "SEMA",
    "actual_claims_to_date": "SRA",
    "favourable_excess": "SFEA",
    "special_credited_yield": "RMAA",
    "special_reserve": "RME",
    "fluctuation_contribution": "AM",
    "fluctuation_credited_yield": "RMAF",
    "fluctuation_reserve": "RFIB",
    "fluctuation_to_date": "AA",
    "credited_yield_to_date": "RMT",
    "additional_contribution": "CRFIA",
    "additional_fluctuation_reserve": "RFIA",
}
_COUNTED_TWICE = Gap(
    "value",
    items.RETIREMENT_RESERVE.name,
    en="retirement annuities either in inputs/pensions/ or as {name}, and not in both",
    es="las rentas por retiro en inputs/pensions/ o como {name}, y no en ambos",
)
_ADDITIONAL_TWICE = Gap(
    "value",
    items.ADDITIONAL_BENEFITS_RESERVE.name,
    en="additional benefits either in inputs/pensions/ or as {name}, which disagrees with them",
    es="los beneficios adicionales en inputs/pensions/ o como {name}, que no coincide con ellos",
)
_NOT_SHOCKED = Gap(
    "dataset",
    "pensions",
    en="the families behind the pension reserves that are only reported",
    es="las familias de las reservas de pensiones que solo se reportan",
)


@dataclass(frozen=True)
class FamilyTotals:
    """The sums over a company's families; absent figures when it lists none."""

    reserve: Figure
    survivor_reserve: Figure
    closed_reserve: Figure
    ceded: Figure
    additional: Figure
    longevity: Figure
    on_closed_tables: bool
    retirees: bool = False


def roll_reserves(books: Accounts, families: FamilyTotals) -> None:
    """Enter every reserve but the additional fluctuation reserve, which waits for the capital."""
    series, parameters = books.company.valuation.series, books.parameters
    retirement = books.reported(items.RETIREMENT_RESERVE, 0)
    if families.retirees and retirement.value > 0:
        retirement = lacking(retirement, _COUNTED_TWICE)
    reserve = books.settle(items.PENSION_RESERVE, families.reserve + retirement)
    ceded = books.reported(items.CEDED_PENSION_RESERVE, 0)
    books.enter(
        minimum(families.ceded + ceded if families.ceded.assessed else ceded, reserve).named("ceded_reserve")
    )
    share = parameters.figure("pensions.contingency")
    books.settle(items.PENSION_CONTINGENCY, share * reserve)
    books.enter((share * _additional_benefits(books, families)).named("additional_benefits_contingency"))
    if families.longevity.assessed:
        unlisted = retirement.value > 0 or (
            books.entries[items.ADDITIONAL_BENEFITS_RESERVE.name].value > 0 and families.additional.value == 0
        )
        books.enter(lacking(families.longevity, *[_NOT_SHOCKED] * unlisted).named("longevity_loss"))
    books.take(items.ADDITIONAL_BENEFITS_FLUCTUATION)
    books.take(items.PENSIONS_OUTSTANDING)

    inflation = udi_growth(series, books.month, 1)
    rate = rules.credited_rate(inflation, parameters)
    books.settle(items.SURVIVOR_RESERVE, families.survivor_reserve)
    books.settle(items.SPECIAL_RESERVE_BASE, families.closed_reserve)
    if in_force(books.company.valuation):
        _run_off_special(books, rate)
        rate = (1 + inflation) * (1 + technical_rate(books.company)) ** (1 / 12) - 1
        rate = rate.named("credited_rate", "CUSF 5.11.2")
        _roll_one_fluctuation(books, rate)
    else:
        if families.on_closed_tables and books.month.year > parameters["pensions.special.last_year"]:
            _run_off_special(books)
        else:
            _accumulate_special(books, rate, series, parameters)
        _roll_fluctuation(books, inflation, rate, month_value(series, "real_yield", books.month))
    _contribute(books, rate, parameters)


def _additional_benefits(books: Accounts, families: FamilyTotals) -> Figure:
    """A reported reserve that differs from that of the listed benefits may be theirs, or that of others."""
    item, listed = items.ADDITIONAL_BENEFITS_RESERVE, families.additional
    if not listed.value > 0:
        return books.take(item)
    reported = books.reported(item, 0).value
    differs = (
        reported > 0 and abs(listed.value / reported - 1) > books.parameters["pensions.reported_tolerance"]
    )
    return books.settle(item, lacking(listed, *[_ADDITIONAL_TWICE] * differs).named(item.name))


def additional_fluctuation(books: Accounts, gross_requirement: Figure, parameters: Parameters) -> Figure:
    """Enter the RFIA, which moves only in December."""
    item = items.ADDITIONAL_FLUCTUATION_RESERVE
    if books.month.month != 12:
        return books.settle(item, books.opening(item))
    contribution = rules.additional_contribution(
        books.reported(items.PENSION_INVESTMENT_INCOME),
        books.entries[items.CREDITED_YIELD_TO_DATE.name],
        books.entries[items.FLUCTUATION_TO_DATE.name],
        parameters,
    )
    cap = parameters.figure("pensions.additional_fluctuation.cap") * gross_requirement
    return books.settle(item, minimum(books.opening(item) + books.enter(contribution), cap))


def _run_off_special(books: Accounts, rate: Figure | None = None) -> None:
    """Spread over its policies in proportion to their reserves, it keeps that proportion to them. Under the
    CUSF it grows by no more than the credited `rate`."""
    opening, base = books.opening(items.SPECIAL_RESERVE), books.opening(items.SPECIAL_RESERVE_BASE)
    now = books.entries[items.SPECIAL_RESERVE_BASE.name]
    if rate and now.value == 0:
        reserve = now.named("special_reserve", "CUSF 5.9.1", "there is no policy of the old scheme")
    elif opening.value == 0:
        reserve = opening
    else:
        if base.value == 0:
            en, es = f"{base.name} above 0", f"{base.name} mayor que 0"
            base = absent(Gap("value", items.SPECIAL_RESERVE_BASE.name, en=en, es=es))
        reserve = opening * now / base
        if rate:
            reserve = minimum(reserve, opening * (1 + rate)).named("special_reserve", "CUSF 5.9.1")
    books.settle(items.SPECIAL_RESERVE, reserve)


def _roll_one_fluctuation(books: Accounts, rate: Figure) -> None:
    """CUSF 5.11. Without the month's yield it stays as it opened, and without its limits it is not limited;
    either leaves it incomplete, unless the company reports the balance."""
    parameters, opening = books.parameters, _opening_fluctuation(books)
    reserves = books.opening(items.PENSION_RESERVE) + _opening_special(books) + _opening_contingency(books)
    flows = rules.Flows(books.reported(items.PENSION_RISK_PREMIUM), books.reported(items.PENSION_PAYMENTS))
    credited = books.enter((flows.invested(reserves + opening) * rate).named("credited_yield", "CUSF 5.11.2"))
    above = maximum(books.reported(items.PENSION_MONTH_YIELD) - credited, 0)
    share = (parameters.figure("pensions.fluctuation_share") * above).named("share_of_excess", "CUSF 5.11.2")
    added = _at_most(share, maximum(books.reported(items.PENSION_MONTH_RESULT), 0))
    added = books.enter(added.named("fluctuation_contribution", "CUSF 5.11.5"))
    uncapped = maximum(opening + so_far(added) - books.reported(items.FLUCTUATION_WITHDRAWAL, 0), 0)
    uncapped = uncapped.named("fluctuation_before_cap")
    cap = parameters.figure("pensions.fluctuation_limit") * books.opening(RC_TYFP_BASE)
    cap = books.enter(cap.named("fluctuation_cap", "CUSF 5.11.6"))
    balance = _at_most(uncapped, cap).named("fluctuation_reserve", "CUSF 5.11.6")
    books.enter((uncapped - balance).named("fluctuation_excess", "CUSF 5.11.6"))
    reported = books.reported(items.FLUCTUATION_RESERVE)
    if balance.missing and reported.assessed:
        books.supplied.add(balance.name)
        both = reported + books.reported(items.ADDITIONAL_FLUCTUATION_RESERVE, 0)
        books.enter(both.named(balance.name, note="as reported, for want of " + ", ".join(balance.missing)))
    else:
        books.settle(items.FLUCTUATION_RESERVE, balance)


def _at_most(amount: Figure, limit: Figure) -> Figure:
    if amount.value == 0:
        return amount
    return minimum(amount, limit) if limit.assessed else lacking(amount, *limit.missing)


def _opening_fluctuation(books: Accounts) -> Figure:
    """With the additional reserve of 2009, unless last month's valuation had already made them one."""
    basic, additional = map(books.opening, (items.FLUCTUATION_RESERVE, items.ADDITIONAL_FLUCTUATION_RESERVE))
    apart = (
        books.opens_as_reported(items.FLUCTUATION_RESERVE)
        or books.opening(items.FLUCTUATION_TO_DATE).assessed
    )
    return (basic + additional).named("opening_fluctuation") if apart and additional.assessed else basic


def _opening_special(books: Accounts) -> Figure:
    """A company with no policy of the old scheme need not report that it had none."""
    opening = books.opening(items.SPECIAL_RESERVE)
    none = not opening.assessed and books.entries[items.SPECIAL_RESERVE_BASE.name].value == 0
    return given(opening.name, 0, note="there is no policy of the old scheme") if none else opening


def _accumulate_special(books: Accounts, rate: Figure, series: Series, parameters: Parameters) -> None:
    months = books.month.month
    flows = rules.Flows(books.reported(items.SURVIVOR_RISK_PREMIUM), books.reported(items.SURVIVOR_PAYMENTS))
    opening, closing = books.opening(items.SURVIVOR_RESERVE), books.entries[items.SURVIVOR_RESERVE.name]
    expected = books.enter(*rules.expected_claims(opening, closing, flows, rate))
    actual = flows.payments + books.reported(items.SURVIVOR_OUTSTANDING_CHANGE, 0)
    expected, actual = (
        books.settle(item, books.earlier_this_year(item) + amount)
        for item, amount in ((items.EXPECTED_CLAIMS_TO_DATE, expected), (items.ACTUAL_CLAIMS_TO_DATE, actual))
    )
    start = books.opening(items.SPECIAL_RESERVE if months == 1 else items.SPECIAL_RESERVE_START)
    start = books.settle(items.SPECIAL_RESERVE_START, start)
    inflation = udi_growth(series, books.month, months)
    *movements, special = rules.special_reserve(start, expected, actual, inflation, months, parameters)
    books.enter(*movements)
    books.settle(items.SPECIAL_RESERVE, special)


def _roll_fluctuation(books: Accounts, inflation: Figure, rate: Figure, market_yield: Figure) -> None:
    parameters, cap_reading = books.parameters, books.company.settings.pensions.fluctuation_cap
    opening = books.opening(items.FLUCTUATION_RESERVE)
    reserves = books.opening(items.PENSION_RESERVE) + books.opening(items.SPECIAL_RESERVE)
    flows = rules.Flows(books.reported(items.PENSION_RISK_PREMIUM), books.reported(items.PENSION_PAYMENTS))
    invested = flows.invested(reserves + _opening_contingency(books) + opening).named("invested")
    contribution = books.enter(rules.fluctuation_contribution(invested, inflation, market_yield, parameters))
    for item, amount in (
        (items.FLUCTUATION_TO_DATE, contribution),
        (items.CREDITED_YIELD_TO_DATE, invested * rate),
    ):
        books.settle(item, books.earlier_this_year(item) + amount)

    reserves = books.entries[items.PENSION_RESERVE.name] + books.entries[items.SPECIAL_RESERVE.name]
    cap = rules.fluctuation_cap(
        reserves + books.entries[items.PENSION_CONTINGENCY.name], cap_reading, parameters
    )
    withdrawal = books.reported(items.FLUCTUATION_WITHDRAWAL, 0)
    credited, balance, excess = rules.fluctuation_reserve(opening, contribution, withdrawal, rate, cap)
    books.enter(cap, credited, excess)
    own_yield = books.reported(items.PENSION_REAL_YIELD)
    if books.settle(items.FLUCTUATION_RESERVE, balance).value == 0 and own_yield.assessed:
        books.enter(rules.fund_support(reserves, market_yield, own_yield, parameters))


def _contribute(books: Accounts, rate: Figure, parameters: Parameters) -> None:
    flow = rules.release_flow(
        _opening_contingency(books),
        books.entries[items.PENSION_RESERVE.name],
        books.reported(items.PENSION_RISK_PREMIUM),
        books.reported(items.PENSION_ARREARS, 0),
        rate,
        parameters,
    )
    contribution = rules.fund_contribution(
        books.enter(flow),
        books.reported(items.CONTINGENCY_REFUNDS, 0),
        books.reported(items.CONTINGENCY_RELEASES, 0),
        books.entries["fluctuation_excess"],
    )
    restoring = books.reported(items.RESTORING_RESERVES, 0)
    if restoring.value > 0:
        suspended = given(
            contribution.name, 0, restoring.source, "suspended until the reserves drawn are restored"
        )
        contribution = lacking(suspended, *restoring.missing)
    books.enter(contribution)


def _opening_contingency(books: Accounts) -> Figure:
    opening = books.opening(items.PENSION_CONTINGENCY)
    if opening.assessed:
        return opening
    share = books.parameters.figure("pensions.contingency")
    return (share * books.opening(items.PENSION_RESERVE)).named(opening.name)
