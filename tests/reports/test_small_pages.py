"""Pages of folders small enough to know by hand: revisions, odd text and privacy."""

import html
import shutil

import pytest

from assets.step import steps_to
from cauce.core.errors import CauceError
from cauce.reports.page.summary import Summary
from cauce.reports.paths import file_name, report_path
from cauce.reports.privacy import Privacy
from cauce.reports.results import Results, Row
from cauce.warehouse import Warehouse
from pipelines import runner
from tests import small
from tests.folder import Folder
from tests.reports.pages import DECEMBER, JANUARY, Page, number, page

ODD = '<b onclick="x">R&D</b></style>/../{{7*7}}'
QUOTED = '"' + ODD.replace('"', '""') + '"'
SHARED = f"""\
company,line,policy,start,end,premium
acme,motor,A1,2018-10-01,2019-10-01,3650
acme,motor,A2,2018-10-01,2019-10-01,<u>x</u>
acme_vida,motor,V1,2018-10-01,2019-10-01,7300
Peña Seguros,motor,P1,2018-10-01,2019-10-01,9125
,motor,SECRET-9,2018-10-01,2019-10-01,777123
{QUOTED},{QUOTED},O1,2018-10-01,2019-10-01,100
"""


def report_step(folder, month):
    with runner.turn(folder.home):
        run = runner.begin(folder.home, month)
        for step in steps_to("report"):
            runner.execute(run, step)
    return Page(folder.home.reports(month) / "report.html")


@pytest.fixture(scope="module")
def restated(tmp_path_factory):
    """December and January, and then December again with twice the premium."""
    folder = small.fill(Folder(tmp_path_factory.mktemp("restated"))).run("2018-12")
    assert "stale" not in report_step(folder, JANUARY).text
    small.doubled(folder).run("2018-12", reason="The premium was halved")
    report_step(folder, DECEMBER)
    return folder


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("shared"))
    folder.put("policies/acme_y_PenaSeguros2018.csv", SHARED)
    folder.put("market_factors", small.FACTORS)
    folder.put(
        "financials",
        "company,month,item,amount\nacme_vida,2018-12,rcs,1000\nacme_vida,2018-12,own_funds,999\n",
    )
    folder.settings("""
        [[waivers]]
        rule = "rcs_incomplete"
        company = "acme"
        reason = "As for PENA SEGUROS, whose capital is 4,321"
        [[waivers]]
        rule = "own_funds_incomplete"
        reason = "Due in <March>"
    """)
    return folder.run(reason="Peña Seguros sent 5,678")


def test_only_policies_give_a_reserve_and_say_what_was_not_assessed(restated, tmp_path):
    rows = page(restated, tmp_path / "r.html", number=1).under("Reserves by line")
    assert rows[1][:4] == ["Motor", "Unexpired risk (RRC)", "MXN", "Statutory"]
    assert number(rows[1][4]) == round(small.BEST_ESTIMATE, 1)
    assert any(row[0].startswith("Unreported") and row[1].startswith("not assessed") for row in rows)
    assert rows[-1][3].endswith("†")
    assert (
        "no evaluado. Falta: triángulos del ramo" in page(restated, tmp_path / "r.html", language="es").text
    )


def test_a_restatement_gives_its_reason_and_both_figures(restated):
    latest = Page(restated.home.reports(DECEMBER) / "report.html")
    assert "replaces revision 1" in latest.text and "The premium was halved" in latest.text
    totals = restated.query(
        "SELECT sum(total) AS total FROM history.reserves WHERE month = '2018-12-31' "
        "GROUP BY revision ORDER BY revision"
    )
    assert [number(cell) for cell in latest.under("What the restatement")[1][1:3]] == totals.total.round(
        1
    ).tolist()


def test_a_restatement_marks_a_total_whose_capital_lacks_a_reserve(folder, tmp_path):
    folder.settings("reserves.patterns = { motor = [0.5, 0.5] }")
    small.fill(folder).put(
        "market_factors", "line,mean,p995,admin_expense,sonr_mean,sonr_p995\nmotor,0.6,0.9,0,0,0"
    )
    books = "company,month,item,line,amount\nacme,2018-11,rcs,,100\n"
    folder.put("financials", books)
    folder.run().put("financials", books + "acme,2018-12,written_premium,liability,500\n")
    before, now = page(folder.run(), tmp_path / "r.html").under("What the restatement")[1][1:3]
    assert ("†" in before, "†" in now) == (False, True)


def test_an_earlier_revision_says_that_it_was_replaced(restated, tmp_path):
    assert "Revision 2 replaces it" in page(restated, tmp_path / "r.html", number=1).text


def test_a_later_months_page_turns_stale_and_still_opens_with_its_own_balances(restated):
    january = Page(restated.home.reports(JANUARY) / "report.html")
    assert "This valuation is stale" in january.text and "December 2018, revision 1" in january.text
    opening = "SELECT sum(total) FROM history.reserves WHERE month = '2018-12-31' AND revision = 1"
    assert number(january.under("What moved")[0][1]) == round(restated.value(opening), 1)


def test_the_step_writes_a_missing_page_again_with_its_data_docs(restated, tmp_path):
    folder = Folder(shutil.copytree(restated.root, tmp_path / "copy"))
    shutil.rmtree(folder.root / "reports")
    written = report_step(folder, DECEMBER)
    assert folder.value("SELECT max(revision) FROM valuations") == 2
    assert "data_docs/index.html" in written.links and (written.path.parent / "data_docs/index.html").exists()
    assert sorted(path.name for path in written.path.parent.iterdir()) == ["data_docs", "report.html"]


