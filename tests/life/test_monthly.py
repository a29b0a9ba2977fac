"""The monthly projection, against the plain one on random policies of every kind."""

import subprocess
import sys
from datetime import date, timedelta
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from cauce.life import portfolio, value_policies
from cauce.life.records import COMPONENTS
from tests.folder import ROOT, environment
from tests.life import month_by_month
from tests.life.month_by_month import monthly

MONTH = date(2019, 2, 28)
CURVE = pd.DataFrame({"currency": "MXN", "term": [1, 3, 30], "rate": [0.02, 0.07, 0.06]})
LAST_AGE, SELECT = 100, (0.6, 0.8)
EARLY_LAPSES = [0.3 if month % 6 == 5 else 0.01 for month in range(15)]
FUND = {"premium_charge": 0.1, "fund_charge": 0.015, "policy_fee": 240, "surrender_charge": 0.04}
FUND |= {"cost_of_insurance": 1.2, "guaranteed_rate": 0.04}
EVERY = {"Mensual": 1, "Bimestral": 2, "Trimestral": 3, "Semestral": 6, "Anual": 12}
LOADINGS = {1: 0.08, 2: 0.07, 3: 0.06, 6: 0.04, 12: 0}
HEADS = {
    "term": {
        "cover": "term",
        "disability_table": "disability",
        "disability_benefit": 0.5,
        "smoker_table": "smokers",
    }
    | {"reinsurance_commission": 0.3, "monthly_lapse_table": "early", "female_setback": 3},
    "whole_life": {"cover": "whole_life", "mortality_factor": 1.2, "risk_premium_rate": 0.9},
    "endowment": {"cover": "endowment", "retention_limit": 150_000, "non_smoker_setback": 2},
    "annuity": {
        "cover": "annuity",
        "payments_a_year": 4,
        "improvement_table": "better",
        "improvement_from": 2009,
    },
    "universal": {"cover": "endowment"} | FUND,
    "linked": {"cover": "whole_life", "fund_on_death": "added"} | FUND,
}


def ultimate(age):
    return 0.0004 * 1.07**age


@cache
def spot(term):
    return float(np.interp(term, CURVE["term"], CURVE["rate"]))


def tables():
    by_age = {
        "usual": ultimate,
        "smokers": lambda age: 1.5 * ultimate(age),
        "disability": lambda age: 1e-4 * age,
    }
    by_age |= {"better": lambda age: 0.03 - age / 5000, "lapse": lambda year: 0.03 + 0.4 / (1 + year)}
    rows = [(name, age, rate(age), None) for name, rate in by_age.items() for age in range(LAST_AGE + 1)]
    rows += [
        ("usual", age, share * ultimate(age), year)
        for year, share in enumerate(SELECT)
        for age in range(LAST_AGE + 1)
    ]
    rows += [("early", month, rate, None) for month, rate in enumerate(EARLY_LAPSES)]
    return pd.DataFrame(rows, columns=["table", "age", "rate", "select_year"])


def products():
    usual = {
        "mortality_table": "usual",
        "lapse_table": "lapse",
        "expense_inflation": 0.03,
        "admin_rate": 0.05,
    }
    usual |= {"monthly_loading": 0.08, "quarterly_loading": 0.06, "half_yearly_loading": 0.04}
    years = (
        {"duration": 0, "acquisition_rate": 0.4, "acquisition_amount": 300, "select_factor": 0.9},
        {"duration": 1, "acquisition_rate": 0.03, "dividend_rate": 0.02},
        {"duration": 3, "acquisition_rate": 0.03, "dividend_rate": 0.02, "admin_amount": 150},
    )
    return pd.DataFrame(
        {"product": name} | usual | head | year for name, head in HEADS.items() for year in years
    )


def scale(age, year):
    return min(year, 10) * (0.03 + age / 2000)


def surrender_values():
    rows = [
        (name, age, year, scale(age, year))
        for name in ("whole_life", "endowment")
        for age in range(15, 100)
        for year in (0, 10)
    ]
    return pd.DataFrame(rows, columns=["product", "issue_age", "year", "value"])


