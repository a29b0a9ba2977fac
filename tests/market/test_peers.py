"""Companies that are market data only."""

import re
from datetime import date

import pandas as pd
import pytest

from cauce.catalog.datasets.business import POLICIES
from cauce.catalog.settings import parse_settings
from cauce.catalog.tables.run import COMPANY_KEYS, FINDINGS
from cauce.core.errors import CauceError
from tests.folder import Folder
from tests.reports.pages import page

LOSS_RATIOS = {"mia": 0.5, "par_a": 0.4, "par_b": 0.6, "par_c": 0.7, "par_d": 0.8}
PATTERN = (0.7, 0.2, 0.1, 0, 0, 0)
POLICY = "company,line,policy,start,end,premium\n"
MARKETS_VIEWS = {"triangles", "matrices", "pool_members", "loss_factors"}
RECORDS = {"deliveries", "input_volumes", "set_aside_rows", "findings"}


def valued(root, settings):
    folder = Folder(root)
    cells = [
        (
            company,
            "motor",
            2013 + origin,
            age,
            round(1e6 * ratio * share * (1 + (origin + age) % 3 / 10)),
            1e6,
        )
        for company, ratio in LOSS_RATIOS.items()
        for origin in range(6)
        for age, share in enumerate(PATTERN[: 6 - origin])
    ]
    columns = ["company", "line", "origin", "development", "amount", "exposure"]
    folder.put("triangles", pd.DataFrame(cells, columns=columns).assign(measure="booked"))
    folder.put("triangles/bad.csv", f"{','.join(columns)},measure\npar_e,motor,2018,0,mucho,1000000,booked\n")
    rows = (
        "mia,motor,1,2018-07-01,2019-07-01,1000\npar_a,motor,2,2018-07-01,2019-07-01,5\npar_b,motor,3,x,y,z\n"
    )
    folder.put("policies", POLICY + rows)
    folder.put("financials", "company,month,item,amount\npar_a,2018-12,rcs,5\npar_c,2018-12,rcs,bad\n")
    folder.settings(f"{settings}\n[methods]\ndraws = 1000")
    return folder.run()


@pytest.fixture(scope="module")
def mine(tmp_path_factory):
    return valued(tmp_path_factory.mktemp("mine"), '[companies]\nown = ["MÍA"]\npeers = ["par_b", "par_c"]')


def test_a_peer_is_in_the_markets_views_and_no_other(mine):
    tables = (
        "SELECT table_name FROM duckdb_columns() WHERE schema_name = 'history' AND column_name = 'company'"
    )
    counts = (
        f"SELECT '{name}' AS view FROM {name} WHERE company <> 'mia'"
        for name in mine.query(tables).table_name
    )
    assert set(mine.query(" UNION ".join(counts))["view"]) == MARKETS_VIEWS | RECORDS


def test_the_companys_figures_are_those_that_it_has_when_all_are_valued(mine, tmp_path):
    everyone = valued(tmp_path, "")
    assert everyone.value("SELECT count(DISTINCT company) FROM reserves") >= 5
    for view in ("loss_factors", "estimates", "unpaid_claims", "reserves", "capital", "actual_vs_expected"):
        one, other = (f.query(f"FROM {view} WHERE company = 'mia' ORDER BY ALL") for f in (mine, everyone))
        assert len(one)
        pd.testing.assert_frame_equal(one, other, obj=view)


def test_a_peers_faults_are_notes_and_its_books_are_pointed_out_unless_it_is_listed(mine):
    assert set(mine.query("FROM findings WHERE company <> 'mia'").severity) == {"info"}
    assert mine.value("SELECT count(*) FROM findings WHERE company = 'par_e' AND file = 'triangles/bad.csv'")
    unread = mine.query("FROM findings WHERE rule IN ('company_not_valued', 'peer_rows_unused')")
    assert {(row.severity, row.dataset, row.message.split()[0]) for row in unread.itertuples()} == {
        ("warning", "policies", "par_a"),
        ("warning", "financials", "par_a"),
        ("info", "policies", "par_b"),
        ("info", "financials", "par_c"),
    }


def test_the_report_ranks_the_company_and_its_own_report_names_no_peer(mine, tmp_path):
    whole = page(mine, tmp_path / "whole.html")
    _, *rows = whole.under("Motor", "Each company among its peers")
    assert [(row[0], row[2]) for row in rows] == [
        (name, f"{rank}/5") for rank, name in enumerate(sorted(LOSS_RATIOS, key=LOSS_RATIOS.get), 1)
    ]
    assert whole.source.count("<section class=company") == 1
    own = page(mine, tmp_path / "own.html", company="mia")
    assert [row[0] for row in own.under("Motor", "Each company among its peers")[1:3]] == [
        "mia",
        "Peers: lower quartile",
    ]
    assert "par_" not in own.source
    with pytest.raises(CauceError, match="market data only"):
        page(mine, tmp_path / "peer.html", date(2018, 12, 31), company="par_a")


def test_a_slip_in_the_list_is_an_error_that_offers_the_key(folder):
    from assets.step import steps_to
    from pipelines import runner

    folder.put("policies", POLICY + "aguila,motor,1,2018-07-01,2019-07-01,1000\n")
    folder.settings('[companies]\nown = ["agila"]')
    with runner.trial(folder.home, date(2018, 12, 31)) as run:
        runner.execute_all(run, steps_to(COMPANY_KEYS.name))
        (found,) = run.read(FINDINGS).itertuples()
    assert (found.severity, found.rule) == ("error", "company_not_found") and "aguila" in found.message
    assert folder.compute(POLICIES).empty
    with pytest.raises(CauceError, match="both"):
        parse_settings('[companies]\nown = ["a"]\npeers = ["A"]')


def test_the_booked_reserve_is_marked_across_the_methods_ranges(mine, tmp_path):
    table = (
        page(mine, tmp_path / "whole.html")
        .source.partition('class="methods small"')[2]
        .partition("</table>")[0]
    )
    means = [float(x) for x in re.findall(r"circle class=mean cx=\"?([\d.]+)", table)]
    (mark,) = {float(x) for x in re.findall(r"line class=booked x1=\"?([\d.]+)", table)}
    booked = mine.value("SELECT best_estimate FROM reserves WHERE reserve = 'sonr'")
    ladder = mine.value("SELECT unpaid FROM unpaid_claims WHERE method = 'chain_ladder'")
    assert mark / means[0] == pytest.approx(booked / ladder, rel=0.01)
