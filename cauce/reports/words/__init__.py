"""The reports' vocabulary and number formats, in English and in the Spanish of the CUSF.

Each TOML file here holds `[kind]` tables of `key = ["English", "Español"]`. Mexico writes numbers as
1,234.56, so the two languages differ in their dates and units, and not in their separators.
"""

import math
import re
import tomllib
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib.resources import files

from cauce.core.findings import Language
from cauce.core.missing import in_spanish
from cauce.reserves import rules
from cauce.reserves.triangles.method import all_methods

_OF_LINE = re.compile(r"([\w ]+) (?:(?:of|for) (\w+)|\((\w+)\))")
_OF_LINE_AND_DATE = re.compile(r"(\w+) \((\w+)\) of ([\d-]+)")
_NEEDS = {
    (phrase := getattr(need, "phrase", need)).en: phrase
    for need in (
        rules.NEEDS_SONR_FACTORS,
        rules.NEEDS_KNOWN_CLAIMS,
        rules.NEEDS_REPORTED_BALANCE,
        *rules.NEEDS_BALANCE.values(),
    )
}
_SEPARATOR = re.compile(r"[;,] (?!or |such as |[^()]*\))")


@cache
def vocabulary() -> dict[str, dict[str, list[str]]]:
    kinds: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for file in sorted(files(__name__).iterdir(), key=lambda file: file.name):
        if file.name.endswith(".toml"):
            for kind, entries in tomllib.loads(file.read_text("utf-8")).items():
                kinds[kind] |= entries
    kinds["method"] |= {name: [one.en, one.es] for name, one in all_methods().items()}
    return dict(kinds)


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
        names = vocabulary()[kind].get(key)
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

    def lacks(self, missing: str) -> str:
        """A result's `missing` cell in plain words, with the lines that lack the same thing put together.

        >>> Words().lacks("rrc of credit, rrc of motor, holdings, pml (earthquake)")
        'unexpired-risk reserve (Credit, Motor); investments held; probable maximum loss (Earthquake)'
        >>> Words("es").lacks("incurred_claims (motor) of 2017-12; series inpc")
        'siniestros ocurridos (Automóviles) de 2017-12; la serie inpc'
        """
        if missing in _NEEDS:
            return _NEEDS[missing].es if self.language == "es" else missing
        lines: dict[str, list[str]] = {}
        for part in _SEPARATOR.split(missing):
            found = _OF_LINE.fullmatch(part)
            if found and found[1] in vocabulary()["input"]:
                lines.setdefault(found[1], []).append(self.name("line", found[2] or found[3]))
            else:
                lines.setdefault(part, [])
        return "; ".join(
            self._lacked(what) + (f" ({', '.join(dict.fromkeys(where))})" if where else "")
            for what, where in lines.items()
        )

    def _lacked(self, phrase: str) -> str:
        if phrase in vocabulary()["input"]:
            return self.name("input", phrase)
        if found := _OF_LINE_AND_DATE.fullmatch(phrase):
            phrase = f"{self.name('input', found[1])} ({self.name('line', found[2])}) of {found[3]}"
        return in_spanish(phrase) if self.language == "es" else phrase
