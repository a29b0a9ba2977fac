"""The sample's page, against the warehouse."""

import html
import re

import pytest

from cauce.reports.page import QUALITY, write_quality
from cauce.reports.words import Words, vocabulary
from cauce.warehouse import Warehouse
from tests.browser import browser_page
from tests.firefox import firefox
from tests.reports.pages import DECEMBER, FEBRUARY, number, page, plain

NON_LIFE = "Ficticia Daños, S.A."
OF_IT = "company = 'ficticia_danos' AND month = '2019-02-28'"


@pytest.fixture(scope="module")
def pages(sample, tmp_path_factory):
    out = tmp_path_factory.mktemp("pages")
    return {language: page(sample, out / f"{language}.html", FEBRUARY, language) for language in ("en", "es")}


def millions(amount):
    return pytest.approx(amount / 1e6, abs=0.0501)


def test_the_first_screen_gives_the_warehouses_figures(sample, pages):
    rows = {row[0]: row[1:] for row in pages["en"].under("How each company stands")}
    reserves, change, rcs, funds, cover, state = rows[NON_LIFE]
    capital = sample.query(f"FROM capital WHERE {OF_IT} AND regime = 'cusf'").iloc[0]
    now = sample.value(f"SELECT sum(total) FROM reserves WHERE {OF_IT}")
    before = sample.value(f"SELECT sum(total) FROM reserves WHERE {OF_IT.replace('02-28', '01-31')}")
    assert [number(reserves), number(change)] == [millions(now), millions(now - before)]
    assert [number(rcs), number(funds)] == [millions(capital.requirement), millions(capital.own_funds)]
    assert (number(cover), state) == (round(capital.cover_ratio, 2), "Covered")


def test_only_its_own_companies_stand_on_the_first_screen_and_all_are_covered(pages):
    assert [row[-1] for row in pages["en"].under("How each company stands")[1:]] == ["Covered"] * 5
    assert "Afianzadora Sofimex, S.A." in plain(pages["en"].section("Each company among its peers"))


def test_what_is_missing_is_never_a_zero(partial, tmp_path):
    pages = {"en": page(partial, tmp_path / "partial.html")}
    rows = {row[0]: row[1:] for row in pages["en"].under("How each company stands")}
    assert rows["Mapfre Fianzas, S.A."] == ["not assessed", "Not valued"]
    *_, rcs, funds, state = rows["Afianzadora Sofimex, S.A."]
    assert rcs.endswith("†") and (funds, state) == ("not assessed", "Incomplete")
    assert ["Operational risk", "not assessed"] in pages["en"].under(
        "How the RCS", "Afianzadora Sofimex, S.A."
    )
    assert re.search(r"Missing: .*investments held", plain(pages["en"].section("Afianzadora Sofimex, S.A.")))


def test_the_waterfalls_add_up_to_within_their_rounding(pages):
    opening, *parts, net, closing = (number(row[1]) for row in pages["en"].under("What moved", NON_LIFE))
    assert len(parts) > 4 and sum(parts) == pytest.approx(net, abs=0.05 * (len(parts) + 1))
    assert opening + net == pytest.approx(closing, abs=0.15)
    _, *components, rcs = pages["en"].under("How the RCS", NON_LIFE)
    for column in (1, 2):
        added = sum(number(row[column]) for row in components)
        assert added == pytest.approx(number(rcs[column]), abs=0.05 * (len(components) + 1))


def test_each_regime_has_its_standing(pages):
    assert [row[0] for row in pages["en"].under("The regimes", NON_LIFE)[1:]] == [
        "CUSF general formula estimate",
        "Solvency II standard formula estimate",
        "Solvency I superseded",
        "ASSAL margin guidance",
    ]


def test_a_heat_map_holds_the_triangles_cells(partial, tmp_path):
    cells = partial.query(
        "SELECT amount FROM matrices WHERE company = 'sofimex' AND kind = 'rrc' ORDER BY origin, development"
    )
    rows = page(partial, tmp_path / "partial.html").under("Triangles", "Afianzadora Sofimex, S.A.")[1:]
    assert [number(cell) for row in rows for cell in row[1:]] == [millions(one) for one in cells.amount]


def test_the_market_says_who_was_left_out(pages):
    assert "Mapfre Fianzas, S.A. : its matrix holds counts" in plain(pages["en"].section("The market"))


def test_history_stops_at_the_month(sample, tmp_path):
    first = page(sample, tmp_path / "december.html", DECEMBER)
    assert "Dec 2018" in first.text and not re.search(r"(Jan|Feb)\w* 2019", first.text)
    assert "nothing to compare with" in first.text


def test_the_page_stands_alone_and_its_links_lead_somewhere(pages):
    for one in pages.values():
        assert not one.tags & {"script", "img", "iframe"} and len(set(one.ids)) == len(one.ids)
        assert set(one.links) - {f"#{name}" for name in one.ids} == {"data:,"}
        assert not re.search(r"\b(None|nan|inf)\b", one.source)


