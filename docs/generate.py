"""Write the reference pages from the declarations: python -m docs.generate"""

from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

from assets.step import all_steps
from cauce.catalog.datasets import Dataset, Field, every_dataset
from cauce.catalog.items import all_items
from cauce.catalog.parameters import Parameters
from cauce.catalog.settings.template import headings
from cauce.catalog.tables import projection_tables
from cauce.warehouse.schema import published_tables, stored_columns

FOLDER = Path(__file__).with_name("reference")
_GENERATED = "<!-- Written by `python -m docs.generate` from the declarations. Edit those, not this page. -->"


def pages() -> dict[str, str]:
    written = {
        "datasets.md": _datasets(),
        "items.md": _items(),
        "settings.md": _settings(),
        "parameters.md": _parameters(),
        "views.md": _views(),
        "assets.md": _assets(),
    }
    return {name: "\n\n".join([_GENERATED, *blocks]) + "\n" for name, blocks in written.items()}


def _datasets() -> Iterable[str]:
    yield "# Datasets"
    yield (
        "Each is a folder under `inputs/`, and each is optional. Columns in bold are required. Headings match "
        "whatever their case, accents and spacing. [Inputs](../inputs.md) has the forms that a file may take."
    )
    for dataset in every_dataset().values():
        yield f"## `{dataset.name}`"
        yield dataset.description + (f" Key: {_code(dataset.key)}." if dataset.key else "")
        rows = (
            (f"**`{f.name}`**" if f.required else f"`{f.name}`", f.type, _meaning(f), ", ".join(f.aliases))
            for f in dataset.fields
        )
        yield _table(("Column", "Type", "Meaning", "Also headed"), rows)


def _meaning(field: Field) -> str:
    choices = f". One of {_code(field.choices)}" if field.choices else ""
    return field.description + choices + ("" if field.default is None else f". Default: `{field.default}`")


def _items() -> Iterable[str]:
    yield "# Items of `financials`"
    yield (
        "An amount serves only the month that it is dated. A *carried* item dated last month is this month's "
        "opening balance, and prevails over the one that Cauce published."
    )
    rows = (
        (f"`{item.name}`", item.description + item.carried * " (*carried*)", ", ".join(item.aliases))
        for item in all_items().values()
    )
    yield _table(("Item", "Meaning", "Also written"), rows)


def _settings() -> Iterable[str]:
    yield "# Settings"
    yield (
        "`cauce.toml` is optional, and `cauce init` writes one with all of this as comments. A misspelt name is "
        "an error. Everything but `[operations]` is stored with each revision and enters its fingerprint."
    )
    for heading in headings():
        if heading.title:
            yield f"## `{heading.title}`"
            yield heading.description
        rows = (
            (
                f"`{e.name}`",
                "required" if e.required else f"`{e.default}`" if e.default else "",
                e.description,
            )
            for e in heading.entries
        )
        yield _table(("Setting", "Default", "Meaning"), rows)


def _parameters() -> Iterable[str]:
    yield "# Parameters"
    yield (
        "The constants in `cauce/catalog/parameters/`, at their latest values. A month uses those in force at its end "
        "(or a constant's first value, before its first date), and the view `parameters` records them. To "
        "override one, in `cauce.toml`:"
    )
    yield "```toml\n[parameters]\nrisk_margin.cost_of_capital = 0.06\n```"
    yield (
        "The mark says how far to trust each: read in the `text` cited, `inferred` from it, `unverified` because it "
        "is from memory or second hand, or `ours`. See [the law in force](../law.md)."
    )
    for area, parameters in groupby(Parameters(), lambda one: one.name.partition(".")[0]):
        yield f"## `{area}`"
        rows = (
            ("<br>".join(f"`{one.name}` = {one.value:.10g}" for one in same), *rest)
            for rest, same in groupby(
                parameters,
                lambda one: (
                    one.about,
                    one.source.removesuffix(f" ({one.mark})"),
                    one.mark,
                    str(one.valid_from),
                ),
            )
        )
        yield _table(("Value", "Meaning", "Source", "Mark", "From"), rows)


def _views() -> Iterable[str]:
    yield "# Views"
    yield (
        "Each view shows every month's latest revision, and has `month` (its last day) and `revision` besides the "
        "columns below. `history.<view>` has every revision. Amounts are in pesos. "
        "[Operations](../operations.md#revisions) describes the view `valuations`."
    )
    datasets = [table.name for table in published_tables() if isinstance(table, Dataset)]
    yield (
        f"These validated [datasets](datasets.md) are views too, with `file`, `sheet` and `row`: {_code(datasets)}. "
        "A dataset's own `month` is there called `data_month`."
    )
    for table in (one for one in (*published_tables(), *projection_tables()) if not isinstance(one, Dataset)):
        yield f"## `{table.name}`"
        yield table.description
        yield _table(("Column", "Meaning"), ((f"`{c.name}`", c.description) for c in stored_columns(table)))


def _assets() -> Iterable[str]:
    yield "# Assets"
    rows = (
        (
            f"`{step.name}`",
            step.group,
            step.description,
            _code(table.name for table in step.writes if table.published and not isinstance(table, Dataset)),
        )
        for step in sorted(all_steps().values(), key=lambda step: (step.group, step.name))
    )
    yield _table(("Asset", "Group", "What it is", "Views"), rows)


def _code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _table(names: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (
        " | ".join(cell.replace("|", "\\|") for cell in row) for row in (names, ["---"] * len(names), *rows)
    )
    return "\n".join(f"| {line} |" for line in lines)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, text in pages().items():
        (FOLDER / name).write_text(text, "utf-8", newline="\n")
