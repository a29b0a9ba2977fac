"""The thesis's worked examples, and the earning curves against numerical integration."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from cauce.catalog.tables.reserves import POLICY_RESERVES
from cauce.core.figures import given
from cauce.reserves import capital_base, risk_margin, risk_premium_rate, unexpired_risk
from cauce.reserves.accumulating import catastrophe_cap
from cauce.sql import statement
from tests.folder import CASES, Folder

EXAMPLES = [
    (
        row.quantity,
        {k: float(v) for k, v in (pair.split("=") for pair in row.arguments.split())},
        row.expected,
    )
    for row in pd.read_csv(CASES / "surety" / "worked_examples.csv").itertuples()
]
MONTH = pd.Timestamp("2018-12-31")
BY_FORMULA = {
    "capital_base": lambda a: capital_base(**a),
    "risk_margin": lambda a: risk_margin(a["capital_base"], a["duration"], 0.1),
    "bel_risk": lambda a: unexpired_risk(**a, p995=1).best_estimate,
    "deviation": lambda a: unexpired_risk(**a).deviation,
}
# The example's floor of 16.48% is above the 15% that a policy may have, so it is tested on the macro.
BY_POLICY = [e for e in EXAMPLES if e[0].startswith(("fnd", "duration")) and e[0] != "fnd_open_ended"]


def policy(name, gone, term, **columns):
    start = MONTH - pd.Timedelta(days=gone)
    row = {"company": "a", "line": "caucion", "policy": name, "premium": 1000.0, "issued": min(start, MONTH)}
    return row | {"start": start, "end": start + pd.Timedelta(days=term)} | columns


def example_policy(number, quantity, a):
    curve = quantity.removeprefix("fnd_") if quantity.startswith("fnd") else "linear"
    terms = {name: a[name] for name in ("delta", "tau", "extension_days") if name in a}
    return policy(
        f"e{number}", a.get("t", 0), a.get("T") or a["days"], curve=curve, open_ended="tau" in a, **terms
    )


def height(days, term, curve, delta=1, periods=1, delay_days=0, beta=0):
    u = np.clip(days / term, 0, 1)
    k = np.minimum(np.floor(u * periods + 1e-12) + 1, periods)
    heights = {
        "linear": 1 - u,
        "power": (1 - u) ** delta,
        "inverse": (1 - u) ** (1 / delta),
        "reviewed": (periods - k) / periods + np.abs(k - u * periods) ** (periods * delta) / periods,
        "delayed": np.where(days <= delay_days, 1, beta + (1 - beta) * (term - days) / (term - delay_days)),
    }
    return heights[curve]


CURVES = [
    (gone, terms)
    for gone in (-20, 0, 50, 200, 333, 799)
    for terms in (
        {"curve": "linear"},
        {"curve": "power", "delta": 0.3},
        {"curve": "inverse", "delta": 0.4},
        {"curve": "reviewed", "delta": 0.6, "periods": 4},
        {"curve": "delayed", "delay_days": 100},
        {"curve": "delayed", "delay_days": 100, "beta": 0.2},
    )
]
PLANS = {"technical_rate": 0.05, "line": "motor", "retention": 0.75}


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    rows = [example_policy(n, quantity, arguments) for n, (quantity, arguments, _) in enumerate(BY_POLICY)]
    rows += [policy(f"c{n}", gone, 800, **terms) for n, (gone, terms) in enumerate(CURVES)]
    rows += [
        policy("multi", 365 + 100, 4 * 365 + 1, plan="multi_year", acquisition=0.1, **PLANS),
        policy("multi_last", 2 * 365 + 100, 3 * 365, plan="multi_year", acquisition=0.1, **PLANS),
        policy("endowment", 73, 365, plan="endowment", risk_premium=900, **PLANS),
        policy("instant", 0, 0),
        policy("open_halfway", 365, 730, open_ended=True, tau=0.1, extension_days=730),
        policy("open_past_its_end", 1000, 730, open_ended=True),
        policy("long_endowment", 73, 4000, plan="endowment", risk_premium=900, **PLANS),
        policy("curved_plan", 73, 730, plan="multi_year", curve="power", delta=0.5, **PLANS),
    ]
    folder = Folder(tmp_path_factory.mktemp("examples"))
    folder.put("policies", pd.DataFrame(rows).convert_dtypes())
    folder.put("market_factors", "line,mean,p995,admin_expense\ncaucion,0.5,1,0.1\nmotor,0.6,1,0.1")
    return folder.compute(POLICY_RESERVES).set_index("policy")


@pytest.mark.parametrize(("quantity", "arguments", "expected"), [e for e in EXAMPLES if e[0] in BY_FORMULA])
def test_formulas(quantity, arguments, expected):
    assert BY_FORMULA[quantity](arguments).value == approx(expected, abs=1e-6)


@pytest.mark.parametrize("number", range(len(BY_POLICY)))
def test_fractions_and_durations(valued, number):
    quantity, _, expected = BY_POLICY[number]
    column = "unearned_fraction" if quantity.startswith("fnd") else "duration"
    assert valued.loc[f"e{number}", column] == approx(expected, abs=1e-6)


def test_an_open_ended_policy_keeps_its_floor_at_its_nominal_end():
    ((_, a, expected),) = (e for e in EXAMPLES if e[0] == "fnd_open_ended")
    db = duckdb.connect().execute(statement("earning").split("-- Premium earned after")[0])
    query = "SELECT unearned_on(?::INTEGER, 0, ?::INTEGER, 'linear', 1, 1, 0, 0, ?)"
    assert db.execute(query, [a["t"], a["T"], a["tau"]]).fetchall() == [(approx(expected),)]


def test_the_extension_weighs_more_as_an_open_ended_policy_runs_off(valued):
    rows = valued.loc[["open_halfway", "open_past_its_end"]]
    assert rows["unearned_fraction"].tolist() == approx([0.5, 0.1])
    assert rows["duration"].tolist() == approx([0.5 + 0.1 / 0.5 * 2, 1])


def test_every_curve_and_the_area_under_it(valued):
    for number, (gone, terms) in enumerate(CURVES):
        row, now = valued.loc[f"c{number}"], height(np.array(gone), 800, **terms)
        days = np.linspace(gone, 800, 200_001)
        area = np.trapezoid(height(days, 800, **terms), days)
        assert row["unearned_fraction"] == approx(now), terms
        assert row["duration"] == approx(area / now / 365, rel=1e-4), (gone, terms)


def test_a_multi_year_policy_holds_its_later_premiums_with_interest(valued):
    annual, s = 1000 / sum(1.05**-j for j in range(4)), (365 - 100) / 365
    later = sum(1.05 ** -(j - 1) * annual * 0.9 * 1.05 ** (2 - s) for j in (3, 4))
    assert valued.loc["multi", "unearned"] == approx(annual * s)
    assert valued.loc["multi", "best_estimate"] == approx(annual * s * 0.7 + later)
    assert valued.loc["multi_last", "best_estimate"] == approx(
        1000 / sum(1.05**-j for j in range(3)) * s * 0.7
    )


def test_an_endowment_holds_its_savings_and_unearned_expenses(valued):
    assert valued.loc["endowment", "best_estimate"] == approx(900 * 1.05**0.2 + 800 * 0.1)
    assert valued.loc["endowment", "risk_margin"] == 0


def test_plans_that_the_formulas_do_not_fit_are_set_aside(valued):
    assert not {"long_endowment", "curved_plan"} & set(valued.index)


def test_a_policy_of_no_length_holds_nothing(valued):
    assert valued.loc["instant", ["state", "best_estimate"]].tolist() == ["expired", 0]


def test_the_tariff_runs_from_the_cost_of_financing_to_the_whole_loss():
    terms = {"years_to_claim": 1, "years_to_recover": 2, "financing_cost": 0.1, "risk_free": 0.05}
    assert risk_premium_rate(0.1, 0.5, **terms, unrecovered=1) == approx(0.05 / 1.05)
    assert risk_premium_rate(0.1, 0.5, **terms, unrecovered=0) == approx(0.05 * 0.21 / 1.05**3)


def test_a_mean_above_its_percentile_has_no_deviation():
    assert unexpired_risk(1000, factor=0.9, p995=0.7).deviation.value == 0


@pytest.mark.parametrize(("current", "cap"), [(100, 200), (700, 700)])
def test_the_catastrophe_cap_is_the_greater_of_this_pml_and_the_average(current, cap):
    assert catastrophe_cap(given("pml", current), [given("a", 200), given("b", 300)]).value == cap
