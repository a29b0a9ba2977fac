"""Portfolios and ratings as custodians and agencies print them."""

from datetime import date

import pytest

from tests.readers.conftest import workbook

HEAD = "Compañía,Instrumento,Tipo de activo,Valor de mercado"


def test_every_agencys_notation(read):
    national = {
        "AAA": [
            "mxAAA",
            "AAA(mex)",
            "Aaa.mx",
            "HR AAA",
            "AAA/M",
            "AAA.mx",
            "AAA (mex)vra",
            "mxAAAf/S2",
            "HR AAA/1CP",
        ],
        "AA": [
            "mxAA+",
            "Aa2.mx",
            "HR AA- (E)",
            "AA.N.MX",
            "mxA-1+",
            "F1+(mex)",
            "HR+1",
            "1+/M",
            "mxAAA / AA(mex)",
        ],
        "A": ["mxA-", "A3.mx", "MX-1", "ML A-1.mx", "HR1", "mxA+/Estable/mxA-2", "mxA (sf)"],
        "BBB": ["Baa1.mx", "mxA-2", "F3(mex)", "BBB+/M"],
        "CCC": ["mxD", "HR C-", "Caa1.mx"],
    }
    abroad = {
        "AA": ["Aa3", "AA (low)", "A++", "A+ (Superior)", "A-1+", "aa-"],
        "A": ["A+", "A2", "P-1", "A- (Excellent)", "A- XV", "R-1 (middle)"],
        "BBB": ["Baa2", "BBB+", "HR BBB+ (G)", "B++", "A-2", "mxAAA; BBB-"],
        "B": ["B1", "B-"],
    }
    for scale, grades in (("national", national), ("global", abroad)):
        cells = [(text, grade) for grade, texts in grades.items() for text in texts]
        rows = "".join(f"a,{text},Corporativo,1,{text}\n" for text, _ in cells)
        found = read("holdings", f"{HEAD},Calificación\n{rows}", values={"rating_scale": "global"})
        assert found.column("holding", "rating", "rating_scale") == [(*cell, scale) for cell in cells]


def test_a_rating_that_is_none_or_unknown(read):
    text = f"{HEAD},Calificación\n" + "".join(
        f"a,b,Bancario,1,{one}\n" for one in ("N/A", "NR", "-", "Buenísima", "3")
    )
    found = read("holdings", text)
    assert (found.column("rating"), found.rules) == ([None, "unrated", None], ["unreadable_cell"] * 2)
    named = read("holdings", text, names={"Buenísima": "mxAA", "3": "A"})
    assert named.column("rating", "rating_scale")[3:] == [("AA", "national"), ("A", None)]


def test_the_lowest_of_several_agencies_prevails(read):
    found = read(
        "reinsurance",
        """
        Compañía,Reasegurador,Prima cedida,S&P,Calificación Moody's,A.M. Best,Fecha de calificación
        a,uno,1,AA-,A1,A+,01/02/2018
        a,dos,1,,,A+,
        a,tres,1,,,B+,
        """,
    )
    assert (found.column("rating"), found.rules) == (["A", "AA", "BBB"], [])


def test_classes_from_captions_or_else_the_type_of_security(read):
    cases = [
        ("Valores gubernamentales", "", "government"),
        ("Préstamos hipotecarios", "", "loan"),
        ("Empresas privadas. Tasa conocida", "", "corporate"),
        ("Empresas privadas. Renta variable", "", "equity"),
        ("Deudor por reporto", "LD", "repo"),
        ("Caja y bancos", "", "cash"),
        ("Inmuebles (neto)", "", "property"),
        ("Certificados bursátiles", "94", "bank"),
        ("Deuda no gubernamental", "", "corporate"),
        ("Gobiernos estatales", "", "corporate"),
        ("Fondos de deuda gubernamental", "51", "other"),
        ("Fondos de inversión", "52", "equity"),
        ("Mercado de dinero", "BI", "government"),
        ("", "D8SP", "corporate"),
    ]
    rows = "".join(
        f"a,x,{words},1,{kind}\n" for words, kind, _ in [*cases, ("Gobiernos extranjeros", "", "")]
    )
    found = read("holdings", f"{HEAD},TV\n{rows}")
    assert (found.column("asset_class"), found.rules) == ([case[2] for case in cases], ["unreadable_cell"])


def test_a_statement_in_sections_without_names_or_values(read):
    rows = [
        ["Compañía: alfa"],
        [
            "TV",
            "Emisora",
            "Serie",
            "Títulos",
            "Precio limpio",
            "Precio sucio",
            "Vencimiento",
            "Cupón",
            "Rendimiento",
        ],
        ["VALORES GUBERNAMENTALES"],
        ["BI", "CETES", 190328, 1000, 9.8, 9.8, date(2019, 3, 28), None, 8.15],
        ["LD", "BONDESD", 230105, 10, 99, 100, date(2023, 1, 5), 8.2, 8.3],
        ["REPORTOS"],
        ["M", "BONOS", 241205, 20, 104, 105, date(2019, 1, 2), 10, 8.05],
    ]
    found = read("holdings", workbook(Posición=rows), "posición.xlsx")
    assert found.rules == []
    assert found.column("holding", "asset_class", "value", "rate", "coupon_rate", "duration") == [
        ("BI_CETES_190328", "government", pytest.approx(9800), 0.0815, 0, None),
        ("LD_BONDESD_230105", "government", 1000, 0.083, 0.082, 28 / 365),
        ("M_BONOS_241205", "repo", 2100, 0.0805, None, None),
    ]


