"""Policy files as insurers keep them. There are no lapses or interest; the death rate is the age per thousand."""

from datetime import date

import pandas as pd
import pytest

from assets.step import steps_to
from cauce.catalog.tables.life import LIFE_CASH_FLOWS, LIFE_POLICY_RESERVES
from cauce.catalog.tables.reserves import ESTIMATES
from cauce.catalog.tables.run import FINDINGS
from cauce.life.premium_modes import SINGLE, UNKNOWN, months_between
from pipelines import runner
from tests.folder import Folder

TABLES = (ESTIMATES, FINDINGS, LIFE_POLICY_RESERVES, LIFE_CASH_FLOWS)
PLAIN = {"Póliza": "1", "Plan": "temporal", "Inicio de vigencia": "31/12/2017", "Edad de emisión": 39}
PLAIN |= {"Plazo": 2, "Plazo de pago": 1, "Suma asegurada": 100_000, "Prima anual": 1200}
NO_AGE, NO_TERM, PAYING = {"Edad de emisión": None}, {"Plazo": None}, {"Plazo de pago": 2}
BORN = NO_AGE | {"Fecha de nacimiento": "15/03/1978"}
YEAR_END, EXTENSION = {"Fin de vigencia": "31/12/2019"}, {"Fin de prórroga": "31/12/2019"}
IN_FORCE = [0.96 ** (month / 12) for month in range(12)]
DEATHS = [alive * (1 - 0.96 ** (1 / 12)) for alive in IN_FORCE]
# Each company's rows, by how they differ from the plain one, which has a year left at age 40; and its best estimate.
VALUED = {
    "plain": ([{}], 4000),
    "born": ([BORN], 4000),
    "nearest": ([BORN | {"Plan": "cercana"}], 4100),
    "woman": ([{"Plan": "descuentos", "Sexo": "Femenino", "Hábito": "No fumador"}], 3500),
    "smoker": ([{"Plan": "descuentos", "Sexo": "Masculino", "Fumador": "Sí"}], 8000),
    "own_setback": (
        [{"Plan": "descuentos", "Fumador": "N", "Sexo": "Femenino", "Descuento de edad": 1}],
        3900,
    ),
    "impaired": ([{"Sobremortalidad": "50%", "Extraprima al millar": 2.5}], 6250),
    "months": ([NO_TERM | {"Plazo (meses)": 18}], 1e5 * (1 - 0.96**0.5)),
    "dated": ([NO_TERM | {"Fin de vigencia": "30/12/2019"}], 4000),
    "monthly": ([PAYING | {"Forma de pago": "MENSUAL"}], 4000 - 110 * sum(IN_FORCE)),
    "receipt": (
        [PAYING | {"Forma de pago": "Trimestral", "Prima anual": None, "Prima fraccionada": 318}],
        4000 - 318 * sum(IN_FORCE[::3]),
    ),
    "payroll": ([PAYING | {"Prima anual": None, "Prima mensual": 50}], 4000 - 50 * sum(IN_FORCE)),
    "fortnightly": (
        [PAYING | {"Forma de pago": "Quincenal", "Prima anual": None, "Prima por recibo": 25}],
        4000 - 50 * sum(IN_FORCE),
    ),
    "months_apart": ([PAYING | {"Periodicidad (meses)": 1}], 4000 - 110 * sum(IN_FORCE)),
    "described_mode": ([PAYING | {"Desc. forma de pago": "Mensual"}], 4000 - 110 * sum(IN_FORCE)),
    "days": ([NO_TERM | {"Plazo (días)": 730}], 4000),
    "priced": (
        [PAYING | {"Póliza": n, "Forma de pago": "Mensual" if n > 2 else "Anual"} for n in range(5)],
        5 * 4000 - 3 * 1200 - 2 * 110 * sum(IN_FORCE),
    ),
    "this_years_end": (
        [{"Inicio de vigencia": "31/12/2016", "Edad de emisión": 38, "Plazo": 3} | YEAR_END],
        4000,
    ),
    "two_ends": (
        [PAYING | {"Estatus": "Prorrogado", "Plazo": 20, "Fin de vigencia": "31/12/2037"} | EXTENSION],
        4000,
    ),
    "one_fund": ([{"Cobertura": cover, "Fondo": 50_000} for cover in ("Básica", "MA")], 50_000 + 400),
    "named_basic": ([{"Cobertura": "Básica"}, {"Cobertura": "Muerte accidental básica"}], 4000 + 400),
    "stays_paid_up": ([PAYING | {"Estatus": "Saldada", "Plan": "caduca"}], 100_000),
    "paid_up": ([PAYING | {"Estatus": "Saldada", "Plan": "dotal"}], 100_000),
    "extended": (
        [
            NO_TERM
            | PAYING
            | {
                "Estatus": "Prorrogado",
                "Plan": "vitalicio",
                "Fin de vigencia": "31/12/2019",
                "Dotal puro": 1000,
            }
        ],
        4000 + 960,
    ),
    "reduced": ([PAYING | {"Estatus": "Saldada", "Suma asegurada saldada": 25_000}], 1000),
    "for_life": ([{"Plan": "vitalicio", "Plazo": 99, "Plazo de pago": 99, "Prima anual": 0}], 100_000),
    "ended": ([{}, {"Póliza": "2", "Estatus": "Rescatada"}], 4000),
    "ended_later": ([{"Estatus": "Cancelada", "Fecha de cancelación": "15/01/2019"}], 4000),
    "riders": ([{"Cobertura": "Básica"}, {"Cobertura": "MA", "Suma asegurada": 50_000}], 4000 + 200),
    "riders_ended": (
        [{"Póliza": "2"}, {"Cobertura": "BAS", "Fecha de cancelación": "15/11/2018"}, {"Cobertura": "MA"}],
        4000,
    ),
    "issued_early": (
        [
            {
                "Inicio de vigencia": "31/01/2019",
                "Fecha de emisión": "20/12/2018",
                "Edad de emisión": 40,
                "Plazo": 1,
            }
        ],
        4000 - 1200,
    ),
    "past_the_table": ([{"Edad de emisión": 99, "Plazo": 10}], 100_000),
    "surplus": ([{"Plan": "excedente"}], 4000),
    "scaled": ([{"Plan": "dotal", "Inicio de vigencia": "30/06/2017"}], 100_000),
}
REFUSED = {
    "ageless": ([NO_AGE], "birth_date"),
    "two_terms": ([{"Plazo (meses)": 60}], "disagree"),
    "months_as_years": ([{"Plazo": 24, "Fin de vigencia": "31/12/2019"}], "term_months"),
    "coded_mode": ([PAYING | {"Forma de pago": "6"}], "premium_mode"),
    "payroll_receipt": (
        [PAYING | {"Forma de pago": "Nómina", "Prima anual": None, "Prima por recibo": 25}],
        "its premium is blank",
    ),
    "endless_extension": ([{"Estatus": "Prorrogada"}], "end of its cover"),
    "unknown_rider": ([{"Cobertura": "Básica"}, {"Cobertura": "BIT"}], "rider has no product"),
    "no_scale": ([{"Plan": "dotal", "Edad de emisión": 50}], "surrender values for its age"),
    "half_a_fund": ([{"Plan": "flexible"}], "no cost_of_insurance"),
}
DOUBTED = {
    "unread_extra": ([{"Extraprima": 350}], "unknown_column"),
    "second_extra": ([{"Extraprima al millar": 2, "% Extraprima médica": 50}], "unknown_column"),
    "unread_state": ([{"Cond.": "Saldado"}], "unknown_column"),
    "second_state": ([{"Estatus": "Vigente", "Situación": "Saldada"}], "rival_columns"),
    "unread_mode": ([{"F. P.": "Mensual"}], "unknown_column"),
    "unread_code": ([{"Clave de la forma de pago": "M"}], "unknown_column"),
    "unread_fund": ([{"Saldo de la cuenta de ahorro": 9000}], "unknown_column"),
    "unread_unit": ([{"Unidad": "Meses"}], "unknown_column"),
    "habit_unknown": ([{"Plan": "descuentos", "Sexo": "Masculino"}], "life_input_lacking"),
    "sex_unknown": ([{"Plan": "descuentos", "Fumador": "No"}], "life_input_lacking"),
    "one_receipt": (
        [PAYING | {"Forma de pago": "Mensual", "Prima anual": 400}],
        "life_premium_is_instalment",
    ),
    "receipts": (
        [PAYING | {"Póliza": n, "Prima anual": 8000} for n in range(3)]
        + [PAYING | {"Póliza": 3, "Prima anual": 2000, "Forma de pago": "Trimestral"}],
        "life_premium_is_instalment",
    ),
    "one_premium": ([PAYING | {"Cobertura": cover} for cover in ("Básica", "MA")], "life_premium_repeated"),
    "to_age_65": ([{"Plazo": 65}], "life_term_is_age"),
    "pays_to_65": ([{"Plan": "vitalicio", "Plazo": 99, "Plazo de pago": 65}], "life_term_is_age"),
    "loans": ([{"Plazo": 18}, {"Póliza": "2", "Plazo": 36}], "life_term_in_months"),
    "renewal": ([{"Inicio de vigencia": "31/12/2018", "Plazo": 20} | YEAR_END], "life_end_disagrees"),
    "original_end": ([{"Estatus": "Prorrogado"} | YEAR_END], "life_end_disagrees"),
    "dated_annuity": ([NO_TERM | {"Plan": "renta", "Fin de vigencia": "31/12/2027"}], "life_end_disagrees"),
    "reinstated": (
        [{"Póliza": "2"}, {"Estatus": "Rehabilitada", "Fecha de cancelación": "15/06/2018"}],
        "life_cancelled_in_force",
    ),
    "total_rating": ([{"Sobremortalidad": "100%"}], "life_rating_is_total"),
}
PRODUCTS = {
    "temporal": {"Recargo mensual": "10%", "Recargo trimestral": "6%", "Tasa técnica": "5%"},
    "cercana": {"Criterio de edad": "Edad más cercana"},
    "descuentos": {
        "Descuento de edad mujer": 3,
        "Descuento de edad no fumador": 2,
        "Tabla de fumadores": "doble",
    },
    "dotal": {"Tipo de seguro": "Dotal", "Tasa técnica": "5%"},
    "vitalicio": {"Tipo de seguro": "Vitalicio"},
    "renta": {"Tipo de seguro": "Renta"},
    "caduca": {"Tipo de seguro": "Dotal", "Tabla de caducidad": "doble", "Valor de rescate": 0.1},
    "Muerte accidental básica": {"Factor de mortalidad": 0.1},
    "MA": {"Factor de mortalidad": 0.1, "Tasa técnica": "5%"},
    "excedente": {"Pleno": 25_000, "Factor de prima de riesgo": 0.8},
    "flexible": {"Tasa garantizada": "2%"},
}


