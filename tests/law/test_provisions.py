"""docs/law.md accounts for every provision that the code cites, and every constant says how far to trust it."""

import re

import pytest

from cauce.catalog.parameters import Parameters
from tests.folder import ROOT

ONE = (
    r"(?:(?:chapter|title|annex|arts?\.|articles?|capítulo|anexo) )?\d+(?:\.\d+)*(?:-[a-z]\b)?(?: [IVX]+\b)?"
)
CITATION = re.compile(rf"\b(CUSF|LISF)\s+({ONE}(?:(?:,|\s+and|\s+to|\s+y)\s+{ONE})*)")
STATES = ("implemented", "approximated", "left out")


def spans(text):
    """Each provision cited as (law, first, last), with its numbers as tuples. An annex is a law apart."""
    for law, cited in CITATION.findall(text):
        for one in re.split(r"(?:,|\s+and|\s+y)\s+", cited):
            numbers = [tuple(map(int, n.split("."))) for n in re.findall(r"\d+(?:\.\d+)*", one)]
            yield f"{law} annex" if re.match("an+ex", one) else law, numbers[0], numbers[-1]


def unlisted(text, listed):
    """A chapter is listed if any of its provisions is. Listing a chapter does not list its provisions."""
    return {
        f"{law} {'.'.join(map(str, cited))}"
        for law, *ends in spans(text)
        for cited in ends
        if not any(
            law == one and (first <= cited <= last or first[: len(cited)] == cited)
            for one, first, last in listed
        )
    }


@pytest.fixture(scope="module")
def rows():
    lines = (ROOT / "docs" / "law.md").read_text("utf-8").splitlines()
    return [
        [cell.strip() for cell in line.split("|")[1:-1]]
        for line in lines
        if re.match(r"\| (CUSF|LISF) ", line)
    ]


def test_every_provision_cited_in_the_code_is_on_the_page(rows):
    listed = [span for row in rows for span in spans(row[0])]
    sources = [
        path
        for package in ("cauce", "assets", "expectations", "pipelines")
        for path in (ROOT / package).rglob("*")
        if path.suffix in (".py", ".toml", ".sql", ".html")
    ]
    found = {path.relative_to(ROOT).as_posix(): unlisted(path.read_text("utf-8"), listed) for path in sources}
    assert {path: cited for path, cited in found.items() if cited} == {}, "add a row to docs/law.md"


def test_a_provision_that_is_not_listed_is_noticed():
    listed = list(spans("CUSF chapter 5.3, 6.6.3 to 6.6.7, annex 6.1.2; LISF 230"))
    cited = (
        "CUSF 6.6.5 and 6.6.10, CUSF title 6, CUSF 5.3.9, CUSF 6.1.2, CUSF annex 6.1.2, LISF 230 VII and 241"
    )
    assert unlisted(cited, listed) == {"CUSF 6.6.10", "CUSF 5.3.9", "CUSF 6.1.2", "LISF 241"}


def test_each_row_has_its_state_and_a_test_unless_it_is_left_out(rows):
    assert len(rows) > 40
    for provision, _, state, test in rows:
        assert state in STATES, provision
        files = re.findall(r"\]\(\.\./(tests/[\w/]+\.py)\)", test)
        assert files or state == "left out", provision
        assert all((ROOT / name).is_file() for name in files), provision


def test_every_constant_is_marked():
    marks = {one.name: one.mark for one in Parameters()}
    assert set(marks.values()) == {"text", "inferred", "unverified", "ours"}
    assert (marks["cusf.operational_terms.buffer_reserves"], marks["cusf.correlation.other"]) == (
        "unverified",
        "ours",
    )
    chosen = next(
        one for one in Parameters(overrides={"cusf.confidence": 0.99}) if one.source == "cauce.toml"
    )
    assert (chosen.name, chosen.mark) == ("cusf.confidence", "overridden")
