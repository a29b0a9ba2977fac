"""The estimate of the RCS."""

from typing import Literal

from pydantic import Field, field_validator

from cauce.catalog.settings.section import Line, Section

Copula = Literal["student", "gaussian", "independent", "comonotonic"]
PmlFloor = Literal["regulation", "none", "pml_only"]
SCENARIOS = 2**15


class Correlation(Section):
    """The copula correlation of one pair, in place of the parameters `cusf.correlation`."""

    between: tuple[Line, Line]
    """Two names from the column `block` of `risk_blocks`, as `["motor", "equity"]`."""
    value: float = Field(ge=-1, le=1)
    """The correlation."""

    @field_validator("between")
    @classmethod
    def _unordered(cls, names: tuple[str, str]) -> tuple[str, str]:
        return min(names), max(names)


class CapitalSettings(Section):
    """The estimate of the RCS."""

    scenarios: int = Field(default=SCENARIOS, ge=200, le=5_000_000)
    """The number of scenarios simulated for each company. A power of two is the most evenly spread."""
    copula: Copula = "student"
    """How the blocks are joined: `student`, `gaussian`, `independent` or `comonotonic`."""
    correlations: tuple[Correlation, ...] = ()
    calibrate: bool = True
    """Take market volatilities from `series` where it is long enough."""
    measure: Literal["value_at_risk", "tail_mean"] = "value_at_risk"
    """`tail_mean`, the mean of the losses beyond the 99.5% point, is a proposal and not regulation."""
    pml_floor: PmlFloor = "regulation"
    """Proposals, not regulation: `none` drops the 90% floor, and `pml_only` counts 90% of RC_PML."""
    pension_investment_risk: bool = False
    """A proposal, not regulation: add the holdings' credit, market and liquidity value at risk to RC_TyFP."""