def company(folder, name, rows):
    """Each has a file of its own, with only the columns that it fills."""
    policies = pd.DataFrame([{"Compañía": name} | PLAIN | row for row in rows], dtype=object)
    folder.put(f"life_policies/{name}.csv", policies.dropna(axis=1, how="all"))
    usual = {"Compañía": name, "Tipo de seguro": "Temporal", "Tabla de mortalidad": "edad"}
    plans = [*policies["Plan"], *(row["Cobertura"] for row in rows if row.get("Cobertura") in PRODUCTS)]
    return [usual | {"Plan": plan} | PRODUCTS[plan] for plan in dict.fromkeys(plans)]


def market(folder, companies):
    folder.put(
        "life_products",
        pd.DataFrame(row for name, rows in companies.items() for row in company(folder, name, rows)),
    )
    rates = [
        (name, age, times * age / 1000) for name, times in (("edad", 1), ("doble", 2)) for age in range(101)
    ]
    folder.put("tables", pd.DataFrame(rates, columns=["table", "age", "rate"]))
    folder.put("curves", "month,currency,term,rate\n2018-12-31,MXN,80,0")
    return folder


@pytest.fixture(scope="module")
def valued(tmp_path_factory):
    folder = market(
        Folder(tmp_path_factory.mktemp("files")),
        {name: rows for name, (rows, _) in (VALUED | REFUSED | DOUBTED).items()},
    )
    scales = [
        f"{name},dotal,{row}"
        for name in ("scaled", "no_scale")
        for row in ("39,2,1,400", "39,2,2,1000", "39,,1,7")
    ]
    folder.put(
        "surrender_values",
        "\n".join(["Compañía,Plan,Edad,Plazo,Año póliza,Valor de rescate al millar", *scales]),
    )
    folder.put("reinsurance", "company,reinsurer,ceded_premium,default_probability\nsurplus,Re,1,0")
    with runner.trial(folder.home, date(2018, 12, 31)) as run:
        runner.execute_all(run, steps_to("life_reserves"))
        return {table.name: run.read(table) for table in TABLES}


