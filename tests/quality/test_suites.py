"""Each shipped rule finds its fault, and only that, from input files."""

import shutil
from datetime import date

import pandas as pd
import pytest

from assets.step import steps_to
from cauce.catalog.frames import arrow_table, as_frame
from cauce.catalog.tables.run import PRINTED_TOTALS
from cauce.engine.work import Work
from expectations.month import batches
from expectations.observations import statistics
from expectations.outcomes import evaluated
from expectations.rules import SHIPPED
from expectations.suites import shipped
from pipelines import runner
from tests.folder import CASES, Folder

SURETY = pd.read_csv(CASES / "surety/triangles.csv")


def triangle(company, ratio=0.1, exposure=1e6, line="motor"):
    cells = [(o, d) for o in range(2014, 2019) for d in range(2019 - o)]
    rows = pd.DataFrame(cells, columns=["origin", "development"])
    return rows.assign(company=company, line=line, amount=ratio * exposure + 0.5, exposure=exposure)


def policies(company, as_of, line="motor", count=10, premium=100):
    rows = {"policy": range(count), "start": "2018-06-01", "end": "2019-06-01", "premium": premium}
    return pd.DataFrame({"company": company, "line": line, **rows, "as_of": as_of})


def bonds(count, as_of):
    rows = {"policy": range(count), "start": "2018-06-01", "bonded_amount": 1000 / count, "as_of": as_of}
    return pd.DataFrame({"company": "steady", "line": "bonds", **rows})


@pytest.fixture(scope="module")
def watched(tmp_path_factory):
    """Two months, with a company named for each fault."""
    folder = Folder(tmp_path_factory.mktemp("watched"))
    motor = [triangle(name) for name in ("steady", "restated", "filled", "unlike_yearbook", "low_peer")]
    motor += [triangle("low", 0.001), triangle("huge", exposure=1e12)]
    motor.append(triangle("counted", exposure=1e6 + 0.25, line="credit").assign(amount=range(1, 16)))
    triangles = pd.concat([*motor, SURETY], ignore_index=True).fillna({"basis": "premium"})
    cell = (triangles["origin"] == 2015) & (triangles["development"] == 2)
    folder.put("triangles", triangles[~(cell & (triangles["company"] == "filled"))])
    folder.put(
        "yearbooks",
        """
        year,line,company,written_premium,earned_premium
        2017,motor,steady,1200000,1010000
        2017,motor,unlike_yearbook,1500000,
        2017,motor,,2700000,5000000
        2018,motor,steady,1000000,
        2018,motor,unlike_yearbook,2000000,
        2018,motor,,3300000,
        2011,health,,5,
        """,
    )
    folder.put(
        "curves", "month,currency,term,rate\n2018-12,MXN,1,0.08\n2018-12,USD,1,0.02\n2019-01,MXN,1,0.08\n"
    )
    folder.put("series", "series,date,value\ninpc,2018-12-01,103\nusd,2018-12-31,20\nold,2001-01-01,1\n")
    names = ("steady", "gone", "narrowed", "grown", "stale")
    december = [policies(name, "2018-12") for name in names] + [policies("narrowed", "2018-12", "credit", 30)]
    folder.put("policies", pd.concat(december))
    folder.put("bonds", pd.concat([bonds(4, "2018-12"), bonds(8, "2019-01")]))
    folder.put(
        "yearbooks/printed.csv", "Prima emitida 2018\nRamo,Prima emitida\nVida,10\nPensiones,20\nTotal,90\n"
    )
    folder.settings('[[waivers]]\nrule = "doubtful_unit"\nreason = "It is that large"')
    folder.run("2018-12")

    triangles.loc[cell & (triangles["company"] == "restated"), "amount"] = 90000
    folder.put("triangles", triangles)
    january = [policies(name, "2019-01") for name in ("steady", "narrowed")]
    folder.put("policies", pd.concat([*january, policies("grown", "2019-01", premium=130), december[4]]))
    return folder.run("2019-01")


def found(folder, rule, columns="company", month="2019-01-31"):
    rows = folder.query(
        f"SELECT {columns} FROM findings WHERE rule = ? AND month = ? ORDER BY ALL", rule, month
    )
    return rows.iloc[:, 0].tolist()


