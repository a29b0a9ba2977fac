"""The loader that every report reads through, and the parts that are found by themselves."""

import re
import shutil
from pathlib import Path

import duckdb
import openpyxl
import pytest

from cauce.catalog.tables import all_tables
from cauce.reports import page as pages
from cauce.reports.results import Results, Row
from cauce.reports.totals import company_totals
from cauce.reports.words import Words
from cauce.warehouse import Warehouse
from tests.folder import Folder
from tests.reports.pages import DECEMBER, page
from tests.reports.workbooks import all_text, table, written

POLICIES = """\
company,line,policy,start,end,premium
acme,motor,A1,2018-10-01,2019-10-01,3650
acme,motor,A2,2018-10-01,2019-10-01,7300
zenith,motor,Z1,2018-10-01,2019-10-01,9125
"""


@pytest.fixture(scope="module")
def two(tmp_path_factory):
    """Both list motor policies. Acme also writes liability, and lists no policy of it."""
    folder = Folder(tmp_path_factory.mktemp("two"))
    folder.settings("reserves.patterns = { motor = [0.5, 0.5] }")
    folder.put("policies/acme y zenith.csv", POLICIES)
    folder.put("market_factors", "line,mean,p995,admin_expense,sonr_mean,sonr_p995\nmotor,0.6,0.9,0,0,0")
    books = "acme,2018-11,rcs,,100\nzenith,2018-11,rcs,,100\nacme,2018-12,written_premium,liability,500\n"
    folder.put("financials", "company,month,item,line,amount\n" + books)
    return folder.run()


def changed(folder, path, statement):
    copy = Folder(shutil.copytree(folder.root, path))
    with duckdb.connect(copy.home.warehouse) as db:
        db.execute(statement)
    return copy


def incomplete(folder):
    with Warehouse(folder.home).reading() as db:
        return {row.company for row in company_totals(db, [(DECEMBER, 1)]) if row.reserves_incomplete}


def test_a_reserve_that_only_the_capital_misses_marks_the_total_everywhere(two, tmp_path):
    unlisted = "DELETE FROM history.reserves WHERE line = 'liability'"
    two = changed(two, tmp_path / "home", f"{unlisted}; UPDATE history.reserves SET status = 'complete'")
    assert incomplete(two) == {"acme"}
    rows = page(two, tmp_path / "r.html").under("Reserves by line", "acme")
    assert any(row[:2] == ["Liability", "Unexpired risk (RRC)"] and "not assessed" in row[2] for row in rows)
    assert rows[-1][3].endswith("†")
    book = openpyxl.load_workbook(written(two, tmp_path / "v.xlsx", "es"), data_only=True)
    assert [row["Estado de las reservas"] for row in table(book, "Resumen")] == ["incompleto", "completo"]
    assert "reserva de riesgos en curso (Responsabilidad civil)" in table(book, "Capital")[0]["Qué le falta"]


def test_a_revision_without_missing_inputs_shows_its_text_and_calls_nothing_complete(two, tmp_path):
    old = changed(two, tmp_path / "old", "DELETE FROM history.missing_inputs")
    text = old.value("SELECT missing FROM capital WHERE company = 'acme' AND regime = 'cusf'")
    one = page(old, tmp_path / "r.html", language="es")
    assert "acme" in incomplete(old) and text in one.text
    assert one.under("Reservas por ramo", "acme")[-1][3].endswith("†")
    book = openpyxl.load_workbook(written(old, tmp_path / "v.xlsx"), data_only=True)
    assert table(book, "Summary")[0]["Status of reserves"] == "incomplete"
    assert table(book, "Capital")[0]["What it lacks"] == text


def test_gaps_are_worded_by_their_label_or_else_by_their_own_text():
    gaps = [
        Row(
            result="cusf",
            kind="reserve",
            name="rrc",
            line="credit",
            text_en="rrc of credit",
            text_es="rrc de credit",
        ),
        Row(
            result="cusf", kind="dataset", name="holdings", line=None, text_en="holdings", text_es="holdings"
        ),
        Row(
            result="cusf",
            kind="reserve",
            name="rrc",
            line="motor",
            text_en="rrc of motor",
            text_es="rrc de motor",
        ),
        Row(
            result="cusf",
            kind="item",
            name="own_funds",
            line=None,
            text_en="own_funds of 2017-12",
            text_es="los de 2017-12",
        ),
    ]
    assert (
        Words().lacks(gaps)
        == "unexpired-risk reserve (Credit, Motor); investments held; own_funds of 2017-12"
    )
    assert Words("es").lacks(gaps[1:]) == (
        "la cartera de inversiones; reserva de riesgos en curso (Automóviles); los de 2017-12"
    )


def test_no_view_gives_one_company_anothers_row_or_name(two, tmp_path):
    quoting = (
        "UPDATE history.missing_inputs SET name = 'Zenith', text_en = 'rating of Zenith', text_es = 'ZENITH'"
    )
    folder = changed(
        two, tmp_path / "home", f"{quoting}; UPDATE history.deliveries SET superseded_by = 'zenith2.csv'"
    )
    warehouse = Warehouse(folder.home)
    revision = warehouse.revision(DECEMBER)
    with warehouse.reading() as db:
        for company, named in ((None, True), ("acme", False)):
            results = Results(db, revision, "en", company)
            rows = [results.all(name) for name, one in all_tables().items() if one.published]
            assert ("zenith" in repr(rows).lower()) == named
    assert "rating of […]" in page(folder, tmp_path / "r.html", company="acme").text
    assert "zenith" not in all_text(written(folder, tmp_path / "v.xlsx", company="acme")).lower()


def test_the_workbook_accounts_for_each_companys_rows(two, tmp_path):
    for company, used in ((None, {"acme": 2, "zenith": 1}), ("acme", {"acme": 2})):
        book = openpyxl.load_workbook(written(two, tmp_path / "v.xlsx", company=company), data_only=True)
        rows = [row for row in table(book, "Deliveries") if row["Dataset"] == "policies"]
        assert {row["Company"]: row["Used"] for row in rows} == used


def test_the_manuals_section_is_found_by_itself(two, tmp_path, monkeypatch):
    manual = (Path(__file__).parents[2] / "docs" / "reports.md").read_text("utf-8")
    sections = shutil.copytree(pages.SECTIONS, tmp_path / "sections")
    (sections / "new.html").write_text(re.search(r"```jinja\n(.*?)```", manual, re.DOTALL)[1])
    monkeypatch.setattr(pages, "SECTIONS", sections)
    # 274 of its 365 days are to run, at a factor of 0.6.
    assert (
        f"Motor, Unexpired risk (RRC): {9125 * 274 / 365 * 0.6:,.0f}" in page(two, tmp_path / "r.html").text
    )
