"""Social-security pensioners and their families, and the paper that the market offers to match them."""

from dataclasses import replace

from cauce.catalog.datasets import RETENTION, company
from cauce.catalog.datasets.fields import amount, dataset, day, flag, number, rate, share, text

PENSIONS = dataset(
    "pensions",
    "Social-security pensions, a row for each member of a family. The family's own columns, from `branch` "
    "on, need be filled in only one of its rows.",
    company(),
    text("policy", "The family's policy", "póliza; policy_id", required=True),
    text(
        "member",
        "The member's number within the family",
        "integrante; beneficiario; member_id",
        required=True,
    ),
    text(
        "role",
        "The member's place in the family",
        "parentesco",
        required=True,
        choices={
            "holder": "titular; asegurado; pensionado",
            "spouse": "cónyuge; esposa; esposo; viuda; viudo; concubina; concubino",
            "child": "hijo; hija; huérfano; huérfana; orphan",
            "parent": "ascendiente; padre; madre; ascendant",
        },
    ),
    text(
        "sex",
        "The member's sex",
        "sexo",
        required=True,
        choices={"M": "male; masculino; hombre; h", "F": "female; femenino; mujer"},
    ),
    day("birth_date", "The day of birth", "fecha de nacimiento; nacimiento", required=True),
    day("issued", "The day the policy was issued", "fecha de emisión; emisión; issue_date", required=True),
    flag(
        "invalid",
        "Whether the member is an invalid; if blank, yes only for the holder of an invalidity pension",
        "inválido; is_invalid",
    ),
    flag(
        "student",
        "Whether a child studies, or is expected to, and so is paid until 25",
        "estudiante; is_student",
        default=True,
    ),
    text(
        "mortality_table",
        "If blank, the table of the member's scheme and class under `[pensions.tables]`",
        "tabla de mortalidad; tabla",
    ),
    text(
        "offer_table",
        "In the new scheme, the mortality table of the offer; `mortality_table` if blank",
        "tabla de oferta; tabla de la oferta",
    ),
    text(
        "capital_table",
        "In the new scheme, the mortality table for the capital requirement",
        "tabla de capital; tabla de requerimiento de capital",
    ),
    text(
        "improvement_table",
        "In the new scheme, the yearly fall in death rates by age, in `tables`; it acts on all three tables",
        "tabla de mejora; factores de mejora",
    ),
    day("left", "The day the member died or lost the entitlement", "fecha de baja; baja", event=True),
    text(
        "branch",
        "The branch of social security",
        "ramo de seguro; seguro",
        choices={
            "invalidity_life": "invalidez y vida; iv",
            "work_risk": "riesgos de trabajo; rt",
            "retirement": "retiro, cesantía en edad avanzada y vejez; rcv; cesantía y vejez; retiro",
        },
    ),
    text(
        "pension_type",
        "Whether the insured was alive when the pension began",
        "tipo de pensión",
        choices={
            "invalidity": "invalidez; incapacidad; disability",
            "death": "muerte; viudez; orfandad; ascendencia; viudez y orfandad",
            "retirement": "vejez; cesantía; cesantía en edad avanzada; retiro; retiro anticipado",
        },
    ),
    text(
        "scheme",
        "The operating scheme under which it was sold; if blank, `new` from August 2009",
        "esquema; esquema operativo",
        choices={
            "old": "anterior; viejo; antiguo; esquema anterior",
            "new": "nuevo; nuevo esquema; nuevo esquema operativo; neo",
        },
    ),
    rate(
        "offered_rate",
        "In the new scheme, the real rate at which the pension was offered",
        "tasa de oferta; tasa ofertada; tasa ofrecida; tasa técnica; tasa de descuento",
        within=(-0.05, 0.15),
    ),
    amount(
        "rent",
        "Twelve months of the holder's pension, without the bonus; in a death pension, of the base that "
        "the survivors share. Leave it blank to derive it from the salaries",
        "renta anual; renta; annual_rent_at_issue",
    ),
    amount("average_salary", "The monthly average salary of the last 500 weeks", "salario promedio"),
    amount("pensionable_salary", "The monthly salary for a work-risk pension", "salario pensionable"),
    day(
        "stated_on",
        "The day in whose pesos the rent, salaries and benefits are stated; `issued` if blank",
        "fecha de la renta",
    ),
    share(
        "assistance",
        "The assistance allowance (ayuda asistencial), on the base amount; 0 if blank",
        "ayuda asistencial",
    ),
    share(
        "disability_degree",
        "The degree of a work-risk disability; total if blank",
        "porcentaje de valuación; grado de incapacidad",
    ),
    amount(
        "funeral_grant",
        "Paid on the holder's death, if the company bears it: 60 days of the minimum wage in the work-risk "
        "branch; 0 if blank",
        "gastos de funeral; ayuda para gastos de funeral",
    ),
    flag("bonus", "Whether the year-end bonus is paid; yes if blank", "aguinaldo"),
    number(
        "bonus_days",
        "The days of pension in that bonus; if blank 30, or 15 in the work-risk branch",
        "días de aguinaldo; días de gratificación anual",
        within=(0, 120),
    ),
    share(
        "spouse_share",
        "The spouse's share of the pension after the holder's death; if blank 90%, or 40% in the work-risk "
        "branch",
        "porcentaje de viudez",
    ),
    flag(
        "survivors_only",
        "Whether the company pays only the survivors, as beside a programmed withdrawal; no if blank",
        "solo sobrevivencia; retiro programado",
    ),
    amount(
        "additional_rent",
        "An additional benefit: a year's extra pension and bonuses, which survivors share as they do `rent`",
        "renta adicional anual; beneficio adicional anual",
    ),
    amount(
        "additional_death_benefit",
        "An additional benefit: paid on the holder's death; in a death pension, on the spouse's",
        "suma asegurada adicional; seguro de vida adicional",
    ),
    amount(
        "school_aid",
        "An additional benefit: a year's aid to each child, while entitled",
        "ayuda escolar anual; ayuda escolar",
    ),
    flag(
        "other_parent_alive",
        "Whether the children have a living parent outside the family; no if blank",
        "otro progenitor vivo",
    ),
    replace(RETENTION, description="The share kept after reinsurance; all if blank", default=None),
    text("cluster", "The block of business, as in `holdings`", "conglomerado; cluster_id"),
    key=("company", "policy", "member"),
    published=False,
    known_on="issued",
    amount="rent",
    part_of="policy",
)

ELIGIBLE_ISSUES = dataset(
    "eligible_issues",
    "The market's inflation-protected private paper, from which availability weights are calibrated.",
    text("issue", "The issue's identifier", "emisión; instrument_id", required=True),
    day("maturity", "The day it matures", "vencimiento", required=True),
    amount("outstanding", "The amount held by the public, in pesos", "monto en circulación", required=True),
    share(
        "marketability",
        "The CNSF's marketability factor for its class",
        "factor de bursatilidad; marketability_factor",
        required=True,
    ),
    key=("issue",),
    snapshot_by=(),
    amount="outstanding",
)
