"""Shortened headings, net totals, and small files whose dates allow two readings."""

from datetime import date

import pytest

from tests.readers.conftest import workbook

LEDGER = "Compañía,Ramo,Siniestro,Fecha contable,Movimiento,Importe"


@pytest.mark.parametrize(
    "head",
    [
        "CIA,RAMO,POLIZA,FECINIVIG,FECFINVIG,MON,PMA_NETA,PORC_RET",
        "NOM_CIA,CVE_RAMO,ID_POLIZA,FEC_EFEC_SPTO,FEC_VCTO_SPTO,COD_MON,MTO_PRIMA,PJE_RETENCION",
    ],
)
def test_shortened_headings(read, head):
    found = read("policies", f"{head}\nX,AUTOS,1,20180115,20190115,DLS,100,80")
    assert found.column("line", "end", "currency", "premium", "retention") == [
        ("motor", date(2019, 1, 15), "USD", 100, 0.8)
    ]
    assert found.rules == []


@pytest.mark.parametrize(("total", "rules"), [(700, []), (1300, []), (900, ["control_total_differs"])])
def test_a_total_may_be_net_of_unsigned_cancellations(read, total, rules):
    text = f"""
        Compañía,Ramo,Póliza,Tipo de movimiento,Inicio,Fin,Prima
        X,Autos,1,Emisión,15/01/2018,15/01/2019,1000
        X,Autos,1,Cancelación,15/06/2018,15/01/2019,300
        Total Autos,,,,,,{total}
        X,Incendio,2,Emisión,15/01/2018,15/01/2019,50
        """
    assert read("policies", text).rules == rules


def test_an_unknown_movement_is_named_once_for_all_sheets(read):
    rows = [LEDGER.split(","), ["X", "Autos", "1", "2018-11-15", "Dividendo", 40]]
    (found,) = read("claims", workbook(uno=rows, dos=rows), "file.xlsx").findings
    assert "2 rows, which add up to 80.00" in found.en


@pytest.mark.parametrize(
    ("days", "name", "sure"),
    [
        (("03/11/2018", "05/11/2018"), "s_201811.csv", True),
        (("12/03/2018", "05/06/2018"), "s_201806.csv", True),
        (("03/11/2018", "05/11/2018"), "s.csv", False),
        (("11/03/2018", "11/05/2018"), "s_201811.csv", False),
    ],
)
def test_the_cut_off_confirms_that_the_day_comes_first(read, days, name, sure):
    found = read("claims", "\n".join([LEDGER, *(f"X,Autos,1,{day},Pago,1" for day in days)]), name)
    assert (not found.rules) == sure


@pytest.mark.parametrize(
    ("end", "sure"), [("04/03/2019", True), ("05/02/2019", False), ("05/03/2019", False)]
)
def test_so_does_a_term_of_a_year(read, end, sure):
    found = read("policies", f"Compañía,Ramo,Póliza,Inicio,Fin,Prima\nX,Autos,1,05/03/2018,{end},1")
    assert (not found.rules) == sure


def test_a_yearbook_sorted_by_year_keeps_the_series_of_a_wholes_parts(read):
    rows = {"life_group_collective": 30, "life_group": 10, "life_collective": 20}
    text = "\n".join(["line,year,claims", *(f"{line},1992,{claims}" for line, claims in rows.items())])
    assert dict(read("yearbooks", text).column("line", "claims")) == rows
