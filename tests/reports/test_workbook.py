"""The workbook of the sample, and of a small folder whose names a spreadsheet could misread."""

import csv
import hashlib
import shutil
from datetime import datetime
from functools import cache
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from assets.step import all_steps
from cauce.core.errors import CauceError
from cauce.core.months import parse_months
from cauce.core.text import spreadsheet_safe
from cauce.engine.work import Work
from cauce.reports.words import vocabulary
from cauce.reports.workbook import beside, policies
from pipelines import runner
from tests.folder import CASES, Folder
from tests.reports.workbooks import all_text, cell_of, disagreements, recalculated, table, written

# As SUMIF criteria, each of these would match another's rows, or none.
COMPANIES = ["Acme*", "Acme Dos", "Acm? Dos", "<>x", "=SUM(1,2)", "<r><t>Rica</t></r>"]
POLICIES = ["=1+1", "@A1", "+52", "-7", "0012", "https://example.org/x"]
SAMPLE = "2019-02"


@cache
def values(path):
    return openpyxl.load_workbook(path, data_only=True)


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """Company n has one policy of n thousand, wholly unearned, at a factor of 0.5 and expenses of 0.1."""
    folder = Folder(tmp_path_factory.mktemp("awkward") / "Cierre [d'abril]")
    listed = {"company": COMPANIES, "policy": POLICIES, "premium": range(1000, 7000, 1000)}
    terms = {"line": "motor", "start": "2018-12-31", "end": "2019-12-31"}
    folder.put("policies/Acme Dos y otras.csv", pd.DataFrame(listed | terms))
    folder.put("market_factors", "line,mean,p995,admin_expense\nmotor,0.5,0.9,0.1\n")
    given = {"company": "Acme*", "month": "2018-12", "item": ["rcs", "own_funds"], "amount": [500, 400]}
    folder.put("financials", pd.DataFrame(given))
    return folder.run()


@pytest.fixture(scope="module")
def whole(sample, tmp_path_factory):
    return written(sample, tmp_path_factory.mktemp("whole") / "valuation.xlsx", month=SAMPLE)


def assert_summary_is_the_warehouse(book, folder, month):
    day = parse_months(month)[0]
    reserves = folder.query("SELECT company, sum(total) FROM reserves WHERE month = ? GROUP BY 1", day)
    capital = folder.query("FROM capital WHERE month = ? AND regime = 'cusf'", day)
    summary = {row["Company"].rstrip(): row for row in table(book, "Summary")}
    assert len(reserves)
    assert len(capital)
    for company, total in reserves.itertuples(index=False):
        assert summary[company]["Technical reserves"] == pytest.approx(total, rel=1e-9)
    for row in capital.itertuples():
        for title, figure in (
            ("RCS", row.requirement),
            ("Own funds", row.own_funds),
            ("Cover", row.cover_ratio),
        ):
            expected = "not assessed" if pd.isna(figure) else pytest.approx(figure, rel=1e-9)
            assert summary[row.company][title] == expected


