"""The small company, with a balance sheet; and what Dagster shows of it."""

import dagster as dg

from pipelines.definitions import definitions
from tests import small

OWN_FUNDS = "SELECT own_funds FROM capital WHERE regime = 'cusf' AND month = '2018-12-31'"


def fill(folder, liabilities=1000, premium=3650):
    small.fill(folder, small.POLICIES.replace("3650", str(premium)))
    folder.put("holdings", "company,holding,asset_class,value\nacme,bank,cash,9000\n")
    folder.put(
        "financials",
        f"company,month,item,amount\nacme,2018-11,rcs,700\nacme,2018-12,other_liabilities,{liabilities}\n"
        "acme,2018-12,other_assets,0\n",
    )
    return folder


def materialise(folder, instance, selection, month="2018-12", **options):
    """As the UI does. `selection` is in Dagster's syntax, or a list of names."""
    defs = definitions(folder.home, **options)
    if isinstance(selection, str):
        keys = dg.AssetSelection.from_string(selection).resolve(defs.resolve_asset_graph())
    else:
        keys = [dg.AssetKey(name.split("/")) for name in selection]
    return defs.resolve_implicit_global_asset_job_def().execute_in_process(
        {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}},
        instance,
        partition_key=month,
        asset_selection=list(keys),
        raise_on_error=False,
    )


def shown(instance, name):
    event = instance.get_latest_materialization_event(dg.AssetKey(name.split("/")))
    return {key: value.value for key, value in event.asset_materialization.metadata.items()}


def checked(instance, name, check):
    """The latest evaluation of each month."""
    key = dg.AssetCheckKey(dg.AssetKey(name.split("/")), check)
    history = instance.event_log_storage.get_asset_check_execution_history(key, 999)
    evaluations = [one.evaluation for one in reversed(history)]
    return {one.partition: one for one in evaluations if isinstance(one, dg.AssetCheckEvaluation)}
