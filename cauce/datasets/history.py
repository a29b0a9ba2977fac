"""The past: the regulator's yearbooks, claims triangles and claims ledgers."""

from cauce.datasets import CURRENCY, RETENTION, Dataset, Field, RowRule, company, inputs, line
from cauce.findings import Phrase

YEARBOOKS = Dataset(
    "yearbooks",
    "The CNSF's yearly statistics by line, for a company or for the whole market.",
    inputs(
        Field(
            "year",
            "integer",
            "The calendar year",
            aliases=("año", "ejercicio"),
            required=True,
            minimum=1900,
            maximum=2200,
        ),
        line(),
        company(required=False, description="Blank for the whole market"),
        Field("written_premium", "money", "Written premium", aliases=("prima emitida", "primas emitidas")),
        Field("earned_premium", "money", "Earned premium", aliases=("prima devengada", "primas devengadas")),
        Field(
            "retained_premium", "money", "Retained premium", aliases=("prima retenida", "prima de retención")
        ),
        Field(
            "claims",
            "money",
            "Gross claims cost",
            aliases=("siniestros", "costo bruto de siniestralidad", "gross_claims_cost", "incurred_claims"),
        ),
        Field("admin_expenses", "money", "Administration expenses", aliases=("gastos de administración",)),
        Field("sum_insured", "money", "Sum insured", aliases=("suma asegurada",)),
        Field("bonded_amount", "money", "Bonded amount written", aliases=("monto afianzado",)),
        Field("bonded_in_force", "money", "Bonded amount in force", aliases=("monto afianzado en vigor",)),
    ),
    key=("year", "line", "company"),
    known_on="make_date(year, 12, 31)",
    snapshot_by=("year", "line", "company"),
    amount="written_premium",
)

TRIANGLES = Dataset(
    "triangles",
    "Incremental claims by origin year and development period, with each origin's exposure.",
    inputs(
        company(),
        line(),
        Field(
            "origin",
            "integer",
            "The origin year",
            aliases=("año de origen", "origen"),
            required=True,
            minimum=1900,
            maximum=2200,
        ),
        Field(
            "development",
            "integer",
            "The development period, from 0",
            aliases=("año de desarrollo", "desarrollo"),
            required=True,
            minimum=0,
            maximum=2400,
        ),
        Field(
            "amount",
            "money",
            "Incremental claims, net of recoveries",
            aliases=("monto", "importe", "siniestros"),
            required=True,
        ),
        Field(
            "exposure",
            "money",
            "The origin's premium or bonded amount",
            aliases=("exposición", "prima emitida"),
            required=True,
            # Pesos under a note that says millions must reach the test for a doubtful unit.
            maximum=1e18,
        ),
        Field(
            "basis",
            "text",
            "What the exposure is",
            aliases=("base",),
            default="premium",
            choices={"premium": ("prima", "prima emitida"), "bonded_amount": ("monto afianzado",)},
        ),
        Field(
            "kind",
            "text",
            "Which reserve the matrix serves; blank serves both",
            aliases=("tipo",),
            choices={"rrc": (), "sonr": ("ibnr",)},
        ),
        Field(
            "measure",
            "text",
            "What the cells hold",
            aliases=("medida",),
            default="paid",
            choices={"paid": ("pagados",), "booked": ("registrados", "incurred"), "count": ("número",)},
        ),
        RETENTION,
        CURRENCY,
        Field(
            "period_months",
            "integer",
            "The months in a development period: 12, 6, 3 or 1",
            aliases=("meses por periodo",),
            default=12,
            minimum=1,
            maximum=12,
        ),
    ),
    key=("company", "line", "basis", "kind", "measure", "currency", "period_months", "origin", "development"),
    known_on="make_date(origin, 1, 1) + to_months(((development + 1) * period_months)::INTEGER) "
    "- INTERVAL 1 DAY",
    snapshot_by=("company", "line"),
    amount="amount",
)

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
