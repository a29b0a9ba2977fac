"""Which companies are valued, and which are only the market."""

from typing import Self

from pydantic import model_validator

from cauce.catalog.settings.section import Section
from cauce.core.errors import CauceError
from cauce.core.text import is_company


class CompanySettings(Section):
    """Whose reserves and capital are valued. Any other company is a peer: its triangles and yearbook rows calibrate
    the market, and that is all."""

    own: tuple[str, ...] = ()
    """The keys of your own companies. If any is given, every other company is a peer."""
    peers: tuple[str, ...] = ()
    """The keys of companies that are market data only."""

    @model_validator(mode="after")
    def _apart(self) -> Self:
        if both := [name for name in self.own if self.is_listed_peer(name)]:
            raise CauceError(
                f"'{both[0]}' is in both `own` and `peers`",
                f"'{both[0]}' está tanto en `own` como en `peers`",
            )
        return self

    def is_peer(self, company: object) -> bool:
        """
        >>> mine = CompanySettings(own=("Águila",))
        >>> mine.is_peer("AGUILA, S.A."), mine.is_peer("cóndor"), mine.is_peer(None)
        (False, True, False)
        """
        if not isinstance(company, str):
            return False
        if self.own:
            return not any(is_company(name, company) for name in self.own)
        return self.is_listed_peer(company)

    def is_listed_peer(self, company: str) -> bool:
        return any(is_company(name, company) for name in self.peers)
