"""`cauce.toml`. Everything has a default, so the file is optional."""

import tomllib
from typing import Any

from pydantic import Field, ValidationError, field_validator

from cauce.catalog.lines import within
from cauce.catalog.parameters import flattened
from cauce.catalog.settings.accounts import AccountRule
from cauce.catalog.settings.capital import CapitalSettings
from cauce.catalog.settings.companies import CompanySettings
from cauce.catalog.settings.files import FileRule
from cauce.catalog.settings.life import LifeSettings
from cauce.catalog.settings.market import MarketSettings
from cauce.catalog.settings.methods import MethodSettings
from cauce.catalog.settings.operations import OperationSettings
from cauce.catalog.settings.pensions import PensionSettings
from cauce.catalog.settings.regimes import RegimeSettings
from cauce.catalog.settings.reserves import Booking, ReserveSettings
from cauce.catalog.settings.section import Line, Section
from cauce.catalog.settings.slips import invalid, not_toml
from cauce.core.findings import Finding, Language
from cauce.core.text import is_company


class Waiver(Section):
    """Accept a finding. It is still published, with the reason, but fails no check and no `--strict` run."""

    rule: str
    """The finding's rule."""
    reason: str = Field(min_length=1)
    """Why it is accepted."""
    company: str | None = None
    """Only for this company."""
    line: Line | None = None
    """Only for this line and its parts."""
    file: str | None = None
    """Only for this file, as a path under `inputs/`."""

    def covers(self, finding: Finding) -> bool:
        scope = self.rule == finding.rule and self.file in (None, finding.file)
        scope = scope and is_company(self.company, finding.company)
        return scope and within(finding.line or "", self.line)


class Settings(Section):
    """The whole of `cauce.toml`."""

    language: Language = "en"
    """The language of reports and findings: `en` or `es`."""
    seed: int = Field(default=2015, ge=0)
    """The seed of every simulation."""
    companies: CompanySettings = CompanySettings()
    files: tuple[FileRule, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    booking: tuple[Booking, ...] = ()
    accounts: tuple[AccountRule, ...] = ()
    market: MarketSettings = MarketSettings()
    reserves: ReserveSettings = ReserveSettings()
    methods: MethodSettings = MethodSettings()
    life: LifeSettings = LifeSettings()
    pensions: PensionSettings = PensionSettings()
    capital: CapitalSettings = CapitalSettings()
    regimes: RegimeSettings = RegimeSettings()
    operations: OperationSettings = OperationSettings()
    parameters: dict[str, float] = Field(default_factory=dict)
    """Overrides of the shipped constants, by name."""

    @field_validator("parameters", mode="before")
    @classmethod
    def _dotted(cls, values: Any) -> Any:
        return flattened(values) if isinstance(values, dict) else values


def parse_settings(text: str) -> Settings:
    try:
        return settings_from(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise not_toml(error) from None


def settings_from(values: dict[str, Any]) -> Settings:
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        raise invalid(error) from None
