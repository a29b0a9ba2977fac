"""Published matrices, and long triangles in any convention."""

import pandas as pd
import pytest

from cauce.catalog.tables.market import POOL_MEMBERS
from cauce.core.errors import CauceError
from tests.folder import CASES
from tests.readers.conftest import workbook

PUBLISHED = CASES / "surety" / "as-published"
CELL = ("origin", "development", "amount", "exposure")
TIDY = [
    (2016, 0, 10.1, 100),
    (2016, 1, 5.2, 100),
    (2016, 2, -1, 100),
    (2017, 0, 20, 200),
    (2017, 1, 0, 200),
    (2018, 0, 30, 300),
]
HEAD = [
    [
        "Año",
        "Prima emitida",
        "Siniestros registrados brutos en cada periodo de desarrollo",
        None,
        None,
        "Total siniestros",
    ],
    [None, None, 0, 1, "2 ó +"],
]
BODY = [[2016, 100, 10.1, 5.2, -1, 14.3], [2017, 200, 20, None, 0, 20], [2018, 300, 30, 0, "-", 31]]


@pytest.mark.parametrize(
    "company", ["chubb", "sofimex", "liberty", "credito_afianzador", "cbl_fiducia", "berkley"]
)
def test_published_matrices_give_the_tidy_case(read, company):
    tidy = pd.read_csv(CASES / "surety" / "triangles.csv").query("company == @company")
    unit = {"unit": 1} if company in ("cbl_fiducia", "berkley") else {}
    result = read("triangles", PUBLISHED / f"{company}.csv", **unit)
    assert result.column("line", "basis", *CELL) == list(
        tidy[["line", "basis", *CELL]].itertuples(index=False, name=None)
    )
    assert result.rules == []


def test_the_nine_with_no_settings(folder):
    for path in PUBLISHED.glob("*.csv"):
        folder.put(f"triangles/{path.name}", path)
    members = folder.compute(POOL_MEMBERS)
    assert len(members) == 9
    assert set(members.loc[members["in_pool"], "company"]) == {
        "Afianzadora CBL Fiducia, S.A. de C.V.",
        "Afianzadora Sofimex, S.A.",
        "Chubb Fianzas Monterrey Aseguradora de Caución, S.A.",
        "Crédito Afianzador, S.A., Compañía Mexicana de Garantías",
        "Liberty Fianzas, S.A. de C.V.",
    }


def test_counts_take_no_unit_and_totals_carry_their_rounding(read):
    assert read("triangles", PUBLISHED / "mapfre.csv").column("measure", "amount")[-1] == ("count", 4)
    total = read("triangles", PUBLISHED / "liberty.csv").totals.set_index("year").loc[2012]
    assert total["location"] == "row 6, column K"
    assert [total["printed"], total["parts"], total["rounding"]] == pytest.approx([96.67e6, 95.6e6, 0.355e6])


def test_a_sheet_for_each_line_with_a_retained_block_below(read):
    retained = [["Año", "Prima retenida", "Siniestros registrados retenidos en cada periodo"], HEAD[1]]
    retained += [[year, premium / 2, 1] for year, premium, *_ in BODY]
    sheet = [["Seguros Peña, S.A."], ["Tabla H3"], *HEAD, *BODY, ["Total", 600, 60.1], [], *retained]
    result = read("triangles", workbook(Automóviles=sheet, Salud=sheet))
    assert result.column(*CELL) == TIDY * 2 and result.rules == []
    assert set(result.column("company", "line", "measure", "retention")) == {
        ("Seguros Peña, S.A.", line, "booked", 0.5) for line in ("motor", "health")
    }
    assert (result.totals["printed"] - result.totals["parts"]).round(6).tolist() == [0, 0, 1] * 2


def test_a_cumulative_matrix_in_months_with_its_own_columns(read):
    result = read(
        "triangles",
        """
        Cumulative paid claims
        company,line,origin,exposure,12,24,36
        a,motor,2016,100,10.1,15.3,14.3
        a,motor,2017,200,20,,
        a,motor,2018,300,30,,
        """,
    )
    assert result.column(*CELL) == TIDY


