"""The CNSF's detailed bases, and yearbooks that print several levels of a line."""

import re
import shutil
from importlib.resources import files

import pytest

from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.core.errors import CauceError
from tests.readers.conftest import workbook

AMOUNTS = ("written_premium", "earned_premium", "sum_insured", "claims")


def base(earned="PRIMA DEVENGADA", claims="MONTO DEL SINIESTRO"):
    return workbook(
        Indice=[["Índice"], ["PRIMA EMITIDA", "Lo emitido en el año"], ["Siniestros", "Por causa"]],
        Emisión=[
            ["EMISIÓN"],
            ["MONEDA", "PRIMA NO DEVENGADA", earned, "ENTIDAD", "SUBRAMO", "PRIMA EMITIDA", "PRIMA CEDIDA"],
            ["Nacional", 7, 900, "Sonora", "Casas", 1000, 7],
            ["Extranjera", 7, 2300, "Sonora", "Naves", 2500, 7],
        ],
        **{
            "Suma Asegurada": [["SUMA ASEGURADA"], ["GIRO", "SUMA ASEGURADA"], ["Hotel", 5e4], ["Banco", 4e4]]
        },
        Siniestros=[
            ["SINIESTROS"],
            [],
            ["CAUSA", "NÚMERO DE SINIESTROS", "MONTO PAGADO", claims, "SUMA ASEGURADA"],
            ["Robo", 3, 7, 1200, 7],
            ["Rayo", 1, 7, -100, 7],
        ],
    )


@pytest.mark.parametrize(
    ("name", "line", "earned", "claims"),
    [
        ("2024 Hidro Bases.xlsx", "hurricane", "PRIMA DEVENGADA\nEN EL EJERCICIO", "MONTO DEL SINIESTRO OCOURRIDO"),
        ("2024_GM_Colectivo_Bases.xlsx", "accident_illness", "PRIMA DEVENGADA DEL PERIODO", "MONTO RECLAMADO"),
        ("2024 Agricola Bases (1).xlsx", "agricultural", "PRIMA DEVENGDA", "MONTO DEL\nSINIESTRO COURRIDO"),
        ("Bases Mercancias 2024.xlsx", "other_damage", "Prima devengada", "MONTO DE SINIESTROS"),
    ],
)  # fmt: skip
def test_a_base_is_read_by_meaning(read, name, line, earned, claims):
    result = read("yearbooks", base(earned, claims), name=name)
    assert result.column("year", "line", *AMOUNTS) == [(2024, line, 3500, 3200, 90_000, 1100)]
    assert result.rules == []


def test_a_base_with_its_line_and_year_given(read):
    result = read("yearbooks", base(), name="x.xlsx", line="Incendio", values={"year": 2019})
    assert result.column("year", "line", *AMOUNTS) == [(2019, "other_damage", 3500, 3200, 90_000, 1100)]


def test_benefits_add_up_unless_their_total_is_given(read):
    text = "EDAD,PRIMA BENEFICIO_1,PRIMA BENEFICIO_2,SA_BENEFICIO_1,SA_BENEFICIO_2,SUMA ASEGURADA\n"
    result = read(
        "yearbooks", text + "30,10,1,5,5,100\n31,,2,5,5,200\n32,40,,5,5,300\n", name="2020 Salud.csv"
    )
    assert (result.column("written_premium", "sum_insured"), result.rules) == ([(53, 600)], [])
    assert read("yearbooks", text + "30,10,1,5,5,100\n31,3,x,5,5,200\n", name="2020 Salud.csv").rows == []


def test_numbered_sheets_add_up(read):
    head = ["SEXO", "PRIMA EMITIDA"]
    book = workbook(Emision_1=[head, ["F", 1], ["M", 2]], Emision_2=[head, ["F", 40]])
    assert read("yearbooks", book, name="2020 Autos Flotilla.xlsx").column("line", "written_premium") == [
        ("motor", 43)
    ]


@pytest.mark.parametrize(
    ("heading", "last", "premium", "rules"),
    [
        ("Entidad", "Nacional,70", 70, []),
        ("Subramo", ",70", 70, []),
        ("Entidad", ",5", 75, []),
        ("Subramo", ",100", 170, ["total_or_rest"]),
    ],
)
def test_a_row_in_no_division_may_be_the_total(read, heading, last, premium, rules):
    text = f"Año,Ramo,{heading},Prima emitida\n2018,Autos,Uno,30\n2018,Autos,Otro,40\n2018,Autos,{last}\n"
    result = read("yearbooks", text)
    assert (result.column("written_premium"), result.rules) == ([premium], rules)


def test_months_are_not_added_unasked(read):
    text = "Año,Mes,Ramo,Entidad,Prima emitida\n2018,11,Autos,Sonora,90\n2018,12,Autos,Sonora,100\n"
    assert read("yearbooks", text).column("written_premium") == [90, 100]


