"""Triangles of any grain, up to the month's end. Each expected figure is worked out by hand from the pattern."""

from datetime import date
from itertools import accumulate

import pandas as pd
import pytest

from assets.step import steps_to
from cauce.catalog.tables import all_tables
from cauce.reserves.triangles import Triangles, bootstrap, odp
from cauce.valuation.rates import Curves
from cauce.warehouse import Warehouse
from cauce.warehouse.claims_movements import CLAIMS_PARTS, Published, claims_parts
from cauce.warehouse.movements import reserve_movements
from pipelines import runner
from tests.folder import CASES, Folder

COLUMNS = ["origin", "development", "amount", "exposure"]
BY_QUARTER = [5, 10, 15, 20, 20, 15, 10, 5]
QUARTERS = [(year, quarter) for year in (2016, 2017, 2018) for quarter in (1, 2, 3, 4)][:10]


def long(company, cells, **columns):
    return pd.DataFrame(cells, columns=COLUMNS).assign(company=company, line="motor", **columns)


def quarterly(label, last=10):
    """Quarter `n` costs 100 * (n + 1), and pays 50%, 30% and 20% of it."""
    return [
        (label(*QUARTERS[n]), lag, (n + 1) * [50, 30, 20, *[0] * 7][lag], 200 * (n + 1))
        for n in range(last)
        for lag in range(last - n)
    ]


def by_quarters(last_size, last_exposure):
    sizes = {2015: 4, 2016: 4, 2017: 4, 2018: last_size}
    return [
        (year, lag, size * [*BY_QUARTER, *[0] * 6][lag], last_exposure if year == 2018 else 600)
        for year, size in sizes.items()
        for lag in range(4 * (2018 - year) + 2)
    ]


@pytest.fixture(scope="module")
def june(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("grains"))
    months = [f"{2017 + n // 12}-{n % 12 + 1:02}" for n in range(18)]
    monthly = [(m, lag, [60, 40, *[0] * 16][lag], 200) for n, m in enumerate(months) for lag in range(18 - n)]
    paid = [10, 20, 20, 10, 10, 10, 10, 5, 5, *[0] * 21]
    mixed = [
        (f"{y}Q{q}", lag, paid[lag], 200) for n, (y, q) in enumerate(QUARTERS) for lag in range(30 - 3 * n)
    ]
    fiscal = [(f"01/07/{2017 - n}", lag, [50, 30, 20, 0][lag], 200) for n in range(4) for lag in range(n + 1)]
    ages = [(2018 - n, 6 + 12 * j, [150, 720, 270, 60, 0][j], 2000) for n in range(5) for j in range(n + 1)]
    ahead = by_quarters(4, 300)
    ahead[ahead.index((2017, 5, 60, 600))] = (2017, 5, 94, 600)
    years = [(2017 - n, j, [100, 60, 0][j], 400) for n in range(3) for j in range(n + 1)]
    files = {
        "quarters": quarterly("{1}T{0}".format),
        "ends": quarterly(lambda year, quarter: 100 * year + 3 * quarter),
        "yearly": quarterly("{}Q{}".format),
        "late": quarterly("{}Q{}".format, 9),
        "months": monthly,
        "mixed": mixed,
        "fiscal": fiscal,
        "ages": ages,
    }
    for company, cells in files.items():
        folder.put(f"triangles/{company}.csv", long(company, cells))
    by_year = {"tripled": by_quarters(12, 900), "ahead": ahead, "settled": ahead}
    for company, cells in by_year.items():
        folder.put(f"triangles/{company}.csv", long(company, cells, period_months=3))
    for company, first in (("cut", 45), ("unlike", 200)):
        cells = [*years, (2018, 0, first, 200), (2017, 1, 43, 400)]
        folder.put(f"triangles/{company}.csv", long(company, cells, as_of="2018-06-30"))
    rows = [
        [f"{q}T{y}", 200 * (n + 1), *accumulate((n + 1) * x for x in [50, 30, 20, *[0] * 7][: 10 - n])]
        for n, (y, q) in enumerate(QUARTERS)
    ]
    grid = [
        ["Compañía: printed"],
        ["Ramo: Autos"],
        ["Pagos acumulados"],
        ["Origen", "Prima", *range(10)],
        *rows,
    ]
    folder.put("triangles/printed.csv", "\n".join(",".join(map(str, row)) for row in grid))
    folder.put(
        "judgements",
        "company,line,decision,origin,value,author,reason,valid_from\n"
        "settled,motor,ultimate,2017,450,Actuaría,Revisión de expedientes,2018-01-01\n",
    )
    folder.settings(
        """
        [methods]
        draws = 1000
        assumptions = [{loss_ratio = 0.5}, {company = "yearly", grain = "year"}]
        """
    )
    with runner.trial(folder.home, date(2018, 6, 30)) as run:
        for step in steps_to("unpaid_claims"):
            runner.execute(run, step)
        names = ("unpaid_claims", "unpaid_by_origin", "development_factors", "matrices", "findings")
        return {name: run.read(all_tables()[name]) for name in names}


