"""Policies small enough to value by hand: one life in ten dies each year, and money earns 25%."""

import pandas as pd
import pytest

from cauce.catalog.tables.life import LIFE_POLICY_RESERVES
from cauce.catalog.tables.reserves import ESTIMATES
from cauce.core.months import parse_months
from cauce.warehouse import Warehouse
from cauce.warehouse.movements import reserve_movements
from tests.folder import Folder

HEADER = "company,policy,product,start,issue_age,term_years,premium_years,sum_assured,premium,deferred_years"
# 0.8 * 0.9 = 0.72 carries a survivor's peso back a year.
BY_HAND = {
    "term": ("term,2018-12-31,40,2,2,1000,50,0", (80 - 50) * 1.72),
    "endowment": ("endowment,2017-12-31,40,3,1,1000,700,0", 80 + 0.72 * 800),
    "whole_life": ("whole_life,2018-12-31,98,,99,1000,0,0", 80 + 0.72 * 80 + 0.72**2 * 800),
    "at_the_last_age": ("whole_life,2008-12-31,90,,1,1000,0,0", 800),
    "deferred": ("annuity,2018-12-31,60,3,0,1000,0,1", 1000 * (0.72**2 + 0.72**3)),
    "for_life": ("annuity,2018-12-31,98,,0,1000,0,0", 1000 * (0.72 + 0.72**2)),
    "half_year": ("term,2018-12-31,40,0.5,1,1000,60,0", 50 / 1.25**0.5 - 60),
    "between": ("term,2018-10-19,40,2,2,1000,50,0", 0.8 * (80 + 0.72 * 30) + 0.2 * 30),
    "nothing_assured": ("term,2018-12-31,40,1,1,0,50,0", -50),
    "mended_product": ("copied,2018-12-31,40,1,1,1000,0,0", 80),
}
REFUSED = {
    "lost_row": "broken,2018-12-31,40,5,5,1000,50,0",
    "ancient": "whole_life,1900-01-01,40,,1,1000,0,0",
    "endless": "term,2018-12-31,200,200,200,1000,0,0",
    "no_term": "term,2018-12-31,40,0,0,1000,0,0",
    "never_paid": "annuity,2018-12-31,60,,1,1000,500,60",
}


def company(folder, *names):
    folder.settings('[life]\nsteps = "yearly"')
    folder.put("tables", pd.DataFrame({"table": "tenth", "age": range(101), "rate": 0.1}))
    folder.put("curves", "month,currency,term,rate\n2018-12-31,MXN,1,0.25\n")
    covers = [f"{cover},0,{cover},tenth," for cover in ("term", "whole_life", "endowment", "annuity")]
    covers += ["broken,0,term,tenth,", "broken,1,,,12", *["copied,0,term,tenth,"] * 2]
    rows = [f"{name},{row}" for name in names for row in (covers if name == "a" else covers[:4])]
    folder.put(
        "life_products", "\n".join(["company,product,duration,cover,mortality_table,admin_rate", *rows])
    )
    return folder


def test_each_cover_by_hand_beside_policies_that_cannot_be_valued(folder):
    rows = {name: row for name, (row, _) in BY_HAND.items()} | REFUSED
    lines = [f"a,{name},{row}" for name, row in rows.items()]
    lines += ["expired,1,term,2000-01-01,40,1,1,1000,0,0", f"refused,1,{REFUSED['no_term']}"]
    company(folder, "a", "expired", "refused").put("life_policies", "\n".join([HEADER, *lines]))
    valued = folder.compute(LIFE_POLICY_RESERVES).set_index("policy")["best_estimate"]
    assert valued.to_dict() == pytest.approx({name: value for name, (_, value) in BY_HAND.items()})


@pytest.mark.slow
def test_the_allowance_for_a_reinsurers_lifetime_default(folder):
    company(folder, "b").put("life_policies", f"{HEADER},retention\nb,1,term,2018-12-31,40,2,0,1000,0,0,0.5")
    folder.put("reinsurance", "company,reinsurer,ceded_premium,default_probability\nb,Re,1,0.2")
    folder.settings('[life]\nsteps = "yearly"\nreinsurer_default = "lifetime"')
    duration = (1 + 2 * 0.72) / 1.72 / 1.25
    expected = [40 * 1.72 * (1 - 0.5 * 0.2 / 0.8 * duration)]
    assert folder.compute(ESTIMATES)["recoverable"].tolist() == pytest.approx(expected)


@pytest.fixture(scope="module")
def months(tmp_path_factory):
    """A company for each way in which January's file differs from December's."""
    going_on = BY_HAND["term"][0]
    pairs = {
        "matured": ["endowment,2017-01-15,40,2,1,1000,700,0"] * 2,
        "cancelled": [going_on] * 2,
        "died": [BY_HAND["whole_life"][0]] * 2,
        "doubled": [BY_HAND["endowment"][0], BY_HAND["endowment"][0].replace("1000", "2000")],
        "short": [BY_HAND["half_year"][0]] * 2,
    }
    rows = [
        f"{name},1,{row},{month},{'2019-01-10' * (name in ('cancelled', 'died'))}"
        for name, both in pairs.items()
        for month, row in zip(("2018-12", "2019-01"), both, strict=True)
    ]
    folder = company(Folder(tmp_path_factory.mktemp("months")), *pairs)
    folder.put("life_policies", "\n".join([f"{HEADER},as_of,cancelled", *rows]))
    return folder.run("2018-12..2019-01")


@pytest.mark.slow
def test_a_policys_row_has_its_dates_and_sum_assured(months):
    rows = months.query(
        "SELECT company, \"end\"::VARCHAR AS ends, amount FROM policy_reserves WHERE month = '2018-12-31'"
    )
    ends = rows.set_index("company")["ends"].fillna("never")
    assert ends[["matured", "died", "short"]].tolist() == ["2019-01-15", "never", "2019-06-30"]
    assert set(rows["amount"]) == {1000}


@pytest.mark.slow
def test_a_maturity_a_cancellation_and_a_correction_are_told_apart(months):
    warehouse = Warehouse(months.home)
    revisions = [warehouse.revision(month) for month in parse_months("2018-12..2019-01")]
    with warehouse.reading() as db:
        moved = reserve_movements(db, *revisions).set_index("company")
    assert moved.loc["matured", "expected_run_off"] == pytest.approx(-moved.loc["matured", "opening"])
    # Neither gives a cause, and no lapse was expected.
    assert moved.loc[["cancelled", "died"], "lapses"].tolist() == pytest.approx(
        [-BY_HAND["term"][1], -BY_HAND["whole_life"][1]]
    )
    assert moved.loc["doubled", "corrected_data"] == pytest.approx(656 + 31 / 365 * (800 - 656))
