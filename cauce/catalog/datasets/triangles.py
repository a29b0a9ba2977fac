"""Claims by origin and development."""

from cauce.catalog.datasets import CURRENCY, RETENTION, Dataset, Field, company, inputs, line

TRIANGLES = Dataset(
    "triangles",
    "Incremental claims by origin and development period, with each origin's exposure.",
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
            "The origin's premium or bonded amount, which factors and some methods need",
            aliases=("exposición", "prima emitida"),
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
            "Which reserve the matrix serves; blank serves both, and `methods` only the triangle methods",
            aliases=("tipo",),
            choices={"rrc": (), "sonr": ("ibnr",), "methods": ("métodos",)},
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
        Field(
            "origin_month",
            "integer",
            "The month in which the origin starts, for a quarter, a month or a fiscal year",
            aliases=("mes de inicio",),
            default=1,
            minimum=1,
            maximum=12,
        ),
        Field(
            "origin_months",
            "integer",
            "The months in an origin: 12, 6, 3 or 1",
            aliases=("meses por origen",),
            default=12,
            minimum=1,
            maximum=12,
        ),
    ),
    key=(
        *("company", "line", "basis", "kind", "measure", "currency", "period_months"),
        *("origin", "origin_month", "origin_months", "development"),
    ),
    # A cell out of range is seen at once, so that the contract names it.
    known_on="CASE WHEN origin <= 2200 AND development <= 2400 AND period_months <= 12 AND origin_month <= 12 "
    "THEN make_date(origin, 1, 1) + to_months((origin_month - 1 + (development + 1) * period_months)::INTEGER) "
    "- INTERVAL 1 DAY END",
    snapshot_by=("company", "line"),
    amount="amount",
)
