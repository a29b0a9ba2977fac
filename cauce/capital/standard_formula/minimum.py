"""The standard formula's minimum capital requirement (MCR)."""

from dataclasses import dataclass
from typing import Literal

from cauce.catalog.lines import BOND_LINES, HEALTH_LINES, statistical_line
from cauce.catalog.parameters import Parameters
from cauce.core.figures import Amount, Figure, as_figure, maximum, minimum

Calibration = Literal["qis5", "dr2015"]

# A Mexican line spans several European segments; each takes the one that holds most of its business.
_SEGMENTS = {
    **dict.fromkeys(HEALTH_LINES, "medical_expense"),
    **dict.fromkeys(
        ("credit", "caucion", "mortgage", "financial_guarantee", *BOND_LINES), "credit_and_surety"
    ),
    **dict.fromkeys(("other_damage", "agricultural", "earthquake", "hurricane"), "fire"),
    "motor": "motor_liability",
    "liability": "general_liability",
}


@dataclass(frozen=True)
class LifeProvisions:
    """Best estimates net of reinsurance, and the capital at risk. `guaranteed` and `discretionary` are the
    two parts of with-profit business."""

    non_profit: Amount = 0.0
    capital_at_risk: Amount = 0.0
    guaranteed: Amount = 0.0
    discretionary: Amount = 0.0
    unit_linked: Amount = 0.0
    unit_linked_guaranteed: Amount = 0.0


def linear_life(
    provisions: LifeProvisions, calibration: Calibration, parameters: Parameters | None = None
) -> Figure:
    """The life part of the linear formula.

    >>> round(linear_life(LifeProvisions(non_profit=10_000, capital_at_risk=200_000), "qis5").value, 2)
    490.0
    """
    rates = parameters or Parameters()

    def base(name: str) -> Figure:
        return as_figure(name, getattr(provisions, name))

    def charge(name: str, amount: Figure | None = None) -> Figure:
        amount = amount or base(name)
        rate = rates.figure(f"standard_formula.linear_life.{calibration}.{name}")
        return rate * (maximum(amount, 0) if calibration == "dr2015" else amount)

    with_profit = charge("guaranteed") + charge("discretionary")
    if calibration == "dr2015":
        linked = charge("unit_linked", base("unit_linked") + base("unit_linked_guaranteed"))
    else:
        with_profit = maximum(with_profit, charge("with_profit_floor", base("guaranteed")))
        linked = charge("unit_linked") + charge("unit_linked_guaranteed")
    return (with_profit + linked + charge("non_profit") + charge("capital_at_risk")).named("linear_life")


def linear_non_life(
    line: str, provisions: Amount, premium: Amount, calibration: Calibration, parameters: Parameters
) -> Figure:
    """One line's part, from its net provisions and twelve months' retained premium."""
    table = "standard_formula.linear_non_life"
    segment = _SEGMENTS.get(statistical_line(line)) or (
        line if f"{table}.{line}.alpha" in parameters else "miscellaneous"
    )
    bases = (
        parameters.figure(f"{table}.{segment}.alpha") * maximum(as_figure("provisions", provisions), 0),
        parameters.figure(f"{table}.{segment}.beta") * maximum(as_figure("premium", premium), 0),
    )
    return (bases[0] + bases[1] if calibration == "dr2015" else maximum(*bases)).named(line, note=segment)


def minimum_capital(
    linear: Amount, scr: Amount, absolute_floor: Amount, parameters: Parameters | None = None
) -> Figure:
    """The linear result, kept within its corridor on the SCR and above the absolute floor.

    >>> minimum_capital(linear=100, scr=1000, absolute_floor=200).value
    250.0
    """
    parameters, scr = parameters or Parameters(), as_figure("scr", scr)
    floor, cap = (parameters.figure(f"standard_formula.corridor.{end}") * scr for end in ("floor", "cap"))
    combined = minimum(maximum(as_figure("mcr_linear", linear), floor), cap).named("mcr_combined")
    floored = maximum(combined, as_figure("absolute_floor", absolute_floor))
    return floored.named("mcr", "QIS5")