def of(rows, company, method="chain_ladder"):
    return rows[(rows["company"] == company) & (rows["method"] == method)]


@pytest.mark.parametrize(
    ("company", "unpaid", "months"),
    [
        ("quarters", 0.5 * 1000 + 0.2 * 900, 3),
        ("ends", 680, 3),
        ("printed", 680, 3),
        ("months", 40, 1),
        ("mixed", 50 + 20, 3),
        ("fiscal", 50 + 20, 12),
        ("ages", (600 - 150) + 330 + 60, 12),
        ("tripled", 0.15 * 400 + (600 - 180), 12),
    ],
)
def test_the_chain_ladder_on_any_grain(june, company, unpaid, months):
    row = of(june["unpaid_claims"], company).iloc[0]
    assert (row["unpaid"], row["period_months"], row["status"]) == (pytest.approx(unpaid), months, "complete")
    assert row["through"] == pd.Timestamp("2018-06-30")
    assert of(june["unpaid_by_origin"], company)["unpaid"].sum() == pytest.approx(unpaid)


def test_every_method_values_quarters(june):
    rows = june["unpaid_claims"].query("company == 'quarters'")
    assert rows["unpaid"].tolist() == pytest.approx([680] * len(rows), rel=0.05)
    factors = june["development_factors"].query("company == 'quarters'")["factor"]
    assert factors.tolist()[:3] == pytest.approx([1.6, 1.25, 1])
    last = of(june["unpaid_by_origin"], "quarters").iloc[-1]
    assert last[["origin", "origin_month", "unpaid"]].tolist() == pytest.approx([2018, 4, 500])


def test_the_statutory_matrices_stay_yearly(june):
    """2016's quarters cost 100 to 400. By December the third has 20% to pay and the fourth 50%."""
    cells = june["matrices"].query("company == 'quarters' and kind == 'sonr' and origin == 2016")
    assert cells[["amount", "exposure"]].to_numpy().tolist() == [[740, 2000], [260, 2000]]


def test_a_setting_fits_quarters_by_year(june):
    row = of(june["unpaid_claims"], "yearly").iloc[0]
    paid = (0.5 + 0.3 + 0.2) * 5500 - 680
    assert row[["period_months", "at_diagonal", "to_date"]].tolist() == pytest.approx(
        [12, 2060 * 260 / 740, paid]
    )


def test_claims_ahead_of_the_pattern_move_each_method_in_its_own_way(june):
    """2017 has paid 374 where 340 were expected, with 60 of 400 still to come."""
    rows = june["unpaid_by_origin"].query("origin == 2017")
    assert of(rows, "ahead")["unpaid"].item() == pytest.approx(60 * 374 / 340)
    assert of(rows, "ahead", "bornhuetter_ferguson")["unpaid"].item() == pytest.approx(0.15 * 0.5 * 600)
    assert of(rows, "settled")["unpaid"].item() == pytest.approx(450 - 374)


def test_the_open_origin_has_its_own_exposure(june):
    """Half a year's premium of 900, at 50%, of which 15% of a whole year's was due by June."""
    rows = of(june["unpaid_by_origin"], "tripled", "bornhuetter_ferguson")
    assert rows.iloc[-1][["exposure", "unpaid"]].tolist() == pytest.approx([900, 450 - 0.15 * 900])


def test_a_part_year_with_no_pattern_is_set_against_a_straight_line(june):
    """2017 has 143 where 130 were expected, with 30 to come. 2018 is half of a year that leaves 60."""
    rows = june["unpaid_claims"]
    assert of(rows, "cut")[["unpaid", "status"]].iloc[0].tolist() == [pytest.approx(33 + 30), "complete"]
    assert of(rows, "unlike")["status"].item() == "incomplete"


def test_a_quarter_that_has_ended_is_missed(june):
    assert of(june["unpaid_claims"], "late")["status"].item() == "incomplete"


