"""Numbers, dates, keys and words."""

from datetime import date

import pytest

HEADER = "company|line|policy|start|end|premium|retention\n"


def premiums(read, *cells, delimiter="|", **settings):
    rows = "".join(f"a|motor|{n}|2018-01-01|2019-01-01|{cell}|\n" for n, cell in enumerate(cells))
    return read("policies", (HEADER + rows).replace("|", delimiter), **settings)


def starts(read, *cells, **settings):
    return read(
        "policies", HEADER + "".join(f"a|motor|1|{cell}|2019-01-01|1|\n" for cell in cells), **settings
    )


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,234.56", 1234.56), ("1.234,56", 1234.56), ("$ 1,234.5", 1234.5), ("(1,234.50)", -1234.5),
        ("1 234", 1234), ("1\xa0234,5", 1234.5), ("-$1,234,567", -1234567), ("1'234,567.89", 1234567.89),
        ("12.5-", -12.5), ("−3", -3), ("1.5E+03", 1500), ("$ -", 0), ("-", 0), ("10.00 MXN", 10), (".5", 0.5),
        ("0,125", 0.125), ("'12", 12), ("n.d.", None), ("No disponible", None), ("", None),
    ],
)  # fmt: skip
def test_number_forms(read, cell, value):
    result = premiums(read, cell)
    assert (result.column("premium"), result.rules) == ([value], [])


@pytest.mark.parametrize(
    "cell", ["abc", "1,23,4", "1.2.3", "inf", "1e999", "12%", "5 kg", "1-2", "#¡DIV/0!", "--5", "0x10"]
)
def test_what_is_not_a_number_is_a_fault_of_its_cell(read, cell):
    result = premiums(read, "1", cell)
    (finding,) = result.findings
    assert [row["fault"] for row in result.everything] == [None, 0]
    assert (finding.severity, finding.location, finding.file) == (
        "error",
        "row 3, column F",
        "policies/file.csv",
    )
    assert cell in finding.en and cell in finding.es


def test_one_value_decides_its_whole_column(read):
    assert premiums(read, "1.234", "5,5").column("premium") == [1234, 5.5]
    assert premiums(read, "1.234", "5.5").column("premium") == [1.234, 5.5]


def test_an_ambiguous_mark_names_the_setting(read):
    assumed = premiums(read, "1,234")
    assert (assumed.column("premium"), assumed.rules) == ([1234], ["ambiguous_number"])
    refused = premiums(read, "1.234", "7", delimiter=";")
    assert refused.column("premium") == [7] and "decimal =" in refused.findings[0].en
    decided = premiums(read, "1.234", delimiter=";", decimal=",")
    assert (decided.column("premium"), decided.rules) == ([1234], [])


def test_a_column_in_two_styles_is_an_error(read):
    assert premiums(read, "1.5", "2,5", "3,000").rules == ["unreadable_cell", "mixed_styles"]
    assert "mixed_styles" in starts(read, "31/01/2018", "01/31/2018", "01/02/2018").rules


@pytest.mark.parametrize(
    "cell",
    [
        "31/12/2018", "2018-12-31", "31-dic-18", "31 de diciembre de 2018", "20181231", "43465", "43465.75",
        "31/12/2018 11:59 p. m.", "2018-12-31T23:00:00Z", "31.12.2018", "Dec 31, 2018",
        "12/31/2018", "31DEC2018",
        "lunes, 31 de diciembre del 2018", "2018/12/31", "31/12/18", "31122018",
    ],
)  # fmt: skip
def test_date_forms(read, cell):
    result = starts(read, cell)
    assert (result.column("start"), result.rules) == ([date(2018, 12, 31)], [])


@pytest.mark.parametrize(
    "cell", ["31/02/2018", "2018", "dic-18", "2018-13-01", "mañana", "1/2/3", "0018-01-01"]
)
def test_what_is_not_a_date(read, cell):
    assert starts(read, cell).rules == ["unreadable_cell"]


def test_the_order_of_day_and_month(read):
    assert starts(read, "01/02/2018", "12/31/2018").column("start")[0] == date(2018, 1, 2)
    assumed = starts(read, "01/02/2018")
    assert (assumed.column("start"), assumed.rules) == ([date(2018, 2, 1)], ["ambiguous_date"])
    assert starts(read, "01/02/2018", dates="month_first").column("start") == [date(2018, 1, 2)]
    sibling = read("policies", HEADER + "a|motor|1|01/02/2018|12/31/2018|1|\n")
    assert (sibling.column("start"), sibling.rules) == ([date(2018, 1, 2)], [])


@pytest.mark.parametrize(
    ("occurred", "amount", "rules"),
    [("03/05", "1.5", ["ambiguous_date"]), ("03/05", "1,5", []), ("03/01", "1,5", ["ambiguous_date"])],
)
def test_decimal_commas_tell_the_order_and_semicolons_do_not(read, occurred, amount, rules):
    rows = f"company;line;booked;kind;amount\na;motor;{occurred}/2018;payment;{amount}\n"
    assert read("claims", rows).rules == rules


