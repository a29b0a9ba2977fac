import tomllib

import pytest

from cauce.readers.movement_words import kind_of
from tests.readers.conftest import workbook

WORDS = {
    "estimate": "RESERVA INICIAL; Constitución de reserva; 01 - Apertura; Alta de siniestro; Estimación original",
    "adjustment": "Aumento de reserva; AJUSTE (+); Incremento; Ajuste a la reserva; Ajuste +/-",
    "decrease": "Ajuste (-); Ajuste -; Disminución de reserva; Liberación de reserva; AJUSTE_MENOS",
    "closing": "Cancelación de reserva; Cierre sin pago; Rechazo; Cancelación de saldo",
    "reopening": "Reapertura de siniestro",
    "payment": "Pago de indemnización; Indemnización; Pago de gastos médicos; Finiquito; Reembolso",
    "payment_reversal": "Reverso de pago; Cheque cancelado; Devolución de pago",
    "expense": "Pago de gastos de ajuste; Honorarios del ajustador; Gastos directos de ajuste",
    "expense_reserve": "Reserva para gastos de ajuste",
    "salvage": "Venta de salvamento; Ingreso por salvamento",
    "recovery": "Recuperación de terceros; Subrogación",
    "deductible": "Cobro de deducible; Coaseguro",
    "reinsurance": "Recuperación de reaseguro; Pago del reasegurador",
    "ignored": "Reserva de salvamento",
    None: "Traspaso; Pago de dividendos; Cancelación de ajuste; Gastos de salvamento; Ajuste cambiario",
}
FIRST, ROW = "Compañía,Ramo,No. Siniestro,F. Ocurrido,Fecha Mov.", "a,Autos,1,2018-01-20,2018-02-20"


def ledger(headings, *rows):
    return f"{FIRST},{headings}\n" + "".join(f"{ROW},{row}\n" for row in rows)


@pytest.mark.parametrize(("kind", "names"), WORDS.items())
def test_the_names_of_movements(kind, names):
    assert {name: kind_of(name) for name in names.split("; ")} == dict.fromkeys(names.split("; "), kind)


@pytest.mark.parametrize(
    "text",
    [
        ledger("Concepto,Importe", "Reserva,100", "Ajuste,-10"),
        ledger("Movimiento,Cargo,Abono", "Reserva,100,", "Ajuste,0,10"),
        ledger("Movimiento,Cargo,Abono", "Reserva,100,", "Ajuste,,-10"),
        ledger("Movimiento,Importe,Naturaleza", "Reserva,100,Cargo", "Ajuste,10,Abono"),
        ledger("Movimiento,Importe,D/H", "Reserva,100,D", "Ajuste,10,C"),
        ledger("Movimiento,Importe,Signo", "Reserva,100,+", "Ajuste,-10,-"),
        ledger("Reserva inicial,Ajustes,Pagos,Saldo", "100,0,,100", ",-10,0,90"),
    ],
)
def test_layouts_give_the_same_rows(read, text):
    result = read("claims", text)
    assert (result.column("kind", "amount"), result.rules) == ([("estimate", 100), ("adjustment", -10)], [])


def test_a_concept_tells_expenses_from_claims(read):
    rows = (
        "Pago,Indemnización,1",
        "Pago,Gastos de ajuste,1",
        "Reserva,Gastos,1",
        "Pago,Gastos médicos,1",
        "Pago,,1",
    )
    result = read("claims", ledger("Movimiento,Concepto,Importe", *rows))
    assert result.column("kind") == ["payment", "expense", "expense_reserve", "payment", "payment"]


def test_a_sheet_for_each_kind(read):
    rows = [[*FIRST.split(","), "Importe"], [*ROW.split(","), 5]]
    assert read("claims", workbook(Reservas=rows, Pagos=rows), "a.xlsx").column("kind") == [
        "estimate",
        "payment",
    ]


def test_an_unknown_word_is_named_once_with_the_line_that_maps_it(read):
    text = ledger("Movimiento,Importe", "Pago,1", *["Traspaso,10"] * 150, "TRASPASO,0.5")
    result = read("claims", text)
    (finding,) = result.findings
    assert (len(result.rows), "151 rows" in finding.en, "1,500.50" in finding.en) == (1, True, True)
    line = finding.en[finding.en.index("names =") : finding.en.index("}") + 1]
    assert read("claims", text, **tomllib.loads(line)).column("kind") == ["payment"] * 152


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        (ledger("Reserva,Pagos,Traspasos", "100,0,5"), "unknown_movement_column"),
        (ledger("Movimiento,Importe,Signo", "Pago,1,+", "Pago,-1,+"), "ledger_signed_twice"),
        (ledger("Movimiento,Cargo,Abono", "Pago,5,5"), "unreadable_cell"),
    ],
)
def test_what_could_be_misread_is_named(read, text, rule):
    assert rule in read("claims", text).rules