def test_a_single_triangle_gives_a_page(folder, tmp_path):
    cells = [(2016, 0, 50), (2016, 1, 30), (2016, 2, -5), (2017, 0, 60), (2017, 1, 36), (2018, 0, 70)]
    rows = "".join(f"solo,motor,{origin},{age},{amount},200\n" for origin, age, amount in cells)
    folder.put("triangles", "company,line,origin,development,amount,exposure\n" + rows)
    one = page(folder.run(), tmp_path / "r.html")
    assert one.under("Triangles")[1] == ["2016", "50.0", "30.0", "−5.0"]
    # Factors of 1.6 and 75/80 leave 96 * (75/80 - 1) + 70 * (1.5 - 1) to come.
    assert "Chain ladder 29.0" in one.text.partition("What needs attention")[0]


def test_users_text_stays_text(shared, tmp_path):
    for company in (None, ODD):
        one = page(shared, tmp_path / "r.html", company=company)
        assert ODD in one.text and ODD not in one.source and one.source.count("</style>") == 1
    whole = page(shared, tmp_path / "r.html")
    assert "<u>x</u>" in whole.text and "u" not in whole.tags and "Waived: Due in <March>" in whole.text


def test_a_cover_just_short_of_one_is_a_shortfall_and_comes_first(shared, tmp_path):
    whole = page(shared, tmp_path / "r.html")
    first = whole.under("How each company stands")[1]
    assert (first[0], first[-2].rstrip("†"), first[-1]) == ("acme_vida", "0.99×", "Shortfall")
    assert "Own funds fall short of the RCS by 1.0 pesos" in whole.text
    assert whole.under("How the RCS", "acme_vida")[-1] == ["RCS supplied", "1,000.0"]


@pytest.mark.parametrize(
    ("requirement", "own_funds", "status", "state"),
    [(0, -1, "complete", "short"), (0, 1, "complete", "covered"), (1, 9, "incomplete", "incomplete")],
)
def test_covered_needs_a_complete_result_and_enough_funds(shared, requirement, own_funds, status, state):
    warehouse = Warehouse(shared.home)
    revision = warehouse.revision(DECEMBER)
    with warehouse.reading() as db:
        one = Summary(Results(db, revision, "en", "acme")).alone
    one.capital = Row(requirement=requirement, own_funds=own_funds, status=status, cover_ratio=None)
    assert one.state == state


def test_a_companys_page_has_nothing_from_a_shared_file_or_a_shared_note(shared, tmp_path):
    whole = html.unescape(page(shared, tmp_path / "r.html").source).lower()
    own = page(shared, tmp_path / "r.html", company="acme")
    for secret in ("peña", "pena", "acme_vida", "r&d", "777,123", "4,321"):
        assert secret in whole and secret not in html.unescape(own.source).lower()
    assert "policies/acme_y_[…]2018.csv" in own.text and "only in the whole report" in own.text


def test_a_name_inside_the_companys_own_is_kept(shared):
    with Warehouse(shared.home).reading() as db:
        privacy = Privacy(db, "acme_vida")
    assert (
        privacy.hidden("acme_vida cedes to ACME and to pena-seguros.") == "acme_vida cedes to […] and to […]."
    )


def test_an_unknown_company_is_refused_and_leaves_no_file(shared, tmp_path):
    with pytest.raises(CauceError, match=r"no results for 'acne'.*acme"):
        page(shared, tmp_path / "r.html", company="acne")
    assert list(tmp_path.iterdir()) == []


def test_file_names_are_safe_and_distinct(shared):
    companies = ["acme", "Acme", "acme.", "ácme", "../acme", "", "公司", "x" * 500, ODD]
    revision = Warehouse(shared.home).revision(DECEMBER)
    paths = [report_path(shared.home, revision, "report.html", one) for one in (None, *companies)]
    assert len({path.name.lower() for path in paths}) == len(paths)
    assert {path.parent for path in paths} == {shared.home.reports(DECEMBER)}
    assert all(len(file_name(one)) < 50 and file_name(one).isascii() for one in companies)


@pytest.mark.slow
def test_the_command_prints_what_it_wrote(restated, tmp_path):
    folder = Folder(shutil.copytree(restated.root, tmp_path / "copy"))
    whole = folder.home.reports(DECEMBER) / "report.html"
    before = whole.read_bytes()
    done = folder.cli("report", "2018-12", "--company", "acme", "--language", "es", "--revision", "1")
    written = Page(whole.with_name(f"report-{file_name('acme')}-revision-1.html"))
    assert str(written.path) in done.stdout.splitlines() and whole.read_bytes() == before
    assert "La sustituye la revisión 2" in written.text and "data_docs/index.html" not in written.links
    folder.cli("report", "2018-12", "--language", "fr", expect=2)
    assert "has not been valued" in folder.cli("report", "2020-01", expect=1).stderr


def test_a_folder_without_a_company_gives_a_page(folder, tmp_path):
    folder.put("market_factors", small.FACTORS)
    assert "The inputs give no company a reserve" in page(folder.run(), tmp_path / "r.html").text
