"""The regime `cusf`, from input files to published views. One folder holds a company for each case."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from cauce.catalog.items import all_items
from cauce.catalog.tables.capital import (
    CAPITAL_COMPONENTS,
    CAPITAL_GAPS,
    REQUIREMENTS,
    RISK_BLOCKS,
    STAND_ALONE_MODULES,
)
from cauce.core.errors import CauceError
from tests.capital.cusf_companies import COMPANIES, Published, write
from tests.folder import CASES, ROOT, Folder

Z = stats.norm.ppf(0.995)


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    return Published(write(Folder(tmp_path_factory.mktemp("cusf")), COMPANIES).run())


def test_the_small_company_of_the_manual(published):
    equity = 2000 * (1 - math.exp(-0.19 * Z))
    rates, curve = rate_loss(Z), curve_loss(Z)
    blocks = {("rrc", "motor"): 2400, ("sonr", "motor"): 360, ("reinsurers", "Re"): -1290 * 0.0005}
    blocks |= {("assets", "equity"): equity, ("assets", "rates_mxn"): rates, ("assets", "curve_mxn"): curve}
    assert published.blocks("small") == pytest.approx(blocks)
    modules = {"rc_tyfs": sum(blocks.values()), "rc_oc": 40, "rc_op": 0.03 * 9000 + 0.03 * 200}
    assert published.amounts("small") == pytest.approx(modules | {"rc_pml": 0, "rc_tyfp": 0, "rc_tyff": 0})
    rcs = sum(modules.values())
    margins = 0.1 * rcs * (2400 * 1.2 + 360) / 2760
    funds = 13_500 + 1290 * 0.9995 - 7450 - margins - 1000 + 500
    row = published.capital.loc["small"]
    assert (row.requirement, row.own_funds, row.cover_ratio) == pytest.approx((rcs, funds, funds / rcs))
    assert (row.status, row.standing) == ("complete", "estimate")
    manual = (ROOT / "docs" / "methods" / "cusf.md").read_text("utf-8")
    for figure in (equity, rates, curve, modules["rc_tyfs"], rcs, margins, funds, funds / rcs):
        assert f"{figure:,.2f}" in manual


def rate_loss(z):
    """The small company's net reserves, paid in the middle of two years, when rates fall from 0."""
    rrc, sonr = 7000 - 1200 * 0.9995, 450 - 90 * 0.9995
    return (0.8 * rrc + sonr) * ((1 - 0.01 * z) ** -0.5 - 1) + 0.2 * rrc * ((1 - 0.01 * z) ** -1.5 - 1)


def curve_loss(z):
    """The same payments, under the worst mix of slope and curvature."""
    flows, terms = (
        np.array([0.8, 0.2]) * (7000 - 1200 * 0.9995) + [450 - 90 * 0.9995, 0],
        np.array([0.5, 1.5]),
    )
    place = np.array([-1, math.log(1.5, 5) - 1])
    moves = np.array([0.005 * place, 0.0025 * (2 * place**2 - 1)])
    mix = moves @ (flows * terms)
    return ((1 - np.multiply.outer(z, mix @ moves / math.hypot(*mix))) ** -terms - 1) @ flows


def test_scaling_every_amount_scales_every_result(published):
    small, large = published.capital.loc["small"], published.capital.loc["thousandfold"]
    assert large.own_funds == pytest.approx(1000 * small.own_funds)
    assert large.cover_ratio == pytest.approx(small.cover_ratio)
    for view in (published.amounts, published.blocks):
        assert view("thousandfold") == pytest.approx({key: 1000 * x for key, x in view("small").items()})


def test_components_and_lines_add_up(published):
    requirement = published.capital.requirement.dropna().to_dict()
    assert set(published.capital.index) == set(COMPANIES)
    assert set(COMPANIES) - set(requirement) == {"unreadable", "only_funds", "run_off"}
    parts = published.components.groupby("company").amount.sum()
    assert parts[list(requirement)].to_dict() == pytest.approx(requirement)
    lines = published.folder.query("SELECT company, sum(allocated) FROM capital_by_line GROUP BY ALL")
    with_lines = {name: rcs for name, rcs in requirement.items() if set(COMPANIES[name]) != {"financials"}}
    assert dict(lines.to_numpy()) == pytest.approx(with_lines)