def test_faults_in_a_matrix(read):
    body = [[2015, None, 4], [2016, 100, "x", "n.d.", 1], ["2O17", 200, 1, 1], [2018, 300, 30, 7]]
    result = read("triangles", workbook(Hoja1=[*HEAD, *body]), company="a", line="motor")
    assert [(f.rule, f.location.removeprefix("Hoja1!")) for f in result.findings] == [
        ("unreadable_cell", "row 4, column C"),
        ("unreadable_cell", "row 4, column D"),
        ("unreadable_cell", "row 5, column A"),
        ("below_diagonal", "row 6, column D"),
    ]
    with pytest.raises(CauceError, match="names no line"):
        read("triangles", workbook(Hoja1=[*HEAD, *BODY]), company="a")


def long(heading, development, amounts):
    rows = (
        f"a,motor,{o},{development(o, d)},{amount},{e}\n"
        for (o, d, _, e), amount in zip(TIDY, amounts, strict=True)
    )
    return f"company,line,origin,development,{heading},exposure\n" + "".join(rows)


@pytest.mark.parametrize(
    "development", [lambda o, d: d, lambda o, d: d + 1, lambda o, d: 12 * d + 12, lambda o, d: o + d]
)
def test_long_conventions(read, development):
    assert read("triangles", long("amount", development, [c[2] for c in TIDY])).column(*CELL) == TIDY
    cumulative = [10.1, 15.3, 14.3, 20, 20, 30]
    assert read("triangles", long("Monto acumulado", development, cumulative)).column(*CELL) == TIDY
    assert read("triangles", long("amount", development, cumulative), cumulative=True).column(*CELL) == TIDY


def test_counting_from_1_is_said_until_a_setting_confirms_it(read):
    text = long("amount", lambda o, d: d + 1, range(6, 0, -1))
    assert read("triangles", text).rules == ["development_from_1"]
    assert read("triangles", text, development="from_0").column("development")[0] == 1


def test_a_gap_in_cumulative_amounts_is_not_spread_over_the_next_period(read):
    result = read("triangles", long("cumulative", lambda o, d: d, [10, "x", 14, 20, 20, 30]))
    assert result.rules == ["unreadable_cell", "cumulative_gap"] and result.column("amount") == [
        10,
        20,
        0,
        30,
    ]


def test_values_never_decide_but_warn(read):
    def square(amount, **settings):
        rows = "".join(
            f"a,motor,{2010 + o},{d},{amount(d) * (o + d < 5)},9\n" for o in range(5) for d in range(5)
        )
        return read("triangles", "company,line,origin,development,amount,exposure\n" + rows, **settings)

    rising = square(lambda d: d + 1)
    assert (rising.rules, rising.column("amount")[:5], len(rising.rows)) == (
        ["looks_cumulative"],
        [1, 2, 3, 4, 5],
        15,
    )
    assert square(lambda d: d + 1, cumulative=False).rules == []
    assert square(lambda d: 9 - d, cumulative=True).rules == ["looks_incremental"]


def test_schedule_p_loads_unedited(read, outside):
    triangles = 0
    for path in (outside / "schedule-p").glob("*.csv"):
        result, source = read("triangles", path), pd.read_csv(path)
        rows = pd.DataFrame(result.rows)
        assert result.rules == [] and set(rows["line"]) == {path.name.split("_")[0]}
        booked = source["IncurredLosses"] - source["BulkLoss"]
        for measure, expected in (("paid", source["CumPaidLoss"]), ("booked", booked)):
            own = rows[rows["measure"] == measure].groupby(["company", "origin"])["amount"]
            assert own.cumsum().tolist() == (expected * 1000).tolist()
        triangles += rows["company"].nunique()
    assert triangles == 779


@pytest.mark.parametrize("periods", [["mismo año", 1, 2], [0, 1, "posteriores"]])
def test_an_unrecognised_period_neither_shifts_nor_loses_claims(read, periods):
    book = workbook(Hoja1=[HEAD[0], [None, None, *periods], *BODY])
    with pytest.raises(CauceError, match="no development period"):
        read("triangles", book, company="a", line="motor")
