"""Pensions under the CUSF, from input files. Every expected value is an annuity worked out here."""

import pandas as pd
import pytest

from cauce.catalog.tables.pensions import FAMILY_RESERVES
from tests.folder import Folder

OFFERED, OLD = 21_453.55, 19_035.77
# Aged 60, and sure to be paid 30 times. On the table `longer` there is a chance of a 31st payment.
CERTAIN = {"member": 1, "role": "holder", "sex": "F", "birth_date": "1958-03-01", "invalid": False}
CERTAIN |= {"branch": "invalidity_life", "pension_type": "invalidity", "rent": 1_000, "bonus": False}
CERTAIN |= {"policy": "A", "issued": "2014-12-31", "stated_on": "2018-12-31", "mortality_table": "certain"}
NEW = {"offered_rate": 0.025, "capital_table": "longer", "improvement_table": "still"}
CHANCE = (22_000 - sum(1_000 / 1.025**t for t in range(30))) * 1.025**30 / 1_000 / (1 + 1 / 1.025)
ORPHAN = {"member": 2, "role": "child", "birth_date": "2007-03-01", "mortality_table": None}
WIDOW = {"role": "spouse", "pension_type": "death", "issued": "2001-12-31"}
FAMILIES = {
    "new": [NEW],
    "old": [{"issued": "2005-12-31"}],
    "dear": [NEW | {"offered_rate": 0.04}],
    "offer": [NEW | {"offer_table": "longer"}],
    "improving": [NEW | {"mortality_table": "longer", "improvement_table": "falling"}],
    "no_rate": [{}],
    "said_old": [{"scheme": "anterior"}],
    "no_capital": [{"offered_rate": 0.025}],
    "retired": [NEW | {"branch": "RCV", "pension_type": "Vejez", "invalid": None}],
    "orphan": [WIDOW, WIDOW | ORPHAN],
    "outlived": [{"issued": "2005-12-31", "birth_date": "1907-03-01", "mortality_table": None}],
}
OPENING = {"pension_reserve": 19_000, "special_reserve": 190, "special_reserve_base": 19_000}
OPENING |= {"fluctuation_reserve": 60, "additional_fluctuation_reserve": 40, "rc_tyfp_base": 1_000}
MONTHLY = {"pension_risk_premium": 0, "pension_payments": 80, "mismatch_horizon": 2}
MONTHLY |= {"pension_month_yield": 400, "pension_month_result": 500}
GROWTH = 6 / 5.97 * 1.035 ** (1 / 12)
ADDED = 0.25 * (400 - (19_000 * 1.02 + 190 + 100 - 40) * (GROWTH - 1))
# Companies of the old scheme, with what each reports otherwise last month and this month.
ROLLED = {
    "loss": ({}, {"pension_month_result": 7}),
    "capped": ({"rc_tyfp_base": 220}, {}),
    "lean": ({}, {"pension_month_yield": 10, "pension_month_result": None}),
    "grown": ({"special_reserve_base": 15_000}, {}),
    "no_yield": ({}, {"pension_month_yield": None}),
    "reported": ({}, {"pension_month_yield": None, "fluctuation_reserve": 123}),
}


def annuity(rate, years=30):
    return sum(1_000 / (1 + rate) ** t for t in range(years))


def tables():
    rates = {"certain": [0] * 89 + [1], "longer": [0] * 89 + [1 - CHANCE, 0, 1]}
    rates |= {"still": [0] * 92, "falling": [0.01] * 92}
    return pd.DataFrame(
        {"table": name, "age": age, "rate": rate} for name in rates for age, rate in enumerate(rates[name])
    )


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    folder, families = (
        Folder(tmp_path_factory.mktemp("law")),
        FAMILIES | dict.fromkeys(ROLLED, FAMILIES["old"]),
    )
    rows = [{"company": name} | CERTAIN | member for name in families for member in families[name]]
    folder.put("pensions", pd.DataFrame(rows))
    folder.put("tables", tables())
    folder.settings('[pensions]\npayments = "yearly"')
    reported = [
        {"company": name, "month": month, "item": item, "amount": amount}
        for name in ("new", "old", "no_capital", *ROLLED)
        for before, now in [ROLLED.get(name, ({}, {}))]
        for month, items in (("2018-11", OPENING | before), ("2018-12", MONTHLY | now), ("2019-01", MONTHLY))
        for item, amount in items.items()
        if amount is not None
    ]
    folder.put("financials", pd.DataFrame(reported))
    cash = {"holding": "caja", "asset_class": "cash", "value": 30_000}
    folder.put(
        "holdings", pd.DataFrame([cash | {"company": "new"}, cash | {"company": "old", "value": 20_500}])
    )
    folder.put(
        "series",
        """
        series,date,value
        udi,2018-11-30,5.97
        udi,2018-12-31,6
        udi,2019-01-31,6.03
        pension_reinvestment,2018-01-01,0
        pension_mismatch_rate,2018-01-01,0.03
        """,
    )
    return folder.run("2018-12..2019-01")


def december(market, view):
    return market.query(f"FROM {view} WHERE month = '2018-12-31'").set_index("company")


