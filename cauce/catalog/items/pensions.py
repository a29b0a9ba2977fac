"""What a social-security pension company reports. Its flows cover one month, unless they say otherwise."""

from cauce.catalog.items import item, number

PENSION_RESERVE = item(
    "pension_reserve",
    "The mathematical reserve of basic benefits, RMP",
    "reserva matemática de pensiones",
    carried=True,
)
SURVIVOR_RESERVE = item(
    "survivor_reserve",
    "Its part for death pensions and survivor covers",
    "reserva matemática de sobrevivencia",
    carried=True,
)
PENSION_CONTINGENCY = item(
    "pension_contingency",
    "The contingency reserve of basic benefits, RC",
    "reserva de contingencia de pensiones",
    carried=True,
)
SPECIAL_RESERVE = item(
    "special_reserve", "The special mathematical reserve, RME", "reserva matemática especial", carried=True
)
SPECIAL_RESERVE_BASE = item(
    "special_reserve_base",
    "The mathematical reserve of the policies that the special reserve runs off with",
    "base de la reserva matemática especial",
    carried=True,
)
SPECIAL_RESERVE_START = item(
    "special_reserve_start",
    "The special reserve of the December before, while it accumulates",
    "reserva matemática especial inicial",
    carried=True,
)
EXPECTED_CLAIMS_TO_DATE = item(
    "expected_claims_to_date",
    "Maximum expected claims of survivor benefits since January, SEMA",
    "siniestralidad esperada máxima acumulada",
    carried=True,
)
ACTUAL_CLAIMS_TO_DATE = item(
    "actual_claims_to_date",
    "Actual claims of survivor benefits since January, SRA",
    "siniestralidad real acumulada",
    carried=True,
)
FLUCTUATION_RESERVE = item(
    "fluctuation_reserve",
    "The investment-fluctuation reserve; under the rules of 2009, the basic one, RFIB",
    "reserva para fluctuación de inversiones básica; reserva para fluctuación de inversiones",
    carried=True,
)
FLUCTUATION_TO_DATE = item(
    "fluctuation_to_date", "Contributions to it since January, AA", "aportación anual", carried=True
)
CREDITED_YIELD_TO_DATE = item(
    "credited_yield_to_date",
    "The minimum yield credited to the pension reserves since January, RMT",
    "rendimiento mínimo acreditable acumulado",
    carried=True,
)
ADDITIONAL_FLUCTUATION_RESERVE = item(
    "additional_fluctuation_reserve",
    "The additional investment-fluctuation reserve, RFIA",
    "reserva para fluctuación de inversiones adicional",
    carried=True,
)

RETIREMENT_RESERVE = item(
    "retirement_reserve",
    "The reserve of retirement annuities that are not listed, added to that of the families; 0 if absent",
    "reserva de rentas por retiro",
)
NEW_SCHEME_RESERVE = item(
    "new_scheme_reserve",
    "The retained part of the mathematical reserves that are reported, not valued, that is of the new scheme",
    "reserva matemática del nuevo esquema",
)
NEW_SCHEME_CAPITAL_RESERVE = item(
    "new_scheme_capital_reserve",
    "That part on the capital tables",
    "reserva matemática con tablas de capital",
)
ADDITIONAL_BENEFITS_RESERVE = item(
    "additional_benefits_reserve",
    "The unexpired-risk reserve of additional pension benefits, if the families list none; 0 if absent",
    "reserva de beneficios adicionales",
)
ADDITIONAL_BENEFITS_FLUCTUATION = item(
    "additional_benefits_fluctuation",
    "The fluctuation reserve of those benefits; 0 if absent",
    "reserva para fluctuación de beneficios adicionales",
)
PENSIONS_OUTSTANDING = item(
    "pensions_outstanding",
    "Pension payments due in the last year and unpaid, ROPC; 0 if absent",
    "obligaciones pendientes de pensiones",
)
CEDED_PENSION_RESERVE = item(
    "ceded_pension_reserve",
    "The reinsurers' share of the mathematical reserves that are reported, not valued; 0 if absent",
    "reserva matemática cedida",
)
PENSION_LIABILITIES = item(
    "pension_liabilities",
    "All the pension reserves together, for the mismatch when they are not known one by one",
    "pasivo de pensiones",
)
MISMATCH_HORIZON = number(
    "mismatch_horizon",
    "The last year of the mismatch projection; if absent, the families' last year of payments",
    "horizonte de descalce",
)

PENSION_RISK_PREMIUM = item(
    "pension_risk_premium", "The risk premium of the pensions issued in the month", "prima de riesgo"
)
PENSION_PAYMENTS = item(
    "pension_payments", "The month's rents, bonuses and final payments, without arrears", "pagos de pensiones"
)
PENSION_BONUSES = item("pension_bonuses", "The bonuses among them; 0 if absent", "aguinaldos")
PENSION_ARREARS = item(
    "pension_arrears", "Arrears included in the month's single premiums; 0 if absent", "pagos vencidos"
)
SURVIVOR_RISK_PREMIUM = item(
    "survivor_risk_premium",
    "The month's risk premium of death pensions and survivor covers",
    "prima de riesgo de sobrevivencia",
)
SURVIVOR_PAYMENTS = item("survivor_payments", "The month's payments to survivors", "pagos de sobrevivencia")
SURVIVOR_OUTSTANDING_CHANGE = item(
    "survivor_outstanding_change",
    "Survivors' rents moved into the ROPC in the month, less those paid out of it; 0 if absent",
    "variación de obligaciones de sobrevivencia",
)
CONTINGENCY_REFUNDS = item(
    "contingency_refunds",
    "Contingency reserve returned to the IMSS in the month; 0 if absent",
    "devoluciones de contingencia",
)
CONTINGENCY_RELEASES = item(
    "contingency_releases",
    "Contingency reserve freed in the month outside the release flow; 0 if absent",
    "otras liberaciones",
)
FLUCTUATION_WITHDRAWAL = item(
    "fluctuation_withdrawal",
    "What was drawn from the basic fluctuation reserve in the month; 0 if absent",
    "disposición de la reserva para fluctuación",
)
RESTORING_RESERVES = number(
    "restoring_reserves",
    "Whether the company has drawn on its contingency or fluctuation reserve and not yet restored it",
    "reservas en reconstitución",
)
PENSION_REFUNDS = item(
    "pension_refunds",
    "Mathematical reserve refunded in the twelve months, restated by the UDI; 0 if absent",
    "devoluciones de reserva matemática",
)
PENSION_INVESTMENT_INCOME = item(
    "pension_investment_income",
    "In December, the year's income on the investments that back pension reserves",
    "rendimientos reales",
)
PENSION_MONTH_YIELD = item(
    "pension_month_yield",
    "The month's income on the investments that back pension reserves, with their indexation",
    "rendimientos del mes",
)
PENSION_MONTH_RESULT = item(
    "pension_month_result",
    "The month's net result, before adding to the fluctuation reserve",
    "resultado neto del mes",
)
PENSION_REAL_YIELD = number(
    "pension_real_yield", "The company's annual real yield", "tasa real de la compañía"
)
