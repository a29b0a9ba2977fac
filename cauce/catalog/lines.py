"""The CNSF's lines of business: operación, ramo and subramo (LISF 27 and 36, CUSF annex 5.1.3-b).

A line that is not among them is valued as non-life, under its own name.
"""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Container, Iterable
from functools import cache, lru_cache
from importlib.resources import files

_PARTS = {
    "life": ("life_individual", "life_group_collective", "life_riders"),
    "life_group_collective": ("life_group", "life_collective"),
    "accident_illness": ("personal_accident", "medical_expenses"),
    "personal_accident": ("personal_accident_individual", "personal_accident_group"),
    "medical_expenses": ("medical_expenses_individual", "medical_expenses_group"),
    "health": ("health_individual", "health_group"),
    "damage": ("motor", "non_motor_damage"),
    "motor": ("motor_individual", "motor_fleet"),
    "non_motor_damage": (
        *("liability", "agricultural", "credit", "caucion", "mortgage", "financial_guarantee"),
        *("catastrophic", "other_damage"),
    ),
    "agricultural": ("crops", "livestock"),
    "catastrophic": ("earthquake", "hurricane"),
    "other_damage": ("fire", "marine", "miscellaneous"),
    "marine": ("marine_cargo", "marine_hull"),
    "marine_hull": ("aircraft", "vessels"),
    "miscellaneous": ("miscellaneous_technical", "miscellaneous_other"),
    "bonds": ("bonds_fidelity", "bonds_judicial", "bonds_drivers", "bonds_administrative", "bonds_credit"),
    "bonds_fidelity": ("bonds_fidelity_individual", "bonds_fidelity_collective"),
    "bonds_judicial": ("bonds_criminal", "bonds_non_criminal"),
    "bonds_administrative": (
        *("bonds_works", "bonds_procurement", "bonds_tax", "bonds_lease", "bonds_administrative_other"),
    ),
    "bonds_credit": ("bonds_supply", "bonds_sale", "bonds_credit_other"),
}
_PARENTS = {part: whole for whole, parts in _PARTS.items() for part in parts}
ALSO_PRINTED_UNDER = {"accident_illness": "health", "bonds_judicial": "bonds_drivers"}
"""Cauce keeps each pair apart, but the law puts the second within the first, and so may a printed total."""
CATCH_ALL = "other_damage"
"""Beside some of its own parts, "otros daños" may be their total or may be the rest."""


def parts_of(line: str) -> tuple[str, ...]:
    return _PARTS.get(line, ())


@lru_cache(maxsize=4096)
def lineage(line: str) -> tuple[str, ...]:
    """The line, and then each level above it.

    >>> lineage("medical_expenses_group")
    ('medical_expenses_group', 'medical_expenses', 'accident_illness')
    """
    return (line, *lineage(_PARENTS[line])) if line in _PARENTS else (line,)


def family_of(line: str) -> tuple[str, ...]:
    """The line and all below it."""
    return (line, *(one for part in parts_of(line) for one in family_of(part)))


def within(line: str, whole: str | None) -> bool:
    """Whether `line` is `whole` or a part of it. None stands for all lines."""
    return whole is None or whole in lineage(line)


def overlap(one: str, another: str) -> bool:
    return within(one, another) or within(another, one)


def nearest(line: str, having: Container[str]) -> str | None:
    """The line itself, else the closest level above it, among `having`."""
    return next((level for level in lineage(line) if level in having), None)


def topmost(lines: Iterable[str]) -> list[str]:
    """Those that are not within another of them."""
    given = set(lines)
    return sorted(line for line in given if given.isdisjoint(lineage(line)[1:]))


def make_up(lines: Collection[str], whole: str) -> bool:
    """Whether `lines` leave out no part of `whole`."""
    parts = [part for part in parts_of(whole) if part != "life_riders"]
    return whole in lines or (bool(parts) and all(make_up(lines, part) for part in parts))


BOND_SUBLINES = parts_of("bonds")
BOND_LINES = family_of("bonds")
LIFE_LINES = family_of("life")
HEALTH_LINES = (*family_of("accident_illness"), *family_of("health"))
NON_LIFE_LINES = family_of("damage")
KNOWN_LINES = (*NON_LIFE_LINES, *HEALTH_LINES, *BOND_LINES, *LIFE_LINES, "pensions")

_SERIES = {"accident_illness", "health", "motor", "agricultural", "other_damage", *BOND_SUBLINES}
_WITH_SUBRAMOS = {*_SERIES, "personal_accident", "medical_expenses", "marine", "miscellaneous"} - {CATCH_ALL}


def statistical_line(line: str) -> str:
    """The level at which the yearbooks' series run, and the capital regimes have their factors.

    >>> statistical_line("marine_cargo"), statistical_line("liability")
    ('other_damage', 'liability')
    """
    return nearest(line, _SERIES) or line


def ramo(line: str) -> str:
    """A subramo's ramo; any other line is itself."""
    return nearest(line, _WITH_SUBRAMOS) or line


def usual_basis(line: str) -> str:
    return "bonded_amount" if line in BOND_LINES else "premium"


def key_of(name: str) -> str | None:
    """The key of a line's name, whatever its case, accents or accounting code.

    >>> key_of("060 - Ramo de INCENDIO")
    'fire'
    """
    words, known = _words(name), _spellings()
    bare = re.sub(r"^(?:\d+ )*(?:(?:operacion(?:es)?|ramos?|subramo|seguros?) )?", "", words)
    return known.get(words.replace(" ", "")) or known.get(bare.replace(" ", ""))


def misspelt(name: str) -> str | None:
    """The one line whose name this is but for a slip. A digit or a last letter apart is how own lines are told.

    >>> misspelt("Autmóviles"), misspelt("Autos 2"), misspelt("Mascotas")
    ('motor', None, None)
    """
    words = _words(name)
    if len(words) < 4 or re.search(r"\d| \w\w?$", words):
        return None
    near = {line for way, line in _spellings().items() if one_slip_apart(words.replace(" ", ""), way)}
    return near.pop() if len(near) == 1 else None


def one_slip_apart(one: str, other: str) -> bool:
    """A letter more, less or different, or two that are swapped."""
    same = next(
        (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other))
    )
    one, other = one[same:], other[same:]
    swapped = one[:2] == other[1::-1] and one[2:] == other[2:]
    return one != other and (swapped or one[1:] in (other, other[1:]) or one == other[1:])


def part_named(name: str, under: str) -> str | None:
    """The one part of `under` that a short name means there, as `Colectivas` among fidelity bonds."""
    words = _words(name).replace(" ", "")
    short = _names()["short_names"]
    found = [
        line
        for line in family_of(under)[1:]
        if any(_words(way).replace(" ", "") == words for way in short.get(line, ()))
    ]
    return found[0] if len(found) == 1 else None


@lru_cache(maxsize=4096)
def _words(name: str) -> str:
    letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", letters).casefold())
    return " ".join(word for word in words if word not in ("de", "del", "la", "el", "los", "las", "y", "e"))


@cache
def _names() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads((files("cauce") / "readers/layouts/words/lines.toml").read_text("utf-8"))


@cache
def _spellings() -> dict[str, str]:
    """A subramo is also any name of its ramo followed by its short name: `Autos flotilla`."""
    names, short = _names()["lines"], _names()["short_names"]
    ways = {
        f"{whole} {part}": line for line in short for whole in names[_PARENTS[line]] for part in short[line]
    }
    ways |= {way: line for line in names for way in names[line]} | {line: line for line in KNOWN_LINES}
    return {_words(way).replace(" ", ""): line for way, line in ways.items()}
