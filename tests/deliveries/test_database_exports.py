"""A company whose system dumps its tables: pipes, cp1252, shortened headings, and each month's movements only."""

import pytest

from tests.deliveries.desk import claims, policies
from tests.folder import Folder

NAME = "SEGUROS DEL BAJIO SA DE CV"
HEADS = {
    "policies/EMI": "NOM_CIA|CVE_RAMO|DESC_RAMO|DESC_SUBRAMO|NUM_POLIZA|NUM_ENDOSO|TIPO_MOV|FEC_EMISION|FEC_INI_VIG"
    "|FEC_FIN_VIG|CVE_MON|IMP_PRIMA_NETA|IMP_PRIMA_TOTAL|PJE_CESION",
    "claims/SIN": "NOM_CIA|DESC_RAMO|NUM_SINI|FEC_OCURR|FEC_MOV|CVE_MOV|DESC_MOV|CVE_MON|IMP_MOV",
}
# No day is above 12.
ROWS = {
    "policies/EMI": {
        "201811": [
            "040|DAÑOS|INCENDIO|I1|0|EMISION|05/11/2018|05/11/2018|05/11/2019|MXP|3650.00|4234.00|20.00",
            "040|DAÑOS|INCENDIO|I2|0|RENOVACION|10/11/2018|10/11/2018|10/11/2019|MXP|7300.00|8468.00|50.00",
        ],
        "201812": [
            "040|DAÑOS|INCENDIO|I1|1|CANCELACION|05/12/2018|05/12/2018|05/11/2019|MXP|3350.00-|3886.00-|20.00",
            "040|DAÑOS|INCENDIO|I3|0|EMISION|01/12/2018|01/12/2018|01/12/2019|MXP|365.00|423.40|10.00",
        ],
    },
    "claims/SIN": {
        "201811": [
            "INCENDIO|S1|06/11/2018|07/11/2018|01|RVA INICIAL|MXP|1000.00",
            "INCENDIO|S1|06/11/2018|09/11/2018|05|PAGO PARCIAL|MXP|-300.00",
        ],
        "201812": [
            "INCENDIO|S1|06/11/2018|03/12/2018|03|AJUSTE DE MENOS|MXP|-100.00",
            "INCENDIO|S1|06/11/2018|04/12/2018|05|PAGO PARCIAL|MXP|-200.00",
        ],
    },
}
PORTFOLIO = """Casa de Bolsa Ficticia, S.A. de C.V.
Cliente: Seguros del Bajío, S.A. de C.V.
Posición al {}
TV;Emisora;Serie;Títulos;Precio Sucio;Valuación;Fecha Vto.;Moneda
BI;CETES;190328;{};9.70;{};28/03/2019;MPS
"""
POSITIONS = {"201811": ("30/11/2018", 1000, "9,700.00"), "201812": ("31/12/2018", 2000, "19,400.00")}
# Unearned premium is 10, 20 and 1 a day; then the retained part, the case reserves and the portfolio.
TRUTH = {
    "2018-11": (3400 + 6900, 0.8 * 3400 + 0.5 * 6900, 700, 9700),
    "2018-12": (6280 + 335, 0.5 * 6280 + 0.9 * 335, 400, 19400),
}


def deliver(folder, month):
    for name, head in HEADS.items():
        rows = [head, *(f"{NAME}|{row}" for row in ROWS[name][month])]
        folder.put(f"{name}_{month}.txt", "\r\n".join(rows).encode("cp1252"))
    folder.put("holdings/Posición.csv", PORTFOLIO.format(*POSITIONS[month]).encode("cp1252"))


def figures(folder, month):
    columns = (
        ("unearned", "premiums_by_currency"),
        ("retained_unearned", "premiums_by_currency"),
        ("case_reserves", "ledger_totals"),
        ("value", "holdings"),
    )
    query = "SELECT sum({}) FROM {} WHERE strftime(month, '%Y-%m') = ?"
    return [folder.value(query.format(*column), month) for column in columns]


def test_two_months_with_no_settings_and_the_first_again(tmp_path):
    folder = Folder(tmp_path)
    folder.put("market_factors", "line,mean,p995,admin_expense\nfire,0.6,0.9,0\n")
    for month in TRUTH:
        deliver(folder, month.replace("-", ""))
        folder.run(month)
    folder.run("2018-11")
    for month, true in TRUTH.items():
        assert figures(folder, month) == pytest.approx(true)
    assert folder.value("SELECT count(*) FROM valuations") == 2
    assert folder.query("FROM findings WHERE severity = 'error' AND file IS NOT NULL").rule.tolist() == []
    assert len(folder.query("SELECT DISTINCT company FROM deliveries WHERE company NOTNULL")) == 1
    assert set(folder.query("FROM premium_volumes").line) == {"fire"}


@pytest.mark.parametrize(
    ("numbers", "severity"), [("112233", "warning"), ("111111222222333333", "warning"), ("1234234", "error")]
)
def test_equal_rows_are_in_doubt_only_as_a_block(folder, numbers, severity):
    folder.put("policies", policies(*((f"P{number}", "2018-06-01", 100) for number in numbers)))
    found = folder.run().query("FROM findings WHERE rule = 'repeated_policy'")
    assert found.severity.tolist() == [severity]
    assert folder.value("SELECT written FROM premium_volumes") == 100 * len(numbers)


def test_a_quiet_month_is_no_doubt_in_a_dated_ledger_and_an_old_one_is_named_once(folder):
    folder.put("claims/s_201811.csv", claims(*((n, "2018-03-15", 1) for n in range(20))))
    found = folder.run("2018-11..2018-12").query(
        "SELECT month(month), rule FROM findings WHERE rule IN ('old_delivery', 'ledger_out_of_date')"
    )
    assert found.to_numpy().tolist() == [[12, "old_delivery"]]
