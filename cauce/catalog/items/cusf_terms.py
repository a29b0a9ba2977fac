"""What the closed formulas of the RCS take besides balances."""

from cauce.catalog.items import item, number

PML_IS_PROVISIONAL = number(
    "pml_is_provisional",
    "Whether the agricultural `pml` is the provisional one of CUSF annex 5.6.1-c, against which nothing counts",
    "pml provisional",
)
ADMINISTERED_FUND_EXPENSES = item(
    "administered_fund_expenses",
    "Twelve months' expenses of running the administered funds",
    "gastos de fondos en administración",
)
PRIORITY = item(
    "priority",
    "The retained bond claims of one year above which a non-proportional cover pays, by line",
    "prioridad",
)
CAPACITY = item("capacity", "The most that this cover pays in one year, by line", "capacidad")
CATASTROPHE_CAP = item(
    "catastrophe_cap",
    "The most that a catastrophe reserve may hold, by line",
    "límite de la reserva catastrófica",
)
