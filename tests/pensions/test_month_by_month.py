"""The monthly valuation against a plain projection that lists every state, and its tables and additional
benefits from input files."""

from datetime import date
from itertools import product

import numpy as np
import pandas as pd
import pytest

from cauce.catalog.settings.pensions import PensionTables
from cauce.catalog.tables.pensions import FAMILY_RESERVES, PENSION_VOLUMES
from cauce.pensions.mathematical_reserve import value_families
from tests.folder import Folder
from tests.pensions.cases import MONTH, PARAMETERS, case, families, family_rows, member

LEVELS = {
    "new_non_disabled": 1,
    "new_disabled": 2,
    "new_children": 0.5,
    "old_disabled": 2.5,
    "old_non_disabled": 1.2,
}
LEVELS |= {"capital_non_disabled": 0.8, "capital_disabled": 1.5}
AGES = range(107)
TABLES = pd.DataFrame(
    [
        {"table": name, "sex": "U", "age": age, "rate": min(level * 4e-4 * 1.065**age, 0.9)}
        for name, level in LEVELS.items()
        for age in (range(25) if name == "new_children" else AGES)
    ]
    + [{"table": "improvement", "sex": "U", "age": age, "rate": 0.02 - age / 6000} for age in AGES]
)
RATES = {(row.table, row.age): row.rate for row in TABLES.itertuples()}


def chances(life, terms, use, fall):
    """Of being alive on the first day of each month to come."""
    issued, born = terms["issued"], life["birth_date"]
    year = MONTH.year - (issued.month > MONTH.month)
    age = year - born.year - ((born.month, born.day) > (issued.month, issued.day))
    kind = "disabled" if life["invalid"] else "non_disabled"
    table = (
        "new_children" if (use, life["role"], kind) == ("new", "child", "non_disabled") else f"{use}_{kind}"
    )
    alive, start = [], 1.0
    for t in range(110):
        q = RATES.get((table, age + t), 1)
        if q < 1:
            q *= 1 - fall
            if use != "old" and not life["invalid"]:
                q *= (1 - RATES["improvement", age + t]) ** (year + t - 2009)
        alive += [start * (1 - q * month / 12) for month in range(12)]
        start *= 1 - q
    alive = np.array(alive[MONTH.month - issued.month :][:1300])
    return alive / alive[0]


def by_hand(lives, terms, use, fall=0.0):
    """The basic and the additional reserve of a family of the invalidity and life branch."""
    alive = [chances(life, terms, use, fall) for life in lives]
    days = pd.date_range("2019-01-01", periods=1300, freq="MS").date
    roles, pension = np.array([life["role"] for life in lives]), terms["rent"] / 12
    young = np.array(
        [
            days < life["birth_date"].replace(year=life["birth_date"].year + 25)
            if life["role"] == "child" and not life["invalid"]
            else days > MONTH
            for life in lives
        ]
    )
    was_young = np.column_stack([np.ones(len(lives), bool), young[:, :-1]])
    basic, additional = np.zeros((2, 1300))
    for state in map(np.array, product((0, 1), repeat=len(lives))):
        chance = np.prod([p if lives_on else 1 - p for p, lives_on in zip(alive, state, strict=True)], axis=0)
        holder, spouse, parents = (state[roles == role].sum() for role in ("holder", "spouse", "parent"))
        children, leaving = (state * (roles == "child") @ one for one in (young, was_young & ~young))
        orphan = 0.2 if spouse else 0.3
        share = terms["spouse_share"] * spouse + orphan * children + 0.2 * parents * (spouse + children == 0)
        share = (not terms["survivors_only"]) if holder else np.minimum(share, 1)
        final = 0 if holder else 3 * orphan * pension * leaving
        aid = terms["school_aid"] * children * (not (holder and terms["survivors_only"]))
        basic += chance * (share * pension * (1 + terms["bonus_days"] / 360) + final)
        additional += chance * (share * terms["additional_rent"] + aid) / 12
    additional[1:] -= terms["additional_death_benefit"] * np.diff(alive[0])
    discount = (1 + terms.get("offered_rate", 0.035)) ** (-np.arange(1300) / 12)
    return basic @ discount, additional @ discount


