"""`M` is male beside `F`, and mujer beside `H`. The whole file decides, across its blocks and sheets."""

import re
from dataclasses import dataclass, field

from cauce.core.findings import doubt
from cauce.readers.words import plain, spoken

SEX_IN_DOUBT = doubt(
    "ambiguous_sex",
    "In column '{heading}', M may be masculino or mujer, and the other rows do not tell. It was read as "
    'male. Set names = {{ M = "male" }} or {{ M = "female" }} under [[files]] in cauce.toml.',
    "En la columna '{heading}', M puede ser masculino o mujer, y los demás renglones no lo aclaran. Se leyó "
    'como masculino. Fije names = {{ M = "masculino" }} o {{ M = "mujer" }} en [[files]] de cauce.toml.',
)
_MEN, _WOMEN = {"h", "hombre"}, {"f", "femenino", "female", "mujer"}


@dataclass
class Sexes:
    """The words seen in a file's columns of sex, and the place of the first with an `M`."""

    words: set[str] = field(default_factory=set)
    first: tuple[str | None, str] | None = None

    def see(self, sheet: str | None, heading: str, cells: list[str]) -> None:
        self.words |= set(map(plain, cells))
        if "m" in self.words and not self.first:
            self.first = sheet, heading

    def meaning(self) -> str | None:
        """Of `M`; None if it is in doubt."""
        men, women = self.words & _MEN, self.words & _WOMEN
        if not self.first or (women and not men):
            return "M"
        if men:
            return None if women else "F"
        return "M" if re.search(r"\b(?:sex|gender)\b", spoken(self.first[1])) else None
