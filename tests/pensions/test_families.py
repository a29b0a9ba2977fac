"""Benefits and the mathematical reserve of a family."""

from datetime import date
from itertools import product

import numpy as np
import pandas as pd
import pytest

from cauce.pensions import mathematical_reserve
from cauce.pensions.benefits import Benefits
from cauce.pensions.projection import exact_liabilities, transitional_liabilities
from tests.pensions.cases import MONTH, PARAMETERS, case, constructed, families, family_rows, member, valued

RATES = {
    (row.sex, row.age): row.qx for row in case("mortality_tables", "life").itertuples() if row.sex != "U"
}
MINIMUM = {"pmg": {"2000-01-01": 3000}}


def one(rows, **options):
    return valued(rows, **options).families.iloc[0]


def test_the_reserve_between_anniversaries():
    given, expected = constructed("monthly_reserve")
    age, rent = int(given["age_at_last_anniversary"]), given["annual_rent_at_last_anniversary"]
    for name, years in (("annuity_start", age), ("annuity_end", age + 1)):
        family = one(family_rows(member("holder", given["sex"], years), rent=rent, bonus=False))
        assert family["annuity_factor"] == pytest.approx(expected[name], abs=1e-6)
    issued = f"2018-{12 - int(given['months_since_anniversary']):02}-31"
    udi = {issued: 5.0, "2018-12-31": 5 * (1 + given["udi_growth_since_anniversary"])}
    family = one(family_rows(member("holder", "F", age), rent=rent, bonus=False, issued=issued), udi=udi)
    assert family["reserve"] == pytest.approx(expected["reserve"], abs=1e-6)


def test_two_lives():
    given, expected = constructed("two_life_annuity")
    holder, spouse = (
        member(role, given[f"{role}_sex"], int(given[f"{role}_age"])) for role in ("holder", "spouse")
    )
    family = one(family_rows(holder, spouse, rent=1.0, bonus=False))
    assert family["reserve"] == pytest.approx(expected["family_annuity"], abs=1e-6)
    assert family["reserve"] - family["survivor_reserve"] == pytest.approx(
        expected["holder_only_annuity"], abs=1e-6
    )


def test_the_exact_run_off():
    expected = case("constructed_exact_runoff")
    result = valued(family_rows(member("holder", "F", 60), rent=60_000.0, bonus=False))
    payroll, reserve, years = result.payroll[""], result.families["reserve"].sum(), expected["k"].max()
    owed, paid = exact_liabilities(reserve, payroll, years, 0.035)
    assert [0, *payroll] == pytest.approx(expected["payroll"].tolist(), abs=0.01)
    assert owed == pytest.approx(expected["liability_exact"].tolist(), abs=0.01)
    assert paid == pytest.approx(expected["accumulated_payroll"].tolist(), abs=0.01)
    assert transitional_liabilities(reserve, years, 0.035) == pytest.approx(
        expected["liability_transitional"].tolist(), abs=0.01
    )


@pytest.mark.parametrize(
    "row",
    list(case("rates_survivor_pensions").itertuples()),
    ids=lambda row: f"{row.branch}-{row.beneficiary}",
)
def test_each_survivors_share_and_extras(row):
    terms = {
        "branch": row.branch,
        "rent": 120_000.0,
        "other_parent_alive": row.beneficiary == "single_orphan",
    }
    role = {"spouse": "spouse", "ascendant": "parent"}.get(row.beneficiary, "child")
    payroll = valued(
        family_rows(member(role, "F", 24 if role == "child" else 60), **terms), **MINIMUM
    ).payroll[""]
    monthly = 10_000 * row.share_of_base_pension
    assert payroll[0] == pytest.approx(monthly * (12 + row.year_end_bonus_months))
    if role == "child":
        assert payroll[1:] == pytest.approx([monthly * row.termination_payment_months * (1 - RATES["F", 24])])


@pytest.mark.parametrize(
    ("terms", "dependants", "monthly"),
    [
        ({"average_salary": 20_000}, (1, 2, 0), 7_000 * 1.35),
        ({"average_salary": 20_000}, (1, 0, 2), 7_000 * 1.15),
        ({"average_salary": 20_000, "assistance": 0.1}, (0, 0, 1), 7_000 * 1.2),
        ({"average_salary": 20_000}, (1, 20, 0), 20_000),
        ({"average_salary": 2_000}, (1, 0, 0), 3_000),
        ({"branch": "work_risk", "pensionable_salary": 20_000}, (1, 0, 0), 14_000),
        ({"branch": "work_risk", "pensionable_salary": 8_000, "average_salary": 20_000}, (1, 0, 0), 8_050),
        ({"branch": "work_risk", "pensionable_salary": 20_000, "disability_degree": 0.6}, (0, 0, 0), 8_400),
    ],
)
def test_the_holders_pension(terms, dependants, monthly):
    found = families(family_rows(member("holder", "M", 50), **terms), **MINIMUM)
    assert Benefits(found.terms, PARAMETERS).holder_pension(*dependants) == pytest.approx([monthly])