def random_family(rng):
    def life(role, youngest, oldest, invalid=0.0):
        born = date(
            2018 - int(rng.integers(youngest, oldest)), int(rng.integers(1, 13)), int(rng.choice([1, 15]))
        )
        return {"role": role, "sex": "F", "birth_date": born, "invalid": rng.random() < invalid}

    lives = [life("holder", 45, 70, 0.5)] * (rng.random() < 0.6)
    lives += [life("spouse", 35, 100)] * (not lives or rng.random() < 0.6)
    lives += [life("child", 1, 25, 0.2) for _ in range(rng.integers(0, 4))]
    lives += [life("parent", 75, 100) for _ in range(rng.integers(0, 3))]
    new = rng.random() < 0.6
    terms = {
        "issued": date(2015 if new else 2005, int(rng.integers(1, 13)), 10),
        "rent": rng.uniform(5e4, 2e5),
    }
    terms |= {"offered_rate": rng.uniform(0.01, 0.035)} if new else {}
    terms |= {"spouse_share": rng.choice([0.9, 1]), "bonus_days": rng.choice([30, 40])}
    terms |= {
        name: rng.uniform(0, 9e3) for name in ("additional_rent", "school_aid", "additional_death_benefit")
    }
    return lives, terms | {"survivors_only": rng.random() < 0.2, "stated_on": MONTH}


def test_random_families_against_every_state_month_by_month():
    rng = np.random.default_rng(3)
    drawn = {f"{n:02}": random_family(rng) for n in range(30)}
    rows = [row for key, (lives, terms) in drawn.items() for row in family_rows(*lives, policy=key, **terms)]
    found = families(rows, tables=TABLES)
    assert found.faults == {}
    valued = value_families(found, PARAMETERS).families
    for key, (lives, terms) in drawn.items():
        use = "new" if "offered_rate" in terms else "old"
        basic, additional = by_hand(lives, terms, use)
        expected = {"reserve": basic, "additional_reserve": additional}
        expected["longevity_loss"] = max(sum(by_hand(lives, terms, use, 0.2)) - basic - additional, 0)
        expected |= {"capital_reserve": by_hand(lives, terms, "capital")[0]} if use == "new" else {}
        assert valued.loc[key, list(expected)].to_dict() == pytest.approx(expected, rel=1e-9)


def test_the_payroll_keeps_the_reserves_value_and_duration():
    tables = pd.DataFrame({"table": "certain", "sex": "U", "age": range(90), "rate": [0] * 89 + [1]})
    rows = family_rows(member("holder", "F", 60, mortality_table="certain"), rent=12.0, bonus=False)
    payroll = value_families(families(rows, tables=tables), PARAMETERS).payroll[""]
    times, years = np.arange(360) / 12, np.arange(len(payroll))
    values = np.minimum(1, 30 - times) / 1.035**times
    for power in (0, 1):
        assert payroll @ (years**power / 1.035**years) == pytest.approx(values @ times**power)


@pytest.mark.parametrize(
    ("born", "payments"),
    [("1994-03-15", 3), ("1994-03-01", 2), ("1993-12-15", 0), ("1993-11-15", None), ("1980-01-01", None)],
)
def test_an_orphan_is_paid_until_the_birthday_and_then_once_more(born, payments):
    tables = pd.DataFrame({"table": "old_children", "sex": "U", "age": range(25), "rate": 0.0})
    orphan = {"role": "child", "sex": "M", "birth_date": born}
    rows = family_rows(orphan, rent=1200.0, bonus=False, issued="2005-06-10", stated_on=MONTH)
    reserve = value_families(families(rows, tables=tables), PARAMETERS).families["reserve"].iloc[0]
    amounts = [] if payments is None else [30] * payments + [90]
    assert reserve == pytest.approx(sum(one / 1.035 ** (n / 12) for n, one in enumerate(amounts)))


def test_a_childrens_table_must_reach_the_limit_and_a_named_table_must_exist():
    short = pd.DataFrame({"table": "old_children", "sex": "U", "age": range(20), "rate": 0.0})
    rows = family_rows(member("child", "M", 10), rent=1e5, issued="2005-12-31", stated_on=MONTH)
    assert "(old_children, 10)" in families(rows, tables=short).faults["1"].en
    assert "'mine' (M)" in families(rows, usual=PensionTables(old_children="mine")).faults["1"].en


WIDOW = {"policy": "A", "member": 1, "role": "spouse", "sex": "F", "birth_date": "1955-01-20"}
WIDOW |= {
    "issued": "2001-12-01",
    "branch": "IV",
    "pension_type": "viudez",
    "rent": 60_000,
    "stated_on": MONTH,
}
UDI = "series,date,value\nudi,2018-12-31,6"
NEW = {"issued": "2014-12-01", "offered_rate": 0.03}
COMPANIES = {
    "plain": [{}],
    "extra": [{"additional_rent": 6_000, "retention": 0.5}],
    "agreeing": [{"additional_rent": 6_000}],
    "disagreeing": [{"additional_rent": 6_000}],
    "unlisted": [{}],
    "unimproved": [NEW],
    "disabled": [NEW | {"invalid": True}],
    "impossible": [{}, {"member": 2, "role": "parent", "birth_date": "2015-01-01"}],
}


