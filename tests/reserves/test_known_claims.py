"""Known claims and triangles from a ledger. Each company is one case, worked out beside its rows."""

import pandas as pd
import pytest

from cauce.catalog.tables.ledgers import LEDGER_TOTALS
from cauce.catalog.tables.reserves import ESTIMATES
from tests.folder import Folder

HEADER = "company,line,claim,policy,start,occurred,reported,booked,kind,amount,currency\n"


def claim(company, number, *movements, line="motor", occurred="2018-02-10", currency="", start="2018-01-01"):
    """Each movement is `month kind amount`, of 2018."""
    rows = ""
    for movement in movements:
        month, *kind, amount = movement.split()
        dates = f"{start},{occurred},,2018-{int(month):02}-15"
        rows += f"{company},{line},{number},P1,{dates},{' '.join(kind)},{amount.strip('_')},{currency}\n"
    return rows


def usual(company, signs="++++++", **details):
    """A reserve of 1000 + 200 - 50 - (400 - 100) = 850, and net payments of 300 + 30 - 20 - 10 = 300."""
    less, paid, undone, expense, salvage, deductible = signs
    return claim(
        company,
        1,
        *("2 Reserva inicial 1000", "3 Ajuste de más 200", f"4 Ajuste de menos {less}50"),
        *(f"5 Pago parcial {paid}400", f"6 Cancelación de pago {undone}100", f"7 Honorarios {expense}30"),
        *(f"8 Salvamento {salvage}20", f"9 Deducible {deductible}10", "12 Recuperación de reaseguro 77"),
        **details,
    )


def open_claim(company, amount=1000, **details):
    return claim(company, 9, f"12 Apertura {amount}", **details)


LEDGER = [
    usual("positive"),
    usual("signed", "-+-+--"),
    usual("as_reserve", "--+-++"),
    usual("dollars", currency="USD"),
    usual("no_rate", currency="EUR"),
    claim("overpaid", 1, "2 Apertura 100", "5 Pago 130") + open_claim("overpaid"),
    claim("direct", 1, "2 Pago 130") + open_claim("direct"),
    claim("closed", 1, "2 Apertura 100", "5 Pago 30", "6 Cierre _") + open_claim("closed"),
    claim("reopened", 1, "2 Apertura 100", "6 Cierre 0", "8 Reapertura 40", "12 Pago 15"),
    claim("restored", 1, "2 Apertura 100", "6 Cierre 0", "12 Reapertura 0"),
    claim("releases", 1, "2 Apertura 100", "5 Pago 100", "5 Ajuste -100"),
    claim("releases", 2, "2 Apertura 500", "12 Pago 200", "12 Ajuste -200"),
    claim("unclear", 2, "2 Apertura 500", "12 Pago 200", "12 Ajuste -200"),
    claim("withholds", 1, "2 Apertura 100", "5 Pago 90", "5 Deducible 10"),
    claim("withholds", 2, "2 Apertura 500", "12 Pago 200", "12 Coaseguro 20"),
    claim("expenses", 1, "2 Apertura 100", "2 Reserva de gastos 30", "5 Gastos de ajuste 10"),
    claim("expenses", 2, "2 Apertura 100", "12 Gastos de ajuste 50"),
    claim("payments", 1, "12 Pago 130"),
    claim("slice", 1, "12 Pago 130") + open_claim("slice"),
    claim("balances", 1, "11 Saldo inicial 500", "12 Pago 130"),
    "".join(claim(name, n, "3 Apertura 10") for n in range(20) for name in ("stale", "waived")),
    claim("unknown", 1, "12 Traspaso 5") + open_claim("unknown"),
    claim("all_lost", 1, "12 Traspaso 5"),
    claim("two_currencies", 9, "12 Pago 500") + claim("two_currencies", 9, "2 Apertura 100", currency="USD"),
    open_claim("looked_up", start="") + open_claim("no_start", start=""),
    open_claim("renewed", occurred="2017-12-01"),
    *(open_claim(name) for name in ("differs", "thousands", "whole", "other_line")),
    open_claim("whole", 3000, line="fire") + open_claim("other_line", 70, line="fire"),
    open_claim("parent", line="medical_expenses") + open_claim("parent", 70),
]


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("known_claims"))
    folder.put("claims", HEADER + "".join(LEDGER))
    folder.put("series", "series,date,value\nusd,2018-12-31,20\n")
    folder.put("market_factors", "line,mean,p995,admin_expense\nmotor,0.6,0.9,0.1\n")
    folder.put(
        "financials",
        """
        company,month,item,line,amount
        differs,2018-12,known_claims,motor,700
        thousands,2018-12,known_claims,motor,1
        whole,2018-12,known_claims,,4040
        other_line,2018-12,known_claims,motor,1010
        parent,2018-12,known_claims,accident_illness,1500
        positive,2018-12,written_premium,motor,100
        positive,2018-12,retained_premium,motor,80
        """,
    )
    folder.put(
        "policies",
        """
        company,line,policy,endorsement,start,end,premium,retention
        looked_up,motor,P1,0,2017-07-01,2018-07-01,5000,0.75
        looked_up,motor,P1,1,2018-01-01,2018-07-01,-1000,0.75
        looked_up,motor,P1,0,2018-07-01,2019-07-01,6000,0.75
        """,
    )
    folder.settings('[[waivers]]\nrule = "ledger_out_of_date"\ncompany = "waived"\nreason = "In run-off"')
    return folder.run()