def test_only_what_is_unusual_has_a_finding(june):
    found = june["findings"].query("severity != 'info' and dataset == 'triangles'")
    assert set(found.loc[found["severity"] == "error", "rule"]) == {"fiscal_years", "diagonals_in_mid_year"}
    assert found.loc[found["rule"] == "current_origin_differs", "company"].tolist() == ["unlike"]


def ledger(company, year, month, extra=()):
    """Each month has a loss of 100, reserved and half paid at once and paid up a month later, and one of 20 that
    is reported and paid two months later. So 50 are known and 40 are not."""
    days, rows = pd.date_range("2015-01-01", date(year, month, 15), freq="MS") + pd.Timedelta(days=9), []
    for n, day in enumerate(days):
        moves = [("a", 0, "estimate", 100), ("a", 0, "payment", 50), ("a", 1, "payment", 50)]
        moves += [("b", 2, "estimate", 20), ("b", 2, "payment", 20)]
        rows += [(f"{c}{n}", day, days[n + lag], kind, x) for c, lag, kind, x in moves if n + lag < len(days)]
    frame = pd.DataFrame([*rows, *extra], columns=["claim", "occurred", "booked", "kind", "amount"])
    return frame.assign(company=company, line="motor", start=frame["occurred"] - pd.DateOffset(months=6))


@pytest.fixture(scope="module")
def january(tmp_path_factory):
    folder, day = Folder(tmp_path_factory.mktemp("ledgers")), pd.Timestamp("2019-01-20")
    large, old = [("z", day, day, "estimate", 500)], pd.Timestamp("2018-03-01")
    late = [("y", old, day, "estimate", 70), ("y", old, day, "payment", 70)]
    extras = {"steady": (), "monthly": (), "late": late, "paid": large, "both": late, "judged": ()}
    folder.put("claims", pd.concat(ledger(company, 2019, 1, extra) for company, extra in extras.items()))
    years = [(2018 - n, j, [1350, 90, 0, 0][j], 2000) for n in range(4) for j in range(n + 1)]
    run_off = [(y, j, [100, 60, 20, 0, 0, 0][j], 400) for y in (2013, 2014, 2015) for j in range(2019 - y)]
    cut = [(2018 - n, j, [1000, 400, 280, 168][j], 4000) for n in range(6) for j in range(min(n + 1, 4))]
    triangles = {"both": years, "alone": years, "run_off": run_off, "cut": cut}
    folder.put("triangles", pd.concat(long(company, cells) for company, cells in triangles.items()))
    folder.put(
        "financials",
        "company,month,item,line,amount\nalone,2018-12,known_claims,motor,50\nalone,2019-01,known_claims,motor,550\n",
    )
    folder.put("curves", "month,currency,term,rate\n2018-12,MXN,1,0\n2019-01,MXN,1,0\n")
    folder.put(
        "judgements",
        "company,line,decision,origin,value,author,reason,valid_from\n"
        "judged,motor,ultimate,2017,1465,Actuaría,Juicio en curso,2019-01-01\n",
    )
    folder.settings(
        """
        booking = [{method = "chain_ladder"}]
        [methods]
        draws = 1000
        assumptions = [
            {company = "monthly", grain = "month"}, {company = "paid", measure = "paid"},
            {company = "cut", tail = "fitted"},
        ]
        """
    )
    return folder.run("2018-12").run("2019-01")


def figure(folder, column, view, company, month="2019-01-31", where="method = 'chain_ladder'"):
    query = f"SELECT sum({column}) FROM {view} WHERE company = ? AND month = ? AND {where}"
    return folder.value(query, company, month)


@pytest.mark.parametrize("company", ["steady", "monthly"])
@pytest.mark.parametrize("month", ["2018-12-31", "2019-01-31"])
def test_a_ledger_is_projected_by_period_of_loss_on_both_measures(january, company, month):
    assert figure(january, "unpaid", "unpaid_claims", company, month) == pytest.approx(40)
    rows = january.query(
        "SELECT measure, chosen, to_come FROM claims_projections "
        "WHERE company = ? AND month = ? AND method = 'chain_ladder' ORDER BY measure",
        company,
        month,
    )
    assert rows.to_numpy().tolist() == [
        ["booked", True, pytest.approx(40)],
        ["paid", False, pytest.approx(90)],
    ]


def test_januarys_payments_move_januarys_reserve(january):
    """2018 was to have paid 1350 + 70 by January, with 20 to come. January's own losses have 70 to come."""
    where = "method = 'chain_ladder' AND measure = 'paid'"
    for company in ("late", "both"):
        assert figure(january, "to_come", "claims_projections", company, where=where) == pytest.approx(
            20 * 1490 / 1420 + 70
        )


