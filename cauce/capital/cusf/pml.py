"""RC_PML: the probable maximum loss of each line that has one."""

from cauce.capital.assessment import lacking
from cauce.capital.cusf.business import Business, Module, assessed_sum, booked, not_applicable, or_zero
from cauce.capital.formula import PML_LINES, pml_charge
from cauce.catalog.items.cusf import EXCESS_OF_LOSS_COVER
from cauce.catalog.items.general import PML
from cauce.catalog.lines import family_of, parts_of, statistical_line
from cauce.core.figures import absent, so_far
from cauce.core.gaps import Gap


def probable_maximum_loss(book: Business) -> Module:
    lines = _exposed(book)
    module = _charged(book, lines) if lines else not_applicable("rc_pml")
    # A PML or a cover reported for the whole company cannot be set against a line's reserve.
    unplaced = [
        Gap("item", item.name, en="the line of {name}", es="el ramo de {name}")
        for item in (PML, EXCESS_OF_LOSS_COVER)
        if book.item(item).value > 0 and not book.by_line(item)
    ]
    return Module(lacking(module.figure, *unplaced), module.by_line)


def _exposed(book: Business) -> list[str]:
    """The lines with a PML. Earthquake and hurricane are one where nothing tells them apart."""
    written = {statistical_line(line) for line in book.lines}
    lines = [line for line in PML_LINES if line in written or book.reported(PML, line).assessed]
    joint = "catastrophic" in {*written, *book.by_line(PML)}
    split = [line for line in parts_of("catastrophic") if book.reported(PML, line).assessed]
    if joint and not split:
        return [*(line for line in lines if line not in parts_of("catastrophic")), "catastrophic"]
    return lines


def _charged(book: Business, lines: list[str]) -> Module:
    charges = {}
    for line in lines:
        held = [booked(row) for row in book.held("catastrophe", family_of(line))]
        name = f"catastrophe_reserve ({line})"
        wanted = Gap("reserve", "catastrophe", line=line, en="catastrophe_reserve ({line})")
        reserve = assessed_sum(name, held) if held else absent(wanted)
        cover = book.reported(EXCESS_OF_LOSS_COVER, line, otherwise=0)
        charges[line] = pml_charge(book.reported(PML, line), so_far(cover), so_far(reserve)).named(
            f"pml_charge ({line})"
        )
        book.detail("rc_pml", "charge", charges[line], line)
    by_line = {line: or_zero(charge.value) for line, charge in charges.items()}
    return Module(assessed_sum("rc_pml", charges.values(), "Cauce's convention"), by_line)
