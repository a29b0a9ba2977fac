"""The published cases, from input files to the warehouse's views."""

import numpy as np
import pandas as pd
import pytest

from cauce.catalog.tables.market import SOLVENCY_FACTORS
from cauce.market import Experience, blend, buhlmann_straub, collective_mean
from cauce.market.calibration import best_bandwidth, criterion
from tests.folder import CASES, Folder

SERIES = pd.read_csv(CASES / "solvency-one/nonlife_series_input.csv").rename(
    columns={"gross_claims_cost": "claims"}
)
RECOMPUTED = pd.read_csv(CASES / "solvency-one/nonlife_factors_recomputed.csv", index_col="line")


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("cases"))
    folder.put("triangles", CASES / "surety/triangles.csv")
    folder.put("yearbooks", SERIES)
    life = pd.read_csv(CASES / "solvency-one/life_series_input.csv")
    life = life.rename(columns={"segment": "line", "incurred_claims": "claims"})
    folder.put("yearbooks/life.csv", life[life["line"] != "life_group_collective"])
    return folder.run()


def test_pools(valued):
    expected = pd.read_csv(CASES / "surety/expected_pools.csv")
    found = valued.query(
        "SELECT development, pool_size, mean_index, pattern, remaining_share FROM pools "
        "WHERE kind = 'sonr' ORDER BY development"
    )
    np.testing.assert_allclose(found.to_numpy(float), expected.to_numpy(float), rtol=1e-6)


def test_loss_factors(valued):
    expected = pd.read_csv(CASES / "surety/expected_factors.csv", index_col="company")
    found = valued.query("FROM loss_factors").fillna({"company": "market"}).set_index("company")
    assert sorted(found.index) == sorted(expected.index)
    for column in expected:
        tolerance = 1e-3 if column.endswith("p995") else 1e-6
        np.testing.assert_allclose(found.loc[expected.index, column], expected[column], tolerance)
    structure = found.loc["market", ["within_variance", "between_variance", "collective"]]
    assert structure.tolist() == pytest.approx([118733.62, 3.882981e-6, 0.00269508], rel=2e-6)
    assert valued.value("SELECT company FROM loss_factors WHERE NOT in_pool") == "berkley"


def test_workings_name_the_file_and_give_each_published_factor(valued):
    agreeing = valued.value(
        "SELECT count(*) FROM (UNPIVOT loss_factors ON mean, p995, sonr_mean, sonr_p995, blended_mean, "
        "blended_p995) f JOIN workings w ON w.company = f.company AND w.node = 0 AND w.value = f.value "
        "AND w.subject = 'factors/bonds/bonded_amount/' || f.name"
    )
    assert agreeing == 6 * 6
    source = valued.value(
        "SELECT source FROM workings WHERE company = 'chubb' AND subject = 'factors/bonds/bonded_amount' "
        "AND name = 'observed_index'"
    )
    assert source == "triangles/triangles.csv, rows 2-37"


def test_non_life_solvency_factors(valued):
    found = valued.query("FROM solvency_factors").set_index("line").loc[RECOMPUTED.index]
    assert found[["n", "w"]].to_numpy().tolist() == RECOMPUTED[["n", "w"]].to_numpy().tolist()
    columns = ["mean", "quantile", "premium_factor", "claims_factor"]
    np.testing.assert_allclose(found[columns], RECOMPUTED[columns], atol=1e-6)


def test_life_solvency_factors_add_group_and_collective(valued):
    expected = pd.read_csv(CASES / "solvency-one/life_factors_recomputed.csv", index_col="segment")
    found = valued.query("FROM solvency_factors WHERE line LIKE 'life%'").set_index("line")
    assert sorted(found.index) == sorted(expected.index)
    np.testing.assert_allclose(
        100 * found.loc[expected.index, "premium_factor"], expected["factor_pct"], atol=1e-6
    )


def test_the_published_points_give_the_published_quantile(valued):
    from scipy.stats import norm

    points = valued.query("FROM loss_ratios WHERE line = 'motor'")
    h, quantile = RECOMPUTED.loc["motor", "w"] / 4, RECOMPUTED.loc["motor", "quantile"]
    assert norm.cdf(quantile, points["ratio"], h).mean() == pytest.approx(0.975)
    assert points["density"][0] == pytest.approx(norm.pdf(points["ratio"][0], points["ratio"], h).mean())


@pytest.mark.parametrize("line", RECOMPUTED.index)
def test_best_bandwidth(line):
    ratios = SERIES[SERIES["line"] == line].eval("claims / written_premium").to_numpy()
    h = best_bandwidth(ratios, 2)
    assert 4 * h == pytest.approx(RECOMPUTED.loc[line, "w_opt"], abs=1e-5)
    assert criterion(ratios, np.array([h]), 2)[0] == pytest.approx(
        RECOMPUTED.loc[line, "criterion_min"], abs=1e-6
    )


@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_the_bandwidth_is_found_whatever_the_size_of_the_ratios(scale):
    ratios = SERIES[SERIES["line"] == "motor"].eval("claims / written_premium").to_numpy()
    assert 4 * best_bandwidth(ratios * scale, 2) / scale == pytest.approx(
        RECOMPUTED.loc["motor", "w_opt"], abs=1e-5
    )


def test_textbook_bandwidth(folder):
    folder.put("yearbooks", SERIES)
    folder.settings('market.bandwidth = "textbook"')
    found = folder.compute(SOLVENCY_FACTORS).set_index("line").loc[RECOMPUTED.index]
    for column in ("w", "premium_factor", "claims_factor"):
        np.testing.assert_allclose(found[column], RECOMPUTED[f"textbook_{column}"], atol=1e-6)


def test_hachemeister():
    states = pd.read_csv(CASES / "reserving/hachemeister.csv").groupby("state")
    expected = pd.read_csv(CASES / "reserving/hachemeister_expected.csv").query("estimator == 'unbiased'")
    risks = [Experience.of(state["average_claim"], state["claim_count"]) for _, state in states]
    structure = buhlmann_straub(risks)
    zs = [structure.z(risk.weight).value for risk in risks]
    collective = collective_mean([risk.mean for risk in risks], zs, [risk.weight for risk in risks])
    premiums = [blend(z, risk.mean, collective).value for z, risk in zip(zs, risks, strict=True)]
    assert zs == pytest.approx(expected["credibility_factor"].tolist(), abs=1e-6)
    assert premiums == pytest.approx(expected["credibility_premium"].tolist())
    assert [collective, structure.between, structure.within] == pytest.approx(
        expected[["collective_premium", "between_variance", "within_variance"]].iloc[0].tolist()
    )


def test_worked_blends():
    examples = pd.read_csv(CASES / "surety/worked_examples.csv").query("quantity == 'blend'")
    found = [
        blend(*(float(pair.split("=")[1]) for pair in arguments.split())).value
        for arguments in examples["arguments"]
    ]
    assert len(found) == 2
    assert found == pytest.approx(examples["expected"].tolist())