def test_each_file_is_valued_as_by_hand_and_is_complete(valued):
    rows = valued["estimates"].set_index("company")
    expected = {name: best for name, (_, best) in VALUED.items()}
    assert rows.loc[list(VALUED), "best_estimate"].to_dict() == pytest.approx(expected)
    assert set(rows.index[rows["status"] != "complete"]) == {*REFUSED, *DOUBTED}
    said = valued["findings"].query("severity != 'info'")
    assert set(said["company"]) == {*REFUSED, *DOUBTED}, said["message"].tolist()


@pytest.mark.parametrize("name", REFUSED)
def test_what_cannot_be_valued_is_named_with_its_row(valued, name):
    rows, words = REFUSED[name]
    found = valued["findings"].query("company == @name and severity == 'error'")
    assert found[["file", "location"]].to_numpy().tolist() == [
        [f"life_policies/{name}.csv", f"row {len(rows) + 1}"]
    ]
    assert words in found["message"].item()


def test_each_doubt_has_its_own_reason(valued):
    said = valued["findings"].query("severity != 'info' and company in @DOUBTED")
    rules = said.groupby("company")["rule"].agg(set).to_dict()
    assert rules == {name: {rule} for name, (_, rule) in DOUBTED.items()}


def test_a_waiver_settles_a_doubt_and_one_unknown_code_puts_all_in_doubt(folder):
    codes = [PAYING | {"Póliza": code, "Forma de pago": code} for code in (1, 3, 12)]
    market(folder, {"a": [{"Plazo": 65}], "b": codes})
    folder.settings('[[waivers]]\nrule = "life_term_is_age"\nreason = "It runs for 65 years"')
    rows = folder.compute(ESTIMATES).set_index("company")
    assert rows.loc["a", "status"] == "complete"
    assert pd.isna(rows.loc["b", "best_estimate"])