def test_files_of_parts_add_up_and_never_count_twice(folder):
    for name, premium in {
        "2017_GM_Colectivo_Bases": 10, "2017_GM_Individual_Bases": 20, "2017 Accidentes Personales": 4,
        "2016 Gastos Medicos": 50, "2016_GM_Colectivo_Bases": 10, "2016 AP Individual": 3,
        "2015 Otros daños": 100, "2015 Incendio Bases": 60,
    }.items():  # fmt: skip
        folder.put(f"yearbooks/{name}.csv", f"ENTIDAD,PRIMA EMITIDA\nSonora,{premium - 1}\nJalisco,1\n")
    folder.settings('[[files]]\npattern = "yearbooks/*_GM_*"\nline = "medical_expenses"')
    rows = folder.compute(YEARBOOKS)
    assert dict(zip(rows["year"], rows["written_premium"], strict=True)) == {2015: 100, 2016: 53, 2017: 34}


@pytest.mark.parametrize(
    ("printed", "stored", "rules"),
    [
        (
            "Fidelidad 100;Individuales 70;Colectivas 30;Judiciales 50;Penales 20;No penales 25;"
            "Que amparan a conductores 5;Administrativas 700;De obra 500;Otras 200;Crédito 150;"
            "De suministro 120;Otras 30;Total 1000",
            {"bonds_fidelity": 100, "bonds_judicial": 45, "bonds_drivers": 5}
            | {"bonds_administrative": 700, "bonds_credit": 150},
            [],
        ),
        (
            "Accidentes y enfermedades 100;Accidentes personales 10;Gastos médicos 70;Individual 30;"
            "Colectivo 40;Salud 20;Daños 60;Autos 25;Daños sin autos 35;Incendio 20;Diversos 15;Total 160",
            {"accident_illness": 80, "health": 20, "motor": 25, "other_damage": 35},
            [],
        ),
        ("Automóviles 100;Residentes 70;Turistas 30;RC 5", {"motor": 100, "liability": 5}, []),
        ("Gastos médicos 100;GM colectivo 70;AP 5", {"accident_illness": 105}, []),
        ("other_damage 30;fire 10;marine 20", {"other_damage": 30}, []),
        ("Incendio 200;Otros daños 50", {"other_damage": 250}, []),
        ("Incendio 200;Otros daños 500", {"other_damage": 500}, ["total_or_rest"]),
    ],
)
def test_levels_count_once(read, printed, stored, rules):
    rows = "".join("2018,{},{}\n".format(*row.rsplit(" ", 1)) for row in printed.split(";"))
    result = read("yearbooks", "Año,Ramo,Prima emitida\n" + rows)
    assert sorted(result.column("line", "written_premium")) == sorted(stored.items())
    assert result.rules == rules and result.totals.query("printed != parts").empty


def test_a_sum_insured_of_the_whole_market_is_no_slip(folder):
    folder.put("yearbooks", "Año,Ramo,Prima emitida,Suma asegurada\n2018,GM,70000000000,1600000000000000\n")
    assert folder.compute(YEARBOOKS)["sum_insured"].tolist() == [1.6e15]


def test_the_real_sheets_give_their_control_totals(folder, outside):
    shutil.copytree(str(files("cauce") / "sample/published"), folder.root, dirs_exist_ok=True)
    for name in ("db.csv", "2020_emision.parquet"):
        folder.put(f"yearbooks/{name}", outside / "cnsf" / name)
    given = '[[files]]\npattern = "*/db.csv"\nline = "mortgage"\n'
    given += '[[files]]\npattern = "*/2020_emision.parquet"\nline = "Gastos Médicos"\n'
    everyone = re.sub(r"(?m)^own = .*", "", (folder.root / "cauce.toml").read_text("utf-8"))
    folder.settings(everyone + given)
    folder.run("2020-12")
    claims = folder.query("SELECT claims FROM yearbooks WHERE line = 'mortgage' ORDER BY year")["claims"]
    assert claims.tolist() == [395_625_730, 316_636_460, 285_891_241, 263_364_538, 238_616_717, 126_356_546]
    medical = folder.query("FROM yearbooks WHERE line = 'accident_illness' AND year = 2020").iloc[0]
    assert medical["written_premium"] == pytest.approx(44_129_846_153.20, abs=0.005)
    assert medical["sum_insured"] == 234_840_053_486_406
    assert folder.value("SELECT count(*) FROM reserves WHERE status = 'complete'") == 6


def test_a_real_sheet_without_headings_is_refused(read, outside):
    with pytest.raises(CauceError, match="no header row"):
        read(
            "yearbooks",
            outside / "cnsf/SINIESTROS_2012_IND.csv",
            line="life_individual",
            values={"year": 2012},
        )
