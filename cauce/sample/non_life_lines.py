"""The size and habits of each fictional line of business, from which all its files are drawn."""

from dataclasses import dataclass

from cauce.sample.part import NON_LIFE, SURETY

LAST_YEAR = 2018
GROWTH = 1.08
PESOS_PER_DOLLAR, PESOS_PER_UDI = 19.7, 6.2


@dataclass(frozen=True)
class Line:
    """`written` is the premium of 2018, and `rate` the yearly premium for a peso insured or bonded.
    `claims` over premium emerge by `pattern`, and vary from year to year by `volatility`."""

    company: str
    name: str
    written: float
    retention: float
    rate: float
    claims: float
    pattern: tuple[float, ...]
    volatility: float
    admin: float
    policies_a_year: int
    first_year: int = 2011
    in_dollars: float = 0.0

    def written_in(self, year: float) -> float:
        return float(self.written * GROWTH ** (year - LAST_YEAR))


_BONDS = (0.15, 0.35, 0.25, 0.13, 0.07, 0.05)

INSURANCE = (
    Line(NON_LIFE, "motor", 600e6, 0.95, 0.04, 0.66, (0.78, 0.17, 0.035, 0.015), 0.07, 0.07, 400),
    Line(
        NON_LIFE,
        "other_damage",
        200e6,
        0.6,
        0.004,
        0.48,
        (0.6, 0.3, 0.07, 0.03),
        0.25,
        0.09,
        200,
        in_dollars=0.3,
    ),
    Line(NON_LIFE, "liability", 100e6, 0.7, 0.006, 0.42, (0.3, 0.3, 0.2, 0.12, 0.05, 0.03), 0.2, 0.09, 120),
    Line(NON_LIFE, "credit", 80e6, 0.5, 0.015, 0.52, (0.5, 0.38, 0.09, 0.03), 0.3, 0.12, 200),
    Line(NON_LIFE, "earthquake", 60e6, 0.2, 0.002, 0.2, (0.55, 0.35, 0.1), 0.7, 0.06, 100),
    Line(SURETY, "caucion", 120e6, 0.6, 0.03, 0.4, (0.5, 0.38, 0.09, 0.03), 0.2, 0.11, 300, 2016, 0.08),
)
BONDS = (
    Line(SURETY, "bonds_administrative", 24e6, 0.7, 0.012, 0.35, _BONDS, 0.35, 0.3, 160),
    Line(SURETY, "bonds_credit", 6e6, 0.7, 0.02, 0.3, _BONDS, 0.4, 0.25, 40, in_dollars=0.15),
    Line(SURETY, "bonds_fidelity", 7e6, 0.7, 0.014, 0.35, _BONDS, 0.3, 0.2, 60),
    Line(SURETY, "bonds_judicial", 3e6, 0.7, 0.015, 0.25, _BONDS, 0.4, 0.3, 30),
)
