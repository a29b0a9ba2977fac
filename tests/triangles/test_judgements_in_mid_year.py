"""Decisions in June. Each year pays `PATTERN` by quarter, but for one large claim."""

import pandas as pd
import pytest

from cauce.catalog.tables.methods import UNPAID_CLAIMS
from tests.folder import Folder

PATTERN = [5, 10, 15, 20, 20, 15, 10, 5, *[0] * 6]
# Half of 2018's 100 has occurred, and 15 are paid. 2017 has 15 to pay.
STEADY = 50 - 15 + 15
DECISIONS = """
    company,line,decision,origin,development,value,author,reason
    recent,motor,large_claim,2017,1,300,Actuary,Paid in March
    open,motor,large_claim,2018,0,300,Actuary,A fire
    open,motor,large_reserve,2018,,70,Actuary,The rest of it
    earlier,motor,large_claim,2017,0,300,Actuary,A fire
    earlier,motor,large_reserve,2017,,70,Actuary,The rest of it
    set,motor,ultimate,2017,,450,Actuary,All is known
    prior,motor,method,2017,,bornhuetter_ferguson,Actuary,Erratic
    early,motor,loss_ratio,2018,,0.7,Actuary,Not ended
    quarters,motor,select_factor,,1,1.5,Actuary,Slower
    quarters,motor,ultimate,2017T3,,130,Actuary,A suit
"""


def by_quarter(company, large=None):
    cells = [
        (year, lag, PATTERN[lag] + 300 * ((year, lag) == large), 100 if year == 2018 else 200)
        for year in range(2015, 2019)
        for lag in range(4 * (2018 - year) + 2)
    ]
    rows = pd.DataFrame(cells, columns=["origin", "development", "amount", "exposure"])
    return rows.assign(company=company, line="motor", period_months=3)


@pytest.fixture(scope="module")
def unpaid(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("june"))
    large = {
        "recent": (2017, 4),
        "open": (2018, 0),
        "earlier": (2017, 1),
        "set": (2017, 4),
        "prior": (2017, 4),
    }
    folder.put("triangles", pd.concat([by_quarter("early"), *(by_quarter(*one) for one in large.items())]))
    names = ["2017Q3", "2017Q4", "2018Q1", "2018Q2"]
    cells = [
        f"quarters,motor,{name},{lag},{[50, 30, 20, 0][lag]},200"
        for n, name in enumerate(names)
        for lag in range(4 - n)
    ]
    folder.put(
        "triangles/quarters.csv", "\n".join(["company,line,origin,development,amount,exposure", *cells])
    )
    folder.put("judgements", DECISIONS)
    folder.settings("[methods]\ndraws = 1000\nassumptions = [{loss_ratio = 0.5}]")
    return folder.compute(UNPAID_CLAIMS, "2018-06").query("method == 'chain_ladder'").set_index("company")


@pytest.mark.parametrize(
    ("company", "expected"),
    [
        ("recent", STEADY),
        ("open", STEADY + 70),
        ("earlier", STEADY + 70),
        ("prior", STEADY),
        ("quarters", 30 + 40 + 70),
    ],
)
def test_a_decision_holds_through_the_claims_since_the_diagonal(unpaid, company, expected):
    assert (unpaid.at[company, "unpaid"], unpaid.at[company, "status"]) == (
        pytest.approx(expected),
        "complete",
    )


def test_an_ultimate_is_paid_down_and_does_not_recur(unpaid):
    # 2017 has paid 385, and the open origin is as it was.
    assert unpaid.at["set", "unpaid"] == pytest.approx(450 - 385 + 50 - 15)


def test_the_open_origin_takes_no_loss_ratio(unpaid):
    assert (unpaid.at["early", "unpaid"], unpaid.at["early", "status"]) == (
        pytest.approx(STEADY),
        "incomplete",
    )
