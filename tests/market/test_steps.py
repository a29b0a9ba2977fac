"""Eligibility, sources of factors, credibility models and expenses, from input files."""

import numpy as np
import pandas as pd
import pytest

from assets.step import steps_to
from cauce.catalog.tables.market import LOSS_FACTORS, MATRICES, POOL_MEMBERS, SOLVENCY_FACTORS
from cauce.catalog.tables.run import FINDINGS
from cauce.core.months import parse_months
from pipelines import runner
from tests.folder import CASES

SURETY = pd.read_csv(CASES / "surety/triangles.csv")
EXPECTED = pd.read_csv(CASES / "surety/expected_factors.csv", index_col="company")
POLICY = "company,line,policy,start,end,premium\nnew,{},1,2018-06-01,2019-06-01,100\n"
BOND = "company,line,policy,start,bonded_amount\n{},bonds_credit,1,2018-06-01,1000\n"
CREDIT = "line,mean,p995,admin_expense\ncredit,0.6876,2.0658,0.12\n"


def flat(company, ratios, line="motor", last=2018, exposure=1000.0, **columns):
    """Origins that pay `ratio` of their exposure in year 0 and nothing later."""
    origins = range(last + 1 - len(ratios), last + 1)
    cells = {"origin": origins, "development": 0, "amount": np.multiply(ratios, exposure)}
    return pd.DataFrame({"company": company, "line": line, **cells, "exposure": exposure, **columns})


class Valued:
    def __init__(self, folder, month="2018-12", step="loss_factors"):
        with runner.trial(folder.home, parse_months(month)[0]) as run:
            for one in steps_to(step):
                runner.execute(run, one)
            self.findings, self.cells = run.read(FINDINGS), run.read(MATRICES)
            self.members = run.read(POOL_MEMBERS).set_index("company")
            self.factors = run.read(LOSS_FACTORS).fillna({"company": "market"})
            self.calibrated = run.read(SOLVENCY_FACTORS)

    def of(self, company, line=None):
        rows = self.factors[self.factors["company"] == company]
        (row,) = (row for _, row in rows.iterrows() if line in (None, row["line"]))
        return row

    def warned(self, rule):
        return self.findings.loc[self.findings["rule"] == rule, "company"].tolist()


def test_short_late_and_count_matrices_stay_out_of_the_pool(folder):
    pooled = [flat("a", [0.5] * 5), flat("b", [0.7] * 5, measure="booked")]
    others = [flat("short", [3] * 4), flat("late", [4] * 5, last=2017), flat("n", [1] * 5, measure="count")]
    folder.put("triangles", pd.concat(pooled + others))
    valued = Valued(folder)
    reasons = valued.members["reason"].dropna().to_dict()
    assert reasons == {"short": "sufficient", "late": "timely", "n": "homogeneous"}
    means = valued.factors.set_index("company")["mean"].to_dict()
    assert means == pytest.approx({"market": 0.6, "a": 0.5, "b": 0.7, "short": 3, "late": 4})
    assert len(valued.warned("paid_and_booked_mixed")) == 1


def test_half_of_the_companies_do_not_make_the_other_half_late(folder):
    folder.put("triangles", pd.concat([flat("a", [0.5] * 5), flat("b", [0.7] * 5, last=2017)]))
    assert Valued(folder).members["in_pool"].all()


def test_an_override_is_published_with_its_justification(folder):
    folder.put("triangles", pd.concat([flat("a", [0.5] * 5), flat("short", [1.1])]))
    folder.settings("""
        [[market.overrides]]
        company = "short"
        in_pool = true
        justification = "Took over an old portfolio"
        [[market.overrides]]
        company = "misspelt"
        in_pool = false
        justification = "None"
    """)
    valued = Valued(folder)
    assert valued.of("market")["mean"] == pytest.approx((5 * 0.5 + 1.1) / 6)
    assert valued.members.loc["short", "reason"] == "Took over an old portfolio"
    assert valued.warned("override_without_matrix") == ["misspelt"]


