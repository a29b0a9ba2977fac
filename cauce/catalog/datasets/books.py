"""The company's accounts."""

from cauce.catalog.datasets import Dataset, Field, company, inputs, line

SECTIONS = {
    "asset": ("activo", "activos", "assets", "activo deudora", "activo acreedora"),
    "liability": ("pasivo", "pasivos", "liabilities", "pasivo deudora", "pasivo acreedora"),
    "equity": (
        "capital",
        "capital contable",
        "patrimonio",
        "owner's equity",
        "capital deudora",
        "capital acreedora",
    ),
    "result": (
        *("resultados", "resultado", "resultados deudora", "resultados acreedora", "cuentas de resultados"),
        *("ingresos", "ingreso", "egresos", "egreso", "gastos", "gasto", "costos", "costo"),
        *("revenue", "income", "expense", "expenses"),
    ),
    "memorandum": ("orden", "cuentas de orden", "orden deudora", "orden acreedora"),
}

TRIAL_BALANCE = Dataset(
    "trial_balance",
    "Each account's balance at a month's end, in pesos. Debits are positive and credits negative, however "
    "the file prints them. Add up only the rows that are a `leaf`.",
    inputs(
        company(),
        Field("month", "month", "The month that it closes", aliases=("mes", "fecha"), required=True),
        Field("account", "text", "The account's code", aliases=("cuenta",), required=True),
        Field("amount", "money", "The closing balance", aliases=("saldo final",), required=True),
        Field("name", "text", "The account's name", aliases=("nombre",)),
        Field(
            "nature",
            "text",
            "The side on which its balance usually lies",
            aliases=("naturaleza",),
            choices={
                "debit": ("deudora", "deudor", "d", "debe", "dr"),
                "credit": ("acreedora", "acreedor", "a", "h", "haber", "c", "cr"),
            },
        ),
        Field("opening", "money", "The opening balance", aliases=("saldo inicial",)),
        Field("debits", "money", "The period's debits", aliases=("cargos",)),
        Field("credits", "money", "The period's credits", aliases=("abonos",)),
        line(required=False, description="The line, for an account that is kept by line"),
        Field(
            "section",
            "text",
            "Its part of the statements; else found from its code",
            aliases=("rubro contable",),
            choices=SECTIONS,
        ),
        Field("level", "integer", "Its depth in the chart of accounts", aliases=("nivel",)),
        Field("parent", "text", "The account that includes it; else found", aliases=("cuenta padre",)),
        Field("leaf", "flag", "Whether no other row is a part of it; always found", aliases=("de detalle",)),
    ),
    key=("company", "month", "account", "line"),
    known_on="month",
    snapshot_by=("company", "month"),
)
