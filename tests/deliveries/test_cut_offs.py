from datetime import date

import pytest

from cauce.catalog.settings.files import FileRule
from cauce.readers.cut_offs import series_of, stamp

NO_SETTINGS = FileRule(pattern="**")
DECEMBER = date(2018, 12, 31)


@pytest.mark.parametrize(
    "title",
    [
        "Cartera de inversiones al 31/12/2018",
        "Pólizas en vigor al 31 de diciembre de 2018",
        "POSICIÓN AL 31-DIC-18",
        "Saldos al 31/12/18",
        "Fecha de corte: 2018-12-31",
        "Portfolio as of December 31, 2018",
        "Portfolio as of 12/31/2018",
        "Cierre de diciembre 2018",
        "Periodo: 201812",
        "Diciembre de 2018",
        "Fecha: 31/12/2018",
        "Cartera al 31/12/2018 Fecha de impresión: 31/01/2019",
        "Generado el 04/01/2019 10:15 con cifras al 31/12/2018",
        "Reporte de emisión al 31/12/2018",
    ],
)
def test_a_title_gives_the_cut_off_and_prevails_over_the_name(title):
    found = stamp(NO_SETTINGS, [title, "Fecha de impresión: 04/02/2019"], None, "holdings/x_2019-01.csv")
    assert (found.cut_off, found.since, found.dated_by) == (DECEMBER, None, "title")


@pytest.mark.parametrize(
    ("title", "since"),
    [
        ("Del 01/01/2014 al 31/12/2018", date(2014, 1, 1)),
        ("Del 1 al 31 de diciembre de 2018", date(2018, 12, 1)),
        ("Del 1 de enero al 31 de diciembre de 2018", date(2018, 1, 1)),
        ("Enero a diciembre de 2018", date(2018, 1, 1)),
        ("Periodo: 01/12/2018 - 31/12/2018", date(2018, 12, 1)),
        ("From 12/01/2018 to 12/31/2018", date(2018, 12, 1)),
    ],
)
def test_a_title_gives_a_period(title, since):
    found = stamp(NO_SETTINGS, [title], None, "claims/x.csv")
    assert (found.since, found.cut_off) == (since, DECEMBER)


@pytest.mark.parametrize(
    "name",
    [
        *("Cartera_201812.xlsx", "cartera 2018-12.csv", "Cartera20181231.txt", "cartera_31122018.csv"),
        *("cartera_dic18.csv", "CarteraDiciembre2018.xls", "12-2018 cartera.csv", "cartera_122018.csv"),
        *("cartera_311218.csv", "cartera_181231.csv", "cartera 4T2018.csv", "cartera_201812_20190104.csv"),
        *("2018-12/cartera.csv", "2018/12/cartera.csv", "2018/Diciembre/cartera.csv", "2018/dic.csv"),
    ],
)
def test_a_name_gives_the_cut_off(name):
    assert stamp(NO_SETTINGS, [], None, f"holdings/{name}").cut_off == DECEMBER


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("Fecha: 04/01/2019", "cartera.csv"),
        ("Impreso el 31/12/2018", "cartera_2018.csv"),
        ("Tipo de cambio al 31/12/2018: 19.65", "contrato 104512.csv"),
        ("Ejercicio 2018", "siniestros 2014-2018.csv"),
    ],
)
def test_other_dates_and_numbers_are_no_cut_off(title, name):
    assert stamp(NO_SETTINGS, [title], "Hoja1", f"holdings/{name}").cut_off is None


def test_the_settings_prevail():
    rule = FileRule(pattern="**", values={"as_of": "2018-12"})
    assert stamp(rule, ["Al 02/01/2019"], None, "holdings/x.csv").cut_off == DECEMBER


def test_editions_of_one_extract_share_a_series_and_its_parts_do_not():
    names = [
        "Cartera.xlsx",
        "cartera - copia.csv",
        "cartera (2).csv",
        "cartera_noviembre.csv",
        "2018-12/cartera.csv",
    ]
    assert {series_of(f"holdings/{name}") for name in names} == {"cartera"}
    assert series_of("holdings/cartera_1.csv") != series_of("holdings/cartera_2.csv")