def test_only_the_last_eight_closed_years_count(folder):
    folder.put("triangles", flat("a", [9, 9, *[0.5] * 8, 7], last=2019))
    valued = Valued(folder, "2019-11")
    assert valued.of("a")["p995"] == pytest.approx(0.5)
    assert valued.warned("pool_of_one") == ["a"]


def test_a_company_alone_in_its_pool_keeps_the_factors_supplied_for_the_market(folder):
    own = flat("a", [0.5] * 8)
    folder.put("triangles", own)
    folder.put("market_factors", f"line,mean,p995\n{own['line'].iloc[0]},0.7,1.1\n")
    valued = Valued(folder)
    assert [valued.of("a")[name] for name in ("source", "mean", "p995")] == ["supplied", 0.7, 1.1]
    assert valued.warned("pool_of_one") == []


def test_a_doubtful_unit_leaves_every_sum_of_money_until_it_is_confirmed(folder):
    wrong = SURETY["company"] == "cbl_fiducia"
    folder.put("triangles", SURETY[~wrong])
    without = Valued(folder).of("market")
    folder.put("triangles/cbl.csv", SURETY[wrong].eval("amount = amount * 1e6\nexposure = exposure * 1e6"))
    valued = Valued(folder)
    assert valued.factors.query("status == 'incomplete'")["company"].tolist() == ["cbl_fiducia"]
    assert valued.of("market")["mean"] == pytest.approx(EXPECTED.loc["market", "mean"])
    assert valued.of("market")["between_variance"] == pytest.approx(without["between_variance"])
    folder.settings('[[files]]\npattern = "triangles/cbl.csv"\nunit = 1')
    assert Valued(folder).of("cbl_fiducia")["status"] == "complete"


def test_row_order_and_scale_change_no_factor(folder):
    folder.put("triangles", SURETY)
    before = Valued(folder).factors
    shuffled = SURETY.sample(frac=1, random_state=1).eval("amount = amount * 8\nexposure = exposure * 8")
    folder.put("triangles", shuffled[:70])
    folder.put("triangles/a.csv", shuffled[70:])
    columns = ["company", *EXPECTED.columns]
    pd.testing.assert_frame_equal(Valued(folder).factors[columns], before[columns], rtol=1e-12)


def test_quarters_and_dollars_add_up_to_years_in_pesos(folder):
    quarters = pd.concat(flat("a", [0.1], period_months=3).assign(development=q) for q in range(4))
    folder.put("triangles", pd.concat([quarters, flat("a", [0.9], exposure=50.0, currency="USD")]))
    folder.settings("parameters.market.sufficient_origins = 1")
    assert Valued(folder).warned("matrix_without_exchange_rate") == ["a"]
    folder.put("series", "series,date,value\nusd,2018-12-31,20\n")
    assert Valued(folder).of("a")["mean"] == pytest.approx((400 + 45 * 20) / (1000 + 50 * 20))


def test_a_line_in_one_currency_has_factors_without_a_rate_but_no_amounts(folder):
    folder.put("triangles", pd.concat([flat(name, [0.5] * 5, currency="USD") for name in "ab"]))
    folder.run("2018-12")
    assert folder.value("SELECT DISTINCT mean FROM loss_factors") == 0.5
    places = folder.query("SELECT location FROM findings WHERE rule = 'matrix_without_exchange_rate'")
    assert sorted(places["location"]) == ["row 2", "row 7"]
    assert folder.value("SELECT count(*) FROM matrices") == 0
    assert folder.query("FROM reserves WHERE status = 'complete' OR best_estimate <> 0").empty


def test_a_bad_row_marks_its_company_and_the_market_but_no_other(folder):
    rows = pd.concat([flat("a", [0.5] * 6), flat("b", [0.7] * 5)], ignore_index=True)
    folder.put("triangles", pd.concat([rows, rows[:1].assign(development=1, exposure=999.0)]))
    valued = Valued(folder)
    assert valued.warned("origin_with_two_exposures") == ["a"]
    statuses = valued.factors.set_index("company")["status"].to_dict()
    assert statuses == {"a": "incomplete", "b": "complete", "market": "incomplete"}


