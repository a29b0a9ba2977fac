"""What Cauce tells the actuary about the data: a rule, and each place where it was found to apply."""

from dataclasses import dataclass
from typing import Literal

from cauce.core.spanish import filled

Severity = Literal["error", "warning", "info"]
Language = Literal["en", "es"]


@dataclass(frozen=True)
class Finding:
    """One case of a rule. `amount` is what an error left out of the results, where that is known. `currency`
    and `item` are not stored: they help to find the row of an error that names none."""

    rule: str
    severity: Severity
    en: str
    es: str
    dataset: str | None = None
    file: str | None = None
    location: str | None = None
    company: str | None = None
    line: str | None = None
    amount: float | None = None
    doubt: bool = False
    currency: str | None = None
    item: str | None = None

    def message(self, language: Language) -> str:
        return self.es if language == "es" else self.en


@dataclass(frozen=True)
class Phrase:
    """Words to put inside a message, in both languages."""

    en: str
    es: str


@dataclass(frozen=True)
class Rule:
    """A message in both languages, with `{fields}`. It states the cause and then the remedy. In Spanish, a field
    that holds a key is given its name: see `cauce.core.spanish`.

    A `doubt` is an error that sets no row aside: a guess, or a disagreement, that could change a figure. The
    results that it reaches are incomplete until a setting settles it or a waiver accepts it.
    """

    name: str
    severity: Severity
    en: str
    es: str
    doubt: bool = False

    def found(
        self,
        *,
        dataset: str | None = None,
        file: str | None = None,
        location: str | None = None,
        company: str | None = None,
        line: str | None = None,
        amount: float | None = None,
        **fields: object,
    ) -> Finding:
        fields |= {"dataset": dataset, "file": file, "location": location}
        fields |= {"company": company, "line": line, "amount": amount}
        en = self.en.format_map({k: v.en if isinstance(v, Phrase) else v for k, v in fields.items()})
        es = filled(self.es, fields)
        currency, item = _key(fields.get("currency")), _key(fields.get("item"))
        where = (dataset, file, location, company, line)
        return Finding(self.name, self.severity, en, es, *where, amount, self.doubt, currency, item)


def _key(field: object) -> str | None:
    """An item may come with its line, as `rcs (motor)`."""
    return field.partition(" ")[0] if isinstance(field, str) else None


def error(name: str, en: str, es: str) -> Rule:
    return Rule(name, "error", en, es)


def warning(name: str, en: str, es: str) -> Rule:
    return Rule(name, "warning", en, es)


def info(name: str, en: str, es: str) -> Rule:
    return Rule(name, "info", en, es)


def doubt(name: str, en: str, es: str) -> Rule:
    return Rule(name, "error", en, es, doubt=True)


def place(sheet: object, row: object) -> str:
    """Where a row stands in its file, as a finding's `location`."""
    row = (
        int(row) if isinstance(row, float) and row.is_integer() else row
    )  # a column with blanks is of floats
    return f"{sheet}!row {row}" if isinstance(sheet, str) and sheet else f"row {row}"
