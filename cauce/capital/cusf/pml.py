"""RC_PML: the probable maximum loss of each line that has one (CUSF 6.4)."""

from cauce.capital import lacks
from cauce.capital.assessment import lacking
from cauce.capital.cusf import business, rules
from cauce.capital.cusf.business import (
    Module,
    assessed_sum,
    booked,
    not_applicable,
    or_zero,
    present_rules,
)
from cauce.capital.formula import PML_LINES, limited_pml_charge, pml_charge
from cauce.capital.solvency_i.special import guarantee_charges
from cauce.catalog.datasets.solvency_i import GUARANTEED_ISSUES, INSURED_LOANS
from cauce.catalog.items.cusf import EXCESS_OF_LOSS_COVER
from cauce.catalog.items.cusf_terms import CATASTROPHE_CAP, PML_IS_PROVISIONAL
from cauce.catalog.items.general import PML
from cauce.catalog.lines import family_of, parts_of, statistical_line, within
from cauce.core.figures import Figure, absent, given, maximum, minimum, so_far, total
from cauce.core.gaps import Gap
from cauce.reserves.accumulating import catastrophe_cap
from cauce.valuation.company import Company

_LISTED = {"mortgage": INSURED_LOANS, "financial_guarantee": GUARANTEED_ISSUES}
_PROVISIONS = {"agricultural": "CUSF 6.4.4", "mortgage": "CUSF 6.4.7", "financial_guarantee": "CUSF 6.4.10"}
# Their PML caps their catastrophe reserve, and enters no module.
_ONLY_FOR_THE_CAP = ("credit", "caucion")


def probable_maximum_loss(company: Company) -> Module:
    lines = _exposed(company)
    module = _charged(company, lines) if lines else not_applicable("rc_pml")
    stray = [
        line
        for line, pml in company.by_line(PML).items()
        if pml.value > 0 and not any(within(line, one) for one in (*lines, *_LISTED, *_ONLY_FOR_THE_CAP))
    ]
    wholes = [line for line in stray if any(within(one, line) for one in PML_LINES)]
    for line in (line for line in stray if line not in wholes):
        company.report(rules.PML_NOT_CHARGED, dataset="financials", line=line)
    # A PML or a cover reported for the whole company, or for several lines, cannot be set against one's reserve.
    unplaced = [
        Gap("item", item.name, en="the line of {name}", es="el ramo de {name}")
        for item in (PML, EXCESS_OF_LOSS_COVER)
        if (company.item(item).value > 0 and not company.by_line(item)) or (item is PML and wholes)
    ]
    return Module(lacking(module.figure, *unplaced), module.by_line)


def _exposed(company: Company) -> list[str]:
    """The lines with a PML. Earthquake and hurricane are one where nothing tells them apart."""
    written, charged = {statistical_line(line) for line in business.lines(company)}, list[str](PML_LINES)
    if present_rules(company.month):
        charged += _LISTED
        written |= {line for line, dataset in _LISTED.items() if not company.rows(dataset).empty}
    lines = [line for line in charged if line in written or business.reported(company, PML, line).assessed]
    joint = "catastrophic" in {*written, *company.by_line(PML)}
    split = [line for line in parts_of("catastrophic") if business.reported(company, PML, line).assessed]
    if joint and not split:
        return [*(line for line in lines if line not in parts_of("catastrophic")), "catastrophic"]
    return lines


def _charged(company: Company, lines: list[str]) -> Module:
    charges = {}
    for line in lines:
        held = [booked(row) for row in business.held(company, "catastrophe", family_of(line))]
        wanted = Gap(
            "reserve", "catastrophe", line=line, en="catastrophe_reserve ({line})", es="{name} de {line}"
        )
        reserve = so_far(assessed_sum(f"catastrophe_reserve ({line})", held) if held else absent(wanted))
        pml, cover = _pml(company, line), so_far(_cover(company, line))
        if not present_rules(company.month):
            charge = pml_charge(pml, cover, reserve)
        elif line == "agricultural" and _provisional(company):
            charge = pml
        elif line == "financial_guarantee":
            charge = maximum(pml - reserve, 0)
        else:
            spare = pml.value < reserve.value + cover.value and line != "mortgage"
            charge = limited_pml_charge(
                pml, cover, reserve, _relief(company, line, pml, reserve) if spare else 0.0
            )
        charges[line] = charge.named(f"pml_charge ({line})", _PROVISIONS.get(line, "CUSF 6.4.5"))
        business.detail(company, "rc_pml", "pml", pml, line)
        business.detail(company, "rc_pml", "charge", charges[line], line)
    by_line = {line: or_zero(charge.value) for line, charge in charges.items()}
    return Module(assessed_sum("rc_pml", charges.values(), "CUSF 6.4.3"), by_line)


