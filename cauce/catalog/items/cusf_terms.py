"""What the closed formulas of the RCS take besides balances."""

from cauce.catalog.items import Item

PML_IS_PROVISIONAL = Item(
    "pml_is_provisional",
    "Whether the agricultural `pml` is the provisional one of CUSF annex 5.6.1-c, against which nothing counts",
    ("pml provisional",),
    money=False,
)
ADMINISTERED_FUND_EXPENSES = Item(
    "administered_fund_expenses",
    "Twelve months' expenses of running the administered funds",
    ("gastos de fondos en administración",),
)
PRIORITY = Item(
    "priority",
    "The retained bond claims of one year above which a non-proportional cover pays, by line",
    ("prioridad",),
)
CAPACITY = Item("capacity", "The most that this cover pays in one year, by line", ("capacidad",))
CATASTROPHE_CAP = Item(
    "catastrophe_cap",
    "The most that a catastrophe reserve may hold, by line",
    ("límite de la reserva catastrófica",),
)
