from datetime import date
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cauce.catalog.parameters import Parameters
from cauce.life import portfolio, value_policies
from cauce.life.calendar import elapsed_years
from cauce.life.run_off import year_end_flows
from cauce.valuation.mortality import RateTables
from tests.folder import CASES
from tests.life.by_hand import NAMES, Contract

MONTH = date(2018, 12, 31)
CURVE = pd.DataFrame({"currency": "MXN", "term": [1, 10, 30], "rate": [0.04, 0.07, 0.06]})
LAPSE = [0.6, 0.45, *(0.02 + 0.1 / n for n in range(1, 99))]
DISABILITY = [0.0002 * 1.05**age for age in range(111)]
TABLES = pd.concat(
    pd.DataFrame({"table": name, "age": range(len(rates)), "rate": rates})
    for name, rates in (("lapse", LAPSE), ("disability", DISABILITY))
)
MORTALITY = pd.read_csv(CASES / "life" / "mortality_tables.csv").set_index(["table_id", "age"])["qx"]
LOSSES = [f"{name}_loss" for name in portfolio.SCENARIOS]


@cache
def spot(term):
    return float(np.interp(term, CURVE["term"], CURVE["rate"]))


def surrender(d):
    return min(0.05 * d, 0.9)


def products(inflation=0.03):
    usual = {"mortality_table": "CNSF_2000_I", "lapse_table": "lapse", "expense_inflation": inflation}
    heads = {
        "term": usual | {"disability_table": "disability", "reinsurance_commission": 0.3},
        "whole_life": usual | {"mortality_factor": 1.2},
        "endowment": usual,
        "annuity": usual | {"mortality_table": "EMSSA_97", "revisable": True},
    }
    return pd.DataFrame(
        {"product": cover, "duration": d, "cover": cover, "admin_rate": 0.05, "surrender_value": surrender(d)}
        | {"acquisition_rate": 0.4 if d == 0 else 0.03, "admin_amount": 150 if d >= 4 else None}
        | ({"disability_benefit": 0.5, "surrender_value": surrender(d) / 20} if cover == "term" else {})
        | (head if d == 0 else {})
        for cover, head in heads.items()
        for d in range(19)
    )


def book(seed, count, anniversary=False):
    random = np.random.default_rng(seed)
    cover = random.choice(["term", "whole_life", "endowment", "annuity"], count)
    lifelong = (cover == "whole_life") | ((cover == "annuity") & (random.random(count) < 0.5))
    term = np.where(lifelong, np.nan, random.integers(2, 16, count))
    span = np.nan_to_num(term, nan=12).astype(int)
    years, days = random.integers(0, span), random.integers(1, 365, count) * (random.random(count) < 0.7)
    start = [
        pd.Timestamp(2018 - k, 12, 31) - pd.Timedelta(days=0 if anniversary else d)
        for k, d in zip(years, days, strict=True)
    ]
    assured = random.integers(1, 50, count) * 1e4
    return pd.DataFrame(
        {"policy": range(count), "product": cover, "start": start, "term_years": term, "sum_assured": assured}
        | {"issue_age": np.where(lifelong, random.integers(70, 85, count), random.integers(20, 70, count))}
        | {"sex": random.choice(["M", "F"], count), "premium": assured * random.uniform(0, 0.15, count)}
        | {"premium_years": random.integers(0, span + 1), "retention": random.choice([1, 0.6], count)}
        | {"deferred_years": np.where(cover == "annuity", random.integers(0, span), 0)}
    )


def valued(policies, month=MONTH, curve=CURVE, rows=None, **options):
    rows = products() if rows is None else rows
    valuation = value_policies(policies, rows, curve, month, tables=TABLES, steps="yearly", **options)
    assert valuation.rejected.empty, valuation.rejected["reason"].tolist()
    return valuation


def contract(row, exposure=1.0):
    cover, assured, annuity = row.product, row.sum_assured, row.product == "annuity"
    table = MORTALITY[{"M": "EMSSAH_97", "F": "EMSSAM_97"}[row.sex] if annuity else "CNSF_2000_I"]
    n = table.index.max() + 1 - row.issue_age if np.isnan(row.term_years) else int(np.ceil(row.term_years))
    years, factor = range(n), 1.2 if cover == "whole_life" else 1
    premium = [row.premium * (d < row.premium_years) for d in years]
    paid = [annuity and d >= row.deferred_years for d in years]
    return Contract(
        years=n,
        q=[min(table[row.issue_age + d] * factor, 1) for d in years],
        i=[DISABILITY[row.issue_age + d] * (cover == "term") for d in years],
        w=[LAPSE[d] * (not paid[d]) for d in years],
        death=[assured * (not annuity)] * n,
        disability=[assured / 2] * n,
        survival=[assured * (paid[d] or (cover == "endowment" and d == n - 1)) for d in years],
        surrender=[assured * surrender(d) / (20 if cover == "term" else 1) for d in years],
        premium=premium,
        admin=[150 if d >= 4 else 0.05 * row.premium for d in years],
        acquisition=[premium[d] * (0.03 if d else 0.4) for d in years],
        spot=spot,
        inflation=0.03,
        ceded=1 - row.retention,
        commission=0.3 * (cover == "term"),
        exposure=exposure,
    )


