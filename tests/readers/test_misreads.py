"""Files that would give a wrong number if read at face value."""

from pathlib import Path

import pytest

from cauce.core.errors import CauceError
from tests.readers.conftest import workbook

POLICY = "company,line,policy,start,end"
ROW = "a,motor,1,2018-01-01,2019-01-01"
TRIANGLE = "company,line,origin,{},amount,exposure\n"


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_failed_formula_is_not_a_blank(read, kind):
    result = read("policies", Path(__file__).parent / "files" / f"failed_formula.{kind}")
    assert result.column("policy", "retention") == [("P2", 0.5)]
    assert [one.location for one in result.findings] == ["pólizas!row 4, column G", "pólizas!row 6, column G"]


@pytest.mark.parametrize("title", ["Cifras en miles de pesos", "Pólizas: en dólares"])
def test_a_title_between_rows_is_refused(read, title):
    table = "line,policy,start,end,premium\nmotor,{},2018-01-01,2019-01-01,5\n"
    with pytest.raises(CauceError, match=f"title between its rows, '{title}' in row 5"):
        read("policies", f"Compañía: Alfa\n{table.format(1)}\n{title}\n{table.format(2)}")


def test_a_page_s_titles_may_repeat(read):
    page = (
        "Compañía: Alfa\nCifras en miles\nline,policy,start,end,premium\nmotor,{},2018-01-01,2019-01-01,5\n"
    )
    assert read("policies", page.format(1) + page.format(2)).column("premium") == [5000, 5000]


def test_pesos_are_not_taken_for_the_row_s_dollars(read):
    rows = f"{ROW},200,USD\n{ROW},300,MXN\n"
    headed = read("policies", f"{POLICY},Prima M.N.,Moneda\n{rows}")
    assert (headed.column("premium"), headed.rules) == ([300], ["unreadable_cell"])
    assert read("policies", f"Cifras en pesos\n{POLICY},Prima,Moneda\n{rows}").rules == ["currency_in_doubt"]


def test_a_note_on_some_rows_gives_no_currency_to_all(read):
    result = read("policies", f"{POLICY},premium\n{ROW},5\n1/ Incluye pólizas en dólares\n")
    assert "currency" not in result.rows[0]


def test_columns_in_two_currencies_are_refused(read):
    with pytest.raises(CauceError, match="MXN and USD"):
        read("policies", f"{POLICY},Prima USD,Suma asegurada MXN\n{ROW},5,900\n")


@pytest.mark.parametrize(
    ("heading", "value", "column"),
    [
        ("Ret. neta cía.", "40%", "retention"),
        ("Etapa", "Cancelada", "cancelled"),
        ("Moneda póliza", "USD", "currency"),
    ],
)
def test_an_unread_column_that_contradicts_a_default_is_reported(read, heading, value, column):
    text = f"{POLICY},premium,{heading}\n{ROW},5,{value}\n"
    (finding,) = read("policies", text).findings
    assert heading in finding.message("en")
    assert f"'{column}'" in finding.message("en")
    assert read("policies", text, columns={column: ""}).rules == []


def test_a_policy_system_s_usual_headings_need_no_warning(read):
    result = read(
        "policies",
        "No.,Aseguradora,Ramo,No. de Póliza,F. Inicio,F. Fin,Prima Neta,Tipo de moneda,Estatus,Agente,RFC,IVA\n"
        f"1,{ROW},5,Dólares,Vigente,7,X,0.8\n",
    )
    assert (result.column("premium", "currency"), result.rules) == ([(5, "USD")], [])


def test_a_principal_called_total_makes_no_total(read):
    assert read("policies", f"{POLICY},premium,fiado\n{ROW},,Total Play\n").column("principal") == [
        "Total Play"
    ]


@pytest.mark.parametrize(
    ("heading", "periods", "rules"),
    [
        ("Meses de desarrollo", (12, 24), []),
        ("Año de pago", (2017, 2018), []),
        ("development", (0, 12), ["development_in_months"]),
    ],
)
def test_development_is_counted_in_periods(read, heading, periods, rules):
    result = read("triangles", TRIANGLE.format(heading) + "".join(f"a,motor,2017,{n},5,9\n" for n in periods))
    assert (result.column("development"), result.rules) == ([0, 1], rules)


def test_a_sheet_s_name_says_cumulative_and_a_file_s_only_warns(read):
    text = TRIANGLE.format("development") + "a,motor,2017,0,50,99\na,motor,2017,1,70,99\n"
    book = workbook(Acumulado=[line.split(",") for line in text.split()])
    assert read("triangles", book).column("amount") == [50, 20]
    named = read("triangles", text, name="pagos_acumulados.csv")
    assert (named.column("amount"), named.rules) == ([50, 70], ["looks_cumulative"])


def test_cumulative_amounts_with_a_release_still_look_cumulative(read):
    rows = "".join(f"a,motor,2010,{n},{x},999\n" for n, x in enumerate([50, 70, 80, 85, 84, 86, 87]))
    assert read("triangles", TRIANGLE.format("development") + rows).rules == ["looks_cumulative"]


def matrix(premium="Prima emitida", share=1):
    return [
        ["Año", premium, 0, 1],
        [2017, 100 * share, 50 * share, 20 * share],
        [2018, 200 * share, 60 * share],
    ]


@pytest.mark.parametrize("apart", [False, True])
def test_a_retained_matrix_finds_its_gross_one(read, apart):
    titles, retained = [["Alfa, S.A."], ["Automóviles"]], matrix("Prima retenida", 0.5)
    one_sheet = {"H4": [*titles, *retained, [], *matrix()]}
    sheets = {"Retenido": titles + retained, "Bruto": titles + matrix()} if apart else one_sheet
    result = read("triangles", workbook(**sheets))
    assert (result.column("amount", "retention"), result.rules) == ([(50, 0.5), (20, 0.5), (60, 0.5)], [])


def test_each_matrix_keeps_its_own_currency(read):
    first, second = [["Alfa, S.A."], ["Autos"], *matrix()], [[], ["Salud"], ["Cifras en dólares"], *matrix()]
    result = read("triangles", workbook(H=[["Cifras en pesos"], *first, *second]))
    assert set(result.column("line", "currency")) == {("motor", None), ("health", "USD")}
    with pytest.raises(CauceError, match="USD between two matrices"):
        read("triangles", workbook(H=first + second))


@pytest.mark.parametrize(("second", "rules"), [("01", []), ("02", ["unknown_column"])])
def test_several_companies_codes_under_one_letterhead_are_doubted(read, second, rules):
    rows = "".join(f"{code},Autos,P{n},2018-10-01,2019-10-01,5\n" for n, code in enumerate(("01", second)))
    result = read("policies", f"Seguros Uno S.A.\nCOD_CIA,Ramo,Póliza,Inicio,Fin,Prima\n{rows}")
    assert result.rules == rules
