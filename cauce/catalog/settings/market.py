"""Pools, loss factors and credibility."""

from typing import Literal

from pydantic import Field

from cauce.catalog.lines import lineage, within
from cauce.catalog.settings.section import Line, Section
from cauce.core.text import is_company

Model = Literal["buhlmann_straub", "buhlmann", "poisson_gamma", "fixed"]
_DEFAULT_PROXIES = {"caucion": "credit"}


class LineSettings(Section):
    """What one line does differently, as `[market.lines.motor]`."""

    credibility: Model | None = None
    """Its credibility model."""
    z: float | None = Field(default=None, ge=0, le=1)
    """A fixed credibility. Giving it chooses the `fixed` model, unless `credibility` names another."""
    proxy: Line | None = None
    """The line that it borrows from while it has no pool; `""` for none. Caución borrows from `credit`."""
    admin_expense: float | None = Field(default=None, ge=0, le=1)
    """Administration expense over exposure. It prevails over every other source."""
    measure: Literal["paid", "booked"] | None = None
    """The matrix to use where a company gives both; by default `paid` for bonds and `booked` otherwise."""


class Override(Section):
    """Put a company into the market's pool, or take it out, whatever the rules say."""

    company: str
    """The company's key."""
    in_pool: bool
    """`true` also admits a matrix that was set aside for its printed totals."""
    justification: str = Field(pattern=r"\S")
    """Why. It is published in `pool_members`."""
    line: Line | None = None
    """The line; all if absent."""


class MarketSettings(Section):
    """Pools, loss factors and credibility."""

    engine: Literal["exact", "simulation"] = "exact"
    """How loss factors are computed: by convolution, or by drawing scenarios as the regulation words it."""
    credibility: Model = "buhlmann_straub"
    """The weight of a company's experience: `buhlmann_straub`, `buhlmann`, `poisson_gamma` or `fixed`."""
    expenses: Literal["market", "own"] = "market"
    """Whose average administration expense comes first. The other serves where it is missing."""
    bandwidth: Literal["published", "textbook"] = "published"
    """The criterion for the width of a Solvency I kernel: c = 2, as published, or c = sqrt(2)."""
    lines: dict[Line, LineSettings] = Field(default_factory=dict)
    """Settings of single lines. Each also serves the line's parts, unless they have their own."""
    overrides: tuple[Override, ...] = ()
    """Exceptions to the rules of eligibility. A later entry prevails over an earlier one."""

    def of(self, line: str) -> LineSettings:
        values: dict[str, object] = {}
        for own in (self.lines[level] for level in reversed(lineage(line)) if level in self.lines):
            # A part's own `z` chooses the fixed model, whichever its whole has.
            values |= ({} if own.z is None else {"credibility": None}) | own.model_dump(exclude_none=True)
        return LineSettings.model_validate(values) if values else _NO_DIFFERENCE

    def model(self, line: str) -> Model:
        own = self.of(line)
        return own.credibility or (self.credibility if own.z is None else "fixed")

    def proxy(self, line: str) -> str | None:
        named = self.of(line).proxy
        return _DEFAULT_PROXIES.get(line) if named is None else None if named in ("", line) else named

    def own_proxy(self, line: str) -> str | None:
        """Without one that it only inherits, which comes after the pools of the levels between."""
        inherited = self.lines.get(line, _NO_DIFFERENCE).proxy is None
        return _DEFAULT_PROXIES.get(line) if inherited else self.proxy(line)

    def override(self, company: str, line: str) -> Override | None:
        matching = [
            one for one in self.overrides if is_company(one.company, company) and within(line, one.line)
        ]
        return matching[-1] if matching else None


_NO_DIFFERENCE = LineSettings()
