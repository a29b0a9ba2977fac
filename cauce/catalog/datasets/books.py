"""The company's accounts."""

from cauce.catalog.datasets import company, line
from cauce.catalog.datasets.fields import dataset, flag, integer, money, month, text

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

TRIAL_BALANCE = dataset(
    "trial_balance",
    "Each account's balance at a month's end, in pesos. Debits are positive and credits negative, however "
    "the file prints them. Add up only the rows that are a `leaf`.",
    company(),
    month("month", "The month that it closes", "mes; fecha", required=True),
    text("account", "The account's code", "cuenta", required=True),
    money("amount", "The closing balance", "saldo final", required=True),
    text("name", "The account's name", "nombre"),
    text(
        "nature",
        "The side on which its balance usually lies",
        "naturaleza",
        choices={
            "debit": "deudora; deudor; d; debe; dr",
            "credit": "acreedora; acreedor; a; h; haber; c; cr",
        },
    ),
    money("opening", "The opening balance", "saldo inicial"),
    money("debits", "The period's debits", "cargos"),
    money("credits", "The period's credits", "abonos"),
    line(required=False, description="The line, for an account that is kept by line"),
    text(
        "section", "Its part of the statements; else found from its code", "rubro contable", choices=SECTIONS
    ),
    integer("level", "Its depth in the chart of accounts", "nivel"),
    text("parent", "The account that includes it; else found", "cuenta padre"),
    flag("leaf", "Whether no other row is a part of it; always found", "de detalle"),
    key=("company", "month", "account", "line"),
    known_on="month",
    snapshot_by=("company", "month"),
)
