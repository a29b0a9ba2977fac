"""The settings as text for people: the commented `cauce.toml`, and the rows of the reference page."""

import json
import textwrap
import typing
from collections.abc import Iterator
from dataclasses import dataclass

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from cauce.catalog.settings import Settings
from cauce.core.findings import Language


@dataclass(frozen=True)
class Entry:
    """`default` is TOML, or None for a setting that has no default."""

    name: str
    default: str | None
    required: bool
    description: str


@dataclass(frozen=True)
class Heading:
    """`title` is as written in TOML: `[market]`, `[[files]]`, or nothing for the top of the file."""

    title: str
    description: str
    entries: list[Entry]


def headings(model: type[BaseModel] = Settings, path: str = "", title: str = "") -> Iterator[Heading]:
    entries, nested = [], []
    for name, field in model.model_fields.items():
        kinds = (field.annotation, *typing.get_args(field.annotation))
        inner = next((k for k in kinds if isinstance(k, type) and issubclass(k, BaseModel)), None)
        if inner and typing.get_origin(field.annotation) is not dict:
            brackets = "[{}]" if inner is field.annotation else "[[{}]]"
            nested.append((inner, f"{path}{name}.", brackets.format(path + name)))
        else:
            default = None if field.is_required() else field.get_default(call_default_factory=True)
            entries.append(Entry(name, _toml(default), field.is_required(), _one_line(field.description)))
    if entries:
        yield Heading(title, _one_line(model.__doc__), entries)
    for section in nested:
        yield from headings(*section)


def commented_settings(language: Language) -> str:
    lines = [
        "# Cauce's settings. Everything has a default: to change one, remove its # and that of its [section]."
    ]
    for heading in headings():
        if heading.title:
            lines += ["", "", *_comment(heading.description), f"# {heading.title}"]
        for entry in heading.entries:
            chosen = entry.name == "language" and not heading.title
            setting = f'language = "{language}"' if chosen else f"# {entry.name} = {entry.default or '...'}"
            lines += ["", *_comment(entry.description), setting]
    return "\n".join(lines) + "\n"


def _toml(value: object) -> str | None:
    plain = to_jsonable_python(value)
    if isinstance(plain, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {_toml(inner)}" for key, inner in plain.items()) + "}"
    return None if plain is None else json.dumps(plain)


def _one_line(text: str | None) -> str:
    return " ".join((text or "").split())


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, 108, initial_indent="## ", subsequent_indent="## ")
