"""The CNSF's statistics."""

import pytest

from cauce.catalog.tables.run import PRINTED_TOTALS
from cauce.core.errors import CauceError
from tests.readers.conftest import workbook

SIO = [
    "FECHA_CORTE",
    "NOMBRE_CORTO",
    "DESC_RAMO",
    "DESC_ENTIDADFEDERATIVA",
    "PRIMA_EMI",
    "SUMA_ASEG",
    "MONTO_SIN",
]


def test_the_sio_is_summed_over_states_and_finer_lines_at_december(read):
    rows = [
        ["2018-11-30", "A", "Automóviles", "Jalisco", 90, 0, 9],
        ["2018-12-31", "A", "Automóviles", "Jalisco", 100, 0, 10],
        ["2018-12-31", "A", "Automóviles", "Sonora", 50, 0, 5],
        ["2018-12-31", "A", "Automóviles", "Total", 150, 0, 15],
        ["2018-12-31", "A", "Incendio", "Sonora", 7, 700, 1],
        ["2018-12-31", "A", "Cascos Aeronaves", "Sonora", 3, 300, 2],
        ["2018-12-31", "A", "Salud (incluye dental y visión)", "Sonora", 4, 40, 2],
        ["2018-12-31", "A", "Crédito", "Sonora", 6, 60, 2],
        ["2018-12-31", "B", "Crédito", "Sonora", 8, 80, 3],
        ["2018-12-31", "B", "Fidelidad", "Sonora", 9, 90, 4],
        ["2019-03-31", "A", "Automóviles", "Jalisco", 30, 0, 3],
    ]
    result = read("yearbooks", workbook(Hoja1=[SIO, *rows]))
    assert result.column("year", "company", "line", "written_premium", "sum_insured", "claims") == [
        (2018, "A", "motor", 150, None, 15),
        (2018, "A", "other_damage", 10, 1000, 3),
        (2018, "A", "health", 4, 40, 2),
        (2018, "A", "credit", 6, 60, 2),
        (2018, "B", "bonds_credit", 8, 80, 3),
        (2018, "B", "bonds_fidelity", 9, 90, 4),
    ]
    assert result.rules == [] and "unfinished_year" in [finding.rule for finding in result.findings]


def test_a_sum_that_lacks_a_part_is_set_aside(read):
    rows = [
        ["31/12/2018", "A", "Incendio", "Sonora", 7, 1, 1],
        ["31/12/2018", "A", "Diversos", "Sonora", "x", 1, 1],
    ]
    result = read("yearbooks", workbook(Hoja1=[SIO, *rows]))
    assert (result.rows, [row["fault"] for row in result.everything]) == ([], [0, 0])


def test_open_data(read):
    text = (
        "CLAVE_INS,FECHA DE CORTE,ENTIDAD,PRIMA EMITIDA,MONTO DE SINIESTRALIDAD\n"
        '0012,31/12/2018,Michoacán,"1,000",5\n0012,31/12/2018,Yucatán,"2,000",No disponible\n'
    )
    result = read("yearbooks", text.encode("cp1252"), name="autos_2018.csv")
    assert result.column("year", "company", "line", "written_premium", "claims") == [
        (2018, "0012", "motor", 3000, 5)
    ]
    assert result.rules == ["partial_sum"]


def test_a_detailed_base_joins_its_sheets(read):
    book = workbook(
        Emision=[["ENTIDAD", "PRIMA\nEMITDA"], ["Sonora", 1], ["Jalisco", 2]],
        Siniestros=[["ENTIDAD", "MONTO DEL SINIESTRO"], ["Sonora", 4]],
    )
    result = read("yearbooks", book, name="2018 Terremoto.xlsx")
    assert result.column("year", "line", "written_premium", "claims") == [(2018, "earthquake", 3, 4)]


def test_a_new_edition_needs_only_settings(read):
    text = "CORTE_AL,CIA,RAMO,EDO,PE\n2018-06,A,Vida,1,1\n2018-12,A,Vida,1,2\n2018-12,A,Vida,2,3\n"
    with pytest.raises(CauceError, match="`columns`"):
        read("yearbooks", text)
    columns = {"year": "CORTE_AL", "written_premium": "PE"}
    result = read("yearbooks", text, columns=columns, add_up=True, year_to_date=True)
    assert result.rows == [{"year": 2018, "line": "life", "company": "A", "written_premium": 5}]