def test_a_work_risk_widow_gets_at_least_the_other_branchs_minimum():
    payroll = valued(
        family_rows(member("spouse", "F", 60), branch="work_risk", rent=48_000.0), **MINIMUM
    ).payroll[""]
    assert payroll[0] == pytest.approx(0.9 * 3_000 * 12.5)


def test_a_large_family_against_every_state_listed():
    lives = [
        ("holder", "M", 58),
        ("spouse", "F", 52),
        ("child", "F", 17),
        ("child", "M", 22),
        ("parent", "F", 80),
    ]
    expected = 0.0
    for year in range(95):
        chances = [np.prod([1 - RATES.get((sex, age + t), 1) for t in range(year)]) for _, sex, age in lives]
        for alive in product((0, 1), repeat=len(lives)):
            holder, spouse, first, second, parent = alive
            children = first * (17 + year < 25) + second * (22 + year < 25)
            parent *= not (spouse or children)
            orphan = 0.2 if spouse else 0.3
            if holder:
                paid = 7_000 * (12 * (1 + 0.15 * spouse + 0.1 * children + 0.1 * parent) + 1)
            else:
                paid = 7_000 * 13 * min(1, 0.9 * spouse + orphan * children + 0.2 * parent)
                paid += 7_000 * 3 * orphan * (first * (year == 8) + second * (year == 3))
            chance = np.prod([p if is_alive else 1 - p for p, is_alive in zip(chances, alive, strict=True)])
            expected += chance * paid / 1.035**year
    family = one(family_rows(*(member(*life) for life in lives), average_salary=20_000.0), **MINIMUM)
    assert family["reserve"] == pytest.approx(expected, rel=1e-12)
    assert family["indexed_rent"] == pytest.approx(12 * 7_000 * 1.35)


def random_family(rng):
    lives = [
        member("holder", "M", int(rng.integers(30, 70))),
        member("spouse", "F", int(rng.integers(25, 105))),
    ]
    lives += [
        member("child", "F", int(rng.integers(15, 26))),
        member("parent", "M", int(rng.integers(85, 105))),
    ]
    terms = {"branch": rng.choice(["invalidity_life", "work_risk"]), "average_salary": rng.uniform(5e3, 4e4)}
    return lives, terms | {"pensionable_salary": rng.uniform(5e3, 4e4)}


@pytest.mark.parametrize("seed", range(5))
def test_a_reserve_rolls_forward_into_next_years(seed):
    """Less the year's payment, with interest and inflation, it is next year's expected reserve."""
    lives, terms = random_family(np.random.default_rng(seed))
    today = valued(family_rows(*lives, **terms), **MINIMUM)
    rows, chances = [], {}
    for alive in list(product((0, 1), repeat=len(lives)))[1:]:
        left = [
            life | {"left": None if stays else "2019-06-30"} for life, stays in zip(lives, alive, strict=True)
        ]
        rows += family_rows(*left, policy=str(alive), **terms)
        rates = [RATES[life["sex"], MONTH.year - int(life["birth_date"][:4])] for life in lives]
        chances[str(alive)] = np.prod([1 - q if stays else q for q, stays in zip(rates, alive, strict=True)])
    later = valued(rows, month=date(2019, 12, 31), udi={"2018-12-31": 6.0, "2019-12-31": 6.24}, **MINIMUM)
    rolled = (today.families["reserve"].sum() - today.payroll[""][0]) * 1.035 * 1.04
    assert (later.families["reserve"] * pd.Series(chances)).sum() == pytest.approx(rolled, rel=1e-10)


def test_neither_batches_nor_row_order_change_a_reserve(monkeypatch):
    rng, rows = np.random.default_rng(1), []
    for policy in range(9):
        lives, terms = random_family(rng)
        rows += family_rows(*lives[: 1 + policy % 4], policy=str(policy), **terms)
    whole = valued(rows, **MINIMUM).families["reserve"]
    monkeypatch.setattr(mathematical_reserve, "_BATCH", 2)
    assert valued(rows[::-1], **MINIMUM).families["reserve"].tolist() == pytest.approx(
        whole.tolist(), rel=1e-14
    )


def test_a_child_who_does_not_study_stops_at_16_and_an_invalid_never():
    def years(**child):
        return len(valued(family_rows(member("child", "M", 15, **child), rent=1e5)).payroll[""])

    assert (years(student=False), years(), years(invalid=True, mortality_table="EMSSA_97")) == (2, 11, 96)


