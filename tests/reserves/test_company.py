"""Every reserve of one company, from its files to the views, against arithmetic done by hand."""

import pytest
from pytest import approx

from tests.folder import Folder
from tests.reserves.book import MONTHLY_CETES, fill

DEFAULT = (300 * 0.012 + 100 * 0.004) / 400
MOTOR_UNEARNED, MOTOR_RETAINED = 500 + 200, 400 + 200
SONR_RETAINED = 4000 * 0.8 + 2000 * 0.25
CAUCION_RETAINED = 238 + 730 * 0.5 + 200
DEVIATIONS = MOTOR_RETAINED * 0.4 + 1000 * 0.4 + SONR_RETAINED * 0.3 + CAUCION_RETAINED * 1.0
COST = 0.1 * 5000 / DEVIATIONS


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    return fill(Folder(tmp_path_factory.mktemp("company"))).run("2018-12..2019-01")


def reserve(folder, line, name, currency="MXN", month="2018-12-31"):
    query = "FROM reserves WHERE month = ? AND line = ? AND reserve = ? AND currency = ?"
    (row,) = folder.query(query, month, line, name, currency).itertuples()
    return row


def policies(folder, line):
    return folder.query("FROM policy_reserves WHERE month = '2018-12-31' AND line = ?", line).set_index(
        "policy"
    )


def test_unexpired_risk(valued):
    row = reserve(valued, "motor", "rrc")
    assert (row.method, row.status) == ("statutory", "complete")
    assert row.best_estimate == approx(MOTOR_UNEARNED * 0.7 + 300)
    assert row.deviation == approx(MOTOR_RETAINED * 0.4)
    assert row.duration == approx(1 + 0.4 / 1.25 + 0.1 / 1.25**2)
    assert row.risk_margin == approx(COST * row.deviation * row.duration)
    assert row.recoverable == approx(100 * 0.6 * (1 - DEFAULT))


def test_dollars_are_published_in_pesos_and_discounted_on_their_own_curve(valued):
    row = reserve(valued, "motor", "rrc", "USD")
    assert (row.best_estimate, row.duration) == approx((50 * 20 * 0.7, 1.5))


def test_a_policy_counts_from_its_issue_until_a_cancellation_that_is_known(valued):
    rows = policies(valued, "motor")
    assert rows["unearned"].to_dict() == approx(
        {"half": 500, "dollars": 1000, "advance": 300, "expired": 0, "cancelled": 0, "cancelled_later": 200}
    )
    assert rows.loc[["expired", "cancelled", "cancelled_later"], "state"].tolist() == [
        "expired",
        "cancelled",
        "in_force",
    ]
    assert (rows.loc["half", "file"], rows.loc["half", "row"]) == ("policies/policies.csv", 2)


def test_caucion_bears_its_margin_policy_by_policy(valued):
    rows = policies(valued, "caucion").loc[["A", "B", "C"]]
    assert rows["policy_type"].tolist() == ["A", "B", "C"]
    assert rows["unearned"].tolist() == approx([238, 730, 200])
    assert rows["risk_margin"].tolist() == approx([COST * 238 * 119 / 365, COST * 365 * 1, COST * 200 * 1])
    assert reserve(valued, "caucion", "rrc").method == "blended"
    by_type = valued.query("FROM caucion_types WHERE month = '2018-12-31' ORDER BY policy_type")
    assert by_type["best_estimate"].tolist() == approx([238 * 0.55, 730 * 0.55, 200 * 0.55])


def test_unreported_claims_at_a_year_end(valued):
    row = reserve(valued, "motor", "sonr")
    assert (row.best_estimate, row.deviation) == approx(((4000 + 2000 * 0.25) * 0.2, SONR_RETAINED * 0.3))
    assert row.duration == approx(1 + 1000 / 4500 / 1.25)
    assert row.recoverable == approx(800 * 0.2 * (1 - DEFAULT))


def test_unreported_claims_within_a_year(valued):
    exposure = 4000 / 12 + 4000 * (1 - 0.75 / 12) + 2000 * 0.25 * 11 / 12
    assert reserve(valued, "motor", "sonr", month="2019-01-31").best_estimate == approx(exposure * 0.2)
    assert valued.value("SELECT month::TEXT FROM findings WHERE rule = 'prorated_premium'") == "2019-01-31"


