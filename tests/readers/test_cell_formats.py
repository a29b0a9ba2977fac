"""What a workbook says in its cells' formats, its cover and its sheets' names."""

import io
import re
import zipfile
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter

from tests.readers.conftest import workbook

HEADER = ["Compañía", "Ramo", "Póliza", "Inicio", "Fin", "Prima"]
ROW = ["a", "Autos", "1", date(2018, 10, 15), date(2019, 10, 15)]
FUNDS = [["Compañía", "Mes", "Concepto", "Monto"], ["a", "2018-12", "Fondos propios", 3000]]


def formatted(*rows, **options):
    """A cell given as a pair has a format."""
    with xlsxwriter.Workbook(file := io.BytesIO(), {"default_date_format": "dd/mm/yyyy", **options}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                value, code = cell if isinstance(cell, tuple) else (cell, None)
                sheet.write(number, column, value, code and book.add_format({"num_format": code}))
    return file.getvalue()


def rewritten(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "worksheets/" in name else old.read(name))
    return file.getvalue()


@pytest.mark.parametrize(
    ("cell", "currency"),
    [
        ((3650, "[$USD] #,##0.00"), "USD"), ((3650, '"US$"#,##0'), "USD"), ((3650, r"\U\S\D\ 0"), "USD"),
        ((3650, '#,##0 "UDIS"'), "UDI"), ((3650, "#,##0.00 [$€-C0A]"), "EUR"), ((3650, "[$BRL] 0"), "BRL"),
        ((3650, '_-[$USD]\\ * #,##0.00_-;[Red]\\-[$USD]\\ * #,##0.00_-'), "USD"),
        ("USD 3,650.00", "USD"), ("US$3,650.00", "USD"), ("$3,650.00 dlls.", "USD"), ("3,650.00 UDIS", "UDI"),
        ((3650, "$#,##0.00"), None), ((3650, "[$$-80A]#,##0"), None), ((3650, '#,##0," miles"'), None),
        ((3650, "#,##0_€"), None), ("3,650.00 M.N.", None),
    ],
)  # fmt: skip
def test_an_amount_shows_its_currency(read, cell, currency):
    result = read("policies", formatted(HEADER, [*ROW, 100], [*ROW, cell]))
    assert [(row["premium"], row.get("currency")) for row in result.rows] == [(100, None), (3650, currency)]
    assert result.rules == []


def test_a_format_against_the_row_s_currency_sets_it_aside(read):
    rows = [[*ROW, (n, "[$USD] 0"), currency] for n, currency in enumerate(["Dólares", "Pesos", ""])]
    result = read("policies", formatted([*HEADER, "Moneda"], *rows))
    assert result.column("premium", "currency") == [(0, "USD"), (2, "USD")]
    assert result.rules == ["unreadable_cell"]


def test_dollars_are_refused_where_all_is_in_pesos(read):
    book = formatted(FUNDS[0], [*FUNDS[1][:3], (3000, "[$USD] 0")])
    assert read("financials", book).rows == [] and "USD" in read("financials", book).findings[0].en
    assert read("financials", book, values={"currency": "MXN"}).column("amount") == [3000]


def test_another_country_s_sign_is_a_doubt_only_beside_other_cells(read):
    american = [*ROW, (5, "[$$-409]#,##0")]
    assert read("policies", formatted(HEADER, american, american)).rules == []
    mixed = formatted(HEADER, american, [*ROW, (5, "[$$-80A]#,##0")])
    assert read("policies", mixed).rules == ["currency_in_doubt"]


@pytest.mark.parametrize("cells", [[(0.8, "0%"), (1, "0.00%")], [(80, '0"%"'), (100, r"0\%")]])
def test_a_format_settles_a_percentage(read, cells):
    result = read("policies", formatted([*HEADER, "% Retención"], *([*ROW, 5, cell] for cell in cells)))
    assert (result.column("retention"), result.rules) == ([0.8, 1], [])


def test_serials_of_a_workbook_that_counts_from_1904(read):
    book = formatted(HEADER, [*ROW[:3], 41912, date(2019, 10, 1), 5], date_1904=True)
    assert read("policies", book).column("start", "end") == [(date(2018, 10, 1), date(2019, 10, 1))]


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_formats_of_other_spreadsheets(read, kind):
    """LibreOffice saved these on the 1904 system, with the start as a bare 41912."""
    result = read("policies", Path(__file__).parent / "files" / f"formats.{kind}")
    assert result.column("start", "end", "retention", "currency") == [
        (date(2018, 10, 1), date(2019, 10, 15), 0.8, None),
        (date(2018, 10, 1), date(2019, 10, 15), 1, "USD"),
    ]


def prefixed(xml):
    return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b'xmlns="', b'xmlns:x="')