def test_a_reader_that_does_not_recalculate_sees_the_published_figures(whole, sample):
    assert_summary_is_the_warehouse(values(whole), sample, SAMPLE)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_recalculates_to_the_warehouse_and_follows_an_edit(whole, sample, awkward, tmp_path):
    small = written(awkward, tmp_path / "small.xlsx")
    spanish = written(sample, tmp_path / "es.xlsx", "es", "ficticia_caucion", SAMPLE)
    edited, dearer = openpyxl.load_workbook(small), openpyxl.load_workbook(whole)
    cell_of(edited, "Workings", "Value", Company="Acme Dos", Quantity="unearned").value = 3000
    cell_of(dearer, "Parameters", "Value", Name="risk_margin.cost_of_capital").value *= 2
    paths = [whole, small, spanish]
    *computed, edited, dearer = recalculated([*map(openpyxl.load_workbook, paths), edited, dearer], tmp_path)

    for path, book, at_least in zip(paths, computed, (3000, 100, 1000), strict=True):
        wrong, compared = disagreements(path, book)
        assert not wrong
        assert compared > at_least
    assert_summary_is_the_warehouse(computed[0], sample, SAMPLE)
    assert_summary_is_the_warehouse(computed[1], awkward, "2018-12")

    rows = {row["Company"]: row for row in table(edited, "Summary")}
    assert rows["Acme Dos"]["Best estimate"] == pytest.approx(3000 * 0.6)
    assert [name for name, row in rows.items() if row["As published"] != "yes"] == ["Acme Dos"]

    before, after = (
        next(row for row in table(book, "Summary") if row["Company"] == "ficticia_danos")
        for book in (computed[0], dearer)
    )
    assert after["Risk margin"] == pytest.approx(2 * before["Risk margin"])
    assert after["Own funds"] == pytest.approx(before["Own funds"] - before["Risk margin"])
    assert after["Cover"] < before["Cover"]


def test_the_statutory_arithmetic_is_in_the_row(awkward, whole, tmp_path):
    book = openpyxl.load_workbook(written(awkward, tmp_path / "row.xlsx"))
    rrc = {"Company": "Acme Dos", "Reserve": "Unexpired risk (RRC)"}
    n = cell_of(book, "Reserves", "Total", **rrc).row
    assert [cell_of(book, "Reserves", t, **rrc).value for t in ("Best estimate", "Risk margin", "Total")] == [
        f"=F{n}*(G{n}+H{n})",
        f"=M{n}*K{n}*L{n}",
        f"=I{n}+N{n}",
    ]
    book = openpyxl.load_workbook(whole)
    rcs = cell_of(book, "Capital", "RCS", Company="ficticia_danos")
    assert rcs.value == "=MAX(B#+C#,H#*B#)+D#+E#+F#+G#".replace("#", str(rcs.row))
    for sheet in book:
        if sheet.title != "Triangles":
            assert sheet.freeze_panes.endswith("6")
            assert sheet.auto_filter.ref.startswith("A5:")


def test_what_is_not_assessed_says_so(partial, tmp_path):
    book = values(written(partial, tmp_path / "partial.xlsx"))
    assert cell_of(book, "Capital", "Operational risk", Company="berkley").value == "not assessed"
    assert cell_of(book, "Capital", "Status", Company="berkley").value == "incomplete"
    assert cell_of(book, "Workings", "Value", Company="berkley", Quantity="rc_op").value == "not assessed"
    assert cell_of(book, "Workings", "Status", Company="berkley", Quantity="rcs").value == "incomplete"
    assert cell_of(book, "Summary", "Technical reserves", Company="mapfre").value == "not assessed"
    unvalued = {"Company": "new", "Reserve": "Unexpired risk (RRC)"}
    assert cell_of(book, "Reserves", "Total", **unvalued).value == "not assessed"
    assert cell_of(book, "Summary", "Status of reserves", Company="berkley").value == "incomplete"
    assert book["Summary"]["A4"].value == book["Reserves"]["A4"].value == "Total (incomplete)"


def test_a_companys_workbook_names_nobody_else(partial, tmp_path):
    path = written(partial, tmp_path / "one.xlsx", company="berkley")
    others = partial.query("SELECT DISTINCT company FROM matrices")["company"]
    text = all_text(path).lower()
    assert [name for name in others if name in text] == ["berkley"]
    assert "triangles/[…]" not in text
    assert "triangles/berkley.csv" in [row["File"] for row in table(values(path), "Inputs")]
    with pytest.raises(CauceError, match="no results for 'nobody'"):
        written(partial, tmp_path / "none.xlsx", company="nobody")
    assert list(tmp_path.iterdir()) == [path]