def test_a_surplus_on_risk_premiums_cedes_the_claims_over_its_limit_less_their_price(valued):
    row = valued["life_policy_reserves"].query("company == 'surplus'").iloc[0]
    assert [row["retention"], row["ceded"]] == pytest.approx([0.25, 0.75 * 4000 * (1 - 0.8)])


def test_the_surrender_value_is_that_of_its_age_and_term_between_anniversaries(valued):
    row = valued["life_policy_reserves"].query("company == 'scaled'")
    assert row["surrender_value"].item() == pytest.approx(70_000)


def test_the_cash_flows_go_by_month(valued):
    flows = valued["life_cash_flows"].query("company == 'monthly'")
    assert flows["premiums"].tolist() == pytest.approx([*(110 * alive for alive in IN_FORCE), 0])
    assert flows["deaths"].tolist() == pytest.approx([0, *DEATHS])
    assert flows["net_outgo"].sum() == pytest.approx(VALUED["monthly"][1])


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """A paid-up endowment and its rider, backed by a bond that earns 3% where they need 5%."""
    rows = [{"Plan": "dotal", "Cobertura": "Básica"}, {"Plan": "dotal", "Cobertura": "MA"}]
    folder = market(Folder(tmp_path_factory.mktemp("matched")), {"a": rows, "unrated": [{"Plan": "cercana"}]})
    folder.put("tables/weights.csv", "table,age,rate\navailability,1,0.5")
    holdings = (f"{name},1,200000,government,held_to_maturity,0.03,2030-12-31" for name in ("a", "unrated"))
    folder.put(
        "holdings", "\n".join(["company,holding,value,asset_class,valuation,rate,maturity", *holdings])
    )
    folder.settings('[regimes.matching.MXN]\nreinvestment_rate = 0.01\nweights = "availability"')
    return folder.run()


