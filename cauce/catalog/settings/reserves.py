"""Non-life and surety reserves, and which method is booked."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from cauce.catalog.lines import within
from cauce.catalog.settings.section import Line, Section
from cauce.core.errors import CauceError
from cauce.core.text import is_company

# Beside these there are the methods that are declared as a `Method`, such as those of triangles.
BOOKABLE: dict[str, tuple[str, ...]] = {
    "rrc": ("statutory", "blended", "reported"),
    "sonr": ("statutory", "reported"),
    "bonds_in_force": ("statutory", "blended", "from_triangle"),
    "catastrophe": ("rolled_forward", "reported"),
    "contingency": ("rolled_forward", "reported"),
}


class Booking(Section):
    """The method to book, for each reserve that has it. A later entry prevails over an earlier one."""

    method: str
    """`statutory` or `blended`; for unpaid claims also a triangle method, such as `credibility`; for the
    catastrophe and contingency reserves, `rolled_forward` or `reported`. With a `reserve` or a `technical_note`,
    `reported` is also the company's own RRC or SONR in `financials`."""
    company: str | None = None
    """The company; all if absent."""
    line: Line | None = None
    """The line; all if absent."""
    reserve: str | None = None
    """Only this reserve, such as `sonr`. A plug-in's method for any other reserve needs it."""
    technical_note: str | None = Field(default=None, min_length=1)
    """The reference under which the company registered the method with the CNSF."""
    registered: date | None = None
    """The day it was registered, as `2018-03-15`."""

    @model_validator(mode="after")
    def _noted(self) -> Self:
        if (self.technical_note is None) != (self.registered is None):
            raise CauceError(
                "a registered method needs both `technical_note` and its date, `registered`",
                "un método registrado necesita `technical_note` y su fecha, `registered`",
            )
        return self

    @field_validator("reserve")
    @classmethod
    def _known(cls, reserve: str | None) -> str | None:
        if reserve is not None and reserve not in BOOKABLE:
            raise CauceError(
                f"the reserves with a choice of method are: {', '.join(BOOKABLE)}",
                f"las reservas en las que se elige método son: {', '.join(BOOKABLE)}",
            )
        return reserve

    def is_for(self, reserve: str) -> bool:
        own = [name for name, methods in BOOKABLE.items() if self.method in methods]
        if self.method == "reported" and not (self.reserve or self.technical_note):
            own = ["catastrophe", "contingency"]
        elif self.method == "reported" and not self.reserve:
            own = ["rrc", "sonr"]
        return self.reserve in (None, reserve) and reserve in (own or [self.reserve or "sonr"])

    def covers(self, company: str, line: str, reserve: str) -> bool:
        return is_company(self.company, company) and within(line, self.line) and self.is_for(reserve)


class Pricing(Section):
    """A caución tariff, as `[reserves.pricing]`. Policies in force that were charged less are flagged."""

    frequency: float = Field(gt=0, le=1)
    """The probability that a policy is claimed on."""
    severity: float = Field(gt=0, le=1)
    """The claim, as a share of the sum insured."""
    years_to_claim: float = Field(default=0, ge=0, le=100)
    """From the policy's start to the claim."""
    years_to_recover: float = Field(default=0, ge=0, le=100)
    """From the claim to the recovery of the collateral."""
    financing_cost: float = Field(default=0, ge=0, le=1)
    """The yearly cost of financing the claim meanwhile."""
    unrecovered: float = Field(default=1, ge=0, le=1)
    """The share of a claim that is never recovered."""
    loading: float = Field(default=0, ge=0, lt=1)
    """Administration, acquisition and profit together, as a share of the tariff premium."""
    fixed_charge: float = Field(default=0, ge=0)
    """Pesos added to each policy."""


class ReserveSettings(Section):
    """Non-life and surety reserves."""

    bonds_dilute: bool = False
    """Whether bonds' deviations take a share of the RCS, which lowers the other reserves' risk margins."""
    pml: Literal["largest", "simulation"] = "largest"
    """The estimate of the probable maximum loss that serves when none is reported."""
    patterns: dict[Line, tuple[float, ...]] = Field(default_factory=dict)
    """A line's claims by development year from 0, on any scale, as `motor = [80, 15, 5]`. It replaces the
    market's pattern in durations and in the SONR's remaining shares."""
    pricing: Pricing | None = None
    """The caución tariff to check premiums against; no check if absent."""

    @field_validator("patterns")
    @classmethod
    def _positive(cls, patterns: dict[str, tuple[float, ...]]) -> dict[str, tuple[float, ...]]:
        for line, pattern in patterns.items():
            if sum(pattern) <= 0:
                raise CauceError(
                    f"the pattern of {line} must add up to more than 0",
                    f"el patrón de {line} debe sumar más de 0",
                )
        return patterns
