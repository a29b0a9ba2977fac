"""A line or a currency that is a slip of the hand from a known one, and would otherwise pass for a new one."""

from collections.abc import Collection

from cauce.catalog.lines import KNOWN_LINES, misspelt, one_slip_apart
from cauce.core.findings import Phrase
from cauce.core.spanish import line_name

_USUAL = ("MXN", "USD", "UDI", "EUR")
_REAL_NEIGHBOURS = ("MXV", "MXP", "MZN", "BSD", "RSD", "USN", "UYI", "MUR")


def slips(field: str, values: Collection[str], named: Collection[str]) -> dict[str, Phrase]:
    """Why each of a column's distinct values is wrong. Those `named` in the settings are meant.

    A line is a slip only beside the one that it resembles: alone, it may be the company's own word.
    """
    found = {}
    for value in values:
        if value in named:
            continue
        if field == "line" and value not in KNOWN_LINES and (line := misspelt(value)) and line in values:
            found[value] = _meant(value, line, line_name(line))
        elif field == "currency" and (code := _currency_meant(value)):
            found[value] = _meant(value, code, code)
    return found


def _currency_meant(code: str) -> str | None:
    real = code in (*_USUAL, *_REAL_NEIGHBOURS)
    return None if real else next((usual for usual in _USUAL if one_slip_apart(code, usual)), None)


def _meant(value: str, key: str, spanish: str) -> Phrase:
    setting = f'names = {{ "{value}" = "{value}" }}'
    return Phrase(
        f"looks like a slip for {key} (if it is another, set {setting} under [[files]] in cauce.toml)",
        f"parece un error de captura por {spanish} (si no lo es, fije {setting} en [[files]] de cauce.toml)",
    )
