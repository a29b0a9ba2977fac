"""Plans that are partial, at other levels or inconsistent; and shocks sized from the yearbooks."""

from datetime import date
from types import SimpleNamespace

import pandas as pd
import pytest

from cauce.catalog.datasets.plans import PLANS
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.parameters import Parameters
from cauce.market.yearbook import Yearbook
from cauce.projection.history import from_history
from cauce.projection.lines import Line
from cauce.projection.plan import Plan
from cauce.projection.rules import RefusedError
from cauce.valuation import Valuation

USUAL = {"growth": 0.1, "loss_ratio": 0.6, "acquisition_ratio": 0.2, "admin_ratio": 0.1}
LINES = [
    Line(name, reserves=[SimpleNamespace()], written=written, experience={"written_premium": written} | USUAL)
    for name, written in (("motor", 300.0), ("fire", 100.0))
]


def budget(*rows, month=date(2018, 12, 31), **which):
    records = list(Valuation(month, {PLANS: list(rows)}).read(PLANS).itertuples())
    return Plan(records, LINES, month, {}, {"tax_rate": 0.3}).budget(2, **which)


def premiums(found, line="motor"):
    return [terms.written_premium for terms in found.terms[line]]


def test_blanks_come_from_the_companys_row_then_the_base_then_experience():
    rows = [
        {"line": "motor", "loss_ratio": 0.7},
        {"admin_ratio": 0.05},
        {"scenario": "Bad", "year": 2, "loss_ratio": 0.9},
    ]
    found = budget(*rows, scenario="bad")
    assert [terms.loss_ratio for terms in found.terms["motor"]] == [0.7, 0.9]
    assert (found.terms["fire"][0].loss_ratio, found.terms["fire"][0].admin_ratio) == (0.6, 0.05)
    assert premiums(found) == pytest.approx([330, 363])
    assert not found.gaps


def test_a_total_is_shared_and_parts_are_added():
    assert premiums(budget({"written_premium": 800}), "fire") == pytest.approx([200, 200])
    assert premiums(budget({"written_premium": 800}, {"line": "motor", "written_premium": 350}), "fire") == [
        450,
        450,
    ]
    parts = [("motor_individual", 100, 0.5), ("motor_fleet", 300, 0.9)]
    found = budget(
        *({"line": line, "written_premium": amount, "loss_ratio": lr} for line, amount, lr in parts)
    )
    assert found.terms["motor"][0][:3] == pytest.approx((400, 1, 0.8))


def test_a_year_from_march_takes_nine_months_of_one_calendar_year_and_three_of_the_next():
    rows = [{"line": "motor", "year": 2019 + n, "written_premium": 400 * (n + 1)} for n in range(3)]
    assert premiums(budget(*rows, month=date(2019, 3, 31))) == pytest.approx([500, 900])


def test_a_short_plan_is_carried_on_without_its_capital_and_marked():
    found = budget({"year": 2019, "written_premium": 500, "new_capital": 50, "dividends": 5})
    assert premiums(found) == pytest.approx([375, 375])
    assert [(year.new_capital, year.dividends) for year in found.finance] == [(50, 5), (0, 5)]
    assert found.gaps == {"the plan of year 2020": 2}


def test_a_line_that_the_company_does_not_write_is_marked():
    found = budget({"line": "marine", "written_premium": 50})
    assert {(gap.name, gap.line) for gap in found.gaps} >= {("reserves", "marine"), ("loss_ratio", "marine")}


@pytest.mark.parametrize(
    ("rule", "rows"),
    [
        ("plan_years_mixed", [{"year": 1, "growth": 0}, {"year": 2020, "growth": 0}]),
        ("plan_out_of_date", [{"year": 2018, "written_premium": 400}]),
        ("plan_out_of_scale", [{"written_premium": 0.44}]),
        ("plan_total_differs", [{"written_premium": 400}, {"line": "motor", "written_premium": 500}]),
        ("plan_total_and_ratio", [{"written_premium": 400}, {"line": "motor", "growth": 0.5}]),
        ("plan_of_the_company", [{"line": "motor", "dividends": 5}, {"line": "fire", "dividends": 5}]),
        ("plan_of_the_company", [{"line": "motor", "tax_rate": 0.3}, {"line": "fire", "tax_rate": 0.4}]),
        ("plan_finer_than_valued", [{"line": "motor_fleet", "loss_ratio": 0.7}]),
    ],
)
def test_an_inconsistent_plan_is_refused(rule, rows):
    with pytest.raises(RefusedError) as refusal:
        budget(*rows)
    assert refusal.value.finding.rule == rule


def test_a_shock_is_sized_by_the_markets_bad_years():
    """Every fourth year's loss ratio is 30% above that of the three before it. Premiums double yearly, as prices do."""
    years = pd.Series(range(1990, 2018))
    rows = pd.DataFrame({"year": years, "line": "motor", "written_premium": 2.0 ** (years - 1990)})
    rows["claims"] = rows["written_premium"] * (0.6 + 0.18 * (years % 4 == 0))

    def size(line, measure, since=1990):
        yearbook = Yearbook(Valuation(date(2018, 12, 31), {YEARBOOKS: rows[years >= since]}).read(YEARBOOKS))
        return from_history(yearbook, line, measure, Parameters())

    assert size("motor_fleet", "loss_ratio") == pytest.approx(0.3)
    assert (size("fire", "loss_ratio"), size("motor", "loss_ratio", since=2010)) == (None, None)
    assert not size("motor", "premium_rise")
