"""The valuation in Dagster: one op behind every asset, so that more nodes cost no more steps."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from cauce.catalog.datasets import Field
from cauce.catalog.tables import Table, all_tables
from pipelines.graph.checks import checks_of
from pipelines.graph.nodes import VALUATION, Node, all_nodes, read_from
from pipelines.graph.record import materialise
from pipelines.resource import WarehouseResource


def all_assets(months: dg.PartitionsDefinition) -> list[dg.AssetsDefinition]:
    nodes = all_nodes().values()

    @dg.multi_asset(
        specs=[_spec(node, months) for node in nodes],
        check_specs=[
            dg.AssetCheckSpec(name, asset=node.name.split("/"), description=about, partitions_def=months)
            for node in nodes
            for name, about in checks_of(node).items()
        ],
        can_subset=True,
    )
    def month(context: dg.AssetExecutionContext, warehouse: WarehouseResource) -> Iterator[Any]:
        keys = {*context.selected_asset_keys, *(key.asset_key for key in context.selected_asset_check_keys)}
        selected = {key.to_user_string() for key in keys}
        yield from materialise(context.instance, warehouse, context.partition_key, selected)

    return [month]


def _spec(node: Node, months: dg.PartitionsDefinition) -> dg.AssetSpec:
    described = (one.description for one in (node.step, node.view) if one)
    metadata: dict[str, object] = {}
    if node.table:
        metadata = {"dagster/column_schema": _columns(node.table)}
        if traced := _lineage(node, node.table):
            metadata["dagster/column_lineage"] = traced
    if node.view and node.view.published:
        metadata["dagster/table_name"] = node.name
    return dg.AssetSpec(
        node.name.split("/"),
        description="\n\n".join(described),
        group_name=node.group,
        deps=[dg.AssetKey(name.split("/")) for name in sorted(node.deps)],
        partitions_def=months,
        code_version=node.code_version,
        kinds={"duckdb"} if "dagster/table_name" in metadata or node.name == VALUATION else set(),
        metadata=metadata,
        skippable=True,
    )


def _columns(table: Table) -> dg.TableSchema:
    return dg.TableSchema(
        [
            dg.TableColumn(
                column.name,
                column.sql_type,
                column.description,
                dg.TableColumnConstraints(nullable=not (isinstance(column, Field) and column.required)),
            )
            for column in table.columns
        ]
    )


def _lineage(node: Node, table: Table) -> dg.TableColumnLineage | None:
    """Where each column comes from, among the nodes that this one rests on."""
    sources: dict[str, set[tuple[str, str]]] = {}
    for column in table.columns:
        for source, _, name in (one.partition(".") for one in column.sources):
            for step in node.sources:
                for origin in read_from(all_tables()[source], step, all_nodes()):
                    sources.setdefault(column.name, set()).add((origin, name))
        if node.name != f"validated/{table.name}" and isinstance(column, Field):
            sources[column.name] = {(f"validated/{table.name}", column.name)}
    known = {
        column: [dg.TableColumnDep(dg.AssetKey(origin.split("/")), name) for origin, name in sorted(found)]
        for column, found in sources.items()
    }
    return dg.TableColumnLineage(known) if known else None