@pytest.mark.parametrize("company", ["paid", "alone"])
def test_a_large_claim_raises_the_reserves(january, company):
    claims = "reserve IN ('sonr', 'known_claims')"
    totals = [
        figure(january, "best_estimate", "reserves", company, m, claims) for m in ("2018-12-31", "2019-01-31")
    ]
    assert totals == pytest.approx([90, 590])


def test_the_month_against_last_months_forecast(january):
    rows = january.query(
        "SELECT company, measure, expected, actual FROM monthly_experience "
        "WHERE method = 'chain_ladder' AND company IN ('late', 'monthly', 'alone') ORDER BY ALL"
    )
    assert rows[["company", "measure"]].to_numpy().tolist() == [
        [company, measure] for company in ("late", "monthly") for measure in ("booked", "paid")
    ]
    assert rows[["expected", "actual"]].to_numpy().ravel() == pytest.approx([20, 90, 70, 140, 20, 20, 70, 70])


def test_why_the_claims_reserves_moved(january):
    """Of 2018's claims, 20 were to be booked in January and 70 paid. January's own leave 20 to book and 50 known."""
    warehouse = Warehouse(january.home)
    revisions = [warehouse.revision(month) for month in (date(2018, 12, 31), date(2019, 1, 31))]
    with warehouse.reading() as db:
        moved = reserve_movements(db, *revisions).set_index(["company", "reserve"]).sort_index()
    expected = {
        ("steady", "sonr"): [-20, 0, 20, 0],
        ("steady", "known_claims"): [-50, 0, 50, 0],
        ("monthly", "sonr"): [-20, 0, 20, 0],
        ("late", "sonr"): [-20, 20 * 70 / 1420, 20, 0],
        ("judged", "sonr"): [-20, 0, 20, 1465 - 1440],
        ("paid", "known_claims"): [-50, 0, 550, 0],
    }
    for key, parts in expected.items():
        assert moved.loc[[key], [*CLAIMS_PARTS, "other"]].to_numpy()[0] == pytest.approx(
            [*parts, 0], abs=1e-6
        ), key


def test_a_new_curve_is_no_experience():
    """110 are due in half a year, and the rate goes from 0 to 21%."""
    key = {"company": "a", "line": "motor", "currency": "MXN"}
    row = key | {
        "basis": "premium",
        "measure": "booked",
        "method": "mack",
        "chosen": True,
        "year": 1,
        "amount": 110,
    }
    rows = pd.DataFrame([row]).assign(**dict.fromkeys(["decision", "origin", "development", "value"], 0))
    rows = rows.assign(choice="", claim="", worth=0.0)
    day = date(2018, 12, 31)
    curve = pd.DataFrame({"month": [pd.Timestamp(day)], "currency": "MXN", "term": 1.0})
    old, new = (Published(day, lambda _: rows, Curves(curve.assign(rate=rate))) for rate in (0, 0.21))
    line = {"opening_method": "mack", "closing_method": "mack", "opening_best_estimate": 110, "restate": 1}
    lines = pd.DataFrame([key | line | {"reserve": "sonr", "closing_best_estimate": 100}])
    parts = claims_parts(old, new, lines.set_index([*key, "reserve"]))
    assert parts.iloc[0].tolist() == pytest.approx([0, 0, 0, 0, -10])


def test_a_quiet_year_is_not_a_missing_one(january):
    row = january.query("FROM unpaid_claims WHERE company = 'run_off' AND method = 'chain_ladder'").iloc[0]
    assert row[["diagonal", "unpaid", "status"]].tolist() == [2018, 0, "complete"]


def test_a_fitted_tail_starts_after_the_last_column_given(january):
    """The factors are 1.4, 1.2 and 1.1, so the tail is 1.05 * 1.025 * ..."""
    assert figure(january, "tail", "unpaid_claims", "cut") == pytest.approx(1.103381, rel=1e-6)


def test_no_bootstrap_error_far_above_the_analytic_one_passes_as_stable():
    cells = pd.read_csv(CASES / "reserving" / "erratic.csv")
    triangles = Triangles.from_frame(
        pd.concat(cells.assign(company=f"c{n}", line="motor") for n in range(60))
    )
    drawn = bootstrap(triangles)
    assert not (drawn.standard_error > 5 * odp(triangles).standard_error).any()
    assert (drawn.reason == "unstable").any()
