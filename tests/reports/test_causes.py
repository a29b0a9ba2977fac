"""Why own funds and the cover moved, and what changed its method or source, on figures worked by hand."""

import re

import pytest

from tests.folder import Folder
from tests.reports.pages import JANUARY, number, page, plain

REPORTED = {
    "acme": {"rc_tyfs": (900, 1100), "rc_oc": (20, 20), "rc_op": (80, 80), "own_funds": (2000, 2100)},
    "sheet": {"rcs": (1000, 1000), "other_assets": (50, 80), "other_liabilities": (200, 260)},
    "switch": {"rcs": (1000, 1000), "tier_1": (1500, 1500), "own_funds": (None, 1400)},
    "spoilt": {"rcs": (1000, 1000), "own_funds": (1500, 1500)},
}
RESERVE = {"rrc_best_estimate": 500, "rrc_deviation": 100, "rrc_duration": 1}
MONTHS = ("2018-12", "2019-01")
BAD = {("spoilt", 1, "2019-01"): "mucho"}


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("causes"))
    rows = [
        f"{company},{month},{item},{amount},\n"
        for company, items in REPORTED.items()
        for item, amounts in items.items()
        for month, amount in zip(MONTHS, amounts, strict=True)
        if amount is not None
    ]
    rows += [f"switch,2019-01,{item},{amount},motor\n" for item, amount in RESERVE.items()]
    folder.put("financials", "company,month,item,amount,line\n" + "".join(rows))
    policies = [
        f"{company},motor,{n},2018-10-01,2019-10-01,{BAD.get((company, n, month), 3650)},{month}\n"
        for company in ("sheet", "switch", "spoilt")
        for n in (1, 2)
        for month in MONTHS
    ]
    folder.put("policies", "company,line,policy,start,end,premium,as_of\n" + "".join(policies))
    folder.put(
        "market_factors",
        """
        company,line,mean,p995,sonr_mean,sonr_p995,admin_expense,valid_from
        ,motor,0.6,0.9,0,0,0,2018-01-01
        """,
    )
    folder.put(
        "holdings",
        """
        company,holding,asset_class,value,as_of
        sheet,caja,cash,9000,2018-12
        sheet,caja,cash,9400,2019-01
        """,
    )
    folder.put("yearbooks/vida.csv", "year,line,written_premium\n2005,life_individual,5\n")
    folder.put("yearbooks/autos.csv", "year,line,written_premium\n2006,motor,5\n")
    folder.settings("[reserves.patterns]\nmotor = [0.8, 0.2]")
    return folder.run("2018-12..2019-01")


@pytest.fixture(scope="module")
def written(valued, tmp_path_factory):
    return page(valued, tmp_path_factory.mktemp("page") / "report.html", JANUARY)


def steps(written, heading, company):
    return {name: number(cell.replace("+", "")) for name, cell in written.under(heading, company)}


def test_the_cover_moves_by_own_funds_and_then_by_each_module(written):
    # From 2,000 / 1,000 to 2,100 / 1,200. Own funds alone would have left it at 2.1.
    assert steps(written, "What moved the cover", "acme") == {
        "At 31 December 2018": 2.0,
        "Own funds": 0.1,
        "RCS · Insurance: technical and financial": -0.35,
        "Net change": -0.25,
        "At 31 January 2019": 1.75,
    }
    (row,) = (row for row in written.under("Why each cover moved") if row[0] == "acme")
    assert row[2:4] == ["+0.10", "−0.35"] and row[-1].startswith("RCS · Insurance")
    assert list(steps(written, "What moved the cover", "switch"))[1:-2] == [
        "Own funds"
    ]  # it gives its own RCS


def test_own_funds_move_by_each_side_of_the_balance_sheet(valued, written):
    before, after = valued.query(
        "SELECT sum(total) AS x FROM reserves WHERE company = 'sheet' GROUP BY month ORDER BY month"
    ).x
    _, *parts, net, _ = steps(written, "What moved own funds", "sheet").items()
    expected = {
        "Investments": 400,
        "Other assets": 30,
        "Technical reserves": before - after,
        "Other liabilities": -60,
    }
    assert dict(parts) == pytest.approx(expected, abs=0.06)
    assert net[1] == pytest.approx(sum(expected.values()), abs=0.06)


def test_a_change_of_method_or_source_is_flagged_for_its_company_alone(written):
    text = plain(written.section("switch"))
    assert "Motor, Unexpired risk (RRC): was “Statutory”, is now “As reported”." in text
    assert "Own funds: was “from its reported tiers”, is now “reported by the company”." in text
    assert steps(written, "What moved own funds", "switch")["Another source, so not broken down"] == -100
    assert "Method or source changed" not in written.section("acme") + written.section("sheet")


def test_a_row_set_aside_marks_this_month_and_not_the_last(written):
    opening, *_, closing = written.under("What moved the reserves", "spoilt")
    assert not opening[1].endswith("†") and closing[1].endswith("†")


def test_a_company_is_warned_only_of_the_market_data_that_its_lines_use(valued, written, tmp_path):
    own = page(valued, tmp_path / "own.html", JANUARY, company="sheet")
    assert re.findall(r"are of (\d{4})-12", own.section("Findings")) == ["2006"]
    assert sorted(re.findall(r"are of (\d{4})-12", written.section("Findings"))) == ["2005", "2006"]
