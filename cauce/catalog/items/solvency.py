"""Items of the investment base, the minimum paid-in capital, the back-test and retention limits."""

from cauce.catalog.items import item, number

PREMIUMS_ON_DEPOSIT = item("premiums_on_deposit", "Premiums on deposit", "primas en depósito")
OTHER_RESERVES = item(
    "other_technical_reserves",
    "Technical reserves and life investment funds that are not in the view `reserves`",
    "otras reservas técnicas",
)
PREMIUMS_RECEIVABLE = item(
    "eligible_premiums_receivable",
    "Premiums due, at most 30 days late, net of tax, instalment interest, unearned commission and issue costs",
    "deudor por primas afecto",
)
POLICY_LOANS = item("policy_loans", "Loans on life policies", "préstamos sobre pólizas")
CEDANT_DEPOSITS = item(
    "deposits_with_cedants",
    "Reserves that cedants have retained, up to the reserves assumed from them",
    "reservas retenidas por cedentes",
)
LONG_TERM_LIQUIDITY = item(
    "long_term_liquidity",
    "What must be held short term for the life and pension mathematical reserves (CUSF 8.17.4)",
    "liquidez requerida de vida y pensiones",
)
AUTHORISED = number("authorised", "Whether the company is authorised for a line, by line", "ramo autorizado")
BOOK_EQUITY = item(
    "book_equity", "Equity, with the year's result; if absent, the trial balance's", "capital contable"
)
SHARE_GAINS = item(
    "unrealised_share_gains",
    "The unrealised gain on shares within equity; if absent, from the holdings' `acquisition_cost`",
    "utilidad por valuación de acciones",
)
PROPERTY_REVALUATION = item(
    "property_revaluation", "The net revaluation of property", "superávit por valuación de inmuebles"
)
CAPITALISED_REVALUATION = item(
    "capitalised_revaluation", "The revaluation of property already capitalised", "superávit capitalizado"
)
REVALUATION_IN_BASE = item(
    "revaluation_backing_reserves",
    "The revaluation of property that covers the investment base",
    "superávit afecto a la base de inversión",
)

BOOKED_RRC = item(
    "booked_rrc", "The RRC's gross best estimate without expenses, as booked at a year's end, by line"
)
BOOKED_RRC_P995 = item("booked_rrc_p995", "The gross 99.5% point of `booked_rrc`, by line")
BOOKED_SONR = item(
    "booked_sonr", "The SONR's gross best estimate without expenses, as booked at a year's end, by line"
)
BOOKED_SONR_P995 = item("booked_sonr_p995", "The gross 99.5% point of `booked_sonr`, by line")
HELD_FOR_RRC = item(
    "held_for_prior_rrc",
    "The RRC and SONR held at a year's end for the losses, since the one before, of the policies then in "
    "force, by line",
)
HELD_FOR_SONR = item(
    "held_for_prior_sonr", "The SONR held at a year's end for losses up to the one before, by line"
)

RETENTION_LIMIT = item(
    "retention_limit", "The board's limit on what is kept of one risk, by line", "límite máximo de retención"
)
RETENTION_CUSHION = item(
    "retention_cushion", "What an adverse scenario may cost; if absent, own funds less the RCS"
)
COLLATERAL_FACTOR = number(
    "mean_collateral_factor",
    "The mean factor of the bonds' collateral, from 0 to 1 (CUSF annex 9.3.8)",
    "factor medio de calificación de garantías",
)
