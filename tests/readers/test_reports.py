"""Listings laid out for the eye: groups, subtotals, counts and headers of two rows."""

import pytest

from cauce.core.errors import CauceError
from cauce.readers import delimited

TERM = "2018-10-15,2019-10-15"
FULL = "Ramo,Moneda,Póliza,Inicio,Fin,Prima\n"


def listing(read, text):
    return read("policies", text.replace("~", TERM), company="a")


@pytest.fixture(params=["whole", "in blocks"], autouse=True)
def either_way(request, monkeypatch):
    if request.param == "in blocks":
        monkeypatch.setattr(delimited, "READ_WHOLE_BYTES", 230)
        monkeypatch.setattr(delimited, "BLOCK_BYTES", 128)


SUBTOTALS = f"""{FULL}Autos,Pesos,1,~,100.00
Autos,Pesos,2,~,200.00
Subtotal Autos Pesos,,,,,300.00
Autos,Dólares,3,~,40.00
Subtotal Autos Dólares,,,,,40.00
Total Autos,,,,,340.00
Salud,Pesos,4,~,500.00
Subtotal Salud Pesos,,,,,500.00
Total Pesos,,,,,800.00
Total Dólares,,,,,40.00
Total de registros:,,,,,4
"""


def test_subtotals_at_any_level_agree(read):
    result = listing(read, SUBTOTALS)
    assert (result.column("premium"), result.rules) == ([100, 200, 40, 500], [])
    assert (
        result.totals["parts"].tolist() == result.totals["printed"].tolist() == [300, 40, 340, 500, 800, 40]
    )


@pytest.mark.parametrize(
    ("foot", "doubts"),
    [
        ("Total de registros: 2", []),
        ("Total de registros: 3", [True]),
        ('"1,203 registros"', [True]),
        ("Total,,,,,300.00", []),
        ("Total,,,,,450.00", [True]),
        (",,,,,300.00", []),
        (",,,,,0", []),
        (",,,,,450.00", [True]),
    ],
)
def test_a_total_or_a_count_shows_that_rows_were_lost(read, foot, doubts):
    result = listing(read, f"{FULL}Autos,Pesos,1,~,100.00\nAutos,Pesos,2,~,200.00\n{foot}\n")
    assert result.column("premium") == [100, 200]
    assert [one.doubt for one in result.findings if one.severity != "info"] == doubts


@pytest.mark.parametrize(
    "text",
    [
        "{h}Ramo: Autos\nMoneda: Pesos\n{0}{1}Moneda: Dólares\n{2}Ramo:,Salud,Moneda:,Pesos\n{3}",
        "Ramo: Autos - Moneda: MXN\n{h}{0}{1}\nRamo: Autos - Moneda: USD\n{h}{2}Ramo: Salud - Moneda: MXN\n{h}{3}",
        "{h}AUTOS\nPesos\n{0}{1}Total,,,3\nDólares\n{2}SALUD\nPesos\n{3}",
    ],
)
def test_a_title_holds_for_the_rows_below(read, text):
    result = listing(read, text.format(*(f"{n},~,{n}\n" for n in range(1, 5)), h="Póliza,Inicio,Fin,Prima\n"))
    assert result.column("line", "currency") == [
        ("motor", "MXN"), ("motor", "MXN"), ("motor", "USD"), ("health", "MXN"),
    ]  # fmt: skip
    assert result.rules == []


def test_a_title_that_may_close_a_group_is_refused(read):
    with pytest.raises(CauceError, match="title between its rows"):
        listing(read, "Ramo,Póliza,Inicio,Fin,Prima\nAutos,1,~,5\nMoneda: Dólares\nAutos,2,~,5\n")


def test_a_label_on_a_group_s_first_row(read):
    result = listing(read, f"{FULL}Autos,USD,1,~,1\n,,2,~,2\n,Pesos,3,~,3\nSalud,USD,4,~,4\n,,5,~,5\n")
    assert result.column("line") == ["motor"] * 3 + ["health"] * 2
    assert (result.column("currency"), result.rules) == (["USD", "USD", "MXN", "USD", "USD"], [])


def test_an_omission_and_a_blank_for_pesos_are_not_filled(read):
    result = listing(read, f"{FULL}Autos,USD,1,~,1\nAutos,,2,~,2\n,,3,~,3\nSalud,,4,~,4\n")
    assert result.column("line", "currency") == [
        ("motor", "USD"),
        ("motor", None),
        (None, None),
        ("health", None),
    ]


@pytest.mark.parametrize(
    "header",
    [
        "Ramo,Póliza,Vigencia,,Prima,\n,,Desde,Hasta,Total,Neta",
        "Ramo,Póliza,Vigencia,,Prima,\nRamo,Póliza,Inicio,Fin,Total,Neta",
        "Ramo,Póliza,Inicio,Fin,Prima,\n,,,,Total,Neta",
        ",Número de,Inicio de,Fin de,Prima,Prima\nRamo,póliza,vigencia,vigencia,total,neta",
    ],
)
def test_a_header_of_two_rows(read, header):
    result = listing(read, f"Cifras en miles\n{header}\nAutos,1,~,7,5\n")
    assert (result.column("line", "premium"), result.rules) == ([("motor", 5000)], [])


def test_a_total_may_be_net_of_amounts_printed_without_a_sign(read):
    rows = "".join(f"a,Autos,2018-01-15,2018-02-15,{one}\n" for one in ("Estimación,900.00", "Pago,200.00"))
    text = f"Compañía,Ramo,Inicio,Fecha de registro,Movimiento,Importe\n{rows}Total,,,,,700.00\n"
    assert read("claims", text).rules == []


def test_another_company_s_letterhead_between_rows_is_refused(read):
    page = "Seguros {} del Norte S.A. de C.V.\nRamo,Póliza,Inicio,Fin,Prima\nAutos,1," + TERM + ",5\n"
    assert read("policies", page.format("Alfa") * 2).column("premium") == [5, 5]
    with pytest.raises(CauceError, match="title between its rows"):
        read("policies", page.format("Alfa") + page.format("Beta"))
