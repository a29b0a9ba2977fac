"""Plans that are partial, at other levels or inconsistent; and shocks sized from the yearbooks."""

import textwrap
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
from cauce.readers import read_file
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


def read(tmp_path, text):
    (source := tmp_path / "plan.csv").write_text(textwrap.dedent(text).strip(), "utf-8")
    reading = read_file(PLANS, source, tmp_path / "rows", name="plans/plan.csv", rules=[], folder=tmp_path)
    rows = pd.read_parquet(tmp_path / "rows").drop(columns=["sheet", "row"])
    found = sorted(
        (row.dropna().to_dict() for _, row in rows.iterrows()),
        key=lambda row: (row["year"], row.get("line", "")),
    )
    return found, [(one.rule, one.location) for one in reading.findings if one.severity == "error"]


@pytest.mark.parametrize(
    "text",
    [
        """
        Ramo,Año,Prima emitida,Siniestralidad,Dividendos,Comentario
        Autos,2019,1000,60%,,sube
        Total,2019,1000,,5,
        Autos,2020,1100,61%,,
        Total,2020,1100,,,
        """,
        """
        Ramo,Concepto,2019,2020
        Autos,Prima emitida,1000,1100
        Autos,Siniestralidad,60%,61%
        Total,Prima emitida,1000,1100
        ,Dividendos,5,
        """,
        """
        Plan de negocios (miles de pesos),,
        ,Plan 2019,Plan 2020
        Automóviles,,
        Prima emitida,1,1.1
        Siniestralidad,60%,61%
        Total,,
        Prima emitida,1,1.1
        Dividendos,0.005,
        """,
    ],
    ids=["long", "years across", "lines as titles"],
)
def test_a_plan_reads_the_same_in_any_layout(tmp_path, text):
    expected = [
        {"year": 2019, "written_premium": 1000, "dividends": 5},
        {"year": 2019, "line": "motor", "written_premium": 1000, "loss_ratio": 0.6},
        {"year": 2020, "written_premium": 1100},
        {"year": 2020, "line": "motor", "written_premium": 1100, "loss_ratio": 0.61},
    ]
    assert read(tmp_path, text) == ([pytest.approx(row) for row in expected], [])


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("Ramo,Año,Prima emitida,Siniestros\nAutos,2019,1000,600", ("plan_not_read", "row 1")),
        ("Concepto,2019\nPrima emitida,1000\nSiniestros,600", ("plan_not_read", "row 3")),
        (
            "Ramo,Concepto,2019\nAutos,Prima emitida,1000\n,Siniestralidad,60%",
            ("plan_row_without_line", "row 3"),
        ),
        ("Concepto,2019\nMascotas,\nPrima emitida,1000", ("plan_row_without_line", "row 3")),
    ],
)
def test_figures_that_would_be_lost_or_misplaced_are_a_doubt(tmp_path, text, doubt):
    assert doubt in read(tmp_path, text)[1]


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
