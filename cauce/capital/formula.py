"""How the modules add up to the RCS (CUSF title 6), and the modules that are one line of arithmetic."""

from dataclasses import dataclass, fields

from cauce.catalog.parameters import Parameters
from cauce.catalog.settings.capital import PmlFloor
from cauce.core.figures import Amount, Figure, as_figure, maximum, minimum

PROVISION = "CUSF title 6"
PML_LINES = ("agricultural", "earthquake", "hurricane")
_OPERATIONAL = "CUSF 6.8.2"


def general_formula(
    *,
    rc_tyfs: Amount = 0.0,
    rc_pml: Amount = 0.0,
    rc_tyfp: Amount = 0.0,
    rc_tyff: Amount = 0.0,
    rc_oc: Amount = 0.0,
    rc_op: Amount = 0.0,
    pml_floor: PmlFloor = "regulation",
    parameters: Parameters | None = None,
) -> Figure:
    """The RCS. A negative `rc_pml` relieves at most a tenth of `rc_tyfs`.

    >>> general_formula(rc_tyfs=1000, rc_pml=-300, rc_oc=20, rc_op=80).value
    1000.0
    """
    floor = (parameters or Parameters()).figure("cusf.pml_floor")
    technical, pml = as_figure("rc_tyfs", rc_tyfs), as_figure("rc_pml", rc_pml)
    insurance = {
        "regulation": maximum(technical + pml, floor * technical),
        "none": maximum(technical + pml, 0),
        "pml_only": maximum(technical + floor * pml, 0),
    }[pml_floor]
    rest = as_figure("rc_tyfp", rc_tyfp) + as_figure("rc_tyff", rc_tyff) + as_figure("rc_oc", rc_oc)
    return (insurance + rest + as_figure("rc_op", rc_op)).named("rcs", PROVISION)


def pml_charge(pml: Amount, cover: Amount, catastrophe_reserve: Amount) -> Figure:
    """Before 2016: a line's retained PML beyond its excess-of-loss cover, less its whole catastrophe reserve."""
    exposed = maximum(as_figure("pml", pml) - as_figure("excess_of_loss_cover", cover), 0)
    return exposed - as_figure("catastrophe_reserve", catastrophe_reserve)


def limited_pml_charge(pml: Amount, cover: Amount, catastrophe_reserve: Amount, relief: Amount) -> Figure:
    """A line's retained PML less its catastrophe reserve and its cover. What is left over relieves the other
    lines by at most the share `relief` of the reserve.

    >>> limited_pml_charge(pml=1000, cover=1000, catastrophe_reserve=800, relief=0.1).value
    -80.0
    """
    reserve = as_figure("catastrophe_reserve", catastrophe_reserve)
    exposed = as_figure("pml", pml) - reserve - as_figure("excess_of_loss_cover", cover)
    return maximum(exposed, 0 - as_figure("relief", relief) * reserve)


def pension_charge(r2: Amount, asset_risk: Amount, deductions: Amount) -> Figure:
    gross = as_figure("r2", r2) + as_figure("asset_risk", asset_risk)
    return maximum(gross - as_figure("deductions", deductions), 0).named("rc_tyfp", "CUSF title 6")


@dataclass(frozen=True, kw_only=True)
class Volumes:
    """What operational risk is charged on, gross of reinsurance and without risk margins.

    Premiums are those earned in twelve months, and `prior_` ones in the twelve before. Life premium is of
    short-term business. Life amounts leave out business whose policyholders bear the investment risk.
    Non-life includes accident and health, and surety. Administered funds are charged on their yearly expenses,
    and were on their balance before 2016. `buffer_reserves` are the catastrophe and bond contingency reserves.
    """

    life_premium: Amount = 0.0
    prior_life_premium: Amount = 0.0
    non_life_premium: Amount = 0.0
    prior_non_life_premium: Amount = 0.0
    short_life_reserve: Amount = 0.0
    long_life_reserve: Amount = 0.0
    non_life_reserve: Amount = 0.0
    unit_linked_expenses: Amount = 0.0
    administered_funds: Amount = 0.0
    administered_fund_expenses: Amount = 0.0
    buffer_reserves: Amount = 0.0


def operational_risk(
    base: Amount, volumes: Volumes, *, unrated: Amount = 0.0, parameters: Parameters | None = None
) -> Figure:
    """RC_OP. `base` is the sum of the other modules, and `unrated` is 1 for a company with no rating.

    >>> volumes = Volumes(non_life_premium=1000, prior_non_life_premium=1000, non_life_reserve=800)
    >>> operational_risk(500, volumes).value
    30.0
    """
    constants = parameters or Parameters()
    factor = {
        name: constants.figure(f"{table}.{name}")
        for table in ("cusf.operational", "cusf.operational_terms")
        for name in constants.table(table)
    }
    volume = {one.name: as_figure(one.name, getattr(volumes, one.name)) for one in fields(volumes)}

    def on_premium(name: str) -> Figure:
        growth = maximum(volume[name] - factor["growth"] * volume[f"prior_{name}"], 0)
        return factor[name] * (volume[name] + growth)

    premium = (on_premium("life_premium") + on_premium("non_life_premium")).named("op_premium", _OPERATIONAL)
    short = (
        factor["life_reserve"] * volume["short_life_reserve"]
        + factor["non_life_reserve"] * volume["non_life_reserve"]
    ).named("op_reserve_short", _OPERATIONAL)
    long = (factor["life_reserve"] * volume["long_life_reserve"]).named("op_reserve_long", _OPERATIONAL)
    uncapped = (maximum(premium, short) + long).named("op", _OPERATIONAL)
    others = maximum(as_figure("other_modules", base), 0).named("op_base")
    cap = (factor["cap"] * others).named("op_cap", _OPERATIONAL)
    surcharge = (factor["unrated"] * others * as_figure("unrated", unrated)).named("unrated_surcharge")
    buffers = (factor["buffer_reserves"] * volume["buffer_reserves"]).named("op_buffers", _OPERATIONAL)
    expenses = (
        factor["unit_linked_expenses"] * (volume["unit_linked_expenses"] + buffers)
        + factor["administered_fund_expenses"] * volume["administered_fund_expenses"]
    )
    if volume["administered_funds"].value or volume["administered_funds"].missing:
        expenses += factor["administered_funds"] * volume["administered_funds"]
    return (minimum(cap, uncapped) + expenses.named("op_expenses", _OPERATIONAL) + surcharge).named(
        "rc_op", _OPERATIONAL
    )
