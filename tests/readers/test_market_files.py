"""Banxico's exports, and other tables with values across."""

from datetime import date

import pytest

SIE = """
"Banco de México"

"Título","Índice","Rendimiento","Dólar"
"Periodicidad","Mensual","Diaria","Mensual"
"Unidad","Sin Unidad","Porcentajes","Pesos por Dólar"
"Fecha","SP1","SF43945","SF17908"
01/11/2018,102.303,N/E,0.0000
01/12/2018,103.020,0.85,20.111
"""


def test_an_export_gives_decimals_and_dates_a_month_at_its_end(read):
    result = read("series", SIE.encode("latin-1"))
    assert result.column("series", "date", "value") == [
        ("inpc", date(2018, 11, 30), 102.303),
        ("inpc", date(2018, 12, 31), 103.02),
        ("cetes364", date(2018, 12, 1), 0.0085),
        ("usd", date(2018, 12, 31), 20.111),
    ]
    assert result.rules == ["average_exchange_rate"]


def test_a_yield_in_bare_percent_is_refused(read):
    result = read("series", "series,date,value\nCETES 364,2018-12-31,8.6\nUSD,2018-12-31,19.66\n")
    assert (result.column("series"), result.rules) == (["usd"], ["yield_in_percent"])


def test_wide_tables(read):
    curves = read("curves", "Mes,Moneda,6 meses,1,2 años\n2018-12,Pesos,8%,8.5%,\n")
    assert curves.column("term", "rate") == [(0.5, 0.08), (1, 0.085)]
    items = read("financials", "Compañía,Mes,RCS,Fondos propios,Otra\na,2018-12,1,2,3\n")
    assert (items.column("item", "amount"), items.rules) == (
        [("rcs", 1), ("own_funds", 2)],
        ["unknown_column"],
    )
    months = read("financials", "Compañía,Concepto,nov-18,dic-18\na,RCS,1,2\n")
    assert months.column("month", "amount") == [(date(2018, 11, 30), 1), (date(2018, 12, 31), 2)]
    sexes = read(
        "tables", "Edad,Hombres (al millar),Mujeres (al millar)\n40,3.16,0.93\n", values={"table": "t"}
    )
    assert sexes.column("sex", "rate") == [("M", 0.00316), ("F", 0.00093)]


@pytest.mark.parametrize(
    ("file", "row"),
    [
        ("sie_cetes364.xlsx", ("cetes364", date(1990, 11, 15), 0.2441)),
        ("sie_inpc_1.csv", ("inpc", date(2026, 2, 28), 144.307)),
        ("sie_tipo_de_cambio.csv", ("usd", date(2026, 2, 28), 17.2228)),
    ],
)
def test_banxico_loads_unedited(read, outside, file, row):
    result = read("series", outside / "banxico" / file)
    assert row in result.column("series", "date", "value") and len(result.rows) == len(result.everything)


def test_the_mortality_table_loads_unedited(read, outside):
    result = read("tables", outside / "mortality" / "cnsfm_2013.csv")
    assert (result.column("table", "rate")[-1], result.findings) == (("CNSFM_2013", 0.758991), [])
