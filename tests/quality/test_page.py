"""The page of data quality, over a month with faults and one in which some are mended."""

from datetime import date

import pytest

from cauce.reports.page import QUALITY, write_quality
from cauce.reports.words import vocabulary
from cauce.warehouse import Warehouse
from expectations.rules import SHIPPED
from tests.folder import Folder
from tests.reports.pages import DECEMBER, JANUARY, Page, page, plain

HOSTILE = "<b>x</b> & y"
HEAD = "company,line,policy,start,end,premium,retention,as_of\n"


def listing(company, as_of, unreadable=(), out_of_range=(), first=0):
    return "".join(
        f"{company},motor,P{n},{'ayer' if n in unreadable else '2018-06-01'},2019-06-01,1000,"
        f"{-1 if n in out_of_range else 1},{as_of}\n"
        for n in range(first, 200)
    )


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    """`mends` corrects its dates in January, `breaks` spoils 40 rows and cancels P0, and the third sends nothing."""
    folder = Folder(tmp_path_factory.mktemp("closed"))
    folder.put("market_factors", "line,mean,p995,admin_expense\nmotor,0.5,0.9,0.1\n")
    december = (
        listing("mends", "2018-12", [3, 4]) + listing("breaks", "2018-12") + listing(HOSTILE, "2018-12")
    )
    folder.put("policies/diciembre.csv", HEAD + december)
    folder.run("2018-12")
    spoilt = listing("breaks", "2019-01", [100], range(10, 49), first=1)
    folder.put("policies/enero.csv", HEAD + spoilt + listing("mends", "2019-01"))
    return folder.run("2019-01")


def quality(folder, root, month=JANUARY, language="en"):
    warehouse = Warehouse(folder.home)
    write_quality(warehouse, warehouse.revision(month), root / QUALITY, language)
    return Page(root / QUALITY)


def summaries(written, title):
    return [
        plain(one.partition("<span class=gist>")[0]) for one in written.section(title).split("<summary>")[1:]
    ]


def test_it_says_what_is_late_new_and_mended(closed, tmp_path):
    written = quality(closed, tmp_path)
    opened = summaries(written, "Open")
    assert f"Late {HOSTILE} · Policies new" in opened
    assert "Error breaks · Policies 26 findings new" in opened
    assert any(one.endswith("since Dec 2018") for one in opened)
    assert "Mended mends · Policies 2 findings last in December 2018" in summaries(written, "Mended")
    assert summaries(quality(closed, tmp_path, DECEMBER), "Mended") == []


def test_the_grid_has_each_months_rows(closed, tmp_path):
    tables = quality(closed, tmp_path).source.split("<table")
    rows = {name: plain(next(one for one in tables if f"<th>{name}<" in one)) for name in ("breaks", "mends")}
    assert "Policies 200 159 40 set aside" in rows["breaks"]
    assert "Policies 198 2 set aside 200" in rows["mends"]


def test_every_row_set_aside_is_named_though_the_findings_stop_at_25(closed, tmp_path):
    text = quality(closed, tmp_path).text
    assert "not allowed in policies/enero.csv: 11–49" in text
    assert "could not be read in policies/enero.csv: 101" in text
    aside = closed.query("FROM set_aside_rows WHERE month = '2019-01-31'")
    assert sorted(aside.policy) == sorted(f"P{n}" for n in (*range(10, 49), 100))


def test_a_check_that_did_not_see_the_rows_set_aside_has_not_passed(closed, tmp_path):
    section = plain(quality(closed, tmp_path).section("Checks"))
    assert "Partly checked (40 set aside, unseen)" in section and "Passed" not in section


def test_it_is_in_spanish_keeps_text_as_text_and_is_linked_both_ways(closed, tmp_path):
    written = quality(closed, tmp_path, language="es")
    assert HOSTILE in written.text and HOSTILE not in written.source
    words = (pair for kind in ("text", "check", "outcome", "cause") for pair in vocabulary()[kind].values())
    assert [en for en, es in words if " " in en and en != es and en in written.text] == []
    assert set(written.links) - {f"#{name}" for name in written.ids} == {"data:,", "../report.html"}
    assert QUALITY in page(closed, tmp_path / "report.html", JANUARY).links
    assert set(vocabulary()["check"]) == set(SHIPPED)


def test_rows_set_aside_are_a_step_of_their_own_and_leave_last_month_as_it_was(closed, tmp_path):
    # A policy's reserve is 0.6 of its premium for the 152 of its 365 days that remain at December's end.
    each = 1000 * 0.6 * (date(2019, 6, 1) - DECEMBER).days / 365
    steps = dict(page(closed, tmp_path / "r.html", JANUARY).under("What moved the reserves", "breaks"))
    amounts = {
        name: float(steps[name].replace(",", "").replace("−", "-"))
        for name in ("Rows set aside", "Cancellations")
    }
    assert amounts == pytest.approx({"Rows set aside": -40 * each, "Cancellations": -each}, rel=0.01)
    mended = dict(page(closed, tmp_path / "r.html", JANUARY).under("What moved the reserves", "mends"))
    assert "New business" not in mended and mended["Rows set aside"].startswith("+")
