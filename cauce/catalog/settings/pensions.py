"""Social-security pensions."""

from typing import Annotated, Literal

from pydantic import Field

from cauce.catalog.settings.section import Section


class PensionSettings(Section):
    """Social-security pensions."""

    rules: Literal["in_force", "2009"] = "in_force"
    """`2009` keeps that year's special and fluctuation reserves and capital in months since January 2016."""
    payments: Literal["yearly", "monthly"] = "yearly"
    """Whether a year's pension is valued as paid in advance on each anniversary, or month by month."""
    liability_method: Literal["transitional", "exact"] = "transitional"
    """How the mismatch projects liabilities: all at the technical rate, or family by family."""
    positive_only: bool = False
    """Whether a year in which the shortfall narrows counts as 0, instead of lowering the mismatch capital."""
    fluctuation_cap: Literal["text", "formula"] = "text"
    """Which reading caps the basic fluctuation reserve: `text` is 0.35% of reserves, `formula` 1.003%."""
    sensitivity_horizons: tuple[Annotated[int, Field(ge=1, le=200)], ...] = (10, 20, 30, 40, 50)
    """The horizons, in years, at which the mismatch is also published."""
    sensitivity_shifts: tuple[Annotated[float, Field(ge=-0.2, le=0.2)], ...] = (-0.01, -0.005, 0.005, 0.01)
    """The changes in the reinvestment rate under which it is also published."""
