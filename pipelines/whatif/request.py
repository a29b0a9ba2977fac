"""What was asked for on the command line."""

import math
import tomllib
from collections.abc import Iterable
from typing import Any

from cauce.capital.whatif.shocks import Shocks
from cauce.core.errors import CauceError

# The least and the most that is taken for a shock, rather than for a percentage without its sign.
_RANGES = {"claims": (-1.0, 4.99), "rates": (-0.2, 0.2), "equities": (-1.0, 1.0)}
_RANGES |= {"mortality": (-0.99, 4.99), "lapses": (-1.0, 4.99)}
_SHOCKS = ", ".join([*_RANGES, "reinsurer", "principal"])


def parse_shocks(texts: Iterable[str]) -> Shocks:
    shocks: dict[str, Any] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        name = "lapses" if name == "lapse" else name
        if name in shocks:
            raise CauceError(f"The shock {name} is given twice.", f"El choque {name} se indicó dos veces.")
        if name in _RANGES:
            shocks[name] = _size(name, value)
        elif name == "reinsurer":
            shocks[name] = value
        elif name == "principal" and not value:
            shocks[name] = True
        else:
            raise CauceError(
                f"'{text}' is not a shock. They are: {_SHOCKS}.", f"'{text}' no es un choque. Son: {_SHOCKS}."
            )
    return Shocks(**shocks)


def changed(settings: dict[str, Any], texts: Iterable[str]) -> dict[str, Any]:
    """The settings, with each `name=value` applied. A value that is not TOML is taken as text."""
    for text in texts:
        name, _, value = text.partition("=")
        try:
            change = tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            if not value:
                raise CauceError(
                    f"'{text}' is not a setting. Write it as name=value.",
                    f"'{text}' no es una opción. Escríbala como nombre=valor.",
                ) from None
            change = {}
            *sections, last = name.strip().split(".")
            inner = change
            for section in sections:
                inner = inner.setdefault(section, {})
            inner[last] = value.strip()
        settings = _merged(settings, change)
    return settings


def _merged(base: dict[str, Any], change: dict[str, Any]) -> dict[str, Any]:
    return base | {
        name: _merged(base[name], value)
        if isinstance(value, dict) and isinstance(base.get(name), dict)
        else value
        for name, value in change.items()
    }


def _size(name: str, text: str) -> float:
    least, most = _RANGES[name]
    try:
        size = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        size = math.nan
    if not least <= size <= most:
        raise CauceError(
            f"{name}={text}: write a change from {least:.0%} to {most:.0%}, as {name}=1% or {name}=0.01.",
            f"{name}={text}: escriba un cambio de {least:.0%} a {most:.0%}, como {name}=1% o {name}=0.01.",
        )
    return size
