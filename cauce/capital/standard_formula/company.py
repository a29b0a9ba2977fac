"""A company's solvency capital requirement and minimum capital under the standard formula."""

from collections.abc import Sequence

import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import NO_LINE, Assessment, Detail, component, lacking, partial_sum, shown
from cauce.capital.books import book
from cauce.capital.funds import FUNDS_READS, Funds, funds_of
from cauce.capital.own_funds import eligible_for_minimum
from cauce.capital.regime import Regime
from cauce.capital.standard_formula.minimum import (
    Calibration,
    LifeProvisions,
    linear_life,
    linear_non_life,
    minimum_capital,
)
from cauce.capital.standard_formula.requirement import (
    MODULES,
    REGULATION,
    Activity,
    basic_scr,
    operational_risk,
    provisions_adjustment,
    tax_adjustment,
)
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.items import Item, all_items
from cauce.catalog.items import regimes as items
from cauce.catalog.items.general import (
    EARNED_PREMIUM,
    PRIOR_EARNED_PREMIUM,
    TIER_1,
    UNIT_LINKED_EXPENSES,
    UNIT_LINKED_PREMIUM,
)
from cauce.catalog.lines import HEALTH_LINES
from cauce.catalog.tables.capital import CAPITAL_GAPS, STAND_ALONE_MODULES
from cauce.catalog.tables.life import LIFE_CHARGES, LIFE_VOLUMES
from cauce.catalog.tables.pensions import PENSION_MOVEMENTS
from cauce.core.figures import Figure, absent, given, maximum, minimum, so_far, total
from cauce.core.findings import Phrase
from cauce.core.gaps import Gap
from cauce.life.shocks import life_charge
from cauce.valuation.company import Company

MODULE_ITEMS = {name: all_items()[f"scr_{name}"] for name in MODULES}
_STAND_ALONE = "the simulation's stand-alone 99.5% point, not the standard formula's own module"


def assess(company: Company) -> Assessment:
    calibration = company.settings.life.calibration
    modules, supplied, details = {}, {}, []
    for name, item in MODULE_ITEMS.items():
        ours, theirs = _own_module(company, name, calibration), company.item(item)
        if theirs.assessed:
            valid = theirs if theirs.value >= 0 else absent(lacks.not_negative(item.name))
            modules[name], supplied[name] = valid.named(name), ours or absent(name)
        elif ours is not None:
            modules[name] = ours.named(name, note=ours.note)
            details += [Detail(name, ours.named("stand_alone"), note=ours.note)] * (ours.note == _STAND_ALONE)
    components = list(modules.values())
    known = {name: so_far(module) for name, module in modules.items()}
    correlated = basic_scr(known, company.parameters)
    if any(module.assessed for module in modules.values()):
        components.append((correlated - total(known.values())).named("diversification"))
    if (intangibles := book.positive(company, company.item_or(items.INTANGIBLE_ASSETS, 0))).value > 0:
        charge = company.parameters.figure("standard_formula.intangibles") * intangibles
        components.append(charge.named("intangibles", f"{REGULATION}, article 203"))
    bscr = component("bscr", components)
    operational = _operational(company, bscr)
    components.append(operational)
    if (discretionary := company.item_or(items.DISCRETIONARY_BENEFITS, 0)).value > 0:
        net = {name: _net_module(company, name, gross) for name, gross in known.items()}
        components.append(
            provisions_adjustment(correlated, basic_scr(net, company.parameters), discretionary)
        )
    if (relief := company.item(items.DEFERRED_TAX_RELIEF)).assessed:
        components.append(tax_adjustment(relief, partial_sum(components)))
    scr = component("requirement", components)
    details += [
        Detail("total", bscr),
        *shown("operational", operational, "on_premium", "on_provisions", "cap"),
    ]
    held = funds_of(company)
    funds = (
        held.supplied
        if _untiered(company, held)
        else lacking(held.eligible(scr, company.parameters), *held.lacks)
    )
    details += shown("own_funds", funds, "tier_1", "eligible_tier_2", "eligible_tier_3")
    details += _minimum(company, scr, held, calibration)
    book.report_floored(company, STANDARD_FORMULA.title)
    return Assessment(scr, components, funds, details, supplied, supplied.keys())