def moved(market, company, month="2018-12-31"):
    rows = market.query("FROM pension_movements WHERE company = ? AND month = ?::DATE", company, month)
    return rows.set_index("item")


def lacks(market, company, result):
    rows = december(market, "missing_inputs").loc[[company]]
    return set(rows.loc[rows["result"] == result, "name"])


@pytest.mark.parametrize(
    ("company", "reserve"),
    [
        ("new", OFFERED),
        ("old", OLD),
        ("said_old", OLD),
        ("dear", OLD),
        ("offer", 22_000),
        ("retired", OFFERED),
        # She is 89 in 2047, after 38 years of improvement.
        ("improving", OFFERED + 1_000 * (1 - (1 - CHANCE) * 0.99**38) * (1.025**-30 + 1.025**-31)),
        ("outlived", 1_000),
    ],
)
def test_the_reserve_is_at_the_offered_rate_on_the_dearer_table(market, company, reserve):
    family = december(market, "family_reserves").loc[company]
    assert (family["reserve"], family["status"]) == (pytest.approx(reserve, abs=0.005), "complete")


def test_an_orphan_younger_than_the_table_is_valued(market):
    # The widow's 90% and the orphan's 10% to the cap for 14 years, then her final three months of 20%.
    most = 0.9 * annuity(0.035) + 0.1 * annuity(0.035, 14) + 50 / 1.035**14
    assert most - 2 < december(market, "family_reserves").loc["orphan", "reserve"] < most


def test_a_recent_policy_without_its_rate_is_incomplete(market):
    booked = december(market, "reserves").query("reserve == 'pension'").loc["no_rate"]
    assert (booked["total"], booked["status"]) == (pytest.approx(OLD, abs=0.005), "incomplete")
    assert lacks(market, "no_rate", "pension") == {"offered_rate"}
    warned = december(market, "findings").query("rule == 'pension_scheme_lacks'")
    assert set(warned.index) == {"no_rate", "no_capital"}


def test_underwriting_is_the_excess_on_the_capital_tables_or_else_four_per_cent(market):
    rows = december(market, "pension_requirement")
    expected = {"new": 546.45, "old": 761.43, "no_capital": 0.04 * OFFERED}
    assert rows.loc[list(expected), "underwriting"].to_dict() == pytest.approx(expected, abs=0.005)
    assert rows.loc[["new", "old"], "status"].tolist() == ["complete"] * 2
    assert "capital_table" in lacks(market, "no_capital", "pension_requirement")
    assert december(market, "pension_capital").loc["new", "deductions"] > 0


def test_the_special_reserve_is_the_old_schemes_and_never_outgrows_its_interest(market):
    special = {name: moved(market, name).loc["special_reserve", "amount"] for name in ("new", "old", "grown")}
    assert special == pytest.approx({"new": 0, "old": 0.01 * OLD, "grown": 190 * GROWTH}, abs=0.005)


def test_one_fluctuation_reserve_takes_a_quarter_of_the_excess_yield_within_its_limits(market):
    expected = {"old": 100 + ADDED, "loss": 107, "capped": 110, "lean": 100, "reported": 123, "no_yield": 100}
    booked = december(market, "reserves")
    rows = booked[booked["reserve"] == "fluctuation"].loc[list(expected)]
    assert rows["total"].to_dict() == pytest.approx(expected)
    assert list(rows.index[rows["status"] != "complete"]) == ["no_yield"]
    assert lacks(market, "no_yield", "fluctuation") == {"pension_month_yield"}
    assert "fluctuation_additional" not in set(booked["reserve"])


def test_the_module_has_no_weights_deducts_in_full_and_caps_next_months_reserve(market):
    deductions = 0.02 * OLD + 100 + ADDED
    owed = 1.01 * OLD + deductions
    first, second = (max(owed * 1.035**year - 20_500, 0) for year in (1, 2))
    gross = 0.04 * OLD + first / 1.03 + (second - first) / 1.03**2
    module = december(market, "capital_components").query("regime == 'cusf' and component == 'rc_tyfp'")
    assert second > 0
    assert module.loc["old", "amount"] == pytest.approx(gross - deductions, abs=0.02)
    january = moved(market, "old", "2019-01-31")
    assert january.loc["fluctuation_cap", "amount"] == pytest.approx(gross / 2, abs=0.02)


def test_monthly_payments_and_a_monthly_rent_given_as_yearly(folder):
    old = CERTAIN | {"issued": "2005-12-31"}
    folder.put("pensions", pd.DataFrame([old | {"company": "low"}, old | {"company": "p", "rent": 60_000}]))
    folder.put("tables", tables())
    folder.put("series", "series,date,value\npmg,2018-02-01,2900")
    rows = folder.compute(FAMILY_RESERVES).set_index("company")
    # Her death in the thirtieth year is spread over it.
    by_month = sum(5_000 * min(1, 30 - n / 12) / 1.035 ** (n / 12) for n in range(360))
    assert rows.loc["p", "reserve"] == pytest.approx(by_month, rel=1e-12)
    assert rows["status"].to_dict() == {"low": "incomplete", "p": "complete"}
