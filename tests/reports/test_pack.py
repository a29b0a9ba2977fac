"""The pack ties to the views, marks what it lacks, and holds one company."""

import hashlib
import shutil
from dataclasses import replace

import dagster as dg
import openpyxl
import pytest

from cauce.core.errors import CauceError
from cauce.core.months import parse_months
from cauce.reports.pack import make_pack, write_pack
from cauce.reports.pack.reserves import by_operation
from cauce.reports.pack.ties import untied
from cauce.reports.results import Results
from cauce.warehouse import Warehouse
from pipelines.definitions import definitions
from tests.folder import Folder
from tests.reports.workbooks import all_text, disagreements, recalculated, table

POLICIES = """company,line,policy,start,end,premium,retention
faro,motor_fleet,1,2018-12-31,2019-12-31,1000,0.8
faro,other_damage,2,2018-12-31,2019-12-31,2000,1
faro,gastos médicos,3,2018-12-31,2019-12-31,4000,1
vecina,motor,9,2018-12-31,2019-12-31,7000,1
"""
FACTORS = "line,mean,p995,admin_expense\nmotor,0.5,0.9,0\nother_damage,0.25,0.9,0\n"
CELLS = [(2016, 0, 50), (2016, 1, 12), (2016, 2, -2), (2017, 0, 40), (2017, 1, 5), (2018, 0, 30)]
BOOKS = {
    "1100,Inversiones": 9000,
    "1300,Bancos": 500,
    "2100,Reserva de riesgos en curso": -1000,
    "2400,Acreedores": -300,
    "3100,Capital social": -6300,
    "4100,Primas emitidas autos": -1000,
    "4200,Primas emitidas gastos médicos": -4000,
    "5100,Primas cedidas autos": 200,
    "5200,Incremento de la reserva de riesgos en curso autos": 300,
    "5300,Comisiones a agentes": 480,
    "5400,Siniestros autos": 400,
    "5410,Siniestros gastos médicos": 1400,
    "5430,Siniestros recuperados autos": -80,
    "5500,Gastos de operación": 400,
}
HOLDINGS = """company,holding,asset_class,value,currency,duration,acquisition_cost,related_party
faro,UMS,government,400,USD,1,390,
faro,Oficina,property,800,MXN,,,
faro,Filial,equity,200,MXN,,150,1
vecina,Bodega vecina,property,5000,MXN,,,
"""


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("pack"))
    folder.put("policies", POLICIES)
    folder.put("market_factors", FACTORS)
    rows = "".join(f"faro,credit,booked,{origin},{year},{amount},100,0.8\n" for origin, year, amount in CELLS)
    folder.put("triangles", "company,line,measure,origin,development,amount,exposure,retention\n" + rows)
    books = "".join(f"faro,2018-12,{account},{amount}\n" for account, amount in BOOKS.items())
    folder.put("trial_balance", "company,month,account,name,amount\n" + books)
    folder.put("holdings", HOLDINGS)
    folder.put("series", "series,date,value\nusd,2018-12-31,20")
    folder.put(
        "reinsurance", "company,reinsurer,ceded_premium\nfaro,Uno,150\nfaro,Dos,50\nvecina,vecina re,9"
    )
    folder.settings("[capital]\nscenarios = 200")
    return folder.run()


def packed(folder, company):
    warehouse = Warehouse(folder.home)
    return write_pack(warehouse, warehouse.revision(parse_months("2018-12")[0]), company)


@pytest.fixture(scope="module")
def book(valued):
    return openpyxl.load_workbook(packed(valued, "faro") / "reportes.xlsx", data_only=True)


def column(book, sheet, key, heading):
    return {row[key]: row[heading] for row in table(book, sheet)}


def test_reserves_go_by_official_line_and_what_is_lacking_is_marked(book):
    rows = table(book, "RR-3")
    rrc = {row["Ramo oficial"]: row for row in rows if row["Reserva"] == "Riesgos en curso (RRC)"}
    shown = {name: (rrc[name]["Clave"], rrc[name]["Mejor estimación"]) for name in rrc}
    assert shown["Automóviles"] == ("AU", 500)
    assert shown["sin desglosar"] == (None, 500)
    assert shown["Gastos médicos"] == ("GM", "no evaluado")
    assert (rows[-1]["Operación"], rows[-1]["Estado"]) == ("Total", "incompleto")


