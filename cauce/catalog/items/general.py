"""Items that several reserves or regimes share."""

from cauce.catalog.items import item

RCS = item("rcs", "The RCS that the company reported", "requerimiento de capital de solvencia", carried=True)
OWN_FUNDS = item(
    "own_funds", "Admissible own funds", "fondos propios admisibles; fondos propios; admissible_own_funds"
)
WRITTEN_PREMIUM = item("written_premium", "Written premium of the twelve months, by line", "prima emitida")
RETAINED_PREMIUM = item(
    "retained_premium", "Retained premium of the twelve months, by line", "prima retenida"
)
EARNED_PREMIUM = item(
    "earned_premium", "Gross earned premium of the twelve months, by line or in all", "prima devengada"
)
PRIOR_EARNED_PREMIUM = item(
    "prior_earned_premium",
    "The same for the twelve months before; if absent, `earned_premium` of a year ago",
    "prima devengada anterior",
)
INCURRED_CLAIMS = item(
    "incurred_claims", "Gross incurred claims of the twelve months, by line", "siniestros ocurridos"
)
ADMIN_EXPENSES = item(
    "admin_expenses", "Administration expenses of the twelve months, by line", "gastos de administración"
)
KNOWN_CLAIMS = item(
    "known_claims", "Reported claims of known amount still unpaid, by line", "siniestros pendientes de pago"
)
UNIT_LINKED_PREMIUM = item(
    "unit_linked_premium",
    "The part of earned life premium where the policyholder bears the investment risk",
    "prima con riesgo de inversión; earned_premium_inv",
)
UNIT_LINKED_EXPENSES = item(
    "unit_linked_expenses", "Twelve months' expenses of that business", "gastos con riesgo de inversión"
)
ADMINISTERED_FUNDS = item(
    "administered_funds", "The balance of administered funds", "fondos en administración"
)
PML = item("pml", "The retained probable maximum loss, by line", "pérdida máxima probable")
TIER_1 = item("tier_1", "Own funds of tier 1", "fondos propios nivel 1")
TIER_2 = item("tier_2", "Own funds of tier 2", "fondos propios nivel 2")
TIER_3 = item("tier_3", "Own funds of tier 3", "fondos propios nivel 3")
OTHER_LIABILITIES = item("other_liabilities", "Liabilities other than technical reserves", "otros pasivos")
GUARANTEE_CAPITAL = item(
    "guarantee_capital", "Admissible assets that back the minimum guarantee capital", "capital de garantía"
)
SHORTFALL_TOTAL = item("shortfall_total", "The shortfall in the cover of reserves", "faltante total")
SHORTFALL_FOREIGN = item(
    "shortfall_foreign", "The shortfall in foreign currency", "faltante en moneda extranjera"
)
SHORTFALL_INDEXED = item(
    "shortfall_indexed", "The shortfall in indexed currency", "faltante en moneda indizada"
)
SHORTFALL_LIQUIDITY = item("shortfall_liquidity", "The shortfall in liquidity", "faltante de liquidez")
