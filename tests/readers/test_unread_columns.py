"""Columns that are not read: named when they could change a figure, and only then."""

import pytest

from cauce.readers import delimited

HEADER = "Compañía,Póliza,Producto,Inicio,Edad de emisión,Plazo de pago,Suma asegurada"
ROW = "a,1,t,2018-01-31,40,1,1000"


def life(read, headings, *rows, **settings):
    return read("life_policies", f"{HEADER},{headings}\n" + "".join(f"{ROW},{r}\n" for r in rows), **settings)


@pytest.mark.parametrize(
    ("heading", "value", "column"),
    [
        ("Parte cedida al contrato", "40%", "retention"),
        ("retension", "0.5", "retention"),
        ("Sit.", "Rescatada", "cancelled"),
        ("Moneda póliza", "Dólares", "currency"),
        ("Tipo de cambio", "19.65", "currency"),
        ("Asegurado es", "Mujer", "sex"),
    ],
)
def test_a_column_that_puts_a_default_in_doubt(read, heading, value, column):
    (finding,) = life(read, f"Prima,{heading}", f"5,{value}").findings
    assert finding.doubt and f"'{heading}'" in finding.en and f"'{column}'" in finding.es
    assert life(read, f"Prima,{heading}", f"5,{value}", columns={column: ""}).findings == []


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("Prima,Derechos,IVA retenido,Agente,Prima total", "5,1,1,Baja,7"),
        ("Prima,Parte cedida al contrato,Motivo de baja,Tipo de cambio", "5,0.00,,1.00"),
        ("Prima,Fecha de reporte", "5,2018-02-15"),
        ("Prima,Prima anual", "5,5"),
        ("Prima,Prima de tarifa", "6,5"),
        ("Moneda,Prima M.N.,Prima", "USD,100,5"),
    ],
)
def test_columns_that_change_nothing_are_quiet(read, headings, row):
    result = life(read, headings, row)
    assert (result.column("premium"), result.findings) == ([5], [])


def test_rival_columns_that_differ_are_a_doubt(read):
    (finding,) = life(read, "Prima,Prima anual", "5,5", "5,60").findings
    assert (finding.rule, finding.doubt) == ("rival_columns", True)


def test_the_certificates_of_one_policy_are_not_taken_for_copies(read):
    (finding,) = life(read, "Prima,Certificado", "5,1", "5,2").findings
    assert finding.doubt and "'Certificado'" in finding.en
    assert life(read, "Prima,Certificado,Cobertura", "5,1,Básica", "5,1,MA").findings == []


def test_the_last_block_of_a_large_file_can_tell(read, monkeypatch):
    monkeypatch.setattr(delimited, "READ_WHOLE_BYTES", 300)
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 1000)
    assert life(read, "Prima,Sit.", *["5,Vigente"] * 300, "5,Cancelada").rules == ["unknown_column"]
