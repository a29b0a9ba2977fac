"""Listings of transactions, as different systems print them."""

from datetime import date

import pytest

from cauce.readers import sheets
from cauce.readers.policy_movements import movement_named
from tests.readers.conftest import workbook

HEAD = "Compañía,Ramo,Póliza,Inicio de vigencia,Fin de vigencia,Prima neta"
ROW = "a,Autos,P1,2018-01-01,2019-01-01"


def listing(headings, *rows):
    return "\n".join([f"{HEAD},{headings}", *(f"{ROW},{row}" for row in rows)])


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("issue", "Emisión|NUEVA|Póliza nueva|Alta|Alta de póliza"),
        ("renewal", "Renovación|REN"),
        ("increase", "Endoso A|A|End. tipo A|Aumento de suma|Alta de inciso|Cancelación de endoso D"),
        ("decrease", "Endoso D|D|Disminución|Baja de inciso|Cancelación de endoso"),
        ("cancellation", "Cancelación|Cancelación por falta de pago|CANC. A PRORRATA|Anulación|Baja"),
        ("refund", "Devolución de primas|Nota de crédito"),
        ("reinstatement", "Rehabilitación|Reverso de cancelación"),
        ("change", "Endoso|Endoso B|Cambio de domicilio"),
    ],
)
def test_the_usual_words(kind, words):
    assert {movement_named(word) for word in words.split("|")} == {kind}


@pytest.mark.parametrize("sign", ["", "-"])
def test_signed_or_not_a_listing_reads_the_same(read, sign):
    rows = ["100,Emisión,900,116", f"{sign}30,Endoso D,{sign}200,0", f"{sign}70,Cancelación,700,0"]
    result = read(
        "policies", listing("Movimiento,Suma asegurada,Prima total", *rows, "70,Rehabilitación,700,0")
    )
    assert result.column("premium", "sum_insured") == [(100, 900), (-30, -200), (-70, -700), (70, 700)]
    assert result.rules == []


def test_the_kind_of_endorsement_gives_the_sign(read):
    text = listing(
        "Tipo de movimiento,Tipo de endoso", "100,Emisión,", "20,Endoso,A", "30,Endoso,D", "0,Endoso,B"
    )
    result = read("policies", text)
    assert (result.column("premium"), result.rules) == ([100, 20, -30, 0], [])


def test_a_sign_that_comes_late_holds_for_the_rows_before(read, monkeypatch):
    monkeypatch.setattr(sheets, "CHUNK_ROWS", 2)
    rows = ["5,Cancelación", "100,Emisión", *["-10,Cancelación"] * 4]
    result = read(
        "policies", workbook(a=[row.split(",") for row in listing("Movimiento", *rows).split("\n")]), "a.xlsx"
    )
    assert (result.column("premium"), result.rules) == ([5, 100, -10, -10, -10, -10], [])


def test_an_unknown_word_matters_only_where_nothing_is_signed(read):
    text = listing("Movimiento", "100,Emisión", "30,Traspaso", "12,Traspaso")
    (finding,) = read("policies", text).findings
    assert finding.doubt
    assert "'Traspaso' (2 rows, 42.00)" in finding.en
    settled = read("policies", text, names={"traspaso": "decrease"})
    assert (settled.column("premium"), settled.rules) == ([100, -30, -12], [])
    assert read("policies", f"{text}\n{ROW},-5,Traspaso").rules == []


def test_two_conventions_are_a_doubt(read):
    assert read("policies", listing("Movimiento", "-5,Cancelación", "3,Endoso D")).rules == [
        "mixed_policy_signs"
    ]


def test_a_file_of_cancellations_must_say_its_sign(read):
    text = listing("Inciso", "30,1")
    assert read("policies", text, "Cancelaciones_201812.csv").rules == ["unsigned_cancellations"]
    settled = read("policies", text, "Cancelaciones_201812.csv", values={"movement": "cancellation"})
    assert (settled.column("premium"), settled.rules) == ([-30], [])


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("% Cedido", "40"),
        ("Cesión", "40%"),
        ("Cesión", "0.4"),
        ("Prima cedida", "-400"),
        ("Prima cedida", "400"),
        ("Prima retenida", "-600"),
        ("% Cedido,Prima cedida", "0.4,-400"),
        ("% Cedido,Prima cedida", "40,"),
        ("% Retención,Prima retenida,Prima cedida", "60,-600,-400"),
    ],
)
def test_any_form_of_the_cession_gives_the_retention(read, headings, cells):
    result = read("policies", listing(headings, f"-1000,{cells}"))
    assert (result.column("retention"), result.rules) == ([pytest.approx(0.6)], [])


def test_cessions_that_cannot_be_are_named(read):
    assert read("policies", listing("% Cedido,Prima cedida", "1000,25,400")).rules == ["cessions_disagree"]
    assert read("policies", listing("Prima cedida", "1000,1400")).rows == []


def test_an_endorsement_has_its_own_dates(read):
    headings = "Fecha de emisión,Fecha de movimiento,Inicio endoso,Fin endoso"
    result = read(
        "policies", listing(headings, "9,2017-12-20,,,", "4,2017-12-20,2018-06-05,2018-06-01,2018-09-01")
    )
    assert result.column("issued", "start", "end") == [
        (date(2017, 12, 20), date(2018, 1, 1), date(2019, 1, 1)),
        (date(2018, 6, 5), date(2018, 6, 1), date(2018, 9, 1)),
    ]


def test_a_core_system_s_headings(read):
    result = read(
        "policies",
        """
        CIA|RAMO|NUM_POLIZA|NUM_ENDOSO|TIPO_MOV|NUM_INCISO|CVE_COBERTURA|DESC_COBERTURA|INI_VIG|FIN_VIG|PMA_NETA|IVA|PRIMA_TOTAL|ESTADO
        a|Autos|7|1|CANC|003|02|Robo total|2018-03-01|2019-01-01|100|16|116|Jalisco
        """,
    )
    assert result.column("endorsement", "item", "cover", "premium") == [("1", "003", "02", -100)]
    assert result.rules == []
