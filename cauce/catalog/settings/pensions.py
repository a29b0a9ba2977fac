"""Social-security pensions."""

from typing import Annotated, Literal

from pydantic import Field

from cauce.catalog.settings.section import Section


class PensionTables(Section):
    """The table of `tables` for each class of pensioner whose row names none. Each is by default the table
    that has the setting's own name."""

    old_non_disabled: str = "old_non_disabled"
    """Old scheme, non-disabled. Without it, the shipped EMSSAH_97 and EMSSAM_97."""
    old_disabled: str = "old_disabled"
    """Old scheme, disabled. Without it, the tables named EMSSIH_97 and EMSSIM_97."""
    old_children: str = "old_children"
    """Old scheme, children who are not disabled. Without it, the table of the non-disabled."""
    new_non_disabled: str = "new_non_disabled"
    """New scheme, non-disabled."""
    new_disabled: str = "new_disabled"
    """New scheme, disabled."""
    new_children: str = "new_children"
    """New scheme, children who are not disabled. Without it, the table of the non-disabled."""
    capital_non_disabled: str = "capital_non_disabled"
    """The new scheme's capital requirement, non-disabled."""
    capital_disabled: str = "capital_disabled"
    """The new scheme's capital requirement, disabled."""
    capital_children: str = "capital_children"
    """The new scheme's capital requirement, children. Without it, the table of the non-disabled."""
    improvement: str = "improvement"
    """New scheme, the yearly fall in the death rates of the non-disabled and children; `none` if there is none."""
    disabled_improvement: str = "disabled_improvement"
    """New scheme, the same for the disabled. Without it, none."""


class PensionSettings(Section):
    """Social-security pensions."""

    rules: Literal["in_force", "2009"] = "in_force"
    """`2009` keeps that year's special and fluctuation reserves and capital in months since January 2016."""
    payments: Literal["yearly", "monthly"] | None = None
    """Whether pensions are valued month by month, or as paid a year in advance, which is about 3% more. If
    blank, `monthly`; under the rules of 2009, `yearly`, as those have it."""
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
    tables: PensionTables = PensionTables()
