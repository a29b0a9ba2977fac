"""Claims ledgers."""

from cauce.datasets import CURRENCY, Dataset, Field, RowRule, company, inputs, line
from cauce.findings import Phrase

CLAIMS = Dataset(
    "claims",
    "A claims ledger, a row for each movement. Its matrices take their exposure from the company's yearbook "
    "rows, else from its policies or bonds.",
    inputs(
        company(),
        line(),
        Field(
            "claim", "text", "The claim's number", aliases=("siniestro", "número de siniestro", "reclamación")
        ),
        Field(
            "policy",
            "text",
            "The policy's or bond's number",
            aliases=("póliza", "número de póliza", "fianza"),
        ),
        Field(
            "start",
            "date",
            "The day on which the policy or bond started",
            aliases=("inicio de vigencia", "inicio", "policy_start"),
            required=True,
        ),
        Field(
            "occurred",
            "date",
            "The day of the loss; a bond's claim needs none",
            aliases=("fecha de ocurrencia", "ocurrencia", "fecha del siniestro", "loss_date"),
        ),
        Field(
            "booked",
            "date",
            "The day on which the movement entered the books",
            aliases=("fecha de registro", "fecha contable", "fecha del movimiento", "booking_date"),
            required=True,
        ),
        Field(
            "kind",
            "text",
            "The movement. Estimates and adjustments add up to the claim's whole cost, and payments do not "
            "lower them",
            aliases=("tipo de movimiento", "movimiento", "tipo", "movement"),
            required=True,
            choices={
                "estimate": ("estimación", "estimación inicial", "apertura", "reserva", "reserve"),
                "adjustment": ("ajuste", "ajustes", "ajuste de reserva", "ajuste de más"),
                "payment": ("pago", "pagos", "pagado", "pago parcial", "pago total", "paid"),
                "expense": ("gasto de ajuste", "gastos de ajuste", "gasto"),
                "salvage": ("salvamento", "salvamentos"),
                "recovery": ("recuperación", "recuperaciones"),
            },
        ),
        Field(
            "amount",
            "money",
            "Its amount, negative for a decrease. Salvage and recoveries may be all positive or all negative",
            aliases=("monto", "importe"),
            required=True,
        ),
        CURRENCY,
    ),
    published=False,
    known_on="booked",
    amount="amount",
    row_rules=(
        RowRule("booked", "booked < occurred", Phrase("it is before the loss", "es anterior al siniestro")),
        RowRule("booked", "booked < start", Phrase("it is before the start", "es anterior al inicio")),
        RowRule("occurred", "occurred < start", Phrase("it is before the start", "es anterior al inicio")),
    ),
)
