"""Every regulatory or modelling constant, with its source and the date from which it holds.

The TOML files beside this one hold an entry for each: `value`, `source`, `from` and `about`. A value is a
number or a table of numbers. A constant that has changed is an array of entries. A source ends in its mark:
`(text)` if the value was read in the text cited, `(inferred)` if it is a reading of it, `(unverified)` if it is from
memory or second hand, and `(ours)` if Cauce chose or calibrated it.
Without one it is unverified, unless Cauce is its source.

>>> Parameters()["risk_margin.cost_of_capital"]
0.1
>>> Parameters(overrides={"risk_margin.cost_of_capital": 0.06})["risk_margin.cost_of_capital"]
0.06
"""

import difflib
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any

from cauce.core.errors import CauceError
from cauce.core.figures import Figure, given

_MARK = re.compile(r"\((text|inferred|unverified|ours)\)$")


@dataclass(frozen=True)
class Parameter:
    name: str
    value: float
    source: str
    valid_from: date
    about: str
    mark: str = "unverified"


class Parameters:
    """The constants in force at `month`, or the latest ones. Before its first date, an entry's first value."""

    def __init__(self, month: date = date.max, overrides: Mapping[str, float] | None = None) -> None:
        self._in_force: dict[str, Parameter] = {}
        for entry in _shipped():
            if entry.name not in self._in_force or entry.valid_from <= month:
                self._in_force[entry.name] = entry
        for name, value in (overrides or {}).items():
            if name not in self._in_force:
                near = difflib.get_close_matches(name, self._in_force, n=1)
                hint = f"Did you mean '{near[0]}'?" if near else "The view `parameters` lists them."
                pista = f"¿Quiso decir '{near[0]}'?" if near else "La vista `parameters` los enumera."
                raise CauceError(
                    f"cauce.toml, [parameters]: there is no parameter '{name}'. {hint}",
                    f"cauce.toml, [parameters]: no existe el parámetro '{name}'. {pista}",
                )
            entry = self._in_force[name]
            self._in_force[name] = replace(entry, value=float(value), source="cauce.toml", mark="overridden")

    def __getitem__(self, name: str) -> float:
        return self._in_force[name].value

    def __contains__(self, name: str) -> bool:
        return name in self._in_force

    def __iter__(self) -> Iterator[Parameter]:
        return iter(sorted(self._in_force.values(), key=lambda parameter: parameter.name))

    def figure(self, name: str) -> Figure:
        """The constant as a leaf of an explanation."""
        return given(name, self[name], source=self._in_force[name].source)

    def table(self, name: str) -> dict[str, float]:
        """The constants under `name`, keyed by the rest of their names."""
        prefix = f"{name}."
        return {k.removeprefix(prefix): p.value for k, p in self._in_force.items() if k.startswith(prefix)}


def flattened(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested tables as dotted names."""
    flat: dict[str, Any] = {}
    for key, value in values.items():
        flat |= flattened(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {prefix + key: value}
    return flat


@cache
def _shipped() -> tuple[Parameter, ...]:
    documents = sorted((f for f in files(__name__).iterdir() if f.name.endswith(".toml")), key=str)
    entries = (entry for f in documents for entry in _entries("", tomllib.loads(f.read_text("utf-8"))))
    return tuple(sorted(entries, key=lambda entry: entry.valid_from))


def _entries(name: str, node: Any) -> Iterator[Parameter]:
    if isinstance(node, list):
        for dated in node:
            yield from _entries(name, dated)
    elif "value" in node and "source" in node:
        unmarked = "ours" if node["source"].startswith("Cauce") else Parameter.mark
        mark = found[1] if (found := _MARK.search(node["source"])) else unmarked
        for key, value in flattened({name: node["value"]}).items():
            yield Parameter(key, float(value), node["source"], node["from"], node["about"], mark)
    else:
        for key, child in node.items():
            yield from _entries(f"{name}.{key}".lstrip("."), child)