def test_the_funeral_grant_is_a_whole_life_insurance_on_the_holder():
    with_grant, without = (
        one(family_rows(member("holder", "F", 60), rent=1.0, funeral_grant=grant)) for grant in (6_000, 0)
    )
    # A = 1 - d * a, with the annuity-due of the constructed case.
    insurance = 1 - 0.035 / 1.035 * 16.04474117
    assert with_grant["reserve"] - without["reserve"] == pytest.approx(6_000 * insurance)
    assert with_grant["survivor_reserve"] == 0


def test_a_birthday_on_the_anniversary_counts():
    born = [member("holder", "F", 60) | {"birth_date": day} for day in ("1958-12-31", "1959-01-01")]
    sixty, younger = (one(family_rows(life, rent=1.0, bonus=False))["reserve"] for life in born)
    assert sixty == pytest.approx(16.04474117)
    assert younger == pytest.approx(1 + (1 - RATES["F", 59]) * sixty / 1.035)


def test_a_life_at_the_tables_last_age_has_one_payment_left():
    rows = family_rows(member("holder", "M", 110), rent=12.0, issued="2018-06-30", stated_on=MONTH)
    assert one(rows)["reserve"] == pytest.approx(13)


HOLDER, WIFE = member("holder", "M", 60), member("spouse", "F", 58)


@pytest.mark.parametrize(
    ("members", "terms", "reason"),
    [
        ([HOLDER, HOLDER], {}, "too many members with the role 'holder'"),
        ([HOLDER, WIFE, WIFE], {}, "too many members with the role 'spouse'"),
        ([WIFE], {"pension_type": "invalidity"}, "without a holder"),
        ([HOLDER], {"pension_type": "death"}, "holder has not left"),
        ([HOLDER, WIFE | {"rent": 1.0}], {}, "disagree on 'rent'"),
        ([HOLDER], {"branch": None}, "gives 'branch'"),
        ([HOLDER], {"rent": np.nan}, "neither a rent"),
        ([HOLDER], {"rent": np.nan, "average_salary": 9e3}, "series 'pmg'"),
        ([HOLDER], {"branch": "work_risk", "disability_degree": 0.25}, "lump sum"),
        ([HOLDER], {"disability_degree": 0.6}, "can be partial"),
        ([HOLDER], {"issued": "2010-05-10"}, "no value in the month to 2010-05-10"),
        ([HOLDER], {"stated_on": "2019-01-31"}, "after the month"),
        ([HOLDER, member("spouse", "F", -40)], {}, "member 1 was born after"),
        ([HOLDER | {"invalid": None}], {}, "no mortality table 'EMSSIH_97'"),
        ([HOLDER | {"mortality_table": "open"}], {}, "does not end with a rate of 1"),
        ([HOLDER | {"mortality_table": "per_mille"}], {}, "has a rate above 1"),
        ([HOLDER, WIFE], {"spouse_share": 0}, "'spouse_share' is 0"),
        ([HOLDER, member("spouse", "M", 13)], {}, "(EMSSAH_97, 13)"),
        ([HOLDER, member("spouse", "M", 8)], {}, "member 1 is too young"),
        ([HOLDER, member("parent", "M", 40)], {}, "a parent who is younger"),
        ([HOLDER, member("child", "M", 70)], {}, "a child older than the holder"),
        ([member("child", "M", 20)], {"additional_death_benefit": 1.0}, "lists no spouse"),
        ([member("holder", "F", 118)], {}, "(EMSSAM_97, 118)"),
        ([HOLDER | {"improvement_table": "lost"}], {}, "no table 'lost' (M) of yearly falls"),
        ([HOLDER], {"pension_type": "retirement", "rent": np.nan, "average_salary": 9e3}, "gives 'rent'"),
    ],
)
def test_a_faulty_family_is_named_and_the_rest_are_valued(members, terms, reason):
    sound = family_rows(member("holder", "F", 60), policy="sound", rent=60_000.0, bonus=False)
    tables = pd.DataFrame({"table": "open", "sex": "U", "age": range(100), "rate": 0.02})
    tables = pd.concat([tables, tables.assign(table="per_mille", rate=20.0)])
    udi = {"2009-12-31": 4.3, "2018-12-31": 6.2}
    found = families(sound + family_rows(*members, **{"rent": 5e4} | terms), tables=tables, udi=udi)
    assert list(found.faults) == ["1"]
    assert reason in found.faults["1"].en
    reserves = mathematical_reserve.value_families(found, PARAMETERS, monthly=False).families["reserve"]
    assert np.isnan(reserves["1"])
    assert reserves["sound"] == pytest.approx(962_684.47, abs=0.01)
