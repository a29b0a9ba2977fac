"""One small set of books, as several accounting systems would print it."""

from datetime import date

import pytest

from tests.readers.conftest import workbook

TITLES = [
    ["CONTPAQ i", "Seguros Faro, S.A.", "Hoja: 1"],
    ["Balanza de comprobación al 31 de diciembre de 2018"],
    [],
]
# Code, name, side, level, opening (debits positive), debits, credits.
ACCOUNTS = [
    ("1000-00", "ACTIVO", 1, 1, 9000, 700, 250),
    ("1100-00", "Inversiones", 1, 2, 8000, 700, 200),
    ("1100-01", "Gobierno", 1, 3, 5000, 700, 0),
    ("1100-02", "Bancos", 1, 3, 3000, 0, 200),
    ("1600-00", "Equipo", 1, 2, 1000, 0, 50),
    ("1600-01", "Mobiliario", 1, 3, 1400, 0, 0),
    ("1600-02", "Depreciación", -1, 3, -400, 0, 50),
    ("2100-00", "Reservas", -1, 1, -3100, 0, 130),
    ("2100-01", "Pérdida total", -1, 2, -3100, 0, 130),
    ("3100-00", "Capital social", -1, 1, -5200, 0, 0),
    ("4100-00", "Primas", -1, 1, -2500, 0, 700),
    ("5400-00", "Siniestros", 1, 1, 1500, 330, 0),
    ("5410-00", "Gastos", 1, 1, 300, 50, 0),
]
BOOKS = [(*row, row[4] + row[5] - row[6]) for row in ACCOUNTS]
PARENTS = ("1000-00", "1100-00", "1600-00", "2100-00")
SUMS = {"asset": 9450, "liability": -3230, "equity": -5200, "result": -1020}


def by_nature(code=lambda code: code, books=BOOKS):
    return [
        ["Cuenta", "Nombre", "Naturaleza", "Saldo inicial", "Cargos", "Abonos", "Saldo final"],
        *([code(c), n, "D" if s > 0 else "A", o * s, d, h, e * s] for c, n, s, _, o, d, h, e in books),
        ["", "Sumas iguales", "", "", 1080, 1080, ""],
    ]


def sides(amount):
    return [amount, ""] if amount > 0 else ["", -amount]


PAIRS = [[c, n, *sides(o), d, h, *sides(e)] for c, n, _, _, o, d, h, e in BOOKS]
TWO_ROWS = [
    ["C u e n t a", "N o m b r e", "Saldos", "Iniciales", "", "", "Saldos", "Actuales"],
    ["", "", "Deudor", "Acreedor", "Cargos", "Abonos", "Deudor", "Acreedor"],
]
LEAVES = [row for row in BOOKS if row[0] not in PARENTS]
FORMS = {
    "nature": by_nature(),
    "dots": by_nature(lambda code: code.removesuffix("-00").replace("-", ".")),
    "no separator": by_nature(lambda code: int(code.replace("-", ""))),
    "parents below": by_nature(books=BOOKS[::-1]),
    "a caption with a code of its own": by_nature(lambda code: code.replace("1000-00", "0000-10")),
    "no nature": [row[:2] + row[3:] for row in by_nature()],
    "two rows": [
        *TWO_ROWS,
        *PAIRS,
        ["", "Total cuentas no impresas", 0, 0, 0, 0, 0, 0],
        ["Sumas Iguales:", "", 11200, 11200, 1080, 1080, 12080, 12080],
    ],
    "two pages": [*TWO_ROWS, *PAIRS[:6], *TITLES, *TWO_ROWS, *PAIRS[6:]],
    "dated balances": [
        ["Cuenta", "Nombre", "Naturaleza", "Saldo al 30/11/2018", "Cargos", "Abonos", "Saldo al 31/12/2018"],
        *by_nature()[1:],
    ],
    "a period's number": [
        ["Ejercicio", "Periodo", "Cuenta", "Saldo"],
        *([2018, 12, c, e] for c, *_, e in LEAVES),
    ],
    "merged groups": [
        ["", "", "Saldo anterior", "", "Movimientos", "", "Saldo actual", ""],
        ["No. de cuenta", "Descripción", *["Debe", "Haber"] * 3],
        *PAIRS,
    ],
    "pairs in one row": [
        ["Cuenta", "Saldo deudor", "Saldo acreedor"],
        *([f"{c} {n}", *sides(e)] for c, n, *_, e in BOOKS),
    ],
    "levels": [
        ["Nivel", "Código", "Saldo"],
        *([row[3], f"{row[0][0]}{n:02}7", row[7]] for n, row in enumerate(BOOKS[::-1])),
    ],
    "signed leaves": [
        ["Cuenta de mayor", "Texto breve", "Saldo acumulado"],
        *([f"0000{c.replace('-', '')}", n, f"{abs(e)}.00{'-' * (e < 0)}"] for c, n, *_, e in LEAVES),
    ],
    "segments": [
        ["Account", "Description", "Ending Balance"],
        *([f"01-000-{c}", n, f"{abs(e)}.00 {'CR' if e < 0 else 'DR'}"] for c, n, *_, e in LEAVES),
    ],
    "cost centres": [
        ["Cuenta", "Centro", "Saldo"],
        *([c, centre, e / 2] for c, *_, e in LEAVES for centre in ("Norte", "Sur")),
    ],
}


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_totals(read, form, kind):
    rows = TITLES + FORMS[form]
    text = "\n".join(",".join(f'"{cell}"' for cell in row) for row in rows)
    content = workbook(Balanza=rows) if kind == "xlsx" else text
    found = read("financials", content, f"balanza.{kind}")
    sums = dict.fromkeys(SUMS, 0)
    for section, amount, leaf in found.column("section", "amount", "leaf"):
        sums[section] += amount * leaf
    assert sums == SUMS
    assert set(found.column("company", "month")) == {("Seguros Faro, S.A.", date(2018, 12, 31))}
    assert found.rules == []


def published(folder, rows, settings=""):
    folder.put("trial_balance/balanza.xlsx", workbook(Balanza=TITLES + rows))
    folder.settings(f'[[files]]\npattern = "**"\n{settings}')
    totals = folder.run().query("SELECT assets, liabilities, equity, result, status FROM book_totals")
    errors = folder.query("SELECT rule FROM findings WHERE severity <> 'info' ORDER BY ALL")
    return totals.iloc[0].tolist(), errors["rule"].tolist()


def test_the_totals_are_published(folder):
    assert published(folder, by_nature()) == ([9450, 3230, 6220, 1020, "complete"], [])
    assert folder.run("2019-01").value("SELECT status FROM book_totals WHERE month > closed") == "incomplete"


def test_a_lost_account_is_named_by_its_parent_and_by_the_sums(folder):
    totals, errors = published(folder, by_nature(books=[row for row in BOOKS if row[0] != "1100-02"]))
    assert totals[-1] == "incomplete"
    assert errors == ["books_unbalanced", "books_unbalanced", "parent_account_differs"]


def test_a_chart_numbered_otherwise_is_a_doubt_that_a_setting_settles(folder):
    rows = by_nature(lambda code: {"3100-00": "4300-00", "4100-00": "6100-00"}.get(code, code))
    assert published(folder, rows)[1] == ["account_section"]
    assert published(folder, rows, 'names = { "4" = "equity" }') == ([9450, 3230, 6220, 1020, "complete"], [])