def test_users_text_stays_text_and_cells_have_their_types(awkward, tmp_path):
    book = openpyxl.load_workbook(written(awkward, tmp_path / "v.xlsx"))
    cells = [cell for row in book["Policies"].iter_rows(min_row=6, max_col=2) for cell in row]
    assert {cell.value.rstrip() for cell in cells} == {*COMPANIES, *POLICIES}
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    formulas = [c.value for sheet in book for row in sheet.iter_rows() for c in row if c.data_type == "f"]
    assert not [formula for formula in formulas if any(name in formula for name in COMPANIES)]
    assert cell_of(book, "Policies", "End", Policy="0012").value == datetime(2019, 12, 31)
    amount = cell_of(book, "Policies", "Amount", Policy="0012")
    assert (amount.value, amount.number_format) == (5000, "#,##0.00")


def test_it_records_what_the_revision_rests_on(awkward, tmp_path):
    book = values(written(awkward, tmp_path / "v.xlsx"))
    files = awkward.home.inputs.rglob("*.csv")
    hashes = {hashlib.sha256(path.read_bytes()).hexdigest() for path in files}
    assert {row["SHA-256"] for row in table(book, "Inputs")} == hashes
    settings = {row["Name"]: row["Value"] for row in table(book, "Settings")}
    assert settings["Fingerprint"] == awkward.value("SELECT fingerprint FROM valuations")
    assert settings["language"] == "en"
    assert len(table(book, "Findings")) == awkward.value("SELECT count(*) FROM findings")
    assert "Triangles" not in book.sheetnames


def test_in_spanish(awkward, tmp_path):
    book = values(written(awkward, tmp_path / "v.xlsx", "es"))
    assert cell_of(
        book, "Reservas", "Mejor estimación", Institución="Acme Dos", Ramo="Automóviles"
    ).value == (pytest.approx(1200))
    messages = set(awkward.query("SELECT message_es FROM findings")["message_es"])
    assert {row["Hallazgo"] for row in table(book, "Hallazgos")} == messages
    assert cell_of(book, "Pólizas", "Fin", Póliza="0012").number_format == "dd/mm/yyyy"


def test_every_column_has_its_title(whole, awkward, tmp_path):
    titles = {
        names[0] for kind in ("column", "component", "text", "fate") for names in vocabulary()[kind].values()
    }
    for book in (values(whole), values(written(awkward, tmp_path / "v.xlsx"))):
        assert {c.value for sheet in book if sheet.title != "Triangles" for c in sheet[5]} <= titles


def test_long_detail_goes_beside_it_whole_and_is_removed_when_it_fits(awkward, tmp_path, monkeypatch):
    folder = tmp_path / "d'abril [1]"
    with monkeypatch.context() as patch:
        patch.setattr(policies, "MOST_POLICIES", 5)
        patch.setattr("cauce.reports.workbook.book.MOST_ROWS", 10)
        book = values(written(awkward, folder / "v.xlsx"))
    assert (
        "The 6 rows are too many for a sheet. All of them are in v.policies.r1.csv"
        in book["Policies"]["A3"].value
    )
    assert sum(row["Best estimate"] for row in table(book, "Policies")) == pytest.approx(21_000 * 0.6)
    assert "v.workings.r1.csv" in book["Workings"]["A3"].value
    assert "Workings'!" not in all_text(folder / "v.xlsx")
    assert_summary_is_the_warehouse(book, awkward, "2018-12")

    def read(name):
        text = (folder / name).read_text("utf-8")
        assert text.startswith("\ufeff")
        return list(csv.DictReader(text[1:].splitlines()))

    rows = read("v.policies.r1.csv")
    assert {row["policy"] for row in rows} == set(map(spreadsheet_safe, POLICIES))
    assert {row["month"] for row in rows} == {"2018-12-31"}
    for name, title in (("policies", "company"), ("workings", "Company")):
        assert {row[title] for row in read(f"v.{name}.r1.csv")} == set(map(spreadsheet_safe, COMPANIES))

    (folder / "v.notes.csv").write_text("the actuary's own")
    written(awkward, folder / "v.xlsx")
    assert sorted(path.name for path in folder.iterdir()) == ["v.notes.csv", "v.xlsx"]


