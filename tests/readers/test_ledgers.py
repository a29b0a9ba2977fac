import pytest

from cauce.catalog.tables.ledgers import LEDGER_TRIANGLES
from tests.folder import Folder

LEDGER = """
Compañía,Ramo,Siniestro,Inicio de vigencia,Fecha de ocurrencia,Fecha de registro,Movimiento,Monto,Moneda
a,Autos,1,15/07/2016,20/02/2017,25/03/2017,Estimación,100,
a,Autos,1,15/07/2016,20/02/2017,25/03/2018,Ajuste,-10,
a,Autos,1,15/07/2016,20/02/2017,26/03/2018,Pago,90,
a,Autos,1,15/07/2016,20/02/2017,27/03/2018,Salvamento,5,
a,Autos,2,15/01/2018,20/02/2018,25/03/2018,Pago,2,USD
a,Autos,3,15/01/2018,20/12/2018,25/01/2019,Estimación,999,
b,Fidelidad,1,15/07/2017,,25/03/2017,Pago,1,
b,Fidelidad,2,15/07/2017,,25/08/2017,Estimación,70,
b,Fidelidad,2,15/07/2017,,25/03/2018,Pago,60,
b,Fidelidad,2,15/07/2017,,25/04/2018,Recuperación,-50,
c,Autos,1,15/07/2015,20/08/2015,25/08/2015,Pago,7,
c,Autos,2,15/07/2017,20/08/2017,25/08/2018,Pago,30,
c,Autos,2,15/07/2017,20/08/2017,25/08/2018,Recuperación,-4,
d,Autos,1,15/07/2018,20/08/2018,25/08/2018,Pago,1,EUR
e,Autos,1,15/07/2018,20/08/2018,25/08/2018,Pago,1,
"""


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("ledgers"))
    folder.put("claims", LEDGER)
    factors = "line,mean,p995,admin_expense\nmotor,0.6,0.9,0.1\nbonds_fidelity,0.01,0.02,0.001\n"
    folder.put("market_factors", factors)
    folder.put("series", "series,date,value\nusd,2018-12-31,20\n")
    folder.put("triangles", "company,line,origin,development,amount,exposure\ne,motor,2018,0,3,10\n")
    folder.put(
        "yearbooks",
        """
        year,line,company,written_premium,retained_premium,bonded_amount
        2015,motor,a,900,,
        2016,motor,a,1000,800,
        2017,motor,a,1100,,
        2018,motor,a,1200,,
        2017,bonds_fidelity,b,,,5000
        """,
    )
    folder.put(
        "policies",
        """
        company,line,policy,start,end,premium,issued
        c,motor,annual,2017-07-15,2018-07-15,200,2016-12-20
        c,motor,four_years,2017-01-01,2021-01-01,1461,
        """,
    )
    return folder.run("2019-01")


def cells(valued, company, kind):
    rows = valued.query(
        "SELECT origin, development, amount FROM ledger_triangles WHERE company = ? AND kind IS NOT "
        "DISTINCT FROM ?",
        company,
        kind,
    )
    return {(origin, development): amount for origin, development, amount in rows.itertuples(index=False)}


def test_the_rrc_matrix_develops_from_the_year_the_policy_started(valued):
    assert cells(valued, "a", "rrc") == {
        (2016, 0): 0, (2016, 1): 100, (2016, 2): -15, (2017, 0): 0, (2017, 1): 0, (2018, 0): 40,
    }  # fmt: skip


def test_the_sonr_matrix_develops_from_the_year_of_the_loss(valued):
    assert cells(valued, "a", "sonr") == {
        (2016, 0): 100, (2016, 1): -15, (2016, 2): 0, (2017, 0): 0, (2017, 1): 0, (2018, 0): 40,
    }  # fmt: skip


def test_bonds_have_one_matrix_of_gross_payments(valued):
    assert cells(valued, "b", None) == {(2017, 0): 0, (2017, 1): 60}


def test_exposure_measure_and_retention(valued):
    rows = valued.query(
        "SELECT DISTINCT company, origin, exposure, retention, measure, basis FROM ledger_triangles"
    )
    assert set(rows.itertuples(index=False, name=None)) == {
        ("a", 2016, 1000, 0.8, "booked", "premium"),
        ("a", 2017, 1100, 1, "booked", "premium"),
        ("a", 2018, 1200, 1, "booked", "premium"),
        ("b", 2017, 5000, 1, "paid", "bonded_amount"),
        # The four-year policy has earned 729 of its 1,461 days.
        ("c", 2017, 200 + 729, 1, "paid", "premium"),
    }
    assert cells(valued, "c", "rrc") == {(2017, 0): 0, (2017, 1): 26}


def test_what_a_ledger_lacks_is_reported(valued):
    rows = valued.query("SELECT company, rule FROM findings WHERE dataset = 'claims'")
    assert set(rows.itertuples(index=False, name=None)) == {
        ("b", "bad_value"),
        ("c", "ledger_without_exposure"),
        ("c", "exposure_from_contracts"),
        ("d", "ledger_without_rate"),
        ("e", "ledger_not_used"),
    }


def test_the_matrices_reach_the_factors_and_so_do_their_gaps(valued):
    rows = valued.query("SELECT company, status FROM loss_factors WHERE company IN ('a', 'b', 'c')")
    assert dict(rows.itertuples(index=False)) == {"a": "complete", "b": "incomplete", "c": "incomplete"}


def test_a_ledger_without_loss_dates_gives_one_matrix(folder):
    folder.put("claims", "company,line,start,booked,kind,amount\na,motor,2018-01-01,2018-05-01,payment,5\n")
    folder.put("yearbooks", "year,line,company,written_premium\n2018,motor,a,10\n")
    rows = folder.compute(LEDGER_TRIANGLES)
    assert (rows["amount"].tolist(), rows["kind"].isna().all()) == ([5], True)