STANDARD_FORMULA: Regime = Regime(
    "standard_formula",
    "estimate",
    Phrase("the standard formula", "la fórmula estándar"),
    assess,
    items=tuple(MODULE_ITEMS.values()),
    tables=(LIFE_CHARGES,),
    also_reads=(*FUNDS_READS, STAND_ALONE_MODULES, CAPITAL_GAPS, PENSION_MOVEMENTS),
)


def _untiered(company: Company, funds: Funds) -> bool:
    """A total without tiers has been through the limits already."""
    return funds.supplied.assessed and not company.item(TIER_1).assessed


def _for_minimum(company: Company, funds: Funds, mcr: Figure) -> Figure:
    if _untiered(company, funds):
        return absent(TIER_1.name)
    basic = maximum(funds.tier_2 - company.item_or(items.ANCILLARY_TIER_2, 0), 0)
    eligible = eligible_for_minimum(funds.tier_1, basic, mcr, company.parameters, funds.restricted)
    return lacking(eligible, *funds.lacks)


def _own_module(company: Company, name: str, calibration: Calibration) -> Figure | None:
    """None when the company has no such risk."""
    wanted = absent(MODULE_ITEMS[name].name)
    if name == "life":
        return _life_module(company, calibration, wanted)
    rows = company.rows(STAND_ALONE_MODULES)
    rows = rows[rows["module"] == name]
    if rows.empty or pd.isna(rows["amount"].iloc[0]):
        return wanted if len(rows) or _exposed(company, name) else None
    row = rows.iloc[0]
    amount = given(f"stand_alone ({name})", max(row["amount"], 0), "risk_blocks", _STAND_ALONE)
    if row["status"] == "complete":
        return amount
    return lacking(amount, *lacks.handed_on(company, name))


def _life_module(company: Company, calibration: Calibration, wanted: Figure) -> Figure | None:
    """Pensions add to the longevity charge. Their reserve has no expenses, and they cannot lapse."""
    rows = company.rows(LIFE_CHARGES)
    rows = rows[rows["calibration"] == calibration].set_index("risk")
    charges = {
        str(risk): given("life_charge" if risk == "life" else str(risk), amount, "life_charges", calibration)
        for risk, amount in rows["charge"].dropna().items()
    }
    charge = charges.pop("life", None)
    whole = (
        rows.loc["life", "status"] == "complete" if charge else rows.empty and not book.life_lines(company)
    )
    shocked = [row for row in company.records(PENSION_MOVEMENTS) if row.item == "longevity_loss"]
    for row in shocked:
        loss = given("pension_longevity", row.amount, link="pensions/longevity_loss")
        charges["longevity"] = charges["longevity"] + loss if "longevity" in charges else loss
        charge, whole = life_charge(charges, company.parameters), whole and row.status == "complete"
    if charge is None:
        return wanted if _life_lines(company) or len(rows) else None
    return (
        charge
        if whole and (shocked or "pensions" not in book.lines(company))
        else lacking(charge, wanted.name)
    )


def _exposed(company: Company, module: str) -> bool:
    if module == "default":
        return book.cessions(company)[0] > 0 or not company.rows(REINSURANCE).empty
    health = module == "health"
    return module == "market" or any(
        (line in HEALTH_LINES) == health for line in book.non_life_lines(company)
    )


def _net_module(company: Company, name: str, gross: Figure) -> Figure:
    """Without a net charge, benefits are taken not to respond to that risk."""
    item = all_items().get(f"net_scr_{name}")
    return book.positive(company, company.item(item)) if item and company.item(item).assessed else gross


def _life_lines(company: Company) -> list[str]:
    return ["life"] * bool(book.life_lines(company)) + ["pensions"] * ("pensions" in book.lines(company))


def _earned(company: Company, lines: Sequence[str], item: Item, months_ago: int = 0) -> Figure:
    """By line; a company that is all life or all non-life may report it whole."""
    by_line = total(book.flows(company).get(item, line, months_ago) for line in lines)
    whole = company.item(item, months_ago=months_ago)
    alone = not (_life_lines(company) and book.non_life_lines(company))
    return whole if by_line.missing and alone and whole.source else by_line