def book(seed, count):
    random, rows = np.random.default_rng(seed), []
    for n in range(count):
        product = list(HEADS)[n % len(HEADS)]
        lifelong = HEADS[product]["cover"] == "whole_life"
        term = int(random.choice([5, 12, 18, 31, 48, 60]))
        start = MONTH - timedelta(int(random.integers(-90, 29 * term)))
        if random.random() < 0.3:
            start = start.replace(day=1) - timedelta(
                1 if start.replace(day=1) > MONTH - timedelta(28 * term) else 0
            )
        assured = float(random.integers(1, 40) * 1e4)
        rows.append(
            {"policy": str(n), "product": product, "start": start, "issued": min(start, MONTH)}
            | {"issue_age": int(random.integers(95, 100) if lifelong else random.integers(20, 70))}
            | {"term_years": np.nan if lifelong else (term - 0.4 * (n % 5 == 0)) / 12, "sum_assured": assured}
            | {"premium_months": int(random.integers(1, term)), "premium": assured * random.uniform(0, 0.4)}
            | {"premium_mode": random.choice(list(EVERY)), "retention": random.choice([1, 0.6])}
            | {"sex": random.choice(["M", "F"]), "smoker": random.choice(["smoker", "non_smoker", None])}
            | {"extra_mortality": random.choice([0, 0.5]), "flat_extra": random.choice([0, 0.002])}
            | {"fund_value": random.uniform(0, 1.2) * assured if "fund_charge" in HEADS[product] else np.nan}
            | {"deferred_years": int(product == "annuity" and term > 12 and random.integers(2))}
            | {"status": random.choice(["in_force", "paid_up"], p=[0.85, 0.15])}
        )
    return pd.DataFrame(rows)