def _provisional(company: Company) -> bool:
    flags = (company.item(PML_IS_PROVISIONAL, line) for line in (None, *family_of("agricultural")))
    return any(flag.value > 0 for flag in flags)


def _pml(company: Company, line: str) -> Figure:
    """As reported, else from the loans or issues listed."""
    if company.item(PML, line).assessed or line not in _LISTED or (rows := company.rows(_LISTED[line])).empty:
        return business.reported(company, PML, line)
    if line == "financial_guarantee":
        summed, _ = guarantee_charges(
            rows, company.valuation.series, company.parameters, "cusf.guarantee_factor"
        )
    else:
        rows = rows[~rows["fully_reserved"].astype(bool)]
        blank = list(rows.loc[rows["factor"].isna(), "loan"])
        note = f"{len(rows) - len(blank):,} loans not reserved in full, each times its factor"
        loss = given(
            "loans_at_their_factors", (rows["retained"] * rows["factor"]).sum(), INSURED_LOANS.name, note
        )
        reserved = given("claims_reserve", rows["claims_reserve"].sum(), INSURED_LOANS.name)
        gaps = [lacks.column_of("factor", INSURED_LOANS.name, blank)] if blank else []
        summed = lacking(maximum(loss - reserved, 0), *gaps)
    return lacking(summed.named(f"pml ({line})", _PROVISIONS[line]), *company.set_aside(_LISTED[line]))


def _cover(company: Company, line: str) -> Figure:
    """The covers of crops and of livestock each count up to their own PML."""
    covers = company.by_line(EXCESS_OF_LOSS_COVER)
    parts = [part for part in parts_of(line) if part in covers]
    if line != "agricultural" or not parts or not present_rules(company.month):
        return business.reported(company, EXCESS_OF_LOSS_COVER, line, otherwise=0)
    within_pml = [
        so_far(
            minimum(
                business.reported(company, EXCESS_OF_LOSS_COVER, part), business.reported(company, PML, part)
            ).named(f"cover ({part})")
        )
        for part in parts
    ]
    return total([*within_pml, covers.get(line, 0.0)]).named(f"excess_of_loss_cover ({line})")


def _relief(company: Company, line: str, pml: Figure, reserve: Figure) -> Figure:
    """A reserve relieves the other lines once it holds half its cap."""
    cap = (
        business.reported(company, CATASTROPHE_CAP, line)
        if company.item(CATASTROPHE_CAP, line).assessed
        else _cap(company, line, pml)
    )
    business.detail(company, "rc_pml", "catastrophe_cap", cap, line)
    needed = company.parameters["cusf.pml_relief.of_cap"] * cap.value
    if reserve.value >= needed:
        return lacking(company.parameters.figure("cusf.pml_relief.share"), *cap.missing)
    return lacking(
        given("relief", 0, note=f"the reserve is under {needed:,.2f}, of a cap of {cap.value:,.2f}"),
        *cap.missing,
    )


def _cap(company: Company, line: str, pml: Figure) -> Figure:
    """From this month's PML and those reported at the earlier year ends."""
    years = range(int(company.parameters["catastrophe.pml_years"]) - 1)
    earlier = (company.item(PML, line, company.month.month + 12 * year) for year in years)
    cap = catastrophe_cap(pml, [one for one in earlier if one.assessed])
    if line == "agricultural":
        return cap
    return cap * company.parameters.figure(
        f"catastrophe.cap_share.{line if line == 'hurricane' else 'earthquake'}"
    )