def assert_agrees(got, by_hand, k, f):
    expected = by_hand.value(k, f)
    for name in (*NAMES, "best_estimate", "ceded"):
        assert getattr(got, name) == pytest.approx(expected[name], abs=1e-6), (name, got)
    for name in set(portfolio.SCENARIOS) - {"revision"}:
        assert getattr(got, f"{name}_loss") == pytest.approx(by_hand.loss(k, f, name), abs=1e-6), (name, got)


def test_every_cover_and_shock_agrees_with_a_policy_by_policy_calculation():
    policies = book(1, 60)
    # Twins share a projection, and differ in the years in which a lapse costs money.
    policies = pd.concat(
        [policies, policies.iloc[:15].assign(premium=90.0, retention=0.25)], ignore_index=True
    )
    results = valued(policies).policies
    for row, got in zip(policies.itertuples(), results.itertuples(), strict=True):
        k, f = divmod(got.elapsed_years, 1)
        assert_agrees(got, contract(row), int(k), f)
        revisable = got.survival * row.retention * (row.product == "annuity")
        assert got.revision_loss == pytest.approx(0.03 * revisable)
    assert (results[LOSSES] > 1).any().all()


@pytest.mark.parametrize(
    ("term", "start", "left"), [(1, "2018-10-19", 0.8), (0.5, "2018-10-19", 0.3), (1, "2018-12-31", 1)]
)
def test_short_term_cover_counts_only_the_unexpired_part(term, start, left):
    policies = book(1, 1).assign(
        product="term", start=start, term_years=term, premium_years=1, deferred_years=0, issue_age=40
    )
    got = next(valued(policies).policies.itertuples())
    row = next(policies.assign(premium_years=int(left == 1)).itertuples())
    assert got.term == "short"
    assert_agrees(got, contract(row, exposure=left), 0, 0)


def test_an_endowment_is_worth_its_sum_assured_on_the_eve_of_maturity():
    policies = book(1, 1).assign(product="endowment", start="2009-01-01", term_years=10, deferred_years=0)
    got = valued(policies.assign(premium_years=10, sum_assured=1e5, issue_age=30)).policies
    assert got["best_estimate"].item() == pytest.approx(1e5, rel=1e-3)


def test_mass_lapse_strain_and_capital_at_risk_are_net_of_reinsurance():
    policies = book(1, 1, anniversary=True).assign(product="endowment", start="2014-12-31", term_years=15)
    policies = policies.assign(
        premium_years=15, sum_assured=1e5, premium=9e3, retention=0.6, deferred_years=0
    )
    got, expected = valued(policies).policies.iloc[0], contract(next(policies.itertuples())).value(4, 0)
    net = expected["best_estimate"] - expected["ceded"]
    assert got["surrender_value"] == pytest.approx(15_000)
    assert got["strain"] == pytest.approx(15_000 - net)
    assert got["capital_at_risk"] == pytest.approx(60_000 - net)


def test_an_annuity_can_be_surrendered_only_until_it_is_being_paid():
    annuity = book(1, 1).assign(product="annuity", start="2014-12-31", term_years=15, sum_assured=1e3)
    got = valued(pd.concat([annuity.assign(deferred_years=n) for n in (0, 3, 4)], ignore_index=True)).policies
    assert got["surrender_value"].tolist() == pytest.approx([0, 0, 150])


@pytest.mark.parametrize(("cover", "scenario"), [("annuity", "longevity"), ("term", "mortality")])
def test_the_charge_runs_off_with_the_table_that_costs_more(cover, scenario):
    policies = book(1, 1).assign(
        product=cover, start="2016-12-31", term_years=9, premium_years=1, deferred_years=0
    )
    policies = policies.assign(retention=1.0)
    base, valuation = contract(next(policies.itertuples())), valued(policies)
    shocked, stress = base.shocked(scenario, 2), []
    for t in range(7):
        heavy, light = (one.totals(one.present(2, t))["best_estimate"] for one in (shocked, base))
        stress.append(
            (heavy - light) * np.prod([1 - base.q[d] - base.i[d] - base.w[d] for d in range(2, 2 + t)])
        )
    assert valuation.yearly["stress"].tolist() == pytest.approx(stress)
    weight = sum(amount * base.v(t + 1) for t, amount in enumerate(stress))
    assert valuation.policies["margin_weight"].item() == pytest.approx(weight)


def test_year_end_flows_put_each_opening_flow_with_the_year_before():
    yearly = pd.DataFrame({"opening_flow": [-1, -20, -300], "closing_flow": [4e3, 5e4, 6e5]})
    assert year_end_flows(yearly).tolist() == [3_979, 49_700, 600_000]