def contract(row):
    head, assured, smokes = (
        HEADS[row.product],
        row.sum_assured,
        row.smoker == "smoker" and row.product == "term",
    )
    age = row.issue_age - (row.sex == "F") * head.get("female_setback", 0)
    age -= (row.smoker == "non_smoker") * head.get("non_smoker_setback", 0)
    term, every, annuity = (
        999 if np.isnan(row.term_years) else round(12 * row.term_years, 9),
        EVERY[row.premium_mode],
        row.product == "annuity",
    )

    def table(year):
        if age + year >= LAST_AGE:
            return 1
        return ultimate(age + year) * (1.5 if smokes else SELECT[year] if year < 2 else 1)

    def q(year):
        rate = (
            table(year) * head.get("mortality_factor", 1) * (1 if year else 0.9) * (1 + row.extra_mortality)
        )
        rate *= (0.97 + (age + year) / 5000) ** (row.start.year + year - 2009) if annuity else 1
        return 1 if table(year) == 1 else rate + row.flat_extra

    stopped_early = (
        row.status == "paid_up" and month_by_month.months_on(row.start, row.premium_months) > MONTH
    )

    def w(month):
        if stopped_early and "fund_charge" not in head:
            return 0
        if row.product == "term" and month < len(EARLY_LAPSES):
            return EARLY_LAPSES[month]
        return 0 if annuity and month >= 12 * row.deferred_years else monthly(0.03 + 0.4 / (1 + month // 12))

    return SimpleNamespace(
        start=row.start,
        term=term,
        q=q,
        w=w,
        i=lambda year: 1e-4 * (age + year) * (row.product == "term"),
        tariff=lambda year: table(year) * (1 + row.extra_mortality) + row.flat_extra,
        death=assured * (not annuity),
        disability=assured / 2,
        maturity=assured * (head["cover"] == "endowment"),
        annuity=lambda month: assured / 4 * (annuity and month >= 12 * row.deferred_years and month % 3 == 2),
        surrender=lambda year: assured * scale(age, year) * (row.product in ("whole_life", "endowment")),
        paying=0 if row.status == "paid_up" else row.premium_months,
        every=every,
        instalment=row.premium / len(range(0, min(int(np.ceil(term)), 12), every)),
        loading=LOADINGS[every],
        commission=lambda year: 0.03 if year else 0.4,
        issue_cost=lambda year: 0 if year else 300,
        dividend=lambda year: 0.02 * row.premium if year else 0,
        admin=lambda year: 150 if year >= 3 else 0.05 * row.premium,
        inflation=0.03,
        ceded=1 - min(row.retention, head.get("retention_limit", np.inf) / assured),
        reinsurance_commission=head.get("reinsurance_commission", 0),
        risk_rate=head.get("risk_premium_rate", head.get("cost_of_insurance")),
        fund=row.fund_value,
        savings=FUND | {"added": "fund_on_death" in head} if "fund_charge" in head else None,
    )


def valued(policies, **options):
    valuation = value_policies(
        policies, products(), CURVE, MONTH, tables=tables(), surrender_values=surrender_values(), **options
    )
    assert valuation.rejected.empty, valuation.rejected["reason"].tolist()
    return valuation


@pytest.mark.parametrize(
    ("seed", "claims_paid", "share"), [(1, "end", 1.0), (2, "middle", 0.5), (3, "start", 0.0)]
)
def test_the_kernel_agrees_with_the_plain_projection(seed, claims_paid, share):
    policies = book(seed, 90)
    results = valued(policies, claims_paid=claims_paid).policies
    assert len(results) > 80
    for row, got in zip(policies.loc[results.index].itertuples(), results.to_dict("records"), strict=True):
        expected = month_by_month.value(contract(row), MONTH, spot, share)
        got["best_estimate"] -= got["fund_floor"]
        assert {name: got[name] for name in expected} == pytest.approx(expected, rel=1e-9, abs=1e-6), row
    assert (results[list(expected)].abs() > 1).any().all()


def test_cash_flows_and_yearly_flows_are_worth_the_present_values():
    # These start at a month's end, so their flows fall on whole months.
    policies = book(4, 120)
    ends = pd.to_datetime(policies["start"]) + pd.offsets.MonthEnd(0)
    valuation = valued(policies.assign(start=ends))
    flows, yearly = valuation.flows, valuation.yearly

    def v(years):
        return np.array([(1 + spot(year)) ** -year for year in years])

    for name in COMPONENTS:
        assert flows[name] @ v(flows["months_ahead"] / 12) == pytest.approx(valuation.policies[name].sum()), (
            name
        )
    ceded = (flows["ceded_claims"] - flows["ceded_premiums"]) @ v(flows["months_ahead"] / 12)
    assert ceded == pytest.approx(valuation.policies["ceded"].sum())
    present = yearly["opening_flow"] @ v(yearly["year"]) + yearly["closing_flow"] @ v(yearly["year"] + 1)
    assert present == pytest.approx(valuation.policies["best_estimate"].sum())


def test_no_figure_depends_on_the_number_of_threads(monkeypatch):
    policies, results = book(5, 300), []
    monkeypatch.setattr(portfolio, "POLICIES_PER_LOT", 7)
    for count in (1, 5):
        monkeypatch.setattr(portfolio, "threads", lambda count=count: count)
        results.append(valued(policies))
    for name in ("policies", "yearly", "flows"):
        pd.testing.assert_frame_equal(*(getattr(one, name) for one in results), check_exact=True)


@pytest.mark.slow
def test_a_month_without_life_policies_does_not_import_numba(tmp_path):
    script = "import sys, pathlib, tests.folder; one = tests.folder.Folder(pathlib.Path(sys.argv[1]))"
    script += "; one.put('financials', sys.argv[2]); one.run()"
    financials = "company,month,item,amount\na,2018-12,life_best_estimate,5"
    command = [sys.executable, "-c", f"{script}; assert 'numba' not in sys.modules", tmp_path, financials]
    subprocess.run(command, check=True, cwd=ROOT, env=environment())
