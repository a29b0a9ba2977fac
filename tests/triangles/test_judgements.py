"""From a file of decisions to the views. Every expected figure is worked by hand from `CUMULATIVE`."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit

from tests.folder import Folder

CUMULATIVE = {2015: [100, 200, 220, 231], 2016: [100, 150, 180], 2017: [100, 160], 2018: [200]}
F0, F1, F2 = 510 / 300, 400 / 350, 1.05
HEADINGS = "company,line,decision,origin,development,value,author,reason,valid_from,valid_to,currency"


def unpaid(f0=F0, f1=F1, f2=F2, tail=1.0, latest=(231, 180, 160, 200)):
    return np.array(latest) * (np.cumprod([tail, f2, f1, f0]) - 1)


UNTOUCHED = unpaid().sum()
TO_COME = 1 - 1 / np.cumprod([1, F2, F1, F0])
BF = 0.6 * 500 * TO_COME
# Each company's decisions, and its chain ladder after them.
APPLIED = {
    "none": ([], UNTOUCHED),
    "excluded": (["exclude_ratio,2015,0,"], unpaid(f0=1.55).sum()),
    "diagonal": (["excluir diagonal,2018,,"], unpaid(f0=1.75, f1=1.1).sum()),
    "last": (["average_last,,0,1"], unpaid(f0=1.6).sum()),
    "middle": (["exclude_high_low,,,"], unpaid(f0=1.6).sum()),
    "selected": (["select_factor,,1,1.25", "cola,,,110%"], unpaid(f1=1.25, tail=1.1).sum()),
    "large": (
        ["large_claim,2016,2,15", "large_reserve,2016,,40"],
        unpaid(f1=1.1, latest=(231, 165, 160, 200)).sum() + 40,
    ),
    "ultimate": (["ultimate,2018,,450", "ultimate,2015,,241"], unpaid()[:3].sum() + 250 + 10),
    "prior": (
        ["loss_ratio,2018,,80%", "método,2018,,Bornhuetter-Ferguson"],
        unpaid()[:3].sum() + 400 * TO_COME[3],
    ),
    "mixed": (["method,,,chain_ladder 25% + BF 75%"], 0.25 * UNTOUCHED + 0.75 * BF.sum()),
    "lower": (["select_factor,,0,3", "select_factor,,0,2"], unpaid(f0=2).sum()),
}
REFUSED = {
    "no_origin": "exclude_ratio,2011,0,",
    "no_ratio": "exclude_ratio,2018,0,",
    "no_step": "select_factor,,3,1.1",
    "only_ratio": "exclude_ratio,2015,2,",
    "no_value": "select_factor,,0,",
    "too_large": "large_claim,2016,2,31",
    "thousands": "ultimate,2018,,0.45",
    "per_cent": "loss_ratio,2018,,65",
    "no_method": "method,2018,,guesswork",
    "weights": "method,2018,,mack 50% + cape_cod 40%",
    "quarter": "exclude_ratio,2016-Q1,0,",
    "no_word": "ignore,2016,0,",
    "no_series": "inflation,,,cpi",
}
OTHERS = [
    "handled",
    "dated",
    "ended",
    "unsigned",
    "misspelt",
    "rivals",
    "dollars",
    "units",
    "inflated",
    "idle",
    "curved",
    "two",
    "counted",
]


def cells(company, **columns):
    rows = [
        (company, "motor", origin, age, amount, 500)
        for origin, row in CUMULATIVE.items()
        for age, amount in enumerate(np.diff(row, prepend=0))
    ]
    return pd.DataFrame(
        rows, columns=["company", "line", "origin", "development", "amount", "exposure"]
    ).assign(**columns)


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("judgements"))
    folder.put(
        "triangles",
        pd.concat(
            [
                *map(cells, [*APPLIED, *REFUSED, *OTHERS]),
                cells("dollars", currency="USD"),
                cells("two", line="liability"),
                cells("counted", measure="count", amount=[10, 5, 0, 0, 10, 5, 0, 10, 5, 25]),
            ]
        ),
    )
    prices = "".join(f"inpc,{year}-06-30,{1.1 ** (year - 2018)}\n" for year in CUMULATIVE)
    folder.put("series", f"series,date,value\nusd,2018-12-31,20\n{prices}inpc,2018-12-31,1.05\n")
    rows = [(name, row) for name, (own, _) in APPLIED.items() for row in own] + list(REFUSED.items())
    lines = [f"{name},motor,{row},Actuary,A reason,2018-12-01,," for name, row in rows]
    lines += [
        "dated,motor,select_factor,,0,3,Actuary,First,2018-06-01,,",
        "ended,motor,select_factor,,0,3,Actuary,For a time,2018-06-01,2018-11-30,",
        "unsigned,motor,select_factor,,0,3,,No author,2018-06-01,,",
        "misspelt,motr,select_factor,,0,3,Actuary,A slip,2018-06-01,,",
        "rivals,motor,select_factor,,0,3,Actuary,One view,2018-10-01,,",
        "dollars,motor,ultimate,2018,,450,Actuary,In dollars,2018-06-01,,USD",
        "curved,motor,tail,,,exponencial,Actuary,A curve,2018-06-01,,",
        "handled,motor,gastos no asignados,,,5%,Actuary,Paid to paid,2018-06-01,,",
        "idle,motor,select_factor,,0,3,Actuary,Not taken,2018-06-01,,",
    ]
    folder.put("judgements", "\n".join([HEADINGS, *lines]))
    folder.put(
        "judgements/comité.csv",
        """
        Cifras en miles de pesos
        Compañía,Ramo,Decisión,Origen,Desarrollo,Valor,Serie,Autor,Motivo,Vigente desde
        dated,Automóviles,Seleccionar factor,,0,2,,Comité,Después,2018-10-01
        dated,Automóviles,Seleccionar factor,,0,9,,Comité,Todavía no,2019-01-01
        rivals,Automóviles,Seleccionar factor,,0,2,,Comité,Otra opinión,2018-10-01
        units,Automóviles,Siniestralidad última,2018,,0.45,,Comité,En miles,2018-10-01
        inflated,Automóviles,Inflación,,,21%,INPC,Comité,Precios,2018-10-01
        """,
    )
    folder.put("financials", "company,month,item,line,amount\nhandled,2018-12-31,known_claims,motor,100\n")
    folder.settings(
        """
        booking = [{method = "chain_ladder"}, {method = "credibility", company = "idle"}]
        [methods]
        draws = 1000
        assumptions = [{loss_ratio = 0.6}]
        """
    )
    return folder.run()


def estimate(folder, company, method="chain_ladder", currency="MXN"):
    rows = folder.query(
        "FROM unpaid_claims WHERE company = ? AND method = ? AND currency = ?", company, method, currency
    )
    return rows.iloc[0]


@pytest.mark.parametrize("company", APPLIED)
def test_a_decision_reaches_the_estimate_and_the_booked_reserve(valued, company):
    row, expected = estimate(valued, company), APPLIED[company][1]
    assert (row.unpaid, row.untouched, row.status) == (
        pytest.approx(expected),
        pytest.approx(UNTOUCHED),
        "complete",
    )
    booked = valued.value(
        "SELECT best_estimate FROM reserves WHERE company = ? AND reserve = 'sonr'", company
    )
    assert booked == pytest.approx(expected)
    worth = valued.value("SELECT coalesce(sum(worth), 0) FROM judgement_effects WHERE company = ?", company)
    assert worth == pytest.approx(expected - UNTOUCHED)


@pytest.mark.parametrize("company", [*REFUSED, "unsigned", "misspelt", "rivals"])
def test_a_decision_that_cannot_be_applied_is_an_error_and_leaves_the_line_incomplete(valued, company):
    row = estimate(valued, company)
    assert (row.unpaid, row.status) == (pytest.approx(UNTOUCHED), "incomplete")
    assert (
        valued.value("SELECT status FROM reserves WHERE company = ? AND reserve = 'sonr'", company)
        == "incomplete"
    )
    errors = (
        "SELECT count(*) FROM findings WHERE dataset = 'judgements' AND severity = 'error' AND company = ?"
    )
    assert valued.value(errors, company) == 1


def test_files_add_up_and_the_latest_row_in_force_prevails(valued):
    assert estimate(valued, "dated").unpaid == pytest.approx(unpaid(f0=2).sum())
    assert estimate(valued, "ended").unpaid == pytest.approx(UNTOUCHED)
    row = valued.query("FROM judgement_effects WHERE company = 'dated'").iloc[0]
    assert (row.author, row.reason, row.file, row.row) == ("Comité", "Después", "judgements/comité.csv", 3)


def test_amounts_are_in_the_files_unit_and_the_triangles_currency(valued):
    expected = unpaid()[:3].sum() + 250
    assert estimate(valued, "units").unpaid == pytest.approx(expected)
    assert estimate(valued, "dollars", currency="USD").unpaid == pytest.approx(20 * expected)
    assert estimate(valued, "dollars").unpaid == pytest.approx(UNTOUCHED)


def test_each_decision_is_worth_what_it_adds_to_those_before(valued):
    worths = valued.query("SELECT worth FROM judgement_effects WHERE company = 'selected' ORDER BY step")[
        "worth"
    ]
    steps = [UNTOUCHED, unpaid(f1=1.25).sum(), unpaid(f1=1.25, tail=1.1).sum()]
    assert worths.tolist() == pytest.approx(np.diff(steps))
    assert estimate(valued, "selected")["tail"] == 1.1


def test_a_selection_reaches_every_method_of_factors_and_its_range(valued):
    expected = unpaid(f0=1.55).sum()
    for method in ("mack", "odp"):
        row, plain = estimate(valued, "excluded", method), estimate(valued, "none", method)
        assert row.unpaid == pytest.approx(expected)
        assert row.p05 < expected < row.p995 < plain.p995
    assert estimate(valued, "excluded", "bootstrap").unpaid == pytest.approx(expected, rel=0.02)
    to_come = 1 - 1 / np.cumprod([1, F2, F1, 1.55])
    assert estimate(valued, "excluded", "bornhuetter_ferguson").unpaid == pytest.approx(300 * to_come.sum())
    factor = valued.query("FROM development_factors WHERE company = 'excluded' AND development = 0").iloc[0]
    assert (factor.factor, factor.sigma_squared) == pytest.approx((1.55, 2 * 100 * 0.05**2))


def test_an_ultimate_holds_in_every_method_and_a_mix_only_in_the_booked_one(valued):
    set_ones = valued.query("FROM unpaid_by_origin WHERE company = 'ultimate' AND origin = 2018")
    assert set_ones["unpaid"].tolist() == pytest.approx([250] * len(set_ones)) and len(set_ones) > 7
    assert estimate(valued, "mixed", "mack").unpaid == pytest.approx(UNTOUCHED)


def test_inflation_restates_the_past_and_is_added_to_the_future(valued):
    paid = {origin: np.diff(row, prepend=0) for origin, row in CUMULATIVE.items()}
    real = [
        np.cumsum(row * 1.05 * 1.1 ** (2018 - origin - np.arange(len(row)))) for origin, row in paid.items()
    ]
    factors = [sum(r[j + 1] for r in real[: 3 - j]) / sum(r[j] for r in real[: 3 - j]) for j in range(3)]
    to_pay = [np.diff(row[-1] * np.cumprod([1, *factors[len(row) - 1 :]])) for row in real]
    expected = sum(amount * 1.1 * 1.21**year for row in to_pay for year, amount in enumerate(row))
    assert estimate(valued, "inflated").unpaid == pytest.approx(expected)


def test_the_back_test_the_statutory_factors_and_other_companies_see_no_decision(valued):
    tested = valued.query("FROM actual_vs_expected WHERE method = 'chain_ladder' AND currency = 'MXN'")
    assert tested["expected"].nunique() == 1
    assert (
        valued.value(
            "SELECT count(DISTINCT amount) FROM matrices "
            "WHERE measure = 'paid' AND origin = 2016 AND development = 2 AND currency = 'MXN'"
        )
        == 1
    )
    row = estimate(valued, "none", "credibility")
    assert row.unpaid == row.untouched


def test_a_decision_that_the_booked_method_does_not_take_is_a_warning(valued):
    warned = valued.query("FROM findings WHERE dataset = 'judgements' AND severity = 'warning'")
    assert warned[["company", "rule"]].to_numpy().tolist() == [["idle", "judgement_without_effect"]]


def test_link_ratios_show_what_was_left_out_and_their_residuals(valued):
    rows = valued.query("FROM link_ratios WHERE company = 'excluded' AND development = 0 ORDER BY origin")
    assert rows[["origin", "diagonal", "used"]].to_numpy().tolist() == [
        ["2015", "2016", False],
        ["2016", "2017", True],
        ["2017", "2018", True],
    ]
    assert rows["ratio"].tolist() == pytest.approx([2, 1.5, 1.6])
    assert rows["residual"].tolist() == pytest.approx(np.array([45, -5, 5]) / np.sqrt(0.5 * 100))
    assert rows["untouched_factor"].tolist() == pytest.approx([F0] * 3)


def test_the_workings_name_each_decision_with_its_author_and_row(valued):
    row = valued.query("FROM workings WHERE company = 'excluded' AND name = 'exclude_ratio (2015, 0)'").iloc[
        0
    ]
    assert row.value == pytest.approx(unpaid(f0=1.55).sum() - UNTOUCHED)
    assert (row.note, row.source) == ("Actuary: A reason", "judgements/judgements.csv, row 2")


def test_a_tail_curve_brings_its_own_error_to_the_range(valued):
    line, covariance = curve_fit(
        lambda step, a, b: a + b * step, [1, 2, 3], np.log(np.array([F0, F1, F2]) - 1)
    )

    def tail(line):
        return np.prod(1 + np.exp(line[0] + line[1] * np.arange(4, 104)))

    slope = np.array([(tail(line + nudge) - tail(line - nudge)) / 2e-6 for nudge in 1e-6 * np.eye(2)])
    row, plain = estimate(valued, "curved", "mack"), estimate(valued, "none", "mack")
    assert row.unpaid == pytest.approx(unpaid(tail=tail(line)).sum())
    of_tail = (771 + UNTOUCHED) * np.sqrt(slope @ covariance @ slope)
    assert row.standard_error == pytest.approx(np.hypot(plain.standard_error * tail(line), of_tail), rel=1e-5)


def test_a_total_range_correlates_lines_and_adds_a_lines_currencies(valued):
    one = estimate(valued, "none", "mack")
    total = valued.query("FROM unpaid_totals WHERE company = 'two' AND method = 'mack'").iloc[0]
    times = np.sqrt(1 + 1 + 2 * 0.25)
    assert (total.unpaid, total.standard_error) == pytest.approx((2 * UNTOUCHED, times * one.standard_error))
    assert total.p995 - total.unpaid == pytest.approx(times * (one.p995 - one.unpaid))
    assert total.unpaid - total.p05 == pytest.approx(times * (one.unpaid - one.p05))
    both = valued.query("FROM unpaid_totals WHERE company = 'dollars' AND method = 'mack'").iloc[0]
    assert both.standard_error == pytest.approx(
        one.standard_error + estimate(valued, "dollars", "mack", "USD").standard_error
    )
    assert (
        valued.value("SELECT status FROM unpaid_totals WHERE company = 'rivals' AND method = 'mack'")
        == "incomplete"
    )


def test_counts_and_average_costs_are_developed_apart(valued):
    rows = valued.query("FROM frequency_severity ORDER BY origin")
    assert set(rows["company"]) == {"counted"} and set(rows["status"]) == {"complete"}
    assert rows["number"].tolist() == pytest.approx([15, 15, 15, 37.5])
    severity = 200 / 25 * (510 / 15) / (300 / 10) * F1 * F2
    assert rows.iloc[-1][["frequency", "severity", "unpaid"]].tolist() == pytest.approx(
        [75_000, severity, 37.5 * severity - 200]
    )


def test_handling_expenses_are_whole_on_the_sonr_and_half_on_known_claims(valued):
    expenses = 0.05 * (UNTOUCHED - 100 + 100 / 2)
    booked = valued.value("SELECT best_estimate FROM reserves WHERE company = 'handled' AND reserve = 'sonr'")
    assert booked == pytest.approx(UNTOUCHED - 100 + expenses)
    effect = valued.query("FROM judgement_effects WHERE company = 'handled'").iloc[0]
    assert (effect.worth, effect.expenses) == pytest.approx((0, expenses))
