"""The pack ties to the views, marks what it lacks, and holds one company."""

import hashlib
import shutil

import openpyxl
import pytest

from cauce.core.errors import CauceError
from cauce.core.months import parse_months
from cauce.reports.pack import write_pack
from cauce.warehouse import Warehouse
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


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("pack"))
    folder.put("policies", POLICIES)
    folder.put("market_factors", FACTORS)
    rows = "".join(f"faro,credit,booked,{origin},{year},{amount},100,0.8\n" for origin, year, amount in CELLS)
    folder.put("triangles", "company,line,measure,origin,development,amount,exposure,retention\n" + rows)
    return folder.run()


def packed(folder, company):
    warehouse = Warehouse(folder.home)
    return write_pack(warehouse, warehouse.revision(parse_months("2018-12")[0]), company)


def filings(folder, company):
    return openpyxl.load_workbook(packed(folder, company) / "reportes.xlsx", data_only=True)


def test_reserves_go_by_official_line_and_what_is_lacking_is_marked(valued):
    rows = table(filings(valued, "faro"), "RR-3")
    rrc = {row["Ramo oficial"]: row for row in rows if row["Reserva"] == "Riesgos en curso (RRC)"}
    shown = {name: (rrc[name]["Clave"], rrc[name]["Mejor estimación"]) for name in rrc}
    assert shown["Automóviles"] == ("AU", 500)
    assert shown["sin desglosar"] == (None, 500)
    assert shown["Gastos médicos"] == ("GM", "no evaluado")
    assert (rows[-1]["Operación"], rows[-1]["Estado"]) == ("Total", "incompleto")


def test_development_is_given_gross_and_retained(valued):
    book = filings(valued, "faro")
    gross, kept = (table(book, name)[0] for name in ("H bruto", "H retenido"))
    assert [gross[name] for name in ("0", "1", "2", "3", "Total")] == [50, 12, -2, None, 60]
    assert [kept[name] for name in ("Exposición", "0", "1", "2", "Total")] == pytest.approx(
        [80, 40, 9.6, -1.6, 48]
    )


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
