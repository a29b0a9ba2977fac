"""Recent experience that only the dynamic solvency test reads."""

from cauce.catalog.items import item

ACQUISITION_COSTS = item(
    "acquisition_costs",
    "Gross acquisition cost of the twelve months, by line or in all",
    "costo de adquisición; costos de adquisición",
)
