"""One triangle in the forms that systems export. Its chain ladder leaves 440 * 0.05 + 360 * 0.4 = 166."""

from datetime import date

import pytest

from cauce.catalog.tables.market import LOSS_FACTORS
from cauce.catalog.tables.methods import UNPAID_CLAIMS
from cauce.core.errors import CauceError
from tests.readers.conftest import workbook

CELLS = [(2016, 0, 300), (2016, 1, 100), (2016, 2, 20), (2017, 0, 330), (2017, 1, 110), (2018, 0, 360)]
PREMIUM = {2016: 1000, 2017: 1100, 2018: 1200}
TIDY = [(*cell, PREMIUM[cell[0]]) for cell in CELLS]
COLUMNS = ("origin", "development", "amount", "exposure")
WHOSE = {"company": "a", "line": "motor"}
FREE = {"chain_ladder", "mack", "odp", "bootstrap"}
# Every origin is 50%, 80%, 95% and 100% developed, so 5% of 240 + 20% of 300 + 50% of 400 = 272 is unpaid.
STEADY = {2015: [100, 160, 190, 200], 2016: [120, 192, 228], 2017: [150, 240], 2018: [200]}


def csv(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def unpaid(folder, files, month="2018-12"):
    for name, content in files.items():
        folder.put(name, content)
    folder.settings('[[files]]\npattern = "**"\ncompany = "a"\nline = "motor"')
    return folder.compute(UNPAID_CLAIMS, month).set_index("method")


@pytest.mark.parametrize(
    "label",
    [
        lambda year: year * 100 + 1,
        lambda year: f"{year}-12",
        lambda year: f"AY{year}",
        lambda year: f"31/12/{year}",
        lambda year: date(year, 1, 1),
    ],
)
def test_origins_however_labelled(read, label):
    long = [COLUMNS, *((label(origin), *rest) for origin, *rest in TIDY)]
    matrix = [["Año", "Prima", 0, 1, 2]]
    matrix += [[label(y), PREMIUM[y], *(x for origin, _, x in CELLS if origin == y)] for y in PREMIUM]
    for rows in (long, matrix):
        found = read("triangles", workbook(Hoja1=rows), **WHOSE)
        assert (found.column(*COLUMNS), found.rules) == (TIDY, [])


def test_origins_that_are_not_calendar_years_are_never_silent(read):
    fiscal = read("triangles", csv(COLUMNS, *((f"{y}/{y - 1999}", *rest) for y, *rest in TIDY)), **WHOSE)
    assert (fiscal.column(*COLUMNS), fiscal.rules) == (TIDY, ["origins_not_calendar_years"])
    assert read("triangles", csv(COLUMNS, *TIDY, (2081, 0, 5, 9)), **WHOSE).rules == ["cell_far_ahead"]


@pytest.mark.parametrize(
    ("labels", "starts", "months"),
    [
        ((201601, 201602), (1, 2), 1),
        (("2010-10", "2010-11"), (10, 11), 1),
        (("ene-2016", "feb-2016"), (1, 2), 1),
        (("2016Q1", "2T2016"), (1, 4), 3),
        (("1T16", "2do trimestre de 2016"), (1, 4), 3),
        (("30/09/2016", "31/12/2016"), (7, 10), 3),
        (("2016-S1", "2016-S2"), (1, 7), 6),
        (("01/07/2016", "01/07/2017"), (7, 7), 12),
    ],
)
def test_origins_of_any_length(read, labels, starts, months):
    found = read("triangles", csv(COLUMNS, *((label, 0, 5, 9) for label in labels)), **WHOSE)
    assert found.column("origin_month", "origin_months") == [(start, months) for start in starts]


@pytest.mark.parametrize(
    ("heading", "ages"),
    [
        ("Trimestre de desarrollo", (0, 1, 0)),
        ("Desarrollo (meses)", (3, 6, 3)),
        ("Trimestre de pago", ("1T2016", "2T2016", "2T2016")),
        ("Fecha de pago", ("31/03/2016", "30/06/2016", "30/06/2016")),
    ],
)
def test_a_quarters_development_however_given(read, heading, ages):
    rows = zip(("1T2016", "1T2016", "2T2016"), ages, (5, 3, 6), strict=True)
    found = read("triangles", csv(("Trimestre de ocurrencia", heading, "Monto"), *rows), **WHOSE)
    assert (found.column("development", "period_months"), found.rules) == ([(0, 3), (1, 3), (0, 3)], [])


def test_quarters_that_develop_by_years_are_refused(read):
    rows = [(f"{y}Q{q}", lag, 5, 9) for y in (2016, 2017) for q in (1, 2, 3, 4) for lag in range(2018 - y)]
    with pytest.raises(CauceError, match="do not divide them"):
        read("triangles", csv(COLUMNS, *rows), **WHOSE)


@pytest.mark.parametrize(
    ("origin", "development", "written"),
    [
        ("anio_emision", "anio_siniestro", str),
        ("Año de suscripción", "Año de ocurrencia", str),
        ("Año del siniestro", "Año de registro", str),
        ("Origen", "Fecha de valuación", "31/12/{}".format),
        ("Accident year", "Valuation date", "{}-01-01".format),
    ],
)
def test_development_as_a_second_year_or_a_date(read, origin, development, written):
    rows = [(written(y + lag), y, amount, premium) for y, lag, amount, premium in TIDY]
    found = read("triangles", csv((development, origin, "Monto", "Prima neta"), *rows), **WHOSE)
    assert (found.column(*COLUMNS), found.rules) == (TIDY, [])


def test_exposure_on_rows_or_a_sheet_of_its_own(read):
    premiums = [("Año", "Prima emitida"), *PREMIUM.items()]
    matrix = [["Año", 0, 1, 2], [2016, 300, 100, 20], [2017, 330, 110], [2018, 360]]
    for content in (
        csv(COLUMNS, *((y, "", "", x) for y, x in PREMIUM.items()), *((*cell, "") for cell in CELLS)),
        workbook(Datos=[COLUMNS[:3], *CELLS], Primas=premiums),
        workbook(Primas=premiums, Hoja1=matrix),
    ):
        found = read("triangles", content, **WHOSE)
        assert (found.column(*COLUMNS), found.rules) == (TIDY, [])
    with pytest.raises(CauceError, match="not clear which is whose"):
        read("triangles", workbook(Datos=[COLUMNS[:3], *CELLS], Primas=[*premiums, (2018, 7)]), **WHOSE)


@pytest.mark.parametrize("month", ["2018-12", "2019-06"])
@pytest.mark.parametrize(
    "content",
    [
        csv(COLUMNS[:3], *CELLS),
        csv(COLUMNS, *((*cell, "" if cell[0] == 2018 else 1000) for cell in CELLS)),
        "Año,0,1,2\n2016,300,100,20\n2017,330,110,\n2018,360,,",
    ],
)
def test_the_methods_that_need_no_exposure_do_without(folder, content, month):
    """A steady business holds the same reserve all year: in June, 166 - (22 + 120) / 2 + 144 / 2."""
    rows = unpaid(folder, {"triangles": content}, month)
    assert rows.loc["chain_ladder", "unpaid"] == pytest.approx(166 if month == "2018-12" else 167)
    assert set(rows.index[rows["status"] == "complete"]) == FREE
    assert set(rows.loc[~rows.index.isin(FREE), "reason"]) == {"no_exposure"}


def test_the_yearbook_lends_its_premium(folder):
    """Cape Cod: 1220 of claims over 1000 + 1100 / 1.05 + 1200 / 1.4 of used-up premium."""
    books = csv(("year", "written_premium"), *PREMIUM.items())
    rows = unpaid(folder, {"triangles": csv(COLUMNS[:3], *CELLS), "yearbooks": books})
    used_up = 1000 + 1100 / 1.05 + 1200 / 1.4
    assert rows.loc["cape_cod", "unpaid"] == pytest.approx(1220 / used_up * (3300 - used_up))


def test_claims_of_an_origin_without_business_are_not_lost_in_silence(folder):
    rows = unpaid(folder, {"triangles": csv(COLUMNS, *TIDY[:-1], (2018, 0, 360, 0))})
    assert set(rows["status"]) == {"incomplete"}


def five_years(company, kind, first, second, blank=None):
    cells = [(y, lag, (first, second)[lag]) for y in range(2014, 2019) for lag in (0, 1) if y + lag < 2019]
    return [(company, "motor", kind, *cell, "" if cell[0] == blank else 1000) for cell in cells]


def test_a_matrix_marked_for_one_reserve_serves_only_that_one(folder):
    rows = five_years("a", "rrc", 600, 100) + five_years("b", "sonr", 0, 300)
    rows += five_years("c", "", 400, 100, blank=2014)
    folder.put("triangles", csv(("company", "line", "kind", *COLUMNS), *rows))
    factors = folder.compute(LOSS_FACTORS).dropna(subset="company").set_index("company")
    assert factors.loc[["a", "b"], "mean"].tolist() == pytest.approx([0.7, 0.7])
    assert factors.loc[["a", "b"], "sonr_mean"].tolist() == pytest.approx([0.3, 0.3])
    assert factors["source"].to_dict() == {"a": "own", "b": "market", "c": "own"}
    assert factors["status"].tolist() == ["complete", "complete", "incomplete"]


def steady(holes, mark=""):
    rows = [
        [y, 900, *(mark if (y, n) in holes else x for n, x in enumerate(row))] for y, row in STEADY.items()
    ]
    return csv(["Pagos acumulados"], ["Año", "Prima", 0, 1, 2, 3], *rows)


def steady_long(hole):
    rows = [(y, n, x, 900) for y, row in STEADY.items() for n, x in enumerate(row) if (y, n) != hole]
    return csv(("origin", "development", "acumulado", "exposure"), *rows)


@pytest.mark.parametrize(
    "content",
    [
        steady({(2016, 1)}),
        steady({(2015, 0), (2015, 1), (2016, 0)}),
        steady({(2015, 0), (2016, 1)}, "n.d."),
        steady_long((2015, 1)),
    ],
)
def test_an_unknown_cumulative_amount_is_no_zero(folder, content):
    row = unpaid(folder, {"triangles": content}).loc["chain_ladder"]
    assert (row["unpaid"], row["to_date"]) == pytest.approx((272, 868))
    assert row["status"] == "incomplete"


def test_what_a_cumulative_triangle_may_leave_out(read):
    assert read("triangles", steady({(2016, 0)}), **WHOSE).rules == []
    assert read("triangles", steady_long((2016, 2)), **WHOSE).rules == ["cumulative_unknown"]


@pytest.mark.parametrize(("month", "status"), [("junio", "incomplete"), ("diciembre", "complete")])
def test_a_diagonal_cut_in_mid_year_is_not_whole(folder, month, status):
    text = f"Cifras al 30 de {month} de 2018\n" + steady(())
    assert unpaid(folder, {"triangles": text}).loc["chain_ladder", "status"] == status


def test_quarters_are_read_if_said_and_doubted_if_not(read):
    rows = [["Año", "Prima", *range(1, 9)], [2017, 900, *range(90, 10, -10)], [2018, 900, 80, 40, 20, 10]]
    said = read("triangles", csv(["Pagos incrementales por trimestre"], *rows), **WHOSE)
    assert (set(said.column("period_months")), said.rules) == ({3}, [])
    assert "periods_look_shorter" in read("triangles", csv(*rows), **WHOSE).rules


def test_diagonals_at_june_are_spread_over_half_years(read):
    for text in (
        "Año,Prima,6,18\n2017,900,10,60\n2018,450,12,",
        csv(COLUMNS, (2017, 6, 10, 900), (2017, 18, 60, 900), (2018, 6, 12, 450)),
    ):
        found = read("triangles", text, **WHOSE)
        assert found.column("amount", "period_months") == [(10, 6), (30, 6), (30, 6), (12, 6)]
        assert found.rules == ["diagonals_in_mid_year"]


@pytest.mark.parametrize(
    ("title", "doubts"),
    [
        ("Pagos al 31 de diciembre de 2018", []),
        ("Pagos al 31 de diciembre de 2019", [True]),
        ("SONR", [True]),
    ],
)
def test_the_cut_off_date_settles_whether_development_starts_at_1(read, title, doubts):
    found = read(
        "triangles", csv([title], COLUMNS, *((y, lag + 1, *rest) for y, lag, *rest in TIDY)), **WHOSE
    )
    assert [one.doubt for one in found.findings if one.severity != "info"] == doubts