def widow(fall=0.0):
    """A unit a year, paid monthly from 63, on the shipped table."""
    table = case("mortality_tables", "life").query("table_id == 'EMSSAM_97' and age >= 63")
    alive, value = 1.0, 0.0
    for year, q in enumerate(table["qx"].where(table["qx"] == 1, table["qx"] * (1 - fall))):
        value += sum(alive * (1 - q * n / 12) / 12 / 1.035 ** (year + n / 12) for n in range(12))
        alive *= 1 - q
    return value


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("monthly"))
    rows = [{"company": name} | WIDOW | one for name, members in COMPANIES.items() for one in members]
    folder.put("pensions", pd.DataFrame(rows))
    folder.put("tables", TABLES[TABLES["table"].isin(["new_non_disabled", "old_disabled"])])
    folder.put("series", UDI)
    reported = {"agreeing": 5_400 * widow() + 1, "disagreeing": 500, "unlisted": 500}
    folder.put(
        "financials",
        pd.DataFrame(
            {"company": list(reported), "month": MONTH, "item": "additional_benefits_reserve"}
            | {"amount": list(reported.values())}
        ),
    )
    return folder.run()


def test_the_reserves_are_monthly_and_book_the_additional_benefits(market):
    booked = market.query("FROM reserves").set_index(["reserve", "company"])
    assert booked.loc[("pension", "plain"), "total"] == pytest.approx(58_500 * widow())
    assert booked.loc[("contingency", "extra"), "total"] == pytest.approx(0.02 * (58_500 + 5_400) * widow())
    additional, listed = booked.loc["pension_additional"], pytest.approx(5_400 * widow())
    assert additional["total"].to_dict() == dict.fromkeys(("extra", "agreeing", "disagreeing"), listed) | {
        "unlisted": 500
    }
    assert list(additional.index[additional["status"] != "complete"]) == ["disagreeing"]


def test_the_longevity_shock_is_the_standard_formulas_life_module(market):
    modules = market.query("FROM capital_components WHERE regime = 'standard_formula' AND component = 'life'")
    modules, longer = modules.set_index("company"), widow(0.2) - widow()
    assert modules.loc[["plain", "extra"], "amount"].tolist() == pytest.approx(
        [58_500 * longer, (0.5 * 58_500 + 5_400) * longer]
    )
    assert modules.loc[["plain", "unlisted"], "missing"].fillna("").tolist() == ["", "scr_life"]


def test_the_tables_that_are_lacking_are_asked_for_by_name(market):
    asked = (
        market.query("FROM findings WHERE rule = 'pension_scheme_lacks'").groupby("company")["message"].sum()
    )
    assert all(f"names: {name}." in asked["unimproved"] for name in ("improvement", "capital_non_disabled"))
    assert all(f"names: {name}." in asked["disabled"] for name in ("new_disabled", "capital_disabled"))
    lacks = market.query("FROM missing_inputs WHERE result = 'pension' AND kind = 'column'")
    assert dict(zip(lacks["company"], lacks["name"], strict=True)) == {
        "unimproved": "improvement_table",
        "disabled": "mortality_table",
    }


def test_an_impossible_member_is_pointed_to(market):
    found = market.query("FROM findings WHERE rule = 'family_not_valued'").iloc[0]
    assert (found["company"], found["location"]) == ("impossible", "row 10")
    assert "Correct 'birth_date' or 'role'" in found["message"]


def test_columns_that_would_change_the_benefits_are_not_passed_over(folder):
    columns = {
        "imss": {"Instituto": "IMSS"},
        "issste": {"Instituto": "ISSSTE"},
        "extra": {"Aguinaldo adicional": 9},
    }
    for name, column in columns.items():
        folder.put(f"pensions/{name}.csv", pd.DataFrame([WIDOW | {"company": name} | column]))
    status = folder.compute(PENSION_VOLUMES).set_index("company")["status"]
    assert status.to_dict() == {"imss": "complete", "issste": "incomplete", "extra": "incomplete"}


def test_the_published_emssa_09_is_taken_as_it_comes(folder, outside):
    table = outside / "mortality" / "cnsf_emssa09_mortalidad.csv"
    folder.put("tables/emssa09.csv", table)
    folder.put("pensions", pd.DataFrame([WIDOW | NEW | {"company": "p"}]))
    folder.settings('[pensions.tables]\nnew_non_disabled = "emssa09"\nimprovement = "none"')
    family = folder.compute(FAMILY_RESERVES).iloc[0]
    alive = np.cumprod([1, *(1 - pd.read_csv(table)["qx_mujeres"][63:])])
    woolhouse = alive @ 1.03 ** -np.arange(len(alive)) - 11 / 24
    assert (family["reserve"], family["status"]) == (pytest.approx(58_500 * woolhouse, rel=5e-4), "complete")