def test_the_matching_requirement_takes_its_run_off_from_the_cash_flows(published):
    flows = published.query("FROM life_cash_flows WHERE company = 'a'")
    assert flows["net_outgo"].sum() == pytest.approx(100_400)
    liability = flows["net_outgo"] @ 1.05 ** (-flows["months_ahead"] / 12)
    run_off = published.query("FROM life_liability_run_off WHERE company = 'a' ORDER BY year")
    assert run_off["liability"].tolist() == pytest.approx([liability, 0])
    charged = "FROM capital_details WHERE company = 'a' AND regime = 'solvency_i' AND item = 'dacv'"
    assert published.query(charged)["amount"].tolist() == pytest.approx([0.5 * liability * 0.02 / 1.055] * 2)
    lacking = published.query("FROM missing_inputs WHERE name = 'technical_rate'")
    assert set(lacking["company"]) == {"unrated"}


@pytest.mark.slow
def test_a_rider_is_explained_apart(published):
    printed = published.cli("explain", "2018-12", "a", "1").stdout
    assert "death = 400" in printed and "death = 4,000" in printed


def test_a_rider_has_a_row_of_its_own(published):
    rows = published.query("SELECT cover, best_estimate FROM policy_reserves WHERE company = 'a'")
    assert dict(rows.to_numpy().tolist()) == pytest.approx({"Básica": 100_000, "MA": 400})


@pytest.mark.parametrize("steps", ["monthly", "yearly"])
def test_instalments_booked_as_a_debtor_leave_the_projection(folder, steps):
    row = PAYING | {"Inicio de vigencia": "15/09/2017", "Forma de pago": "Mensual"}
    broken = row | {"Póliza": "2", "Plazo de pago": None, "Meses de pago": 18}
    market(folder, {"a": [row, broken]}).settings(f'[life]\ninstalments = "debtor"\nsteps = "{steps}"')
    policy, other = folder.compute(LIFE_POLICY_RESERVES).to_dict("records")
    # Two are left of those that stop in mid-year, and they are projected.
    assert [other["premiums"], other["instalments_due"]] == pytest.approx([220, 0], rel=0.01)
    # Those of January to August.
    assert [policy["premiums"], policy["instalments_due"]] == pytest.approx([0, 800])


@pytest.mark.parametrize(
    ("months", "words"),
    [
        (
            1,
            "Mensual|MENS.|M|12|12.0|Quincenal|Descuento por nómina|Mensual domiciliado|monthly|Anual con pago mensual",
        ),
        (2, "Bimestral|B"),
        (3, "Trimestral|TRIM|T|4|quarterly|Nómina trimestral"),
        (4, "Cuatrimestral"),
        (6, "Semestral|SEM|S|2|semi-annual|half-yearly"),
        (12, "Anual|A|1|01|Contado|De contado|annual|yearly|"),
        (SINGLE, "Única|Prima única|Pago único|PU|single"),
        (UNKNOWN, "3|6|Q|C|Fraccionada|Anual fraccionada|Bianual|Biannual|Bimensual|Tarjeta"),
    ],
)
def test_the_words_for_a_mode_of_payment(months, words):
    assert {word: months_between(word) for word in words.split("|")} == dict.fromkeys(
        words.split("|"), months
    )
