"""Publishers' layouts, and the settings that apply to a file."""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterable
from functools import cache
from importlib.resources import files
from typing import Any

from cauce.catalog.settings.files import FileRule


class Layout(FileRule):
    pattern: str = "**"
    name: str
    dataset: str
    recognised_by: tuple[str, ...]
    line_in_file_name: bool = False
    booked: tuple[str, str] | None = None
    """Beside a triangle's paid claims: the column of incurred ones, and that of the bulk reserves in them."""


@cache
def data_file(name: str) -> dict[str, Any]:
    """`<name>.toml`, or the tables of all the files in the folder of that name."""
    folder = files(__name__) / name
    if not folder.is_dir():
        return tomllib.loads((files(__name__) / f"{name}.toml").read_text("utf-8"))
    tables: dict[str, Any] = {}
    for file in sorted(folder.iterdir(), key=lambda file: file.name):
        for title, table in tomllib.loads(file.read_text("utf-8")).items():
            tables[title] = tables.get(title, {}) | table
    return tables


@cache
def layouts_of(dataset: str) -> list[Layout]:
    return [Layout(**one) for one in data_file("publishers")["layouts"] if one["dataset"] == dataset]


def rules_for(name: str, rules: Iterable[FileRule]) -> list[FileRule]:
    """The rules whose pattern matches a path under `inputs/`, in any case, as on Windows."""
    return [rule for rule in rules if _expression(rule.pattern).fullmatch(_composed(name))]


def merged(rules: Collection[FileRule]) -> FileRule:
    """One rule in which the later prevail, entry by entry."""
    settings: dict[str, Any] = {"pattern": "**"}
    for rule in rules:
        for key in rule.model_fields_set & FileRule.model_fields.keys():
            if (value := getattr(rule, key)) is not None:
                settings[key] = settings.get(key, {}) | value if isinstance(value, dict) else value
    return FileRule(**settings)


@cache
def _expression(pattern: str) -> re.Pattern[str]:
    """Brackets stand for themselves: folders are named `Cierre [2018]` more often than sets are wanted."""
    pattern = _composed(pattern).removeprefix("./").removeprefix("inputs/")
    signs = {"**/": "(?:.*/)?", "**": ".*", "*": ".*", "?": "."}
    parts = (signs.get(part, re.escape(part)) for part in re.split(r"(\*\*/|\*\*|\*|\?)", pattern))
    return re.compile("".join(parts), re.IGNORECASE | re.DOTALL)


def _composed(path: str) -> str:
    return unicodedata.normalize("NFC", path.replace("\\", "/"))
