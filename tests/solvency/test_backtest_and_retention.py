"""The back-test and retention limits, from input files, against figures worked out by hand."""

from datetime import date

import pandas as pd
import pytest

from cauce.catalog.tables.ledgers import LEDGER_BOOKS
from cauce.catalog.tables.run import CLOSING_BALANCES, OPENING_BALANCES
from cauce.catalog.tables.solvency import BOOKED_BACKTEST, RETENTION_EXCESSES, RETENTION_LIMITS
from cauce.solvency.backtest import write_backtest
from cauce.valuation import Valuation
from tests.folder import Folder
from tests.reserves.book import value

CLAIMS = """
    company,line,claim,start,occurred,booked,kind,amount
    a,motor,old,2017-01-01,2017-05-01,2017-05-02,estimate,500
    a,motor,old,2017-01-01,2017-05-01,2018-02-01,adjustment,30
    a,motor,old,2017-01-01,2017-05-01,2018-03-01,payment,530
    a,motor,late,2017-01-01,2017-12-20,2018-01-15,estimate,100
    a,motor,in_force,2017-07-01,2018-03-01,2018-03-02,estimate,590
    a,motor,in_force,2017-07-01,2018-03-01,2018-04-02,payment,200
    a,motor,new,2018-02-01,2018-06-01,2018-06-02,estimate,7000
    a,fire,large,2017-07-01,2018-03-01,2018-03-02,estimate,900
"""
FINANCIALS = """
    company,month,item,amount,line
    a,2017-12,booked_rrc,600,motor
    a,2017-12,booked_rrc_p995,850,motor
    a,2018-12,held_for_prior_rrc,100,motor
    a,2017-12,booked_sonr,200,motor
    a,2017-12,booked_sonr_p995,300,motor
    a,2018-12,held_for_prior_sonr,60,motor
    a,2017-12,booked_rrc,600,fire
    a,2017-12,booked_rrc_p995,850,fire
    a,2018-12,held_for_prior_rrc,0,fire
    a,2018-12,own_funds,500,
    a,2018-12,rcs,410,
    a,2018-12,retention_cushion,90,
    a,2018-12,retention_limit,20,fire
    s,2018-12,own_funds,500,
    s,2018-11,contingency_reserve,100,
    s,2018-12,contingency_cap,100,
    s,2018-12,mean_collateral_factor,0.5,
"""
POLICIES = """
    company,line,policy,start,end,premium,sum_insured,retention
    a,motor,p100,2018-07-02,2019-07-01,1000,100,1
    a,motor,p60,2018-07-02,2019-07-01,600,60,1
    a,motor,p40,2018-07-02,2019-07-01,400,40,1
    a,motor,expired,2017-07-02,2018-07-01,400,999,1
    a,fire,ceded,2018-07-02,2019-07-01,400,100,0.2
"""
BONDS = """
    company,line,policy,start,bonded_amount,retention,principal
    s,bonds_administrative,over,2018-01-01,200,0.4,"Obras, S.A. de C.V."
    s,bonds_administrative,other,2018-01-01,70,1,Puentes
""" + "".join(f"    s,bonds_administrative,b{n},2018-01-01,60,1,OBRAS\n" for n in range(5))


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("limits"))
    for name, text in {
        "claims": CLAIMS,
        "financials": FINANCIALS,
        "policies": POLICIES,
        "bonds": BONDS,
    }.items():
        folder.put(name, text)
    factors = "motor,0.6,0.85,0.1\nfire,0.6,0.85,0.1\nbonds_administrative,0.004,0.02,0.001"
    folder.put("market_factors", f"line,mean,p995,admin_expense\n{factors}")
    folder.put("series", "series,date,value\ncetes28,2018-12-27,0")
    claims = [(n, claim) for n in range(20) for claim in (100, 60)] + [(19, 40)]
    rows = "".join(f"a,motor,{n},p{claim},{claim}\n" for n, claim in claims)
    folder.put("retention_scenarios", f"company,line,scenario,risk,retained_claim\n{rows}")
    folder.settings("[capital]\nscenarios = 200")
    tables = (BOOKED_BACKTEST, CLOSING_BALANCES, RETENTION_LIMITS, RETENTION_EXCESSES)
    return dict(zip((*tables, "findings"), value(folder, *tables), strict=True))