def test_a_factor_that_would_leave_no_reserve_is_warned_of(folder):
    folder.put("triangles", pd.concat([flat("a", [0.5] * 5), flat("none", [0] * 5), flat("net", [-0.1] * 5)]))
    assert Valued(folder).warned("implausible_loss_factor") == ["net", "none"]


def test_the_simulation_engine_reports_its_scenarios_and_error(folder):
    folder.put("triangles", SURETY)
    folder.settings('market.engine = "simulation"')
    found = Valued(folder).factors.set_index("company").loc[EXPECTED.index]
    assert (found["scenarios"] >= 100_000).all()
    assert (found["error"] <= 0.01).all()
    np.testing.assert_allclose(found[["mean", "sonr_mean"]], EXPECTED[["mean", "sonr_mean"]], rtol=0.015)


def test_supplied_factors_prevail_from_their_date(folder):
    folder.put("triangles", pd.concat([flat("a", [0.5] * 5), flat("b", [0.7] * 5)]))
    folder.put("policies", POLICY.format("motor"))
    folder.put(
        "market_factors",
        """
        line,company,mean,p995,valid_from
        motor,,0.1,0.2,2017-01-01
        motor,,0.8,1.2,2018-01-01
        motor,,5,6,2019-01-01
        motor,b,0.9,1.0,
        motor,a,0.9,0.3,
        """,
    )
    valued = Valued(folder)
    found = valued.factors.set_index("company")
    assert found["source"].to_dict() == {"a": "own", "b": "supplied", "market": "supplied", "new": "supplied"}
    assert found["mean"].to_dict() == pytest.approx({"a": 0.5, "b": 0.9, "market": 0.8, "new": 0.8})
    assert valued.warned("percentile_below_mean") == ["a"]
    assert found.loc["a", "status"] == "incomplete"


def test_caucion_borrows_from_credit_and_blends_by_a_fixed_weight(folder):
    folder.put("market_factors", CREDIT)
    folder.put("policies", POLICY.format("caucion"))
    folder.put("triangles", flat("young", [0.5364], "caucion"))
    folder.settings("market.lines.caucion.z = 0.25")
    valued = Valued(folder)
    new, young = valued.of("new"), valued.of("young")
    assert new[["source", "default_method", "z", "admin_expense"]].tolist() == ["proxy", "blended", 0, 0.12]
    assert new[["blended_mean", "blended_p995"]].tolist() == pytest.approx([0.6876, 2.0658])
    assert young["blended_mean"] == pytest.approx(0.6498)
    assert young["blended_p995"] == pytest.approx(0.6498 + 0.75 * (2.0658 - 0.6876))


def test_a_proxys_pool_lends_its_mean_and_its_credibility(folder):
    credit = [flat("a", [0.3, 0.5] * 3, "credit"), flat("b", [0.7, 0.9] * 3, "credit")]
    folder.put("triangles", pd.concat([*credit, flat("young", [0.2], "caucion")]))
    young = Valued(folder).of("young")
    within = 12 * 0.01 / 10
    z = 1 / (1 + within / (0.08 - within / 6))
    assert young[["source", "pool_line"]].tolist() == ["proxy", "credit"]
    assert young[["mean", "z", "blended_mean"]].tolist() == pytest.approx([0.6, z, z * 0.2 + (1 - z) * 0.6])


def test_a_proxy_on_another_basis_needs_the_yearbooks_premium_rate(folder):
    folder.put("triangles", SURETY)
    folder.put("policies", POLICY.format("caucion"))
    folder.settings('market.lines.caucion.proxy = "bonds"')
    valued = Valued(folder)
    assert valued.warned("no_loss_factor") == ["new"]
    assert valued.of("new")["status"] == "incomplete"
    folder.put("yearbooks", "year,line,written_premium,bonded_amount\n2018,bonds,2,100\n")
    assert Valued(folder).of("new")["mean"] == pytest.approx(EXPECTED.loc["market", "mean"] / 0.02)


