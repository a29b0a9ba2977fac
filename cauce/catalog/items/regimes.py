"""Items that only Solvency I, ASSAL or the standard formula need."""

from cauce.catalog.items import item, number

AMOUNT_AT_RISK = item(
    "amount_at_risk",
    "Sum insured less reserve, before reinsurance, as a mean of twelve months, by life line",
    "monto en riesgo",
)
EXPERIENCE_DIVIDENDS = item(
    "experience_dividends", "Dividends on the experience of group life", "dividendos por experiencia"
)
ANNUITY_RESERVE = item(
    "annuity_reserve", "The retained reserve of private annuities in payment", "reserva de rentas en pago"
)
LIFE_MISMATCH = item("life_mismatch", "The life matching requirement, DACV", "descalce de vida")
PENSION_BASIS_SHORTFALL = item(
    "pension_basis_shortfall",
    "R2b: by how much pension reserves on the company's basis fall short of the CNSF's, policy by policy",
    "faltante por base técnica",
)
PURE_REINSURER = number("pure_reinsurer", "Whether it writes only reinsurance", "reaseguradora exclusiva")
DEDUCTION_CONTINGENCY = item(
    "deduction_contingency",
    "The contingency reserve that Solvency I deducts, within its limit; not that of pensions",
    "deducción por reserva de contingencia",
)
DEDUCTION_CATASTROPHE = item(
    "deduction_catastrophe",
    "The catastrophe reserve that Solvency I deducts, within its limit",
    "deducción por reserva catastrófica",
)
DEDUCTION_EXCESS_OF_LOSS = item(
    "deduction_excess_of_loss",
    "The excess-of-loss cover that Solvency I deducts, within its limit",
    "deducción por exceso de pérdida",
)
RETAINED_CLAIMS = item(
    "retained_claims", "Retained claims of the twelve months, by line", "siniestros retenidos"
)
AT_RISK_UP_TO_5_YEARS = item(
    "at_risk_up_to_5_years",
    "The amount at risk of term covers of over three years and up to five",
    "monto en riesgo de tres a cinco años",
)
AT_RISK_UP_TO_3_YEARS = item(
    "at_risk_up_to_3_years",
    "The amount at risk of term covers of up to three years; if absent, that of short-term life",
    "monto en riesgo hasta tres años",
)

VALUE_AT_RISK = item("value_at_risk", "The investments' value at risk, for ASSAL", "valor en riesgo")
OWN_CAPITAL = item("own_capital", "Paid-in capital, capital reserves and retained earnings", "capital propio")
INADMISSIBLE_ASSETS = item(
    "inadmissible_assets",
    "Intangibles, prepaid charges, advances to officers and other assets that ASSAL does not admit",
    "activos no admisibles",
)

US_INTEREST_FACTOR = number("us_interest_factor", "US comparison: C3's rate on life reserves", "factor c3")
US_AFFILIATES = item("us_affiliates", "US comparison: the charge for affiliates", "cargo por filiales")
US_OFF_BALANCE = item(
    "us_off_balance",
    "US comparison: non-admitted assets, guarantees to affiliates and contingent liabilities",
    "partidas fuera de balance",
)
US_WORST_RUNOFF = number(
    "us_worst_runoff",
    "US comparison: the market's worst reserve deterioration in ten years, by line",
    "peor deterioro de reservas",
)
US_RUNOFF = number("us_runoff", "US comparison: the company's run-off factor, by line", "desarrollo propio")
US_MARKET_RUNOFF = number(
    "us_market_runoff", "US comparison: the market's run-off factor, by line", "desarrollo del mercado"
)
US_RESERVE_DISCOUNT = number(
    "us_reserve_discount",
    "US comparison: the reserves' discount factor at 5%, by line",
    "descuento de reservas",
)
US_WORST_LOSS_RATIO = number(
    "us_worst_loss_ratio",
    "US comparison: the market's worst loss ratio in ten years, by line",
    "peor siniestralidad",
)
US_LOSS_RATIO = number(
    "us_loss_ratio",
    "US comparison: the company's mean loss ratio of ten years, by line",
    "siniestralidad propia",
)
US_MARKET_LOSS_RATIO = number(
    "us_market_loss_ratio",
    "US comparison: the market's mean loss ratio of ten years, by line",
    "siniestralidad del mercado",
)
US_PREMIUM_DISCOUNT = number(
    "us_premium_discount",
    "US comparison: the premium's discount factor at 5%, by line",
    "descuento de primas",
)
US_EXPENSE_RATIO = number(
    "us_expense_ratio", "US comparison: the company's expense ratio, by line", "índice de gastos"
)

SCR_MARKET = item("scr_market", "The standard formula's market module", "scr de mercado")
SCR_DEFAULT = item("scr_default", "Its counterparty default module", "scr de contraparte")
SCR_LIFE = item("scr_life", "Its life module", "scr de vida")
SCR_HEALTH = item("scr_health", "Its health module", "scr de salud")
SCR_NON_LIFE = item("scr_non_life", "Its non-life module", "scr de no vida")
NET_SCR_MARKET = item(
    "net_scr_market", "The market module once discretionary benefits respond", "scr neto de mercado"
)
NET_SCR_DEFAULT = item("net_scr_default", "The same for the default module", "scr neto de contraparte")
NET_SCR_LIFE = item("net_scr_life", "The same for the life module", "scr neto de vida")
NET_SCR_HEALTH = item("net_scr_health", "The same for the health module", "scr neto de salud")
DISCRETIONARY_BENEFITS = item(
    "discretionary_benefits",
    "The best estimate of future discretionary benefits, apart from that of the policies",
    "beneficios sujetos a resultados",
)
DEFERRED_TAX_RELIEF = item(
    "deferred_tax_relief",
    "The fall in net deferred tax liabilities after a loss the size of the SCR",
    "absorción por impuestos diferidos",
)
INTANGIBLE_ASSETS = item("intangible_assets", "Intangible assets", "activos intangibles")
UNIT_LINKED_GUARANTEED = item(
    "unit_linked_guaranteed",
    "The part of the net unit-linked best estimate that carries guarantees; if absent, all of it",
    "reserva con riesgo de inversión y garantías",
)
ABSOLUTE_MINIMUM_CAPITAL = item(
    "absolute_minimum_capital", "The absolute floor of the standard formula's MCR", "mínimo absoluto del rcm"
)
ANCILLARY_TIER_2 = item(
    "ancillary_tier_2",
    "The part of tier 2 that is callable and off the balance sheet, which cannot cover the MCR",
    "fondos propios complementarios nivel 2",
)
