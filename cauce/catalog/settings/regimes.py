"""The regimes beside the CUSF."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cauce.catalog.lines import nearest, statistical_line
from cauce.catalog.settings.section import Line, Section
from cauce.core.errors import CauceError

Share = Annotated[float, Field(ge=0, le=1)]
Rating = Literal["AAA", "AA", "A", "BBB", "BB", "B", "CCC", "unrated"]
AssetClass = Literal[
    "cash", "government", "bank", "corporate", "equity", "private_equity", "property", "loan", "repo", "other"
]
_BORROWED = {"caucion": "credit", "bonds": "credit"}


class Matching(Section):
    """What the CNSF sets for the life matching of one currency, as `[regimes.matching.MXN]`."""

    reinvestment_rate: float = Field(gt=-1, le=1)
    """What assets earn once their own yield ends."""
    weights: str
    """The name, in the `tables` dataset, of the availability weights by year."""
    sale_factor: Share | None = None
    """The share of its market rate that a holding available for sale counts on."""
    sale_years: float | None = Field(default=None, ge=0)
    """For how many years it does."""


class AssalSettings(Section):
    """What ASSAL leaves to the supervisor."""

    method: Literal["empirical", "normal"] = "empirical"
    """The percentile of the loss ratios: the observed one, or that of a normal distribution."""
    pool_companies: bool = False
    """Whether each company's year is an observation, instead of each year of the whole market."""
    groups: dict[str, tuple[Line, ...]] = Field(default_factory=dict)
    """Non-life lines calibrated as one, as `{ damage = ["motor", "other_damage"] }`."""
    risk_premium_share: dict[str, Annotated[float, Field(gt=0, le=1)]] = Field(default_factory=dict)
    """By line or group, the share of premium meant for claims; else the mean loss ratio."""
    life_base: Literal["amount_at_risk", "reserve"] = "amount_at_risk"
    """What life is charged on. Pensions are always charged on their reserve."""
    reserve_deviation_rate: Share | None = None
    """The rate on a mathematical reserve. ASSAL calibrates none."""
    var_rate: float | None = Field(default=None, ge=0)
    """The multiple of the value at risk that is required."""
    cover: Literal["assets", "capital"] = "assets"
    """The definition of cover that the solvency index uses. Both are published."""
    issuer_limit: float | None = Field(default=None, ge=0)
    """The most that one issuer's assets cover, as a share of the requirement."""
    class_limits: dict[AssetClass, Annotated[float, Field(ge=0)]] = Field(default_factory=dict)
    """The same for each asset class."""

    @model_validator(mode="after")
    def _one_group_a_line(self) -> Self:
        lines = [line for group in self.groups.values() for line in group]
        if len(lines) != len(set(lines)) or not all(self.groups.values()):
            raise CauceError(
                "each group needs a line, and a line can be in one group only",
                "cada grupo necesita un ramo, y un ramo solo puede estar en un grupo",
            )
        return self


class RegimeSettings(Section):
    """The regimes beside the CUSF."""

    factors: Literal["published", "calibrated"] = "published"
    """Solvency I's factors: the published ones, or those in `solvency_factors`, from the yearbooks."""
    borrowed_factors: dict[Line, Line] = Field(default_factory=dict)
    """The line whose factors serve one that has none. Caución and bonds borrow from `credit`."""
    market_retention: dict[Line, Share] = Field(default_factory=dict)
    """By line, the least retention that counts; else the yearbooks' mean of three years."""
    reinsurer_quality: dict[Rating, Share] = Field(default_factory=dict)
    """By rating, the quality factor of a reinsurer whose row gives none."""
    matching: dict[str, Matching] = Field(default_factory=dict)
    """The terms of life matching, by currency."""
    assal: AssalSettings = AssalSettings()

    def lender(self, line: str) -> str:
        """The line to borrow factors from; itself if there is none."""
        named = nearest(line, self.borrowed_factors)
        return statistical_line(self.borrowed_factors[named] if named else _BORROWED.get(line, line))
