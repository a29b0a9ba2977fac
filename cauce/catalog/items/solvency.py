"""Items of the investment base and of the minimum paid-in capital."""

from cauce.catalog.items import Item

PREMIUMS_ON_DEPOSIT = Item("premiums_on_deposit", "Premiums on deposit", ("primas en depósito",))
OTHER_RESERVES = Item(
    "other_technical_reserves",
    "Technical reserves and life investment funds that are not in the view `reserves`",
    ("otras reservas técnicas",),
)
PREMIUMS_RECEIVABLE = Item(
    "eligible_premiums_receivable",
    "Premiums due, at most 30 days late, net of tax, instalment interest, unearned commission and issue costs",
    ("deudor por primas afecto",),
)
POLICY_LOANS = Item("policy_loans", "Loans on life policies", ("préstamos sobre pólizas",))
CEDANT_DEPOSITS = Item(
    "deposits_with_cedants",
    "Reserves that cedants have retained, up to the reserves assumed from them",
    ("reservas retenidas por cedentes",),
)
LONG_TERM_LIQUIDITY = Item(
    "long_term_liquidity",
    "What must be held short term for the life and pension mathematical reserves (CUSF 8.17.4)",
    ("liquidez requerida de vida y pensiones",),
)
AUTHORISED = Item(
    "authorised", "Whether the company is authorised for a line, by line", ("ramo autorizado",), money=False
)
BOOK_EQUITY = Item(
    "book_equity", "Equity, with the year's result; if absent, the trial balance's", ("capital contable",)
)
SHARE_GAINS = Item(
    "unrealised_share_gains",
    "The unrealised gain on shares within equity; if absent, from the holdings' `acquisition_cost`",
    ("utilidad por valuación de acciones",),
)
PROPERTY_REVALUATION = Item(
    "property_revaluation", "The net revaluation of property", ("superávit por valuación de inmuebles",)
)
CAPITALISED_REVALUATION = Item(
    "capitalised_revaluation", "The revaluation of property already capitalised", ("superávit capitalizado",)
)
REVALUATION_IN_BASE = Item(
    "revaluation_backing_reserves",
    "The revaluation of property that covers the investment base",
    ("superávit afecto a la base de inversión",),
)