@pytest.mark.parametrize(
    ("rule", "column", "expected"),
    [
        ("printed_total_differs", "file", ["yearbooks/printed.csv"]),
        ("market_total_differs", "location", ["row 7"]),
        ("doubtful_unit", "company", ["huge"]),
        ("counts_as_amounts", "company", ["counted"]),
        ("drives_market_factor", "company", ["credito_afianzador"]),
        ("exposure_differs_from_yearbook", "company", ["unlike_yearbook"]),
        ("outlier_against_market", "company", ["credito_afianzador", "low"]),
        ("cells_restated", "company", ["filled", "restated"]),
        ("row_count_fell", "dataset", ["policies"]),
        ("row_count_rose", "dataset", ["bonds"]),
        ("volume_changed", "company", ["grown"]),
        ("company_vanished", "company", ["gone"]),
        ("line_vanished", "company || '/' || line", ["narrowed/credit"]),
        ("file_unchanged", "company", ["stale"]),
        ("stale_market_data", "dataset", ["curves", "series", "yearbooks"]),
    ],
)
def test_a_rule_finds_its_fault(watched, rule, column, expected):
    assert found(watched, rule, column) == expected


def test_messages_give_the_worst_case_and_the_count(watched):
    assert "was 100,000.50 last month and is now 90,000.00" in found(watched, "cells_restated", "message")[1]
    (message,) = found(watched, "exposure_differs_from_yearbook", "message")
    assert "of 2018 is 1,000,000.00" in message
    assert "years that differ: 2" in message


def test_results_have_a_history(watched):
    history = watched.query("FROM quality_results WHERE rule = 'stale_market_data' ORDER BY month")
    assert history[["examined", "unexpected"]].to_numpy().tolist() == [[6, 1], [7, 3]]
    assert watched.value("SELECT count(*) FROM quality_results WHERE rule = 'company_vanished'") == 1


def test_a_waiver_is_published_with_its_finding(watched):
    assert found(watched, "doubtful_unit", "waiver") == ["It is that large"]
    assert watched.value("SELECT DISTINCT rule FROM quality_results WHERE waived") == "doubtful_unit"


def test_every_rule_can_be_waived(watched, tmp_path):
    folder = Folder(shutil.copytree(watched.root, tmp_path / "copy"))
    folder.settings("".join(f'[[waivers]]\nrule = "{rule}"\nreason = "Seen: {rule}"\n' for rule in SHIPPED))
    rows = folder.run("2019-01").query(
        "FROM findings WHERE month = '2019-01-31' AND rule IN ?", list(SHIPPED)
    )
    assert set(zip(rows["rule"], rows["waiver"], strict=True)) == {
        (rule, f"Seen: {rule}") for rule in SHIPPED
    }


def test_clean_data_meets_every_rule(folder):
    names, months = list("abcde"), ("2018-12", "2019-01")
    folder.put("triangles", pd.concat(triangle(name, 0.1 + n / 100) for n, name in enumerate(names)))
    books = "".join(f"2018,motor,{name},1000000,600000\n" for name in names)
    total = "2018,motor,Total,5000000,3000000\n"
    folder.put("yearbooks", f"year,line,company,written_premium,claims\n{books}{total}")
    folder.put("yearbooks/market.csv", "year,line,written_premium\n2018,motor,5000000\n")
    folder.put("curves", "month,currency,term,rate\n" + "".join(f"{month},MXN,1,0.08\n" for month in months))
    folder.put("policies", pd.concat(policies("a", month, count=10 + n) for n, month in enumerate(months)))
    results = folder.run("2018-12..2019-01").query("FROM quality_results WHERE month = '2019-01-31'")
    assert set(results.loc[results["success"], "rule"]) == set(SHIPPED)


@pytest.mark.slow
def test_great_expectations_finds_the_same_rows_with_the_shipped_suites(watched):
    from expectations.validation import Validator

    with runner.trial(watched.home, date(2019, 1, 31)) as run:
        steps = steps_to("quality")
        runner.execute_all(run, steps)
        with Work(run, steps[-1]) as work:
            limits, frames = work.parameters.table("quality"), list(batches(work))
    assert len(frames) == len(shipped())
    for suite, frame in frames:
        ours, theirs = (
            [(one.success, one.rows, one.result["element_count"], one.severity) for one in outcomes]
            for outcomes in (evaluated(suite, frame, limits), Validator(limits).validate(suite, frame))
        )
        assert ours == theirs, suite.name


def test_rounding_excuses_a_printed_total():
    cases = [(100, 100.4, 0.45), (100, 101, 0.45), (0, 0, 0), (0, 3, 0.5)]
    rows = [dict(zip(("printed", "parts", "rounding"), case, strict=True)) for case in cases]
    gaps = statistics.printed_totals(as_frame(arrow_table(PRINTED_TOTALS, rows)))["gap"]
    assert gaps.tolist() == pytest.approx([0, 0.01, 0, float("inf")])


def test_every_shipped_expectation_has_its_message():
    assert {one["meta"]["rule"] for suite in shipped().values() for one in suite.expectations} == set(SHIPPED)
