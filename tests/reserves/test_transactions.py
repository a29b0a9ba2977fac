"""Listings of transactions, from the file to the views. At 2018-12-31 the usual term has 274 of its 365 days left."""

import pandas as pd
import pytest

from cauce.catalog.datasets.business import POLICIES
from cauce.catalog.tables.reserves import BOND_TOTALS, PREMIUM_VOLUMES
from cauce.warehouse import Warehouse
from cauce.warehouse.explanations import Explanations
from cauce.warehouse.movements import reserve_movements
from tests.folder import Folder

HEAD = "company,line,policy,endorsement,movement,item,issued,start,end,premium,sum_insured,cancelled,status"
TERM = "2018-10-01,2018-10-01,2019-10-01"
DECEMBER = "2018-12-01,2018-12-01,2019-10-01"  # 304 days
ISSUE = f"0,Emisión,1,{TERM},3650,1000"
CANCELLATION = f"1,Cancelación,1,{DECEMBER},-3040,-1000"
# Each is a company with one policy: its rows, and the policies in force, unearned, written and sum insured.
CASES = {
    "equal": ([f"{ISSUE},,"] * 2, (1, 5480, 7300, 2000)),
    "decreased": ([f"{ISSUE},,", f"1,Endoso D,1,{DECEMBER},-608,-200,,"], (1, 2192, 3042, 800)),
    "renamed": ([f"{ISSUE},,", f"1,Endoso B,1,{DECEMBER},0,,,"], (1, 2740, 3650, 1000)),
    "by_row": ([f"{ISSUE},,Cancelada", f"{CANCELLATION},,Cancelada"], (0, 0, 610, 0)),
    "by_date": ([f"{ISSUE},2018-12-01,Cancelada"], (0, 0, 610, 0)),
    "both": ([f"{ISSUE},2018-12-01,", f"{CANCELLATION},2018-12-01,"], (0, 0, 610, 0)),
    "dated_issue": ([f"{ISSUE},2018-12-01,", f"{CANCELLATION},,"], (0, 0, 610, 0)),
    "dated_row": ([f"{ISSUE},,", f"{CANCELLATION},2018-12-01,"], (0, 0, 610, 0)),
    "no_words": ([f",,,{TERM},3650,1000,2018-12-01,", f",,,{DECEMBER},-3040,,,"], (0, 0, 610, 0)),
    "whole_row": ([f"{ISSUE},2018-12-01,", f"1,Cancelación,,{DECEMBER},-3040,,,"], (0, 0, 610, 0)),
    "short_rate": ([f"{ISSUE},,", f"1,Cancelación,1,{DECEMBER},-2432,,,"], (0, 548, 1218, 0)),
    "one_item": (
        [f"{ISSUE},2018-12-01,", f"0,Emisión,2,{TERM},3650,1000,,", f"{CANCELLATION},,"],
        (1, 2740, 4260, 1000),
    ),
    "decreased_then_dated": (
        [f"{ISSUE},2018-12-31,", f"1,Endoso D,1,{DECEMBER},-608,-200,,"],
        (0, 0, 3042 - 2192, 0),
    ),
    "reinstated": (
        [f"{ISSUE},2018-12-01,", f"{CANCELLATION},2018-12-01,", f"2,Rehabilitación,1,{DECEMBER},3040,1000,,"],
        (1, 2740, 3650, 1000),
    ),
    "cancelled_later": ([f"{ISSUE},2019-02-01,Cancelada"], (1, 2740, 3650, 1000)),
    "equal_unnamed": ([f",,,{TERM},3650,1000,,"] * 2, (1, 5480, 7300, 2000)),
    "renewed": ([",,,,2017-10-01,2018-10-01,3650,1000,,", f",,,{TERM},3650,1000,,"], (1, 2740, 3650, 1000)),
}
DOUBTS = {
    "undated": ([f"{ISSUE},,Cancelada"], "cancelled_without_date", 0),
    "orphan": ([f"{CANCELLATION},,"], "reduction_without_issue", -2740),
    "negative": ([f",,,{TERM},-3650,,,"], "negative_unearned_premium", -2740),
}
JANUARY = "cancelled_in_january"
FACTORS = "line,mean,p995,admin_expense\nmotor,0.6,0.9,0\ncaucion,0.5,0.9,0\n"


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("transactions"))
    rows = [f"{name},motor,P1,{row}" for name, case in (CASES | DOUBTS).items() for row in case[0]]
    rows += [f"{JANUARY},motor,P1,{ISSUE},,"] * 3
    rows += [f"{JANUARY},motor,P1,1,Cancelación,1,2019-01-31,2019-01-31,2019-10-01,-2430,-1000,,"]
    for policy, last in (("C1", f"1,Endoso A,1,{DECEMBER},304,"), ("C2", CANCELLATION)):
        rows += [f"surety,caucion,{policy},{ISSUE},,", f"surety,caucion,{policy},{last},,"]
    folder.put("policies", "\n".join([HEAD, *rows]))
    folder.put("market_factors", FACTORS)
    reported = [f"{name},2018-11,rcs,,900" for name in (*CASES, *DOUBTS, JANUARY, "surety")]
    reported += ["surety,2018-11,catastrophe_reserve,caucion,0"]
    folder.put("financials", "\n".join(["company,month,item,line,amount", *reported]))
    return folder.run("2018-12..2019-01")