def test_development_is_given_gross_and_retained(book):
    gross, kept = (table(book, name)[0] for name in ("H bruto", "H retenido"))
    assert [gross[name] for name in ("0", "1", "2", "3", "Total")] == [50, 12, -2, None, 60]
    assert [kept[name] for name in ("Exposición", "0", "1", "2", "Total")] == pytest.approx(
        [80, 40, 9.6, -1.6, 48]
    )


def test_the_statements_are_the_books(book):
    balance = column(book, "D1", "Concepto", "Este cierre")
    assert [balance[f"Total del {side}"] for side in ("activo", "pasivo", "capital contable")] == [
        9500,
        1300,
        8200,
    ]
    assert column(book, "D1", "Concepto", "Diciembre anterior")["Total del activo"] == "no evaluado"
    results = {row["Concepto"]: (row["Daños"], row["Total"]) for row in table(book, "D2 a D5")}
    assert results["Primas emitidas"] == (1000, 5000)
    assert results["Gastos de operación"] == ("no evaluado", -400)
    assert results["Impuestos a la utilidad"] == ("sin cuenta", "sin cuenta")
    assert results["Resultado del ejercicio"] == ("no evaluado", 1900)


def test_cost_ratios_are_of_what_is_kept_by_line(book):
    rows = {(row["Ramo"], row["Ejercicio"]): list(row.values())[2:6] for row in table(book, "G2 a G5")}
    whole = [1720 / 4500, 480 / 4800, 400 / 5000]
    assert rows["Total", 2018] == pytest.approx([*whole, sum(whole)])
    assert rows["Automóviles", 2018] == [320 / 500, *["no evaluado"] * 3]
    assert rows["Total", 2017] == ["no evaluado"] * 4


def test_the_portfolio_is_in_pesos(book):
    rows = {
        row["Tipo de activo"]: (row["Valor de mercado"], row["Costo de adquisición"])
        for row in table(book, "E1")
    }
    assert rows["Valores gubernamentales"] == (8000, pytest.approx(7800))
    assert (rows["Inmuebles"], rows["Total"]) == ((800, "no evaluado"), (9000, "no evaluado"))
    listed = [(row["Tabla"][:2], row["Instrumento"]) for row in table(book, "E2 a E6")]
    assert listed == [
        ("E2", "Oficina"),
        ("E2", "UMS"),
        ("E4", "Filial"),
        ("E5", "Oficina"),
        ("E6", "no se reporta ninguna"),
    ]


def test_risks_and_reinsurance(book):
    risks = {(row["Concepto"], row["Ramo"]): row for row in table(book, "B2 a B4")}
    shares, motor = risks["Renta variable", None], risks["Riesgos en curso (RRC)", "Automóviles flotilla"]
    assert (shares["Valor actual"], shares["Valor en el percentil"]) == (
        200,
        pytest.approx(200 - shares["Pérdida"]),
    )
    assert motor["Pérdida"] == pytest.approx(800 * (0.9 - 0.5), rel=0.01)
    assert column(book, "B5 a B9", "Tabla", "Monto")["B6"] == "no aplica"
    assert column(book, "I5", "Reasegurador", "Parte del total") == {"Dos": 0.25, "Uno": 0.75}
    assert column(book, "G1 e I3", "Ramo", "Prima cedida")["Automóviles flotilla"] == pytest.approx(200)


def test_every_sheet_says_that_it_is_not_the_filing(book):
    assert all(
        "no es el archivo que se entrega" in f"{sheet['A1'].value} {sheet['A3'].value}" for sheet in book
    )


def test_a_total_that_is_not_the_views_is_found(valued):
    warehouse = Warehouse(valued.home)
    with warehouse.reading() as db:
        results = Results(db, warehouse.revisions()[0], "es", "faro")
        sheet = by_operation(results)
        assert untied(results, [sheet]) == []
        sheet.rows += sheet.rows
        assert untied(results, [sheet]) == ["F"]