def test_a_key_saved_as_a_float_is_the_same_key(read):
    rows = "".join(f"a|motor|{key}|2018-01-31|2019-01-31|1|\n" for key in ("120.0", "1.05", "A.0"))
    assert read("policies", HEADER + rows).column("policy") == ["120", "1.05", "A.0"]


def test_grades_of_a_migration_in_any_case(read):
    rows = "rating,to_rating,probability,spread\naaa,Aa,1,0.01\n"
    assert read("rating_migrations", rows).column("rating", "to_rating") == [("AAA", "AA")]


def in_currencies(read, *cells, **settings):
    rows = "".join(f"a,motor,1,2018-01-31,2019-01-31,5,{cell}\n" for cell in cells)
    return read("policies", "company,line,policy,start,end,premium,moneda\n" + rows, **settings)


def test_currencies_by_their_numbers(read):
    result = in_currencies(read, "484", "840", "979", "978.0", "10", "840 - USD", "01 Pesos")
    assert (result.column("currency"), result.rules) == (
        ["MXN", "USD", "UDI", "EUR", "MXN", "USD", "MXN"],
        [],
    )
    assert in_currencies(read, "2").rules == ["unreadable_cell"]


def test_the_cnsfs_classes_of_currency_are_in_doubt_until_named(read):
    guessed = in_currencies(read, "10", "20", "30")
    assert (guessed.column("currency"), guessed.rules) == (["MXN", "USD", "UDI"], ["currency_in_doubt"] * 2)
    named = in_currencies(read, "10", "20", "30", names={"20": "EUR", "30": "UDI"})
    assert (named.column("currency"), named.rules) == (["MXN", "EUR", "UDI"], [])


@pytest.mark.parametrize(
    "cell", ["2018-12", "dic-18", "Diciembre de 2018", "201812", "12/2018", "2018-12-01"]
)
def test_a_month_is_its_last_day(read, cell):
    result = read("financials", f"company,month,item,amount\na,{cell},rcs,1\n")
    assert result.column("month") == [date(2018, 12, 31)]


def test_keys_stay_as_written(read):
    rows = "".join(
        f"NA|motor|{key}|2018-01-01|2019-01-01|1|\n" for key in ("00123", " A  1 ", "'007", "1E5", "1.2E+15")
    )
    result = read("policies", HEADER + rows)
    assert result.column("company", "policy") == [
        ("NA", "00123"),
        ("NA", "A 1"),
        ("NA", "007"),
        ("NA", "1E5"),
    ]
    assert "rounded away" in result.findings[0].en


def test_percentages(read):
    def retention(heading, *cells, **settings):
        rows = "".join(f"a|motor|1|2018-01-01|2019-01-01|1|{cell}\n" for cell in cells)
        return read("policies", HEADER.replace("retention", heading) + rows, **settings)

    assert retention("retention", "12.5%", "0.3").column("retention") == [0.125, 0.3]
    assert retention("Retención (%)", "80", "9", "0.5").column("retention") == [0.8, 0.09, 0.005]
    assert retention("Retención (%)", "0.8", "0.9", "1.2").rows == []
    assert retention("Porcentaje de retención", "0.8").column("retention") == [0.8]
    assert "`percent`" in retention("Retención (%)", "0.8").findings[0].en
    assert retention("Retención (%)", "0.8", percent={"retention": False}).column("retention") == [0.8]
    assert retention("retention", "n.d.").rules == ["missing_value"]


def test_words_become_keys(read):
    result = read(
        "bonds",
        """
        Afianzadora,RAMO,No. de fianza,Inicio,Monto afianzado,Moneda,Tipo de garantía,Requiere garantía
        a,Crédito,1,2018-01-01,1,Dólares,HIPOTECA,1.0
        a,090,2,2018-01-01,1,eur,,FALSO
        a,Otra cosa,3,2018-01-01,1,,,
        a,Fidelidad,4,2018-01-01,1,,castillo,
        """,
        names={"090": "Judiciales"},
    )
    assert result.column("line", "currency", "collateral_type", "collateral_required") == [
        ("bonds_credit", "USD", "mortgage", True),
        ("bonds_judicial", "EUR", None, False),
        ("Otra cosa", None, None, None),
    ]
    assert "mortgage" in result.findings[0].en


def test_a_unit_scales_only_money(read):
    result = read(
        "financials",
        """
        Cifras en miles de pesos
        Compañía,Mes,Concepto,Monto,Ramo
        a,2018-12,Fondos propios,35.82,Total
        a,2018-12,has_credit_rating,Sí,
        a,2018-12,Prima emitida,2,Autos
        a,2018-12,Prima emitida,3,Total
        """,
    )
    assert result.column("item", "amount", "line") == [
        ("own_funds", 35820, None), ("has_credit_rating", 1, None), ("written_premium", 2000, "motor"),
    ]  # fmt: skip
    assert result.totals[["printed", "parts"]].to_numpy().tolist() == [[3000, 2000]]
