"""`cauce project` and its job: what is stored, when it is current, what is refused, and the board's page."""

import re
import shutil
from datetime import datetime
from zoneinfo import ZoneInfo

import dagster as dg
import pandas as pd
import pytest

from cauce.core.errors import CauceError
from pipelines.definitions import definitions
from pipelines.instance import open_instance
from tests.browser import browser_page
from tests.folder import Folder
from tests.projection.desk import assert_adds_up, path, project, reported

NAME = "<b>Águila</b>"
PLAN = """
    Compañía;Ejercicio;Ramo;Prima emitida;Siniestralidad;Costo de adquisición;Gastos de administración;ISR
    {name};2019;Automóviles;1000;{claims};15%;150;0
    {name};2020;Automóviles;1000;{claims};15%;150;0
"""


def fill(folder, *others, funds=150, month="2018-12"):
    """Companies that report their RCS, own funds and premium, and nothing else."""
    rows = [reported(name, month, own_funds=funds, rcs=120) for name in (NAME, *others)]
    rows += [reported(name, month, "motor", written_premium=1000) for name in (NAME, *others)]
    folder.put(f"financials/{month}.csv", pd.concat(rows))
    return folder


def test_a_projection_follows_its_plan_and_its_revision(folder):
    fill(folder).run()
    assert folder.query("FROM projections").empty
    folder.put("plans", PLAN.format(name=NAME, claims="65%"))
    first = project(folder)
    assert path(folder, NAME)["own_funds"].tolist() == pytest.approx([150, 200, 250])
    assert (first.new, project(folder).new, len(first.reports)) == (True, False, 2)
    page = first.reports[0].read_text("utf-8")
    assert "Sin conclusión" in page
    assert NAME not in page
    assert "&lt;b&gt;Águila" in page

    folder.put("plans", PLAN.format(name=NAME, claims="70%"))
    assert folder.run().value("SELECT max(revision) FROM valuations") == 1  # a plan revises no month
    project(folder)
    assert path(folder, NAME)["own_funds"].tolist() == pytest.approx([150, 150, 150])

    fill(folder, funds=160).run()
    assert folder.query("FROM projections").empty
    assert folder.value("SELECT count(*) FROM history.projection_runs") == 2
    again = project(folder)
    assert (set(path(folder, NAME)["revision"]), path(folder, NAME)["own_funds"][0]) == ({2}, 160)
    assert set(folder.home.root.glob("reports/*/solvency-test-*")) == set(again.reports)


def test_one_companys_fault_stops_no_other(folder):
    faults = {
        "typo": "loss_ratio",
        "both": "keep one",
        "loop": "includes",
        "points": "20%",
        "late": "first_year",
    }
    faults |= {"nameless": "motor", "unshocked": "takes no shock"}
    fill(folder, *faults).run()
    folder.put("plans", "company,written_premium,growth,loss_ratio\ntypo,,,sesenta\nboth,1000,5%,")
    scenarios = """
        company,scenario,risk,size,includes,first_year,line
        loop,a,,,b,,
        loop,b,,,a,,
        points,a,rates,50%,,,
        late,a,claims,10%,,2030,
        nameless,a,claims,10%,,,fire
        unshocked,Base,claims,10%,,,
        ,Claims,siniestros,40%,,,autos
        ,twice,,,claims,,
        ,twice,,,expenses,,
    """
    folder.put("adverse_scenarios", scenarios)
    assert project(folder).faulty
    tests = folder.query("FROM solvency_tests").set_index("company")
    assert tests["verdict"].to_dict() == dict.fromkeys(faults, "refused") | {NAME: "not_assessed"}
    for company, words in faults.items():
        assert words in tests.loc[company, "missing"], company
        assert "row " in tests.loc[company, "missing"], company
    shocks = folder.query(
        "SELECT risk, size, source FROM scenario_shocks WHERE scenario = 'twice' ORDER BY risk"
    )
    assert shocks.to_numpy().tolist() == [["claims", 0.4, "user"], ["expenses", 0.15, "shipped"]]
    assert "acquisition_ratio in the plan (motor)" in tests.loc[NAME, "missing"]

    folder.put("adverse_scenarios", "scenario,risk,size\na,claims,1%")
    folder.put("plans", PLAN.format(name="Aguila Seguros", claims="65%"))
    project(folder)
    assert folder.query("FROM solvency_tests")["missing"].str.contains("'Aguila Seguros'").all()
    assert not list(folder.home.root.glob("reports/*/solvency-test-*"))


@pytest.mark.slow
def test_a_month_that_is_stale_or_not_valued_is_refused(folder):
    fill(fill(folder), month="2019-01").put(
        "financials/2018-12.csv", reported(NAME, "2018-12", rc_tyfs=100, own_funds=150)
    )
    folder.run("2018-12..2019-01")
    project(folder, "2019-01")
    folder.put("financials/2018-12.csv", reported(NAME, "2018-12", rc_tyfs=110, own_funds=150))
    assert folder.run().query("FROM projections").empty
    for month, words in (("2019-01", "is stale"), ("2019-02", "has not been valued")):
        with pytest.raises(CauceError, match=words):
            project(folder, month)


@pytest.mark.parametrize(("utc", "month"), [("2019-03-01 12:00", "2018-12"), ("2020-01-01 03:00", "2018-12")])
def test_the_schedule_projects_last_december(folder, utc, month):
    defs, now = definitions(folder.home), datetime.fromisoformat(utc).replace(tzinfo=ZoneInfo("UTC"))
    context = dg.build_schedule_context(
        scheduled_execution_time=now, repository_def=defs.get_repository_def()
    )
    assert defs.resolve_schedule_def("project_last_december")(context).partition_key == month


@pytest.mark.slow
def test_the_job_and_the_command(folder):
    fill(folder).put("plans", PLAN.format(name=NAME, claims="80%"))
    folder.settings('[operations]\nfirst_month = "2018-12"')
    folder.run()
    with open_instance(folder.home) as instance:
        job = definitions(folder.home).resolve_job_def("dynamic_solvency_test")
        result = job.execute_in_process(partition_key="2018-12", instance=instance)
    made = [event.asset_key.to_user_string() for event in result.get_asset_materialization_events()]
    assert made == ["projections", "board_report"]
    assert "already projected" in folder.cli("project", "2018-12").stderr
    longer = folder.cli("project", "2018-12", "--years", "3")
    assert "the plan of year 2021" in longer.stderr
    assert f"{NAME},base,-1.25,1,270.0,incomplete" in longer.stdout
    assert ",base,3," in folder.cli("query", "SELECT company, scenario, year, rcs FROM projections").stdout


@pytest.mark.slow
def test_the_sample_and_its_pages(valued_sample, tmp_path):
    sample = Folder(shutil.copytree(valued_sample, tmp_path / "sample"))
    done = project(sample, "2019-02")
    assert not done.faulty
    assert_adds_up(sample.query("FROM projections"))
    tests = sample.query("FROM solvency_tests WHERE basis = 'plan' ORDER BY company")
    assert tests[["years", "basis", "status"]].to_numpy().tolist() == [
        [n, "plan", "complete"] for n in (2, 2, 5, 5)
    ]
    with browser_page(390) as page:
        for report in done.reports:
            page.goto(report.as_uri())
            assert page.evaluate("document.documentElement.scrollWidth") <= 390, report.name
            assert len(set(re.findall(r"Ficticia \w+", page.content()))) <= 1, report.name