def test_every_incomplete_result_and_no_other_has_its_gaps_listed(published):
    capital, gaps = published.rows("capital"), published.rows("missing_inputs")
    listed = gaps[gaps.result.isin(capital.regime)].groupby(["company", "result"]).text_en.agg(set)
    incomplete = capital[capital.status == "incomplete"].set_index(["company", "regime"]).missing
    assert set(listed.index) == set(incomplete.index)
    for key, cell in incomplete.items():
        assert all(text in cell for text in listed[key])
        assert len(cell) == sum(len(text) + 2 for text in listed[key]) - 2
    # Words given in place of a gap would pass for the name of an item.
    assert set(gaps.name[gaps.kind == "item"]) <= set(all_items())


@pytest.mark.parametrize(
    ("company", "part", "kind", "name", "line"),
    [
        ("yearbook_line", "rc_tyfs", "reserve", "rrc", "health"),
        ("no_catastrophe", "rc_pml", "reserve", "catastrophe", "earthquake"),
        ("no_prior", "rc_op", "item", "prior_earned_premium", "motor"),
        ("no_holdings", "rc_oc", "dataset", "holdings", None),
        ("bad_row", "own_funds", "rows", "holdings", None),
        ("no_factor", "rc_oc", "column", "risk_weight", None),
        ("credit_balance", "own_funds", "value", "other_liabilities", None),
    ],
)
def test_a_gap_says_what_is_lacking_and_where(published, company, part, kind, name, line):
    gaps = published.rows("missing_inputs").query("result == 'cusf' and company == @company")
    assert [part, kind, name, line or ""] in gaps[["part", "kind", "name", "line"]].fillna("").values.tolist()


def test_a_line_bears_its_own_blocks(published):
    rows = published.folder.query("SELECT line, underwriting FROM capital_by_line WHERE company = 'quake'")
    assert dict(rows.to_numpy()) == pytest.approx({"motor": 2400 + 360, "earthquake": 900 - 500 - 150})


def test_the_catastrophe_reserve_draws_neither_operational_risk_nor_shared_capital(published):
    assert published.detail("quake", "rc_op", "op_reserve_short") == pytest.approx(0.03 * (7450 + 35))
    shared = published.rows("capital_by_line").set_index(["company", "line"]).shared["quake"]
    assert shared["motor"] / shared["earthquake"] == pytest.approx(7450 / 35)


def test_dollar_assets_offset_dollar_reserves(published):
    short = 20 * (500 * 0.7 - 100)
    assert published.blocks("dollars")["assets", "currency_usd"] == pytest.approx(
        short * math.expm1(0.11 * Z)
    )


def test_reinsurers_owe_by_premium_and_own_funds_count_other_assets(published):
    assert published.blocks("panel")["reinsurers", "Shaky"] == pytest.approx(1290 * 0.25 * 0.9)
    margins = 0.1 * published.capital.requirement["panel"] * (2400 * 1.2 + 360) / 2760
    assets = 13_500 + 1290 * (1 - 0.25 * 0.1) + 700
    assert published.detail("panel", "own_funds", "tier_1") == pytest.approx(assets - 7450 - margins - 1000)


def test_unit_linked_business_is_charged_on_its_expenses_instead_of_its_premium(published):
    on_premium = 0.04 * (800 + 800 - 1.1 * 640)
    assert published.amounts("unit_linked")["rc_op"] == pytest.approx(on_premium + 0.25 * (40 + 12))


def test_a_separate_surety_base_enters_only_the_operational_cap(published):
    amounts = published.amounts("surety_base")
    assert (amounts["rc_op"], amounts["rc_tyff"]) == pytest.approx(
        (0.3 * 5 + 0.25 * 0.032 * 200, published.amounts("surety")["rc_tyff"])
    )


def test_more_reinsurance_lowers_the_technical_requirement(published):
    assert published.blocks("ceding")["rrc", "motor"] == pytest.approx(1500)
    assert published.amounts("ceding")["rc_tyfs"] < published.amounts("small")["rc_tyfs"]


