"""The columns of `holdings` that weigh a loan, a deposit or a repo for RC_OC (CUSF 6.7)."""

from cauce.catalog.datasets import Field
from cauce.catalog.datasets.fields import amount, rate, share, text

COUNTERPARTY_TERMS: tuple[Field, ...] = (
    text(
        "counterparty_type",
        "The kind of loan or non-negotiable operation; of an overdue loan, list the unsecured part as `overdue`",
        "tipo de contraparte; tipo de riesgo de contraparte",
        choices={
            "unsecured_loan": (
                "quirografario; préstamo quirografario; crédito quirografario; unsecured; personal loan; "
                "unsecured personal loan"
            ),
            "housing_loan": "crédito a la vivienda; vivienda; hipotecario; housing",
            "commercial_loan": "crédito comercial; comercial; commercial",
            "bank_deposit": "depósito bancario; depósito no negociable; banca múltiple",
            "repo": "reporto",
            "securities_lending": "préstamo de valores",
            "discounting": "descuento; redescuento; descuento y redescuento",
            "development_bank": "banca de desarrollo; depósito en banca de desarrollo; development bank deposit",
            "federal_guarantee": "garantía del gobierno federal; con garantía federal",
            "overdue": "cartera vencida; vencido; crédito vencido; overdue loan",
        },
    ),
    rate(
        "risk_weight",
        "Its weight, in place of its kind's: that of its rating in CUSF annex 6.7.8, or of an insured mortgage",
        "ponderador de riesgo; ponderación de riesgo; ponderación por riesgo",
        within=(0, 1.5),
    ),
    rate(
        "credit_conversion",
        "Its conversion to credit risk; 100% if blank, and 115% for some operations with related parties",
        "conversión a riesgo crediticio",
        within=(1, 1.5),
    ),
    share(
        "down_payment",
        "The down payment of a housing loan; leave it blank unless the loan's rate is fixed or capped",
        "porcentaje de enganche",
    ),
    amount(
        "loan_provisions",
        "The provisions of an overdue loan, which `value` is already net of",
        "estimación preventiva; reservas preventivas",
    ),
    amount(
        "collateral_value",
        "The value of the collateral of a repo or securities loan, in the same money as `value`",
        "valor del colateral",
    ),
)
