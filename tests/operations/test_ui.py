"""`cauce ui` for real: its web server in a browser, and its daemon."""

import json
import os
import signal
import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager, suppress

import dagster as dg
import pytest

from pipelines.instance import open_instance
from pipelines.periods import previous_month
from tests import small
from tests.browser import browser_page
from tests.folder import environment
from tests.operations import company

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")]

BACKFILL = """mutation ($months: [String!]!, $assets: [AssetKeyInput!]!) {
    launchPartitionBackfill(backfillParams: {partitionNames: $months, assetSelection: $assets}) { __typename }
}"""


def eventually(condition, seconds=600):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(OSError):
            if result := condition():
                return result
        time.sleep(1)
    pytest.fail("it did not happen in time")


def graphql(address, query, **variables):
    body = json.dumps({"query": query, "variables": variables}).encode()
    request = urllib.request.Request(f"{address}/graphql", body, {"Content-Type": "application/json"})
    return json.load(urllib.request.urlopen(request))["data"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(folder):
    port = free_port()
    server = subprocess.Popen(folder.command("ui", "--port", port), env=environment(), start_new_session=True)
    address = f"http://127.0.0.1:{port}"
    try:
        eventually(lambda: graphql(address, "{ assetNodes { id } }")["assetNodes"])
        yield address
    finally:
        server.send_signal(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            server.wait(30)
        with suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGKILL)


def succeeded(instance, **tags):
    tags = {f"dagster/{name}": value for name, value in tags.items()}
    runs = instance.get_runs(dg.RunsFilter(statuses=[dg.DagsterRunStatus.SUCCESS], tags=tags))
    return [run.tags["dagster/partition"] for run in reversed(runs) if "dagster/partition" in run.tags]


def test_the_ui_stops_when_told_even_as_a_shells_background_job(folder):
    port = free_port()
    in_background = [
        "sh",
        "-c",
        'trap "" INT; exec "$@"',
        "sh",
        *small.fill(folder).command("ui", "--port", port),
    ]
    server = subprocess.Popen(in_background, env=environment(), start_new_session=True)
    try:
        eventually(lambda: graphql(f"http://127.0.0.1:{port}", "{ assetNodes { id } }")["assetNodes"])
        server.terminate()
        assert server.wait(120) == 0
    finally:
        with suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGKILL)


def test_a_browser_finds_the_graph_and_a_months_checks(folder):
    small.fill(folder, small.POLICIES + "**<b>acme</b>**,motor,A2,2018-10-01,2018-01-01,500\n").cli(
        "run", "2018-12"
    )
    with serving(folder) as address, browser_page() as page:
        page.set_default_timeout(120_000)
        page.goto(f"{address}/assets/risk_margin?view=lineage&lineageScope=neighbors")
        page.get_by_text("best_estimates").first.wait_for()
        page.get_by_text("opening_balances").first.wait_for()
        page.goto(f"{address}/assets/validated/policies?view=checks")
        page.get_by_text("it is before the start").first.wait_for()
        assert page.get_by_text("2018-12").count()
        assert page.get_by_text("**<b>acme</b>**").count()


def test_partial_runs_from_the_browser_and_the_staleness_that_they_leave(folder):
    def month_of(name, month="2018-12"):
        page.goto(f"{address}/assets/{name}?view=partitions&partition={month}")
        page.get_by_text("Latest materialization").wait_for()

    def materialise(name):
        done = len(succeeded(instance))
        month_of(name)
        page.get_by_role("button", name="Materialize").first.click()
        months = page.get_by_role("dialog").get_by_placeholder("ex: 2018-12")
        months.fill("2018-12")
        months.press("Enter")
        page.wait_for_timeout(6000)  # for the dialog to finish loading
        with page.expect_response(lambda reply: "launch" in (reply.request.post_data or "").lower()):
            page.get_by_role("button", name="Launch 1 run").click()
        eventually(lambda: len(succeeded(instance)) > done)

    company.fill(folder).cli("run", "2018-12..2019-01")
    before = folder.value(company.OWN_FUNDS)
    with serving(folder) as address, browser_page() as page, open_instance(folder.home) as instance:
        page.set_default_timeout(120_000)
        company.fill(folder, liabilities=1400)
        eventually(lambda: not company.checked(instance, "valuation", "up_to_date")["2018-12"].passed)
        month_of("valuation")
        page.get_by_text("Changed since 2018-12 was valued: its files").first.wait_for()

        materialise("financials")
        month_of("financials")
        page.get_by_text("not those of the latest revision").first.wait_for()
        month_of("own_funds")
        page.get_by_text("Unsynced").first.wait_for()
        assert folder.value(company.OWN_FUNDS) == before

        company.fill(folder, premium=7300)
        materialise("valuation")
        assert folder.value(small.RRC) == pytest.approx(2 * small.BEST_ESTIMATE)
        month_of("valuation", "2019-01")
        page.get_by_text("2019-01 is stale").first.wait_for()


