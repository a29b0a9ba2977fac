"""Everything that a user's program may rely on, a line each: python -m tests.manual.surface"""

import dataclasses
import importlib
import inspect
import pkgutil
from pathlib import Path

import typer

import cauce
from assets.step import all_steps
from cauce.catalog.datasets import every_dataset
from cauce.catalog.items import all_items
from cauce.catalog.parameters import Parameters
from cauce.catalog.settings.template import headings
from cauce.catalog.tables import projection_tables
from cauce.warehouse import Revision
from cauce.warehouse.schema import published_tables, stored_columns, stored_name
from pipelines.cli import app

PINNED = Path(__file__).with_suffix(".txt")


def exported():
    for found in pkgutil.walk_packages(cauce.__path__, "cauce."):
        module = importlib.import_module(found.name)
        for name in getattr(module, "__all__", ()):
            yield f"{found.name}.{name}", getattr(module, name)


def surface():
    """Each thing with its parts, in order."""
    things = {}
    for name, value in exported():
        things[f"python {name}"] = list(inspect.signature(value).parameters) if callable(value) else []
    for name, command in typer.main.get_command(app).commands.items():
        things[f"command {name}"] = [parameter.opts[0] for parameter in command.params]
    things |= {f"settings {h.title or '[]'}": [entry.name for entry in h.entries] for h in headings()}
    things |= {f"dataset {d.name}": [field.name for field in d.fields] for d in every_dataset().values()}
    views = (*published_tables(), *projection_tables())
    things |= {f"view {t.name}": list(map(stored_name, stored_columns(t))) for t in views}
    things["view valuations"] = [field.name for field in dataclasses.fields(Revision)]
    things |= {"all items": list(all_items()), "all assets": sorted(all_steps())}
    for parameter in Parameters():
        area, _, name = parameter.name.partition(".")
        things.setdefault(f"parameters {area}", []).append(name)
    return dict(sorted(things.items()))


def pinned():
    lines = (line.partition(":") for line in PINNED.read_text("utf-8").splitlines())
    return {thing: parts.split() for thing, _, parts in lines}


if __name__ == "__main__":
    PINNED.write_text(
        "".join(f"{' '.join([f'{thing}:', *parts])}\n" for thing, parts in surface().items()), "utf-8"
    )
