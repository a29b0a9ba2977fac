"""Claims ledgers."""

from cauce.catalog.datasets import CURRENCY, Dataset, RowRule, company, inputs, line
from cauce.catalog.datasets.fields import day, money, text
from cauce.core.findings import Phrase

CLAIMS = Dataset(
    "claims",
    "A claims ledger, a row for each movement. It gives known claims, triangles and the statutory matrices, "
    "whose exposure is the company's yearbook rows, else its policies or bonds.",
    inputs(
        company(),
        line(),
        text("claim", "The claim's number", "siniestro; número de siniestro; reclamación"),
        text("policy", "The policy's or bond's number", "póliza; número de póliza; fianza"),
        text("cover", "The cover that the movement is under", "cobertura; cobertura afectada; coverage"),
        day(
            "start",
            "The day on which the policy or bond started; if blank, it is looked up by `policy`",
            "inicio de vigencia; inicio; policy_start",
        ),
        day(
            "occurred",
            "The day of the loss; a bond's claim needs none",
            "fecha de ocurrencia; ocurrencia; fecha del siniestro; loss_date",
        ),
        day(
            "reported",
            "The day on which the claim was reported; if blank, that of its first movement",
            "fecha de reporte; fecha de aviso; report_date",
        ),
        day(
            "booked",
            "The day on which the movement entered the books",
            "fecha de registro; fecha contable; fecha del movimiento; booking_date",
            required=True,
        ),
        text(
            "kind",
            "The movement. A claim's case reserve is its estimates and adjustments, less its payments",
            "tipo de movimiento; movimiento; tipo; movement",
            required=True,
            choices={
                "estimate": "estimación; estimación inicial; apertura; reserva; reserve",
                "adjustment": "ajuste; ajustes; ajuste de reserva; ajuste de más",
                "payment": "pago; pagos; pagado; pago parcial; pago total; paid",
                "expense": "gasto de ajuste; gastos de ajuste; gasto",
                "salvage": "salvamento; salvamentos",
                "recovery": "recuperación; recuperaciones",
                "decrease": "ajuste de menos",
                "closing": "cierre; cancelación de reserva",
                "reopening": "reapertura",
                "balance": "saldo inicial; saldo anterior; saldo inicial de reserva; opening balance",
                "payment_reversal": "cancelación de pago",
                "expense_reversal": "cancelación de gastos",
                "expense_reserve": "reserva de gastos",
                "expense_decrease": "disminución de reserva de gastos",
                "recovery_reversal": "cancelación de salvamento",
                "deductible": "deducible; coaseguro",
                "deductible_reversal": "devolución de deducible",
                "reinsurance": "recuperación de reaseguro",
                "ignored": "estimación de salvamento",
            },
        ),
        money(
            "amount",
            "Its amount. An adjustment is negative for a decrease; another kind may be all positive or all "
            "negative",
            "monto; importe",
            required=True,
        ),
        CURRENCY,
        text(
            "status",
            "The claim's state. It moves no reserve, but one that is closed should have none",
            "estatus; estatus del siniestro; situación; estado del siniestro",
        ),
        money("debit", "With `credit`, in place of `amount`", "cargo; cargos; debe"),
        money("credit", "With `debit`, in place of `amount`", "abono; abonos; haber"),
        text(
            "side",
            "The direction of `amount`, where a column gives it",
            "cargo/abono; signo; debe/haber",
            choices={"debit": "cargo; debe; +", "credit": "abono; haber; -"},
        ),
        text(
            "concept",
            "What the movement is for, where `kind` does not tell claims from expenses or salvage",
            "concepto",
        ),
        text(
            "event",
            "The event that caused it, for a treaty that pays by event",
            "evento; clave de evento; evento catastrófico; nombre del evento; catástrofe",
        ),
        money(
            "risk_sum_insured",
            "The whole risk's sum insured, for a surplus treaty; if blank, it is looked up by `policy`",
            "suma asegurada del riesgo",
        ),
    ),
    published=False,
    known_on="booked",
    amount="amount",
    row_rules=(
        RowRule("booked", "booked < occurred", Phrase("it is before the loss", "es anterior al siniestro")),
        # A loss may precede the start: an illness outlasts renewals, and some covers are retroactive.
        RowRule(
            "booked",
            "booked < start and occurred != occurred",
            Phrase("it is before the start", "es anterior al inicio"),
        ),
        RowRule("occurred", "occurred < '1950-01-01'", Phrase("it is before 1950", "es anterior a 1950")),
    ),
)
