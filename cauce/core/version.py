"""Which code made a figure."""

import hashlib
import importlib.util
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from cauce import __version__
from cauce.core.discovery import plugin_names

_ROOT = Path(__file__).parents[2]
_PACKAGES = ("assets", "cauce", "expectations")
# These show figures, or make up inputs, and change none.
_PRESENTATION = "cauce/reports/"
_SAMPLE = "cauce/sample/"
_SOURCES = (".py", ".sql", ".toml", ".csv", ".json", ".yaml", ".yml", ".html", ".css")


@cache
def code_version() -> str:
    """The release, and a hash of its formulas, layouts, constants and suites, and of the plug-ins' code."""
    files = [(name, path) for name, path in _files() if not name.startswith((_PRESENTATION, _SAMPLE))]
    return f"{__version__}+{_digest([*files, *_plugin_files()])}"


@cache
def reports_version() -> str:
    return _digest([(name, path) for name, path in _files() if name.startswith(_PRESENTATION)])


@cache
def _files() -> list[tuple[str, Path]]:
    return [one for package in _PACKAGES for one in _under(_ROOT / package)]


def _plugin_files() -> Iterator[tuple[str, Path]]:
    """The whole of each one's top package, since the module that is named may import its neighbours."""
    for top in sorted({name.partition(".")[0] for name in plugin_names()}):
        if spec := importlib.util.find_spec(top):
            for place in spec.submodule_search_locations or [str(spec.origin)]:
                yield from _under(Path(place))


def _under(top: Path) -> list[tuple[str, Path]]:
    paths = [path for path in top.rglob("*.*") if path.suffix in _SOURCES] if top.is_dir() else [top]
    return sorted((path.relative_to(top.parent).as_posix(), path) for path in paths)


def _digest(files: list[tuple[str, Path]]) -> str:
    digest = hashlib.sha256()
    for name, path in files:
        digest.update(name.encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
