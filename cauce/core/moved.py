"""Import paths of earlier releases, which go on working."""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    "assets.cluster": "cauce.engine.cluster",
    "assets.gaps": "cauce.valuation.set_aside",
    "assets.run": "cauce.engine.run",
    "assets.work": "cauce.engine.work",
    "cauce.archive": "cauce.ingest.archive",
    "cauce.datasets": "cauce.catalog.datasets",
    "cauce.distributions": "cauce.core.distributions",
    "cauce.errors": "cauce.core.errors",
    "cauce.figures": "cauce.core.figures",
    "cauce.financials": "cauce.valuation.financials",
    "cauce.findings": "cauce.core.findings",
    "cauce.home": "cauce.catalog.home",
    "cauce.items": "cauce.catalog.items",
    "cauce.lines": "cauce.catalog.lines",
    "cauce.months": "cauce.core.months",
    "cauce.rates": "cauce.valuation.rates",
    "cauce.settings": "cauce.catalog.settings",
    "cauce.tables": "cauce.catalog.tables",
    "cauce.text": "cauce.core.text",
    "cauce.version": "cauce.core.version",
    "cauce.warehouse.frames": "cauce.catalog.frames",
    "cauce.warehouse.sqltext": "cauce.sql.text",
    "cauce.workings": "cauce.core.workings",
    "pipelines.sample": "cauce.sample",
}


class Moved:
    """Finds a module under its old name, as the very same object."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        old = next((old for old in _MOVED if name == old or name.startswith(f"{old}.")), None)
        return old and ModuleSpec(name, self, origin=_MOVED[old] + name.removeprefix(old))  # type: ignore[arg-type, return-value]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ and module.__spec__.origin
        sys.modules[module.__name__] = importlib.import_module(module.__spec__.origin)