def test_a_revision_that_was_replaced_keeps_its_bytes_and_says_so_apart(valued):
    warehouse, hashes = Warehouse(valued.home), (packed(valued, "faro") / "SHA256SUMS").read_text()
    pack = make_pack(
        warehouse, replace(warehouse.revisions()[0], is_latest=False, stale=True, closed=True), "faro"
    )
    assert (pack.folder / "SHA256SUMS").read_text() == hashes
    assert "sustituyó" in (pack.folder / "AVISO.txt").read_text("utf-8")
    assert not (packed(valued, "faro") / "AVISO.txt").exists()


def test_it_is_an_asset_with_checks_and_a_job_of_its_own(valued):
    defs = definitions(valued.home, parse_months("2018-12"))
    assert (
        dg.AssetKey("pack") not in defs.resolve_job_def("monthly_valuation").asset_layer.executable_asset_keys
    )
    done = defs.resolve_job_def("filing_pack").execute_in_process(
        {"ops": {"pack": {"config": {"company": "faro"}}}}, partition_key="2018-12"
    )
    checks = {one.check_name: one.passed for one in done.get_asset_check_evaluations()}
    assert checks == {"ties_to_views": True, "complete": False, "current": True}


def test_the_same_revision_gives_the_same_bytes_and_no_other_company(valued):
    folder = packed(valued, "faro")
    first = {path.name: path.read_bytes() for path in folder.iterdir()}
    shutil.rmtree(folder)
    assert {path.name: path.read_bytes() for path in packed(valued, "faro").iterdir()} == first
    listed = dict(line.split()[::-1] for line in first.pop("SHA256SUMS").decode().splitlines())
    assert listed == {name: hashlib.sha256(content).hexdigest() for name, content in first.items()}
    for name, content in first.items():
        text = all_text(folder / name) if name.endswith(".xlsx") else content.decode()
        assert "faro" in text
        assert "vecina" not in text


def test_several_companies_need_a_choice(valued):
    with pytest.raises(CauceError, match="--company, one of: faro, vecina"):
        packed(valued, None)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_the_command_gives_tables_that_recalculate_to_the_views(sample, valued, tmp_path):
    folder = Folder(shutil.copytree(sample.root, tmp_path / "home"))
    folder.cli("pack", "2018-12", "--company", "ficticia_danos")
    (path,) = folder.root.glob("reports/2018-12/paquete-*/reportes.xlsx")
    paths = [path, packed(valued, "faro") / "reportes.xlsx"]
    books = recalculated(list(map(openpyxl.load_workbook, paths)), tmp_path)
    for one, book in zip(paths, books, strict=True):
        wrong, compared = disagreements(one, book)
        assert not wrong
        assert compared > 10

    def view(sql):
        return pytest.approx(folder.value(f"{sql} company = 'ficticia_danos' AND month = '2018-12-31'"))

    book, reserves = books[0], view("SELECT sum(total) FROM reserves WHERE")
    assert table(book, "RR-3")[-1]["Total"] == reserves
    assert sum(row["Total"] for row in table(book, "F")) == reserves
    *parts, rcs = (row["Monto"] for row in table(book, "RR-4 y B1"))
    assert [sum(parts), rcs] == [view("SELECT requirement FROM capital WHERE regime = 'cusf' AND")] * 2
    *tiers, funds = (row["Monto"] for row in table(book, "C1"))
    assert [sum(tiers), funds] == [view("SELECT own_funds FROM capital WHERE regime = 'cusf' AND")] * 2
    claims = view("SELECT sum(amount) FROM matrices WHERE kind = 'rrc' AND measure = 'booked' AND")
    assert sum(row["Total"] for row in table(book, "H bruto")) == claims
    assert column(book, "D1", "Concepto", "Este cierre")["Total del activo"] == view(
        "SELECT assets FROM book_totals WHERE"
    )
    assert table(book, "I7")[-1]["Importe recuperable"] == view("SELECT sum(recoverable) FROM reserves WHERE")
