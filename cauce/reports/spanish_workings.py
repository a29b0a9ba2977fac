"""A revision's workings in Spanish. They are stored once, in English, and a closed month's can never be rewritten.

So they are translated as they are shown, as gettext would: `spanish_workings.csv` has each note, source and name
as the code writes it, with `{}` for what varies. What has no entry, such as a user's own words, stays as it is.

>>> in_spanish("the sum over 85 policies in force, without what is held apart")
'suma de 85 pólizas en vigor, sin lo que se reserva aparte'
>>> in_spanish("deviation (motor/MXN/rrc)")
'desviación (Automóviles/MXN/RRC)'
"""

import csv
import re
import tomllib
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from cauce.core.spanish import NAMES, place_name

_HERE = Path(__file__)
# Of the reports' vocabulary; where two have a key, the later prevails.
_KINDS = (
    "dataset_in_text",
    "subject",
    "concept",
    "basis",
    "regime",
    "method",
    "component",
    "reserve",
    "input",
    "quantity",
    "line",
)
_ABSENT = "not assessed: "
_LISTS = ("; ", ", ")
_PATH = re.compile(r"\w+(?:/\w+)+")
_LOOSE = 5
"""A template with no more letters than this, as `{} of {}`, fits too much, and is tried last."""


class _Template(NamedTuple):
    letters: int
    pattern: re.Pattern[str]
    spanish: str


@cache
def _catalogue() -> tuple[dict[str, str], list[_Template]]:
    """Whole texts, and templates with the most exacting first."""
    files = [
        tomllib.loads(path.read_text("utf-8")) for path in (NAMES, *sorted(_HERE.parent.rglob("*.toml")))
    ]
    whole = {key: es for kind in _KINDS for file in files for key, (_, es) in file.get(kind, {}).items()}
    lines = _HERE.with_suffix(".csv").read_text("utf-8").splitlines()
    whole |= {row[0]: row[1] for row in csv.reader(lines, delimiter="|", quoting=csv.QUOTE_NONE) if row}
    templates = [
        _Template(len(re.sub("[{#}]", "", en)), _pattern(en), es) for en, es in whole.items() if "{" in en
    ]
    return whole, sorted(templates, key=lambda one: -one.letters)


def _pattern(template: str) -> re.Pattern[str]:
    """`{#}` is a number."""
    return re.compile(re.escape(template).replace(r"\{\}", "(.+?)").replace(r"\{\#\}", r"(-?\d[\d,.e%-]*)"))


def translator(gaps: Mapping[str, str]) -> Callable[[str], str]:
    """`in_spanish`, knowing also the revision's gaps, whose English names what is absent in the workings."""
    prose = sorted((en for en in gaps if " " in en), key=len, reverse=True)
    known = re.compile(rf"(?:^|(?<=: )|(?<=, ))({'|'.join(map(re.escape, prose)) or '(?!)'})(?=$|, )")
    return lambda text: in_spanish(
        known.sub(lambda gap: gaps[gap[0]], text) if _ABSENT in text else _name(text, gaps)
    )


def _name(text: str, gaps: Mapping[str, str]) -> str:
    """A key with its line is also the name of figures that are there, and is translated like them."""
    return gaps.get(text, text) if " " in text.partition(" (")[0] else text


@lru_cache(maxsize=20_000)
def in_spanish(text: str) -> str:
    """A node's name, provision, source or note, or its subject."""
    whole, templates = _catalogue()
    if text in whole:
        return whole[text]
    if _PATH.fullmatch(text):
        return "/".join(map(in_spanish, text.split("/")))
    if told := _by_template(text, [one for one in templates if one.letters > _LOOSE]):
        return told
    for mark in _LISTS:
        if len(parts := re.split(rf"{mark}(?![^()]*\))", text)) > 1:
            return mark.join(map(in_spanish, parts))
    name, bracket, rest = text.partition(" (")
    if bracket and rest.endswith(")"):
        return f"{in_spanish(name)} ({in_spanish(rest[:-1])})"
    return _by_template(text, templates) or place_name(text)


def _by_template(text: str, templates: list[_Template]) -> str | None:
    for one in templates:
        if (found := one.pattern.fullmatch(text)) and all(map(_is_balanced, found.groups())):
            return one.spanish.format(*map(in_spanish, found.groups()))
    return None


def _is_balanced(text: str) -> bool:
    return text.count("(") == text.count(")") and not text.startswith("(")