def test_the_daemon_launches_runs_from_the_sensor_and_the_schedule(folder):
    small.fill(folder).settings("[operations]\nunattended = true\nsettle_seconds = 1")
    folder.run()
    with serving(folder), open_instance(folder.home) as instance:
        small.doubled(folder)
        assert eventually(lambda: succeeded(instance, sensor_name="inputs_changed")) == ["2018-12"]
    assert folder.value(small.RRC) == pytest.approx(2 * small.BEST_ESTIMATE)

    folder.settings('[operations]\nunattended = true\nsettle_seconds = 3600\nschedule = "* * * * *"')
    with serving(folder), open_instance(folder.home) as instance:
        months = eventually(lambda: succeeded(instance, schedule_name="value_previous_month"))
    assert months[0] == f"{previous_month():%Y-%m}"


def test_a_backfill_goes_in_month_order_past_a_killed_run_and_beside_the_command_line(folder):
    small.fill(folder).settings('[operations]\nfirst_month = "2018-01"')
    months = ["2018-11", "2018-12", "2019-01", "2019-02"]
    with serving(folder) as address, open_instance(folder.home) as instance:
        doomed = subprocess.Popen(folder.command("run", "2018-01"), env=environment())
        eventually(lambda: list(folder.home.scratch.glob("runs/*.started")))
        doomed.kill()
        doomed.wait()
        assets = [
            node["assetKey"]
            for node in graphql(address, "{ assetNodes { assetKey { path } } }")["assetNodes"]
        ]
        launched = graphql(address, BACKFILL, months=months[::-1], assets=assets)
        assert launched["launchPartitionBackfill"]["__typename"] == "LaunchBackfillSuccess"
        eventually(lambda: succeeded(instance))
        folder.cli("run", "2019-08")
        eventually(lambda: len(succeeded(instance)) == len(months) + 1)
        assert [month for month in succeeded(instance) if month in months] == months
    assert not folder.value("SELECT bool_or(stale) FROM valuations")


def test_twenty_four_months_each_take_their_margin_from_the_month_before(folder):
    small.fill(folder, small.POLICIES.replace("2018-10-01,2019-10-01", "2018-01-01,2019-01-01"))
    renewals = "".join(
        f"acme,motor,R{n},{2018 + n // 12}-{n % 12 + 1:02}-01,{2019 + n // 12}-{n % 12 + 1:02}-01,{1000 + 300 * n}\n"
        for n in range(24)
    )
    folder.put("policies/renewals.csv", small.POLICIES.splitlines()[0] + "\n" + renewals)
    folder.cli("run", "2018-01..2019-12")
    rcs = folder.query("FROM capital WHERE regime = 'cusf' ORDER BY month").requirement.to_numpy()
    rrc = folder.query("FROM reserves WHERE reserve = 'rrc' ORDER BY month")
    assert len(set(rcs)) == 24
    # CUSF 5.4.3: a company's only reserve takes the whole RCS as its capital base, at a cost of 10%.
    assert rrc.risk_margin[1:].to_numpy() == pytest.approx(0.1 * rcs[:-1] * rrc.duration[1:].to_numpy())