def test_a_bond_subline_takes_the_companys_or_the_markets_factor_of_bonds(folder):
    folder.put("triangles", SURETY)
    folder.put("bonds", BOND.format("new"))
    folder.put("bonds/chubb.csv", BOND.format("chubb"))
    valued = Valued(folder)
    for company, row, source in (("new", "market", "market"), ("chubb", "chubb", "own")):
        found = valued.of(company, "bonds_credit")
        assert found[["source", "pool_line"]].tolist() == [source, "bonds"]
        assert found["mean"] == pytest.approx(EXPECTED.loc[row, "mean"])
        assert found["shape"][-1] > found["p995"]


def test_buhlmann_counts_years_whatever_the_exposure(folder):
    folder.put("triangles", pd.concat([flat("a", [0.3, 0.5] * 3, exposure=90.0), flat("b", [0.7, 0.9] * 3)]))
    folder.settings('market.credibility = "buhlmann"')
    within = 12 * 0.01 / 10
    z = 6 / (6 + within / (0.08 - within / 6))
    assert Valued(folder).factors["z"].dropna().tolist() == pytest.approx([z, z])


def test_companies_that_do_not_differ_earn_no_credibility(folder):
    folder.put("triangles", pd.concat([flat("a", [0.1, 0.9] * 3), flat("b", [0.92, 0.1] * 3, exposure=3e3)]))
    found = Valued(folder).of("a")
    assert found[["z", "blended_mean"]].tolist() == pytest.approx([0, 0.25 * 0.5 + 0.75 * 0.51])


def test_poisson_gamma_weighs_by_claim_counts(folder):
    amounts = [flat(company, [ratio] * 5) for company, ratio in (("a", 0.4), ("b", 0.8), ("c", 0.6))]
    counts = [flat(company, [n / 1000] * 5, measure="count") for company, n in (("a", 2), ("b", 10))]
    folder.put("triangles", pd.concat(amounts + counts))
    folder.settings('market.credibility = "poisson_gamma"')
    valued = Valued(folder)
    rate = 6 / (32 - 6 / 5)
    assert valued.of("a")["z"] == pytest.approx(5 / (5 + rate))
    assert (valued.of("c")["z"], valued.warned("credibility_without_counts")) == (0, ["c"])


@pytest.mark.parametrize(
    ("settings", "alpha"),
    [
        ("", 130 / 1000),
        ('market.expenses = "own"', 50 / 200),
        ("market.lines.motor.admin_expense = 0.07", 0.07),
    ],
)
def test_administration_expense(folder, settings, alpha):
    folder.put("triangles", flat("a", [0.5] * 5))
    folder.put(
        "yearbooks",
        """
        year,line,company,written_premium,admin_expenses
        2013,motor,a,100,90
        2017,motor,a,100,20
        2018,motor,a,100,30
        2018,motor,b,800,80
        """,
    )
    folder.settings(settings)
    assert Valued(folder).of("a")["admin_expense"] == pytest.approx(alpha)


def test_a_series_that_cannot_be_calibrated_says_why(folder):
    series = {"motor": [(5, 10), (6, 10)], "health": [(5, 10)] * 4, "credit": [(5, 10), (6, 0), (9, 10)]}
    rows = [(2000 + i, line, *year) for line, years in series.items() for i, year in enumerate(years)]
    folder.put("yearbooks", pd.DataFrame(rows, columns=["year", "line", "claims", "written_premium"]))
    valued = Valued(folder, step="solvency_factors")
    messages = valued.findings.set_index("line")["message"]
    assert valued.calibrated.empty
    assert "fewer than 3 years" in messages["motor"]
    assert "the same every year" in messages["health"]
    assert "not positive in 2001" in messages["credit"]
