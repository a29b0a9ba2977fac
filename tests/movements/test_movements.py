import io
from datetime import date

import pandas as pd
import pytest

from cauce.warehouse import Warehouse
from cauce.warehouse.claims_movements import CLAIMS_PARTS
from cauce.warehouse.movements import PARTS, capital_movements, reserve_movements
from pipelines.commands.diff import diff
from tests import small
from tests.folder import Folder

DECEMBER, JANUARY, FEBRUARY = date(2018, 12, 31), date(2019, 1, 31), date(2019, 2, 28)
# Each runs 365 days, so a premium of 365 is earned at 1 a day.
POLICIES = """\
company,line,policy,start,end,premium,currency,cancelled,as_of
acme,motor,earning,2018-10-01,2019-10-01,365,USD,,2018-12-31
acme,motor,expiring,2018-01-10,2019-01-10,365,USD,,2018-12-31
acme,motor,cancelled,2018-10-01,2019-10-01,365,USD,,2018-12-31
acme,motor,dropped,2018-10-01,2019-10-01,365,USD,,2018-12-31
acme,motor,endorsed,2018-10-01,2019-10-01,365,USD,,2018-12-31
acme,motor,earning,2018-10-01,2019-10-01,365,USD,,2019-01-31
acme,motor,cancelled,2018-10-01,2019-10-01,365,USD,2019-01-15,2019-01-31
acme,motor,endorsed,2018-10-01,2019-10-01,730,USD,,2019-01-31
acme,motor,new,2019-01-21,2020-01-21,365,USD,,2019-01-31
"""


def moved(folder, before, after, of=reserve_movements):
    warehouse = Warehouse(folder.home)
    revisions = warehouse.revision(*before), warehouse.revision(*after)
    with warehouse.reading() as db:
        return of(db, *revisions)


def test_each_cause_is_as_worked_by_hand(folder):
    folder.put("policies", POLICIES)
    folder.put(
        "market_factors",
        "line,mean,p995,admin_expense,valid_from\nmotor,0.5,0.9,0.1,2018-01-01\nmotor,0.7,0.9,0.1,2019-01-01\n",
    )
    folder.put("series", "series,date,value\nusd,2018-12-31,20\nusd,2019-01-31,21\n")
    folder.put(
        "financials", "company,month,item,amount\nacme,2018-11-30,rcs,1000\nacme,2018-12-31,rcs,1500\n"
    )
    row = moved(folder.run("2018-12..2019-01"), [DECEMBER], [JANUARY]).query("reserve == 'rrc'").iloc[0]
    opening_rate, unearned = 20 * 0.6, 243 + 2 * 243 + 355
    margins = folder.query("FROM reserves WHERE reserve = 'rrc' ORDER BY month").risk_margin
    assert row[list(PARTS)].to_dict() == pytest.approx(
        {
            "new_business": 355 * opening_rate,
            "earning_and_expiry": -(31 + 10 + 31) * opening_rate,
            **dict.fromkeys((*CLAIMS_PARTS, "deaths", "lapses", "assumptions"), 0),
            "cancellations": -2 * 274 * opening_rate,
            "set_aside": 0,
            "corrected_data": 243 * opening_rate,
            "factors": unearned * 20 * 0.2,
            "rates_and_exchange": unearned * (21 - 20) * 0.8,
            "margin_capital": 0.5 * margins[0],
            "margin_duration": margins[1] - 1.5 * margins[0],
            "other": 0,
            "code": 0,
        }
    )


def test_between_revisions_a_changed_row_is_corrected_data(tmp_path, capsys):
    folder = small.doubled(small.fill(Folder(tmp_path)).run()).run()
    diff(folder.home, (DECEMBER, 1), (DECEMBER, 2))
    rrc = pd.read_csv(io.StringIO(capsys.readouterr().out)).query("figure == 'rrc'").set_index("part").amount
    assert list(rrc.index) == ["opening", "corrected_data", "margin_capital", "closing"]
    assert rrc["corrected_data"] == pytest.approx(small.BEST_ESTIMATE)


@pytest.mark.parametrize("before", [DECEMBER, JANUARY])
def test_the_parts_add_up_to_the_published_change(sample, before):
    rows = moved(sample, [before], [FEBRUARY])
    change = (
        "SELECT company, sum(if(month = '2019-02-28', {0}, -{0})) AS change FROM {1} "
        "WHERE month IN (?, '2019-02-28') GROUP BY ALL"
    )
    published = sample.query(change.format("total", "reserves"), before).set_index("company").change.fillna(0)
    assert rows.groupby("company")[list(PARTS)].sum().sum(axis=1).to_dict() == pytest.approx(
        published.to_dict(), abs=1e-5
    )
    assert (rows[list(PARTS)].sum(axis=1) - (rows.closing - rows.opening)).abs().max() < 1e-6
    by_policy = rows[rows.reserve.isin(["rrc", "life", "pension"]) | rows.line.str.startswith("bonds_")]
    assert (by_policy.other == 0).all()
    assert (by_policy[["new_business", "earning_and_expiry", "cancellations"]].sum() != 0).all()

    capital = moved(sample, [before], [FEBRUARY], capital_movements).groupby("company").change.sum()
    published = (
        sample.query(change.format("requirement", "capital"), before).set_index("company").change.fillna(0)
    )
    assert capital.to_dict() == pytest.approx(published.to_dict(), abs=1e-5)
