"""Cauce's keys are English. This gives them their names when a Spanish message is filled in.

The name of a field says what it holds. A key that the user must type stays as it is: the template shows that by
quoting it, by giving it a value, or by making it part of a path or of a setting's name.

>>> filled("{line} no tiene factores: fije [market.lines.{line}].", {"line": "fire"})
'Incendio no tiene factores: fije [market.lines.fire].'
>>> filled("Está en {source}.", {"source": "a.xlsx, Hoja1!row 7, column K"})
'Está en a.xlsx, Hoja1!renglón 7, columna K.'
"""

import re
import tomllib
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from pathlib import Path

NAMES = Path(__file__).with_name("names.toml")

_FIELD = re.compile(r"""(?<![{./\[_])(?!(?<=[`'"])\{\w+\}[`'"])\{(\w+)\}(?! = )""")
_PLACE = re.compile(r"(?:^|(?<=!)|(?<=, ))(?:(rows?|column) (?=\d|[A-Z]+\b)|its rows$)")
_PLACE_WORDS = {"row": "renglón ", "rows": "renglones ", "column": "columna ", None: "sus renglones"}
_LISTED = re.compile(r"(?:^|(?<=, )|(?<=\())[a-z][a-z0-9_]*(?=$|,|\)| \()")
_KEY = re.compile(r"[a-z][a-z0-9_.]*")


@cache
def _names() -> dict[str, dict[str, str]]:
    kinds = tomllib.loads(NAMES.read_text("utf-8"))
    return {kind: {key: es for key, (_, es) in entries.items()} for kind, entries in kinds.items()}


def place_name(location: str) -> str:
    """A finding's `location`, or a source that ends in one. It is stored in English, in one form for programs."""
    return _PLACE.sub(lambda word: _PLACE_WORDS[word[1]], location)


def line_name(key: str) -> str:
    """A user's own line is its own name."""
    return _names()["line"].get(key, key)


def dataset_name(key: str) -> str:
    return _names()["dataset_in_text"].get(key) or _quoted(key)


def input_name(key: str) -> str:
    """Of a reserve or another result."""
    return _names()["input"].get(key) or _quoted(key)


def item_name(key: str) -> str:
    """With its key, which is what `financials` takes."""
    words = _names()["input"].get(key)
    return f"{words} (`{key}`)" if words else _quoted(key)


def gap_name(kind: str, key: str) -> str:
    if kind == "item":
        return item_name(key)
    if kind in ("dataset", "rows") and key in _names()["dataset_in_text"]:
        return dataset_name(key)
    return _quoted(key) if kind in ("column", "setting", "series") else input_name(key)


def _quoted(key: str) -> str:
    return f"`{key}`" if _KEY.fullmatch(key) else key


def _reserve_at(path: str) -> str:
    """As `fire/MXN/sonr`."""
    if path.count("/") < 2:
        return path
    line, currency, reserve = path.rsplit("/", 2)
    return f"{input_name(reserve)} de {line_name(line)} ({currency})"


def _listed(name: Callable[[str], str], qualifier: Callable[[str], str] = line_name) -> Callable[[str], str]:
    """For keys such as `a, b (line)`. Whatever else the text holds stays."""

    def named(key: re.Match[str]) -> str:
        before = key.string[: key.start()]
        return (qualifier if before.count("(") > before.count(")") else name)(key[0])

    return lambda text: _LISTED.sub(named, text)


def _source(text: str) -> str:
    return _names()["dataset_in_text"].get(text) or place_name(text)


_HOLDS: dict[str, Callable[[str], str]] = {
    field: words
    for fields, words in {
        "line lines lender whole part parts holders subject where label name": _listed(line_name),
        "reserve results": _listed(input_name),
        "reserves path": lambda paths: ", ".join(map(_reserve_at, paths.split(", "))),
        "item which what": _listed(item_name),
        "method methods booked column measure kinds missing": _listed(_quoted),
        "dataset": dataset_name,
        "source other location": _source,
    }.items()
    for field in fields.split()
}


@lru_cache(maxsize=4096)
def _prepared(template: str) -> tuple[str, frozenset[str]]:
    """With `{line_in_words}` wherever a key is to be named; and those fields."""
    named = frozenset(_FIELD.findall(template)).intersection(_HOLDS)
    return _FIELD.sub(lambda one: f"{{{one[1]}_in_words}}" if one[1] in named else one[0], template), named


def filled(template: str, fields: Mapping[str, object], name: str | None = None) -> str:
    """A field may also be a `Phrase` or a `Gap`, which has its own Spanish. `name` is the words for `{name}`."""
    template, named = _prepared(template)
    values = {field: getattr(value, "es", value) for field, value in fields.items()}
    for field in named:
        plain = isinstance(value := fields[field], str) and not hasattr(value, "es")
        values[f"{field}_in_words"] = _HOLDS[field](str(value)) if plain else values[field]
    return template.format_map(values | ({"name_in_words": name} if name else {}))
