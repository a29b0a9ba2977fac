"""Dates, marks and sexes that allow two readings: settled by the rest of the file, or else a doubt."""

from datetime import date, datetime, time

import pandas as pd
import pytest

from cauce.readers import delimited
from tests.readers.conftest import workbook

HEADER = "Compañía|Ramo|Póliza|Inicio|Fin|Prima|Fecha de cancelación"
BLANKS = [
    "01/01/1900", "1900-01-01 00:00:00.000", "30/12/1899", "12/30/1899", "1753-01-01", "01/01/0001",
    "1970-01-01", "9999-12-31", "31/12/2999", "99991231", "19000101", "00000000", "0", "1", "00:00:00",
    "12:00:00 a. m.", "01-ene-1900", "2958465",
]  # fmt: skip


def policies(read, *rows, title="", delimiter="|", **settings):
    text = "\n".join([title, HEADER, *(f"a|Autos|1|{row}" for row in rows), ""])
    return read("policies", text.replace("|", delimiter), **settings)


def in_a_workbook(read, *rows, **settings):
    return read(
        "policies", workbook(H=[HEADER.split("|"), *(["a", "Autos", "1", *r] for r in rows)]), **settings
    )


@pytest.mark.parametrize("blank", BLANKS)
def test_a_date_that_stands_for_none(read, blank):
    result = policies(read, f"2018-10-15|2019-10-15|5|{blank}", f"{blank}|2019-10-15|5|")
    assert (result.column("cancelled"), result.rules) == ([None], ["unreadable_cell"])
    assert "where it has no date" in result.findings[0].en


def test_such_dates_as_a_workbook_or_a_database_stores_them(read):
    term = [date(2018, 10, 15), date(2019, 10, 15), 5]
    result = in_a_workbook(read, *([*term, one] for one in (date(1900, 1, 1), time(0), 0, date.max)))
    assert (result.column("cancelled"), result.rules) == ([None] * 4, [])
    rows = [["a", "Autos", "1", *term, datetime(year, 1, 1)] for year in (1, 1753, 1900)]
    result = read("policies", pd.DataFrame(rows, columns=HEADER.split("|")).to_parquet())
    assert (result.column("cancelled"), result.rules) == ([None] * 3, [])


def test_an_end_in_9999_and_a_birth_in_1970_are_dates(read):
    assert policies(read, "2018-10-15|31/12/9999|5|").column("end") == [date.max]
    text = "company,policy,member,role,sex,birth_date,issued\na,1,1,holder,F,1970-01-01,2000-01-15\n"
    assert read("pensions", text).column("birth_date") == [date(1970, 1, 1)]


def test_dates_that_excel_half_converted(read):
    rows = [[date(2018, 1, 10), date(2019, 1, 10), 5], ["15/10/2018", date(2019, 2, 10), 5]]
    (finding,) = in_a_workbook(read, *rows).findings
    assert finding.doubt and "'Inicio'" in finding.en
    back = in_a_workbook(read, *rows, swapped_dates=True)
    assert back.column("start", "end") == [
        (date(2018, 10, 1), date(2019, 10, 1)),
        (date(2018, 10, 15), date(2019, 10, 2)),
    ]
    assert back.rules == in_a_workbook(read, *rows, swapped_dates=False).rules == []
    assert in_a_workbook(read, *rows, [date(2018, 1, 20), date(2019, 1, 20), 5]).rules == []


@pytest.mark.parametrize(
    ("row", "options", "start", "doubts"),
    [
        ("05/03/2018|05/03/2019", {}, date(2018, 3, 5), [True, True]),
        ("05/03/2018|05/03/2019", {"title": "Cartera al 31/12/2018"}, date(2018, 3, 5), []),
        ("05/03/2018|05/03/2019", {"title": "Run on 12/31/2018"}, date(2018, 5, 3), []),
        ("05/03/2018|05/03/2019", {"delimiter": ";"}, date(2018, 3, 5), [True, True]),
        ("05/03/2018|02/09/2018", {}, date(2018, 3, 5), []),
        ("03/05/2018|09/02/2018", {}, date(2018, 3, 5), []),
        ("01/10/2018|01/10/2019", {}, date(2018, 10, 1), []),
        ("10/01/2018|10/01/2019", {}, date(2018, 1, 10), [True, True]),
    ],
)
def test_what_tells_the_day_from_the_month(read, row, options, start, doubts):
    result = policies(read, f"{row}|5|", **options)
    assert (result.column("start"), [one.doubt for one in result.findings]) == ([start], doubts)


def test_thousands_are_usual_in_pesos_and_three_decimals_are_not(read):
    usual, odd = (policies(read, f"2018-10-15|2019-10-15|{premium}|") for premium in ("3,650", "3.650"))
    assert (usual.column("premium"), usual.findings) == ([3650], [])
    assert [one.doubt for one in odd.findings] == [True]


def sexes(read, *cells, heading="Sexo", **settings):
    result = read(
        "tables", f"tabla,edad,qx,{heading}\n" + "".join(f"t,1,0.5,{c}\n" for c in cells), **settings
    )
    return "".join(result.column("sex")), result.rules


def test_what_m_means(read):
    assert sexes(read, "M", "H") == sexes(read, "m", "Hombre", heading="sex") == ("FM", [])
    assert sexes(read, "M", "F") == ("MF", [])
    assert sexes(read, "M", heading="sex") == ("M", [])
    assert sexes(read, "M") == ("M", ["ambiguous_sex"])
    assert sexes(read, "M", "H", "F") == ("MMF", ["ambiguous_sex"])
    assert sexes(read, "M", names={"M": "mujer"}) == ("F", [])


def test_another_block_or_sheet_tells_what_m_means(read, monkeypatch):
    header = ["tabla", "edad", "qx", "sexo"]
    book = workbook(A=[header, ["t", 1, 0.5, "M"]], B=[header, ["t", 1, 0.5, "H"]])
    assert read("tables", book).column("sex") == ["F", "M"]
    monkeypatch.setattr(delimited, "READ_WHOLE_BYTES", 100)
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 300)
    assert sexes(read, *"M" * 300, "H") == ("F" * 300 + "M", [])


@pytest.mark.parametrize("headings", ["qx_hombres,qx_mujeres", "qx H,qx M", "M,F"])
def test_a_table_with_no_name_takes_its_file_s(read, headings):
    result = read("tables", f"edad,{headings}\n60,0.012,0.006\n", name="propia.csv")
    assert result.column("table", "sex", "rate") == [("propia", "M", 0.012), ("propia", "F", 0.006)]


def test_several_tables_take_their_sheets_names(read):
    rows = [["edad", "qx"], [60, 0.01]]
    assert read("tables", workbook(Activos=rows, Inválidos=rows)).column("table") == ["Activos", "Inválidos"]
    by_sex = read("tables", workbook(Hombres=rows, Mujeres=rows), name="propia.xlsx")
    assert by_sex.column("table", "sex") == [("propia", "M"), ("propia", "F")]


@pytest.mark.parametrize("blank", ["01/01/00", "00/01/00", "30-dic-99", "12/31/99"])
def test_no_cancellation_written_with_two_digits(read, blank):
    result = policies(read, f"15/10/18|15/10/19|5|{blank}")
    assert (result.column("cancelled"), result.rules) == ([None], [])
