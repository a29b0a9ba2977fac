"""Plans, scenarios and valuations that look ordinary, and would give a wrong figure if taken as they stand."""

from datetime import date

import pandas as pd
import pytest

from cauce.projection.rules import RefusedError
from tests.folder import Folder
from tests.projection.desk import assert_adds_up, path, project, reported
from tests.projection.test_plans import budget, read

DECEMBER = "2018-12"


@pytest.mark.parametrize(
    "text",
    [
        "Concepto,2019\nDividendos (miles),40\nGastos de administración (mdp),6\nSiniestralidad (%),65",
        "Concepto,Unidad,2019\nDividendos,miles,40\nGastos de administración,mdp,6\nSiniestralidad,%,65",
    ],
)
def test_a_rows_own_unit_is_applied(tmp_path, text):
    expected = {"year": 2019, "dividends": 4e4, "admin_expenses": 6e6, "loss_ratio": 0.65}
    assert read(tmp_path, text) == ([pytest.approx(expected)], [])


def test_a_scenario_may_be_a_title_and_the_base_has_other_names(tmp_path):
    text = """
        Ramo,Concepto,2019
        Escenario base,,
        Autos,Prima emitida,200
        Escenario pesimista,,
        Autos,Siniestralidad,90%
    """
    rows, errors = read(tmp_path, text)
    assert [(row["scenario"], row.get("loss_ratio")) for row in rows] == [
        ("base", None),
        ("Escenario pesimista", 0.9),
    ]
    assert not errors


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("Ramo,Año,Moneda,Prima emitida\nAutos,2019,USD,200", "plan_units_differ"),
        ("Ramo,Concepto,2019\nAutos,Primas (miles),200\nIncendio,Primas,200", "plan_units_differ"),
        ("Plan de negocios: Automóviles,\nConcepto,2019\nPrima emitida,200", "plan_table_without_line"),
        ("Plan de negocios: Automóviles,\nAño,Prima emitida\n2019,200", "plan_table_without_line"),
        ("Ramo,Año,Moneda,Prima emitida\nAutos,2019,Pesos,200", None),
        ("Plan de Seguros de Vida del Norte,\nAño,Prima emitida\n2019,200", None),
    ],
)
def test_what_the_table_says_beside_its_figures(tmp_path, text, rule):
    assert [name for name, _ in read(tmp_path, text)[1]] == [rule] * bool(rule)


@pytest.mark.parametrize(
    ("rule", "row"),
    [
        ("plan_out_of_scale", {"line": "motor", "written_premium": 0.33}),
        ("plan_amount_too_small", {"growth": 0.1, "dividends": 0.02}),
        ("plan_amount_too_small", {"admin_expenses": 0.08}),
    ],
)
def test_part_of_a_plan_in_thousands_is_refused(rule, row):
    with pytest.raises(RefusedError) as refusal:
        budget(row)
    assert refusal.value.finding.rule == rule


def test_what_a_plan_leaves_in_doubt_is_marked():
    def gaps(*rows, **when):
        return [(gap.name, gap.line, year) for gap, year in budget(*rows, **when).gaps.items()]

    motor = [{"line": "motor", "year": year, "written_premium": 300} for year in (2019, 2020, 2021)]
    assert gaps(*motor) == []
    assert gaps(*motor, {"line": "fire", "year": 2019, "growth": 0}) == [("written_premium", "fire", 2)]
    assert gaps(*(row | {"scenario": "Aprobado"} for row in motor)) == [("plans", None, 1)]
    capital = [*motor, {"year": 2019, "new_capital": 50}]
    assert gaps(*capital) == []
    assert gaps(*capital, month=date(2019, 6, 30)) == [("new_capital", None, 1)]


