"""Social-security pensioners and their families, and the paper that the market offers to match them."""

from dataclasses import replace

from cauce.catalog.datasets import RETENTION, Dataset, Field, company, inputs

PENSIONS = Dataset(
    "pensions",
    "Social-security pensions, a row for each member of a family. The family's own columns, from `branch` "
    "on, need be filled in only one of its rows.",
    inputs(
        company(),
        Field("policy", "text", "The family's policy", aliases=("póliza", "policy_id"), required=True),
        Field(
            "member",
            "text",
            "The member's number within the family",
            aliases=("integrante", "beneficiario", "member_id"),
            required=True,
        ),
        Field(
            "role",
            "text",
            "The member's place in the family",
            aliases=("parentesco",),
            required=True,
            choices={
                "holder": ("titular", "asegurado", "pensionado"),
                "spouse": ("cónyuge", "esposa", "esposo", "viuda", "viudo", "concubina", "concubino"),
                "child": ("hijo", "hija", "huérfano", "huérfana", "orphan"),
                "parent": ("ascendiente", "padre", "madre", "ascendant"),
            },
        ),
        Field(
            "sex",
            "text",
            "The member's sex",
            aliases=("sexo",),
            required=True,
            choices={"M": ("male", "masculino", "hombre", "h"), "F": ("female", "femenino", "mujer")},
        ),
        Field(
            "birth_date",
            "date",
            "The day of birth",
            aliases=("fecha de nacimiento", "nacimiento"),
            required=True,
        ),
        Field(
            "issued",
            "date",
            "The day the policy was issued",
            aliases=("fecha de emisión", "emisión", "issue_date"),
            required=True,
        ),
        Field(
            "invalid",
            "flag",
            "Whether the member is an invalid; if blank, yes for the holder only",
            aliases=("inválido", "is_invalid"),
        ),
        Field(
            "student",
            "flag",
            "Whether a child studies, or is expected to, and so is paid until 25",
            aliases=("estudiante", "is_student"),
            default=True,
        ),
        Field(
            "mortality_table",
            "text",
            "If blank, EMSSAH_97 or EMSSAM_97 by sex; for an invalid, EMSSIH_97 or EMSSIM_97",
            aliases=("tabla de mortalidad", "tabla"),
        ),
        Field(
            "left",
            "date",
            "The day the member died or lost the entitlement",
            aliases=("fecha de baja", "baja"),
            event=True,
        ),
        Field(
            "branch",
            "text",
            "The branch of social security",
            aliases=("ramo de seguro", "seguro"),
            choices={
                "invalidity_life": ("invalidez y vida", "iv"),
                "work_risk": ("riesgos de trabajo", "rt"),
            },
        ),
        Field(
            "pension_type",
            "text",
            "Whether the insured was alive when the pension began",
            aliases=("tipo de pensión",),
            choices={
                "invalidity": ("invalidez", "incapacidad", "disability"),
                "death": ("muerte", "viudez", "orfandad", "ascendencia", "viudez y orfandad"),
            },
        ),
        Field(
            "rent",
            "money",
            "Twelve months of the holder's pension, without the bonus; in a death pension, of the base that "
            "the survivors share. Leave it blank to derive it from the salaries",
            aliases=("renta anual", "renta", "annual_rent_at_issue"),
            minimum=0,
        ),
        Field(
            "average_salary",
            "money",
            "The monthly average salary of the last 500 weeks",
            aliases=("salario promedio",),
            minimum=0,
        ),
        Field(
            "pensionable_salary",
            "money",
            "The monthly salary for a work-risk pension",
            aliases=("salario pensionable",),
            minimum=0,
        ),
        Field(
            "stated_on",
            "date",
            "The day in whose pesos the rent and salaries are stated; `issued` if blank",
            aliases=("fecha de la renta",),
        ),
        Field(
            "assistance",
            "rate",
            "The assistance allowance (ayuda asistencial), on the base amount; 0 if blank",
            aliases=("ayuda asistencial",),
            minimum=0,
            maximum=1,
        ),
        Field(
            "disability_degree",
            "rate",
            "The degree of a work-risk disability; total if blank",
            aliases=("porcentaje de valuación", "grado de incapacidad"),
            minimum=0,
            maximum=1,
        ),
        Field(
            "funeral_grant",
            "money",
            "Paid on the holder's death, if the company bears it: 60 days of the minimum wage in the work-risk "
            "branch; 0 if blank",
            aliases=("gastos de funeral", "ayuda para gastos de funeral"),
            minimum=0,
        ),
        Field("bonus", "flag", "Whether the year-end bonus is paid; yes if blank", aliases=("aguinaldo",)),
        Field(
            "other_parent_alive",
            "flag",
            "Whether the children have a living parent outside the family; no if blank",
            aliases=("otro progenitor vivo",),
        ),
        replace(RETENTION, description="The share kept after reinsurance; all if blank", default=None),
        Field(
            "cluster",
            "text",
            "The block of business, as in `holdings`",
            aliases=("conglomerado", "cluster_id"),
        ),
    ),
    key=("company", "policy", "member"),
    published=False,
    known_on="issued",
    amount="rent",
    part_of="policy",
)

ELIGIBLE_ISSUES = Dataset(
    "eligible_issues",
    "The market's inflation-protected private paper, from which availability weights are calibrated.",
    inputs(
        Field("issue", "text", "The issue's identifier", aliases=("emisión", "instrument_id"), required=True),
        Field("maturity", "date", "The day it matures", aliases=("vencimiento",), required=True),
        Field(
            "outstanding",
            "money",
            "The amount held by the public, in pesos",
            aliases=("monto en circulación",),
            required=True,
            minimum=0,
        ),
        Field(
            "marketability",
            "rate",
            "The CNSF's marketability factor for its class",
            aliases=("factor de bursatilidad", "marketability_factor"),
            required=True,
            minimum=0,
            maximum=1,
        ),
    ),
    key=("issue",),
    snapshot_by=(),
    amount="outstanding",
)