@pytest.mark.parametrize(
    ("column", "ages", "rates", "words"),
    [
        ("mortality_table", range(101), [0.2 * 1.04**age for age in range(101)], "per thousand"),
        ("lapse_table", range(1, 30), 0.05, "from 0"),
    ],
)
def test_a_table_that_would_be_misread_is_refused(column, ages, rates, words):
    policy = book(1, 1).assign(product="own", start="2016-12-31", issue_age=20, term_years=5, premium_years=5)
    product = pd.DataFrame(
        [{"product": "own", "cover": "term", "mortality_table": "CNSF_2000_I", column: "own"}]
    )
    table = pd.DataFrame({"table": "own", "age": ages, "rate": rates})
    valuation = value_policies(policy.assign(deferred_years=0), product, CURVE, MONTH, tables=table)
    assert valuation.policies.empty and words in valuation.rejected["reason"].item().en


@settings(max_examples=3)
@given(st.integers(0, 10_000))
def test_a_zero_shock_changes_nothing(seed):
    zero = Parameters(overrides={f"life.shock.{name}": 0 for name in Parameters().table("life.shock")})
    still, usual = (valued(book(seed, 40), parameters=p).policies for p in (zero, Parameters()))
    assert not still[LOSSES].to_numpy().any()
    assert still["best_estimate"].equals(usual["best_estimate"])


@settings(max_examples=3)
@given(st.integers(0, 10_000), st.floats(0, 0.12))
def test_a_reserve_rolls_forward_into_next_years(seed, rate):
    policies, flat = book(seed, 25, anniversary=True), CURVE.assign(rate=rate)
    now, later = (
        valued(policies, month, flat, products(inflation=0)).policies["best_estimate"]
        for month in (MONTH, date(2019, 12, 31))
    )
    for row in policies.itertuples():
        c, k = contract(row), 2018 - row.start.year
        invested = (now[row.Index] + c.premium[k] - c.admin[k] - c.acquisition[k]) * (1 + rate)
        w = min(c.w[k], 1 - c.q[k] - c.i[k])
        exits = c.q[k] * c.death[k] + c.i[k] * c.disability[k] + w * c.surrender[k]
        held = (1 - c.q[k] - c.i[k] - w) * (c.survival[k] + later.get(row.Index, 0))
        assert invested == pytest.approx(exits + held, abs=1e-6)


def test_yearly_flows_discount_to_the_best_estimate():
    valuation = valued(book(3, 200))
    yearly, t = valuation.yearly, np.arange(len(valuation.yearly) + 1)
    v = (1 + np.interp(t, CURVE["term"], CURVE["rate"])) ** -t
    present = yearly["opening_flow"] @ v[:-1] + yearly["closing_flow"] @ v[1:]
    assert present == pytest.approx(valuation.policies["best_estimate"].sum(), rel=1e-12)


def test_a_policys_figures_do_not_depend_on_its_neighbours(monkeypatch):
    # Most have twins with other amounts, so that a projection is shared by few or many.
    random = np.random.default_rng(2)
    policies = book(2, 30).iloc[random.integers(0, 30, 600) ** 2 // 30].reset_index(drop=True)
    policies["premium"] *= random.uniform(0.2, 2, 600)
    policies["retention"] = random.choice([1, 1, 0.3], 600)
    whole = valued(policies)
    together = whole.policies
    monkeypatch.setattr(portfolio, "POLICIES_PER_LOT", 23)
    shuffled = valued(policies.sample(frac=1, random_state=1))
    pd.testing.assert_frame_equal(shuffled.policies.sort_index(), together, check_exact=True)
    pd.testing.assert_frame_equal(shuffled.yearly, whole.yearly, rtol=1e-12)
    pd.testing.assert_frame_equal(valued(policies.iloc[[7]]).policies, together.iloc[[7]], check_exact=True)


def test_elapsed_years_count_anniversaries_and_days():
    starts = pd.Series(pd.to_datetime(["2016-02-29", "2018-03-01", "2019-02-28", "2015-08-31"]))
    assert elapsed_years(starts, date(2019, 2, 28)) == pytest.approx([3, 364 / 365, 0, 3 + 181 / 365])


def test_the_shipped_tables_are_the_published_ones():
    tables = RateTables()
    for (name, age), q in MORTALITY.items():
        assert tables.get(name, "F" if name == "EMSSAM_97" else "M").rates[age] == q
    assert tables.get("EMSSAH_97", "F") is None


def test_a_users_table_replaces_the_shipped_one_and_keeps_its_gaps():
    rows = pd.DataFrame({"table": "CNSF_2000_I", "sex": "M", "age": [60, 62, 63], "rate": [0.1, 0.2, 0.3]})
    tables = RateTables(rows)
    assert tables.get("CNSF_2000_I", "F") is None
    table = tables.get("CNSF_2000_I", "M")
    assert [table.covers(age) for age in (59, 60, 62, 64)] == [False, False, True, False]
    assert table.closed()[62:].tolist() == [0.2, 1.0]
