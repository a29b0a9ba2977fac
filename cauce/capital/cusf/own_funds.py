"""Own funds against the RCS: what is deducted, what falls to tier 2, and the tests that they must pass."""

from collections.abc import Callable
from dataclasses import replace

from cauce.capital.admissible import Tiers, admissible, tiers_within
from cauce.capital.assessment import Detail, lacking, steps
from cauce.capital.cusf import rules
from cauce.capital.cusf.business import as_supplied, present_rules
from cauce.capital.cusf.weak_assets import unassigned, weak_assets
from cauce.capital.funds import Funds, funds_of, not_negative
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.items import Item
from cauce.catalog.items import own_funds as items
from cauce.catalog.items.general import OTHER_LIABILITIES, SHORTFALL_TOTAL
from cauce.catalog.tables.reserves import RESERVES
from cauce.catalog.tables.treaties import RECOVERABLES
from cauce.core.figures import Figure, absent, given, maximum, so_far, total
from cauce.core.gaps import Gap, worded
from cauce.reserves.recoverables import Reinsurers
from cauce.valuation.company import Company

Shortfall = Callable[[Company], Figure | None]
"""What the investment base is known to be short by, for a company that reports no `shortfall_total`."""

_CEILING = "CUSF 7.1.4"
_DEDUCTED = (items.OWN_SHARE_RESERVE, items.DEFERRED_TAX_ASSETS, items.UNAUTHORISED_DEBT)
_STEPS = ("net_assets", "deductions", "never_count", "ceiling", "weak_backed")
_ELIGIBLE = ("eligible_tier_2", "eligible_tier_3")


def admissible_funds(
    company: Company, rcs: Figure, minimum_capital: float, shortfall_of: Shortfall | None = None
) -> tuple[Figure, list[Detail]]:
    """As the company reported them, else its tiers within their limits; and the figures behind them."""
    funds, rcs, present = funds_of(company), replace(rcs, missing=()), present_rules(company.month)
    # A reported tier 1 is already net of the deductions and of weak assets.
    tiers = Tiers(funds.tier_1, given("weak_backed", 0), funds.tier_2, funds.tier_3)
    if present and funds.from_balances and funds.tier_1.assessed:
        ceiling = _ceiling(company, funds, shortfall_of)
        tiers = tiers_within(ceiling, weak_assets(company), funds.tier_2, funds.tier_3)
    if rcs.assessed:
        ours = (
            admissible(tiers, rcs, company.parameters) if present else funds.eligible(rcs, company.parameters)
        )
    elif (
        tiers.weak.value
        or tiers.second.value
        or tiers.third.value
        or (funds.restricted.value and not present)
    ):
        ours = absent(Gap("result", "rcs"))
    else:
        ours = tiers.first.named("own_funds")
    doubts = _counted_twice(company, funds) if present else []
    if present and funds.from_balances and ours.assessed and not funds.supplied.assessed:
        doubts += unassigned(company, tiers, rcs)
    ours = lacking(ours, *funds.lacks, *doubts, *company.set_aside(FINANCIALS))
    used = as_supplied(company, funds.supplied) if funds.supplied.assessed else ours
    if used.missing:
        company.report(rules.NO_OWN_FUNDS, missing=worded(used.missing))
    elif used.value < rcs.value:
        company.report(rules.NOT_COVERED, amount=rcs.value - used.value)
    if present and not used.missing and (short := minimum_capital - used.value) > 0:
        company.report(rules.BELOW_MINIMUM_CAPITAL, amount=short)
    least = company.parameters["cusf.tiers.tier_1_least"]
    if present and not ours.missing and (short := least * rcs.value - tiers.first.value) > 0:
        company.report(rules.TIER_1_SHORT, amount=short, least=least)

    found = steps(tiers.first) | steps(ours)
    shown = {name: found[name] for name in (*_STEPS, *_ELIGIBLE) if name in found}
    shown |= {"tier_1": tiers.first, "tier_2": tiers.weak + tiers.second, "tier_3": tiers.third}
    return used, [
        Detail("own_funds", given(name, figure.value), note=", ".join(figure.missing))
        for name, figure in (shown | {"estimate": ours, "surplus": used - rcs}).items()
    ]


def _optional(company: Company, item: Item) -> Figure:
    return so_far(not_negative(company.item_or(item, 0)))


def _ceiling(company: Company, funds: Funds, shortfall_of: Shortfall | None) -> Figure:
    """Recoverables that never count cannot cover the investment base either, so the shortfall that they leave
    is not deducted again. A negative shortfall is a surplus."""
    unregistered = unregistered_recoverables(company)
    found = shortfall_of(company) if shortfall_of and not company.item(SHORTFALL_TOTAL).assessed else None
    short = found or company.item_or(SHORTFALL_TOTAL, 0)
    shortfall = maximum(short - unregistered, 0).named("shortfall", _CEILING)
    deductions = total([*(_optional(company, item) for item in _DEDUCTED), shortfall])
    never = (_optional(company, items.EXCLUDED_ASSETS) + unregistered).named(
        "never_count", "LISF 230 and 241"
    )
    net = replace(funds.tier_1, name="net_assets")
    return (net - deductions.named("deductions", _CEILING) - never).named("ceiling", _CEILING)


def unregistered_recoverables(company: Company) -> Figure:
    """Those from foreign reinsurers outside the RGRE. A reserve's are shared by what each is expected to pay."""
    outside = {row.reinsurer for row in company.records(REINSURANCE) if row.foreign and not row.registered}
    reinsurers = Reinsurers(company.rows(REINSURANCE), company.parameters, company.rows(RECOVERABLES))
    parts = []
    for row in company.records(RESERVES) if outside else ():
        panel = [(name, weight * (1 - q)) for name, weight, q in reinsurers.owing(row)]
        if row.recoverable > 0 and (theirs := [weight for name, weight in panel if name in outside]):
            whose = f"({row.line}, {row.currency}, {row.reserve})"
            share = (total(theirs) / total(weight for _, weight in panel)).named(
                f"unregistered_share {whose}"
            )
            parts.append(given(f"recoverable {whose}", row.recoverable, RESERVES.name) * share)
    return total(parts).named("unregistered_recoverables", "LISF 107 and 230")


def _counted_twice(company: Company, funds: Funds) -> list[Gap]:
    """Lower tiers beyond the liabilities are in assets less liabilities already."""
    beyond = funds.tier_2.value + funds.tier_3.value - company.item(OTHER_LIABILITIES).value
    if funds.supplied.assessed or not (funds.from_balances and funds.tier_1.assessed and beyond > 0):
        return []
    doubt = rules.TIERS_COUNTED_TWICE.found(
        dataset="financials", company=company.name, item=OTHER_LIABILITIES.name, amount=beyond
    )
    company.valuation.report(doubt)
    if company.valuation.is_waived(doubt):
        return []
    en, es = "{name} that include tiers 2 and 3", "{name} que incluya los niveles 2 y 3"
    return [Gap("value", OTHER_LIABILITIES.name, amount=beyond, en=en, es=es)]
