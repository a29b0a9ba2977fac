"""A user's suites."""

import json
import socket

import pytest

from assets.step import steps_to
from cauce.catalog.tables.quality import QUALITY_RESULTS
from cauce.catalog.tables.run import FINDINGS
from cauce.core.errors import CauceError
from cauce.core.months import parse_months
from pipelines import runner
from tests.folder import Folder

MARKUP = "<b>$x & {y}</b>"
POLICIES = "company,line,policy,start,end,premium\n" + "".join(
    f"{MARKUP},{'credit' if n == 7 else 'motor'},{n:03},2018-06-{1 + n % 28:02},2019-06-01,{n}\n"
    for n in range(1, 151)
)


def between(column, **kwargs):
    return {"type": "expect_column_values_to_be_between", "kwargs": {"column": column, **kwargs}}


def suite(*expectations, table="policies"):
    return json.dumps({"notes": MARKUP, "meta": {"table": table}, "expectations": expectations})


SUITES = {
    "policies.json": json.dumps(
        {"expectations": [between("premium", max_value=149) | {"description": MARKUP}]}
    ),
    "passing.json": suite(
        between("premium", max_value=149, mostly=0.9), between("start", min_value="2018-06-01")
    ),
    "many.json": suite(between("premium", max_value=20)),
    "credit.json": suite(between("premium", min_value=50, row_condition='col("line") == "credit"')),
    "mean.json": suite(
        {"type": "expect_column_mean_to_be_between", "kwargs": {"column": "premium", "max_value": 5}}
    ),
    "names.json": suite(
        {
            "type": "expect_column_distinct_values_to_be_in_set",
            "kwargs": {"column": "company", "value_set": ["<i>"]},
        }
    ),
    "absent.json": suite(
        {"type": "expect_table_row_count_to_be_between", "kwargs": {"min_value": 1}}, table="bonds"
    ),
    "broken_column.json": suite(between("prima", max_value=1)),
    "broken_type.json": suite({"type": "expect_miracles", "kwargs": {}}),
    "broken_arguments.json": suite(between("premium", largest=1)),
    "broken_table.json": suite(between("premium", max_value=1), table="polizas"),
    "broken_code.json": suite(
        between("premium", max_value=1, row_condition="premium > 1", condition_parser="pandas")
    ),
    "broken_syntax.json": '{"expectations": [,]}',
    "broken_shape.json": "[1]",
    "broken_format.yaml": "expectations: []",
}


def write(folder, suites):
    (folder.root / "expectations").mkdir()
    for name, text in suites.items():
        (folder.root / "expectations" / name).write_text(text, "utf-8-sig")


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    folder, connections = Folder(tmp_path_factory.mktemp("own")), []
    folder.put("policies", POLICIES)
    write(folder, SUITES)
    with pytest.MonkeyPatch.context() as patch, runner.trial(folder.home, parse_months("2018-12")[0]) as run:
        patch.setenv("GX_ANALYTICS_ENABLED", "true")
        patch.setattr(socket.socket, "connect", lambda _, address: connections.append(address))
        patch.setattr(socket, "getaddrinfo", lambda *address, **_: connections.append(address))
        for step in steps_to("quality"):
            runner.execute(run, step)
        findings, results = run.read(FINDINGS), run.read(QUALITY_RESULTS)
    return {"findings": findings, "results": results, "connections": connections}


def of(checked, rule):
    return checked["findings"][checked["findings"]["rule"] == rule]


def test_an_offending_row_is_named_with_its_file(checked):
    (row,) = of(checked, "policies").itertuples()
    assert (row.file, row.location, row.company) == ("policies/policies.csv", "row 151", MARKUP)
    assert (row.severity, row.check_name) == ("warning", "own_suites")
    assert "premium = 150" in row.message
    assert of(checked, "credit")["location"].tolist() == ["row 8"]


def test_dates_and_tolerances_pass(checked):
    assert checked["results"].query("rule == 'passing'")["success"].tolist() == [True, True]
    assert of(checked, "passing").empty


def test_rows_beyond_the_first_hundred_are_counted(checked):
    messages = of(checked, "many")["message"]
    assert len(messages) == 101
    assert messages.str.contains("Another 30 rows").sum() == 1


def test_a_whole_column_or_an_absent_table_gives_what_was_observed(checked):
    assert "Found: 75.5" in of(checked, "mean")["message"].item()
    assert "Found: 0" in of(checked, "absent")["message"].item()


def test_a_mistaken_suite_is_an_error_that_stops_no_other(checked):
    broken = of(checked, "suite_not_run").set_index("file")["message"]
    assert sorted(broken.index) == sorted(f"expectations/{n}" for n in SUITES if n.startswith("broken"))
    assert "line 1, column 19" in broken["expectations/broken_syntax.json"]
    assert '"prima"' in broken["expectations/broken_column.json"]
    assert "expect_miracles" in broken["expectations/broken_type.json"]
    assert "largest" in broken["expectations/broken_arguments.json"]


def test_they_need_no_network(checked):
    assert checked["connections"] == []


def test_a_critical_expectation_stops_a_strict_run_unless_it_is_waived(folder):
    folder.put("yearbooks", "year,line,written_premium\n2018,motor,5\n")
    critical = between("written_premium", min_value=10) | {"severity": "critical", "meta": {"rule": "small"}}
    write(folder, {"limits.json": suite(critical, table="yearbooks")})
    with pytest.raises(CauceError, match="there are 1"):
        folder.run(strict=True)
    folder.settings('[[waivers]]\nrule = "small"\nreason = "A new line"')
    assert folder.run(strict=True).value("SELECT waived FROM quality_results WHERE rule = 'small'")