@pytest.mark.parametrize("change", [prefixed, lambda xml: re.sub(rb' r="\w+"', b"", xml)])
def test_sheets_as_other_programs_write_them(read, change):
    book = formatted([*HEADER, "% Retención"], [*ROW, (5, "[$USD] 0"), (0.8, "0%")], [*ROW, 6, 77])
    failed = rewritten(book, lambda xml: xml.replace(b"><v>77</v>", b' t="e"><v>#N/A</v>'))
    result = read("policies", rewritten(failed, change))
    assert result.column("currency", "retention") == [("USD", 0.8)]
    assert [one.location for one in result.findings] == ["Sheet1!row 3, column G"]


@pytest.mark.parametrize(
    ("sheets", "amount", "rules"),
    [
        ({"Portada": [["Estados 2018"], ["Cifras en miles de pesos"]], "Datos": FUNDS}, 3e6, []),
        ({"Datos": FUNDS, "Notas": [["Unidad:", "Millones"]]}, 3e9, []),
        ({"Datos (miles)": FUNDS}, 3e6, []),
        ({"Portada": [["Cifras en miles"]], "Datos": [["Cifras en pesos"], *FUNDS]}, 3000, []),
        ({"Notas": [["El reaseguro se informa en miles de pesos"]], "Datos": FUNDS}, 3000, ["unit_in_doubt"]),
        (
            {"Resumen": [["En miles"], ["A", 310], ["B", 420]], "Datos": FUNDS},
            3000,
            ["unit_in_doubt", "sheet_not_read"],
        ),
        ({"Datos": [[*FUNDS[0], "Unidad"], [*FUNDS[1], "miles"]]}, 3e6, []),
    ],
)
def test_a_unit_said_away_from_the_titles(read, sheets, amount, rules):
    result = read("financials", workbook(**sheets))
    assert (result.column("amount"), result.rules) == ([amount], rules)


def test_each_row_may_have_its_unit_but_a_vehicle_is_none(read):
    def premiums(*units):
        return read("policies", workbook(Hoja=[[*HEADER, "Unidad"], *([*ROW, 5, unit] for unit in units)]))

    result = premiums("pesos", "Miles de dólares", "docenas")
    assert result.column("premium", "currency") == [(5, None), (5000, "USD")]
    assert result.rules == ["unreadable_cell"]
    assert premiums("Tsuru", "1000").column("premium") == [5, 5]


def test_a_currency_said_away_from_the_titles(read):
    table = [HEADER, [*ROW, 5]]
    assert read("policies", workbook(Portada=[["Importes en dólares"]], D=table)).column("currency") == [
        "USD"
    ]
    assert read("policies", workbook(**{"Cartera USD": table})).column("currency") == ["USD"]
    original = [["Importes en moneda original"]]
    assert read("policies", workbook(D=original + table)).rules == ["currency_in_doubt"]
    told = [["Cifras en pesos"], *original, [*HEADER, "Moneda"], [*ROW, 5, "USD"]]
    assert read("policies", workbook(D=told)).rules == []


def test_a_sheet_that_may_hold_more_rows_is_a_doubt(read):
    table = [HEADER, [*ROW, 500], [*ROW, 600]]
    for other in ({"hidden": table}, {"Hoja2": table[1:]}):
        assert [one.doubt for one in read("policies", workbook(Hoja1=table, **other)).findings] == [True]
    assert read("policies", workbook(Hoja1=table, hidden=[["Autos"], ["Salud"]])).rules == []


def test_a_format_settles_a_curve_s_and_a_yield_s_percentage(read):
    curve = [["Mes", "Moneda", "Plazo (años)", "Tasa (%)"], ["2018-12", "MXN", 1, (0.08, "0.00%")]]
    assert read("curves", formatted(*curve)).column("rate") == [0.08]
    holdings = [
        ["Compañía", "Instrumento", "Tipo de activo", "Valor", "Rendimiento (%)"],
        ["a", "B1", "Gubernamental", 500, (0.08, "0.00%")],
    ]
    assert read("holdings", formatted(*holdings)).column("rate") == [0.08]