def known(valued, company):
    return valued.query("FROM reserves WHERE reserve = 'known_claims' AND company = ?", company)


def found(valued, company):
    rows = valued.query("SELECT rule FROM findings WHERE dataset = 'claims' AND company = ?", company)
    return set(rows["rule"]) - {"ledger_without_exposure"}


def latest(valued, company):
    return valued.query("FROM claims_triangles WHERE grain = 'year' AND company = ?", company).iloc[0]


@pytest.mark.parametrize(
    ("company", "reserve", "paid", "rules"),
    [
        ("positive", 850, 300, ""),
        ("signed", 850, 300, ""),
        ("as_reserve", 850, 300, ""),
        ("dollars", 17000, 6000, ""),
        ("overpaid", 1000, 130, "ledger_payments_exceed_estimates"),
        ("direct", 1000, 130, ""),
        ("closed", 1000, 30, ""),
        ("reopened", 25, 15, ""),
        ("restored", 100, 0, ""),
        ("releases", 300, 300, "ledger_releases_payments"),
        ("withholds", 280, 290, "ledger_withholds_deductibles"),
        ("expenses", 220, 60, ""),
        ("waived", 200, 0, "ledger_out_of_date"),
        ("no_start", 1000, 0, "ledger_without_starts"),
        ("renewed", 1000, 0, ""),
    ],
)
def test_case_reserves_are_the_known_claims(valued, company, reserve, paid, rules):
    assert known(valued, company)[["best_estimate", "method", "status"]].to_numpy().tolist() == [
        [reserve, "ledger", "complete"]
    ]
    cell = valued.query("FROM claims_triangles WHERE company = ? AND through = month", company)
    sums = cell.groupby("grain")[["paid", "outstanding", "incurred"]].sum()
    assert sums.to_numpy().tolist() == [[paid, reserve, paid + reserve]] * 3
    assert (set(cell["status"]), found(valued, company)) == ({"complete"}, set(rules.split()))


@pytest.mark.parametrize(
    ("company", "rule"),
    [
        ("no_rate", "ledger_without_rate"),
        ("unclear", "ledger_releases_unclear"),
        ("slice", "ledger_starts_late"),
        ("stale", "ledger_out_of_date"),
        ("unknown", "unknown_movement"),
        ("two_currencies", "ledger_does_not_square"),
        ("thousands", "known_claims_far_from_ledger"),
    ],
)
def test_a_ledger_in_doubt_completes_nothing(valued, company, rule):
    assert rule in found(valued, company)
    assert {*known(valued, company)["status"], latest(valued, company).status} == {"incomplete"}


@pytest.mark.parametrize("company", ["payments", "all_lost", "no_rate"])
def test_reserves_that_nobody_knows_are_not_0(valued, company):
    row = known(valued, company).iloc[0]
    assert (pd.isna(row.best_estimate), row.status) == (True, "incomplete")


def test_opening_balances_serve_for_reserves_but_not_for_triangles(valued):
    row = known(valued, "balances").iloc[0]
    assert (row.best_estimate, row.status, latest(valued, "balances").status) == (
        370,
        "complete",
        "incomplete",
    )


