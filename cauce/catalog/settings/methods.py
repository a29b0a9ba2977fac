"""The triangle methods."""

from typing import Annotated, Literal

from pydantic import Field

from cauce.catalog.lines import within
from cauce.catalog.settings.section import Line, Section
from cauce.core.text import is_company


class Assumption(Section):
    """What the triangle methods assume for a company and line. A later entry prevails over an earlier one."""

    company: str | None = None
    """The company; all if absent."""
    line: Line | None = None
    """The line; all if absent."""
    tail: Annotated[float, Field(gt=0)] | Literal["fitted"] | None = None
    """The factor from the last development year to ultimate, or `fitted` to extend the factors' decay."""
    loss_ratio: float | None = Field(default=None, ge=0)
    """Expected ultimate claims over exposure, for Bornhuetter-Ferguson and Benktander; else the market's."""
    grain: Literal["year", "quarter", "month"] | None = None
    """The periods in which to fit, if the origins are as short. Else a triangle's own, and a ledger's years."""
    measure: Literal["paid", "booked"] | None = None
    """The claims to project and book. Else those of `[methods]`, and a ledger's booked claims."""


class MethodSettings(Section):
    """The triangle methods."""

    measure: Literal["paid", "booked"] = "paid"
    """The claims to project where a company gives both."""
    draws: int = Field(default=10_000, ge=1_000, le=10_000_000)
    """The bootstrap's draws for each triangle."""
    assumptions: tuple[Assumption, ...] = ()

    def assumed(self, company: str, line: str) -> Assumption:
        values: dict[str, object] = {}
        for entry in self.assumptions:
            if is_company(entry.company, company) and within(line, entry.line):
                values |= entry.model_dump(exclude_none=True)
        return Assumption.model_validate(values)