def test_subtotals_are_no_holdings_and_a_column_may_tell_of_repos(read):
    found = read(
        "holdings",
        """
        Tipo valor,Emisora,Serie,Operación,Valuación,Vencimiento,Vencimiento del reporto
        M,BONOS,241205,Directo,100,2024-12-05,
        M,BONOS,241205,Reporto,50,2024-12-05,2019-01-02
        ,Total gubernamental,,,150,,
        91,Total Play,19,Directo,7,2024-12-05,
        Total,,,,157,,
        """,
        company="a",
    )
    assert found.rules == []
    assert found.column("asset_class", "value", "maturity") == [
        ("government", 100, date(2024, 12, 5)),
        ("repo", 50, date(2019, 1, 2)),
        ("corporate", 7, date(2024, 12, 5)),
    ]


DOUBT = ["value_currency_in_doubt"]


@pytest.mark.parametrize(
    ("title", "headings", "cells", "value", "value_in", "rules"),
    [
        ("", "Valor de mercado", "6500", 6500, None, []),
        ("Cifras en pesos", "Valor de mercado", "6500", 6500, "pesos", []),
        ("Cifras en miles de pesos", "Valor de mercado", "65", 65_000, "pesos", []),
        ("Cifras en moneda original", "Valor de mercado", "1040", 1040, None, []),
        ("", "Valor de mercado M.N.", "6500", 6500, "pesos", []),
        ("", "Valor de mercado,Valor de mercado (MXN)", "1040,6500", 6500, "pesos", []),
        ("", "Títulos,Precio,Valor de mercado", "10,650,6500", 6500, "pesos", []),
        ("", "Títulos,Precio,Valor de mercado", "10,104,6500", 6500, "pesos", []),
        ("", "Títulos,Precio,Valor de mercado", "10,104,1040", 1040, None, []),
        ("", "Títulos,Precio", "10,650", 6500, "pesos", []),
        ("", "Títulos,Precio limpio", "10,650", 6500, "pesos", ["value_from_clean_price"]),
        ("Cifras en pesos", "Títulos,Precio,Valor de mercado", "10,104,1040", 1040, "pesos", DOUBT),
        ("Cifras en pesos salvo indicación", "Valor de mercado", "6500", 6500, "pesos", DOUBT),
    ],
)
def test_what_a_udibonos_value_is_written_in(read, title, headings, cells, value, value_in, rules):
    text = f"{title}\nCompañía,Instrumento,Tipo de activo,Moneda,{headings}\na,S 251204,Gubernamental,UDI,{cells}\n"
    found = read("holdings", text)
    (row,) = found.rows
    assert (row["value"], row.get("value_in"), row["currency"], found.rules) == (
        value,
        value_in,
        "UDI",
        rules,
    )


def test_a_total_across_currencies_is_a_doubt_that_a_setting_settles(read):
    text = f"{HEAD},Moneda\na,M,Gubernamental,100,MXN\na,UMS,Gubernamental,200,USD\nTotal,,,300,\n"
    assert read("holdings", text).rules == DOUBT
    settled = read("holdings", text, values={"value_in": "pesos"})
    assert (settled.column("value_in"), settled.rules) == (["pesos"] * 2, [])


def test_positions_of_two_dates_do_not_pass_for_lots(read):
    text = f"{HEAD},Fecha\na,M,Gubernamental,100,2018-11-30\na,M,Gubernamental,101,2018-12-31\n"
    assert read("holdings", text).rules == ["holdings_of_several_dates"]
    assert read("holdings", text, columns={"as_of": ""}).rules == []
    assert read("holdings", text, columns={"as_of": "Fecha"}).rules == []
    daily = text.replace("2018-11-30", "2018-12-28").replace("Fecha", "Fecha de posición")
    assert read("holdings", daily).rules == ["holdings_of_several_dates"]


def test_sheets_named_for_repos_and_for_a_currency(read):
    head = ["Instrumento", "Tipo de activo", "Valor de mercado"]
    book = workbook(
        Reportos=[head, ["LD 230105", "Gubernamental", 5]],
        Dólares=[["Cifras en pesos"], head, ["UMS 22", "Gubernamental", 7]],
    )
    found = read("holdings", book, "cartera.xlsx", company="a")
    assert found.rules == []
    assert found.column("asset_class", "currency", "value_in") == [
        ("repo", None, None),
        ("government", "USD", "pesos"),
    ]