def test_a_supplied_module_prevails_with_ours_beside(published):
    row = published.components.loc["module", "rc_tyfs"]
    assert (row.amount, row.source) == (5000, "supplied")
    assert row.computed == pytest.approx(published.amounts("small")["rc_tyfs"])
    assert published.amounts("module")["pml_floor"] == pytest.approx(400)
    assert published.detail("module", "rc_op", "op_cap") == pytest.approx(0.3 * (0.9 * 5000 + 40))


def test_a_supplied_total_prevails_with_ours_beside(published):
    row = published.capital.loc["filed"]
    assert (row.requirement, row.cover_ratio, row.status) == (7000, 0.9, "complete")
    assert published.detail("filed", "rcs", "estimate") == pytest.approx(
        published.capital.requirement["small"]
    )
    assert published.detail("filed", "paid_in_capital", "minimum") == 6 * 5_112_730
    assert {"rcs_not_covered", "paid_in_capital_short"} <= published.rules("filed")
    closing = "SELECT amount FROM closing_balances WHERE company = 'filed' AND item = 'rcs'"
    assert published.folder.value(closing) == 7000
    alone = published.capital.loc["only_filed"]
    assert (alone.requirement, alone.own_funds, alone.status) == (400, 560, "complete")


@pytest.mark.parametrize(
    ("company", "missing", "rule"),
    [
        ("no_holdings", "holdings", "own_funds_incomplete"),
        ("no_prior", "prior_earned_premium (motor)", "rcs_incomplete"),
        ("bad_row", "holdings set aside", "rcs_incomplete"),
        ("no_factor", "risk_weight of loan", "rcs_incomplete"),
        ("invested", "duration or maturity of undated", "rcs_incomplete"),
        ("no_reserves", "reserves", "rcs_incomplete"),
        ("loose_pml", "the line of pml", "rcs_incomplete"),
        ("negative", "rc_oc", "capital_item_out_of_range"),
        ("own_few", "usable scenarios", "too_few_scenarios"),
        ("own_uneven", "usable scenarios", "uneven_scenarios"),
        ("own_assets_only", "the scenarios of non_life", "rcs_incomplete"),
        ("own_claims_only", "the scenarios of assets", "rcs_incomplete"),
        ("no_catastrophe", "catastrophe_reserve (earthquake)", "rcs_incomplete"),
        ("yearbook_line", "rrc of health", "rcs_incomplete"),
        ("negative_premium", "earned_premium of 0 or more", "rcs_incomplete"),
        ("credit_balance", "other_liabilities of 0 or more", "own_funds_incomplete"),
        ("negative_tier", "tier_2 of 0 or more", "own_funds_incomplete"),
        ("line_lost", "financials set aside", "rcs_incomplete"),
        ("funds_lost", "financials set aside", "own_funds_incomplete"),
        ("unreadable", "financials set aside", "rcs_incomplete"),
        ("only_funds", "reserves", "rcs_incomplete"),
        ("surety_no_probability", "claim_payment_probability", "rcs_incomplete"),
        ("surety_percent", "claim_payment_probability", "capital_item_out_of_range"),
        ("surety_bare", "the column `claimed` of bonds, the column `collateral` of bonds", "rcs_incomplete"),
    ],
)
def test_what_is_missing_is_named(published, company, missing, rule):
    row = published.capital.loc[company]
    assert row.status == "incomplete"
    assert missing in row.missing
    assert rule in published.rules(company)


def test_a_module_without_its_input_is_not_a_zero(published):
    cases = {"no_holdings": "rc_oc", "no_factor": "rc_oc", "own_few": "rc_tyfs", "run_off": "rc_tyfs"}
    for company, module in cases.items():
        row = published.components.loc[company, module]
        assert row.source == "not_assessed"
        assert math.isnan(row.amount)


def test_what_is_not_needed_is_not_missed(published):
    assert published.capital.cover_ratio["other_row_lost"] == 3
    assert set(published.capital.status[["other_row_lost", "line_given_up", "own"]]) == {"complete"}


def test_spanish_findings_name_what_is_missing_in_spanish(published):
    messages = published.folder.query("SELECT * FROM findings WHERE rule LIKE '%incomplete'").message
    assert "los renglones apartados de inversiones" in " ".join(messages)
    assert list(messages[messages.str.contains(r"\b(?:of|the|that|or|and|set aside|complete)\b")]) == []