def _activity(company: Company, lines: Sequence[str]) -> Activity:
    if not lines:
        return Activity()
    earned, before = _earned(company, lines, EARNED_PREMIUM), _earned(company, lines, PRIOR_EARNED_PREMIUM)
    if not before.assessed and (year_ago := _earned(company, lines, EARNED_PREMIUM, 12)).assessed:
        before = year_ago
    provisions = total(book.reserve(company, line) for line in lines)
    if (unallocated := book.reserve(company, NO_LINE)).assessed and lines == (
        book.non_life_lines(company) or lines
    ):
        provisions += unallocated
    if "life" in lines:
        earned -= company.item_or(UNIT_LINKED_PREMIUM, 0)
        linked_before = company.item(UNIT_LINKED_PREMIUM, months_ago=12)
        # Without last year's, this year's stands in, so that its growth is neither charged nor credited.
        before -= linked_before if linked_before.assessed else company.item_or(UNIT_LINKED_PREMIUM, 0)
        if len(company.rows(LIFE_VOLUMES)):
            provisions -= book.life_volume(company, "best_estimate", segment="unit_linked")
    return Activity(
        book.positive(company, earned.named("earned_premium")), before.named("earned_before"), provisions
    )


def _operational(company: Company, bscr: Figure) -> Figure:
    if not book.lines(company):
        return absent(lacks.PREMIUM_BY_LINE).named("operational")
    linked = (company.rows(LIFE_VOLUMES)["segment"] == "unit_linked").any() or company.item(
        UNIT_LINKED_PREMIUM
    ).value > 0
    expenses = company.item(UNIT_LINKED_EXPENSES) if linked else company.item_or(UNIT_LINKED_EXPENSES, 0)
    life, non_life = (
        _activity(company, _life_lines(company)),
        _activity(company, book.non_life_lines(company)),
    )
    charge = operational_risk(bscr, life, non_life, book.positive(company, expenses), company.parameters)
    return lacking(charge, *unallocated.missing) if (unallocated := book.unallocated(company)) else charge


def _life_provisions(company: Company) -> LifeProvisions:
    def net(segment: str) -> Figure:
        gross, ceded = (
            book.life_volume(company, name, segment=segment) for name in ("best_estimate", "recoverable")
        )
        return gross - ceded

    pensions = book.net_reserve(company, "pensions") if "pensions" in book.lines(company) else total([])
    if not book.life_lines(company):
        return LifeProvisions(non_profit=pensions)
    discretionary, linked = company.item_or(items.DISCRETIONARY_BENEFITS, 0), net("unit_linked")
    stated = company.item(items.UNIT_LINKED_GUARANTEED)
    guaranteed = minimum(stated, linked) if stated.assessed else linked
    return LifeProvisions(
        non_profit=net("non_profit") + net("accepted_reinsurance") + pensions,
        capital_at_risk=book.life_volume(company, "capital_at_risk"),
        guaranteed=net("with_profit"),
        discretionary=discretionary,
        unit_linked=linked - guaranteed,
        unit_linked_guaranteed=guaranteed,
    )


def _minimum(company: Company, scr: Figure, held: Funds, calibration: Calibration) -> list[Detail]:
    rates = company.parameters
    parts = [
        linear_non_life(
            line, book.net_reserve(company, line), book.retained(company, line), calibration, rates
        )
        for line in book.non_life_lines(company)
    ]
    if parts and (unallocated := book.net_reserve(company, NO_LINE)).assessed:
        parts.append(linear_non_life(NO_LINE, unallocated, 0, calibration, rates))
    parts += [linear_life(_life_provisions(company), calibration, rates)] if _life_lines(company) else []
    linear = (total(parts) if parts else absent(lacks.PREMIUM_BY_LINE)).named("mcr_linear")
    mcr = minimum_capital(linear, scr, company.item(items.ABSOLUTE_MINIMUM_CAPITAL), rates)
    funds = _for_minimum(company, held, mcr).named("own_funds")
    wanted = Gap("value", "mcr", en="a minimum above 0", es="un mínimo mayor que 0")
    ratio = (funds / mcr if mcr.value != 0 else absent(wanted)).named("cover_ratio")
    return [
        *shown("mcr", mcr, "mcr", "mcr_linear", "mcr_combined"),
        Detail("mcr", funds),
        Detail("mcr", ratio),
    ]
