"""Social-security pensions."""

from typing import Annotated, Literal

from pydantic import Field

from cauce.catalog.settings.section import Section


class PensionSettings(Section):
    """Social-security pensions."""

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