@pytest.mark.parametrize(
    ("company", "amounts", "differs"),
    [
        ("differs", {"motor": 700}, True),
        ("whole", {"motor": 1010, "fire": 3030}, False),
        ("other_line", {"motor": 1010, "fire": 70}, False),
        ("parent", {"accident_illness": 1500, "motor": 70}, True),
    ],
)
def test_what_is_reported_prevails_and_is_never_added(valued, company, amounts, differs):
    assert known(valued, company).set_index("line")["best_estimate"].to_dict() == pytest.approx(amounts)
    assert ("known_claims_differ_from_ledger" in found(valued, company)) == differs


def test_the_ceded_share_is_the_reported_one_else_the_policies(valued):
    rows = valued.query("SELECT company, ceded FROM estimates WHERE reserve = 'known_claims' AND ceded > 0")
    assert dict(rows.to_numpy()) == pytest.approx({"positive": 0.2 * 850, "looked_up": 0.25 * 1000})


def test_every_cell_is_there_and_a_closing_releases_in_its_month(valued):
    rows = valued.query(
        "FROM claims_triangles WHERE company = 'reopened' AND grain = 'month' ORDER BY origin, development"
    )
    assert len(rows) == 11 * 12 / 2
    assert rows["outstanding"].tolist() == [100] * 4 + [0, 0] + [40] * 4 + [25] + [0] * 55
    assert rows["reported"].tolist() == [1] * 11 + [0] * 55
    counts = valued.query(
        "SELECT reported FROM claims_triangles WHERE company = 'two_currencies' AND grain = 'quarter' "
        "AND origin = '2018-01-01' ORDER BY development"
    )
    assert counts["reported"].tolist() == [1, 1, 1, 1]


def test_a_policy_gives_its_start_and_its_endorsements_belong_to_that_year(valued):
    rows = valued.query(
        "SELECT origin, development, amount, exposure FROM ledger_triangles "
        "WHERE company = 'looked_up' AND kind = 'rrc' ORDER BY ALL"
    )
    assert rows.to_numpy().tolist() == [[2017, 0, 0, 4000], [2017, 1, 1000, 4000], [2018, 0, 0, 6000]]


def test_the_totals_stay_in_their_currency(valued):
    row = valued.query("FROM ledger_totals WHERE company = 'dollars'").iloc[0]
    names = ["claims_paid", "adjustment_expenses", "salvage_and_recoveries", "deductibles", "case_reserves"]
    assert [*row[names], row.reinsurance_recoveries, row.exchange_rate] == [300, 30, 20, 10, 850, 77, 20]


def test_a_paid_triangle_leaves_the_ledgers_reserves_out_of_its_sonr(folder):
    folder.put("claims", HEADER + open_claim("a", 30))
    cells = ("2016,0,100", "2016,1,50", "2016,2,0", "2017,0,100", "2017,1,50", "2018,0,100")
    rows = "".join(f"a,motor,paid,{cell},1000\n" for cell in cells)
    folder.put("triangles", "company,line,measure,origin,development,amount,exposure\n" + rows)
    estimates = folder.compute(ESTIMATES).set_index("method")["best_estimate"]
    assert (estimates["ledger"], estimates["chain_ladder"]) == pytest.approx((30, 50 - 30))


def test_an_unknown_word_in_several_lines_is_named_once(folder):
    folder.put(
        "claims", HEADER + claim("a", 1, "12 Traspaso 5") + claim("a", 2, "12 Traspaso 7", line="fire")
    )
    folder.put("financials", "company,month,item,amount\na,2018-11,rcs,1\n")
    folder.run()
    assert folder.value("SELECT amount FROM findings WHERE rule = 'unknown_movement'") == 12
    assert known(folder, "a")["status"].tolist() == ["incomplete"]


def test_a_claim_marked_closed_that_keeps_a_reserve_is_a_doubt(folder):
    rows = claim("kept", 1, "2 Apertura 100", "12 Pago 60") + claim(
        "paid", 1, "2 Apertura 100", "12 Pago 100"
    )
    folder.put("claims", HEADER.replace("\n", ",Estatus\n") + rows.replace("\n", ",Cerrado\n"))
    totals = folder.compute(LEDGER_TOTALS)[["company", "case_reserves", "status"]]
    assert totals.to_numpy().tolist() == [["kept", 40, "incomplete"], ["paid", 0, "complete"]]
