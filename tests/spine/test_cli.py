import subprocess
import sys
from datetime import date

import openpyxl
import pytest

from cauce.catalog.datasets import all_datasets
from cauce.catalog.datasets.business import POLICIES
from cauce.catalog.settings import Settings, parse_settings
from cauce.catalog.settings.template import commented_settings, headings
from pipelines.commands.init import init
from pipelines.commands.run import run
from tests import small
from tests.folder import environment


def test_query_prints_csv_in_which_text_stays_text(sample):
    printed = sample.cli(
        "query", "SELECT '=1+1' AS text, -2.5 AS number, 'año, [b]' AS name, NULL AS blank"
    ).stdout
    assert printed == 'text,number,name,blank\n\'=1+1,-2.5,"año, [b]",\n'


@pytest.mark.parametrize(
    "sql", ["DELETE FROM history.reserves", "COPY capital TO 'capital.csv'", "FROM nothing"]
)
def test_query_is_read_only_and_forgiving(sample, sql):
    assert sample.cli("query", sql, expect=1).stdout == ""


@pytest.mark.parametrize(
    "arguments", [("run", "2018-13"), ("run", "2019-02..2018-12"), ("read", "polizas", "x.csv")]
)
def test_wrong_usage_exits_with_2(folder, arguments):
    assert arguments[1] in folder.cli(*arguments, expect=2).stderr


def test_the_demo_touches_no_existing_folder(folder):
    small.fill(folder)
    assert "not empty" in folder.cli("demo", expect=1).stderr


def test_light_commands_import_nothing_heavy(sample):
    script = "import sys, atexit; atexit.register(lambda: print(*sys.modules)); from pipelines.cli import main; main()"
    command = [
        sys.executable,
        "-c",
        script,
        "explain",
        "2018-12",
        "ficticia_danos",
        "cusf",
        "--home",
        sample.root,
    ]
    done = subprocess.run(command, env=environment(), capture_output=True, text=True, check=True)
    assert not {"dagster", "great_expectations", "pandera", "scipy"} & set(done.stdout.split())


@pytest.mark.slow
def test_check_reports_and_publishes_nothing(folder):
    small.fill(folder, small.POLICIES + "acme,motor,A2,2018-10-01,2018-01-01,500\n")
    done = folder.cli("check", "2018-12")
    assert "policies/policies.csv, row 3" in done.stderr
    assert "Errors: 1" in done.stdout
    folder.cli("check", "2018-12", "--strict", expect=1)
    assert "policies/policies.csv, row 3" in folder.cli("run", "2018-12", "--strict", expect=1).stderr
    assert not folder.home.warehouse.exists()


@pytest.mark.slow
def test_run_calls_no_total_complete_that_lacks_a_reserve(folder, capsys):
    folder.settings("reserves.patterns = { motor = [0.5, 0.5], credit = [0.5, 0.5] }")
    companies = ("whole", "no_sonr", "half_listed")
    rows = "whole,motor,1,{0}\nno_sonr,credit,1,{0}\nhalf_listed,motor,1,{0}\n".format(
        "2018-10-01,2019-10-01,3650"
    )
    folder.put("policies", "company,line,policy,start,end,premium\n" + rows)
    factors = "line,mean,p995,admin_expense,sonr_mean,sonr_p995\nmotor,0.6,0.9,0,0,0\ncredit,0.6,0.9,0,,\n"
    folder.put("market_factors", factors)
    books = "".join(f"{name},2018-11,rcs,,100\n" for name in companies)
    books += "half_listed,2018-12,written_premium,liability,500\n"
    folder.put("financials", "company,month,item,line,amount\n" + books)
    run(folder.home, [date(2018, 12, 31)])
    assert set(folder.query("FROM reserves WHERE company <> 'half_listed'")["status"]) == {"complete"}
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    printed = {words[0]: words[2] for words in lines if words and words[0] in companies}
    assert printed == {"whole": "complete", "no_sonr": "incomplete", "half_listed": "incomplete"}


@pytest.mark.slow
def test_run_prints_a_cover_just_short_of_one_as_less_than_one(folder, capsys):
    books = "company,month,item,amount\nacme,2018-12,rcs,1000\nacme,2018-12,own_funds,998\n"
    small.fill(folder).put("financials", books)
    run(folder.home, [date(2018, 12, 31)])
    assert "998.00 0.99 " in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize("language", ["en", "es"])
def test_a_filled_template_is_read_and_untouched_ones_are_harmless(folder, language):
    init(folder.home, language)
    for name in all_datasets():
        folder.put(f"{name}/untouched.xlsx", folder.root / "templates" / f"{name}.xlsx")
    book = openpyxl.load_workbook(folder.root / "templates/policies.xlsx")
    book.active.append(["acme", "Automóviles", "007", "2018-10-01", "2019-10-01", 3650])
    book.save(folder.home.inputs / "policies/filled.xlsx")
    row = folder.compute(POLICIES).iloc[0]
    assert (row.line, row.policy, row.premium) == ("motor", "007", 3650)


def test_init_replaces_nothing(folder):
    folder.settings("seed = 1")
    init(folder.home)
    assert folder.home.settings().seed == 1


def test_the_commented_settings_are_the_defaults_once_uncommented():
    assert parse_settings(commented_settings("en")) == Settings()
    plain = (heading for heading in headings() if not heading.title.startswith("[["))
    lines = [
        line
        for h in plain
        for line in (h.title, *(f"{e.name} = {e.default}" for e in h.entries if e.default))
    ]
    assert parse_settings("\n".join(lines)) == Settings()
