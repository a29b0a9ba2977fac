"""Shared by the tests of `cauce project`."""

import pandas as pd

from cauce.core.months import parse_month
from pipelines import runner
from pipelines.projection import project_revision


def project(folder, month="2018-12", years=0):
    with runner.turn(folder.home):
        return project_revision(folder.home, parse_month(month), years)


def reported(company, month, line=None, **items):
    rows = {"item": list(items), "amount": list(items.values())}
    return pd.DataFrame({"company": company, "month": month, "line": line} | rows)


def path(folder, company, scenario="base"):
    query = "FROM projections WHERE company = ? AND scenario = ? ORDER BY year"
    return folder.query(query, company, scenario).set_index("year")


def assert_adds_up(rows):
    """Every balance sheet balances, and own funds and net assets move by what the year kept."""
    rows = rows.sort_values(["company", "scenario", "year"])
    assets = rows["investments"] + rows["recoverables"] + rows["other_assets"]
    assert (assets - rows["reserves"] - rows["other_liabilities"] - rows["net_assets"]).abs().max() < 0.01
    later = rows[rows["year"] > 0]
    moved = rows.groupby(["company", "scenario"])[["net_assets", "own_funds"]].diff().loc[later.index]
    result = later["technical_result"] + later["investment_result"] - later["tax"]
    kept = result - later["dividends"] + later["new_capital"]
    for difference in (
        later["result"] - result,
        moved["net_assets"] - kept,
        moved["own_funds"] - kept - later["admission_change"],
    ):
        assert difference.notna().all()
        assert difference.abs().max() < 0.01
