"""Items behind own funds."""

from cauce.catalog.items import Item

TIER_1_RESTRICTED = Item(
    "tier_1_restricted",
    "The part of tier 1 that is subordinated debt or preference shares",
    ("fondos propios nivel 1 restringidos",),
)
OTHER_ASSETS = Item(
    "other_assets", "Assets other than holdings and recoverables, such as premiums due", ("otros activos",)
)
