"""The lineage, partial runs, refusals and staleness, on a real instance."""

from datetime import date

import dagster as dg
import pytest

from assets.step import all_steps, graph
from cauce.catalog.datasets import all_datasets
from cauce.core.errors import CauceError
from cauce.core.months import month_end
from cauce.warehouse.schema import published_tables
from pipelines import watchdog
from pipelines.commands.close import close
from pipelines.commands.run import run
from pipelines.definitions import definitions
from pipelines.graph.nodes import all_nodes
from pipelines.instance import open_instance
from pipelines.periods import previous_month
from tests import small
from tests.operations import company

DECEMBER, JANUARY = date(2018, 12, 31), date(2019, 1, 31)


def test_each_step_dataset_and_view_has_a_node_drawn_after_exactly_the_steps_that_it_needs():
    nodes, reached = all_nodes(), {}
    assert {*all_steps(), *all_datasets(), *(table.name for table in published_tables())} == set(nodes)
    for name, node in nodes.items():
        reached[name] = {node.step}.union(*(reached[dep] for dep in node.deps)) - {None}
        assert reached[name] == set(graph().steps_to(*(step.name for step in node.sources))), name


def test_the_months_offered_run_from_the_folders_first_to_the_last_that_has_ended(folder):
    folder.home.exports(DECEMBER, 1).mkdir(parents=True)
    months = definitions(folder.home).resolve_all_asset_specs()[0].partitions_def.get_partition_keys()
    assert (months[0], months[-1]) == ("2018-12", f"{previous_month():%Y-%m}")


def test_a_month_that_has_not_ended_is_refused(folder):
    with pytest.raises(CauceError, match="has not ended"):
        run(small.fill(folder).home, [previous_month(), month_end(previous_month(), 1)])
    assert not folder.home.warehouse.exists()


def test_the_watchdog_leaves_other_peoples_runs_alone(folder, monkeypatch):
    monkeypatch.setattr(watchdog, "_QUIET_SECONDS", -1)
    with open_instance(folder.home) as instance:
        for owner in (None, "/another/folder", str(folder.root)):
            tags = {watchdog.FOLDER_TAG: owner} if owner else {}
            started = instance.add_run(dg.DagsterRun("job", status=dg.DagsterRunStatus.STARTED, tags=tags))
            instance.report_engine_event("started", started)
        assert watchdog.fail_dead_runs(folder.home, instance) == 1
        assert [one.status.value for one in instance.get_runs()] == ["FAILURE", "STARTED", "STARTED"]


def test_the_sensor_tries_a_failed_run_three_times_and_again_when_a_suite_changes(folder):
    small.fill(folder).settings("[operations]\nsettle_seconds = 0")
    sensor = definitions(folder.home).resolve_sensor_def("inputs_changed")
    with open_instance(folder.home) as instance:
        context = dg.build_sensor_context(instance=instance)

        def fails():
            if asked := isinstance(request := sensor(context), dg.RunRequest):
                instance.add_run(dg.DagsterRun("job", status=dg.DagsterRunStatus.FAILURE, tags=request.tags))
            return asked

        assert [fails() for _ in range(6)] == [False, True, True, True, False, False]
        (folder.root / "expectations").mkdir()
        (folder.root / "expectations/policies.json").write_text("{}")
        assert [fails(), fails()] == [False, True]


def recorded(instance):
    events = instance.all_logs(
        instance.get_runs(limit=1)[0].run_id, dg.DagsterEventType.ASSET_MATERIALIZATION
    )
    return {event.asset_materialization.asset_key.to_user_string() for event in events}


def failed(folder, instance):
    months = definitions(folder.home).resolve_all_asset_specs()[0].partitions_def
    statuses = {
        name: instance.get_status_by_partition(dg.AssetKey(name.split("/")), ["2018-12"], months)["2018-12"]
        for name in all_nodes()
    }
    return {name for name, status in statuses.items() if status.value == "FAILED"}


@pytest.mark.slow
def test_partial_runs_and_refusals_show_what_is_true(folder):
    run(company.fill(folder).home, [DECEMBER])
    before = folder.value(company.OWN_FUNDS)
    with open_instance(folder.home) as instance:
        assert recorded(instance) == set(all_nodes())
        run(folder.home, [DECEMBER])
        assert recorded(instance) == {"valuation"}

        company.fill(folder, liabilities=1400)
        assert company.materialise(folder, instance, ["capital", "reserves"]).success
        assert "financials" in recorded(instance)
        assert not {"valuation", "curves"} & recorded(instance)
        assert company.shown(instance, "capital")["published"].startswith("No")
        assert company.shown(instance, "reserves")["published"] == "Yes"
        assert folder.value(company.OWN_FUNDS) == before

        assert company.materialise(folder, instance, "group:datasets+").success
        assert folder.value(company.OWN_FUNDS) == pytest.approx(before - 400)
        assert company.shown(instance, "capital")["published"] == "Yes"

        close(folder.home, DECEMBER)
        assert not company.materialise(company.fill(folder), instance, "*").success
        assert failed(folder, instance) == {"valuation"}
        empty = folder.put("policies/empty.csv", b"")
        assert not company.materialise(folder, instance, "*").success
        assert failed(folder, instance) == {"inputs"}
        empty.unlink()
        run(company.fill(folder, liabilities=1400).home, [DECEMBER])
        assert not failed(folder, instance)


@pytest.mark.slow
def test_a_month_can_go_stale_twice_and_an_old_file_or_month_shows(folder):
    def passed(check, node="valuation"):
        return {month: one.passed for month, one in company.checked(instance, node, check).items()}

    company.fill(folder).put(
        "holdings", "company,holding,asset_class,value,as_of\nacme,b,cash,9,2018-12-31\n"
    )
    with open_instance(folder.home) as instance:
        for premium in (7300, 10950):
            run(folder.home, [DECEMBER, JANUARY])
            assert passed("opening_balances_current") == {"2018-12": True, "2019-01": True}
            folder.put("policies", small.POLICIES.replace("3650", str(premium)))
            run(folder.home, [DECEMBER])
            assert passed("opening_balances_current") == {"2018-12": True, "2019-01": False}
        assert passed("up_to_date") == {"2018-12": True, "2019-01": False}
        assert passed("latest_month_valued") == {"2018-12": True, "2019-01": False}
        assert passed("on_time", "deliveries") == {"2018-12": True, "2019-01": False}
