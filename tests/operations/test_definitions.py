import json
import threading
from datetime import date, datetime
from http.server import BaseHTTPRequestHandler, HTTPServer
from zoneinfo import ZoneInfo

import dagster as dg
import pytest

from cauce.core.errors import CauceError
from pipelines.commands.close import close
from pipelines.commands.run import run
from pipelines.definitions import definitions
from pipelines.instance import open_instance
from pipelines.periods import last_offered
from tests import small

DECEMBER, JANUARY = date(2018, 12, 31), date(2019, 1, 31)


def test_every_asset_is_described_and_capital_leads_back_to_the_yearbook(folder):
    defs = definitions(folder.home)
    dg.Definitions.validate_loadable(defs)
    specs = {spec.key: spec for spec in defs.resolve_all_asset_specs()}
    assert all(spec.description and spec.group_name != "default" for spec in specs.values())
    reached = set()
    frontier = {dg.AssetKey("own_funds")}
    while frontier:
        reached |= frontier
        frontier = {dep.asset_key for key in frontier for dep in specs[key].deps} - reached
    assert dg.AssetKey(["validated", "yearbooks"]) in reached
    margin = (
        specs[dg.AssetKey("risk_margin")].metadata["dagster/column_lineage"].deps_by_column["risk_margin"]
    )
    assert dg.TableColumnDep(dg.AssetKey("opening_balances"), "amount") in margin


def test_column_lineage_names_columns_that_exist():
    from cauce.catalog.tables import all_tables

    tables = all_tables()
    known = {f"{table.name}.{name}" for table in tables.values() for name in table.names}
    assert {s for table in tables.values() for column in table.columns for s in column.sources} <= known


def test_only_the_monthly_job_publishes(folder):
    defs = definitions(folder.home)
    jobs = ("monthly_valuation", "validation", "recalibration")
    nodes = {
        name: {key.to_user_string() for key in defs.resolve_job_def(name).asset_layer.executable_asset_keys}
        for name in jobs
    }
    assert [name for name in jobs if "valuation" in nodes[name]] == ["monthly_valuation"]
    assert "quality" in nodes["validation"]
    assert "loss_factors" in nodes["recalibration"]


@pytest.mark.parametrize(("utc", "month"), [("2019-01-03 12:00", "2018-12"), ("2019-02-01 03:00", "2018-12")])
def test_the_schedule_values_the_month_that_ended_in_mexico_city(folder, utc, month):
    defs = definitions(folder.home)
    now = datetime.fromisoformat(utc).replace(tzinfo=ZoneInfo("UTC"))
    context = dg.build_schedule_context(
        scheduled_execution_time=now, repository_def=defs.get_repository_def()
    )
    assert defs.resolve_schedule_def("value_previous_month")(context).partition_key == month


def test_the_sensor_waits_for_files_to_stay_still_and_then_values_the_open_month(folder):
    small.fill(folder).settings("[operations]\nsettle_seconds = 0")
    folder.run()
    sensor, context = definitions(folder.home).resolve_sensor_def("inputs_changed"), dg.build_sensor_context()

    def tick():
        return getattr(sensor(context), "partition_key", None)

    assert [tick(), tick(), tick()] == [None, None, None]
    small.doubled(folder)
    assert tick() is None
    folder.put("policies/copying.csv", small.POLICIES)
    assert [tick(), tick(), tick()] == [None, "2018-12", None]
    close(folder.home, DECEMBER)
    small.fill(folder)
    assert [tick(), tick()] == [None, "2019-01"]
    folder.settings("[operations]\nsettle_seconds = 3600")
    assert [tick(), tick()] == [None, None]


@pytest.fixture
def webhook():
    received = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/hook", received
        server.shutdown()


@pytest.mark.slow
def test_checks_are_kept_by_month_and_the_webhook_hears_only_of_news(folder, webhook):
    address, received = webhook
    small.fill(folder).settings(f'[operations]\nwebhook = "{address}"')
    folder.put(
        "policies/january.csv", small.POLICIES.splitlines()[0] + "\nacme,motor,J,2019-01-05,2018-01-01,5\n"
    )
    run(folder.home, [DECEMBER, JANUARY, date(2019, 2, 28)])
    assert [(call["event"], call["month"]) for call in received] == [("new_errors", "2019-01")]

    small.doubled(folder)
    run(folder.home, [DECEMBER])
    with open_instance(folder.home) as instance:

        def latest(asset, name):
            history = instance.event_log_storage.get_asset_check_execution_history(
                dg.AssetCheckKey(dg.AssetKey(asset), name), 99
            )
            return {one.evaluation.partition: one.evaluation for one in reversed(history)}

        contract, current = (
            latest(["validated", "policies"], "contract"),
            latest("valuation", "opening_balances_current"),
        )
        plotted = instance.get_latest_materialization_event(
            dg.AssetKey("valuation")
        ).asset_materialization.metadata
    assert {month: one.passed for month, one in contract.items()} == {
        "2018-12": True,
        "2019-01": False,
        "2019-02": False,
    }
    assert contract["2019-01"].metadata["findings"].records[0].data["location"] == "row 2"
    assert {month: one.passed for month, one in current.items()} == {
        "2018-12": True,
        "2019-01": False,
        "2019-02": False,
    }
    total = folder.value("SELECT sum(total) FROM reserves WHERE month = '2018-12-31'")
    assert plotted["total_reserves"].value == pytest.approx(total)

    folder.put("policies/empty.csv", b"")
    with pytest.raises(CauceError, match=r"empty\.csv"):
        run(folder.home, [DECEMBER])
    assert [call["event"] for call in received] == ["new_errors", "failure"]


def test_a_folder_of_past_months_offers_them_and_the_next_two(folder):
    for month in ("2018-12", "2019-01"):
        (folder.root / "exports" / month).mkdir(parents=True)
    defs = definitions(folder.home, last=last_offered(folder.home))
    assert defs.resolve_all_asset_specs()[0].partitions_def.get_partition_keys() == [
        "2018-12",
        "2019-01",
        "2019-02",
        "2019-03",
    ]
    folder.settings("[operations]\nunattended = true")
    assert last_offered(folder.home) is None
