"""Each step's assets, their edges and their declared columns."""

from dataclasses import dataclass
from datetime import timedelta

import dagster as dg

from assets.step import all_steps, graph
from cauce.catalog.datasets import Dataset, Field
from cauce.catalog.tables import Table, all_tables
from cauce.engine.steps import Step

# A month, and a few days for its files to arrive.
_MONTHLY = dg.FreshnessPolicy.time_window(fail_window=timedelta(days=40), warn_window=timedelta(days=33))
_WATCHED = ("inputs", "valuation")


@dataclass(frozen=True)
class Part:
    """An asset: a `whole` step, or one of the datasets that `validated` yields. `table` is what it previews."""

    key: dg.AssetKey
    table: Table | None
    checks: tuple[str, ...]
    whole: bool


def parts(step: Step) -> list[Part]:
    shown = all_tables()["capital"] if step.name == "valuation" else next(iter(step.writes), None)
    return [Part(dg.AssetKey(step.name.split("/")), shown, step.checks, whole=True)]


def asset_specs(step: Step, months: dg.PartitionsDefinition) -> list[dg.AssetSpec]:
    return [
        dg.AssetSpec(
            part.key,
            description=step.description if part.whole or not part.table else part.table.description,
            group_name=step.group if part.whole else "datasets",
            deps=_edges(step),
            partitions_def=months,
            kinds={"duckdb"} if step.name == "valuation" else set(),
            freshness_policy=_MONTHLY if step.name in _WATCHED else None,
            metadata=_columns(step, part) | _tables(step, part),
        )
        for part in parts(step)
    ]


def lineage(step: Step, table: Table) -> dg.TableColumnLineage | None:
    """Where each column comes from, among the assets that this step rests on."""
    sources = {
        column.name: [
            dg.TableColumnDep(key, source.partition(".")[2])
            for source in column.sources
            for key in _keys_of(all_tables()[source.partition(".")[0]], step)
        ]
        for column in table.columns
    }
    known = {name: found for name, found in sources.items() if found}
    return dg.TableColumnLineage(known) if known else None


def _keys_of(table: Table, reader: Step) -> list[dg.AssetKey]:
    return [
        dg.AssetKey(one.name.split("/"))
        for one in graph().writers(table)
        if one is reader or one in graph().ancestors(reader)
    ]


def _edges(step: Step) -> list[dg.AssetDep]:
    if step.group == "publication":
        # It reads every table; an edge from each would hide the method, and the last ones imply the rest.
        implied = frozenset().union(*map(graph().ancestors, graph().upstream(step)))
        keys = {dg.AssetKey(one.name.split("/")) for one in graph().upstream(step) if one not in implied}
    else:
        keys = {key for table in step.reads for key in _keys_of(table, step)}
        keys |= {dg.AssetKey(all_steps()[name].name.split("/")) for name in step.after}
    return [dg.AssetDep(key) for key in sorted(keys - {dg.AssetKey(step.name.split("/"))})]


def _columns(step: Step, part: Part) -> dict[str, object]:
    if part.table is None:
        return {}
    columns = [
        dg.TableColumn(
            column.name,
            column.sql_type,
            column.description,
            dg.TableColumnConstraints(nullable=not (isinstance(column, Field) and column.required)),
        )
        for column in part.table.columns
    ]
    described: dict[str, object] = {"dagster/column_schema": dg.TableSchema(columns)}
    if traced := lineage(step, part.table):
        described["dagster/column_lineage"] = traced
    return described


def _tables(step: Step, part: Part) -> dict[str, object]:
    views = [table.name for table in step.writes if table.published and not isinstance(table, Dataset)]
    return {"published_views": ", ".join(views)} if views and part.whole else {}
