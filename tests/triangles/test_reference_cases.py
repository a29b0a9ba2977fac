import numpy as np
import pytest
from numpy.testing import assert_allclose

from cauce.reserves.triangles import Triangles, bootstrap, chain_ladder, mack, odp
from cauce.reserves.triangles.development import Development, fitted_tail
from cauce.reserves.triangles.diagnostics import calendar_effect, factor_correlation
from cauce.reserves.triangles.mack_errors import sigma_squared, variances
from cauce.reserves.triangles.poisson import poisson_fit, prediction_errors
from tests.triangles.examples import case, reference, reference_rows


def by_triangle(name):
    return pytest.mark.parametrize(
        ("name", "expected"), list(case(name).groupby("triangle")), ids=lambda x: str(x)[:6]
    )


@by_triangle("factors_expected")
def test_factors(name, expected):
    development = Development(reference(name))
    assert_allclose(development.factors[0], expected["factor"], rtol=0, atol=1e-8)
    assert_allclose(sigma_squared(development)[0], expected["sigma_squared"], rtol=0, atol=1e-6)


@by_triangle("mack_cdr_expected")
def test_mack_and_the_one_year_error(name, expected):
    forecast, parts = mack(reference(name)), variances(reference(name))
    ours = {
        "reserve": [*forecast.by_origin[0], forecast.unpaid[0]],
        "process_se": np.sqrt(parts.process[0]),
        "parameter_se": np.sqrt(parts.parameter[0]),
        "one_year_cdr_se": np.sqrt(parts.one_year[0]),
    }
    for column, values in ours.items():
        assert_allclose(values, expected[column], rtol=0, atol=0.01, err_msg=column)
    assert forecast.standard_error[0] == pytest.approx(expected["mack_se"].iloc[-1], abs=0.01)


@by_triangle("odp_analytic_expected")
def test_analytic_poisson_error(name, expected):
    assert_allclose(prediction_errors(reference(name))[0], expected["prediction_error"], rtol=1e-4)
    assert poisson_fit(reference(name)).scale[0] == pytest.approx(expected["scale_parameter"].iloc[0], 1e-4)


@by_triangle("odp_bootstrap_expected")
@pytest.mark.parametrize("seed", range(3))
def test_bootstrap(name, expected, seed):
    forecast, row = bootstrap(reference(name), seed=seed), expected.iloc[0]
    assert forecast.unpaid[0] == pytest.approx(row["mean"], 0.015)
    assert forecast.standard_error[0] == pytest.approx(row["standard_deviation"], 0.04)
    for level, column, tolerance in ((0.75, "p75", 0.015), (0.95, "p95", 0.02), (0.995, "p99_5", 0.05)):
        assert forecast.point(level)[0] == pytest.approx(row[column], tolerance)


@pytest.mark.parametrize("method", [chain_ladder, mack, odp, bootstrap])
def test_a_triangle_gives_the_same_alone_and_in_a_stack_of_other_shapes(method):
    stack = Triangles.from_frame(reference_rows().sample(frac=1, random_state=1))
    together = method(stack, tail=1.05)
    for index, name in enumerate(stack.keys["company"]):
        alone = method(reference(name), tail=1.05)
        assert_allclose(together.flows[index, : alone.flows.shape[1]], alone.flows[0], rtol=1e-9)
        assert_allclose(together.point(0.995)[index], alone.point(0.995)[0], rtol=1e-9)


def test_macks_tests_on_raa_as_in_his_1994_paper():
    # Appendix H: Z = 14, E(Z) = 12.875, Var(Z) = 3.9785. Appendix G: T = 0.070, Var(T) = 1 / 28.
    assert calendar_effect(reference("raa"))[0] == pytest.approx((14 - 12.875) / 3.9785**0.5, abs=1e-3)
    assert factor_correlation(reference("raa"))[0] == pytest.approx(0.070 * 28**0.5, abs=5e-3)


def test_a_fitted_tail_continues_a_geometric_decay():
    row = 100 * np.cumprod([1, 1.8, 1.4, 1.2, 1.1])
    triangles = Triangles.from_cumulative([row[: 5 - age] for age in range(5)])
    assert fitted_tail(triangles)[0] == pytest.approx(np.prod(1 + 0.05 * 0.5 ** np.arange(60)))
