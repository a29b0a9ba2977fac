"""The pack as an asset. It reads a published revision and values nothing, so it is no part of the monthly job."""

from collections.abc import Iterator
from typing import Any

import dagster as dg
from pydantic import Field

from cauce.core.errors import CauceError
from cauce.core.months import parse_month
from cauce.warehouse import Warehouse
from pipelines.graph.nodes import VALUATION
from pipelines.resource import WarehouseResource
from pipelines.watchdog import FOLDER_TAG

PACK = "pack"
_CHECKS = {
    "ties_to_views": "Whether each table adds up to the published view that it shows.",
    "complete": "Whether the reserves and the three solvency parameters in it are complete.",
    "current": "Whether the revision still rests on the latest of the month before.",
}


class PackConfig(dg.Config):
    company: str | None = Field(default=None, description="One company's key; else a pack for each")


def pack_asset(months: dg.PartitionsDefinition) -> dg.AssetsDefinition:
    @dg.asset(
        deps=[VALUATION],
        group_name="publication",
        partitions_def=months,
        check_specs=[
            dg.AssetCheckSpec(name, asset=PACK, description=about, partitions_def=months)
            for name, about in _CHECKS.items()
        ],
    )
    def pack(
        context: dg.AssetExecutionContext, config: PackConfig, warehouse: WarehouseResource
    ) -> Iterator[Any]:
        """Each company's tables for filing and its evidence for whoever certifies, from the month's latest revision."""
        from cauce.reports.pack import companies_of, make_pack  # slow to import, and seldom needed

        store = Warehouse(warehouse.folder, warehouse.folder.operations().wait_seconds)
        try:
            revision = store.revision(parse_month(context.partition_key))
            names = [config.company] if config.company else companies_of(store, revision)
            packs = {name: make_pack(store, revision, name) for name in names}
        except CauceError as error:
            raise dg.Failure(str(error), allow_retries=False) from None
        wrong = {
            "ties_to_views": [f"{name}: {sheet}" for name, one in packs.items() for sheet in one.untied],
            "complete": [f"{name}: {view}" for name, one in packs.items() for view in one.incomplete],
            "current": sorted({notice.en for one in packs.values() for notice in one.outdated}),
        }
        folders = {name: dg.MetadataValue.path(one.folder) for name, one in packs.items()}
        yield dg.MaterializeResult(
            metadata=folders | {"revision": revision.revision},
            data_version=dg.DataVersion(revision.fingerprint),
            check_results=[
                dg.AssetCheckResult(
                    check_name=name,
                    passed=not found,
                    description="; ".join(found) or None,
                    severity=dg.AssetCheckSeverity.WARN
                    if name == "complete"
                    else dg.AssetCheckSeverity.ERROR,
                )
                for name, found in wrong.items()
            ],
        )

    return pack


def pack_job(folder: str) -> Any:
    about = "Write each company's pack from a published month. Values nothing."
    return dg.define_asset_job("filing_pack", [PACK], description=about, run_tags={FOLDER_TAG: folder})