@pytest.fixture(scope="module")
def supplied(tmp_path_factory):
    """All report their RCS and own funds. Nothing earns interest or is taxed, so investments show the cash."""
    folder = Folder(tmp_path_factory.mktemp("supplied"))
    lines = {"ceding": "earthquake", "no_pml": "earthquake"}
    lines |= dict.fromkeys(("motor", "undated", "three", "unsigned", "idle"), "motor")
    names = [*lines, "life"]
    policy = {"policy": 1, "start": "2018-07-02", "end": "2019-07-02", "premium": 1e6, "retention": 0.1}
    folder.put("policies", pd.DataFrame({"company": list(lines), "line": list(lines.values())} | policy))
    folder.put("market_factors", "line,mean,p995,admin_expense\nmotor,0.6,0.9,0.05\nearthquake,0.3,0.9,0.05")
    held = {"company": names, "holding": "M", "asset_class": "government", "value": 2e7}
    folder.put("holdings", pd.DataFrame(held | {"duration": [None if n == "undated" else 1 for n in names]}))
    folder.put(
        "life_policies",
        "company,policy,product,start,issue_age,term_years,premium_years,sum_assured,premium\n"
        "life,1,term,2015-07-01,40,20,20,1e8,1e6",
    )
    folder.put(
        "life_products",
        "company,product,cover,mortality_table,admin_rate\nlife,term,term,q,0.1",
    )
    folder.put("tables", pd.DataFrame({"table": "q", "age": range(101), "rate": 0.004}))
    folder.put("curves", "month,currency,term,rate\n2018-12,MXN,1,0.07")
    rows = [reported(name, DECEMBER, rcs=1e6, own_funds=1e7) for name in names]
    rows += [reported(name, DECEMBER, line, written_premium=1e6) for name, line in lines.items()]
    rows += [reported("ceding", DECEMBER, "earthquake", pml=1e6, excess_of_loss_cover=4e5)]
    folder.put("financials", pd.concat(rows))
    usual = {"loss_ratio": 0.5, "acquisition_ratio": 0.1, "admin_ratio": 0.1, "investment_return": 0}
    plans = [{"company": name, "tax_rate": 0, "growth": 3 * (name == "three")} | usual for name in lines]
    plans += [{"company": "life", "tax_rate": 0, "growth": -1} | usual]
    plans += [{"company": "life", "scenario": "dear", "admin_ratio": 0.4}]
    folder.put("plans", pd.DataFrame(plans))
    scenarios = """
        Compañía,Escenario,Riesgo,Choque,Año,Ramo
        motor,by_year,siniestros,20%,2019,
        motor,by_year,siniestros,10%,2020,
        unsigned,crash,acciones,30%,,
        idle,deaths,mortalidad,10%,,
        ,claims,siniestros,40%,,Automóviles
        ,hail,siniestros,40%,,Automóviles
    """
    folder.put("adverse_scenarios", scenarios)
    project(folder.run())
    assert_adds_up(folder.query("FROM projections"))
    return folder


def test_a_size_for_each_year_does_not_compound(supplied):
    assert path(supplied, "motor", "by_year")["claims"][1:].tolist() == pytest.approx([6e5, 5.5e5])


def test_a_scenario_for_other_lines_leaves_the_company_its_own(supplied):
    results = supplied.query("FROM scenario_results WHERE company = 'ceding'")
    assert "hail" not in set(results["scenario"])
    assert path(supplied, "ceding", "claims")["claims"][1] == pytest.approx(1.2 * 5e5)


def test_a_reinsurer_that_defaults_owed_its_share_of_the_catastrophe(supplied):
    """A tenth is kept, so the event costs ten million: nine are the quota share's, and 0.4 the cover's."""
    paid, unpaid = (
        path(supplied, "ceding", one).loc[1] for one in ("catastrophe", "catastrophe_and_default")
    )
    assert paid["investments"] - unpaid["investments"] == pytest.approx(0.5 * (9.4e6 + paid["recoverables"]))


def test_a_life_company_bears_the_expenses_of_its_plan(supplied):
    base, dear = (path(supplied, "life", one).loc[1] for one in ("base", "dear"))
    assert base["written_premium"] == pytest.approx(1e6 * (1 - 0.004 / 2), rel=1e-3)
    assert base["investments"] - dear["investments"] == pytest.approx(0.3 * 998_000, rel=1e-3)
    assert dear["expenses"] == pytest.approx(0.4 * dear["written_premium"])


@pytest.mark.parametrize(
    ("company", "words"),
    [
        ("no_pml", "the probable maximum loss of earthquake, for the catastrophe"),
        ("undated", "maturity of every bond"),
        ("three", "'growth' has 3"),
        ("unsigned", "from -100% to 0%"),
        ("idle", "would equal the base"),
    ],
)
def test_what_would_pass_unseen_is_said(supplied, company, words):
    lacks = supplied.query("FROM solvency_tests").set_index("company")["missing"].fillna("")
    assert words in lacks[company]
    assert words not in lacks["ceding"] + lacks["motor"]
