"""The experience study and the movement, from successive policy files. One life in ten dies each year, and one in
five lapses."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from cauce.catalog.parameters import Parameters
from cauce.core.months import parse_months
from cauce.life.experience_tables import own_tables
from cauce.warehouse import Warehouse
from cauce.warehouse.movements import PARTS, reserve_movements
from tests.folder import Folder

Q, W = 1 - 0.9 ** (1 / 12), 1 - 0.8 ** (1 / 12)
POLICY = {"product": "T", "start": "2018-12-31", "issue_age": 40, "term_years": 2, "premium_years": 0}
POLICY |= {"sum_assured": 1000, "premium": 0}
DEAD = {"cancelled": "2019-01-10", "exit_cause": "Fallecimiento"}
GONE = None
MONTHS = ("2018-12", "2019-01", "2019-02")
# What January's file says of each of a company's ten policies that it does not repeat.
JANUARY = {
    "told": {0: DEAD, 1: {"status": "Caducada"}, 2: {"cancelled": "2019-01-20"}, 10: {"start": "2019-01-31"}},
    "ledger": {0: GONE, 1: GONE, 2: GONE},
    "silent": {0: GONE},
    "renumbered": {0: GONE},
    "waived": {0: GONE},
    "heavier": {},
    "dollars": {},
    "mended": {0: {"sum_assured": 3000}, 1: {"sum_assured": "mil"}, 2: DEAD | {"exit_cause": "Invalidez"}},
    "riders": {0: DEAD},
    "renewed": {0: {"start": "2019-01-31", "term_years": 1}, 1: GONE},
}
OWN = {"dollars": {"currency": "USD"}, "renewed": {"start": "2018-01-31", "term_years": 1}}


def worth(months, rate=0.25, yearly=0.1):
    """Of a policy with so many months to go."""
    q = 1 - (1 - yearly) ** (1 / 12)
    return sum(1000 * ((1 - q) * (1 - W)) ** k * q / (1 + rate) ** ((k + 1) / 12) for k in range(months))


def market(folder, companies, factors=()):
    rates = {"tenth": 0.1, "fifth": 0.2}
    folder.put(
        "tables",
        pd.concat(pd.DataFrame({"table": n, "age": range(101), "rate": q}) for n, q in rates.items()),
    )
    product = {"cover": "term", "mortality_table": "tenth", "lapse_table": "fifth", "as_of": "2018-12"}
    rows = [product | {"company": name, "product": one} for name in companies for one in ("T", "accidente")]
    rows = [row | {"mortality_factor": 0.01} if row["product"] == "accidente" else row for row in rows]
    later = [row | {"as_of": "2019-01"} for row in rows]
    later = [row | {"mortality_factor": 1.5} if row["company"] in factors else row for row in later]
    folder.put("life_products", pd.DataFrame(rows + later))
    curves = "2018-12-31,MXN,1,0.25\n2018-12-31,USD,1,0.25\n2019-01-31,MXN,1,0.25\n2019-01-31,USD,1,0.2"
    folder.put("curves", f"month,currency,term,rate\n{curves}")
    folder.put("series", "series,date,value\nusd,2018-12-31,20\nusd,2019-01-31,21")
    return folder


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    folder = market(Folder(tmp_path_factory.mktemp("experience")), JANUARY, ["heavier"])
    rows = []
    for name, changes in JANUARY.items():
        usual = {"company": name} | POLICY | OWN.get(name, {})
        for month, changed in (("2018-12", {}), ("2019-01", changes)):
            policies = dict.fromkeys(range(10), {}) | changed  # noqa: RUF024
            rows += [
                usual | {"policy": f"P{n}", "as_of": month} | one
                for n, one in policies.items()
                if one is not GONE
            ]
            if name == "riders":
                rows += [usual | {"policy": f"P{n}", "as_of": month, "rider": "accidente"} for n in range(10)]
    folder.put("life_policies", pd.DataFrame(rows))
    folder.put(
        "claims",
        """
        company,line,claim,policy,cover,occurred,booked,kind,amount
        ledger,Vida individual,S1,P0,Muerte,2019-01-05,2019-01-15,payment,1000
        renumbered,Vida individual,S1,000-0,Muerte,2019-01-05,2019-01-15,payment,1000
        ledger,Vida individual,S2,P1,Rescate,2019-01-05,2019-01-15,payment,10
        """,
    )
    folder.settings(
        '[[waivers]]\nrule = "life_exits_unexplained"\ncompany = "waived"\nreason = "Nobody died"'
    )
    return folder.run("2018-12..2019-01")


def moved(folder, first, second):
    warehouse = Warehouse(folder.home)
    ends = [warehouse.revision(parse_months(month)[0], *number) for month, *number in (first, second)]
    with warehouse.reading() as db:
        rows = reserve_movements(db, *ends).query("reserve == 'life'").set_index("company")
    return rows[[part for part in PARTS if not part.startswith("margin")]]


def test_each_exit_gets_its_cause(followed):
    rows = followed.query("FROM life_experience WHERE product IS NULL").set_index(["company", "risk"])
    exits = {
        "told": [1, 2],
        "ledger": [1, 2],
        "silent": [0, 1],
        "waived": [0, 1],
        "mended": [0, 0],
        "riders": [1, 0],
    }
    assert {name: rows.loc[name, "actual"][["death", "lapse"]].tolist() for name in exits} == exits
    deaths = rows.xs("death", level="risk")
    assert set(deaths.index[deaths["status"] != "complete"]) == {"silent", "renumbered", "mended"}
    assert deaths.loc[["told", "riders", "mended", "renewed"], "exposure"].tolist() == pytest.approx(
        np.array([10, 10, 9, 10]) / 12
    )
    assert rows.loc["told", "expected"].to_dict() == pytest.approx(
        {"death": 10 * Q, "lapse": 10 * (1 - Q) * W}
    )


def test_the_suggested_factor_weighs_the_ratio_by_its_credibility(followed):
    rows = followed.query("FROM life_experience WHERE product = 'T' AND risk = 'death'").set_index("company")
    weight = (1 / 1082) ** 0.5
    expected = weight / (10 * Q) + 1 - weight
    assert rows.loc["told", ["factor", "suggested_factor"]].tolist() == pytest.approx([expected] * 2)
    assert rows.loc["heavier", ["current_factor", "suggested_factor"]].tolist() == [1.5, 1.5]


def test_the_movement_by_cause(followed):
    first, second, lapsing = worth(24), worth(23), (1 - Q) * W

    def usual(policies=10, at_risk=10 * second, pesos=1):
        parts = {"deaths": at_risk * Q, "lapses": at_risk * lapsing}
        parts["expected_run_off"] = at_risk * (1 - Q - lapsing) - policies * first
        return {name: pesos * amount for name, amount in parts.items()}

    told = usual(at_risk=7 * second + 3 * first)
    told |= {"deaths": told["deaths"] - first, "lapses": told["lapses"] - 2 * first}
    expected = {
        "told": told | {"new_business": first},
        "ledger": told,
        "heavier": usual() | {"assumptions": 10 * (worth(23, yearly=0.15) - second)},
        "dollars": usual(pesos=20) | {"rates_and_exchange": 10 * (21 * worth(23, 0.2) - 20 * second)},
        "mended": usual(9, 8 * second + first)
        | {"corrected_data": 2 * second, "set_aside": -first, "cancellations": -first},
        "renewed": {"new_business": worth(12), "expected_run_off": -10 * worth(1)},
    }
    rows = moved(followed, ["2018-12"], ["2019-01"])
    for name, parts in expected.items():
        assert rows.loc[name].to_dict() == pytest.approx(dict.fromkeys(rows, 0) | parts, abs=1e-6), name
    apart = followed.query("FROM life_movements WHERE company = 'dollars'").set_index("part")["amount"]
    assert apart["exchange"] == pytest.approx(10 * worth(23, 0.2))


@pytest.mark.slow
def test_yearly_files_add_up_and_a_restated_table_is_an_assumption(folder):
    """3,000 lives of 30 to 69 on a table that rises 10% a year, of whom 150 die each year."""
    market(folder, ["a"]).put(
        "tables/more.csv", pd.DataFrame({"table": "law", "age": range(101)}).assign(rate=law)
    )
    product = "company,product,cover,mortality_table,mortality_factor\na,T,term,law,"
    folder.put("life_products", product + "0.8")
    book = pd.DataFrame(
        {"company": "a", "policy": range(3000)} | POLICY | {"start": "2018-06-30", "term_years": 10}
    )
    book["issue_age"] = 30 + book["policy"] % 40
    chances = law(book.rename(columns={"issue_age": "age"}))
    dead = np.random.default_rng(1).choice(3000, 300, replace=False, p=chances / chances.sum())
    book["cancelled"] = pd.Series(np.repeat(["2019-03-31", "2020-12-31"], 150), dead)
    folder.put("life_policies", book.assign(exit_cause=np.where(book["cancelled"].notna(), "muerte", None)))
    for month in ("2018-12", "2019-12", "2020-12"):
        folder.run(month)
    months = np.where(book["cancelled"] == "2019-03-31", 3, 24)
    ages = (book[["issue_age"]].to_numpy() + (6 + np.arange(24)) // 12)[np.arange(24) < months[:, None]]
    expected = (1 - (1 - 0.8 * law({"age": ages})) ** (1 / 12)).sum()
    study = folder.query("FROM life_experience WHERE month = '2020-12-31' AND product = 'T'").iloc[0]
    weight = (300 / 1082) ** 0.5
    assert study[
        ["exposure", "actual", "expected", "latest_actual", "suggested_factor"]
    ].tolist() == pytest.approx(
        [months.sum() / 12, 300, expected, 150, 0.8 * (weight * 300 / expected + 1 - weight)]
    )
    own = folder.query("FROM life_own_tables WHERE month = '2020-12-31' ORDER BY age")
    assert (own["deaths"].sum(), own["rate"].is_monotonic_increasing) == (300, True)

    both = moved(folder, ["2018-12"], ["2020-12"]).loc["a"]
    change = np.diff(folder.query("FROM reserves WHERE year(month) <> 2019 ORDER BY month")["best_estimate"])
    assert both[["expected_run_off", "deaths"]].sum() == pytest.approx(change[0])
    assert both["deaths"] < 0
    folder.put("life_products", product + "0.9")
    restated = moved(folder.run("2020-12"), ["2020-12", 1], ["2020-12", 2]).loc["a"]
    assert list(restated.index[restated != 0]) == ["assumptions"]
    folder.cli("verify", "2019-12")


@pytest.mark.slow
def test_a_cause_given_later_reaches_the_months_that_follow(folder):
    def january(cause):
        rows = [{"company": "a", "policy": n, "as_of": month} | POLICY for month in MONTHS for n in (1, 2)]
        rows[2] |= {"cancelled": "2019-01-10", "exit_cause": cause}
        folder.put("life_policies", pd.DataFrame(rows[:4] + rows[5:]))
        folder.run(f"{MONTHS[0]}..{MONTHS[-1]}")
        deaths = (
            "SELECT actual, status FROM life_experience WHERE risk = 'death' AND product = 'T' AND month = ?"
        )
        return folder.query(deaths, "2019-02-28").iloc[0].tolist()

    market(folder, ["a"])
    assert [january(None), january("muerte")] == [[0, "incomplete"], [1, "complete"]]


def law(rows):
    return np.minimum(0.002 * 1.1 ** (rows["age"] - 30), 1)


def cells(deaths, ages, years=1):
    return pd.DataFrame(
        {
            "lives": "insured",
            "sex": "M",
            "year": np.repeat(range(years), len(ages)),
            "age": np.tile(ages, years),
        }
        | {"exposure": 2e4 + deaths / 24, "actual": deaths}
    )


@pytest.mark.parametrize(("constant", "name"), [(0, "gompertz"), (0.002, "makeham")])
def test_the_own_table_is_the_likeliest_curve(constant, name):
    ages = np.arange(25, 75)
    deaths = np.random.default_rng(2).poisson(2e4 * (constant + 3e-4 * 1.09 ** (ages - 25)))
    table, _ = own_tables(cells(deaths, ages), Parameters())

    def force(terms):
        return np.exp(terms[0] + terms[1] * (ages - 50) / 10) + np.exp(terms[2]) * bool(constant)

    def loss(terms):
        return 2e4 * force(terms).sum() - deaths @ np.log(force(terms))

    best = minimize(loss, [-6, 1, -6], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-10})
    assert table["rate"].tolist() == pytest.approx(1 - np.exp(-force(best.x)), rel=1e-4)
    assert set(table["law"]) == {name}


def test_the_shock_is_the_fits_own_error_and_widens_with_uneven_years():
    ages, random = np.arange(30, 70), np.random.default_rng(3)
    mean = 2e4 * 5e-4 * 1.08 ** (ages - 30)
    # The logarithms of 20,000 refits, each by one step of least squares from the true curve.
    design = np.column_stack([np.ones(40), ages])
    errors = design @ np.linalg.solve(
        design.T * mean @ design, design.T @ (random.poisson(mean, (20_000, 40)) - mean).T
    )
    table = next(own_tables(cells(mean, ages), Parameters())).iloc[0]
    assert table["mortality_shock"] == pytest.approx(
        np.expm1(np.quantile(errors, 0.995, axis=1)).mean(), rel=0.05
    )
    assert table["longevity_shock"] == pytest.approx(
        -np.expm1(np.quantile(errors, 0.005, axis=1)).mean(), rel=0.05
    )
    even, uneven = (
        next(own_tables(cells(np.outer(levels, mean).ravel(), ages, 3), Parameters()))[
            "mortality_shock"
        ].iloc[0]
        for levels in ([1, 1, 1], [0.8, 1.4, 0.8])
    )
    assert even == pytest.approx(table["mortality_shock"] / 3**0.5, rel=0.03)
    assert uneven > 5 * even
    assert not list(own_tables(cells(mean / 100, ages), Parameters()))