def test_each_booked_reserve_gets_a_verdict(valued):
    rows = valued[BOOKED_BACKTEST].set_index(["line", "reserve"])
    assert rows.verdict.to_dict() == {
        ("motor", "rrc"): "review",
        ("motor", "sonr"): "consistent",
        ("fire", "rrc"): "insufficient",
        ("fire", "sonr"): "not_assessed",
    }
    assert rows.observed["motor"].tolist() == [590, 130]
    assert rows.ratio["motor"].tolist() == pytest.approx([1.15, 0.95])
    assert "booked_sonr (fire) of 2017-12" in rows.missing["fire", "sonr"]
    assert sorted(valued["findings"].query("rule == 'backtest_failed'").line) == ["fire", "motor"]


def test_decembers_estimate_is_carried_to_the_next_years_test(valued):
    """Half of motor's premium of 2,000 is unearned."""
    balances = valued[CLOSING_BALANCES].query("item.str.startswith('booked')")
    for month in (date(2019, 6, 30), date(2019, 12, 31)):
        books = [{"company": "a", "line": "motor", "history_in_doubt": False}]
        valuation = Valuation(month, {OPENING_BALANCES: balances, LEDGER_BOOKS: books})
        write_backtest(valuation)
        balances = valuation.read(CLOSING_BALANCES)
    (row,) = valuation.read(BOOKED_BACKTEST).query("line == 'motor' and reserve == 'rrc'").itertuples()
    assert (row.year, row.estimate, row.p995) == (2019, pytest.approx(600), pytest.approx(850))
    assert row.verdict == "not_assessed"


def test_five_years_on_one_side_are_for_review_however_near(folder):
    """Each year brings 105 on losses of the year before. Against 100, that is within the band."""
    years, booked = range(2014, 2019), {"always": {}, "but_once": {2016: 110}, "four": {2014: None}}
    claims, items = ["company,line,claim,occurred,booked,kind,amount"], ["company,month,item,amount,line"]
    for company, unlike in booked.items():
        for year in years:
            claims.append(f"{company},motor,{year},{year - 1}-12-20,{year}-01-15,estimate,105")
            items.append(f"{company},{year}-12,held_for_prior_sonr,0,motor")
            if amount := unlike.get(year, 100):
                items.append(f"{company},{year - 1}-12,booked_sonr,{amount},motor")
                items.append(f"{company},{year - 1}-12,booked_sonr_p995,200,motor")
    folder.put("claims", "\n".join(claims))
    folder.put("financials", "\n".join(items))
    rows = folder.compute(BOOKED_BACKTEST).query("reserve == 'sonr'").set_index(["company", "year"]).verdict
    assert rows["always"].tolist() == [*["consistent"] * 4, "review"]
    assert (set(rows["but_once"]), set(rows["four"])) == ({"consistent"}, {"consistent"})


def test_an_insurers_limit_from_its_scenarios_or_its_board(valued):
    rows = valued[RETENTION_LIMITS].query("company == 'a'").set_index("line")
    columns = ["amount", "share_of_funds", "opinion_due", "largest", "risks_over", "status"]
    assert rows.loc["motor", columns].tolist() == [45, 0.09, True, 100, 2, "complete"]
    assert rows.loc["fire", columns].tolist() == [20, 0.04, False, 20, 0, "complete"]
    assert pd.isna(rows.supported["fire"])
    over = valued[RETENTION_EXCESSES].query("company == 'a'")
    assert dict(zip(over.risk, over.excess, strict=True)) == {"p100": 55, "p60": 15}


def test_a_suretys_limits_by_bond_and_by_principal(valued):
    rows = valued[RETENTION_LIMITS].query("company == 's'").set_index("rule")
    assert rows.amount.to_dict() == pytest.approx({"bond": 72, "principal": 375.43})
    assert rows.missing.dropna().tolist() == []
    over = valued[RETENTION_EXCESSES].query("company == 's'")
    assert dict(zip(over.risk, over.excess, strict=True)) == pytest.approx({"over": 8, "OBRAS": 380 - 375.43})
    assert len(valued["findings"].query("rule == 'retention_over_limit' and company == 's'")) == 2
