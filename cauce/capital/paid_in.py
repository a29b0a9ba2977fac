"""Minimum paid-in capital (capital mínimo pagado, CUSF annex 6.1.2)."""

from collections.abc import Iterable

from cauce.catalog.lines import BOND_LINES, HEALTH_LINES, LIFE_LINES, lineage, ramo
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Amount, Figure, as_figure, total

# Lines that the law authorises together count once.
_SAME_AUTHORISATION = {"hurricane": "earthquake", "bonds_drivers": "bonds_judicial"}
_APART = ("pensions", "mortgage", "financial_guarantee")


def minimum_paid_in_capital(
    lines: Iterable[str], udi: Amount, parameters: Parameters | None = None
) -> Figure:
    """The sum over the operations written. `udi` is the UDI's value at the previous 31 December.

    >>> minimum_paid_in_capital(["motor", "liability", "health"], udi=6).value
    51127302.0
    """
    parameters = parameters or Parameters()
    ramos = {ramo(line) for line in lines}
    ramos -= {whole for line in ramos for whole in lineage(line)[1:]}
    written = {_SAME_AUTHORISATION.get(line, line) for line in ramos}
    bonds = written & {*BOND_LINES}
    non_life = written - {*BOND_LINES, *HEALTH_LINES, *LIFE_LINES, *_APART}
    operations = [line for line in _APART if line in written]
    operations += ["life"] if written & {*LIFE_LINES} else []
    operations += ["accident_and_health"] if written & {*HEALTH_LINES} else []
    operations += [f"non_life_{min(len(non_life), 3)}"] if non_life else []
    operations += [f"bonds_{min(len(bonds - {'bonds'}) or 1, 3)}"] if bonds else []
    in_udi = total(parameters.figure(f"cusf.paid_in_capital.{name}") for name in operations)
    return (in_udi * as_figure("udi", udi)).named("minimum_paid_in_capital", "CUSF annex 6.1.2")
