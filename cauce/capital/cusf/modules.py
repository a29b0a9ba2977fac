"""The six modules of the general formula, for one company at a time."""

from collections.abc import Iterator

from cauce.capital.assessment import lacking
from cauce.capital.cusf import business
from cauce.capital.cusf.business import (
    Module,
    assessed_sum,
    not_applicable,
    present_rules,
)
from cauce.capital.cusf.counterparty import counterparty
from cauce.capital.cusf.operational import operational
from cauce.capital.cusf.pensions import pension_module
from cauce.capital.cusf.pml import probable_maximum_loss
from cauce.capital.cusf.surety import underwriting
from cauce.capital.cusf.technical import Simulated
from cauce.catalog.items import all_items
from cauce.catalog.items.cusf import RC_PML, RC_TYFF_BASE, RC_TYFP_BASE
from cauce.core.figures import Figure, given, maximum, so_far
from cauce.valuation.company import Company

_IN_OPERATIONAL = {"rc_tyfp": RC_TYFP_BASE, "rc_tyff": RC_TYFF_BASE}


def modules_of(company: Company, simulated: Simulated) -> tuple[dict[str, Module], list[Figure]]:
    """Our figure for each module, in the formula's order, and those that the standard formula borrows."""
    technical, home = simulated.module(company), business.home_of_assets(company)
    ours = {name: not_applicable(name) for name in ("rc_tyfs", "rc_pml", "rc_tyfp", "rc_tyff")}
    if home == "rc_tyfs":
        ours["rc_tyfs"] = technical
    ours["rc_pml"] = probable_maximum_loss(company)
    if "pensions" in business.lines(company):
        ours["rc_tyfp"] = pension_module(company, [technical.figure] if home == "rc_tyfp" else [])
    if bonds := underwriting(company) if business.bond_lines(company) else None:
        assets = [technical.figure] if home == "rc_tyff" else []
        net = assessed_sum("rc_tyff", [bonds.figure, *assets], "CUSF 6.6")
        gross = assessed_sum("gross_rc_tyff", [bonds.gross or bonds.figure, *assets], "CUSF 6.8.2")
        ours["rc_tyff"] = Module(net, bonds.by_line, gross)
    ours["rc_oc"] = Module(counterparty(company))

    used = {name: prevailing(company, name, module.figure) for name, module in ours.items()}
    alone = (
        list(_stand_alone(simulated, used, [bonds.figure] if bonds else []))
        if business.lines(company)
        else []
    )
    ours["rc_op"] = Module(operational(company, _operational_base(company, ours, used)))
    return ours, alone


def _operational_base(company: Company, ours: dict[str, Module], used: dict[str, Figure]) -> Figure:
    """The other modules, with those of pensions and bonds before their deductions."""
    parts, present = dict(used), present_rules(company.month)
    for name, item in _IN_OPERATIONAL.items():
        net, gross = ours[name].figure, ours[name].gross
        if (base := business.reported(company, item)).assessed:
            parts[name] = base
        elif present and gross is not None and used[name].source == net.source:
            parts[name] = lacking(gross, *used[name].missing)
        elif present and gross is not None and (deducted := gross.value - net.value) > 0:
            # The company's own module is net too.
            added_back = given(f"deducted ({name})", deducted, note="as in our own figure for the module")
            parts[name] = (used[name] + added_back).named(f"gross_{name}", "CUSF 6.8.2")
    if present and parts["rc_pml"].value < 0:
        technical, floor = (
            so_far(parts.pop("rc_tyfs")),
            company.parameters.figure("cusf.operational_terms.base_floor"),
        )
        parts["rc_pml"] = maximum(technical + parts["rc_pml"], floor * technical).named("insurance_modules")
    return assessed_sum("other_modules", parts.values(), "CUSF 6.8.2")


def prevailing(company: Company, name: str, ours: Figure) -> Figure:
    """The company's own figure for a module, if it gave one. Only RC_PML may be negative."""
    item = all_items()[name]
    if not company.item(item).assessed:
        return ours
    supplied = company.item(item) if item is RC_PML else business.reported(company, item)
    if not supplied.assessed:
        return lacking(ours, *supplied.missing)
    note = f"supplied; ours is {ours.value:,.2f}" if ours.assessed else "supplied"
    return given(name, supplied.value, supplied.source or "financials", note)


def _stand_alone(simulated: Simulated, used: dict[str, Figure], bonds: list[Figure]) -> Iterator[Figure]:
    """The standard formula has no module for loans, PML or bonds: they join the nearest one."""
    beside = {"default": [used["rc_oc"]], "non_life": [maximum(used["rc_pml"], 0).named("rc_pml"), *bonds]}
    for module in ("market", "default", "health", "non_life"):
        parts = [part for part in beside.get(module, []) if part.value or part.missing]
        if (group := simulated.group(module)) is not None:
            parts.append(group)
        if parts:
            yield assessed_sum(module, parts)
