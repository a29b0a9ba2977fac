"""The reports' vocabulary and number formats, in English and in the Spanish of the CUSF.

Each TOML file under `cauce/reports` holds `[kind]` tables of `key = ["English", "Español"]`. Mexico writes
numbers as 1,234.56, so the two languages differ in their dates and units, and not in their separators.
"""

import math
import tomllib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path
from types import SimpleNamespace

from cauce.capital.regime import regimes
from cauce.core.findings import Language
from cauce.core.gaps import Gap
from cauce.core.spanish import NAMES
from cauce.reserves.triangles.method import all_methods


@cache
def vocabulary() -> dict[str, dict[str, list[str]]]:
    kinds: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for file in (NAMES, *sorted(Path(__file__).parents[1].rglob("*.toml"), key=lambda file: file.name)):
        for kind, entries in tomllib.loads(file.read_text("utf-8")).items():
            if taken := [key for key, names in entries.items() if kinds[kind].get(key, names) != names]:
                raise LookupError(f"{file.name} gives other words to {taken} of [{kind}]")
            kinds[kind] |= entries
    kinds["method"] |= {name: [one.en, one.es] for name, one in all_methods().items()}
    for name, regime in regimes().items():
        kinds["regime"].setdefault(
            name, [text[:1].upper() + text[1:] for text in (regime.title.en, regime.title.es)]
        )
    return dict(kinds)


def is_absent_reserve(gap: SimpleNamespace) -> bool:
    """Whether a row of `missing_inputs` is a line's reserve that the RCS needs and has no figure for."""
    return (gap.result, gap.kind) == ("cusf", "reserve") and gap.line is not None


@dataclass(frozen=True)
class Words:
    """
    >>> words = Words("es")
    >>> words.name("line", "motor"), words.name("line", "Mascotas")
    ('Automóviles', 'Mascotas')
    >>> words.day(date(2019, 2, 28)), words.number(-1234.56, 1), words.number(None)
    ('28 de febrero de 2019', '−1,234.6', 'no evaluado')
    """

    language: Language = "en"

    def __call__(self, key: str, /, **fields: object) -> str:
        """A sentence or label of `[text]`, with its `{fields}` filled in."""
        return vocabulary()["text"][key][self.language == "es"].format_map(fields)

    def name(self, kind: str, key: str) -> str:
        """What a key is called. One that Cauce does not know, such as a user's own line, is its own name."""
        names = vocabulary().get(kind, {}).get(key)
        return names[self.language == "es"] if names else key

    def order(self, kind: str, key: str) -> tuple[int, str]:
        """A sort key: as the vocabulary lists them, then unknown ones alphabetically."""
        known = list(vocabulary()[kind])
        return known.index(key) if key in known else len(known), key

    def number(self, value: float | None, decimals: int = 0, *, signed: bool = False) -> str:
        if value is None or not math.isfinite(value):
            return self.name("source", "not_assessed")
        digits = f"{abs(value):,.{decimals}f}"
        if not digits.strip("0.,"):
            return digits
        return ("−" if value < 0 else "+" if signed else "") + digits

    def percent(self, value: float | None, decimals: int = 1, *, signed: bool = False) -> str:
        if value is None or not math.isfinite(value):
            return self.number(None)
        return self.number(100 * value, decimals, signed=signed) + "%"

    def counted(self, thing: str, count: int) -> str:
        return f"{count:,} {self.name('one' if count == 1 else 'many', thing)}"

    def month(self, day: date) -> str:
        return f"{self.name('month', str(day.month))}{' de' if self.language == 'es' else ''} {day.year}"

    def short_month(self, day: date) -> str:
        return f"{self.name('month', str(day.month))[:3]} {day.year}"

    def day(self, day: date) -> str:
        return f"{day.day}{' de' if self.language == 'es' else ''} {self.month(day)}"

    def lacks(self, gaps: Iterable[SimpleNamespace]) -> str:
        """Rows of `missing_inputs` in plain words, with the lines that lack the same thing put together."""
        lines: dict[str, dict[str, None]] = defaultdict(dict)
        for gap in gaps:
            wordless = gap.text_en in (gap.name, Gap(gap.kind, gap.name, line=gap.line))
            if gap.name in vocabulary()["input"] and (wordless or is_absent_reserve(gap)):
                lines[self.name("input", gap.name)] |= {self.name("line", gap.line): None} if gap.line else {}
            else:
                lines.setdefault(getattr(gap, f"text_{self.language}"), {})
        return "; ".join(what + f" ({', '.join(where)})" * bool(where) for what, where in lines.items())
