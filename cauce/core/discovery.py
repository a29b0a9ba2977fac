"""Collect declarations from a package's modules and from plug-ins, so that adding one touches no list."""

import importlib
import pkgutil
from collections.abc import Iterator
from functools import cache
from types import ModuleType
from typing import TypeVar

from cauce.core.errors import CauceError

T = TypeVar("T")
PLUGINS = "cauce.plugins"


def declared(package: str, kind: type[T], *, plugins: bool = False) -> list[T]:
    """Every module-level instance of `kind` under `package`, and perhaps in the `plugins`, once each."""
    found: dict[int, T] = {}
    for root in (importlib.import_module(package), *(installed_plugins() if plugins else ())):
        for module in _modules(root):
            found |= {id(value): value for value in vars(module).values() if isinstance(value, kind)}
    return list(found.values())


@cache
def plugin_names() -> tuple[str, ...]:
    """The modules and packages that installed distributions name under the entry point `cauce.plugins`."""
    from importlib.metadata import entry_points

    return tuple(sorted({point.module for point in entry_points(group=PLUGINS)}))


def installed_plugins() -> Iterator[ModuleType]:
    for name in plugin_names():
        try:
            yield importlib.import_module(name)
        except Exception as error:  # whatever a user's code may raise
            raise CauceError(
                f"The plug-in {name} cannot be loaded: {error!r}. Mend it, or uninstall it.",
                f"No se puede cargar el complemento {name}: {error!r}. Corríjalo o desinstálelo.",
            ) from error


def _modules(root: ModuleType) -> Iterator[ModuleType]:
    yield root
    for found in pkgutil.walk_packages(getattr(root, "__path__", []), f"{root.__name__}."):
        yield importlib.import_module(found.name)
