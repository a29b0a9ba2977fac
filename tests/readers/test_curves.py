"""Curves and exchange rates as vendors print them."""

import math

import pytest

DATED = {"values": {"month": "2018-12"}}
SIMPLE = (1 + 0.09 * 728 / 360) ** (365 / 728) - 1


@pytest.mark.parametrize(
    ("title", "rate"),
    [
        ("Tasas simples en porcentaje; base act/360", SIMPLE),
        ("Convención Act/360", SIMPLE),
        ("Interés simple base 365", (1 + 0.09 * 728 / 365) ** (365 / 728) - 1),
        ("Tasas continuas", math.exp(0.09) - 1),
        ("Tasas compuestas semestralmente", 1.045**2 - 1),
        ("Capitalizable cada 28 días act/360", (1 + 0.09 * 28 / 360) ** (365 / 28) - 1),
        ("Tasas efectivas anuales", 0.09),
    ],
)
def test_a_title_gives_the_convention(read, title, rate):
    found = read("curves", f"{title}\nPlazo (días),MXN,UDI\n728,9,4\n", **DATED)
    assert found.rules == []
    assert found.column("currency", "term", "rate")[0] == ("MXN", 728 / 365, pytest.approx(rate))


@pytest.mark.parametrize(
    "text",
    [
        "Moneda,Plazo,Tasa simple act/360 (%)\nMXN,28,8\nMXN,91,8\nMXN,728,9\n",
        "Curva Cetes; tasas simples\nDías,Tasa\n28,8\n728,9\n",
        "Tasas simples\nCurva,28,91,728\nNominal,8,8,9\n",
        "Tasas simples\nCurva,Nodo,Valor\nBonos M,28d,8%\nBonos M,728d,9%\n",
        "Tasas simples (%)\nDías por vencer,Cetes\n728,9\n",
    ],
)
def test_one_curve_in_several_layouts(read, text):
    found = read("curves", text, **DATED)
    assert found.rules == []
    assert found.column("currency", "term", "rate")[-1] == pytest.approx(("MXN", 728 / 365, SIMPLE))


def test_vendors_names_and_a_curve_that_is_not_risk_free(read):
    found = read("curves", "Años,Cetes,Tasa real,UMS,TIIE\n1,8%,4%,3%,9%\n", **DATED)
    assert found.column("currency", "rate") == [("MXN", 0.08), ("UDI", 0.04), ("USD", 0.03)]
    assert "TIIE" in found.findings[0].en


@pytest.mark.parametrize(
    ("text", "rule", "setting", "last"),
    [
        ("Plazo,MXN\n28,8%\n91,8%\n728,9%\n", "quote", {"compounding": "simple"}, (728 / 365, SIMPLE)),
        ("Plazo,MXN\n6,8%\n12,8%\n24,8%\n60,9%\n", "terms", {"terms": "months"}, (5, 0.09)),
        ("Plazo,MXN,USD\n1,3.3,0.4\n", "percent", {"percent": {"rate": True}}, (1, 0.004)),
    ],
)
def test_a_setting_settles_a_doubt(read, text, rule, setting, last):
    assert [one.rule for one in read("curves", text, **DATED).findings if one.doubt] == [
        f"curve_{rule}_in_doubt"
    ]
    settled = read("curves", text, **DATED, **setting)
    assert (settled.rules, settled.column("term", "rate")[-1]) == ([], pytest.approx(last))


def test_exchange_rates_by_their_usual_headings(read):
    wide = read("series", "Fecha,Tipo de cambio FIX,Tipo de cambio UDIS,Euro\n31/12/2018,19.65,6.2251,22.5\n")
    long = read(
        "series",
        "Fecha,Moneda,Tipo de cambio\n31/12/2018,Dólar,19.65\n31/12/2018,UDIS,6.2251\n31/12/2018,EUR,22.5\n",
    )
    for found in (wide, long):
        assert found.column("series", "value") == [("usd", 19.65), ("udi", 6.2251), ("eur", 22.5)]
