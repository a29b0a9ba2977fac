"""Several tables and files to a year, and what is not a company's yearly amount."""

import pytest

from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.core.errors import CauceError
from tests.readers.conftest import workbook

TABLE = "Institución,Vida,Autos\nAlfa,10,20\nBeta,30,40\n"


def test_each_numbered_table_has_its_own_measure_and_unit(read):
    result = read(
        "yearbooks",
        f"Anuario 2018\nCuadro 1. Prima emitida\n(Millones de pesos)\n{TABLE}Fuente: CNSF\n\n"
        f"Cuadro 2. Siniestros\n(Miles de pesos)\n{TABLE}\nCuadro 3. Primas emitidas cedidas (en pesos)\n{TABLE}",
    )
    assert result.column("year", "line", "company", "written_premium", "claims")[0] == (
        2018,
        "life",
        "Alfa",
        1e7,
        1e4,
    )
    assert len(result.rows) == 4
    assert [(one.rule, one.location) for one in result.findings if one.severity != "info"] == [
        ("sheet_not_read", "row 15")
    ]


def test_a_repeated_header_takes_the_titles_above_it(read):
    table = "Ramo: {}\nAño,Prima emitida\n2018,{}\n\n"
    result = read("yearbooks", table.format("Vida", 1) + table.format("Autos", 2))
    assert [(row["line"], row["row"]) for row in result.everything] == [("life", 3), ("motor", 7)]


def test_a_table_without_its_neighbour_s_unit_is_refused(read):
    with pytest.raises(CauceError, match="unit for one table but none for that in row 6"):
        read("yearbooks", f"Prima emitida 2018 (miles de pesos)\n{TABLE}\nSiniestros 2018\n{TABLE}")


@pytest.mark.parametrize(
    "title",
    [
        "Primas emitidas cedidas",
        "Siniestros de retención",
        "Reserva de siniestros",
        "Crecimiento de la prima emitida",
    ],
)
def test_a_title_that_only_mentions_a_measure_does_not_give_it(read, title):
    with pytest.raises(CauceError, match="a title may name the measure"):
        read("yearbooks", f"{title} 2018\n{TABLE}")


def test_a_setting_names_a_title_s_measure(read):
    result = read("yearbooks", f"Prima directa 2018\n{TABLE}", columns={"written_premium": "Prima directa"})
    assert result.column("written_premium") == [10, 30, 20, 40]


@pytest.mark.parametrize(
    ("title", "rows", "rules"),
    [
        ("al 30 de junio de 2018", 0, ["unfinished_year"]),
        ("enero-septiembre 2018", 0, ["unfinished_year"]),
        ("del 1 de enero al 31 de diciembre de 2018", 4, []),
        ("en pesos constantes de 2018", 4, ["constant_prices"]),
    ],
)
def test_amounts_are_a_whole_year_s_own(read, title, rows, rules):
    result = read("yearbooks", f"Prima emitida {title}\n{TABLE}")
    assert (len(result.rows), result.rules) == (rows, rules)


@pytest.mark.parametrize(
    "label", ["Mercado", "T O T A L", "Suma", "Sector asegurador", "Instituciones privadas"]
)
def test_a_sum_is_no_company(read, label):
    result = read("yearbooks", f"Prima emitida 2018\n{TABLE}{label},40,60\n")
    assert set(result.column("company")) == {"Alfa", "Beta"}
    assert result.totals["printed"].tolist() == result.totals["parts"].tolist() == [40, 60]


def test_the_market_s_total_stays_when_companies_are_missing(read):
    result = read("yearbooks", f"Prima emitida 2018\n{TABLE}Total,100,60\n")
    assert [row[1:] for row in result.column("company", "line", "written_premium") if not row[0]] == [
        ("life", 100),
        ("motor", 60),
    ]


def test_amounts_may_look_like_years_or_bear_a_footnote_s_mark(read):
    result = read("yearbooks", "Prima emitida\nRamo,2017,2018\nVida,1950,2010\nAutos,5 1/,6*\n")
    assert result.column("year", "written_premium") == [(2017, 1950), (2017, 5), (2018, 2010), (2018, 6)]


def test_a_count_of_claims_is_not_their_amount(read):
    rows = [
        ["Automóviles 2018"],
        ["Clave", "Institución", "Prima emitida", "Siniestros"],
        ["", "", "", "Número", "Monto"],
    ]
    result = read("yearbooks", workbook(Hoja1=[*rows, ["S01", "Alfa", 100, 3, 60]]))
    assert result.column("line", "company", "written_premium", "claims") == [("motor", "Alfa", 100, 60)]


def test_a_finer_line_without_claims_leaves_a_short_sum(read):
    result = read(
        "yearbooks", "año,ramo,prima emitida,siniestros\n2018,Incendio,10,4\n2018,Diversos,20,n.d.\n"
    )
    assert (result.column("written_premium", "claims"), result.rules) == ([(30, 4)], ["partial_sum"])


def test_files_complete_each_other_unless_they_disagree(folder):
    head = "year,line,written_premium"
    folder.put("yearbooks/a.csv", f"{head}\n2018,motor,100\n2018,life,200\n2018,health,300\n")
    folder.put("yearbooks/b.csv", f"{head},claims\n2018,motor,,60\n2018,life,200,70\n2018,health,301,80\n")
    folder.put("yearbooks/c.csv", f"{head},claims\n2018,Incendio,10,1\n2017,Incendio,10,\n")
    folder.put("yearbooks/d.csv", f"{head},claims\n2018,Diversos,20,2\n2017,Diversos,,2\n")
    rows = folder.compute(YEARBOOKS).sort_values("line")
    assert rows[["year", "line", "written_premium", "claims"]].to_numpy().tolist() == [
        [2018, "life", 200, 70],
        [2018, "motor", 100, 60],
        [2018, "other_damage", 30, 3],
    ]