def test_detail_that_excel_would_cut_short_is_parquet(awkward, tmp_path, monkeypatch):
    monkeypatch.setattr(policies, "MOST_POLICIES", 0)
    monkeypatch.setattr(beside, "EXCEL_ROWS", 0)
    folder = Folder(shutil.copytree(awkward.root, tmp_path / "home"))
    written(folder, tmp_path / "encoded.xlsx")
    step(folder, "exports")
    export = folder.home.exports(parse_months("2018-12")[0], 1) / "policy_reserves.parquet"
    written(folder, tmp_path / "copied.xlsx")
    written(folder, tmp_path / "one.xlsx", company="<>x")
    for name in ("encoded", "copied"):
        assert sorted(pd.read_parquet(tmp_path / f"{name}.policies.r1.parquet")["policy"]) == sorted(POLICIES)
    assert export.read_bytes() == (tmp_path / "copied.policies.r1.parquet").read_bytes()
    one = pd.read_parquet(tmp_path / "one.policies.r1.parquet")
    assert one[["policy", "file"]].to_numpy().tolist() == [["-7", "policies/[…] y otras.csv"]]


def test_a_workbook_open_in_excel_is_kept_and_reported(awkward, tmp_path, monkeypatch):
    def refuse(self, target):
        raise PermissionError(13, "Access is denied", str(self), None, str(target))

    path = tmp_path / "valuation.xlsx"
    path.write_text("the earlier one")
    monkeypatch.setattr(policies, "MOST_POLICIES", 0)
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(CauceError, match=r"valuation\.xlsx .* open in Excel.*`cauce report 2018-12`"):
        written(awkward, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["the earlier one"]


def step(folder, name, month="2018-12"):
    """One step that reads only the warehouse, without those before it."""
    with runner.trial(folder.home, parse_months(month)[0]) as run:
        all_steps()[name].compute(Work(run, all_steps()[name]))


def test_one_triangle_alone_keeps_the_layout_that_it_was_published_in(folder):
    folder.put("triangles/asecam.csv", CASES / "surety" / "as-published" / "asecam.csv")
    folder.settings('[[files]]\npattern = "triangles/*"\nunit = 1')
    step(folder.run(), "workbook")
    path = folder.home.reports(parse_months("2018-12")[0]) / "valuation.xlsx"
    rows = list(values(path)["Triangles"].iter_rows(values_only=True))
    header = rows.index(("Year", "Bonded amount", *range(8), "Total", "Index"))
    assert rows[header + 5][:11] == pytest.approx((2015, 1730.5, 4.4, 0.2, 0, 0, None, None, None, None, 4.6))
    n = header + 6
    assert openpyxl.load_workbook(path)["Triangles"][f"K{n}"].value == f"=SUM(C{n}:J{n})"
    assert [row["Technical reserves"] for row in table(values(path), "Summary")] == ["not assessed"]


def test_restating_a_month_marks_the_next_months_workbook_stale(awkward, tmp_path):
    folder = Folder(shutil.copytree(awkward.root, tmp_path / "home")).run("2019-01")
    step(folder, "workbook", "2019-01")
    january = folder.home.reports(parse_months("2019-01")[0]) / "valuation.xlsx"
    assert "STALE" not in all_text(january)
    folder.put("market_factors", "line,mean,p995,admin_expense\nmotor,0.7,1.5,0.1\n")
    step(folder.run(), "workbook")
    assert "STALE" in values(january)["Summary"]["A3"].value
    first = values(written(folder, tmp_path / "first.xlsx", revision=1))
    assert "NOT THE MONTH'S LATEST" in first["Summary"]["A3"].value
    assert cell_of(first, "Summary", "Best estimate", Company="Acme*").value == pytest.approx(600)