def test_known_claims_bear_no_margin_and_are_missed_when_no_longer_reported(valued):
    row = reserve(valued, "motor", "known_claims")
    assert (row.total, row.recoverable) == approx((250, 50 * (1 - DEFAULT)))
    query = "SELECT month::TEXT FROM unvalued_reserves WHERE reserve = 'known_claims'"
    assert valued.value(query) == "2019-01-31"


def test_fidelity_bonds_are_earned(valued):
    long = 1200 * 1.03 ** (1 + 73 / 365) + 1200 * 1.03 * (365 - 73) / 365
    assert policies(valued, "bonds_fidelity")["best_estimate"].to_dict() == approx(
        {"short": 600, "long": long, "over": 0}
    )
    row = reserve(valued, "bonds_fidelity", "bonds_in_force")
    assert (row.total, row.deviation, row.capital_base) == approx((600 + long, 150_000 * 0.02, 0))


def test_other_bonds_are_held_until_released(valued):
    expected = {
        "past_its_end": 1000,
        "new": 5000,
        "released": 0,
        "taken": 3300,
        "foreign": 700,
        "forgotten": 0,
    }
    assert policies(valued, "bonds_administrative")["best_estimate"].to_dict() == approx(expected)


def test_the_contingency_reserve_rolls_forward(valued):
    december = 10_000 * (1 + MONTHLY_CETES) + 0.15 * 500_000 * 0.004
    assert reserve(valued, "bonds", "contingency").total == approx(december)
    assert reserve(valued, "bonds", "contingency", month="2019-01-31").total == approx(
        december * (1 + MONTHLY_CETES)
    )


def test_the_catastrophe_reserve_gains_at_the_year_end_only(valued):
    december = 1000 * (1 + MONTHLY_CETES) + 0.75 * (900 - 500)
    assert reserve(valued, "caucion", "catastrophe").total == approx(december)
    january = reserve(valued, "caucion", "catastrophe", month="2019-01-31")
    assert (january.total, january.status) == (approx(december * (1 + MONTHLY_CETES)), "complete")
    pml = valued.query("FROM probable_maximum_losses WHERE month = '2018-12-31'").iloc[0]
    assert (pml["principal"], pml["pml"]) == ("x", approx(0.8 * (1000 + 2000)))
    carried = "SELECT amount FROM closing_balances WHERE month = '2019-01-31' AND item = 'pml_2018'"
    assert valued.value(carried) == pml["pml"]


def test_premium_volumes(valued):
    row = valued.query("FROM premium_volumes WHERE month = '2018-12-31' AND line = 'motor'").iloc[0]
    assert (row["policies"], row["unearned"]) == (4, approx(2000))
    assert row["written"] == approx(1000 + 2000 + 300 + 182 + 400)
    assert row["earned"] == approx(500 + 1000 + 900 + 182 + 200)


def test_policies_add_up_to_their_reserves(valued):
    rows = valued.query(
        """SELECT r.best_estimate, r.risk_margin, p.best AS shared_best, p.margin AS shared_margin
        FROM reserves r JOIN (
            SELECT month, line, currency, reserve, sum(best_estimate) AS best, sum(risk_margin) AS margin
            FROM policy_reserves GROUP BY ALL
        ) p USING (month, line, currency, reserve) WHERE month = '2018-12-31'"""
    )
    assert len(rows) == 5
    assert rows["shared_best"].tolist() == approx(rows["best_estimate"].tolist())
    assert rows["shared_margin"].tolist() == approx(rows["risk_margin"].tolist())


def test_every_link_in_the_workings_leads_to_the_same_value(valued):
    rows = valued.query(
        """SELECT w.link, w.value, t.value AS target FROM workings w LEFT JOIN workings t
        ON (t.month, t.company, t.subject, t.node) = (w.month, w.company, w.link, 0)
        WHERE w.link IS NOT NULL AND (w.subject LIKE 'reserves/%' OR w.subject LIKE 'estimates/%')"""
    )
    assert rows["link"].str.startswith("factors/").any()
    assert rows["target"].tolist() == approx(rows["value"].tolist(), nan_ok=True)