def test_lines_across_under_merged_headings(read):
    sheet = [
        ["Cuadro 4. Primas emitidas por institución, 2018"],
        ["(miles de pesos)"],
        ["Institución", "Total", "Vida", "Daños", None, None, None, "Participación (%)"],
        [None, None, None, "Subtotal", "Automóviles", "Incendio", "Diversos 2/"],
        ["Alfa 1/", 16, 10, 6, 1, 2, 3, 40],
        ["Beta*", 24, "-", 24, 20, 4, "n.d.", 60],
        ["Total", 40, 10, 30, 25, 6, 3, 100],
        ["1/ Incluye reaseguro tomado."],
    ]
    result = read("yearbooks", workbook(C4=sheet))
    assert set(result.column("year", "company", "line", "written_premium")) == {
        (2018, "Alfa", "life", 10_000), (2018, "Alfa", "motor", 1000), (2018, "Alfa", "other_damage", 5000),
        (2018, "Beta", "life", 0), (2018, "Beta", "motor", 20_000), (2018, "Beta", "other_damage", 4000),
        (2018, None, "life", 10_000), (2018, None, "motor", 25_000), (2018, None, "other_damage", 9000),
    }  # fmt: skip
    off = result.totals.query("printed != parts")
    # The misprinted 25 disagrees with its column, and with both totals of its row.
    assert sorted(off[["location", "printed", "parts"]].to_numpy().tolist()) == [
        ["C4!row 7, column B", 40_000, 44_000],
        ["C4!row 7, column D", 30_000, 34_000],
        ["C4!row 7, column E", 25_000, 21_000],
    ]
    assert result.rules == []


def test_a_sheet_for_each_line_with_years_across(read):
    sheet = [
        ["Institución", 2017, None, "2018 p/"],
        [None, "Prima emitida", "Siniestros", "Prima emitida", "Siniestros", "Comisiones"],
        ["Alfa", 10, 1, 20, 2, 7],
    ]
    result = read("yearbooks", workbook(Autos=sheet, Caución=sheet))
    assert set(result.column("line", "year", "written_premium", "claims")) == {
        (line, *rest) for line in ("motor", "caucion") for rest in ((2017, 10, 1), (2018, 20, 2))
    }
    assert result.rules == ["unknown_column"] * 2


def test_lines_down_the_side_with_a_subtotal_above_its_parts(read):
    result = read(
        "yearbooks",
        """
        Anuario estadístico 2018
        Ramo,Prima emitida
        Accidentes y enfermedades,5
        Accidentes personales,2
        Gastos médicos,3
        Automóviles,10
        Total,15
        """,
    )
    assert result.column("year", "line", "written_premium") == [
        (2018, "accident_illness", 5),
        (2018, "motor", 10),
    ]
    assert result.totals[["printed", "parts"]].to_numpy().tolist() == [[5, 5], [15, 15]]


def test_tidy_rows_are_left_alone_even_when_repeated(read):
    text = "year,line,company,claims\n2018,bonds,,9\n2018,bonds_credit,,1\n2018,motor,a,2\n2018,motor,a,2\n"
    assert read("yearbooks", text).column("line", "claims") == [
        ("bonds", 9),
        ("bonds_credit", 1),
        ("motor", 2),
        ("motor", 2),
    ]


def test_an_export_without_a_december_has_no_rows(read):
    assert read("yearbooks", workbook(Hoja1=[SIO])).rows == []
    result = read("yearbooks", workbook(Hoja1=[SIO, ["2019-03-31", "A", "Vida", "Jalisco", 30, 0, 3]]))
    assert (result.rows, [finding.rule for finding in result.findings]) == ([], ["unfinished_year"])


def test_a_unit_in_a_footnote_and_totals_reach_the_warehouse(folder):
    sheet = [["Prima emitida 2018"], ["Institución", "Autos"], ["Alfa", 2], ["Total", 3], ["Cifras en miles"]]
    folder.put("yearbooks/anuario.xlsx", workbook(Hoja1=sheet))
    totals = folder.compute(PRINTED_TOTALS)
    assert totals[["line", "year", "printed", "parts"]].to_numpy().tolist() == [["motor", 2018, 3000, 2000]]