def test_the_spanish_page_has_no_english_label(pages):
    assert "Reservas y solvencia al 28 de febrero de 2019" in pages["es"].text
    english = [en for en, es in vocabulary()["text"].values() if " " in en and en != es]
    assert [one for one in english if one in pages["es"].text] == []
    assert "no evaluado" in pages["es"].text and "su matriz trae conteos" in pages["es"].text


def test_both_languages_fill_the_same_fields():
    for entries in vocabulary().values():
        for en, es in entries.values():
            assert sorted(re.findall(r"{\w+}", en)) == sorted(re.findall(r"{\w+}", es)), en


@pytest.mark.parametrize(
    ("kind", "table"),
    [
        ("line", "reserves"),
        ("reserve", "reserves"),
        ("method", "estimates"),
        ("component", "capital_components"),
    ],
)
def test_every_key_in_the_sample_has_a_name(sample, kind, table):
    keys = sample.query(f"SELECT DISTINCT {kind} FROM {table}")[kind]
    assert [key for key in keys if Words("es").name(kind, key) == key] == []


@pytest.mark.parametrize("company", ["ficticia_caucion", "ficticia_danos"])
def test_a_companys_page_names_nobody_else(sample, tmp_path, company):
    known = sample.query("SELECT DISTINCT company, name FROM companies")
    source = html.unescape(page(sample, tmp_path / "own.html", FEBRUARY, "es", company).source).lower()
    named = {row.company for row in known.itertuples() if row.company in source or row.name.lower() in source}
    assert len(known) == 18 and named == {company}


@pytest.mark.slow
def test_a_browser_shows_and_prints_it_offline(pages):
    with browser_page(1366, 768) as browser:
        complaints, asked = [], []
        browser.on("console", lambda message: complaints.append(message.text))
        browser.on("pageerror", complaints.append)
        browser.on("request", lambda request: asked.append(request.url))
        for one in pages.values():
            browser.goto(one.path.as_uri())
            for part in ("#standing", "#moved", "#attention"):
                assert browser.locator(part).bounding_box()["y"] < 720
            assert browser.locator("svg.plot").first.bounding_box()["height"] > 100
            assert browser.evaluate(_OVERFLOWING) == []
            assert browser.pdf().startswith(b"%PDF")
        browser.emulate_media(media="print")
        browser.set_viewport_size({"width": 718, "height": 950})
        assert browser.evaluate(_OVERFLOWING) == []
    assert complaints == [] and asked == [one.path.as_uri() for one in pages.values()]


@pytest.fixture(scope="module")
def addresses(sample, pages, tmp_path_factory):
    """The reports and the pages of data quality, in both languages."""
    out, warehouse = tmp_path_factory.mktemp("quality"), Warehouse(sample.home)
    for language in pages:
        write_quality(warehouse, warehouse.revision(FEBRUARY), out / language / QUALITY, language)
    return [path.as_uri() for language, one in pages.items() for path in (one.path, out / language / QUALITY)]


@pytest.mark.slow
def test_on_a_phone_every_name_and_figure_is_on_the_screen(addresses):
    with browser_page(390, 800) as browser:
        for address in addresses:
            browser.goto(address)
            assert browser.evaluate(_CUT_OFF) == [], address


@pytest.mark.slow
def test_firefox_lays_them_out_too(addresses):
    with firefox() as browser:
        for width in (1280, 500):  # its window goes no narrower
            browser.resize(width, 900)
            for address in addresses:
                browser.goto(address)
                assert browser.evaluate("innerWidth") == width
                assert browser.evaluate(_CUT_OFF) == [], address
                assert (
                    browser.evaluate("getComputedStyle(document.querySelector('.figures')).display") == "grid"
                )
            browser.goto(addresses[0])
            bars = (
                "[...document.querySelectorAll('#moved rect')].map(bar => bar.getBoundingClientRect().width)"
            )
            assert max(browser.evaluate(bars)) > 40
            rows = browser.evaluate("getComputedStyle(document.querySelector('.reserves tr')).display")
            assert rows == ("flex" if width == 500 else "table-row")


# A dagger hangs a little outside its cell, and a triangle scrolls by itself.
_CUT_OFF = """[...document.querySelectorAll('h1, h2, dd, table:not(.heat) :is(th, td):not(.mark)')]
    .filter(one => one.offsetWidth)
    .filter(one => one.scrollWidth > one.clientWidth + 8 || one.getBoundingClientRect().right > innerWidth)
    .map(one => one.innerText.slice(0, 60))"""
_OVERFLOWING = """[...document.querySelectorAll('table')]
    .filter(table => table.offsetWidth > table.parentElement.offsetWidth + 1)
    .map(table => table.innerText.slice(0, 60))"""