def test_unknown_ratings_count_as_unrated(published):
    assert {"rating_unknown", "company_rating_unknown"} <= published.rules("unrated")
    assert published.blocks("unrated")["reinsurers", "Re"] == pytest.approx(1290 * (1 - 0.042))
    amounts = published.amounts("unrated")
    assert amounts["rc_op"] == pytest.approx(276 + 0.2 * (amounts["rc_tyfs"] + 40))


@pytest.mark.parametrize("company", ["whole_premium", "by_yearbook"])
def test_earned_premium_from_other_sources(published, company):
    assert published.amounts(company)["rc_op"] == pytest.approx(276)
    assert published.capital.status[company] == "complete"


def test_all_of_a_new_company_s_premium_is_growth(published):
    assert published.amounts("no_reserves")["rc_op"] == pytest.approx(0.03 * (500 + 500))


def test_recoveries_lower_only_their_line(published):
    r2 = published.detail("surety_recovering", "rc_tyff", "r2")
    assert (r2["bonds_credit"], r2["bonds_administrative"]) == pytest.approx((2500 * (0.025 - 0.01), 28))


def test_holdings_are_revalued_by_currency(published):
    blocks = {
        name: amount for (kind, name), amount in published.blocks("invested").items() if kind == "assets"
    }
    expected = {
        "rates_usd": 2000 * (1 - (1.05 / (1.05 + 0.006 * Z)) ** 2),
        "currency_usd": 2000 * (1 - math.exp(-0.11 * Z)),
        "currency_udi": 6500 * (1 - math.exp(-0.015 * Z)),
        "spreads": 6000 * (1 - math.exp(-3 * 0.025)),
    }
    # Five coupons, each 182 days, of which the first is two days away.
    years, coupon = np.arange(2, 731, 182) / 365, 0.1 * 182 / 360
    flows, growth = coupon + (years == 2), (1 + coupon) ** (365 / 182)
    expected["rates_eur"] = 2200 * (1 - flows @ (growth + 0.01 * Z) ** -years / (flows @ growth**-years))
    assert {name: blocks[name] for name in expected} == pytest.approx(expected)


def test_own_scenarios_are_added_before_the_quantile(published):
    # Scenario k of 400 loses 2k on assets and gains k on liabilities; the rank is 398.
    assert published.amounts("own")["rc_tyfs"] == 398
    assert published.blocks("own") == {("assets", "assets"): 796, ("liabilities", "non_life"): -3}
    assert "few_scenarios" in published.rules("own")


def test_surety_charges(published):
    r1, r2, r3 = (published.detail("surety", "rc_tyff", item) for item in ("r1", "r2", "r3"))
    credit, administrative, fidelity = "bonds_credit", "bonds_administrative", "bonds_fidelity"
    # A mortgage counts 75%, and a solvency analysis two months late 20%. A released bond's claim stands.
    claims = (500 - 0.75 * 400) * 0.5 + (600 - 0.2 * 600)
    assert r1 == pytest.approx({credit: 0.5 * claims, administrative: 0.1 * 50, fidelity: 0})
    assert r2 == pytest.approx({credit: 2500 * 0.04, administrative: 1400 * 0.02, fidelity: 0})
    # Principal A keeps 500 + 2000, against a limit of 1100. Bond 3's analysis has lapsed.
    assert r3 == pytest.approx({credit: 300 + 1400 + 2000, administrative: 1000 + 0.85 * 400, fidelity: 0})
    assets = sum(published.blocks("surety").values())
    assert published.blocks("surety")["assets", "property"] == pytest.approx(1000 * (1 - math.exp(-0.11 * Z)))
    amounts = published.amounts("surety")
    assert amounts["rc_tyff"] == pytest.approx(295 + 128 + 5040 - 200 + assets)
    assert (amounts["rc_tyfs"], published.capital.status["surety"]) == (0, "complete")


