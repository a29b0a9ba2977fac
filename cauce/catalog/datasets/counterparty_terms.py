"""The columns of `holdings` that weigh a loan, a deposit or a repo for RC_OC (CUSF 6.7)."""

from cauce.catalog.datasets import Field

COUNTERPARTY_TERMS: tuple[Field, ...] = (
    Field(
        "counterparty_type",
        "text",
        "The kind of loan or non-negotiable operation; of an overdue loan, list the unsecured part as `overdue`",
        aliases=("tipo de contraparte", "tipo de riesgo de contraparte"),
        choices={
            "unsecured_loan": (
                *("quirografario", "préstamo quirografario", "crédito quirografario"),
                *("unsecured", "personal loan", "unsecured personal loan"),
            ),
            "housing_loan": ("crédito a la vivienda", "vivienda", "hipotecario", "housing"),
            "commercial_loan": ("crédito comercial", "comercial", "commercial"),
            "bank_deposit": ("depósito bancario", "depósito no negociable", "banca múltiple"),
            "repo": ("reporto",),
            "securities_lending": ("préstamo de valores",),
            "discounting": ("descuento", "redescuento", "descuento y redescuento"),
            "development_bank": (
                *("banca de desarrollo", "depósito en banca de desarrollo", "development bank deposit"),
            ),
            "federal_guarantee": ("garantía del gobierno federal", "con garantía federal"),
            "overdue": ("cartera vencida", "vencido", "crédito vencido", "overdue loan"),
        },
    ),
    Field(
        "risk_weight",
        "rate",
        "Its weight, in place of its kind's: that of its rating in CUSF annex 6.7.8, or of an insured mortgage",
        aliases=("ponderador de riesgo", "ponderación de riesgo", "ponderación por riesgo"),
        minimum=0,
        maximum=1.5,
    ),
    Field(
        "credit_conversion",
        "rate",
        "Its conversion to credit risk; 100% if blank, and 115% for some operations with related parties",
        aliases=("conversión a riesgo crediticio",),
        minimum=1,
        maximum=1.5,
    ),
    Field(
        "down_payment",
        "rate",
        "The down payment of a housing loan; leave it blank unless the loan's rate is fixed or capped",
        aliases=("porcentaje de enganche",),
        minimum=0,
        maximum=1,
    ),
    Field(
        "loan_provisions",
        "money",
        "The provisions of an overdue loan, which `value` is already net of",
        aliases=("estimación preventiva", "reservas preventivas"),
        minimum=0,
    ),
    Field(
        "collateral_value",
        "money",
        "The value of the collateral of a repo or securities loan, in the same money as `value`",
        aliases=("valor del colateral",),
        minimum=0,
    ),
)