def december(folder, view, company, where="true"):
    return folder.query(f"FROM {view} WHERE month = '2018-12-31' AND company = ? AND {where}", company)


@pytest.mark.parametrize("company", CASES)
def test_each_transaction_is_earned_over_its_term_and_counts_once(valued, company):
    expected = CASES[company][1]
    row = december(valued, "premium_volumes", company).fillna(0).iloc[0]
    assert (row.policies, row.unearned, row.written, row.sum_insured) == pytest.approx(expected, abs=1e-6)
    assert row.status == "complete"
    rows = december(valued, "policy_reserves", company)
    booked = december(valued, "reserves", company, "reserve = 'rrc'").iloc[0]
    assert len(rows) == len(CASES[company][0])
    assert [rows.best_estimate.sum(), booked.best_estimate] == pytest.approx(
        [0.6 * expected[1]] * 2, abs=1e-6
    )
    assert rows.risk_margin.sum() == pytest.approx(booked.risk_margin, abs=1e-6)
    assert (booked.risk_margin > 0) == (expected[1] > 0)


@pytest.mark.parametrize("company", DOUBTS)
def test_what_may_be_wrong_is_named_and_incomplete(valued, company):
    _, rule, unearned = DOUBTS[company]
    assert len(december(valued, "findings", company, f"rule = '{rule}'")) == 1
    row = december(valued, "reserves", company, "reserve = 'rrc'").iloc[0]
    assert (row.best_estimate, row.status) == (pytest.approx(0.6 * unearned), "incomplete")
    assert row.deviation >= 0


def test_the_month_and_the_year_have_their_own_premium(valued):
    flows = "SELECT written_month, written_year_to_date, written FROM {} WHERE company = ? ORDER BY month"
    for view in ("premium_volumes", "premiums_by_currency"):
        for company in ("by_row", "by_date", "both"):
            rows = valued.query(flows.format(view), company).to_numpy().round(6).tolist()
            assert rows == [[-3040, 610, 610], [0, 0, 610]]


def test_a_cancelled_policy_is_no_accumulation(valued):
    types = december(valued, "caucion_types", "surety").iloc[0]
    assert (types.policies, types.unearned) == (1, pytest.approx(2740 + 274))
    loss = december(valued, "probable_maximum_losses", "surety").iloc[0]
    assert (loss.principal, loss.accumulation, loss.status) == ("C1", 1000, "complete")


def test_movements_show_a_negative_row_as_a_cancellation(valued):
    warehouse = Warehouse(valued.home)
    before, after = (warehouse.revision(pd.Timestamp(day).date()) for day in ("2018-12-31", "2019-01-31"))
    with warehouse.reading() as db:
        moved = reserve_movements(db, before, after).query("reserve == 'rrc'").set_index("company")
    row = moved.loc[JANUARY]
    assert (row.cancellations, row.earning_and_expiry) == pytest.approx((-0.6 * 2430, -0.6 * 3 * 310))
    assert moved[["new_business", "corrected_data", "other"]].abs().max().max() < 1e-6


def test_a_policy_is_explained_as_the_sum_of_its_rows(valued):
    warehouse = Warehouse(valued.home)
    revision = warehouse.revision(pd.Timestamp("2018-12-31").date())
    with warehouse.reading() as db:
        explanations = Explanations(db, revision, "decreased")
        (whole,) = explanations.find_policy("P1")
        names = [term.name for term in explanations.terms(whole)]
    assert whole.value == pytest.approx(december(valued, "reserves", "decreased").total.sum())
    assert [name.split(", row")[0] for name in names] == [
        "endorsement 0, item 1, issue",
        "endorsement 1, item 1, decrease",
    ]


def test_a_full_key_says_that_a_row_is_a_copy(folder):
    rows = [f"a,motor,P1,1,Robo,{folio},2018-10-01,2019-10-01,3650" for folio in (7, 7, 8)]
    folder.put("policies", "\n".join(["company,line,policy,item,cover,Folio,start,end,premium", *rows]))
    assert folder.compute(POLICIES)["transaction"].tolist() == ["7", "8"]


def test_a_bond_is_the_sum_of_its_movements(folder):
    folder.put(
        "bonds",
        """
        company,line,Fianza,Movimiento,start,end,Monto del movimiento,Monto cedido,released
        a,bonds_credit,B1,Emisión,2018-01-01,,1000,400,
        a,bonds_credit,B1,Disminución,2018-06-01,,250,100,
        a,bonds_credit,B2,Emisión,2018-01-01,,500,0,
        a,bonds_credit,B2,Cancelación,2018-06-01,,500,0,
        a,bonds_credit,B3,Emisión,2018-01-01,,500,0,2018-09-01
        a,bonds_credit,B3,Aumento,2018-06-01,,70,0,
        a,bonds_fidelity_individual,F1,Emisión,2018-10-01,2019-10-01,3650,0,
        a,bonds_fidelity_individual,F1,Disminución,2018-12-01,2019-10-01,365,0,
        """,
    )
    totals = folder.compute(BOND_TOTALS)[["bonds", "bonded_amount", "retained", "unexpired"]]
    assert totals.round(6).to_numpy().tolist() == [[1, 750, 450, 750], [1, 3285, 3285, 9 * 274]]
    assert set(folder.compute(PREMIUM_VOLUMES)["status"]) == {"complete"}