@pytest.mark.slow
def test_a_company_alone_gets_the_same_simulated_figure(tmp_path):
    alone, among = (
        write(Folder(tmp_path / str(len(names))), names, "")
        .compute(REQUIREMENTS)
        .set_index("company")
        .rcs["small"]
        for names in (["small"], ["surety", "small", "ceding"])
    )
    assert alone == among
    shape = np.full((6, 6), 0.25) + 0.75 * np.eye(6)
    shape[0, 1] = shape[1, 0] = 0.5
    z = stats.norm.ppf(special.stdtr(8, stats.multivariate_t(shape=shape, df=8, seed=1).rvs(200_000))).T
    losses = 2000 * (1 - np.exp(-0.19 * z[2])) + rate_loss(z[3]) + 1290 * ((z[4] > 3.2905) - 0.0005)
    losses += curve_loss(z[5])
    for draws, mean, point in ((z[0], 4800, 7200), (z[1], 360, 720)):
        sigma = Z - math.sqrt(Z**2 - 2 * math.log(point / mean))
        losses += mean * np.expm1(sigma * draws - sigma**2 / 2)
    assert alone == pytest.approx(np.quantile(losses, 0.995) + 40 + 276, rel=0.02)


def test_the_variants_are_settings(folder):
    write(folder, ["module", "own"], 'pml_floor = "none"\nmeasure = "tail_mean"')
    amounts = folder.compute(REQUIREMENTS).set_index("company").rcs
    assert amounts["module"] == pytest.approx(5000 - 900 + 40 + 276)
    assert amounts["own"] == pytest.approx(1.3 * (399.5 + 40))


def test_modules_for_the_standard_formula(folder):
    rows = (
        write(folder, ["quake", "no_holdings"]).compute(STAND_ALONE_MODULES).set_index(["company", "module"])
    )
    assert rows.amount["quake", "non_life"] == pytest.approx(2760 + 250)
    assert rows.amount["quake", "default"] == pytest.approx(40)
    assert rows.status["no_holdings", "market"] == "incomplete"
    gaps = folder.compute(CAPITAL_GAPS).query("company == 'no_holdings' and figure == 'market'")
    assert gaps[["kind", "name"]].values.tolist() == [["dataset", "holdings"]]


def test_a_long_series_sets_the_volatility(folder):
    write(folder, ["small"])
    days = pd.date_range(end="2018-12-31", periods=84, freq="ME")
    levels = [math.exp(0.1 * (n // 12 % 2)) for n in range(84)]
    folder.put("series/ipc.csv", pd.DataFrame({"series": "ipc", "date": days, "value": levels}))
    volatility = 0.1 * math.sqrt(72 / 71)
    equity = folder.compute(RISK_BLOCKS).set_index("block").stand_alone["equity"]
    assert equity == pytest.approx(2000 * (1 - math.exp(-volatility * Z)))


def test_correlations_that_cannot_hold_stop_the_run(folder):
    write(folder, ["small"], '[[capital.correlations]]\nbetween = ["motor", "equity"]\nvalue = -0.99')
    with pytest.raises(CauceError, match="not positive semi-definite"):
        folder.compute(CAPITAL_COMPONENTS)


@pytest.mark.slow
def test_real_companies_with_only_a_matrix(folder):
    cells = pd.read_csv(CASES / "surety" / "triangles.csv")
    folder.put("triangles", cells)
    result = Published(folder.run())
    pools = pd.read_csv(CASES / "surety" / "expected_pools.csv").set_index("development").mean_index
    origins = (
        cells[cells.company == "berkley"].groupby("origin").agg({"development": "max", "exposure": "first"})
    )
    expected = sum(exposure * pools[pools.index > age].sum() for age, exposure in origins.to_numpy())
    reserves = folder.query("FROM reserves").set_index("company")
    assert set(zip(reserves.reserve, reserves.method, strict=True)) == {("bonds_in_force", "from_triangle")}
    assert reserves.best_estimate["berkley"] == pytest.approx(expected, rel=1e-6)
    assert result.capital.requirement.to_dict() == pytest.approx(reserves.deviation.to_dict())
    assert set(result.capital.status) == {"incomplete"}
    weights = pd.read_csv(CASES / "surety" / "expected_factors.csv").set_index("company").z
    used = dict(folder.query("SELECT company, z FROM future_bond_claims WHERE z > 0").to_numpy())
    assert used == pytest.approx(weights[["chubb", "sofimex"]].to_dict(), rel=1e-5)
