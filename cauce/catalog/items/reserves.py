"""Items of the non-life and surety reserves."""

from cauce.catalog.items import Item

EARNED_TO_DATE = Item(
    "earned_premium_to_date",
    "Gross premium earned since 1 January, by line",
    ("prima devengada del ejercicio",),
)
CEDED_KNOWN_CLAIMS = Item(
    "ceded_known_claims",
    "The reinsurers' share of `known_claims`, by line; if absent, the share of premium that is ceded",
    ("siniestros pendientes cedidos",),
)
CATASTROPHE_RESERVE = Item(
    "catastrophe_reserve",
    "The balance of the catastrophe reserve, by line",
    ("reserva de riesgos catastróficos",),
    carried=True,
)
CATASTROPHE_IN_DOLLARS = Item(
    "catastrophe_reserve_usd",
    "The part of that balance held in dollars, in pesos at the month's rate",
    ("reserva de riesgos catastróficos en dólares",),
    carried=True,
)
CATASTROPHE_WITHDRAWAL = Item(
    "catastrophe_withdrawal",
    "Authorised withdrawals from the catastrophe reserve in this month alone, by line",
    ("afectación de la reserva catastrófica",),
)
RETAINED_RISK_PREMIUM = Item(
    "retained_risk_premium",
    "Retained earned risk premium of the twelve months, by line",
    ("prima de riesgo retenida devengada",),
)
CONTINGENCY_RESERVE = Item(
    "contingency_reserve",
    "The balance of the bond contingency reserve",
    ("reserva de contingencia",),
    carried=True,
)
CONTINGENCY_CAP = Item(
    "contingency_cap",
    "The most that the contingency reserve may hold",
    ("límite de la reserva de contingencia",),
)
CONTINGENCY_RELEASE = Item(
    "contingency_release",
    "Authorised releases from the contingency reserve in this month alone",
    ("disposición de la reserva de contingencia",),
)
