"""Items behind own funds."""

from cauce.catalog.items import item

TIER_1_RESTRICTED = item(
    "tier_1_restricted",
    "The part of tier 1 that is subordinated debt or preference shares",
    "fondos propios nivel 1 restringidos",
)
OTHER_ASSETS = item(
    "other_assets", "Assets other than holdings and recoverables, such as premiums due", "otros activos"
)
OWN_SHARE_RESERVE = item(
    "own_share_reserve",
    "The reserve for buying the company's own shares, which is deducted from own funds",
    "reserva para adquisición de acciones propias; reserva para recompra de acciones",
)
DEFERRED_TAX_ASSETS = item(
    "deferred_tax_assets",
    "The deferred taxes within `other_assets`, which are deducted from own funds",
    "impuestos diferidos activos; impuestos diferidos",
)
UNAUTHORISED_DEBT = item(
    "unauthorised_debt",
    "Convertible subordinated debt issued without authorisation or outside it, and not in `other_liabilities`",
    "obligaciones subordinadas no autorizadas",
)
EXCLUDED_ASSETS = item(
    "excluded_assets",
    "The own shares and investments within `holdings` or `other_assets` that never count (LISF 241)",
    "activos no computables; activos excluidos",
)
WEAK_ASSETS = item(
    "weak_assets",
    "The part of `other_assets` that backs capital and counts only as tier 2, intangibles apart: agents' "
    "balances, notes receivable, sundry debtors, furniture, costs to be amortised (CUSF 7.1.7)",
    "activos de nivel 2; activos débiles",
)
