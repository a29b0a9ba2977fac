"""Whatever keeps a booked reserve from being complete is a row of `missing_inputs`."""

from datetime import date

from assets.step import steps_to
from cauce.catalog.settings import Settings
from cauce.catalog.tables.reserves import RESERVES, UNVALUED_RESERVES
from cauce.catalog.tables.run import MISSING_INPUTS
from cauce.core.figures import given
from cauce.core.gaps import Gap
from cauce.reserves.booking import book
from cauce.reserves.estimate import Estimate, Key
from cauce.reserves.estimates import Estimates
from cauce.valuation import Valuation
from pipelines import runner
from tests.reserves import test_missing_and_odd as odd
from tests.reserves.book import FINANCIALS, fill

MONTH = date(2018, 12, 31)


def valued(folder, *tables):
    with runner.trial(folder.home, MONTH) as run:
        runner.execute_all(run, steps_to("risk_margin"))
        return set(run.computed), *map(run.read, tables)


def keys(rows, *columns):
    return set(rows[list(columns)].itertuples(index=False, name=None))


def test_each_incomplete_or_unvalued_reserve_says_what_it_lacks_and_no_other_does(folder):
    factors = odd.FACTORS.rstrip() + "\n    marine,0.6,0.1,0.1,,\n"
    policies = odd.POLICIES.rstrip() + f"\n    refused,marine,1,{odd.HALF},1000,,,,\n"
    changes = {"bonds": None, "yearbooks": None, "reinsurance": None}
    fill(folder, policies=policies, financials=odd.FINANCIALS, market_factors=factors, **changes)
    _, reserves, unvalued, missing = valued(folder, RESERVES, UNVALUED_RESERVES, MISSING_INPUTS)
    missing = missing[missing["result"].isin({*reserves["reserve"], *unvalued["reserve"]})]
    short = keys(reserves.query("status == 'incomplete'"), "company", "line", "reserve")
    assert keys(missing, "company", "line", "result") == short | keys(unvalued, "company", "line", "reserve")
    assert keys(missing, "company", "result", "kind", "name") >= {
        ("euros", "rrc", "series", "eur"),
        ("no_alpha", "rrc", "factor", "admin_expense"),
        ("no_factor", "rrc", "factor", "mean"),
        ("no_rcs", "rrc", "item", "rcs"),
        ("refused", "rrc", "value", "market_factors"),
        ("sound", "sonr", "factor", "sonr_mean"),
        ("cheap", "catastrophe", "item", "catastrophe_reserve"),
    }
    # The first policy of all_bad starts after the month, so only the second is left out of it.
    rows = missing.query("kind == 'rows' and result == 'rrc'")
    assert keys(rows, "company", "name", "amount") == {
        ("bad_row", "policies", 300),
        ("all_bad", "policies", 400),
    }


def test_any_method_can_be_booked_even_where_nothing_else_values_the_reserve():
    valuation = Valuation(MONTH, settings=Settings(booking=[{"method": "mine", "company": "a"}]))
    estimates = Estimates(valuation)
    for company in "ab":
        estimates.unvalued(company, "motor", "sonr", Gap("dataset", "triangles"))
        mine = Estimate(given("best_estimate", 7))
        estimates.add(Key(company, "motor", "MXN", "sonr"), "mine", mine, is_default=False)
    estimates.close()
    a, b = book(valuation)
    assert (a["method"], a["best_estimate"], a["status"], b["status"]) == (
        "mine",
        7,
        "complete",
        "incomplete",
    )
    assert valuation.read(UNVALUED_RESERVES)["company"].tolist() == ["b"]
    assert keys(valuation.read(MISSING_INPUTS), "company", "name") == {("b", "booking"), ("b", "triangles")}


def test_correcting_liabilities_values_no_reserve_again(folder):
    def computed(amount):
        rows = f"{FINANCIALS.rstrip()}\n    a,2018-12,other_liabilities,{amount},\n"
        return valued(fill(folder, financials=rows))[0]

    steps = {step.name for step in steps_to("risk_margin") if step.group in ("market", "reserves")}
    assert {"loss_factors", "claims_triangles", "outstanding_claims", "risk_margin"} <= steps <= computed(5)
    assert not steps & computed(6)
